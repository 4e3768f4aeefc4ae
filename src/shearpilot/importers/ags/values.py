"""The numbers in an AGS file's rows, in kPa and degrees."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.groups import AgsRow
from shearpilot.importers.notes import excerpt
from shearpilot.importers.options import MAX_STRESS_KPA, ReadOptions
from shearpilot.importers.tables.numbers import decimal_mark_shown, parse_number
from shearpilot.importers.tables.units import Kind, Unit, parse_unit
from shearpilot.messages import Message

NORMAL_HEADINGS = ("SHBT_NORM", "SHBT_PVST", "SHBT_RVST")
_STRESS_HEADINGS = (*NORMAL_HEADINGS, "SHBT_PEAK", "SHBT_RES", "SHBG_PCOH", "SHBG_RCOH")
_NOTHING = re.compile(r"(?i)[-–—_/ ]*|n[/.]?[adrt]\.?|nan|null|none")
_PER_SQUARE_METRE = re.compile(r"[ .·]?m\^?[-−]2$|/m(?:[?\ufffd]|Â²)$")  # as written, or as mangled


class UnusableValueError(InputError):
    """Says what is wrong with one value. The rest of the file can still be read."""


class AgsValues:
    """None stands for a field that is empty, or that says it is."""

    def __init__(self, path: Path, rows: Iterable[AgsRow], options: ReadOptions) -> None:
        self._path, self._options = path, options
        texts = [row[heading] for row in rows for heading in (*_STRESS_HEADINGS, "SAMP_TOP", "SHBG_PHI")]
        self._mark = options.decimal_mark or decimal_mark_shown(list(filter(None, texts)))

    def number(self, row: AgsRow, heading: str, unit: Unit | None = None) -> float | None:
        if _NOTHING.fullmatch(text := row[heading]):
            return None
        mark = decimal_mark_shown([text]) or self._mark
        if mark is None and re.fullmatch(r"\d+,\d{3}", text):
            raise UnusableValueError(Message("ags_unclear_decimal_mark", heading=heading, text=excerpt(text)))
        if not math.isfinite(number := parse_number(text.rstrip("°"), mark or ".", unit)):
            raise UnusableValueError(Message("ags_not_a_number", heading=heading, text=excerpt(text)))
        return number

    def stress_kpa(self, row: AgsRow, heading: str, min_kpa: float = 0.0) -> float | None:
        if _NOTHING.fullmatch(row[heading]):
            return None
        unit = self._unit(row, heading)
        stress_kpa = (self.number(row, heading, unit) or 0.0) * unit.factor
        if not min_kpa <= stress_kpa <= MAX_STRESS_KPA:
            raise UnusableValueError(
                Message(
                    "ags_stress_out_of_range",
                    heading=heading,
                    stress_kpa=stress_kpa,
                    minimum_kpa=min_kpa,
                    maximum_kpa=MAX_STRESS_KPA,
                )
            )
        return round(stress_kpa, 9)

    def angle_deg(self, row: AgsRow, heading: str) -> float | None:
        angle = self.number(row, heading)
        if angle is not None and row.units.get(heading, "").lower().startswith("rad"):
            angle = math.degrees(angle)
        if angle is not None and not -90 < angle < 90:
            raise UnusableValueError(Message("ags_not_an_angle", heading=heading, text=excerpt(row[heading])))
        return angle

    def depth_m(self, row: AgsRow) -> float | None:
        """It only names the sample, so one that is no number is no fault."""
        unit = parse_unit(row.units.get("SAMP_TOP", "m"))
        text = row["SAMP_TOP"].replace(",", ".")
        depth = (
            parse_number(text, ".", unit) * unit.factor / 1000
            if unit and unit.kind is Kind.LENGTH
            else math.nan
        )
        return round(depth, 4) if math.isfinite(depth) else None

    def _unit(self, row: AgsRow, heading: str) -> Unit:
        if written := self._given(heading) or _written(row, heading):
            if unit := _stress_unit(written):
                return unit
            raise UnusableValueError(
                Message(
                    "ags_not_a_stress",
                    heading=heading,
                    unit=written,
                    quantity=_quantity(heading),
                    is_ascii=written.isascii(),
                )
            )
        lacking = [other for other in _STRESS_HEADINGS if self._lacks_unit(row, other)]
        options = sorted({f"--{_quantity(other)}-unit" for other in lacking})
        raise InputError(
            Message("ags_no_unit", file=self._path, line=row.line, headings=lacking, flags=options)
        )

    def _given(self, heading: str) -> str | None:
        return self._options.normal_unit if heading in NORMAL_HEADINGS else self._options.shear_unit

    def _lacks_unit(self, row: AgsRow, heading: str) -> bool:
        return not (_NOTHING.fullmatch(row[heading]) or self._given(heading) or _written(row, heading))


def _quantity(heading: str) -> str:
    return "normal" if heading in NORMAL_HEADINGS else "shear"


def _written(row: AgsRow, heading: str) -> str:
    return row.units.get(heading, "")[:60].strip("-")


def _stress_unit(text: str) -> Unit | None:
    unit = parse_unit(_PER_SQUARE_METRE.sub("/m2", text))
    return unit if unit and unit.kind is Kind.STRESS else None
