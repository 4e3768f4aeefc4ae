"""A run's result as its CSV export carries it: in the first cells of one column.

A cell holds only letters, digits, "-" and "_", so no spreadsheet or locale splits it or makes it a number.
"""

import base64
import math
import re
import zlib
from collections.abc import Iterable, Mapping
from typing import Self

from pydantic import BaseModel

from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA
from shearpilot.plan.details import Project, SoilSample
from shearpilot.results.details import BoxSize, SampleDetails, TestedSpecimen
from shearpilot.results.model import Results
from shearpilot.results.procedure import deviations
from shearpilot.results.report_data import ReportData
from shearpilot.soil.curve import Curve

CELL_CHARACTERS = 200
MAX_BYTES = 20_000_000
ROUNDING_FRACTION, ROUNDING = 0.002, 0.006  # a spreadsheet may save fewer digits
_CELL = re.compile(r"part(\d{1,6})_([\w-]+)", re.ASCII)


class CarriedResult(BaseModel):
    """It leaves out the job and the sample, which nobody would expect a table of readings to give away."""

    results: Results
    specimens: list[TestedSpecimen]
    box: BoxSize | None
    deviations: list[Message]
    extents: dict[int, tuple[float, float]]  # of each stage's curve, to show that its readings are the same

    @classmethod
    def of(cls, data: ReportData) -> Self:
        return cls(
            results=data.results,
            specimens=list(data.details.specimens),
            box=data.details.box,
            deviations=list(deviations(data)),
            extents={stage: _extent(curve) for stage, curve in data.curves.items()},
        )

    def cells(self, rows: int) -> list[str]:
        packed = zlib.compress(self.model_dump_json(context=AS_DATA, round_trip=True).encode())
        text = base64.urlsafe_b64encode(packed).decode().rstrip("=")
        size = max(CELL_CHARACTERS, math.ceil(len(text) / max(rows, 1)))
        return [
            f"part{n}_{text[start : start + size]}" for n, start in enumerate(range(0, len(text), size), 1)
        ]

    @classmethod
    def from_cells(cls, cells: Iterable[str]) -> Self | None:
        """None if they are incomplete or have been changed."""
        parts = sorted({(int(match[1]), match[2]) for cell in cells if (match := _CELL.fullmatch(cell))})
        unpacker = zlib.decompressobj()
        try:
            packed = base64.urlsafe_b64decode("".join(text for _, text in parts) + "==")
            document = unpacker.decompress(packed, MAX_BYTES)
            return cls.model_validate_json(document) if unpacker.eof else None
        except (ValueError, zlib.error):
            return None

    def changed_stage(self, curves: Mapping[int, Curve]) -> int | None:
        """The first whose curve is not the one that gave this result."""
        for stage in self.results.stages:
            then, curve = self.extents.get(stage.stage), curves.get(stage.stage)
            if then and not (curve and all(map(_is_same, then, _extent(curve)))):
                return stage.stage
        return None

    def as_report_data(self, curves: list[Curve], notes: Iterable[Message]) -> ReportData:
        """`curves` has one for each planned stage, which is empty if that was not sheared."""
        details = SampleDetails(self.results.name, Project(), SoilSample(), self.specimens, self.box)
        plain = ReportData(self.results, details, None, curves)
        shown = set(deviations(plain))
        of_the_run = [deviation for deviation in self.deviations if deviation not in shown]
        return ReportData(self.results, details, None, curves, [*notes, *of_the_run])


def _extent(curve: Curve) -> tuple[float, float]:
    return curve.peak_shear_stress_kpa, float(curve.displacement_mm[-1])


def _is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=ROUNDING_FRACTION, abs_tol=ROUNDING)
