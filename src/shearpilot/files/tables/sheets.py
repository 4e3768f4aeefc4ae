"""Any table file as sheets of rows. A text file is one sheet."""

from collections.abc import Iterator
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.files.limits import MAX_ROWS
from shearpilot.files.notes import Notes
from shearpilot.files.options import ReadOptions
from shearpilot.files.tables.rows import SEPARATOR_NAMES, Row, Source, find_separator, split_lines
from shearpilot.files.tables.text import choose_encoding, decode
from shearpilot.files.tables.workbook import is_workbook, workbook_sheets


def sheets_of(
    content: bytes, path: Path, options: ReadOptions, notes: Notes
) -> Iterator[tuple[Source, Iterator[Row]]]:
    if is_workbook(content):
        notes.add("An Excel workbook.")
        yield from workbook_sheets(content, path, options.sheet, notes)
        return
    encoding = choose_encoding(content, options.encoding)
    text = decode(content, encoding, path)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} lines. Export fewer readings.")
    lines = text.split("\n")
    del text
    separator = options.separator or find_separator(lines) or max(",;\t", key="".join(lines[:50]).count)
    source = text_source(path, encoding, separator, notes)
    yield source, split_lines(lines, source)


def text_source(path: Path, encoding: str, separator: str, notes: Notes) -> Source:
    notes.add(f"Text in {encoding}, separated by {SEPARATOR_NAMES.get(separator, repr(separator))}.")
    return Source(path, separator=separator)
