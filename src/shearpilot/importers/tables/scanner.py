"""Sorts the rows of a sheet, one at a time, into titles, headers, readings and footers."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import MAX_BLOCKS, MAX_HEADER_SEARCHES, MAX_TEXT_ROWS
from shearpilot.importers.tables.facts import Facts, Topic, read_facts
from shearpilot.importers.tables.numbers import Cell, is_blank, is_number
from shearpilot.importers.tables.row_kinds import (
    Chooser,
    Header,
    RowKinds,
    find_header,
    heads_a_table,
    numbered_header,
)
from shearpilot.importers.tables.rows import BATCH_ROWS, Row, Source
from shearpilot.importers.tables.units import Kind
from shearpilot.messages import Message

ROWS_WITH_SIDE_NOTES = 30
ROWS_OF_A_SUMMARY = 12
MAX_PADDING = 2_000_000  # cells, which take memory that the size of the file does not show


@dataclass
class Block:
    """Rows of readings under one header, up to the next title."""

    header: Header
    title: Facts
    line: int  # of the header, or else of the first reading
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    cells: dict[int, list[Cell]] = field(default_factory=dict)
    started: bool = False
    malformed: list[int] = field(default_factory=list)  # lines whose cells do not match the headings

    def __post_init__(self) -> None:
        for layout in self.header.layouts:
            self.cells |= {heading.column: [] for heading in (*layout.kept, *layout.labels)}

    def numeric_cells(self) -> list[list[Cell]]:
        return [self.cells[heading.column] for layout in self.header.layouts for heading in layout.numeric]

    def clear(self) -> None:
        del self.lines[:], self.malformed[:]
        for cells in self.cells.values():
            cells.clear()


class Scanner:
    def __init__(self, source: Source, choose: Chooser, notes: Notes) -> None:
        self.blocks: list[Block] = []
        self.first_text: list[Row] = []  # the rows above the first numbers, to say what was not understood
        self.saw_numbers = False
        self.rows_skipped = 0  # of numbers under headings that were not understood
        self._source, self._choose, self._notes = source, choose, notes
        self._block: Block | None = None
        self._kinds = RowKinds()
        self._text: list[Row] = []  # since the last reading
        self._untried = True  # whether the text may hold a header that has not been looked for
        self._side_rows = self._searches = self._padding = self._summary_rows = 0
        self._last_two: tuple[Sequence[Cell], Sequence[Cell]] = ((), ())

    def feed_all(self, rows: Iterable[Row]) -> None:
        rows = iter(rows)
        while batch := list(islice(rows, BATCH_ROWS)):
            if not self._keep_all(batch):
                for row in batch:
                    self.feed(row)

    def _keep_all(self, batch: list[Row]) -> bool:
        """As `feed` would, but column by column, if all are whole readings in the middle of a table."""
        block = self._block
        if block is None or self._text or self._side_rows or len(batch) < 2:
            return False
        lines, rows = zip(*batch, strict=True)
        columns, width = list(zip(*rows, strict=False)), len(block.header.headings)
        if len(columns) <= max(block.cells) or not self._kinds.are_readings(rows, columns):
            return False
        if set(map(len, rows)) != {width} and any(self._is_malformed(cells, width) for cells in rows):
            return False
        block.started, self._last_two = True, (rows[-2], rows[-1])
        block.lines.extend(lines)
        for column, kept in block.cells.items():
            kept.extend(columns[column])
        return True

    def feed(self, row: Row) -> None:
        cells = row[1]
        if (
            self._block
            and not self._text
            and (self._kinds.is_reading(cells) or self._kinds.shares_label(cells, self._last_two[1]))
        ):
            self._keep(self._block, row)
        elif any(not is_blank(cell) for cell in cells):
            self._sort(row)

    def finish(self, *, strict: bool = False) -> Facts:
        """The facts of the text that no reading follows. If `strict`, a footer needs a gap above it."""
        text, self._text = self._text, []
        if self._block and not text and not strict and self._ends_truncated(self._block):
            line = self._block.lines.pop()
            for cells in self._block.cells.values():
                cells.pop()
            self._notes.warn(Message("table_incomplete_reading", place=self._source.place(line)))
        if self._block and text:
            for index, row in enumerate(text):
                adjoins = strict and row[0] - 1 in self._block.lines[-1:]
                if (index and not adjoins) or not self._is_no_footer(row[1], adjoins):
                    break
                self._keep(self._block, row)
            self._notes.add(Message("table_footer", place=self._source.place(text[0][0], text[-1][0])))
        return read_facts(text)

    def _is_no_footer(self, cells: Sequence[Cell], adjoins: bool) -> bool:
        has_values = any(map(is_number, cells)) or self._kinds.is_like(cells, self._last_two[1])
        is_corrupt = self._kinds.is_corrupt_reading(cells, among_readings=adjoins and has_values)
        return is_corrupt and not self._kinds.is_title(cells)

    def _ends_truncated(self, block: Block) -> bool:
        """A program that was killed leaves half a line, and perhaps half a number."""
        before, last = self._last_two
        ends_in_use = len(last) - 1 in block.cells and len(block.header.layouts) == 1
        return len(block.lines) > 1 and ends_in_use and any(map(is_number, before[len(last) :]))

    def _sort(self, row: Row) -> None:
        numbers = sum(map(is_number, row[1]))
        if numbers >= 2 and self._kinds.learn_label(
            [cells for _, cells in (*self._text[-2:], row)], self._last_two[1]
        ):
            earlier, self._text, self._untried = self._text[-2:], self._text[:-2], True
            for each in (*earlier, row):
                self.feed(each)
            return
        if numbers >= 2 and not self._kinds.is_title(row[1]):
            if not self.saw_numbers:
                self.first_text, self.saw_numbers = self._text[-3:], True
            if self._untried and self._start_table(row):
                return
            if self._block and self._kinds.is_reading(row[1]):
                self._resume(self._block, row)
                return
            if not self._block and self._text:
                self._skip_other_table(row)
                return
        else:
            self._untried = True
        self._text.append(row)
        if len(self._text) > MAX_TEXT_ROWS:
            raise InputError(
                Message(
                    "table_too_much_text",
                    at=self._source.at(self._text[0][0]),
                    count=MAX_TEXT_ROWS,
                    options=["separator"],
                )
            )

    def _skip_other_table(self, row: Row) -> None:
        """Its first row may hold the values of the labels above, unless the next rows have others."""
        self.rows_skipped += 1
        last = self._text[-1][1]
        if sum(map(is_number, last)) < 2 or self._kinds.is_title(last):
            self._summary_rows = 0
        if self._summary_rows < ROWS_OF_A_SUMMARY:
            self._summary_rows += 1
            self._text.append(row)

    def _start_table(self, row: Row) -> bool:
        self._searches += 1
        if not self.blocks and self._searches > MAX_HEADER_SEARCHES:
            return False
        header = find_header(self._text, row[1], self._choose, self._source)
        if not self.blocks and (header is None or self._is_malformed(row[1], len(header.headings))):
            numbered = numbered_header(row, self._choose, self._source)
            if numbered and not all(is_number(row[1][h.column]) for h in numbered.layouts[0].numeric[:2]):
                return False
            header = numbered or header
        self._untried = False
        if header is None:
            return False
        first, last = (header.rows[0][0], header.rows[-1][0]) if header.rows else (row[0], row[0])
        above = [text for text in self._text if text[0] < first]
        if self._block and above and self._kinds.is_corrupt_reading(above[0][1]):
            self._keep(self._block, above[0])
        beside = [_beside_table(header, text) for text in header.rows]
        areas = [
            (row[0], [f"area [{h.unit.name}]", *row[1][h.column : h.column + 1]])
            for h in header.headings
            if h.unit and h.unit.kind is Kind.AREA
        ]
        block = self._open(header, read_facts([*above, *beside, *areas]), row[0])
        self._text = [text for text in self._text if text[0] > last]
        self._resume(block, row)
        return True

    def _open(self, header: Header, title: Facts, line: int) -> Block:
        if len(self.blocks) >= MAX_BLOCKS:
            raise InputError(Message("table_too_many_tables", at=self._source.at(line), maximum=MAX_BLOCKS))
        self._block = Block(header, title, header.rows[0][0] if header.rows else line)
        self.blocks.append(self._block)
        self._kinds = RowKinds(header.layouts, self._kinds.plain_labels)
        self._side_rows = ROWS_WITH_SIDE_NOTES if len(self.blocks) < 100 else 0
        return self._block

    def _resume(self, block: Block, row: Row) -> None:
        """Readings follow some text, which must be a title or a remark, or the head of another table."""
        text, self._text, self._untried = self._text, [], False
        if block.started and any(heads_a_table(cells) for _, cells in text):
            self._notes.warn(Message("table_other_headings", place=self._source.place(text[-1][0])))
            self._block, self._text = None, [*text, row]
            return
        titles = []
        for line, cells in text:
            if self._kinds.shares_label(cells, row[1]) or self._kinds.is_in_series_with(cells, row[1]):
                self._keep(block, (line, cells))
                continue
            titles.append((line, cells))
            facts = read_facts([(line, cells)])
            if facts.stated or facts.stages:
                continue
            if self._kinds.is_reading(cells) or self._kinds.is_corrupt_reading(cells, among_readings=True):
                self._keep(block, (line, cells))
            else:
                remark = excerpt(" ".join(map(str, cells)))
                self._notes.add(Message("table_remark", text=remark, place=self._source.place(line)))
        title = read_facts(titles)
        if title.about(Topic.NORMAL) or title.stages:
            if block.started:
                block = self._open(block.header, title, row[0])
            else:
                block.title += title
        self._keep(block, row)

    def _keep(self, block: Block, row: Row) -> None:
        line, cells = row
        count, width = len(cells), len(block.header.headings)
        if count != width and self._is_malformed(cells, width):
            block.malformed.append(line)
            return
        self._padding += max(0, len(block.cells) - count)
        if self._padding > MAX_PADDING:
            raise InputError(
                Message("table_too_many_short_rows", at=self._source.at(line), maximum=MAX_PADDING)
            )
        block.started, self._last_two = True, (self._last_two[1], cells)
        block.lines.append(line)
        for column, kept in block.cells.items():
            kept.append(cells[column] if column < count else "")
        if self._side_rows:
            self._side_rows -= 1
            side = _beside_table(block.header, row)
            if any(isinstance(cell, str) and cell[:1].isalpha() for cell in side[1]):
                block.title += replace(read_facts([side]), stages=[])

    def _is_malformed(self, cells: Sequence[Cell], width: int) -> bool:
        if self._source.separator == " ":
            return len(cells) < width or any(map(is_number, cells[width:]))
        return self._source.separator is not None and any(map(is_number, cells[width : width + 1]))


def warn_of_unread_columns(block: Block, source: Source, notes: Notes) -> None:
    """A heading that is not understood may be a needed one, with wrongly decoded letters."""
    if not source.guessed_encoding:
        return
    for heading in block.header.headings:
        is_understood = heading.column in block.cells or heading.plain or not heading.kind
        if not is_understood and any(not c.isascii() and c not in "²³µ°" for c in heading.text):
            notes.warn(Message("encoding_unread_column", column=heading.label, hint=source.encoding_hint))


def _beside_table(header: Header, row: Row) -> Row:
    """The cells that stand under no heading."""
    named = {heading.column for heading in header.headings if heading.text}
    return row[0], ["" if column in named else cell for column, cell in enumerate(row[1])]
