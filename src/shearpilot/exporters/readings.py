"""The readings as rows, as CSV and as JSON."""

import csv
import io
import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import NOTES_AT, Row
from shearpilot.record.schema import RAW

if TYPE_CHECKING:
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
_ENCODER = json.JSONEncoder(allow_nan=False)


def columns_of(run: RunReader) -> tuple[str, ...]:
    """COLUMNS, and then those of the auxiliary sensors."""
    units = {
        name: unit.replace("°", "deg").replace("%", "percent") for name, unit in run.further_units.items()
    }
    values = (
        re.sub(r"\W+", "_", f"sensor_{name}_{unit.lower()}", flags=re.ASCII) for name, unit in units.items()
    )
    return *COLUMNS, *values, *(f"raw_sensor_{name.replace('-', '_')}" for name in units)


def reading_pages(run: RunReader) -> Iterator[list[Row]]:
    """Rows of `columns_of`."""
    for page in run.pages("readings"):
        yield [
            (
                row[3],
                _utc(row[4]),
                *row[:3],
                *row[5:NOTES_AT],
                row[NOTES_AT] and _in_words(row[NOTES_AT]),
                *row[NOTES_AT + 1 :],
            )
            for row in page
        ]


def _utc(utc_s: float) -> str:
    return datetime.fromtimestamp(utc_s, UTC).isoformat(timespec="milliseconds")[:-6] + "Z"


def _in_words(notes_json: str) -> str:
    """Always begins with a word of ours, never with an instrument's."""
    notes = json.loads(notes_json)
    parts = [f"{Channel(channel).label}: {why}" for channel, why in notes.get("problems", {}).items()]
    parts += [f"{Channel(channel).label}: doubted and not used" for channel in notes.get("doubted", ())]
    parts += [f"sensor {name}: {kept[2]}" for name, kept in notes.get("further", {}).items() if kept[2:]]
    parts += filter(None, (notes.get("set_point_fault"), notes.get("switch_problem")))
    if alarm := notes.get("drive_alarm"):
        parts.append(f"drive alarm: {alarm}")
    if notes.get("recording_ended"):
        parts.append("the recording has ended")
    return " / ".join(parts)


def csv_text(data: "ReportData") -> Iterator[str]:
    if data.run is None:
        raise InputError(Message("export_no_readings"))
    return csv_of_run(data.run)


def csv_of_run(run: RunReader) -> Iterator[str]:
    """Each number has the digits that read back as the same number."""
    yield ",".join(columns_of(run)) + "\n"
    place = COLUMNS.index("notes")
    for page in reading_pages(run):
        rows = ((*row[:place], _one_cell(row[place] or ""), *row[place + 1 :]) for row in page)
        csv.writer(lines := io.StringIO(), lineterminator="\n").writerows(rows)
        yield lines.getvalue()


def _one_cell(text: str) -> str:
    """Without anything that a spreadsheet in any locale would take as the start of another cell."""
    return "".join(c if c.isprintable() and c not in ',;"' else " " for c in text)


def json_of_readings(run: RunReader) -> Iterator[str]:
    """Page by page: an object for each reading, on a line of its own."""
    columns = columns_of(run)
    for page in reading_pages(run):
        yield ",\n".join(strict_json(dict(zip(columns, row, strict=True))) for row in page)


def strict_json(value: object) -> str:
    """JSON has no NaN and no infinity: they become null."""
    try:
        return _ENCODER.encode(value)
    except ValueError:
        return _ENCODER.encode(json.loads(json.dumps(value), parse_constant=lambda _: None))
