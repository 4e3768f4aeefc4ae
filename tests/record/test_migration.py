"""Every released format comes through the migration whole, and a migration that fails loses nothing."""

import itertools
import json
import os
import signal
import sqlite3
import sys
import tempfile
from contextlib import closing

import pytest

from shearpilot.core.errors import InputError
from shearpilot.messages.reader import reading_as
from shearpilot.plan.outcomes import StageOutcome
from shearpilot.predict.estimate import BRITTLE, NO_INTERVAL, PEAK_PASSED
from shearpilot.record.migration import _KNOWN_SENTENCES
from shearpilot.record.reader import RunReader
from shearpilot.record.schema import FORMAT_VERSION, TABLES
from shearpilot.record.store import Store
from shearpilot.record.writer import RunWriter
from shearpilot.results.load import load_results
from shearpilot.results.verdicts import NORMAL_STRESS_UNKNOWN
from tests.record.runs import EXAMPLES, add_readings, copied, new_writer, pair, query

RELEASED = sorted(path.stem for path in EXAMPLES.glob("format-[123]*.sqlite"))
STRESS_UNKNOWN = "the normal stress was still changing, so its value at the stop stands for the peak's"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork")


def everything(folder):
    with RunReader(folder) as run:
        documents = (run.plan, run.rig_document, run.about, run.state, run.reason, run.stored_results())
        rows = (list(run.readings()), run.spans(), run.outcomes(), run.events(), run.estimates())
        return (*documents, *rows, run.commands(), run.checkpoint(), run.readings_digest(), run.damage())


def migrate(folder):
    RunWriter.reopen(folder, durable=False).close()


