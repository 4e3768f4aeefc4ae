"""Numbers as each country and each spreadsheet writes them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from shearpilot.importers.tables.units import Unit, parse_unit
from shearpilot.soil.curve import Array

Cell = str | float  # a workbook's numbers come as numbers
Mask = NDArray[np.bool_]

CELLS_THAT_SHOW_A_MARK = 2000  # the first of a column
_BATCH_CELLS = 256

_PLAIN = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d{1,3})?").fullmatch
_WRITTEN = re.compile(
    r"(?P<open>\()?(?P<sign>[-+−–]?) ?(?P<digits>[.,]\d+|\d+(?:[.,]\d+|[ '’]\d{3}(?!\d))*\.?)"
    r"(?P<exponent>[eE][-+−]?\d+)?(?P<minus>-)?(?(open)\))(?: ?(?P<unit>\D.{0,11}))?"
)
_GROUPED = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?"),
}
_BLANKS = frozenset(["", "–", "—", *(rule * length for rule in "-=_" for length in range(1, 200))])
LARGEST = 1e30  # meters report an overload as 9.9e37
_FAILED = re.compile(
    r"[-+<]?(?:[qs]?nan(?:\(\w*\))?|inf|infinity|∞|over\w*|under\w*|o\.?l\.?|ovl?d?|ovr|ovf|burnout)>?"
    r"|<?n[/.]?[ad]\.?>?|null|none|nil|missing|invalid|no data|err(?:or)?(?::? ?\d{1,3})?|\?+|[#*+]{2,}|\*"
    r"|#[¡¿]?\w+(?:/\w+[!?]?|[!?])|#(?:nv|nd|nb|brak|yok)|-?1[.,]#(?:ind|inf|qnan)\d*"  # spreadsheets, and C
    r"|[-+]?\d(?:[.,]\d*)?e\+?0?(?:[3-9]\d|[1-9]\d\d)",
    re.IGNORECASE,
)


def _written(cell: str) -> re.Match[str] | None:
    match = _WRITTEN.fullmatch(unicodedata.normalize("NFKC", cell).lstrip("'")) if len(cell) < 60 else None
    return match if match and (not match["unit"] or parse_unit(match["unit"])) else None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or _PLAIN(cell) is not None or _written(cell) is not None


def is_blank(cell: Cell) -> bool:
    return cell in _BLANKS


def is_failed_reading(cell: Cell) -> bool:
    """What a program writes where it has no number, such as NaN or #DIV/0!."""
    if not isinstance(cell, str):
        return not abs(cell) < LARGEST
    return len(cell) < 40 and _FAILED.fullmatch(cell) is not None


def is_missing(cell: Cell) -> bool:
    return is_blank(cell) or is_failed_reading(cell)


def unit_beside(cell: Cell) -> Unit | None:
    match = _written(cell) if isinstance(cell, str) else None
    return parse_unit(match["unit"]) if match and match["unit"] else None


def parse_number(cell: Cell, mark: str, unit: Unit | None = None) -> float:
    """NaN unless the cell is a number with this decimal mark, and with no other unit than `unit`."""
    if not isinstance(cell, str):
        return cell
    match = _written(cell)
    if not match or not _GROUPED[mark].fullmatch(match["digits"]):
        return math.nan
    if match["unit"] and parse_unit(match["unit"]) != unit:
        return math.nan
    digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".")
    value = float(digits + (match["exponent"] or "").replace("−", "-"))
    return -value if match["open"] or match["minus"] or match["sign"] not in "+" else value


def parse_column(cells: Sequence[Cell], mark: str, unit: Unit | None) -> Array:
    """NaN for each cell that is not a finite number."""
    values = np.empty(len(cells))
    for start in range(0, len(cells), _BATCH_CELLS):
        values[start : start + _BATCH_CELLS] = _parse_cells(cells[start : start + _BATCH_CELLS], mark, unit)
    values[~(np.abs(values) < LARGEST)] = np.nan
    return values


def _parse_cells(cells: Sequence[Cell], mark: str, unit: Unit | None) -> list[float]:
    other_mark = "," if mark == "." else "."

    def parse(cell: Cell) -> float:
        if isinstance(cell, str) and other_mark not in cell and "_" not in cell:
            try:
                return float(cell.replace(",", ".")) if cell else math.nan
            except ValueError:
                pass
        return parse_number(cell, mark, unit)

    # The same for all at once, which is several times faster. It fails if any cell is not plain text.
    with suppress(TypeError, ValueError):
        text = "\n".join(cells)  # type: ignore[arg-type]
        if other_mark not in text and "_" not in text and text.count("\n") == len(cells) - 1:
            return list(map(float, text.replace(",", ".").split("\n")))
    return list(map(parse, cells))


def gaps_in(cells: Sequence[Cell], lacking: Mask) -> tuple[Mask, Mask]:
    """Of the cells that gave no number: which are empty, and which hold text that is no known marker."""
    blank, corrupt = np.zeros((2, len(lacking)), bool)
    found = [cells[index] for index in np.flatnonzero(lacking).tolist()]
    blank[lacking] = [is_blank(cell) for cell in found]
    corrupt[lacking] = [not is_missing(cell) for cell in found]
    return blank, corrupt


def decimal_mark_shown(cells: Sequence[Cell]) -> str | None:
    """The mark of the first cell that can be read one way only, as 0,125 and 1.5 can and 1,250 cannot."""
    for cell in filter(has_mark, cells):
        marks = [mark for mark in ".," if not math.isnan(parse_number(cell, mark, unit_beside(cell)))]
        if len(marks) == 1:
            return marks[0]
        if marks and "e" in str(cell).lower():
            return "." if "." in str(cell) else ","
    return None


def has_mark(cell: Cell) -> bool:
    return isinstance(cell, str) and ("." in cell or "," in cell)
