"""The .xls workbooks of Excel 2003 and before."""

import io
from collections.abc import Iterator
from pathlib import Path

import xlrd

from shearpilot.importers.tables.workbook_size import Allowance


class OldWorkbook:
    """Read in Python and a sheet at a time, so that its size can be checked as it is loaded."""

    def __init__(self, content: bytes, path: Path) -> None:
        self._allowance = Allowance(len(content), path)
        self._book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        )
        # xlrd has no public way to tell a hidden sheet without loading it.
        self.sheets = [
            (name, not hidden)
            for name, hidden in zip(self._book.sheet_names(), self._book._sheet_visibility, strict=True)
        ]

    def rows(self, name: str) -> Iterator[list[object]]:
        sheet = self._book.sheet_by_name(name)
        self._book.unload_sheet(name)
        self._allowance.take_cells(sheet.nrows * sheet.ncols)
        for number in range(sheet.nrows):
            values = list(map(self._value, sheet.row_types(number), sheet.row_values(number)))
            self._allowance.take_text(sum(len(value) for value in values if isinstance(value, str)))
            yield values + [""] * (sheet.ncols - len(values))

    def _value(self, kind: int, value: float | str) -> object:
        if kind == xlrd.XL_CELL_DATE and isinstance(value, float) and 0 <= value < 1e6:
            return xlrd.xldate_as_datetime(value, self._book.datemode)
        return (
            "#N/A" if kind == xlrd.XL_CELL_ERROR else bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
        )
