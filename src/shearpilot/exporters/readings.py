"""The readings as rows, as CSV and as JSON."""

import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel
from shearpilot.exporters.number_text import csv_lines, json_numbers, utc_texts
from shearpilot.record.reader import RunReader, Span
from shearpilot.record.rows import NOTES_AT, Row
from shearpilot.record.schema import NUMBERS, RAW
from shearpilot.soil.curve import Array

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


def columns_of(run: RunReader) -> tuple[str, ...]:
    """COLUMNS, and then those of the further sensors."""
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


def _arrays(run: RunReader) -> Iterator[tuple[Span, Array, list[str | None]]]:
    """With an empty column for the notes."""
    for span, numbers, notes in run.reading_arrays((*NUMBERS, *run.auxiliary_columns)):
        yield span, np.insert(numbers, len(NUMBERS), np.nan, axis=1), notes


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
        raise InputError("CSV holds the readings of a run. For imported curves, give --format ags4 or json.")
    return csv_of_run(data.run)


def csv_of_run(run: RunReader) -> Iterator[str]:
    yield ",".join(columns_of(run)) + "\n"
    digits = np.array([12, *[10] * (len(NUMBERS) + 2 * len(run.further_units))])
    for span, numbers, notes in _arrays(run):
        places = utc_texts(numbers[:, 1], f",{span.stage},{span.step},{span.phase}".encode())
        numbers[:, 1] = np.nan
        texts = {1: places} | ({len(NUMBERS): list(map(_csv_note, notes))} if notes else {})
        yield csv_lines(numbers, digits, texts).decode()


def json_of_readings(run: RunReader) -> Iterator[str]:
    """Page by page: an object for each reading, on a line of its own."""
    columns, width = columns_of(run), len(NUMBERS) + 1 + 2 * len(run.further_units)
    for span, numbers, notes in _arrays(run):
        known = {"utc": '"%b"', "stage": span.stage, "step": span.step, "phase": f'"{span.phase}"'}
        line = "{" + ", ".join(f'"{key}": {known.get(key, "%b")}' for key in columns) + "}"
        cells = json_numbers(numbers).split(b",")
        cells[1::width] = utc_texts(numbers[:, 1])
        if notes:
            cells[len(NUMBERS) :: width] = map(_json_note, notes)
        yield (b",\n".join([line.encode()] * len(numbers)) % tuple(cells)).decode()


@lru_cache(maxsize=256)
def _csv_note(notes_json: str | None) -> bytes:
    """Without anything that a spreadsheet in any locale would take as the start of another cell."""
    words = _in_words(notes_json) if notes_json else ""
    return "".join(c if c.isprintable() and c not in ',;"' else " " for c in words).encode()


@lru_cache(maxsize=256)
def _json_note(notes_json: str | None) -> bytes:
    return json.dumps((notes_json and _in_words(notes_json)) or None).encode()
