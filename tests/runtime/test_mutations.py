from benchmarks.mutations import mutated, mutations
from tests.support import ROOT


def test_every_mutation_still_fits_the_source_and_names_tests_that_exist():
    for mutation in mutations():
        path, source = mutated(mutation)
        assert compile(source, path, "exec") != compile(path.read_text("utf-8"), path, "exec"), mutation[
            "name"
        ]
        assert all((ROOT / word).exists() for word in mutation["tests"].split() if word.endswith(".py"))
