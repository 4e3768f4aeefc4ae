"""The readings as rows, as CSV and as JSON."""

import csv
import io
import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import chain, repeat
from typing import TYPE_CHECKING

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import NOTES_AT, Row
from shearpilot.record.schema import RAW

if TYPE_CHECKING:
    from shearpilot.results.carried import CarriedResult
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
RESULT_COLUMNS = ("stage_basis", "stage_verdict", "run_result")  # of the CSV alone, after all others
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
    from shearpilot.results.carried import CarriedResult  # The readings alone need none of its models.

    return csv_of_run(data.run, CarriedResult.of(data))


def csv_of_run(run: RunReader, result: "CarriedResult | None") -> Iterator[str]:
    """Each number has the digits that read back as the same number."""
    yield ",".join((*columns_of(run), *RESULT_COLUMNS)) + "\n"
    notes_at, stage_at = COLUMNS.index("notes"), COLUMNS.index("stage")
    judged = {s.stage: (s.basis, s.verdict) for s in result.results.stages} if result else {}
    cells = chain(result.cells(run.reading_count()) if result else (), repeat(""))
    for page in reading_pages(run):
        rows = (
            (
                *row[:notes_at],
                _one_cell(row[notes_at] or ""),
                *row[notes_at + 1 :],
                *judged.get(row[stage_at], ("", "")),
                next(cells),
            )
            for row in page
        )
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
