"""Any table file as sheets of rows: a workbook, or a text file as one sheet."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, quoted
from shearpilot.importers.options import (
    MAX_ROWS,
    MAX_SHEET_CELLS,
    MAX_UNZIPPED_BYTES,
    MAX_ZIP_MEMBERS,
    ReadOptions,
)
from shearpilot.importers.tables.numbers import Cell
from shearpilot.importers.tables.rows import SEPARATOR_NAMES, Row, Source, find_separator, split_lines
from shearpilot.importers.tables.text import choose_encoding, decoded_parts

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)\d""")
_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d+)""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(
    content: bytes, path: Path, chosen: str | None, notes: Notes
) -> Iterator[tuple[Source, Iterator[Row]]]:
    with _refusing_damage(path):
        if content.startswith(_ZIP):
            _check_size(content, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    wanted = None if chosen is None else _name_of(chosen, [sheet.name for sheet in sheets], path)
    for sheet in sheets:
        if wanted is None and sheet.visible != SheetVisibleEnum.Visible:
            notes.add(f"Left out the hidden sheet {quoted(sheet.name)}. --sheet reads it.")
        elif wanted in (None, sheet.name):
            with _refusing_damage(path):
                rows = _rows(book.get_sheet_by_name(sheet.name), path)
            yield Source(path, sheet.name), rows


def _name_of(chosen: str, names: list[str], path: Path) -> str:
    for name in sorted(names, key=lambda name: name != chosen):
        if name.strip().casefold() == chosen.strip().casefold():
            return name
    for number, name in enumerate(names, 1):
        if chosen == str(number):
            return name
    raise InputError(
        f"{path}: no sheet {quoted(chosen)}. Give --sheet one of {', '.join(map(quoted, names))}."
    )


def _rows(sheet: CalamineSheet, path: Path) -> Iterator[Row]:
    if sheet.start is None:
        return
    margin: list[Cell] = [""] * sheet.start[1]
    with _refusing_damage(path):
        rows = sheet.iter_rows()
    for number, row in enumerate(rows, 1):
        yield number, margin + [_cell(value) for value in row]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the library's panics are not Exceptions
        raise InputError(
            f"{path}: the workbook is damaged or has a password. Open it, and save it again as xlsx or CSV."
        ) from None


def _check_size(content: bytes, path: Path) -> None:
    remedy = "Copy the readings alone to a new workbook, or save them as CSV."
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if len(members) > MAX_ZIP_MEMBERS or sum(m.file_size for m in members) > MAX_UNZIPPED_BYTES:
            raise InputError(
                f"{path}: unzips to more than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB "
                f"or {MAX_ZIP_MEMBERS:,} parts. {remedy}"
            )
        if "xl/workbook.xml" not in map(str.lower, archive.namelist()):
            raise InputError(f"{path}: a zip file, but not an xlsx workbook. Save it as xlsx or CSV.")
        if sum(_cells_spanned(archive, member) for member in members) > MAX_SHEET_CELLS:
            raise InputError(
                f"{path}: its sheets span more than the limit of {MAX_SHEET_CELLS:,} cells. {remedy}"
            )


def _cells_spanned(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """A sheet is loaded as a full rectangle, so one far-off cell in a tiny file could fill the memory."""
    rows, columns, tail = 0, 0, b""
    with archive.open(member) as part:
        while chunk := part.read(4_000_000):
            # A cell that only has a format is not loaded.
            text, tail = re.sub(rb"<(?:c|row) [^<>]*/>", b"", tail + chunk), chunk[-200:]
            rows = max(rows, *map(int, set(_ROW.findall(text))), 0)
            for letters in set(_COLUMN.findall(text)):
                number = sum((c - 64) * 26**place for place, c in enumerate(letters.upper()[:8][::-1]))
                columns = max(columns, number)
    return 0 if member.filename.endswith("calcChain.xml") else rows * columns


def sheets_of(
    content: bytes, path: Path, options: ReadOptions, notes: Notes
) -> Iterator[tuple[Source, Iterator[Row]]]:
    if is_workbook(content):
        notes.add("An Excel workbook.")
        yield from workbook_sheets(content, path, options.sheet, notes)
        return
    encoding = choose_encoding(content, options.encoding)
    parts = decoded_parts(content, encoding, path)
    first = next(parts)
    lines = first.split("\n")
    separator = options.separator or find_separator(lines) or max(",;\t", key="".join(lines[:50]).count)
    source = text_source(path, encoding, separator, notes)
    yield source, TextRows(chain([first], parts), source)


class TextRows(Iterator[Row]):
    """The rows of a text file. A reader in a hurry takes `parts` instead: each text, and its first line."""

    def __init__(self, texts: Iterable[str], source: Source) -> None:
        self.parts = _numbered(texts, source.path)
        self._rows = (
            row for text, first in self.parts for row in split_lines(text.split("\n"), source, first)
        )

    def __next__(self) -> Row:
        return next(self._rows)


def _numbered(texts: Iterable[str], path: Path) -> Iterator[tuple[str, int]]:
    count = 0
    for text in texts:
        first, count = count + 1, count + 1 + text.count("\n")
        if count > MAX_ROWS + 1:
            raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} lines. Export fewer readings.")
        yield text, first


def text_source(path: Path, encoding: str, separator: str, notes: Notes) -> Source:
    notes.add(f"Text in {encoding}, separated by {SEPARATOR_NAMES.get(separator, repr(separator))}.")
    return Source(path, separator=separator)
