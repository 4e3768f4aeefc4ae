"""The peak of each stage: as measured, or as predicted and then revised."""

from collections.abc import Mapping, Sequence
from typing import Any

from shearpilot.control.outcomes import StageOutcome
from shearpilot.control.plan import Plan
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.revise import revise_stages
from shearpilot.results.model import RecordedPeak, StageResult
from shearpilot.soil.box import contact_area_mm2
from shearpilot.soil.curve import Curve

NORMAL_STRESS_UNKNOWN = "the normal stress was still changing, so its value at the stop stands for the peak's"


def stage_results(
    plan: Plan,
    outcomes: Sequence[StageOutcome],
    curves: Mapping[int, Curve],
    recorded_peaks: Sequence[RecordedPeak | None],
) -> list[StageResult]:
    revised = _revise(plan, outcomes, curves)
    recorded = dict(enumerate(recorded_peaks, 1))
    return [_result(plan, o, revised.get(o.stage), recorded.get(o.stage)) for o in outcomes]


def measured_peak(
    shear_stress_kpa: float, displacement_mm: float, vertical_mm: float | None
) -> dict[str, Any]:
    return {
        "peak_shear_stress_kpa": shear_stress_kpa,
        "peak_displacement_mm": displacement_mm,
        "vertical_at_peak_mm": vertical_mm,
    }


def predicted_peak(estimate: Estimate | None) -> dict[str, Any]:
    return {
        "peak_shear_stress_kpa": estimate and estimate.peak_shear_stress_kpa,
        "peak_displacement_mm": estimate and estimate.peak_displacement_mm,
        "peak_shear_stress_interval_kpa": estimate and estimate.peak_shear_stress_interval_kpa,
        "peak_displacement_interval_mm": estimate and estimate.peak_displacement_interval_mm,
    }


def _revise(
    plan: Plan, outcomes: Sequence[StageOutcome], curves: Mapping[int, Curve]
) -> dict[int, Estimate | None]:
    """Nothing until a stage has been sheared to failure."""
    with_curves = [outcome for outcome in outcomes if outcome.stage in curves]
    measured = [curves[outcome.stage] for outcome in with_curves if outcome.basis == "measured"]
    early_by_limit: dict[float, list[int]] = {}
    for outcome in with_curves:
        if measured and outcome.basis == "predicted":
            early_by_limit.setdefault(plan.full_stages[outcome.stage - 1].limit_mm, []).append(outcome.stage)
    revised: dict[int, Estimate | None] = {}
    for limit_mm, stages in early_by_limit.items():
        estimates = revise_stages(
            [curves[stage] for stage in stages],
            measured,
            failure_limit_mm=limit_mm,
            method=plan.prediction.method,
            prior=plan.prediction.prior,
        )
        revised |= zip(stages, estimates, strict=True)
    return revised


def _result(
    plan: Plan, outcome: StageOutcome, revised: Estimate | None, recorded: RecordedPeak | None
) -> StageResult:
    is_measured = outcome.basis == "measured"
    estimate = None if is_measured else revised or outcome.estimate
    flags = [*outcome.flags, *(estimate.flags if estimate else ())]
    if plan.full_stages[outcome.stage - 1].boundary == "constant_load":
        at_largest_kpa = _under_constant_load(plan, outcome, outcome.largest_at_mm)
        peak_mm = estimate.peak_displacement_mm if estimate else outcome.largest_at_mm
        at_peak_kpa = _under_constant_load(plan, outcome, peak_mm)
    else:
        at_peak_kpa = at_largest_kpa = outcome.normal_stress_at_largest_kpa
        flags += [NORMAL_STRESS_UNKNOWN] if estimate else []
    largest = (outcome.largest_shear_stress_kpa, outcome.largest_at_mm, outcome.vertical_at_largest_mm)
    return StageResult(
        stage=outcome.stage,
        normal_stress_kpa=outcome.normal_stress_kpa,
        stop_displacement_mm=outcome.stop_displacement_mm,
        basis=outcome.basis,
        stop_reason=outcome.stop_reason,
        normal_stress_at_peak_kpa=at_peak_kpa,
        largest_shear_stress_kpa=outcome.largest_shear_stress_kpa,
        largest_at_mm=outcome.largest_at_mm,
        normal_stress_at_largest_kpa=at_largest_kpa,
        live=outcome.estimate,
        revised=revised,
        recorded_peak=recorded,
        rate_mm_per_min=outcome.rate_mm_per_min,
        achieved_rate_mm_per_min=outcome.achieved_rate_mm_per_min,
        duration_s=outcome.duration_s,
        flags=tuple(dict.fromkeys(flags)),
        **(measured_peak(*largest) if is_measured else predicted_peak(estimate)),
    )


def _under_constant_load(plan: Plan, outcome: StageOutcome, displacement_mm: float) -> float:
    planned_kpa, offset_mm = outcome.normal_stress_kpa, outcome.start_offset_mm + displacement_mm
    if not plan.corrections.area:
        return planned_kpa
    return planned_kpa * plan.box.area_mm2 / contact_area_mm2(plan.box.shape, plan.box.size_mm, offset_mm)
