"""The lab's records of format 1, and checks that must outlive an upgrade."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from shearpilot.core.errors import RecordError
from shearpilot.lab import documents
from shearpilot.lab.database import Lab
from shearpilot.lab.filed_test import digest_of, open_result
from shearpilot.lab.history import Author
from shearpilot.lab.tables import FORMAT_VERSION
from shearpilot.messages import Message, catalogue
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import US
from shearpilot.record.writer import RunWriter
from tests.lab.filed import Filed, new_test
from tests.lab.test_documents import pages_of
from tests.record.runs import copied, query

ADDRESS = "192.0.2.7"
NAMELESS = Message("source_http", name=None, address=ADDRESS)


@pytest.fixture
def lab(tmp_path):
    """Test 1 is issued, and test 2 is checked. Somebody who gave no name has changed the first."""
    (tmp_path / "staged").mkdir()
    copied("format-2", tmp_path / "staged")
    shutil.copy(Path(__file__).with_name("lab-format-1.sqlite"), path := tmp_path / "lab.sqlite")
    change = "NULL, 'test', 1, NULL, 'details', NULL, 'name', 'null', '1', ?, '2026-03-02T10:00:00', ''"
    query(path, f"INSERT INTO changes VALUES ({change})", f"HTTP client {ADDRESS}")
    return Lab(tmp_path)


def dump(lab):
    with closing(sqlite3.connect(lab.path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def upgrade(lab):
    with lab.writing():
        pass


def test_reading_changes_nothing_and_gives_what_the_migrated_file_gives(lab, tmp_path):
    before, tests = dump(lab), [Filed(lab, number).test for number in (1, 2)]
    assert (dump(lab), tests[0].changes[-1].origin) == (before, NAMELESS)
    upgrade(lab)
    assert (dump(lab)[0], [Filed(lab, number).test for number in (1, 2)]) == (FORMAT_VERSION, tests)
    new = new_test(tmp_path / "new").lab
    for schema in ("SELECT type, name FROM sqlite_master ORDER BY name", "PRAGMA table_info(changes)"):
        assert query(lab.path, schema) == query(new.path, schema)
    with pytest.raises(RecordError, match="kept as they are"), lab.writing() as db:
        db.execute("UPDATE changes SET who = ''")


def test_a_change_that_fails_takes_the_migration_back_with_it(lab):
    before = dump(lab)
    with pytest.raises(RecordError), lab.writing() as db:
        db.execute("DELETE FROM certificates")
    assert dump(lab) == before


def test_a_check_outlives_the_upgrade_and_any_wording_units_or_reader(lab, monkeypatch):
    upgrade(lab)
    RunWriter.reopen(lab.runs / "staged", durable=False).close()
    with monkeypatch.context() as patch, reading_as("client", US):
        patch.setattr(catalogue, "text_of", lambda code, params: "other words")
        for test in (Filed(lab, number).test for number in (1, 2)):
            with open_result(lab, test) as data:
                assert digest_of(test, data) == test.digest
    Filed(lab, 2).issue(despite_doubt="Agreed with the client")
    assert [Filed(lab, number).test.state for number in (1, 2)] == ["issued", "issued"]


def test_the_full_record_names_no_address_old_or_new_and_is_in_the_readers_units(lab):
    filed = Filed(lab, 1)
    with reading_as("client"):
        filed.amend("specimen", 1, 1, author=Author(NAMELESS, "measured again"), height_mm=25.4)
    assert filed.test.changes[-1].who == f"HTTP client {ADDRESS}"
    history = " ".join(pages_of(documents.full_record(lab, 1, "us"))).partition("Amendments and approval")[2]
    assert ("the operator" in history, ADDRESS in history, "1.000 in" in history) == (True, False, True)
