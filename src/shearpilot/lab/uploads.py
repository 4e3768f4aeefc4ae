"""Curves from another frame. They are kept as they were read, so that no later reader changes a result."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, Field

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.groups import is_ags
from shearpilot.importers.options import MAX_STRESS_KPA, ReadOptions
from shearpilot.importers.own_export import is_own_export
from shearpilot.importers.own_runs import is_own_run
from shearpilot.importers.reader import ImportedFile, read_all
from shearpilot.importers.saved_options import FileOptions
from shearpilot.lab.details import Words
from shearpilot.messages import Message
from shearpilot.messages.message import Param
from shearpilot.results.details import BoxSize
from shearpilot.results.imported import results_from_curves
from shearpilot.results.report_data import ReportData
from shearpilot.soil.curve import Array, Curve

MAX_CURVES, MAX_POINTS = 50, 5000


class UploadOptions(FileOptions):
    """What the file does not say itself. Each is the flag of `inspect` that has that name."""

    name: Words = Field(min_length=1)
    """The file's."""
    normal_stress: tuple[Annotated[float, Field(gt=0, le=MAX_STRESS_KPA)], ...] = Field(
        (), max_length=MAX_CURVES
    )
    """In kPa, for each curve."""
    failure_limit: float | None = Field(None, gt=0, le=1000)
    """In mm. The peak is the largest stress up to there."""

    def for_reading(self) -> ReadOptions:
        return replace(super().for_reading(), normal_stresses_kpa=self.normal_stress or None)


class KeptCurve(BaseModel):
    name: str
    normal_stress_kpa: float | None
    displacement_mm: list[float]
    shear_stress_kpa: list[float]
    vertical_mm: list[float | None] | None

    @classmethod
    def of(cls, curve: Curve, limit_mm: float | None) -> Self:
        """A long one keeps evenly spread readings, with its peak and its last."""
        spread = np.linspace(0, len(curve) - 1, min(len(curve), MAX_POINTS)).round().astype(int)
        kept = np.union1d(spread, [largest_within(curve, limit_mm), curve.shear_stress_kpa.argmax()])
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
    warnings: list[Message]

    def as_report_data(self) -> ReportData:
        curves = [curve.as_curve() for curve in self.curves]
        results = results_from_curves(curves, failure_limit_mm=self.failure_limit_mm)
        notes = [Message("text_at", place=self.name, message=warning) for warning in self.warnings]
        if limit_mm := self.failure_limit_mm:
            notes.append(Message("upload_failure_limit", name=self.name, limit_mm=limit_mm))
            at_limit = {"stop_reason": "failure_limit"}
            stages = (
                s.model_copy(update=at_limit) if s.stop_displacement_mm > limit_mm else s
                for s in results.stages
            )
            results = results.model_copy(update={"stages": tuple(stages)})
        data = ReportData.of_curves(curves, results, BoxSize(*self.box) if self.box else None, notes)
        return replace(data, file_name=self.name)


def largest_within(curve: Curve, limit_mm: float | None) -> int:
    """Which reading has the largest stress up to the failure limit."""
    is_within = curve.displacement_mm <= (limit_mm or np.inf)
    return int(np.where(is_within, curve.shear_stress_kpa, -np.inf).argmax())


def read_upload(path: Path, options: UploadOptions) -> UploadedCurves:
    """`path` has the uploaded file's ending."""
    try:
        return kept_curves(*read_uploaded_file(path, options), path, options)
    except InputError as error:
        raise InputError(with_own_name(error.message, path, options.name)) from None


def read_uploaded_file(path: Path, options: UploadOptions) -> tuple[list[Curve], ImportedFile]:
    if is_ags(path):
        raise InputError(Message("upload_is_ags", path=path))
    reading = options.for_reading()
    # An export would pass for another frame's, with no verdict and no word that it is simulated.
    if is_own_run(path) or is_own_export(path, reading):
        raise InputError(Message("upload_is_own_run", path=path))
    curves, (file,) = read_all([path], reading, need_normal_stress=False, warn=lambda _: None)
    return curves, file


def kept_curves(
    curves: list[Curve], file: ImportedFile, path: Path, options: UploadOptions
) -> UploadedCurves:
    if len(curves) > MAX_CURVES:
        raise InputError(Message("upload_too_many_curves", path=path, maximum=MAX_CURVES))
    if file.stopped_early:
        raise InputError(Message("upload_stopped_early", path=path))
    if missing := next((curve for curve in curves if curve.normal_stress_kpa is None), None):
        raise InputError(Message("upload_needs_normal_stress", curve=missing.name, options=["normal_stress"]))
    box = file.box
    uploaded = UploadedCurves(
        name=options.name,
        curves=[
            KeptCurve.of(replace(c, name=c.name.replace(path.name, options.name)), options.failure_limit)
            for c in curves
        ],
        box=(box.shape == "circular", box.length_mm, box.width_mm, box.area_mm2) if box else None,
        failure_limit_mm=options.failure_limit,
        warnings=[with_own_name(warning, path, options.name) for warning in file.warnings],
    )
    uploaded.as_report_data()  # refuses curves that give no result
    return uploaded


def with_own_name(message: Message, path: Path, name: str) -> Message:
    """The importers name the temporary file that they were given, and the user knows it by `name`."""

    def renamed(value: Param) -> Param:
        if isinstance(value, Message):
            return with_own_name(value, path, name)
        if type(value) is tuple:
            return tuple(map(renamed, value))
        if isinstance(value, str):
            return value.replace(str(path), path.name).replace(path.name, name)
        return value

    params = {key: renamed(value) for key, value in message.params.items()}
    return Message.from_data({"code": message.code, "field": message.field, "params": params})
