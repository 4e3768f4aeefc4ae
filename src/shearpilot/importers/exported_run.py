"""The results of a run, worked out again from the readings in its CSV export, by the run's own methods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shearpilot.importers.own_export import ExportedReadings, ExportedStage, is_steady
from shearpilot.importers.tables.box import FileBox
from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM
from shearpilot.plan.outcomes import ResidualOutcome
from shearpilot.plan.shear import Residual
from shearpilot.predict.buffer import thinned
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.failure import failure_of
from shearpilot.predict.revise import revise_stages
from shearpilot.results.envelopes import peak_envelopes, residual_envelopes
from shearpilot.results.imported import IMPORTED
from shearpilot.results.model import Results, StageResult, UnfinishedStage
from shearpilot.results.stages import StagePoint, stage_result
from shearpilot.results.verdicts import with_residuals_checked, with_warnings
from shearpilot.soil.curve import Curve, ending_of
from shearpilot.soil.residual import Traverse, is_residual, is_trend_steady

SAME_LIMIT = 0.02
ROUND_MM = 0.25  # a stage that a plan ends does so at a multiple of this


@dataclass(frozen=True)
class ExportedRun:
    stages: Sequence[ExportedStage]
    box: FileBox | None
    given_limit_mm: float | None = None

    @cached_property
    def limit_mm(self) -> float:
        """The usual one for the box, unless a stage shows another."""
        usual_mm = FAILURE_LIMIT_OF_BOX * (self.box.length_mm if self.box else USUAL_BOX_MM)
        furthest = max((stage.curve for stage in self.stages), key=_stop_mm)
        stop_mm, planned_mm = _stop_mm(furthest), _planned_stop_mm(furthest)
        if self.given_limit_mm or abs(stop_mm / usual_mm - 1) < SAME_LIMIT:
            return self.given_limit_mm or planned_mm or min(stop_mm, usual_mm)
        if stop_mm > usual_mm:
            return planned_mm or stop_mm
        return planned_mm if planned_mm and not ending_of(furthest).rising else usual_mm

    @cached_property
    def failed(self) -> set[int]:
        """The stages whose largest stress is their strength."""
        return {stage.number for stage in self.stages if self._has_failed(stage)}

    @cached_property
    def finished(self) -> Sequence[ExportedStage]:
        last = self.stages[-1]
        is_over = last.readings.phases[-1] != "shearing" or _planned_stop_mm(last.curve)
        return self.stages if is_over or last.number in self.failed else self.stages[:-1]

    def results(self, name: str) -> Results:
        estimates = self._estimates()
        stages = tuple(self._result(n, stage, estimates) for n, stage in enumerate(self.finished, 1))
        residuals = tuple(residual for stage in self.stages for residual in _residuals(stage))
        unfinished, last = None, self.stages[-1].curve
        if len(stages) < len(self.stages):
            unfinished = UnfinishedStage(
                stage=len(self.stages),
                normal_stress_kpa=last.normal_stress_kpa or 0,
                displacement_mm=_stop_mm(last),
                largest_shear_stress_kpa=last.peak_shear_stress_kpa,
            )
        results = Results(
            name=name,
            stages=stages,
            residuals=residuals,
            unfinished_stage=unfinished,
            reading_count=sum(len(stage.readings) for stage in self.stages),
            **peak_envelopes(stages),
            **residual_envelopes(residuals),
        )
        return with_warnings(with_residuals_checked(results))

    def _specimens(self) -> list[list[ExportedStage]]:
        specimens: list[list[ExportedStage]] = []
        for stage in self.stages:
            if not specimens or stage.readings.phases[0] == "preparing":
                specimens.append([])
            specimens[-1].append(stage)
        return specimens

    def _has_failed(self, stage: ExportedStage) -> bool:
        return _stop_mm(stage.curve) >= self.limit_mm or bool(
            failure_of(self._thinned[stage.number], self.limit_mm)
        )

    @cached_property
    def _thinned(self) -> dict[int, Curve]:
        return {stage.number: thinned(stage.curve, self.limit_mm) for stage in self.stages}

    def _estimates(self) -> dict[int, Estimate | None]:
        measured = [stage.curve for stage in self.stages if stage.number in self.failed]
        estimates: dict[int, Estimate | None] = {}
        for specimen in self._specimens():
            if early := [stage for stage in specimen if stage.number not in self.failed]:
                revised = revise_stages(
                    [stage.curve for stage in early], measured, failure_limit_mm=self.limit_mm
                )
                estimates |= zip((stage.number for stage in early), revised, strict=True)
        return estimates

    def _result(
        self, number: int, stage: ExportedStage, estimates: dict[int, Estimate | None]
    ) -> StageResult:
        curve, estimate = self._thinned[stage.number], estimates.get(stage.number)
        at_mm = curve.peak_displacement_mm
        normal_kpa = _normal_stress_at(stage.shearing, at_mm)
        shrinking = _area_ratio(stage.shearing, at_mm, estimate.peak_displacement_mm) if estimate else 1
        return stage_result(
            stage=number,
            normal_stress_kpa=stage.curve.normal_stress_kpa or 0,
            stop_displacement_mm=_stop_mm(stage.curve),
            stop_reason=IMPORTED,
            basis="measured" if stage.number in self.failed else "predicted",
            largest=StagePoint.largest_of(curve, normal_kpa),
            revised=estimate,
            normal_stress_at_peak_kpa=normal_kpa / shrinking,
        )


def _stop_mm(curve: Curve) -> float:
    return float(curve.displacement_mm.max())


def _planned_stop_mm(curve: Curve) -> float | None:
    """The round figure that the last few readings crossed, if they did."""
    stop_mm = _stop_mm(curve)
    round_mm = ROUND_MM * (stop_mm // ROUND_MM)
    is_just_past = np.count_nonzero(curve.displacement_mm >= round_mm) <= 2
    return round_mm if is_just_past and round_mm else None


def _normal_stress_at(shearing: ExportedReadings, at_mm: float) -> float:
    known = shearing.rows(~np.isnan(shearing["normal_stress_kpa"]))
    if not len(known):
        return 0.0
    stresses_kpa = known["normal_stress_kpa"]
    count = max(3, len(known) // 10) if is_steady(stresses_kpa) else 3
    return float(np.median(stresses_kpa[np.argsort(np.abs(known["displacement_mm"] - at_mm))[:count]]))


def _area_ratio(shearing: ExportedReadings, from_mm: float, to_mm: float) -> float:
    """How the area would have gone on shrinking, where the plan corrected for that."""
    areas = shearing.areas_mm2()
    if np.isnan(shearing["normal_force_n"]).all():  # under weights, whose stress changes with the area alone
        areas = 1 / np.where(shearing["normal_stress_kpa"] > 0, shearing["normal_stress_kpa"], np.nan)
    at_mm, areas = shearing["displacement_mm"][areas > 0], areas[areas > 0]
    if len(areas) < 2 or not np.ptp(at_mm):
        return 1.0
    slope = np.cov(at_mm, areas)[0, 1] / np.var(at_mm, ddof=1) / areas.mean()
    return float(np.clip(1 + slope * (to_mm - from_mm), 0.5, 1))


def _residuals(stage: ExportedStage) -> Iterator[ResidualOutcome]:
    """One for each step of measuring traverses, from its last whole one."""
    tolerance, is_formed = Residual().steady_within, False
    for step in stage.readings.split(stage.readings["step"]):
        if fast := _whole_traverses(step, "reversing"):
            is_formed = is_trend_steady([_traverse(part).stress_ratio for part in fast], tolerance)
        whole = _whole_traverses(step, "residual")
        if not whole or not (normal_kpa := whole[-1].normal_stress_kpa()):
            continue
        strengths_kpa = [normal_kpa * _traverse(part).stress_ratio for part in whole]
        lengths_mm = [float(part["displacement_mm"].max()) for part in whole]
        minutes = float(np.ptp(whole[-1]["time_s"])) / 60
        steady = is_residual(strengths_kpa, _traverse(whole[-1]), is_formed, tolerance)
        is_formed |= steady
        yield ResidualOutcome(
            stage=stage.number,
            step=int(np.nan_to_num(step["step"][0])),
            normal_stress_kpa=normal_kpa,
            shear_stress_kpa=strengths_kpa[-1],
            traverses=len(whole),
            steady=steady,
            displacement_mm=sum(lengths_mm),
            vertical_mm=None,
            rate_mm_per_min=lengths_mm[-1] / minutes if minutes > 0 else 0.0,
        )


def _whole_traverses(step: ExportedReadings, phase: str) -> list[ExportedReadings]:
    if phase not in step.phases:
        return []
    traverses = [part.whole(phase) for part in step.split(step.phases)]
    traverses = [part.rows(part["normal_stress_kpa"] > 0) for part in traverses]
    lengths_mm = [float(part["displacement_mm"].max(initial=0)) for part in traverses]
    return [part for part, mm in zip(traverses, lengths_mm, strict=True) if mm > 0.9 * max(lengths_mm)]


def _traverse(part: ExportedReadings) -> Traverse:
    return Traverse.of(part["displacement_mm"], part["shear_stress_kpa"], part["normal_stress_kpa"])
