"""The sheets of an Excel workbook, as rows of cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, quoted
from shearpilot.importers.tables.numbers import Cell
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.workbook_size import Allowance, check_xlsx

MAX_SHEETS = 1_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


class _Workbook:
    def __init__(self, content: bytes, path: Path) -> None:
        check_xlsx(content, path)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self._allowance = Allowance(len(content), path)
        self.sheets = [
            (sheet.name, sheet.visible == SheetVisibleEnum.Visible)
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def rows(self, name: str) -> Iterator[list[object]]:
        sheet = self._book.get_sheet_by_name(name)
        if sheet.start is None or sheet.end is None:
            return
        # Once more, since any number of sheets may name one part.
        self._allowance.take_cells((sheet.end[0] + 1) * (sheet.end[1] + 1))
        margin: list[object] = [""] * sheet.start[1]
        for row in sheet.iter_rows():
            yield [*margin, *row]


def workbook_sheets(
    content: bytes, path: Path, chosen: str | None, notes: Notes
) -> Iterator[tuple[Source, Iterator[Row]]]:
    from shearpilot.importers.tables.old_excel import OldWorkbook

    with _refusing_damage(path):
        book = _Workbook(content, path) if content.startswith(_ZIP) else OldWorkbook(content, path)
    if len(book.sheets) > MAX_SHEETS:
        raise InputError(f"{path}: more than the limit of {MAX_SHEETS:,} sheets. Split the workbook.")
    wanted = None if chosen is None else _name_of(chosen, [name for name, _ in book.sheets], path)
    for name, is_visible in book.sheets:
        if wanted is None and not is_visible:
            notes.add(f"Left out the hidden sheet {quoted(name)}. --sheet reads it.")
        elif wanted in (None, name):
            yield Source(path, name, counts="row"), _rows(book.rows(name), path)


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


def _rows(values: Iterator[list[object]], path: Path) -> Iterator[Row]:
    with _refusing_damage(path):
        for number, row in enumerate(values, 1):
            yield number, [_cell(value) for value in row]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the library's panics are not Exceptions
        raise InputError(
            f"{path}: the workbook is damaged or has a password. Open it, and save it again as xlsx or CSV."
        ) from None
