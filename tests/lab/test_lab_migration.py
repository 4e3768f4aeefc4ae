"""The lab's records of format 1, and checks that must outlive an upgrade."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from shearpilot.core.errors import RecordError
from shearpilot.lab import documents, tables
from shearpilot.lab.accounts import is_one_of
from shearpilot.lab.approval import certificate_pdf
from shearpilot.lab.database import NEEDED_FEATURES, Lab
from shearpilot.lab.filed_test import digest_of, open_result
from shearpilot.lab.history import Author
from shearpilot.lab.search import Search, find_tests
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
SCHEMA = """SELECT kept.type, kept.name, column.name, column.type FROM sqlite_master AS kept
    LEFT JOIN pragma_table_info(kept.name) AS column ORDER BY kept.name, column.cid"""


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
    assert query(lab.path, SCHEMA) == query(new.path, SCHEMA)
    with pytest.raises(RecordError, match="kept as they are"), lab.writing() as db:
        db.execute("UPDATE changes SET who = ''")


def test_format_1_is_searched_and_knows_its_clients_keys_before_and_after_the_upgrade(lab):
    sample = Filed(lab).test.sample.details
    for change in (
        "'sample', 1, NULL, 'state', NULL, 'added', 'null', '1', 'A', '', 'From job.ags'",
        "'sample', 1, NULL, 'details', NULL, 'top_m', '9.5', '8.5', 'A', '', ''",
        "'sample', 1, NULL, 'details', NULL, 'top_m', '8.5', '2.5', 'A', '', ''",
        """'test', 1, NULL, 'test', NULL, 'tested_on', 'null', '"2020-02-02"', 'A', '', ''""",
    ):
        query(lab.path, f"INSERT INTO changes VALUES (NULL, {change})")
    for _ in range(2):
        with lab.reading() as db:
            found = find_tests(db, Search(text=sample.location.lower(), until="2020-02-02"))
            assert ([test.id for test in found], find_tests(db, Search(text="nowhere"))) == ([1], [])
            assert [certificate_pdf(db, 1, revision) for revision in (1, 2)] == [b"%PDF 1", b"%PDF 2"]
        key = Filed(lab).test.sample.client_key
        assert (key.location, key.top_m) == (sample.location, 9.5)
        upgrade(lab)


def test_the_stored_example_of_format_2_opens_whole(tmp_path):
    shutil.copy(Path(__file__).with_name("lab-format-2.sqlite"), tmp_path / "lab.sqlite")
    issued, cancelled = (Filed(Lab(tmp_path), number) for number in (1, 2))
    assert query(issued.lab.path, SCHEMA) == query(new_test(tmp_path / "new").lab.path, SCHEMA)
    test = issued.test
    with open_result(issued.lab, test) as data:
        assert (digest_of(test, data), data.details.project.tester) == (test.digest, "Ann")
    assert [bool(certificate.withdrawn) for certificate in test.certificates] == [True, False]
    assert (test.job.details.language, test.remarks, test.sample.client_key.top_m) == ("de", "Roots", 3)
    assert cancelled.test.cancelled.why == "Added twice"
    issued.amend("test", name="Still amendable")
    with issued.lab.reading() as db:
        assert (len(find_tests(db, Search(text="etang"))), certificate_pdf(db, 1, 2)) == (2, b"%PDF 2")
        assert is_one_of(db, "Bo Lee", ["Bo Li"])


def test_a_feature_that_sqlite_lacks_is_named(tmp_path, monkeypatch):
    lacking = "CREATE VIRTUAL TABLE words USING fts99(text)"
    monkeypatch.setattr(tables, "STATEMENTS", [lacking])
    monkeypatch.setitem(NEEDED_FEATURES, "FTS5", lacking)
    with pytest.raises(RecordError, match="was built without FTS5"):
        upgrade(Lab(tmp_path))


def test_records_that_have_lost_their_tables_are_no_new_lab(tmp_path):
    (lab := Lab(tmp_path)).access_path.write_text('{"has_accounts": false, "may_stop": {}}')
    query(lab.path, "PRAGMA journal_mode = WAL")
    for use in (lab.reading, lab.writing):
        with pytest.raises(RecordError, match="has been emptied"), use():
            pass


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
