"""What the lab has taken back teaches no later test, and is in no validation."""

import pytest

from shearpilot.lab import amending, cancelling, validations
from shearpilot.lab.earlier_work import with_earlier_work
from shearpilot.lab.validating import make_validation
from shearpilot.record.reader import RunReader
from shearpilot.results.load import store_missing_results
from tests.lab.filed import TESTER, new_test


@pytest.fixture
def filed(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("run", 100, project={"id": "J-7"}, outcome={"findings": ()})
    store_missing_results(tmp_path / "run")
    return filed


def teachers(filed):
    with RunReader(filed.lab.runs / "run") as run:
        learned = with_earlier_work(run.plan, filed.lab.runs, False).prediction.learned
    return learned.runs if learned else ()


def test_a_cancelled_test_and_a_run_that_was_taken_out(filed):
    assert teachers(filed) == ("run",)
    with filed.lab.writing() as db:
        cancelling.cancel(db, "test", filed.id, filed.test.version, TESTER)
    assert teachers(filed) == ()
    number = make_validation(filed.lab, False, TESTER, lambda _: None)
    with filed.lab.writing() as db:
        found = validations.validation(db, number).found
        assert (found.curve_count, found.left_out[0].code) == (0, "validation_test_taken_back")
        cancelling.restore(db, "test", filed.id, filed.test.version, TESTER)
    assert teachers(filed) == ("run",)
    amending.remove_source(filed.lab, filed.id, filed.test.version, filed.test.sources[0].id, TESTER)
    assert teachers(filed) == ()


def test_a_withdrawn_certificate_until_it_is_revised(filed):
    def issue(why):
        filed.enter()
        filed.check()
        filed.issue(why=why, despite_doubt="One specimen")

    issue("")
    with filed.lab.writing() as db:
        cancelling.withdraw(db, filed.id, filed.test.version, 1, TESTER)
    assert teachers(filed) == ()
    issue("It was right after all")
    assert teachers(filed) == ("run",)
