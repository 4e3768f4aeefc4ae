"""Entered, checked, issued; and records that stay whole."""

import itertools
import os
import shutil
import signal
import sqlite3
import sys
from pathlib import Path

import pytest
from pydantic import SecretStr
from pytest import approx

from shearpilot.core.errors import InputError, RecordError
from shearpilot.lab import accounts, approval, jobs
from shearpilot.lab.amending import file_run
from shearpilot.lab.database import Lab
from shearpilot.lab.filed_test import digest_of, open_result
from shearpilot.lab.history import Author
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from tests.lab.filed import CHECKER, TESTER, Filed, new_test, three_specimens
from tests.record.runs import new_writer, query


def pdf_of(filed, revision):
    with filed.lab.reading() as db:
        return approval.certificate_pdf(db, filed.id, revision)


def test_a_correction_is_checked_again_and_issued_as_a_revision_and_the_first_is_kept(tmp_path):
    filed = three_specimens(tmp_path)
    for too_early in (filed.check, filed.issue):
        with pytest.raises(InputError, match="this one is draft"):
            too_early()
    filed.enter()
    filed.check()
    filed.issue(b"first")
    filed.amend("specimen", 1, 1, name="A1")
    assert (filed.test.state, filed.test.checker) == ("entered", None)
    filed.check()
    with pytest.raises(InputError, match="replaces J-7/1, revision 1"):
        filed.issue()
    filed.issue(b"second", why="The specimen's name")
    assert (filed.test.state, pdf_of(filed, 1), pdf_of(filed, 2)) == ("issued", b"first", b"second")
    with pytest.raises(RecordError, match="kept as they are"), filed.lab.writing() as db:
        db.execute("UPDATE certificates SET pdf = x'00'")


def test_a_doubtful_test_needs_a_reason_and_an_invalid_one_is_never_issued(tmp_path):
    doubtful = three_specimens(
        tmp_path / "a", {"findings": (Finding("doubtful", Message("text", text="knocked")),)}
    )
    invalid = new_test(tmp_path / "b")
    invalid.add_run(
        "one", 50, outcome={"findings": (Finding("invalid", Message("text", text="the load was lost")),)}
    )
    for filed in (doubtful, invalid):
        filed.enter()
        filed.check()
    with pytest.raises(InputError, match="despite_doubt"):
        doubtful.issue()
    doubtful.issue(despite_doubt="It was after the peak")
    with pytest.raises(InputError, match="invalid test cannot be issued"):
        invalid.issue(despite_doubt="The client insists")


def test_a_lab_can_require_a_second_person(tmp_path):
    filed = three_specimens(tmp_path, separate_checker=True)
    filed.amend("specimen", 1, 1, Author("Technician C"), name="A")
    filed.enter()
    for name in (" technician  a", "Technician C", f"Technician A{accounts.BY_TOKEN}"):
        with pytest.raises(InputError, match="someone else must check"):
            filed.check(Author(name))
    filed.check()
    assert filed.test.checker == CHECKER.who


@pytest.mark.parametrize(
    "behind_its_back",
    ["[specimen]\nheight_mm = 25", "[project]\nstandard = 'Another'", "[sample]\ndescription = 'Peat'"],
)
def test_what_has_changed_since_the_check_is_not_issued(tmp_path, behind_its_back):
    filed = three_specimens(tmp_path)
    filed.enter()
    filed.check()
    seen = filed.test.digest
    (tmp_path / "at-50" / "particulars.toml").write_text(behind_its_back)
    with pytest.raises(InputError, match="changed since it was checked"):
        filed.issue()
    with pytest.raises(InputError, match="no longer the one that you saw"):
        approval.check(filed.lab, 1, filed.test.version, seen, CHECKER)
    filed.check()
    filed.issue()


