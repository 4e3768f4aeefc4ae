"""The readings as rows, for both CSV and JSON, and the CSV file."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import Row
from shearpilot.record.schema import RAW
from shearpilot.results.report_data import ReportData

MEASURES = (
    "displacement_mm",
    "shear_stress_kpa",
    "normal_stress_kpa",
    "vertical_mm",
    "shear_force_n",
    "normal_force_n",
    "horizontal_gauge_mm",
    "vertical_gauge_mm",
    "drive_position_mm",
    *RAW,
)
COLUMNS = ("time_s", "utc", "stage", "step", "phase", *MEASURES, "notes")


def reading_pages(run: RunReader) -> Iterator[list[Row]]:
    """Rows of COLUMNS."""
    for page in run.pages("readings"):
        yield [(row[3], _utc(row[4]), *row[:3], *row[5:-1], row[-1] and _in_words(row[-1])) for row in page]


def _utc(utc_s: float) -> str:
    return datetime.fromtimestamp(utc_s, UTC).isoformat(timespec="milliseconds")[:-6] + "Z"


def _in_words(notes_json: str) -> str:
    """Always begins with a word of ours, never with an instrument's."""
    notes = json.loads(notes_json)
    parts = [f"{Channel(channel).label}: {why}" for channel, why in notes.get("problems", {}).items()]
    parts += [f"{Channel(channel).label}: doubted and not used" for channel in notes.get("doubted", ())]
    if fault := notes.get("set_point_fault"):
        parts.append(fault)
    if alarm := notes.get("drive_alarm"):
        parts.append(f"drive alarm: {alarm}")
    if notes.get("recording_ended"):
        parts.append("the recording has ended")
    return " / ".join(parts)


def csv_text(data: ReportData) -> Iterator[str]:
    if data.run is None:
        raise InputError("CSV holds the readings of a run. For imported curves, give --format ags4 or json.")
    return _lines(data.run)


def _lines(run: RunReader) -> Iterator[str]:
    yield ",".join(COLUMNS) + "\n"
    for page in reading_pages(run):
        yield "".join(map(_line, page))


def _line(row: Row) -> str:
    time_s, utc, stage, step, phase = row[:5]
    measures = ",".join(["" if value is None else f"{value:.10g}" for value in row[5:-1]])
    return f"{time_s:.12g},{utc},{stage},{step},{phase},{measures},{_one_cell(row[-1]) if row[-1] else ''}\n"


def _one_cell(notes: str) -> str:
    """Without anything that a spreadsheet in any locale would take as the start of another cell."""
    return "".join(c if c.isprintable() and c not in ',;"' else " " for c in notes)
