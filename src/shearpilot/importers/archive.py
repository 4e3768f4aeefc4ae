"""The index of a lab's archive: a table that names each complete test, its soil and its normal stress."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_STRESS_KPA, NO_OPTIONS, ReadOptions
from shearpilot.importers.reader import read_file
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.numbers import decimal_mark_shown, parse_number
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.importers.tables.text import read_bytes
from shearpilot.importers.tables.units import parse_unit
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
    warnings: list[str]


def read_archive(index: Path, options: ReadOptions = NO_OPTIONS) -> list[Entry]:
    """Paths count from the index's folder. `options` say how to read the curves, not the index."""
    if options.normal_stresses_kpa:
        raise InputError(f"{index}: an index states its own normal stresses. Leave out --normal-stress.")
    source, rows = _table(index)
    shown = decimal_mark_shown([row["normal_stress_kpa"] for _, row in rows])
    mark = shown or ("," if source.separator == ";" else ".")
    entries: dict[Path, Entry] = {}
    readings = 0
    for line, row in rows:
        try:
            entry = _entry(index.parent, row, mark, options)
            if entries.setdefault(entry.path.resolve(), entry) is not entry:
                raise InputError(f"{row['file']} is listed twice, so it would be its own hint. Remove one.")
            if (readings := readings + len(entry.curve)) > MAX_READINGS:
                raise InputError(f"the tests so far hold over {MAX_READINGS:,} readings. Split the index.")
        except InputError as error:
            raise source.error(line, str(error)) from None
    return list(entries.values())


def _table(index: Path) -> tuple[Source, list[tuple[int, dict[str, str]]]]:
    for source, rows in sheets_of(read_bytes(index), index, NO_OPTIONS, Notes()):
        if not (header := _header(rows)):
            continue
        table = []
        for line, cells in rows:
            texts = [cell.strip() if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]
            if any(texts[len(header) :]):
                raise source.error(line, "more cells than headings. Put a name with a comma in quotes.")
            if any(texts):
                table.append((line, dict(zip(header, texts + [""] * len(header), strict=False))))
            if len(table) > MAX_TESTS:
                raise InputError(f"{index}: more than the limit of {MAX_TESTS:,} tests. Split the index.")
        if not table:
            raise InputError(f"{index}: lists no tests. Add a row for each curve file.")
        return source, table
    raise InputError(
        f"{index}: not an index of tests. It needs the columns {', '.join(NEEDED)}, "
        "and a row for each curve file."
    )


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
        raise InputError("the file's name is missing or unreadable. Give its path from the index's folder.")
    if math.isnan(normal_kpa) or not 0.001 <= normal_kpa <= MAX_STRESS_KPA:
        raise InputError(
            f"normal_stress_kpa is {stress!r:.60}. Give kPa, above 0 and up to {MAX_STRESS_KPA}."
        )
    if behaviour not in BEHAVIOURS:
        raise InputError(f"behaviour is {behaviour!r:.60}. Write ordinary or brittle, or leave it empty.")
    path = folder / name.replace("\\", "/")
    imported = read_file(path, options)
    if len(imported.curves) > 1 or imported.stopped_early:
        raise InputError(f"{name} is not one test sheared to failure. Give each such test a file of its own.")
    curve = replace(imported.curves[0], normal_stress_kpa=normal_kpa, name=name)
    return Entry(path, curve, row["series"], behaviour == "brittle", imported.box, imported.warnings)
