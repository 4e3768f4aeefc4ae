"""A certificate names whoever tested the sample, and days that can have been."""

import datetime
from contextlib import closing
from dataclasses import replace

import pytest

from shearpilot.core.errors import InputError
from shearpilot.lab import accounts, amending, approval, jobs
from shearpilot.lab.accounts import AccountChange
from shearpilot.lab.details import SampleDetails
from shearpilot.lab.filed_test import digest_of, open_result
from shearpilot.lab.history import Author
from shearpilot.lab.search import Search, find_tests
from shearpilot.messages import Message
from shearpilot.plan.states import Phase
from shearpilot.record.writer import RunWriter
from tests.lab.filed import CHECKER, TESTER, new_test
from tests.lab.test_uploads import COLUMNS, LOGGED, UNITS
from tests.record.runs import pair
from tests.results.finished_runs import write_run

TODAY = datetime.date.today()


def named_tester(filed):
    with open_result(filed.lab, filed.test) as data:
        return data.details.project.tester


def save_account(filed, name, **keys):
    with filed.lab.writing() as db:
        accounts.save_account(db, AccountChange(name=name, role="administrator", **keys), "hash", CHECKER)


@pytest.mark.parametrize(("typed", "printed"), [("", "Bo Li"), ("Cy", "Cy")])
def test_whoever_started_a_run_cannot_check_it_under_any_name(tmp_path, typed, printed):
    filed = new_test(tmp_path, separate_checker=True)
    save_account(filed, "Bo Li")
    started_by = Message("source_http", name="Bo Li", address="127.0.0.1")
    write_run(tmp_path / "run", stresses=[50], about={"started_by": started_by}, project={"tester": typed})
    amending.file_run(filed.lab, 1, filed.test.version, "run", TESTER)
    filed.enter()
    assert named_tester(filed) == printed
    with pytest.raises(InputError, match="say why"):
        filed.amend("test", author=Author("Di"), tester="Ed")
    filed.amend("test", tester="Ed")
    save_account(filed, "Bo Li", new_name="Bo Lee")
    for name in ("Bo Lee", printed, "Ed"):
        with pytest.raises(InputError, match="someone else must check"):
            filed.check(Author(name))
    filed.check()
    assert named_tester(filed) == "Ed"


def test_an_accounts_earlier_name_never_becomes_anothers(tmp_path):
    filed = new_test(tmp_path)
    save_account(filed, "Bo")
    save_account(filed, "Cy")
    save_account(filed, "Bo", new_name="Bob")
    for name, keys in (("bo", {}), ("Cy", {"new_name": "Bo"}), ("Cy", {"new_name": "BOB"})):
        with pytest.raises(InputError, match="another account has or had"):
            save_account(filed, name, **keys)
    save_account(filed, "Bob", new_name="BO")
    with filed.lab.reading() as db:
        assert [account.name for account in accounts.list_accounts(db)] == ["BO", "Cy"]


def test_entering_a_test_makes_nobody_its_tester_except_in_what_the_first_release_checked(tmp_path):
    uploaded, filed = new_test(tmp_path / "upload"), new_test(tmp_path / "run")
    uploaded.upload(LOGGED, **COLUMNS, **UNITS, box_size=60, normal_stress=[100])
    filed.add_run("run", 50, project={})
    for one in (uploaded, filed):
        approval.enter(one.lab, 1, one.test.version, Author("Di"))
    assert (named_tester(uploaded), named_tester(filed)) == (TESTER.who, "")

    with open_result(filed.lab, filed.test) as data:
        project = data.details.project.model_copy(update={"tester": "Di"})
        as_released = digest_of(filed.test, replace(data, details=replace(data.details, project=project)))
    with filed.lab.writing() as db:
        db.execute("UPDATE tests SET state = 'checked', digest = ?", (as_released,))
    assert (named_tester(filed), filed.due().revision) == ("Di", 1)


def test_days_ahead_or_out_of_order_are_refused_when_typed_and_before_issue(tmp_path):
    def correct_sample(**days):
        sample = filed.test.sample
        with filed.lab.writing() as db:
            jobs.change_sample(db, 1, sample.version, SampleDetails(location="BH1", **days), TESTER)

    filed = new_test(tmp_path, sample={"sampled_on": "2026-03-01"})
    filed.add_run("run", 50)
    for day, reason in (
        ("2062-03-05", "has not come yet"),
        ("2026-02-28", "before it was taken on 2026-03-01"),
    ):
        with pytest.raises(InputError, match=f"tested_on: .*{day}.*{reason}"):
            filed.amend("test", tested_on=day)
    for days in (
        {"sampled_on": "2062-03-01"},
        {"received_on": "0026-03-01"},
        {"sampled_on": TODAY, "received_on": "2026-01-01"},
    ):
        with pytest.raises(InputError, match="The sample cannot have been"):
            correct_sample(**days)
    filed.amend("test", tested_on="2026-03-05")
    with filed.lab.reading() as db:
        assert [len(find_tests(db, Search(since=day, until=day))) for day in ("2026-03-05", TODAY)] == [1, 0]
    correct_sample(received_on="2026-03-06")
    with pytest.raises(InputError, match="before it was received"):
        filed.enter()

    filed.amend("test", tested_on=None)
    filed.enter()
    filed.check()
    with closing(RunWriter.reopen(tmp_path / "run")) as writer:  # The clock jumped before the run ended.
        writer.add_reading(*pair(1.21e9, step=3, phase=Phase.RETURNING))
    with pytest.raises(InputError, match="cannot have been tested on 2062-03"):
        filed.issue()


def test_remarks_are_checked_too_and_the_jobs_language_is_not(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("run", 50)
    filed.enter()
    filed.check()
    checked = filed.test.digest
    with filed.lab.writing() as db:
        details = jobs.job(db, 1).details.model_copy(update={"language": "de", "ags_version": "4.0.4"})
        jobs.change_job(db, 1, 1, details, CHECKER)
    filed.issue()
    filed.amend("test", remarks="Roots in the shear plane")
    filed.check()
    assert filed.test.digest != checked
