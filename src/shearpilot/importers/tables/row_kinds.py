"""What a row under a header is: a reading, a spoilt reading, a title, or the head of another table."""

from collections.abc import Sequence
from functools import lru_cache

from shearpilot.importers.tables import words as vocabulary
from shearpilot.importers.tables.columns import Layout
from shearpilot.importers.tables.facts import read_facts
from shearpilot.importers.tables.headings import read_heading
from shearpilot.importers.tables.numbers import Cell, is_blank, is_failed_reading, is_number, unit_beside


class RowKinds:
    def __init__(self, layouts: Sequence[Layout] = ()) -> None:
        self._pairs = [(layout.x.column, layout.y.column) for layout in layouts]
        self._label_columns = {heading.column for layout in layouts for heading in layout.labels}

    def is_reading(self, cells: Sequence[Cell]) -> bool:
        """Half a reading, or one of other channels alone, counts too: its column decides about it later."""
        count = len(cells)
        for x, y in self._pairs:
            if x < count and y < count and is_number(cells[x]) and is_number(cells[y]):
                return not self.is_title(cells)
        paired = [cell for pair in self._pair_cells(cells) for cell in pair]
        if not all(is_blank(cell) or is_number(cell) for cell in paired) or self.is_title(cells):
            return False
        return sum(map(is_number, cells)) >= 2 or (any(map(is_number, paired)) and not _label(cells)[1])

    def is_title(self, cells: Sequence[Cell]) -> bool:
        """A row such as "Maximum;3.5;193" or "Normal stress;50;100", or "Displacement;50 kPa;100 kPa"."""
        column, label = _label(cells)
        if not label:
            return False
        may_name_a_phase = column in self._label_columns if self._pairs else label.isalpha()
        return _labels_values(label, may_name_a_phase) or (
            read_heading(0, label).role is not None and any(map(unit_beside, cells))
        )

    def is_spoilt_reading(self, cells: Sequence[Cell], *, among_readings: bool = False) -> bool:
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


def _label(cells: Sequence[Cell]) -> tuple[int, str]:
    """The row's first cell and its column, if that cell is text."""
    for column, cell in enumerate(cells):
        if cell != "":
            return column, cell if isinstance(cell, str) and (cell[0].isalpha() or cell[0] == "#") else ""
    return 0, ""


@lru_cache(maxsize=1024)
def _labels_values(label: str, may_name_a_phase: bool) -> bool:
    words, heading = vocabulary.words_of(label), read_heading(0, label)
    if may_name_a_phase and not heading.unit:
        return vocabulary.SUMMARY.among(words[:1]) and words[0] not in ("peak", "residual")
    return vocabulary.SUMMARY.among(words[:1]) or bool(words and heading.kind)
