import pytest

from tests.fuzzing import TARGETS, case, is_taken, samples_of


@pytest.mark.parametrize("name", TARGETS)
def test_a_corrupt_input_gives_a_result_or_one_clear_error(name, tmp_path):
    target, outcomes = TARGETS[name], set()
    for seed in range(target.quick_cases):
        try:
            outcomes.add(is_taken(name, case(name, seed), tmp_path))
        except Exception as error:
            error.add_note(f"The input is tests.fuzzing.case({name!r}, {seed}).")
            raise
    assert outcomes == {True, False}, "the cases must reach both a result and an error"
    assert is_taken(name, target.repair(samples_of(name)[0]), tmp_path)


def test_a_case_depends_on_its_seed_alone():
    assert case("tables", 1) == case("tables", 1) != case("tables", 2)
