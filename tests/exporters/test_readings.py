import csv
import io
import json
import math
from dataclasses import replace

import pytest

from shearpilot.core.signals import Channel
from shearpilot.exporters.formats import export_run
from shearpilot.exporters.readings import COLUMNS, reading_pages
from shearpilot.messages import Message
from shearpilot.record.reader import RunReader
from shearpilot.record.schema import FORMAT_VERSION
from shearpilot.results.load import load_results
from tests.record.runs import add_readings, new_writer, pair
from tests.results.finished_runs import write_run


@pytest.fixture
def troubled_run(tmp_path):
    writer = new_writer(tmp_path)
    add_readings(writer, range(5001))
    reading, sample = pair(5001.25)
    problems = {Channel.SHEAR_FORCE: Message("text", text='=cmd();=1,"\n=2')}
    writer.add_reading(replace(reading, shear_force_n=None, vertical_mm=math.inf, problems=problems), sample)
    writer.add_command(1, "move", {"position_mm": math.nan}, Message("source_terminal"))
    writer.close()
    return tmp_path


def text_of(folder, format_name):
    return b"".join(export_run(folder, format_name)).decode()


def test_csv_has_a_header_and_one_line_for_each_reading(troubled_run):
    text = text_of(troubled_run, "csv")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert len(rows) == text.count("\n") - 1 == 5002
    expected = {
        "time_s": "400.0",
        "utc": "2023-11-14T22:20:00.000Z",
        "phase": "shearing",
        "displacement_mm": "4.0",
        "shear_stress_kpa": "20.0",
        "shear_force_n": "72.0",
        "raw_shear_force": "200.0",
        "raw_vertical": "",
    }
    assert rows[400].items() >= expected.items()
    assert (rows[-1]["shear_force_n"], rows[-1]["notes"]) == ("", "shear force: =cmd() =1   =2")


def test_json_is_strict_whatever_was_recorded(troubled_run):
    document = json.loads(text_of(troubled_run, "json"), parse_constant=pytest.fail)
    assert len(document["readings"]) == 5002
    assert document["readings"][-1]["vertical_gauge_mm"] is None
    assert document["commands"][0]["details"] == {"position_mm": None}
    assert document["events"] == []


def test_both_formats_hold_each_reading_as_it_is_stored(tmp_path):
    writer = new_writer(tmp_path)
    for stage, step in ((1, 1), (1, 2), (2, 3)):
        add_readings(writer, range(7 * step, 7 * step + 7), stage=stage, step=step)
        reading, sample = pair(7 * step + 6.5, stage=stage, step=step, kpa=-1e-7 / 3)
        alarm = Message("text", text="100%b hot \\ é")
        writer.add_reading(replace(reading, drive_alarm=alarm, vertical_mm=None), sample)
    writer.close()
    with RunReader(tmp_path) as run:
        stored = [dict(zip(COLUMNS, row, strict=True)) for page in reading_pages(run) for row in page]
    assert json.loads(text_of(tmp_path, "json"))["readings"] == stored
    rows = csv.DictReader(io.StringIO(text_of(tmp_path, "csv")))
    assert [{key: row[key] for key in COLUMNS} for row in rows] == [
        {key: "" if value is None else str(value) for key, value in row.items()} for row in stored
    ]


def test_json_begins_as_the_results_do(tmp_path):
    document = json.loads(text_of(write_run(tmp_path), "json"))
    assert document.items() >= load_results(tmp_path).document().items()
    assert (document["format_version"], document["plan"]["box"]["size_mm"]) == (FORMAT_VERSION, 60)