def columns(folder):
    tables = query(folder, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    return {table: query(folder, f"PRAGMA table_info({table})") for (table,) in tables}


def change_json(folder, table, column, where, change):
    (text,) = query(folder, f"SELECT {column} FROM {table} WHERE {where}")[0]
    change(document := json.loads(text))
    query(folder, f"UPDATE {table} SET {column} = ? WHERE {where}", json.dumps(document))


def is_within(stored, shown):
    """Whether all that a release stored is still there. A stage's flags are now its findings."""
    if isinstance(stored, dict):
        kept = {key: value for key, value in stored.items() if key != "flags" or "stop_reason" not in stored}
        if stored.get("findings") is not None and "stop_reason" in stored:
            assert set(stored["flags"]) <= {finding["reason"] for finding in shown["findings"]}
            shown = shown | {"findings": shown["findings"][: len(stored["findings"])]}
        return all(is_within(value, shown.get(key)) for key, value in kept.items())
    if isinstance(stored, list):
        return len(stored) == len(shown) and all(map(is_within, stored, shown))
    return stored == shown or (stored, shown) == ("", None)


@pytest.mark.parametrize("name", RELEASED)
def test_reading_changes_nothing_and_gives_what_the_migrated_file_gives(tmp_path, name):
    path = copied(name, tmp_path) / "run.sqlite"
    before = path.read_bytes()
    read = everything(tmp_path)
    assert path.read_bytes() == before
    migrate(tmp_path)
    assert query(tmp_path, "PRAGMA user_version") == [(FORMAT_VERSION,)]
    assert everything(tmp_path) == read
    new_writer(tmp_path / "new", about=read[2]).close()
    assert columns(tmp_path) == columns(tmp_path / "new")


@pytest.mark.parametrize("name", RELEASED)
def test_every_number_and_text_is_kept(tmp_path, name):
    copied(name, tmp_path)
    tables = ("readings", "spans", "commands", "estimates", "events")
    before = {table: query(tmp_path, f"SELECT * FROM {table}") for table in tables}
    documents = dict(query(tmp_path, "SELECT name, json FROM documents WHERE name != 'opening'"))
    outcomes = [json.loads(text) for (text,) in query(tmp_path, "SELECT outcome FROM outcomes")]
    migrate(tmp_path)
    for table, rows in before.items():
        after = query(tmp_path, f"SELECT * FROM {table}")
        assert repr([new[: len(old)] for old, new in zip(rows, after, strict=True)]) == repr(rows)
    for key, text in query(
        tmp_path, "SELECT name, json FROM documents WHERE name NOT IN ('opening', 'counts')"
    ):
        assert is_within(json.loads(documents[key]), json.loads(text)), key
    assert is_within(outcomes, [json.loads(t) for (t,) in query(tmp_path, "SELECT outcome FROM outcomes")])
    with RunReader(tmp_path) as run:
        assert [str(event.message) for event in run.events()] == [row[3] for row in before["events"]]
    if "results" in documents:
        assert is_within(json.loads(documents["results"]), load_results(tmp_path).document())


def test_flags_become_codes_and_notes_and_change_no_verdict(tmp_path):
    flag = "stage 1 was sheared past its peak"
    first_stage = "id = (SELECT min(id) FROM outcomes WHERE kind = 'stage')"

    def flag_outcome(outcome):
        outcome["flags"], outcome["estimate"]["flags"] = [flag], ["may be brittle", "peak already passed"]

    def flag_result(results):
        results["stages"][0]["flags"] += [STRESS_UNKNOWN, flag]

    copied("format-1", tmp_path)
    change_json(tmp_path, "outcomes", "outcome", first_stage, flag_outcome)
    change_json(tmp_path, "documents", "json", "name = 'results'", flag_result)
    with RunReader(tmp_path) as run:
        flagged, plain, _ = (outcome for outcome in run.outcomes() if isinstance(outcome, StageOutcome))
    assert flagged.estimate.flags == (BRITTLE, PEAK_PASSED)
    assert (flagged.verdict, str(flagged.findings[0].reason), plain.findings) == ("sound", flag, None)
    assert flagged.findings[1].reason.code == "record_sensors_not_compared"
    stage = load_results(tmp_path).stages[0]
    assert stage.has_finding(NORMAL_STRESS_UNKNOWN)
    assert (stage.verdict, stage.findings[-1].verdict) == (None, "sound")
    assert str(stage.findings[-1].reason.renumbered(3)) == "stage 4 was sheared past its peak"


def test_a_sentence_that_gains_a_code_keeps_its_text():
    changed = [message for text, message in _KNOWN_SENTENCES.items() if str(message) != text]
    assert changed == [NO_INTERVAL]  # It spoke of search bounds, which are no longer shown.


@pytest.mark.parametrize(
    ("source", "for_a_client"),
    [
        ("HTTP client 127.0.0.1", "the operator"),
        ("HTTP client fe80::1%eth0", "the operator"),
        ("Ann {x} at HTTP client 10.0.0.7", "Ann {x}"),
        ("the terminal", "the terminal"),
    ],
)
def test_a_client_is_not_shown_the_addresses_in_old_sentences(tmp_path, source, for_a_client):
    copied("format-3", tmp_path)
    query(
        tmp_path, "INSERT INTO events VALUES (NULL, 1, 'command', ?, 'info')", f"End stage 2, from {source}."
    )
    query(tmp_path, "INSERT INTO commands VALUES (NULL, 1, 'pause', '{}', ?)", source)
    query(tmp_path, "UPDATE documents SET json = json_set(json, '$.reason', ?) WHERE name = 'state'", source)
    with RunReader(tmp_path) as run:
        messages = (run.events()[-1].message, run.commands()[-1].source, run.reason)
    for audience, shown in (("terminal", source), ("client", for_a_client)):
        with reading_as(audience):
            assert list(map(str, messages)) == [f"End stage 2, from {shown}.", shown, shown]


@pytest.mark.parametrize(
    ("fastest", "rates", "steps"),
    [
        (2, [2, 0.25, 1, 1], [[0, 2], [0.2, 1]]),
        (0, [2], [[0, 2]]),
        (2, [], [[0, 2]]),
        (0, [], None),
    ],
    ids=["changed-by-the-operator", "killed-before-a-checkpoint", "run-by-hand", "not-yet-moved"],
)
def test_the_rates_of_a_stage_under_way_come_from_its_moves(tmp_path, fastest, rates, steps):
    copied("format-1-unfinished", tmp_path)
    for table in ("readings", "spans", "commands"):
        query(tmp_path, f"DELETE FROM {table}")
    query(tmp_path, "INSERT INTO spans VALUES (1, 1, 2, 'shearing')")
    for s in range(4):
        query(
            tmp_path, "INSERT INTO readings (step, time_s, displacement_mm) VALUES (2, ?, ?)", 10 + s, s / 5
        )
    commands = [(s, "move_to", rate, "controller") for s, rate in [(5, 7), *enumerate(rates, 10)]]
    for command in (*commands, (11, "set_rate", 1, "the operator")):
        insert = "INSERT INTO commands VALUES (NULL, ?, ?, json_object('rate_mm_per_min', ?), ?)"
        query(tmp_path, insert, *command)

    def set_fastest(checkpoint):
        checkpoint["notes"]["fastest_mm_per_min"] = fastest

    change_json(tmp_path, "documents", "json", "name = 'checkpoint'", set_fastest)
    assert RunReader(tmp_path).checkpoint()["notes"].get("rate_steps") == steps


@pytest.mark.parametrize("name", ["format-1-unfinished", "format-3-unfinished"])
def test_rows_that_an_earlier_release_rescued_are_read_and_merged(tmp_path, monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    whole = everything(copied(name, tmp_path))
    opening = json.loads(query(tmp_path, "SELECT json FROM documents WHERE name = 'opening'")[0][0])
    rescue = tmp_path / f"shearpilot-rescue-{opening}.sqlite"
    rescue.write_bytes((tmp_path / "run.sqlite").read_bytes())
    for table in columns(tmp_path).keys() & {*TABLES, "packed_readings"} - {"spans"}:
        if table != "readings" or name == "format-1-unfinished":
            (last,) = query(tmp_path, f"SELECT coalesce(max(id), 0) FROM {table}")[0]
            query(tmp_path, f"DELETE FROM {table} WHERE id > ?", last // 2)
            query(rescue, f"DELETE FROM {table} WHERE id < ?", last // 2)
    query(tmp_path, "DELETE FROM documents WHERE name = 'checkpoint'")
    assert everything(tmp_path) == whole
    migrate(tmp_path)
    assert (everything(tmp_path), rescue.exists()) == (whole, False)


def test_a_reader_is_not_upset_by_a_migration_under_it(tmp_path):
    events = RunReader(copied("format-3", tmp_path)).events()
    with RunReader(tmp_path) as run:
        writer = RunWriter.reopen(tmp_path, durable=False)
        add_readings(writer, [500])
        writer.close()
        assert (run.events(), run.last_reading()[0].time_s) == (events, pair(500)[0].time_s)


def test_readings_that_an_old_record_has_lost_are_named_before_and_after_its_migration(tmp_path):
    query(copied("format-3", tmp_path), "DELETE FROM packings WHERE id = 1")
    before = everything(tmp_path)
    assert [damage.params["first"] for damage in before[-1]] == [1]
    migrate(tmp_path)
    assert everything(tmp_path) == before


def test_the_account_that_started_an_old_run_is_known(tmp_path):
    source = "Ann at home at HTTP client ::1"
    change_json(
        copied("format-3", tmp_path),
        "documents",
        "json",
        "name = 'about'",
        lambda a: a.update(started_by=source),
    )
    assert (RunReader(tmp_path).starter, RunReader(tmp_path).about["started_by"]) == ("Ann at home", source)


def test_a_damaged_record_is_called_so_and_left_as_it_is(tmp_path):
    query(copied("format-3", tmp_path), "UPDATE outcomes SET outcome = '[1'")
    before = dump(tmp_path)
    for attempt in (everything, migrate):
        with pytest.raises(InputError, match="damaged"):
            attempt(tmp_path)
    assert dump(tmp_path) == before


def dump(folder):
    with closing(sqlite3.connect(folder / "run.sqlite")) as db:
        return db.execute("PRAGMA user_version").fetchone(), list(db.iterdump())


def migrate_in_a_child(folder, prepare):
    """Its exit status: 0 if it migrated the record, 2 if it reported that it could not, or the signal."""
    if (child := os.fork()) == 0:
        status = 1
        try:
            prepare()
            Store.reopen(folder, durable=False).close()
            status = 0
        except InputError:
            status = 2
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def assert_all_or_nothing(tmp_path, faults, failed_status):
    """Each fault comes later than the one before, until one comes too late to stop the migration."""
    before, whole = dump(copied("format-3", tmp_path)), everything(tmp_path)
    formats = set()
    for number, fault in enumerate(faults):
        (folder := tmp_path / str(number)).mkdir()
        status = migrate_in_a_child(copied("format-3", folder), fault)
        assert status in (0, failed_status)
        assert everything(folder) == whole
        formats.add(version := RunReader(folder).format_version)
        assert version == FORMAT_VERSION or dump(folder) == before
        migrate(folder)
        assert everything(folder) == whole
        if status == 0:
            break
    assert (formats, number > 5) == ({3, FORMAT_VERSION}, True)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_migration_that_is_killed_loses_nothing(tmp_path):
    def kill_at(statement):
        counter, connect = itertools.count(), sqlite3.connect

        def count(_sql):
            if next(counter) == statement:
                os.kill(os.getpid(), signal.SIGKILL)

        def traced(*arguments, **options):
            connection = connect(*arguments, **options)
            connection.set_trace_callback(count)
            return connection

        return lambda: setattr(sqlite3, "connect", traced)

    assert_all_or_nothing(tmp_path, map(kill_at, itertools.count(5, 17)), -signal.SIGKILL)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_migration_that_fills_the_disk_loses_nothing(tmp_path):
    import resource

    def full_at(size):
        return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    assert_all_or_nothing(tmp_path, map(full_at, itertools.count(0, 20_000)), 2)


@pytest.mark.parametrize(("relation", "is_named"), [("soil", False), ("job", True)])
def test_an_old_run_names_no_folder_of_another_job(tmp_path, relation, is_named):
    folder = copied("format-3", tmp_path)
    learned = {"runs": ["acme-1", "acme-2"], "relation": relation, "prior": {}}
    basis = {"prediction_basis": f"It was moved towards earlier tests of this {relation} (acme-1, acme-2)."}
    for plans in ("name = 'plan'", "name = 'changed_plan'"):
        change_json(folder, "documents", "json", plans, lambda p: p["prediction"].update(learned=learned))
    change_json(folder, "documents", "json", "name = 'results'", lambda results: results.update(basis))
    shown = str(load_results(folder).prediction_basis)
    with RunReader(folder) as run:
        assert ("acme" in shown, "acme" in str(run.plan.document())) == (is_named, is_named)
    assert f"earlier tests of this {relation}" in shown
