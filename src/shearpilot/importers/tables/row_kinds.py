"""What a row under a header is: a reading, a spoilt reading, a title, or the head of another table."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from shearpilot.importers.options import MAX_CURVES
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.columns import Layout
from shearpilot.importers.tables.facts import read_facts
from shearpilot.importers.tables.headings import read_heading
from shearpilot.importers.tables.numbers import (
    Cell,
    is_blank,
    is_failed_reading,
    is_missing,
    is_number,
    unit_beside,
)
from shearpilot.importers.tables.units import parse_unit


class RowKinds:
    def __init__(self, layouts: Sequence[Layout] = (), plain_labels: set[str] | None = None) -> None:
        self.plain_labels = plain_labels or set()  # they read like titles, but head row after row
        self._pairs = [(layout.x.column, layout.y.column) for layout in layouts]
        self._label_columns = {heading.column for layout in layouts for heading in layout.labels}

    def is_reading(self, cells: Sequence[Cell]) -> bool:
        """Half a reading, or one of other channels alone, counts too: its column decides about it later."""
        count = len(cells)
        for x, y in self._pairs:
            if x < count and y < count and is_number(cells[x]) and is_number(cells[y]):
                return not self.is_title(cells)
        paired = [cell for pair in self._pair_cells(cells) for cell in pair]
        if not all(is_number(cell) or is_missing(cell) for cell in paired) or self.is_title(cells):
            return False
        is_measured = any(is_number(cell) or is_failed_reading(cell) for cell in paired)
        return sum(map(is_number, cells)) >= 2 or (is_measured and not _label(cells)[1])

    def fractions_label(self, cells: Sequence[Cell], reading: Sequence[Cell]) -> bool:
        """Then it is a reading too, whatever it lacks, and however like a title "test_1MPa" may look."""
        column, label = _label(cells)
        if not label or (column, label) != _label(reading) or any(column in pair for pair in self._pairs):
            return False
        filled = [cell for pair in self._pair_cells(cells) for cell in pair if cell != ""]
        is_a_gap = all(is_number(cell) or is_missing(cell) for cell in filled)
        return bool(filled) and (is_a_gap or column in self._label_columns)

    def is_like(self, cells: Sequence[Cell], reading: Sequence[Cell]) -> bool:
        """Whether a row that could pass for headings or a footer is a spoilt one of the reading's kind."""
        filled = [cell for pair in self._pair_cells(cells) for cell in pair if not is_blank(cell)]
        if not filled or self.is_title(cells):
            return False
        has_units_in_cells = any(map(unit_beside, reading))
        if any(_states_a_unit(cell) and not (has_units_in_cells and unit_beside(cell)) for cell in filled):
            return False
        if any(map(is_number, filled)):
            return True
        if any(read_heading(0, str(cell)).role for cell in filled):
            return False
        has_its_label = bool(_label(cells)[1]) and _label(cells) == _label(reading)
        return has_its_label or any(is_failed_reading(cell) or _is_mostly_digits(cell) for cell in filled)

    def is_in_series_with(self, cells: Sequence[Cell], reading: Sequence[Cell]) -> bool:
        """As "Specimen 1;50;?" is with "Specimen 2;100;70", though it reads like the title of a stage."""
        one, other = ((column, vocabulary.words_of(label)) for column, label in map(_label, (cells, reading)))
        return bool(one[1]) and one == other and self.is_like(cells, reading)

    def learn_label(self, rows: Sequence[Sequence[Cell]], last: Sequence[Cell]) -> bool:
        """Whether three rows of numbers show that what seemed to be their title is only their label.

        `last` is the reading before them, if there is one.
        """
        if len(rows) < 3 or len(set(map(_label, rows))) > 1 or not self.is_title(rows[0]):
            return False
        if any(token.unit and token.bracket for token in vocabulary.tokens_of(_label(rows[0])[1])):
            return False
        if last and (not _label(last)[1] or _label(last)[0] != _label(rows[0])[0]):
            return False  # a footer, with a row for each stage
        if any(sum(map(is_number, cells)) < 2 for cells in rows) or len(self.plain_labels) > MAX_CURVES:
            return False
        self.plain_labels.add(_label(rows[0])[1])
        return True

    def is_title(self, cells: Sequence[Cell]) -> bool:
        """A row such as "Maximum;3.5;193" or "Normal stress;50;100", or "Displacement;50 kPa;100 kPa"."""
        column, label = _label(cells)
        if not label or label in self.plain_labels:
            return False
        may_name_a_phase = column in self._label_columns if self._pairs else label.isalpha()
        return _labels_values(label, may_name_a_phase) or (
            read_heading(0, label).role is not None and any(map(unit_beside, cells))
        )

    def is_corrupt_reading(self, cells: Sequence[Cell], *, among_readings: bool = False) -> bool:
        if str(cells[0]).startswith(("#", "//")) and not is_failed_reading(cells[0]):
            return False
        if self.is_title(cells):
            return among_readings and any(is_number(x) and is_number(y) for x, y in self._pair_cells(cells))
        for x, y in self._pair_cells(cells):
            if among_readings and (is_number(y) or not (is_blank(x) or is_blank(y))):
                return True
            if is_failed_reading(x) or is_failed_reading(y) or (is_number(x) and not _label(cells)[1]):
                return True
            if among_readings and str(x).lstrip("+-")[:1].isdigit():
                return True
            if is_number(y) and any(c.isdigit() for c in str(x)) and not read_facts([(0, cells)]).stages:
                return True
        return False

    def _pair_cells(self, cells: Sequence[Cell]) -> list[tuple[Cell, Cell]]:
        count = len(cells)
        return [(cells[x] if x < count else "", cells[y] if y < count else "") for x, y in self._pairs]


def heads_a_table(cells: Sequence[Cell]) -> bool:
    if any(map(is_number, cells)):
        return False
    headings = [read_heading(0, str(cell)) for cell in cells]
    known = [h for h in headings if h.unit or h.kind or h.role or vocabulary.TIME.among(h.words)]
    return len(known) >= 2


def _states_a_unit(cell: Cell) -> bool:
    heading = read_heading(0, str(cell))
    return bool(heading.normal_stress or heading.unit or parse_unit(str(cell)))


def _is_mostly_digits(cell: Cell) -> bool:
    """As 5O is, but not a scale such as 1/100."""
    text = str(cell)
    begins_so = any(token.is_number for token in vocabulary.tokens_of(text)[:1])
    return begins_so and 2 * sum(map(str.isdigit, text)) >= len(text)


def _label(cells: Sequence[Cell]) -> tuple[int, str]:
    """The row's first cell and its column, if that cell is text."""
    for column, cell in enumerate(cells):
        if cell != "":
            is_text = isinstance(cell, str) and (cell[0].isalpha() or cell[0] == "#")
            return column, str(cell) if is_text and not is_failed_reading(cell) else ""
    return 0, ""


def _holds_its_own_value(label: str) -> bool:
    """As "test_1MPa" does: its unit is not that of the numbers beside it."""
    pairs = pairwise(vocabulary.tokens_of(label))
    return any(one.is_number and other.unit and not other.bracket for one, other in pairs)


@lru_cache(maxsize=1024)
def _labels_values(label: str, may_name_a_phase: bool) -> bool:
    words, heading = vocabulary.words_of(label), read_heading(0, label)
    if (may_name_a_phase and not heading.unit) or _holds_its_own_value(label):
        return vocabulary.SUMMARY.among(words[:1]) and words[0] not in ("peak", "residual")
    return vocabulary.SUMMARY.among(words[:1]) or bool(words and heading.kind)
