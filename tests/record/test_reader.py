import json
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from shearpilot import __version__
from shearpilot.core.errors import InputError
from shearpilot.core.signals import AuxiliaryValue, Channel
from shearpilot.exporters.formats import export_run
from shearpilot.messages import Message, Quantity
from shearpilot.messages.message import AS_DATA
from shearpilot.plan.outcomes import Event, Finding, ResidualOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.predict.estimate import BRITTLE, Estimate
from shearpilot.record.reader import RunReader
from shearpilot.record.trace import trace_of
from shearpilot.record.writer import RunWriter
from tests.record.runs import add_readings, new_writer, pair, plan_document, query

FULL = Message("record_disk_full", path="x")
SOURCE = Message("source_http", name="Ann", address="::1")


@pytest.fixture
def writer(tmp_path):
    writer = new_writer(tmp_path / ("é #1 %20" if sys.platform == "win32" else "é #1 ?%20"))
    yield writer
    writer.close()


def read(writer):
    writer.flush().result()
    return RunReader(writer.folder)


def test_a_run_with_nothing_in_it(writer):
    reader = read(writer)
    assert reader.plan.document() == plan_document()
    assert (reader.about["version"], reader.rig_document) == (__version__, {"name": "box-1"})
    assert (reader.state, reader.checkpoint(), reader.last_reading()) == (State.READY, None, None)
    assert list(reader.curves_by_stage()) == reader.outcomes() == list(reader.readings()) == []


def test_everything_reads_back_as_written(writer):
    reading, sample = pair(1.5)
    odd = replace(reading, shear_force_n=None, problems={Channel.SHEAR_FORCE: FULL}, drive_alarm=FULL)
    estimate = Estimate(50, 2, (45, 55), (1, 3), (BRITTLE,))
    event = Event(2, "warning", Message("text", text="'; DROP TABLE events; φ"), "warning")
    residual = ResidualOutcome(3, 9, 200, 80, 4, True, 24, None, 0.1, (Finding("doubtful", FULL),))
    writer.add_reading(reading, sample)
    writer.add_reading(odd, sample)
    writer.add_estimate(1, 1, estimate)
    writer.add_event(event)
    writer.add_outcome(replace(residual, traverses=3))
    writer.add_outcome(residual)
    for number in range(3):
        writer.add_command(number, "move", {"position_mm": np.float32(number)}, "controller")
        writer.save_checkpoint({"step": number})
    writer.add_command(3, "pause", {"refused": FULL}, SOURCE)
    writer.set_state(State.ABORTED, SOURCE)

    reader = read(writer)
    assert list(reader.readings()) == [(reading, sample), (odd, sample)]
    assert reader.last_reading() == (odd, sample)
    assert reader.estimates() == [(1, 1, estimate)]
    assert (reader.events(), reader.outcomes()) == ([event], [residual])
    assert [command.time_s for command in reader.commands()] == [0, 1, 2, 3]
    assert [command.details["position_mm"] for command in reader.commands("move", last=2)] == [1, 2]
    assert (reader.checkpoint(), reader.state, reader.reason) == (
        {"step": 2},
        State.ABORTED,
        SOURCE,
    )
    assert reader.commands()[-1] == (3, "pause", {"refused": FULL}, SOURCE)


def test_sql_gives_the_text_of_each_message_with_its_data_beside_it(writer):
    reading, sample = pair(1.0)
    writer.add_reading(replace(reading, drive_alarm=FULL), sample)
    writer.add_event(Event(1, "fault", FULL))
    writer.add_command(1, "pause", {"refused": FULL}, SOURCE)
    writer.set_state(State.FAULTED, FULL)
    writer.close()
    text = "x: the disk is full. Free some space."
    events = "SELECT message, code, json_extract(data, '$.message.params.path') FROM events"
    assert query(writer.folder, events) == [(text, "record_disk_full", "x")]
    commands = "SELECT json_extract(details, '$.refused'), source FROM commands"
    assert query(writer.folder, commands) == [(text, "Ann at HTTP client ::1")]
    assert query(writer.folder, "SELECT json_extract(notes, '$.drive_alarm') FROM readings") == [(text,)]
    ((state,),) = query(writer.folder, "SELECT json FROM documents WHERE name = 'state'")
    assert json.loads(state) == {"state": "faulted", "reason": text}


def test_who_started_a_run_is_exported_as_text(tmp_path):
    new_writer(tmp_path, about={"started_by": SOURCE}).close()
    assert json.loads(b"".join(export_run(tmp_path, "json")))["about"]["started_by"] == str(SOURCE)


