"""The index of a lab's archive: a table that names each complete test, its soil and its normal stress."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import BOX_SIZES_MM, MAX_STRESS_KPA, NO_OPTIONS, ReadOptions
from shearpilot.importers.reader import read_file
from shearpilot.importers.tables.numbers import decimal_mark_shown, parse_number
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.importers.tables.text import read_bytes
from shearpilot.importers.tables.units import parse_unit
from shearpilot.messages import Message
from shearpilot.soil.curve import Curve

MAX_TESTS = 5_000
MAX_READINGS = 20_000_000  # of all the tests, which are held at once
MAX_TITLE_ROWS = 50
NEEDED = ("file", "series", "normal_stress_kpa")
BEHAVIOURS = ("", "ordinary", "brittle")
_EXTRA_CELLS = "?"  # a key of a row that no heading can give


@dataclass(frozen=True)
class Entry:
    path: Path
    curve: Curve  # named as the index names it
    series: str
    soil: str
    brittle: bool
    box_mm: float | None
    warnings: list[Message]


class Archive(NamedTuple):
    entries: list[Entry]
    bad_rows: list[Message]


def read_archive(index: Path, options: ReadOptions = NO_OPTIONS) -> Archive:
    """Paths count from the index's folder. `options` say how to read the curves, not the index."""
    if options.normal_stresses_kpa:
        raise InputError(Message("import_index_stress_given", file=index))
    source, rows = _table(index)
    shown = decimal_mark_shown([row["normal_stress_kpa"] for _, row in rows])
    mark = shown or ("," if source.separator == ";" else ".")
    entries: dict[Path, Entry] = {}
    bad_rows, readings = [], 0
    for line, row in rows:
        try:
            entry = _entry(index.parent, row, mark, options)
            if entries.setdefault(entry.path.resolve(), entry) is not entry:
                raise InputError(Message("import_index_repeat", name=row["file"]))
        except InputError as error:
            bad_rows.append(Message("import_index_row", at=source.at(line), problem=error))
            continue
        if (readings := readings + len(entry.curve)) > MAX_READINGS:
            problem = Message("import_index_too_many_readings", maximum=MAX_READINGS)
            raise InputError(Message("import_index_row", at=source.at(line), problem=problem))
    return Archive(list(entries.values()), bad_rows)


def _table(index: Path) -> tuple[Source, list[tuple[int, dict[str, str]]]]:
    for source, rows in sheets_of(read_bytes(index), index, NO_OPTIONS, Notes()):
        if not (header := _header(rows)):
            continue
        table = []
        for line, cells in rows:
            texts = [cell.strip() if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]
            if any(texts):
                row = dict(zip(header, texts + [""] * len(header), strict=False))
                table.append((line, row | {_EXTRA_CELLS: "".join(texts[len(header) :])}))
            if len(table) > MAX_TESTS:
                raise InputError(Message("import_index_too_long", file=index, maximum=MAX_TESTS))
        if not table:
            raise InputError(Message("import_index_empty", file=index))
        return source, table
    raise InputError(Message("import_not_an_index", file=index, columns=NEEDED))


def _header(rows: Iterator[Row]) -> list[str] | None:
    for _, (_, cells) in zip(range(MAX_TITLE_ROWS), rows, strict=False):
        names = ["_".join(re.findall("[a-z]+", str(cell).lower())) for cell in cells]
        if set(NEEDED) <= set(names):
            return [name.replace("behavior", "behaviour") for name in names]
    return None


def _entry(folder: Path, row: dict[str, str], mark: str, options: ReadOptions) -> Entry:
    name, stress, behaviour = row["file"], row["normal_stress_kpa"], row.get("behaviour", "").lower()
    normal_kpa = parse_number(stress, mark, parse_unit("kPa"))
    if row[_EXTRA_CELLS]:
        raise InputError(Message("import_index_extra_cells"))
    if not name or not name.isprintable():
        raise InputError(Message("import_index_no_name"))
    if math.isnan(normal_kpa) or not 0.001 <= normal_kpa <= MAX_STRESS_KPA:
        raise InputError(Message("import_index_bad_stress", cell=excerpt(stress), maximum=MAX_STRESS_KPA))
    if behaviour not in BEHAVIOURS:
        raise InputError(Message("import_index_bad_behaviour", cell=excerpt(behaviour)))
    path = folder / name.replace("\\", "/")
    imported = read_file(path, options)
    if len(imported.curves) > 1 or imported.stopped_early:
        raise InputError(Message("import_index_not_one_test", name=name))
    curve = replace(imported.curves[0], normal_stress_kpa=normal_kpa, name=name)
    box_mm = _box_mm(row.get("box_mm", ""), mark) or (imported.box.length_mm if imported.box else None)
    soil = row.get("soil") or row.get("material") or row["series"]
    return Entry(path, curve, row["series"], soil, behaviour == "brittle", box_mm, imported.warnings)


def _box_mm(cell: str, mark: str) -> float | None:
    if not cell:
        return None
    box_mm, (minimum, maximum) = parse_number(cell, mark, parse_unit("mm")), BOX_SIZES_MM
    if not minimum <= box_mm <= maximum:
        raise InputError(
            Message("import_index_bad_box", cell=excerpt(cell), minimum=minimum, maximum=maximum)
        )
    return box_mm