def test_a_corrected_client_sends_an_issued_test_to_be_checked_again_by_someone_else(tmp_path):
    filed = three_specimens(tmp_path, separate_checker=True)
    filed.enter()
    filed.check()
    filed.issue()
    details = filed.test.job.details.model_copy(update={"client": "Another"})
    with pytest.raises(InputError, match="why: test 1 is issued"), filed.lab.writing() as db:
        jobs.change_job(db, 1, 1, details, CHECKER)
    with filed.lab.writing() as db:
        jobs.change_job(db, 1, 1, details, Author(CHECKER.who, "A wrong name"))
    assert filed.test.state == "entered"
    with pytest.raises(InputError, match="someone else must check"):
        filed.check()


def test_a_test_with_a_run_under_way_is_not_entered(tmp_path):
    filed = new_test(tmp_path)
    new_writer(tmp_path / "live").close()
    file_run(filed.lab, 1, filed.test.version, "live", TESTER)
    with pytest.raises(InputError, match="Run live has not ended"):
        filed.enter()


def killed_at(count, work):
    """Runs it in a child that gets kill -9 at that statement of its writing. False if it got through."""
    if (child := os.fork()) == 0:
        connect, statements = sqlite3.connect, []

        def trace(statement):
            if statements or statement == "BEGIN IMMEDIATE":
                statements.append(statement)
                if len(statements) == count:
                    os.kill(os.getpid(), signal.SIGKILL)

        def traced(*arguments, **keys):
            (db := connect(*arguments, **keys)).set_trace_callback(trace)
            db.execute("PRAGMA cache_size = 1")  # so that half-done work reaches the disk
            return db

        sqlite3.connect = traced
        try:
            work()
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.parametrize("action", ["amend", "issue"])
def test_kill_9_at_any_statement_leaves_the_records_as_they_were(tmp_path, action):
    filed = new_test(tmp_path)
    filed.add_run("one", 50)
    filed.enter()
    filed.check()
    before = filed.test
    work = {
        "amend": lambda: filed.amend("specimen", 1, 1, wet_mass_g=144, dry_mass_g=120),
        "issue": lambda: filed.issue(os.urandom(300_000)),
    }[action]
    for count in itertools.count(1):
        if not killed_at(count, work):
            break
        assert filed.test == before
    with filed.lab.reading() as db:
        assert db.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
    assert count > 5
    assert (filed.test.state, len(filed.test.changes) - len(before.changes)) == (
        ("entered", 3) if action == "amend" else ("issued", 1)
    )


def test_the_stored_example_of_format_1_opens_whole(tmp_path):
    here = Path(__file__).parent
    (tmp_path / "staged").mkdir()
    shutil.copy(here.parent / "record" / "format-2.sqlite", tmp_path / "staged" / "run.sqlite")
    shutil.copy(here / "lab-format-1.sqlite", tmp_path / "lab.sqlite")
    of_a_run, of_uploads = Filed(Lab(tmp_path), 1), Filed(Lab(tmp_path), 2)
    for filed in (of_a_run, of_uploads):
        with open_result(filed.lab, filed.test) as data:
            assert digest_of(filed.test, data) == filed.test.digest
    assert (of_a_run.test.state, pdf_of(of_a_run, 1), pdf_of(of_a_run, 2)) == ("issued", b"%PDF 1", b"%PDF 2")
    assert of_a_run.results.specimens[0].state.water_content_percent == approx(20)
    assert [(stage.left_out, stage.picked) for stage in of_uploads.results.stages] == [
        (True, False),
        (False, True),
        (False, False),
    ]
    assert of_uploads.results.envelope.cohesion_kpa == 0
    with of_a_run.lab.reading() as db:
        known = accounts.password_hash_of(db, "checker b")
    assert accounts.is_right(SecretStr("an example's password"), known)
    of_a_run.amend("specimen", 1, 1, name="Still amendable")
    assert of_a_run.test.state == "entered"


def test_a_run_with_damaged_readings_makes_its_test_doubtful(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("one", 50)
    query(tmp_path / "one" / "run.sqlite", "UPDATE readings SET utc_s = utc_s + 1 WHERE rowid = 20")
    filed.enter()
    filed.check()
    assert filed.results.damage
    with pytest.raises(InputError, match="despite_doubt"):
        filed.issue()