def test_a_document_may_hold_messages_or_their_data(writer):
    nested = Message("text_at", "shear.end", place=Quantity(2, "kN"), message=FULL)
    writer.save_checkpoint({"notes": {"doubts": [nested]}})
    writer.save_results({"reason": TypeAdapter(Message).dump_python(nested, mode="json", context=AS_DATA)})
    reader = read(writer)
    assert reader.checkpoint() == {"notes": {"doubts": [nested]}}
    assert reader.stored_results() == {"reason": nested}


def test_auxiliary_sensors_keep_their_problems_and_so_does_one_that_has_no_column(tmp_path):
    reading, sample = pair(1.0)
    values = (AuxiliaryValue(1.5, 3), AuxiliaryValue(None, 99.5, FULL), AuxiliaryValue(0.1, 0.2))
    reading.auxiliary = dict(zip(("front", "rear", "added"), values, strict=True))
    sample.further = {name: each.value for name, each in reading.auxiliary.items()}
    writer = new_writer(tmp_path, about={"further_sensors": {"front": "mm", "rear": "mm"}})
    writer.add_reading(reading, sample)
    writer.close()
    assert list(RunReader(tmp_path).readings()) == [(reading, sample)]
    assert query(tmp_path, "SELECT further_1, raw_further_2 FROM readings") == [(1.5, 99.5)]


def test_a_step_is_found_again_after_a_resume(writer):
    add_readings(writer, range(5), step=1, phase=Phase.CONSOLIDATING)
    add_readings(writer, range(5, 8), step=2)
    writer.close()
    resumed = RunWriter.reopen(writer.folder)
    add_readings(resumed, range(8, 10), step=2)
    add_readings(resumed, range(10, 12), step=3, phase=Phase.RETURNING)
    resumed.close()
    reader = RunReader(writer.folder)
    assert [reading.time_s for reading, _ in reader.readings(step=2)] == [5, 6, 7, 8, 9]
    assert [len(curve) for curve in reader.curves_by_stage().values()] == [5]


def test_a_long_hold_crowds_out_neither_the_curve_nor_its_peak(writer):
    for second in range(30_000):
        mm = min(second, 3000) / 1000
        kpa = 99 if second == 1234 else 10 * mm
        writer.add_reading(*pair(second, mm=mm, kpa=kpa, vertical_mm=0.5 - mm / 10))
    (curve,) = read(writer).curves_by_stage().values()
    assert len(curve) <= 2000
    assert np.diff(curve.displacement_mm).max() < 0.01
    assert (curve.peak_shear_stress_kpa, curve.peak_displacement_mm) == (99, 1.234)
    assert curve.vertical_mm[[0, -1]] == pytest.approx([0, -0.3])


@given(st.lists(st.tuples(*[st.none() | st.floats(-50, 50, width=32)] * 4), min_size=1, max_size=120))
def test_thinning_is_bounded_and_keeps_the_ends_and_the_peak(values):
    rows = [(second, *row) for second, row in enumerate(values)]
    trace = trace_of([rows[start : start + 25] for start in range(0, len(rows), 25)], max_points=15)
    assert len(trace) <= 15
    assert trace.time_s[[0, -1]].tolist() == [0, len(rows) - 1]
    if stresses := [row[2] for row in rows if row[2] is not None]:
        assert np.nanmax(trace.shear_stress_kpa) == max(stresses)
    assert np.isfinite(trace.curve(50, "").shear_stress_kpa).all()


def test_reads_a_killed_run_where_its_index_cannot_be_written(writer, tmp_path):
    add_readings(writer, range(40))
    writer.flush().result()
    copy = tmp_path / "copy"
    copy.mkdir()
    for name in ("run.sqlite", "run.sqlite-wal"):
        shutil.copy(writer.folder / name, copy)
    (copy / "run.sqlite-shm").symlink_to(tmp_path / "absent" / "index")  # permissions do not bind root
    with RunReader(copy) as reader:
        assert reader.reading_count() == 40


@pytest.mark.parametrize("content", [None, b"", b"displacement_mm,shear_stress_kpa\n" * 50])
def test_refuses_what_is_not_a_run(tmp_path, content):
    if content is not None:
        (tmp_path / "run.sqlite").write_bytes(content)
    for attempt in (RunReader, RunWriter.reopen):
        with pytest.raises(InputError, match="Give the folder"):
            attempt(tmp_path)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == ([] if content is None else [content])


def test_refuses_a_newer_format(writer):
    writer.close()
    with closing(sqlite3.connect(writer.folder / "run.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match=r"format 99.*Upgrade"):
        RunReader(writer.folder)
