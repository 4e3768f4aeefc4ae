"""What a row is: part of a header, a reading, a corrupt reading or a title."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, zip_longest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import MAX_CURVES
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.columns import Layout, UnclearColumnsError
from shearpilot.importers.tables.facts import Topic, read_facts
from shearpilot.importers.tables.headings import ColumnRole, Heading, read_heading
from shearpilot.importers.tables.numbers import (
    Cell,
    is_blank,
    is_failed_reading,
    is_missing,
    is_number,
    unit_beside,
)
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.units import parse_scaled_unit, parse_unit
from shearpilot.messages import Message

# Takes the headings and the count of normal stresses that the titles state.
Chooser = Callable[[Sequence[Heading], int], list[Layout]]

MAX_HEADER_ROWS = 4
MAX_ROWS_BELOW_HEADER = 12
MAX_GAPS_BELOW_HEADER = 1000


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

    def are_readings(self, rows: Sequence[Sequence[Cell]], columns: Sequence[Sequence[Cell]]) -> bool:
        """Whether each row has both numbers of one curve. `columns` are the same cells, turned."""
        if not any(
            all(map(is_number, columns[x])) and all(map(is_number, columns[y])) for x, y in self._pairs
        ):
            return False
        return not any(self.is_title(cells) for cells in rows if not str(cells[0])[:1].isdigit())

    def shares_label(self, cells: Sequence[Cell], reading: Sequence[Cell]) -> bool:
        """Then it is a reading too, whatever it lacks, and however like a title "test_1MPa" may look."""
        column, label = _label(cells)
        if not label or (column, label) != _label(reading) or any(column in pair for pair in self._pairs):
            return False
        filled = [cell for pair in self._pair_cells(cells) for cell in pair if cell != ""]
        is_a_gap = all(is_number(cell) or is_missing(cell) for cell in filled)
        return bool(filled) and (is_a_gap or column in self._label_columns)

    def is_like(self, cells: Sequence[Cell], reading: Sequence[Cell]) -> bool:
        """Whether a row that could pass for headings or a footer is a corrupt one of the reading's kind."""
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


@dataclass(frozen=True)
class Header:
    headings: list[Heading]
    layouts: list[Layout]
    rows: Sequence[Row]

    @property
    def score(self) -> int:
        """How much it leaves beyond doubt."""
        layout = self.layouts[0]
        return sum(
            (heading.plain + 2 * (heading.unit is not None)) * (3 if heading in (layout.x, layout.y) else 1)
            for heading in layout.numeric
        )


def find_header(
    above: Sequence[Row], reading: Sequence[Cell], choose: Chooser, source: Source
) -> Header | None:
    last, highest = len(above), max(0, len(above) - MAX_GAPS_BELOW_HEADER)
    while last > highest and not any(map(_is_text, above[last - 1][1])):  # readings with a value missing
        last -= 1
    doubtful = None  # a header whose last row looks like a corrupt reading
    for end in range(last, max(0, last - MAX_ROWS_BELOW_HEADER), -1):
        if not _may_be_header(above[end - 1][1]):
            continue
        headers: list[Header] = []
        doubts: list[tuple[int, UnclearColumnsError]] = []
        titles = above[max(0, end - 30) : end - 1]
        for start in range(end - 1, max(-1, end - 1 - MAX_HEADER_ROWS), -1):
            rows = above[start:end]
            if len(rows) > 1 and not _may_join(rows[0][1], rows[1][1]):
                break
            for spread in (False, True)[: len(rows)]:
                headings = headings_of([cells for _, cells in rows], reading, spread=spread)
                try:
                    if layouts := choose(headings, _stresses_stated(titles, headings)):
                        headers.append(Header(headings, layouts, rows))
                except UnclearColumnsError as doubt:
                    doubts.append((rows[0][0], doubt))
        if headers:
            best = max(headers, key=lambda header: (header.score, len(header.layouts)))
            if not RowKinds(best.layouts).is_like(above[end - 1][1], reading):
                return best
            doubtful = doubtful or best
        elif doubts and not doubtful:
            raise _located(doubts[0][1], source, doubts[0][0])
    return doubtful


