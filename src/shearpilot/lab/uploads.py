"""Curves from another frame. They are kept as they were read, so that no later reader changes a result."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, Field

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.groups import is_ags
from shearpilot.importers.imported_test import reading_warnings, size_of
from shearpilot.importers.options import MAX_STRESS_KPA, ReadOptions
from shearpilot.importers.own_export import is_own_export
from shearpilot.importers.own_runs import is_own_run
from shearpilot.importers.reader import ImportedFile, read_all
from shearpilot.importers.saved_options import FileOptions, StopOptions
from shearpilot.lab.details import Key, Words
from shearpilot.messages import Message
from shearpilot.messages.message import Param
from shearpilot.plan.model import UsedValidation
from shearpilot.results.details import BoxSize
from shearpilot.results.imported import imported_stages, imported_test, largest_readings, prediction_notes
from shearpilot.results.model import StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.results.staging import Staging, Stated, staging_of, still_rising, without_a_clear_peak
from shearpilot.soil.curve import Array, Curve

MAX_CURVES, MAX_POINTS = 50, 5000


class UploadOptions(FileOptions, StopOptions):
    """What the file does not say itself. Each is the flag of `inspect` that has that name."""

    name: Words = Field(min_length=1)
    """The file's."""
    normal_stress: tuple[Annotated[float, Field(gt=0, le=MAX_STRESS_KPA)], ...] = Field(
        (), max_length=MAX_CURVES, json_schema_extra={"unit": "kPa"}
    )
    """In kPa, for each curve."""
    tester: Key = ""
    """Who ran the test."""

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
    """The defaults are those of format 1, whose peaks were the largest readings, unchecked."""

    name: str
    curves: list[KeptCurve]
    box: tuple[bool, float, float, float] | None  # the fields of BoxSize
    failure_limit_mm: float | None
    warnings: list[Message]
    uses_box: bool = True  # if it has one: to turn forces into stresses
    staging: Staging | None = None
    stages: list[StageResult] | None = None  # kept, so that no later predictor changes a result
    awaits_next_stage: bool = False  # its specimen has not failed yet
    validation: UsedValidation | None = None  # under which its peaks were predicted

    def as_report_data(self) -> ReportData:
        curves, staging = self._curves(), self._staging()
        stages = self.stages or largest_readings(curves, self.failure_limit_mm)
        notes = [Message("text_at", place=self.name, message=warning) for warning in self.warnings]
        notes += prediction_notes(curves, staging, self._stated())
        if limit_mm := self.failure_limit_mm:
            notes.append(Message("upload_failure_limit", name=self.name, limit_mm=limit_mm))
            at_limit = {"stop_reason": "failure_limit"}
            stages = [
                s.model_copy(update=at_limit) if s.stop_displacement_mm > limit_mm else s for s in stages
            ]
        data = imported_test(
            curves,
            stages,
            staging,
            box=BoxSize(*self.box) if self.box else None,
            notes=notes,
            validation=self.validation,
        )
        return replace(data, file_name=self.name)

    def unpredicted(self) -> list[int]:
        """The curves that are still rising, and that format 1 took as measured."""
        return [] if self.stages else still_rising(self._curves(), self._stated())

    def staged(self, stopped_early: tuple[int, ...] | None, one_specimen: bool | None) -> Self:
        stated = replace(self._stated(), stopped_early=stopped_early, one_specimen=one_specimen)
        staging = staging_of(self._curves(), stated)
        awaits = len(self.curves) in staging.stopped_early and one_specimen is not False
        return self.model_copy(update={"awaits_next_stage": awaits})._with_stages(staging)

    def is_continued_by(self, later: Self, one_specimen: bool | None) -> bool:
        """A frame may write a file for each stage."""
        if one_specimen is None:
            is_higher = (later.curves[0].normal_stress_kpa or 0) > (self.curves[-1].normal_stress_kpa or 0)
            return self.awaits_next_stage and is_higher
        return self.awaits_next_stage and one_specimen

    def then(self, later: Self) -> Self:
        """As one upload, so that the earlier peaks are revised by the later."""
        if len(self.curves) + len(later.curves) > MAX_CURVES:
            raise InputError(Message("upload_too_many_curves", path=later.name, maximum=MAX_CURVES))
        for key in ("box", "failure_limit_mm"):
            if len({getattr(self, key), getattr(later, key)} - {None}) > 1:
                raise InputError(Message("upload_stages_differ", name=self.name, is_box=key == "box"))
        changes = {
            "name": f"{self.name}, {later.name}",
            "curves": [*self.curves, *later.curves],
            "box": self.box or later.box,
            "failure_limit_mm": self.failure_limit_mm or later.failure_limit_mm,
            "warnings": [
                *self.warnings,
                *(Message("text_at", place=later.name, message=w) for w in later.warnings),
            ],
            "uses_box": self.uses_box or later.uses_box,
            "awaits_next_stage": later.awaits_next_stage,
            "validation": later.validation,
        }
        return self.model_copy(update=changes)._with_stages(self._staging().then(later._staging()))

    def in_box(self, box: BoxSize) -> Self:
        """With the box that was given afterwards. It may move the failure limit."""
        if self.box and self.uses_box and not np.allclose(self.box, box[:4], rtol=0.001):
            raise InputError(Message("upload_box_in_readings", "box_size", name=self.name))
        boxed = self.model_copy(update={"box": box[:4]})
        if boxed._stated().limit_mm == self._stated().limit_mm:
            return boxed
        curves, before, after = self._curves(), self._stated(), boxed._stated()
        newly_unclear = {*without_a_clear_peak(curves, after)} - {*without_a_clear_peak(curves, before)}
        stopped = {*self._staging().stopped_early, *still_rising(curves, after), *newly_unclear}
        return boxed._with_stages(replace(self._staging(), stopped_early=tuple(sorted(stopped))))

    def _with_stages(self, staging: Staging) -> Self:
        stages = imported_stages(self._curves(), staging, self._stated(), self.validation)
        return self.model_copy(update={"staging": staging, "stages": stages})

    def _curves(self) -> list[Curve]:
        return [curve.as_curve() for curve in self.curves]

    def _staging(self) -> Staging:
        return self.staging or Staging((), tuple((number,) for number in range(1, len(self.curves) + 1)))

    def _stated(self) -> Stated:
        return Stated(failure_limit_mm=self.failure_limit_mm, box_mm=self.box[1] if self.box else None)


