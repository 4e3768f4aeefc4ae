"""Damage to a record changes nothing unseen, and costs only what it touches."""

import random
import re
import sqlite3
from contextlib import closing

import pytest

from shearpilot import open_run
from shearpilot.core.errors import InputError
from shearpilot.exporters.formats import export_run
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase, State
from shearpilot.record import source
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from tests.record.runs import add_readings, copied, new_writer, query
from tests.runtime.running import run_plan
from tests.runtime.test_runner import PLAN, interrupt_in
from tests.support import ROOT

PAGE = 4096


def contents(folder):
    """The rows, the documents and the damage."""
    with RunReader(folder) as run:
        damage = run.damage()
        rows = {
            table: [row for page in run.pages(table) for row in page]
            for table in ("readings", "outcomes", "events", "commands", "estimates")
        }
        documents = (run.about, run.rig_document, run.plan, run.state, run.checkpoint(), run.stored_results())
        return rows, (*documents, run.spans(), run.readings_digest()), damage


def pages_of(folder, table):
    """The numbers of its leaves, in order, from its root page."""
    ((root,),) = query(folder, "SELECT rootpage FROM sqlite_master WHERE name = ?", table)
    page = (folder / "run.sqlite").read_bytes()[(root - 1) * PAGE : root * PAGE]
    if page[0] != 5:
        return [root]
    cells = [int.from_bytes(page[12 + 2 * n :][:2]) for n in range(int.from_bytes(page[3:5]))]
    return [int.from_bytes(page[at : at + 4]) for at in (*cells, 8)]


def erase_page(folder, number):
    with (folder / "run.sqlite").open("r+b") as file:
        file.seek((number - 1) * PAGE)
        file.write(bytes(PAGE))


def times(folder):
    return [reading.time_s for reading, _ in RunReader(folder).readings()]


@pytest.fixture
def short(tmp_path):
    writer = new_writer(tmp_path)
    add_readings(writer, range(300))
    add_readings(writer, range(300, 600), stage=2, step=2)
    writer.save_checkpoint({"step": 2})
    writer.close()
    return tmp_path


