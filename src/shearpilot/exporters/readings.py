"""The readings as rows, as CSV and as JSON."""

import csv
import io
import json
import re
from collections.abc import Iterator
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import NOTES_AT, Row
from shearpilot.record.schema import NUMBERS, RAW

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
_TEXT = np.dtypes.StringDType()  # A fixed width would take four bytes a letter.
_KINDS: dict[str, Any] = {"utc": _TEXT, "stage": int, "step": int, "phase": _TEXT, "notes": object}
_ENCODER = json.JSONEncoder(allow_nan=False)


def columns_of(run: RunReader) -> tuple[str, ...]:
    """COLUMNS, and then those of the auxiliary sensors."""
    units = {
        name: unit.replace("°", "deg").replace("%", "percent") for name, unit in run.auxiliary_units.items()
    }
    values = (
        re.sub(r"\W+", "_", f"sensor_{name}_{unit.lower()}", flags=re.ASCII) for name, unit in units.items()
    )
    return *COLUMNS, *values, *(f"raw_sensor_{name.replace('-', '_')}" for name in units)


def reading_pages(run: RunReader) -> Iterator[list[Row]]:
    """Rows of `columns_of`."""
    for page in run.pages("readings"):
        utc = _utc(np.array([row[4] for row in page], float)).tolist()
        yield [
            (
                row[3],
                utc_text,
                *row[:3],
                *row[5:NOTES_AT],
                row[NOTES_AT] and _in_words(row[NOTES_AT]),
                *row[NOTES_AT + 1 :],
            )
            for row, utc_text in zip(page, utc, strict=True)
        ]


def reading_arrays(run: RunReader) -> dict[str, NDArray[Any]]:
    """An array for each of `columns_of`. A missing number is NaN, and a missing note is empty."""
    spans = run.spans()
    count = spans[-1].last_id if spans else 0
    names = ["time_s", *MEASURES, *columns_of(run)[len(COLUMNS) :]]
    stored = ("time_s", *NUMBERS[2:], *run.auxiliary_columns, "utc_s", "notes")
    numbers = np.empty((len(names), count))
    others: dict[str, NDArray[Any]] = {name: np.empty(count, kind) for name, kind in _KINDS.items()}
    others["notes"].fill("")
    end = 0
    for span in spans:
        start = end
        for page in run.span_pages(span, stored):
            at, end = end, end + len(page)
            *columns, utc_s, notes = zip(*page, strict=True)
            numbers[:, at:end] = [np.fromiter(column, float, len(page)) for column in columns]
            others["utc"][at:end] = _utc(np.array(utc_s, float))
            if any(notes):
                others["notes"][at:end] = [_in_words(note) if note else "" for note in notes]
        for name, value in (("stage", span.stage), ("step", span.step), ("phase", str(span.phase))):
            others[name][start:end] = value
    arrays = dict(zip(names, numbers, strict=True)) | others
    return {name: arrays[name][:end] for name in columns_of(run)}


def _utc(utc_s: NDArray[np.float64]) -> NDArray[Any]:
    """As ISO 8601, to the millisecond."""
    fractions, seconds = np.modf(utc_s)
    milliseconds = 1000 * seconds + np.round(1e6 * fractions) // 1000
    return np.strings.add(milliseconds.astype("datetime64[ms]").astype("S23"), b"Z").astype(_TEXT)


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
