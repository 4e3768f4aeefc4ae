"""Lines of text, cut into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.options import MAX_COLUMNS, MAX_LINE_CHARACTERS
from shearpilot.importers.tables.numbers import Cell, is_number
from shearpilot.soil.curve import Array

Row = tuple[int, Sequence[Cell]]  # its number in the file, and its cells

SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
MAX_LINES_IN_A_ROW = 30
MAX_PLACES = 5


@dataclass(frozen=True)
class Source:
    """Where rows come from, for messages."""

    path: Path
    sheet: str | None = None
    separator: str | None = None  # None in a workbook
    counts: str = "line"

    def __str__(self) -> str:
        return str(self.path) if self.sheet is None else f"{self.path}, sheet {self.sheet!r}"

    def place(self, first: int, last: int | None = None) -> str:
        span = f"{self.counts} {first}" if last in (None, first) else f"{self.counts}s {first} to {last}"
        return span if self.sheet is None else f"sheet {self.sheet!r}, {span}"

    def places(self, lines: Array) -> str:
        """Each of a few lines, or the first few of many."""
        first, *others = (f"{line:.0f}" for line in lines[:MAX_PLACES])
        if lines[0] == lines[-1] or (len(lines) > 2 and lines[-1] - lines[0] == len(lines) - 1):
            return self.place(int(lines[0]), int(lines[-1]))
        if len(lines) > MAX_PLACES:
            others.append(f"{len(lines) - MAX_PLACES:,} more")
        lead = self.place(int(first)).removesuffix(f" {first}")
        return f"{lead}s {', '.join([first, *others[:-1]])} and {others[-1]}"

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, {self.place(line)}: {message}")


def find_separator(lines: Sequence[str]) -> str | None:
    """The separator that cuts lines into numbers. None if no line holds two."""
    spread = lines[:: max(1, len(lines) // 200)]
    sample = [line[:2000] for line in (*lines[:50], *spread)]
    shares: dict[str, list[float]] = {}
    for separator in SEPARATOR_NAMES:
        rows = [[cell for cell in split_line(line, separator) if cell] for line in sample]
        counts = [(sum(map(is_number, row)), len(row)) for row in rows]
        shares[separator] = [numbers / cells for numbers, cells in counts if numbers >= 2]
    most = max(map(len, shares.values()))
    if not most:
        return None
    # Commas and spaces also stand inside numbers, so the others go first.
    plain = [separator for separator in "\t;|" if len(shares[separator]) > most / 2]
    return max(plain or ", ", key=lambda separator: sum(shares[separator]))


def split_line(line: str, separator: str) -> list[str]:
    if separator == " " and not line.lstrip().startswith('"'):
        return _split_at_spaces(line)
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        text = line.strip() if separator == " " else line
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _split_at_spaces(line: str) -> list[str]:
    cells = line.split()
    if cells and cells[0] in ("#", "%", "//"):
        return _split_at_spaces(line.lstrip("#%/ \t"))
    if 2 * sum(map(is_number, cells)) >= len(cells) or line.lstrip()[0].isdigit():
        return cells
    if re.search(r"\s\s|\t", line.strip()):
        return re.split(r"(?:\s{2,}|\t)|(?<=[)\]]) ", line.strip())
    if re.search(r"\w [(\[]", line):
        return re.split(r"(?<=[)\]]) ", line.strip())
    return cells


def split_lines(lines: Sequence[str], source: Source, first_number: int = 1) -> Iterator[Row]:
    separator = source.separator or ","
    open_quote = re.compile(rf'(?:^|{re.escape(separator)})"[^"]*$')
    taken_to = 0
    for index, line in enumerate(lines):
        if index < taken_to:
            continue
        if len(line) > MAX_LINE_CHARACTERS or line.count(separator.strip(" ") or "\n") >= MAX_COLUMNS:
            raise source.error(
                first_number + index,
                f"past the limit of {MAX_COLUMNS:,} columns or {MAX_LINE_CHARACTERS:,} characters. "
                "Put each reading on a line of its own.",
            )
        if line.count('"') % 2 and open_quote.search(line):
            rest = _rest_of_cell(lines[index + 1 : index + 1 + MAX_LINES_IN_A_ROW], separator)
            line, taken_to = " ".join([line, *rest]), index + 1 + len(rest)
        yield first_number + index, split_line(line, separator)


def end_outside_quotes(lines: Sequence[str], start: int, end: int) -> int:
    """`end`, or just past it if a quoted cell runs on over it."""
    if sum(line.count('"') for line in lines[max(start, end - MAX_LINES_IN_A_ROW) : end]) % 2:
        for count, line in enumerate(lines[end : end + MAX_LINES_IN_A_ROW], 1):
            if line.count('"') % 2:
                return end + count
    return min(end, len(lines))


def _rest_of_cell(lines: Sequence[str], separator: str) -> Sequence[str]:
    """The lines that a quoted cell runs on over. A stray quote must not swallow readings."""
    for count, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_CHARACTERS or sum(map(is_number, line.split('"')[0].split(separator))) >= 2:
            break
        if line.count('"') % 2:
            return lines[:count]
    return []