def _located(doubt: UnclearColumnsError, source: Source, line: int) -> InputError:
    return InputError(
        Message("heading_unclear", at=source.at(line), problem=doubt, hint=source.encoding_hint)
    )


def _stresses_stated(titles: Sequence[Row], headings: Sequence[Heading]) -> int:
    """They are slow to read, and only tell curves side by side apart."""
    if sum(heading.role is ColumnRole.SHEAR for heading in headings) < 2:
        return 0
    return len(read_facts(titles).about(Topic.NORMAL))


def numbered_header(reading: Row, choose: Chooser, source: Source) -> Header | None:
    """For a table with no header, whose columns the user gives by number."""
    headings = headings_of([[""] * len(reading[1])], reading[1])
    try:
        layouts = choose(headings, 0)
    except UnclearColumnsError as doubt:
        raise _located(doubt, source, reading[0]) from None
    return Header(headings, layouts, ()) if layouts else None


def _is_text(cell: Cell) -> bool:
    return not is_missing(cell) and not (is_number(cell) and not unit_beside(cell))


def _may_be_header(cells: Sequence[Cell]) -> bool:
    texts = [cell for cell in cells if _is_text(cell) and any(c.isalpha() or c == "%" for c in str(cell))]
    filled = [cell for cell in cells if not is_blank(cell)]
    if len(filled) == 1:
        return parse_unit(str(filled[0])) is not None
    return len(texts) >= 2 and not all(map(is_number, texts))


def _may_join(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """A title, or a label with its value, is no part of the headings below it."""
    if any(is_number(cell) for cell in upper) and not _may_be_header(upper[: len(upper) // 2 + 1]):
        return False
    is_above_units = all(parse_unit(str(cell)) for cell in lower if _is_text(cell))
    # A row of headings may begin with a label such as "Readings:", which has no unit below it.
    labels = upper[1:] if is_above_units and is_blank(lower[0]) else upper
    if any(str(cell).endswith(":") for cell in labels):
        return False
    if sum(map(_is_text, upper)) == 1:
        return not _is_text(upper[0]) or is_blank(lower[0])
    facts = read_facts([(0, upper)]).stated
    return not facts or is_above_units


def headings_of(
    rows: Sequence[Sequence[Cell]], reading: Sequence[Cell], *, spread: bool = False
) -> list[Heading]:
    """`spread` carries a cell of an upper row over the blanks to its right, as if they were merged."""
    texts = [[_heading_part(cells, column) for column in range(len(cells))] for cells in rows]
    width = max(map(len, texts))
    for upper in texts[:-1] if spread else ():
        upper += [""] * (width - len(upper))
        for column in range(1, width):
            if not upper[column] and any(texts[-1][column : column + 1]):
                upper[column] = upper[column - 1]
    headings = []
    for column, parts in enumerate(zip_longest(*texts, fillvalue="")):
        named = [part for part in parts if part]
        text = " ".join(
            f"[{p}]" if len(named) > 1 and p[0] not in "([" and parse_scaled_unit(p) else p for p in named
        )
        heading = read_heading(column, text)
        if heading.unit is None and column < len(reading) and (unit := unit_beside(reading[column])):
            heading = read_heading(column, f"{text} [{unit.name}]")
        headings.append(heading)
    return headings


def _heading_part(cells: Sequence[Cell], column: int) -> str:
    """A cell with a bare number after it labels that number, not the column."""
    after = cells[column + 1] if column + 1 < len(cells) else ""
    labels_a_value = is_number(after) and not unit_beside(after) and column > 1
    return str(cells[column]) if _is_text(cells[column]) and not labels_a_value else ""