class Upload(NamedTuple):
    own: UploadedCurves
    tester: str = ""
    joined: UploadedCurves | None = None  # with the test's latest upload, whose specimen it continues


def largest_within(curve: Curve, limit_mm: float | None) -> int:
    """Which reading has the largest stress up to the failure limit."""
    is_within = curve.displacement_mm <= (limit_mm or np.inf)
    return int(np.where(is_within, curve.shear_stress_kpa, -np.inf).argmax())


def read_upload(
    path: Path,
    options: UploadOptions,
    last: UploadedCurves | None = None,
    validation: UsedValidation | None = None,
) -> Upload:
    """`path` has the uploaded file's ending. `last` is the test's latest source, if that is an upload."""
    try:
        own = kept_curves(*read_uploaded_file(path, options), path, options, validation)
        if last and last.is_continued_by(own, options.one_specimen):
            return Upload(own, options.tester, last.then(own))
        return Upload(own, options.tester)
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
    curves: list[Curve],
    file: ImportedFile,
    path: Path,
    options: UploadOptions,
    validation: UsedValidation | None = None,
) -> UploadedCurves:
    if len(curves) > MAX_CURVES:
        raise InputError(Message("upload_too_many_curves", path=path, maximum=MAX_CURVES))
    if missing := next((curve for curve in curves if curve.normal_stress_kpa is None), None):
        raise InputError(Message("upload_needs_normal_stress", curve=missing.name, options=["normal_stress"]))
    box = size_of(file.box)
    uploaded = UploadedCurves(
        name=options.name,
        curves=[
            KeptCurve.of(replace(c, name=c.name.replace(path.name, options.name)), options.failure_limit)
            for c in curves
        ],
        box=box[:4] if box else None,
        uses_box=file.uses_box,
        validation=validation,
        failure_limit_mm=options.failure_limit,
        warnings=[with_own_name(warning, path, options.name) for warning in reading_warnings(file)],
    )
    return uploaded.staged(options.stopped_early, options.one_specimen)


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
