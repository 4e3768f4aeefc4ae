"""Tells which lines of a table are plain readings, and has Arrow's CSV parser read those.

A line's form is the line with each run of digits cut down to one 0. A log has few forms, so the scanner's
rules are applied once to each form and not to each line.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shearpilot.importers.options import MAX_COLUMNS, MAX_LINE_CHARACTERS
from shearpilot.importers.tables.column import BLANK, FAILED
from shearpilot.importers.tables.numbers import is_blank, is_missing
from shearpilot.importers.tables.rows import split_line
from shearpilot.importers.tables.scanner import Block, Scanner

MAX_FORMS, MAX_KINDS = 50_000, 200
UNFIT = -1
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)

Columns = dict[int, NDArray[Any]]  # of numbers, or of labels


@dataclass(frozen=True)
class _Kind:
    """Lines that can be parsed together."""

    width: int
    gaps: tuple[tuple[int, float], ...]  # the numeric columns that hold no number, each BLANK or FAILED


class LineForms:
    def __init__(self, block: Block, scanner: Scanner, separator: str) -> None:
        self.block, self._scanner, self._separator = block, scanner, separator
        layouts = block.header.layouts
        self._numeric = sorted({heading.column for layout in layouts for heading in layout.kept})
        self._labels = sorted({heading.column for layout in layouts for heading in layout.labels})
        mark = re.escape(block.mark or "")
        number = rf"[-+]?(?:0{mark}0?|{mark}0|0)(?:[eE][-+]?0)?" if mark else "[-+]?0"
        self._is_number = re.compile(number).fullmatch
        self._forms: dict[bytes, int] = {}  # UNFIT, or a place in _kinds
        self._kinds: dict[_Kind, int] = {}

    def kinds_of(self, lines: list[str]) -> NDArray[np.intp]:
        content = "\n".join(lines).encode(errors="replace")
        if not content or len(self._forms) > MAX_FORMS or max(map(len, lines)) > MAX_LINE_CHARACTERS:
            return np.full(len(lines), UNFIT)
        forms = _without_repeats(content.translate(_ZEROS), "0").split(b"\n")
        distinct = set(forms)
        for form in distinct.difference(self._forms):
            self._forms[form] = self._judge(form.decode())
        if len(found := {self._forms[form] for form in distinct}) == 1:
            return np.full(len(forms), found.pop())
        return np.fromiter(map(self._forms.__getitem__, forms), np.intp, len(forms))

    def keep(self, lines: list[str], kinds: NDArray[np.intp], first_number: int) -> None:
        """Add those lines to the block."""
        known, present = list(self._kinds), np.flatnonzero(np.bincount(kinds)).tolist()
        columns: Columns = self._parse(lines, known[present[0]]) if len(present) == 1 else {}
        for kind in () if columns else present:
            places = np.flatnonzero(kinds == kind)
            for column, values in self._parse([lines[n] for n in places.tolist()], known[kind]).items():
                columns.setdefault(column, np.empty(len(lines), values.dtype))[places] = values
        for column in self._numeric:
            self.block.cells[column].add_batch(columns[column])
        for column in self._labels:
            self.block.cells[column].written += columns[column].tolist()
        numbers = np.arange(first_number, first_number + len(lines), dtype=np.int64)
        self.block.lines.frombytes(numbers.tobytes())

    def _judge(self, form: str) -> int:
        cells = split_line(form, self._separator)
        if form.count('"') % 2 or not max(self.block.cells) < len(cells) < MAX_COLUMNS:
            return UNFIT
        if set(self._numeric) & set(self._labels) or not self._scanner.would_keep(cells):
            return UNFIT
        gaps = {column: cells[column] for column in self._numeric if not self._is_number(cells[column])}
        if len(self._kinds) > MAX_KINDS or not all(map(is_missing, gaps.values())):
            return UNFIT
        kind = _Kind(len(cells), tuple((n, BLANK if is_blank(cell) else FAILED) for n, cell in gaps.items()))
        try:  # Arrow must cut the line as the scanner does.
            parsed = self._parse([form], kind)
        except (ValueError, TypeError):
            return UNFIT
        if any(parsed[column].tolist() != [cells[column]] for column in self._labels):
            return UNFIT
        return self._kinds.setdefault(kind, len(self._kinds))

    def _parse(self, lines: list[str], kind: _Kind) -> Columns:
        import pyarrow
        from pyarrow import csv

        columns: Columns = {column: np.full(len(lines), gap) for column, gap in kind.gaps}
        types = {str(column): pyarrow.float64() for column in self._numeric if column not in columns}
        types |= {
            str(column): pyarrow.dictionary(pyarrow.int32(), pyarrow.string()) for column in self._labels
        }
        if not types:
            return columns
        # In Arrow's own memory, so that its reading thread never needs the interpreter to free it.
        content, pool = self._content(lines), pyarrow.system_memory_pool()
        copy = pyarrow.BufferOutputStream(pool)
        copy.write(content)
        names = list(map(str, range(kind.width)))
        table = csv.read_csv(
            copy.getvalue(),
            csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=names),
            csv.ParseOptions(delimiter=self._separator),
            csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=[],
                decimal_point=self.block.mark or ".",
            ),
            pool,
        )
        for name in types:
            (cells,) = table[name].chunks
            if int(name) in self._labels:
                labels = np.array([label.strip() for label in cells.dictionary.to_pylist()], object)
                columns[int(name)] = labels[np.from_dlpack(cells.indices).astype(np.intp)]
            else:
                columns[int(name)] = np.from_dlpack(cells).copy()
        return columns

    def _content(self, lines: list[str]) -> bytes:
        if self._separator != " ":
            return "\n".join([*lines, ""]).encode(errors="replace")
        content = "\n".join([*map(str.strip, lines), ""]).encode(errors="replace")
        return _without_repeats(content.replace(b"\t", b" "), " ")


def _without_repeats(content: bytes, character: str) -> bytes:
    codes = np.frombuffer(content, np.uint8)
    is_other = codes != ord(character)
    return codes.compress(np.append(True, is_other[1:] | is_other[:-1])).tobytes()
