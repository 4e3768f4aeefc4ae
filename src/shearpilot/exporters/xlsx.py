"""Tables as an Excel file. Numbers are numbers, and text is never a formula.

openpyxl makes the file, at about 13 µs a cell. A job's curves are millions of cells, so their rows are
formatted in bulk and put into the empty sheets that it has made for them.
"""

import io
import math
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from shearpilot.core.progress import tell_progress
from shearpilot.soil.curve import Array

Value = str | float | None
Row = dict[str, Value]

MAX_ROWS = 1_000_000  # Excel ends at 1,048,576
_NUMBER = "<c><v>%.9g</v></c>"
_EMPTY = "<c/>"
_END_OF_ROWS = b"</sheetData>"


class Block(NamedTuple):
    """Rows that all begin with the same cells, and go on with numbers."""

    first_cells: Row
    columns: Mapping[str, Array | None]
    length: int


def xlsx_bytes(tables: Mapping[str, Sequence[Row]], title: str, blocks: Sequence[Block]) -> bytes:
    """A sheet for each table that has rows. The blocks follow, on as many sheets as they need."""
    book = Workbook(write_only=True)
    for name, rows in tables.items():
        if rows:
            fullest = max(rows, key=len)
            _add_sheet(book, name, list(fullest), rows)
    pages = _pages(blocks)
    for number, page in enumerate(pages, 1):
        _add_sheet(
            book, f"{title} {number}" if number > 1 else title, [*page[0].first_cells, *page[0].columns], []
        )
    book.save(frame := io.BytesIO())
    paths = [sheet.path.lstrip("/") for sheet in book.worksheets[len(book.worksheets) - len(pages) :]]
    return _with_rows(frame, dict(zip(paths, pages, strict=True)))


def _add_sheet(book: Workbook, title: str, headings: Sequence[str], rows: Iterable[Row]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for place, heading in enumerate(headings, 1):
        sheet.column_dimensions[get_column_letter(place)].width = max(11, len(heading) + 3)

    def cell(value: Value) -> Cell:
        made = WriteOnlyCell(sheet, _storable(value))
        if isinstance(value, str):
            made.data_type = "s"
            if value.startswith(("=", "+", "-", "@")):
                made.quotePrefix = True
        return made

    header = list(map(cell, headings))
    for each in header:
        each.font = Font(bold=True)
    sheet.append(header)
    for row in rows:
        sheet.append([cell(row.get(heading)) for heading in headings])


def _storable(value: Value) -> Value:
    if isinstance(value, str):
        return value if value.isprintable() else "".join(c if c.isprintable() else " " for c in value)
    return value if value is not None and math.isfinite(value) else None


def _pages(blocks: Iterable[Block]) -> list[list[Block]]:
    pages: list[list[Block]] = []
    room = 0
    for block in blocks:
        if not pages or block.length > room:
            pages.append([])
            room = MAX_ROWS
        pages[-1].append(block)
        room -= block.length
    return pages


def _with_rows(frame: io.BytesIO, pages: Mapping[str, Sequence[Block]]) -> bytes:
    content, done, total = io.BytesIO(), count(), sum(map(len, pages.values()))
    with (
        zipfile.ZipFile(frame) as empty,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as filled,
    ):
        for path in empty.namelist():
            start, end_of_rows, end = empty.read(path).partition(_END_OF_ROWS)
            with filled.open(path, "w") as part:
                part.write(start)
                for block in pages.get(path, ()):
                    tell_progress("curves", next(done), total)
                    part.write(_rows_as_xml(block).encode())
                part.write(end_of_rows + end)
    return content.getvalue()


def _rows_as_xml(block: Block) -> str:
    first_cells = "".join(map(_cell_as_xml, block.first_cells.values()))
    missing = np.full(block.length, np.nan)
    numbers = np.column_stack([missing if column is None else column for column in block.columns.values()])
    numbers[~np.isfinite(numbers)] = np.nan
    row = f"<row>{first_cells.replace('%', '%%')}{_NUMBER * len(block.columns)}</row>"
    return (row * block.length % tuple(numbers.ravel().tolist())).replace(_NUMBER % np.nan, _EMPTY)


def _cell_as_xml(value: Value) -> str:
    value = _storable(value)
    if value is None or value == "":
        return _EMPTY
    if isinstance(value, str):
        return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return _NUMBER % value
