"""Curves from another frame. They are kept as they were read, so that no later reader changes a result."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, Field

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.importers.options import BOX_SIZES_MM, MAX_STRESS_KPA, BoxShape, ReadOptions, VerticalSense
from shearpilot.importers.own_runs import is_own_run
from shearpilot.importers.reader import read_all
from shearpilot.lab.details import Key, Words
from shearpilot.results.imported import results_from_curves
from shearpilot.results.particulars import BoxSize
from shearpilot.results.report_data import ReportData
from shearpilot.soil.curve import Array, Curve

MOST_CURVES, MOST_POINTS = 50, 5000


class UploadOptions(Settings):
    """What the file does not say itself. Each is the flag of `inspect` that has that name."""

    name: Words = Field(min_length=1)
    """The file's."""
    normal_stress: tuple[Annotated[float, Field(gt=0, le=MAX_STRESS_KPA)], ...] = Field(
        (), max_length=MOST_CURVES
    )
    """In kPa, for each curve."""
    box_size: float | None = Field(None, ge=BOX_SIZES_MM[0], le=BOX_SIZES_MM[1])
    """In mm."""
    box_shape: BoxShape | None = None
    failure_limit: float | None = Field(None, gt=0, le=1000)
    """In mm. The peak is the largest stress up to there."""
    displacement_unit: Key | None = None
    shear_unit: Key | None = None
    vertical_unit: Key | None = None
    normal_unit: Key | None = None
    displacement_column: Key | None = None
    shear_column: Key | None = None
    vertical_column: Key | None = None
    normal_column: Key | None = None
    stage_column: Key | None = None
    vertical_positive: VerticalSense | None = None
    sheet: Key | None = None

    def for_reading(self) -> ReadOptions:
        plain = self.model_dump(exclude={"name", "normal_stress", "box_size", "failure_limit"})
        size = (self.box_size,) if self.box_size else None
        return ReadOptions(normal_stresses_kpa=self.normal_stress or None, box_size_mm=size, **plain)


class KeptCurve(BaseModel):
    name: str
    normal_stress_kpa: float | None
    displacement_mm: list[float]
    shear_stress_kpa: list[float]
    vertical_mm: list[float | None] | None

    @classmethod
    def of(cls, curve: Curve, limit_mm: float | None) -> Self:
        """A long one keeps evenly spread readings, with its peak and its last."""
        within = np.where(curve.displacement_mm <= (limit_mm or np.inf), curve.shear_stress_kpa, -np.inf)
        spread = np.linspace(0, len(curve) - 1, min(len(curve), MOST_POINTS)).round().astype(int)
        kept = np.union1d(spread, [within.argmax(), curve.shear_stress_kpa.argmax()])
        vertical_mm = None if curve.vertical_mm is None else curve.vertical_mm[kept].tolist()
        return cls(
            name=curve.name,
            normal_stress_kpa=curve.normal_stress_kpa,
            displacement_mm=curve.displacement_mm[kept].tolist(),
            shear_stress_kpa=curve.shear_stress_kpa[kept].tolist(),
            vertical_mm=vertical_mm and [value if np.isfinite(value) else None for value in vertical_mm],
        )

    def as_curve(self) -> Curve:
        def array(values: object) -> Array:
            return np.array(values, dtype=float)

        vertical_mm = None if self.vertical_mm is None else array(self.vertical_mm)
        shear = (array(self.displacement_mm), array(self.shear_stress_kpa))
        return Curve(*shear, vertical_mm, self.normal_stress_kpa, self.name)


class UploadedCurves(BaseModel):
    name: str
    curves: list[KeptCurve]
    box: tuple[bool, float, float, float] | None  # the fields of BoxSize
    failure_limit_mm: float | None
    warnings: list[str]

    def as_report_data(self) -> ReportData:
        curves = [curve.as_curve() for curve in self.curves]
        results = results_from_curves(curves, failure_limit_mm=self.failure_limit_mm)
        notes = [f"{self.name}: {warning}" for warning in self.warnings]
        if limit_mm := self.failure_limit_mm:
            notes.append(f"{self.name}: the failure limit is {limit_mm:g} mm.")
            at_limit = {"stop_reason": "failure_limit"}
            stages = (
                s.model_copy(update=at_limit) if s.stop_displacement_mm > limit_mm else s
                for s in results.stages
            )
            results = results.model_copy(update={"stages": tuple(stages)})
        data = ReportData.of_curves(curves, results, BoxSize(*self.box) if self.box else None, notes)
        return replace(data, file_name=self.name)


def read_upload(path: Path, options: UploadOptions) -> UploadedCurves:
    """`path` has the uploaded file's ending."""
    try:
        if is_own_run(path) or _is_own_export(path):
            raise InputError(
                f"{path}: is a run of shearpilot's. Copy its folder among the runs, and file that."
            )
        curves, (file,) = read_all(
            [path], options.for_reading(), need_normal_stress=True, warn=lambda _: None
        )
        if len(curves) > MOST_CURVES:
            raise InputError(f"{path}: has over {MOST_CURVES} curves. Split it by sample.")
        if file.stopped_early:
            raise InputError(f"{path}: has curves that were stopped before their peaks. File the run itself.")
        box = file.box
        uploaded = UploadedCurves(
            name=options.name,
            curves=[
                KeptCurve.of(replace(c, name=c.name.replace(path.name, options.name)), options.failure_limit)
                for c in curves
            ],
            box=(box.shape == "circular", box.length_mm, box.width_mm, box.area_mm2) if box else None,
            failure_limit_mm=options.failure_limit,
            warnings=file.warnings,
        )
        uploaded.as_report_data()
    except InputError as error:
        raise InputError(
            str(error).replace(str(path), options.name).replace(path.name, options.name)
        ) from None
    return uploaded


def _is_own_export(path: Path) -> bool:
    """It would pass for another frame's, with no verdict and no word that it is simulated."""
    with path.open("rb") as file:
        headings = set(re.findall(r"\w+", file.readline(4000).decode(errors="replace")))
    return {"utc", "phase", "shear_force_n"} <= headings