def test_no_flipped_bit_changes_anything_unseen(tmp_path, flips=120, seed=1):
    """Half of the flips are in the heads of pages, which hold their structure."""
    whole = (copied("format-4", tmp_path) / "run.sqlite").read_bytes()
    true_rows, true_documents, _ = contents(tmp_path)
    chance, named, refused = random.Random(seed), 0, 0
    for flip in range(flips):
        content = bytearray(whole)
        at = PAGE * chance.randrange(len(whole) // PAGE) + chance.randrange(PAGE if flip % 2 else 24)
        content[at] ^= 1 << chance.randrange(8)
        (tmp_path / "run.sqlite").write_bytes(content)
        try:
            rows, documents, damage = contents(tmp_path)
        except InputError:
            assert at < PAGE, at  # Only the first page has no substitute.
            refused += 1
            continue
        assert all(set(rows[table]) <= set(true_rows[table]) for table in rows), at
        assert documents[:-2] == true_documents[:-2], at
        lost = sum(len(true_rows[table]) - len(rows[table]) for table in rows)
        assert lost == sum(each.params["count"] for each in damage), at
        assert (documents[-1] == true_documents[-1]) == (rows["readings"] == true_rows["readings"]), at
        assert damage or documents == true_documents, at
        named += bool(damage)
    assert named > flips / 4 > refused


def test_a_changed_reading_is_named_in_every_way_out(tmp_path, caplog):
    copied("format-4", tmp_path)
    ((count,),) = query(tmp_path, "SELECT count(*) FROM readings")
    query(tmp_path, "UPDATE readings SET shear_stress_kpa = shear_stress_kpa + 1e-9 WHERE id = 200")
    with open_run(tmp_path) as run:
        assert len(run.readings()["time_s"]) == count - 1
        assert run.results.verdict != "sound"
        assert "record_readings_damaged" in {warning.code for warning in run.results.warnings}
    assert re.search(r"reading 200, taken between \d+ s \(stage 1\) and \d+ s of the test", caplog.text)
    assert b"".join(export_run(tmp_path, "csv")).count(b"\n") == count
    assert b"reading 200, taken" in b"".join(export_run(tmp_path, "json"))


def test_a_test_with_a_broken_page_resumes_and_says_what_it_lost(tmp_path):
    async def then(resume, frame):
        erase_page(tmp_path, pages_of(tmp_path, "readings")[1])
        assert await resume() is State.COMPLETED

    run = run_plan(tmp_path, plan=PLAN, watch=interrupt_in(Phase.SHEARING, 1, 1.0), then=then)
    assert "record_readings_damaged" in {event.message.code for event in run.of(Event)}
    assert (len(run.results.stages), run.results.verdict) == (2, "doubtful")


def test_a_quick_look_names_damage_once_a_damaged_row_has_been_asked_for(short):
    query(short, "UPDATE readings SET shear_stress_kpa = 1234 WHERE id = 5")
    with RunReader(short) as run:
        assert run.last_reading() and run.damage_if_seen() == ()
        list(run.readings())
        assert [damage.params["first"] for damage in run.damage_if_seen()] == [5]


@pytest.mark.parametrize("leaf", [0, 7, -1])
def test_a_broken_page_loses_only_its_own_readings_and_the_run_can_go_on(short, leaf):
    erase_page(short, pages_of(short, "readings")[leaf])
    (damage,) = RunReader(short).damage()
    first, last = damage.params["first"], damage.params["last"]
    kept = [*range(first - 1), *range(last, 600)]
    assert (times(short), last - first < 60) == (kept, True)
    assert RunReader(short).last_reading()[0].time_s == kept[-1]
    broken = (short / "run.sqlite").read_bytes()
    with closing(RunWriter.reopen(short, durable=False)) as writer:
        add_readings(writer, [600], stage=2, step=2)
    assert times(short) == [*kept, 600]
    assert [(each.params["first"], each.params["last"]) for each in RunReader(short).damage()] == [
        (first, last)
    ]
    assert (short / "run.damaged.sqlite").read_bytes() == broken


@pytest.mark.parametrize("table", ["documents", "document_copies", "spans", "seal"])
def test_what_is_kept_twice_outlasts_a_broken_page(short, table):
    before = contents(short)
    erase_page(short, pages_of(short, table)[0])
    assert contents(short) == before


def test_a_checkpoint_that_is_lost_is_not_taken_for_none(short):
    for table in ("documents", "document_copies"):
        query(short, f"UPDATE {table} SET json = '{{}}' WHERE name = 'checkpoint'")
    assert [damage.code for damage in RunReader(short).damage()] == ["record_documents_damaged"]
    with pytest.raises(InputError, match="checkpoint"):
        RunReader(short).checkpoint()


def test_a_truncated_record_gives_its_first_part(short):
    path = short / "run.sqlite"
    path.write_bytes(path.read_bytes()[: PAGE * pages_of(short, "readings")[5]])
    (damage,) = RunReader(short).damage()
    assert (times(short), damage.params["last"]) == (list(range(damage.params["first"] - 1)), 600)
    assert len(times(short)) > 100


def test_many_gaps_are_summed_up(short):
    query(short, "DELETE FROM readings WHERE id % 10 = 5")
    assert [damage.params["count"] for damage in RunReader(short).damage()] == [*[1] * 10, 50]


def test_a_finished_record_and_its_backup_need_no_check_of_their_rows(tmp_path, monkeypatch):
    (copy := tmp_path / "copy").mkdir()
    with closing(sqlite3.connect(copied("format-4", tmp_path) / "run.sqlite")) as db:
        with closing(sqlite3.connect(copy / "run.sqlite")) as target:
            db.backup(target)
        db.execute("VACUUM")  # The rows are the same, but the seal is broken.
    digest = RunReader(tmp_path).readings_digest()
    monkeypatch.setattr(source.RecordSource, "pages", None)
    assert (RunReader(copy).readings_digest(), RunReader(copy).damage()) == (digest, ())


@pytest.mark.parametrize("example", ["format-1", "format-3", "format-4"])
def test_the_manuals_recipe_gives_the_digest(tmp_path, monkeypatch, capsys, example):
    (tmp_path / "readings.csv").write_bytes(b"".join(export_run(copied(example, tmp_path), "csv")))
    recipe = re.search(r"```python\n(.*?)```", (ROOT / "docs/record.md").read_text("utf-8"), re.DOTALL)
    monkeypatch.chdir(tmp_path)
    exec(recipe[1], {})
    assert capsys.readouterr().out.strip() == RunReader(tmp_path).readings_digest()


def test_an_old_sqlite_is_named(tmp_path, monkeypatch):
    copied("format-4", tmp_path)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    for attempt in (lambda: RunReader(tmp_path), lambda: new_writer(tmp_path / "new")):
        with pytest.raises(InputError, match=r"needs 3\.35 or later"):
            attempt()
