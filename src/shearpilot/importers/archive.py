"""The index of a lab's archive: a table that names each complete test, its soil and its normal stress."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import MAX_STRESS_KPA, NO_OPTIONS, ReadOptions
from shearpilot.importers.reader import read_file
from shearpilot.importers.tables.box import FileBox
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


@dataclass(frozen=True)
class Entry:
    path: Path
    curve: Curve  # named as the index names it
    series: str
    brittle: bool
    box: FileBox | None
    warnings: list[Message]


def read_archive(index: Path, options: ReadOptions = NO_OPTIONS) -> list[Entry]:
    """Paths count from the index's folder. `options` say how to read the curves, not the index."""
    if options.normal_stresses_kpa:
        raise InputError(Message("import_index_stress_given", file=index))
    source, rows = _table(index)
    shown = decimal_mark_shown([row["normal_stress_kpa"] for _, row in rows])
    mark = shown or ("," if source.separator == ";" else ".")
    entries: dict[Path, Entry] = {}
    readings = 0
    for line, row in rows:
        try:
            entry = _entry(index.parent, row, mark, options)
            if entries.setdefault(entry.path.resolve(), entry) is not entry:
                raise InputError(Message("import_index_repeat", name=row["file"]))
            if (readings := readings + len(entry.curve)) > MAX_READINGS:
                raise InputError(Message("import_index_too_many_readings", maximum=MAX_READINGS))
        except InputError as error:
            raise InputError(Message("import_index_row", at=source.at(line), problem=error)) from None
    return list(entries.values())


def _table(index: Path) -> tuple[Source, list[tuple[int, dict[str, str]]]]:
    for source, rows in sheets_of(read_bytes(index), index, NO_OPTIONS, Notes()):
        if not (header := _header(rows)):
            continue
        table = []
        for line, cells in rows:
            texts = [cell.strip() if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]
            if any(texts[len(header) :]):
                raise InputError(Message("import_index_extra_cells", at=source.at(line)))
            if any(texts):
                table.append((line, dict(zip(header, texts + [""] * len(header), strict=False))))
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
    return Entry(path, curve, row["series"], behaviour == "brittle", imported.box, imported.warnings)
