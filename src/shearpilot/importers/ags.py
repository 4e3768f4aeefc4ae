"""The groups of an AGS file, version 3 or 4, as text. Only the groups that are asked for must be in order."""

import csv
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.tables.text import choose_encoding, decode

MOST_ROWS = 100_000
_OLD_HEADINGS = {"HOLE_ID": "LOCA_ID"}


@dataclass
class AgsGroup:
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    rows: list[dict[str, str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # of each row


def read_groups(content: bytes, path: Path, wanted: Collection[str]) -> dict[str, AgsGroup]:
    groups: dict[str, AgsGroup] = {}
    group, is_ags, begun = None, False, ""
    for number, line in enumerate(decode(content, choose_encoding(content, None), path).split("\n"), 1):
        line, begun = begun + line, ""
        start = line.lstrip(' \t"').upper()
        if (
            start.startswith("<UNITS>")
            and line.rstrip().endswith('",')
            and group
            and _lacks_units(group, line)
        ):
            begun = line.rstrip()
        elif start.startswith(("GROUP", "**")):
            cells = _cells(line, path, number)
            name = (cells[0].lstrip("*?") if start[0] == "*" else "".join(cells[1:2])).upper()
            group, is_ags = groups.setdefault(name, AgsGroup()) if name in wanted else None, True
            is_old = start[0] == "*"
        elif group and line.strip(' \t",'):
            (_take_old_line if is_old else _take_line)(group, _cells(line, path, number), path, number)
            if len(group.rows) > MOST_ROWS:
                raise InputError(f"{path}, line {number}: a group has over {MOST_ROWS} rows. Split the file.")
    if not is_ags:
        raise InputError(f'{path}: not an AGS file, since no line starts with "GROUP". Check the file.')
    for one in groups.values():  # only now, since a value may be continued after a space
        one.rows = [{heading: value.strip() for heading, value in row.items()} for row in one.rows]
    return groups


def _lacks_units(group: AgsGroup, line: str) -> bool:
    """Version 3 breaks a long line of units after a comma."""
    return line.count(",") < len(group.headings)


def _cells(line: str, path: Path, number: int) -> list[str]:
    try:
        return next(csv.reader([line.strip()], skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{path}, line {number}: cannot be read ({error}). Correct that line.") from None


def _take_line(group: AgsGroup, cells: list[str], path: Path, number: int) -> None:
    kind, values = cells[0].upper(), cells[1:]
    if kind == "HEADING":
        group.headings = list(_headings(values))
    elif kind == "UNIT":
        group.units = dict(zip(group.headings, values, strict=False))
    elif kind == "DATA":
        _add_row(group, values, path, number)
    elif kind != "TYPE":
        raise InputError(f'{path}, line {number}: should start with "DATA". Join it to the line before.')


def _take_old_line(group: AgsGroup, cells: list[str], path: Path, number: int) -> None:
    if cells[0].startswith("*") and not group.rows:
        group.headings += _headings(cells)
    elif cells[0].upper() == "<UNITS>":
        group.units = dict(zip(group.headings[1:], cells[1:], strict=False))
    elif cells[0].upper() == "<CONT>" and group.rows:
        for heading, rest in zip(group.headings[1:], cells[1:], strict=False):
            group.rows[-1][heading] += rest
    else:
        _add_row(group, cells, path, number)


def _headings(cells: list[str]) -> Iterator[str]:
    names = (cell.strip().lstrip("*?").upper() for cell in cells if cell)
    return (_OLD_HEADINGS.get(name, name) for name in names)


def _add_row(group: AgsGroup, values: list[str], path: Path, number: int) -> None:
    if len(values) < len(group.headings) or any(values[len(group.headings) :]):
        raise InputError(
            f"{path}, line {number}: has {len(values)} fields for {len(group.headings)} headings. "
            "Correct that line."
        )
    group.rows.append(dict(zip(group.headings, values, strict=False)))
    group.lines.append(number)
