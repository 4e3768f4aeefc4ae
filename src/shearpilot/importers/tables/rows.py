"""Lines of text, cut into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from shearpilot.core.errors import InputError
from shearpilot.importers.options import MAX_COLUMNS, MAX_LINE_CHARACTERS
from shearpilot.importers.tables.numbers import Cell, is_number
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

Row = tuple[int, Sequence[Cell]]  # its number in the file, and its cells

SEPARATOR_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
BATCH_ROWS = 64  # handled in one go, where all are plain
MAX_LINES_IN_A_ROW = 30
MAX_PLACES = 5


@dataclass(frozen=True)
class Source:
    """Where rows come from, for messages."""

    path: Path
    sheet: str | None = None
    separator: str | None = None  # None in a workbook
    counts: Literal["line", "row", "column", "stage", "value"] = "line"
    line: int | None = None  # that holds the values, if those are counted
    guessed_encoding: str | None = None

    @property
    def label(self) -> Message | Path:
        return self.path if self.sheet is None else Message("table_sheet", file=self.path, sheet=self.sheet)

    def at(self, first: int, last: int | None = None) -> Message:
        """The file, and the place in it."""
        return Message("table_at", file=self.path, place=self.place(first, last))

    def place(self, first: int, last: int | None = None) -> Message:
        if last in (None, first):
            return Message("table_place", sheet=self.sheet, line=self.line, counts=self.counts, number=first)
        return self._several(Message("table_range", first=first, last=last))

    def places(self, lines: Array) -> Message:
        """Each of a few lines, or the first few of many."""
        if lines[0] == lines[-1] or (len(lines) > 2 and lines[-1] - lines[0] == len(lines) - 1):
            return self.place(int(lines[0]), int(lines[-1]))
        numbers = [int(line) for line in lines[:MAX_PLACES]]
        return self._several(Message("table_numbers", numbers=numbers, more=len(lines) - len(numbers)))

    def _several(self, numbers: Message) -> Message:
        return Message("table_places", sheet=self.sheet, line=self.line, counts=self.counts, numbers=numbers)

    @property
    def encoding_hint(self) -> Message:
        """For the end of a message that wrongly decoded letters may have caused."""
        options = ["encoding"] if self.guessed_encoding else []
        return Message("encoding_hint", encoding=self.guessed_encoding, options=options)


def find_separator(lines: Sequence[str]) -> str | None:
    """The separator that cuts lines into numbers. None if no line holds two."""
    spread = lines[:: max(1, len(lines) // 200)]
    sample = [line[:2000] for line in (*lines[:50], *spread)]
    fractions: dict[str, list[float]] = {}
    for separator in SEPARATOR_NAMES:
        rows = [[cell for cell in split_line(line, separator) if cell] for line in sample]
        counts = [(sum(map(is_number, row)), len(row)) for row in rows]
        fractions[separator] = [numbers / cells for numbers, cells in counts if numbers >= 2]
    maximum = max(map(len, fractions.values()))
    if not maximum:
        return None
    # Commas and spaces also stand inside numbers, so the others go first.
    plain = [separator for separator in "\t;|" if len(fractions[separator]) > maximum / 2]
    return max(plain or ", ", key=lambda separator: sum(fractions[separator]))


def split_line(line: str, separator: str) -> list[str]:
    if separator == " " and not line.lstrip().startswith('"'):
        return _split_at_spaces(line)
    rows = _csv_rows([line.strip() if separator == " " else line], separator)
    return rows[0] if rows else [line]


def _csv_rows(lines: Sequence[str], separator: str) -> list[list[str]]:
    """None at all if the lines cannot be parsed."""
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[*map(str.strip, cells)] or [""] for cells in rows]
    except csv.Error:
        return []


def _split_at_spaces(line: str) -> list[str]:
    cells = line.split()
    if cells and cells[0] in ("#", "%", "//"):
        return _split_at_spaces(line.lstrip("#%/ \t"))
    if line.lstrip()[:1].isdigit() or 2 * sum(map(is_number, cells)) >= len(cells):
        return cells
    if re.search(r"\s\s|\t", line.strip()):
        return re.split(r"(?:\s{2,}|\t)|(?<=[)\]]) ", line.strip())
    if re.search(r"\w [(\[]", line):
        return re.split(r"(?<=[)\]]) ", line.strip())
    return cells


def split_lines(lines: Sequence[str], source: Source, first_number: int = 1) -> Iterator[Row]:
    separator, index = source.separator or ",", 0
    while index < len(lines):
        batch = lines[index : index + BATCH_ROWS]
        if separator != " " and max(map(len, batch)) < MAX_COLUMNS and not batch[-1].count('"') % 2:
            rows = _csv_rows(batch, separator)
            if len(rows) == len(batch):  # Otherwise a quote ran on over a line's end.
                yield from enumerate(rows, first_number + index)
                index += len(batch)
                continue
        end = index + len(batch)
        while index < end:
            parts = _lines_of_row(lines, index, source, first_number + index)
            yield first_number + index, split_line(" ".join(parts), separator)
            index += len(parts)


def _lines_of_row(lines: Sequence[str], index: int, source: Source, number: int) -> list[str]:
    line, separator = lines[index], source.separator or ","
    if len(line) > MAX_LINE_CHARACTERS or (separator != " " and line.count(separator) >= MAX_COLUMNS):
        raise InputError(
            Message(
                "table_line_too_long",
                at=source.at(number),
                columns=MAX_COLUMNS,
                characters=MAX_LINE_CHARACTERS,
            )
        )
    if line.count('"') % 2 and re.search(rf'(?:^|{re.escape(separator)})"[^"]*$', line):
        return [line, *_rest_of_cell(lines[index + 1 : index + 1 + MAX_LINES_IN_A_ROW], separator)]
    return [line]


def _rest_of_cell(lines: Sequence[str], separator: str) -> Sequence[str]:
    """The lines that a quoted cell runs on over. A stray quote must not swallow readings."""
    for count, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_CHARACTERS or sum(map(is_number, line.split('"')[0].split(separator))) >= 2:
            break
        if line.count('"') % 2:
            return lines[:count]
    return []
