"""Any table file as sheets of rows: a workbook, or a text file as one sheet."""

from collections.abc import Iterator
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_ROWS, ReadOptions
from shearpilot.importers.tables.rows import SEPARATOR_NAMES, Row, Source, find_separator, split_lines
from shearpilot.importers.tables.text import FileText, file_text
from shearpilot.importers.tables.workbooks import is_workbook, workbook_sheets
from shearpilot.messages import Message

MAX_LINES_SAMPLED = 10_000  # for the separator


def sheets_of(
    content: bytes, path: Path, options: ReadOptions, notes: Notes
) -> Iterator[tuple[Source, Iterator[Row]]]:
    if is_workbook(content):
        notes.add(Message("workbook_found"))
        yield from workbook_sheets(content, path, options.sheet, notes)
        return
    file = file_text(content, options.encoding, path)
    if file.text.count("\n") > MAX_ROWS:
        raise InputError(Message("table_too_many_lines", file=path, maximum=MAX_ROWS))
    lines = file.text.split("\n")
    separator = options.separator or find_separator(lines[:MAX_LINES_SAMPLED])
    source = text_source(path, file, separator or max(",;\t", key="".join(lines[:50]).count), notes)
    yield source, split_lines(lines, source)


def text_source(path: Path, file: FileText, separator: str, notes: Notes) -> Source:
    name = SEPARATOR_NAMES.get(separator)
    notes.add(Message("table_text_found", encoding=file.encoding, name=name, separator=separator))
    return Source(path, separator=separator, guessed_encoding=file.encoding if file.is_guessed else None)
