"""Finds the header among the rows of text above a reading. It may run over several rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from shearpilot.importers.tables.columns import Layout, UnclearColumnsError
from shearpilot.importers.tables.facts import Topic, read_facts
from shearpilot.importers.tables.headings import ColumnRole, Heading, read_heading
from shearpilot.importers.tables.numbers import Cell, is_blank, is_missing, is_number, unit_beside
from shearpilot.importers.tables.row_kinds import RowKinds
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.units import parse_scaled_unit, parse_unit

# Takes the headings and the count of normal stresses that the titles state.
Chooser = Callable[[Sequence[Heading], int], list[Layout]]

MAX_HEADER_ROWS = 4
MAX_ROWS_BELOW_HEADER = 12
MAX_GAPS_BELOW_HEADER = 1000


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
    doubtful = None  # a header whose last row looks like a spoilt reading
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
            raise source.error(doubts[0][0], str(doubts[0][1]))
    return doubtful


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
        raise source.error(reading[0], str(doubt)) from None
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
    if any(str(cell).endswith(":") for cell in upper):
        return False
    if sum(map(_is_text, upper)) == 1:
        return not _is_text(upper[0]) or is_blank(lower[0])
    facts = read_facts([(0, upper)]).stated
    return not facts or all(parse_unit(str(cell)) for cell in lower if _is_text(cell))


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
