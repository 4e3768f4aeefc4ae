"""Withdrawn certificates, and cancelled tests, samples and jobs."""

import pytest

from shearpilot.core.errors import InputError, RecordError
from shearpilot.lab import amending, cancelling, jobs
from shearpilot.lab.database import row_of
from shearpilot.lab.details import JobDetails, SampleDetails
from shearpilot.lab.history import Author
from tests.lab.filed import TESTER, Filed, new_test
from tests.lab.test_approval import pdf_of


def change(filed, how, kind, number=1, why="A mistake"):
    with filed.lab.writing() as db:
        how(db, kind, number, row_of(db, f"{kind}s", number)["version"], Author("Ada", why))


def withdraw(filed, revision, why="The wrong sample"):
    with filed.lab.writing() as db:
        cancelling.withdraw(db, filed.id, row_of(db, "tests", 1)["version"], revision, Author("Bo", why))


def test_a_certificate_must_be_withdrawn_before_its_test_is_cancelled_and_is_kept(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("one", 50)
    filed.enter()
    filed.check()
    filed.issue(b"first")
    for kind in ("test", "sample", "job"):
        with pytest.raises(InputError, match=r"J-7/1, revision 1\. A checker must withdraw"):
            change(filed, cancelling.cancel, kind)
    assert (filed.test.state, filed.test.job.cancelled) == ("issued", None)
    with pytest.raises(InputError, match="say why"):
        withdraw(filed, 1, why="")
    withdraw(filed, 1)
    (first,) = filed.test.certificates
    assert (first.withdrawn.who, first.withdrawn.why) == ("Bo", "The wrong sample")
    assert (filed.test.state, first.file_name) == ("draft", "certificate-J-7-1-revision-1-withdrawn.pdf")
    filed.enter()
    filed.check()
    filed.issue(b"second", why="The right sample")
    for revision, reason in ((1, "replaced or withdrawn already"), (3, "no certificate")):
        with pytest.raises(InputError, match=reason):
            withdraw(filed, revision)
    withdraw(filed, 2)
    change(filed, cancelling.cancel, "job")
    assert (filed.test.state, pdf_of(filed, 1), pdf_of(filed, 2)) == ("cancelled", b"first", b"second")
    with pytest.raises(RecordError, match="kept as they are"), filed.lab.writing() as db:
        db.execute("DELETE FROM withdrawals")


def test_what_is_cancelled_cannot_change_and_comes_back_with_what_was_cancelled_together_with_it(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("one", 50)
    with filed.lab.writing() as db:
        other = Filed(filed.lab, jobs.add_test(db, 1, TESTER))
    change(filed, cancelling.cancel, "test", why="Added twice")
    change(filed, cancelling.cancel, "job")
    assert [one.test.cancelled.why for one in (filed, other)] == ["Added twice", "A mistake"]
    assert filed.results.stages
    for refused in (
        lambda db: jobs.add_test(db, 1, TESTER),
        lambda db: jobs.delete_test(db, other.id, TESTER),
        lambda db: jobs.add_sample(db, 1, SampleDetails(location="BH2"), TESTER),
        lambda db: jobs.change_job(db, 1, jobs.job(db, 1).version, JobDetails(number="J-8"), TESTER),
        lambda db: jobs.add_job(db, JobDetails(number="J-7"), TESTER),
        lambda db: cancelling.restore(db, "test", 2, row_of(db, "tests", 2)["version"], TESTER),
    ):
        with pytest.raises(InputError, match="is cancelled"), filed.lab.writing() as db:
            refused(db)
    for refused in (filed.enter, lambda: filed.amend("test", name="A"), lambda: filed.add_run("two", 100)):
        with pytest.raises(InputError, match="is cancelled"):
            refused()

    change(filed, cancelling.restore, "job")
    assert (filed.test.state, other.test.state, other.test.sample.cancelled) == ("cancelled", "draft", None)
    amending.remove_source(filed.lab, 1, filed.test.version, 1, TESTER)
    amending.file_run(filed.lab, 2, other.test.version, "one", TESTER)
    assert (filed.test.state, len(other.results.stages)) == ("cancelled", 1)
