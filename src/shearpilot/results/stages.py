"""A stage's result: its peak as measured, or as predicted and then revised, and its verdict.

`stage_result` is the one builder, for a stage of any origin.

- A stage of a running test: `live_result(outcome)`. It fits nothing, so it is quick enough for a page.
- A curve from a file: `stage_result(..., largest=StagePoint.largest_of(curve, normal_kpa))`.
- The stages of a record: `stage_results`, which revises the early peaks and estimates them jointly.
- An amendment changes a result with `with_measured_peak` and `with_findings`, as the builder itself does.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from shearpilot.control.stage_verdict import EndedStage, peak_findings
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Basis, Finding, StageOutcome, worst
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.revise import revise_stages
from shearpilot.results.model import RecordedPeak, StageResult
from shearpilot.results.peaks import with_joint_peaks
from shearpilot.results.verdicts import NORMAL_STRESS_UNKNOWN
from shearpilot.soil.curve import Curve
from shearpilot.soil.specimen import contact_area_mm2


class StagePoint(NamedTuple):
    shear_stress_kpa: float
    displacement_mm: float
    normal_stress_kpa: float
    vertical_mm: float | None  # None or NaN where there was no reading

    @classmethod
    def largest_of(cls, curve: Curve, normal_stress_kpa: float) -> Self:
        vertical_mm = None
        if curve.vertical_mm is not None:
            vertical_mm = float(curve.vertical_mm[curve.shear_stress_kpa.argmax()])
        return cls(curve.peak_shear_stress_kpa, curve.peak_displacement_mm, normal_stress_kpa, vertical_mm)


def stage_result(
    *,
    stage: int,
    normal_stress_kpa: float,
    stop_displacement_mm: float,
    stop_reason: str,
    basis: Basis,
    largest: StagePoint,
    live: Estimate | None = None,
    revised: Estimate | None = None,
    normal_stress_at_peak_kpa: float | None = None,
    findings: Iterable[Finding] = (),
    is_checked: bool = False,
) -> StageResult:
    """A measured peak is `largest`. A predicted one is `revised`, else `live`, and its flags become findings.

    Give `normal_stress_at_peak_kpa` if that at a predicted peak differs from that at `largest`. A stage
    whose sensors were watched here `is_checked`. Any other has no verdict, unless a finding doubts it.
    """
    if normal_stress_at_peak_kpa is None:
        normal_stress_at_peak_kpa = largest.normal_stress_kpa
    result = StageResult(
        stage=stage,
        verdict="sound" if is_checked else None,
        normal_stress_kpa=normal_stress_kpa,
        stop_displacement_mm=stop_displacement_mm,
        peak_shear_stress_kpa=None,
        peak_displacement_mm=None,
        basis=basis,
        stop_reason=stop_reason,
        normal_stress_at_peak_kpa=normal_stress_at_peak_kpa,
        largest_shear_stress_kpa=largest.shear_stress_kpa,
        largest_at_mm=largest.displacement_mm,
        normal_stress_at_largest_kpa=largest.normal_stress_kpa,
        live=live,
        revised=revised,
    )
    if basis == "measured":
        result = with_measured_peak(result, largest)
    elif estimate := result.estimate:
        result = _with_predicted_peak(result, estimate)
        findings = [*findings, *(Finding("sound", flag, "prediction") for flag in estimate.flags)]
    return with_findings(result, findings)


def with_measured_peak(result: StageResult, peak: StagePoint) -> StageResult:
    is_gauged = peak.vertical_mm is not None and np.isfinite(peak.vertical_mm)
    changes = {
        "basis": "measured",
        "peak_shear_stress_kpa": peak.shear_stress_kpa,
        "peak_displacement_mm": peak.displacement_mm,
        "normal_stress_at_peak_kpa": peak.normal_stress_kpa,
        "vertical_at_peak_mm": peak.vertical_mm if is_gauged else None,
        "peak_shear_stress_interval_kpa": None,
        "peak_displacement_interval_mm": None,
        "reliable": None,
    }
    return result.model_copy(update=changes)


def _with_predicted_peak(result: StageResult, estimate: Estimate) -> StageResult:
    changes: dict[str, object] = {
        "peak_shear_stress_kpa": estimate.peak_shear_stress_kpa,
        "peak_displacement_mm": estimate.peak_displacement_mm,
        "reliable": estimate.reliable,
    }
    if estimate.has_interval:
        changes["peak_shear_stress_interval_kpa"] = estimate.peak_shear_stress_interval_kpa
        changes["peak_displacement_interval_mm"] = estimate.peak_displacement_interval_mm
    return result.model_copy(update=changes)


def with_findings(result: StageResult, findings: Iterable[Finding]) -> StageResult:
    """In place of those that it has, with the verdict that they give."""
    findings = tuple(dict.fromkeys(findings))
    doubts = [finding for finding in findings if finding.verdict != "sound"]
    changes = {
        "findings": findings,
        "verdict": worst(doubt.verdict for doubt in doubts) if doubts or result.verdict else None,
        "verdict_reasons": tuple(dict.fromkeys(doubt.reason for doubt in doubts)),
    }
    return result.model_copy(update=changes)


def live_result(outcome: StageOutcome) -> StageResult:
    """As far as was known when the stage ended: its peak unrevised, and its harm to later stages counted."""
    return _of_outcome(outcome, outcome.peak_findings)


def _of_outcome(
    outcome: StageOutcome,
    more_findings: Iterable[Finding],
    revised: Estimate | None = None,
    normal_stress_at_peak_kpa: float | None = None,
) -> StageResult:
    result = stage_result(
        stage=outcome.stage,
        normal_stress_kpa=outcome.normal_stress_kpa,
        stop_displacement_mm=outcome.stop_displacement_mm,
        stop_reason=outcome.stop_reason,
        basis=outcome.basis,
        largest=StagePoint(
            outcome.largest_shear_stress_kpa,
            outcome.largest_at_mm,
            outcome.normal_stress_at_largest_kpa,
            outcome.vertical_at_largest_mm,
        ),
        live=outcome.estimate,
        revised=revised,
        normal_stress_at_peak_kpa=normal_stress_at_peak_kpa,
        findings=[*(outcome.findings or ()), *more_findings],
        is_checked=True,
    )
    timing = {
        "rate_mm_per_min": outcome.rate_mm_per_min,
        "achieved_rate_mm_per_min": outcome.achieved_rate_mm_per_min,
        "rate_steps": outcome.rate_steps,
        "duration_s": outcome.duration_s,
        "time_to_drain_s": outcome.time_to_drain_s,
    }
    return result.model_copy(update=timing)


def stage_results(
    plan: Plan,
    ended: Sequence[EndedStage],
    curves: Mapping[int, Curve],
    recorded_peaks: Sequence[RecordedPeak | None],
) -> list[StageResult]:
    revised = _revise(plan, [stage.outcome for stage in ended], curves)
    ended = [
        replace(stage, revised=revised.get(number := stage.outcome.stage)).with_curve(
            curves.get(number), plan.full_stages[number - 1].limit_mm
        )
        for stage in ended
    ]
    recorded = dict(enumerate(recorded_peaks, 1))
    return with_joint_peaks(
        [_final_result(plan, each, ended, recorded.get(each.outcome.stage)) for each in ended]
    )


def _revise(
    plan: Plan, outcomes: Sequence[StageOutcome], curves: Mapping[int, Curve]
) -> dict[int, Estimate | None]:
    """Nothing until a stage has been sheared to failure."""
    with_curves = [outcome for outcome in outcomes if outcome.stage in curves]
    measured = [curves[outcome.stage] for outcome in with_curves if _can_revise_others(outcome)]
    alike: dict[tuple[int, float], list[int]] = {}  # by specimen and failure limit
    for number in (o.stage for o in with_curves if measured and o.basis == "predicted"):
        key = (plan.first_stage_of_specimen(number), plan.full_stages[number - 1].limit_mm)
        alike.setdefault(key, []).append(number)
    revised: dict[int, Estimate | None] = {}
    for (first, limit_mm), stages in alike.items():
        estimates = revise_stages(
            [curves[stage] for stage in stages],
            measured,
            failure_limit_mm=limit_mm,
            method=plan.prediction.method,
            prior=plan.prior_of(first),
        )
        revised |= zip(stages, estimates, strict=True)
    return revised


def _can_revise_others(outcome: StageOutcome) -> bool:
    """A peak that a sensor has put in doubt must not pass its error on."""
    findings = outcome.findings or ()
    return outcome.basis == "measured" and all(f.verdict == "sound" or f.source != "sensor" for f in findings)


def _later_findings(plan: Plan, stage: EndedStage, stages: Sequence[EndedStage]) -> Iterator[Finding]:
    """Those that need the final peaks."""
    number, is_predicted = stage.outcome.stage, stage.outcome.basis == "predicted"
    first = plan.first_stage_of_specimen(number)
    yield from peak_findings(stage, [each for each in stages if first <= each.outcome.stage < number])
    if stage.was_sheared_in_reverse:  # Only a note, since its own peak was settled by then.
        yield Finding(
            "sound", Message("result_sheared_in_reverse", reverse_kpa=stage.reverse_kpa), "procedure"
        )
    if stage.estimate and plan.full_stages[number - 1].boundary != "constant_load":
        yield Finding("doubtful", Message("result_predicted_under_changing_load"), "prediction")
        yield Finding("sound", NORMAL_STRESS_UNKNOWN, "prediction")
    measured = [each.outcome for each in stages if each.outcome.basis == "measured"]
    if is_predicted and measured and not any(map(_can_revise_others, measured)):
        yield Finding("doubtful", Message("result_prediction_unsupported"), "prediction")


def _final_result(
    plan: Plan, stage: EndedStage, stages: Sequence[EndedStage], recorded: RecordedPeak | None
) -> StageResult:
    outcome, at_peak_kpa = stage.outcome, None
    if plan.full_stages[outcome.stage - 1].boundary == "constant_load":
        at_largest_kpa = _under_constant_load(plan, outcome, outcome.largest_at_mm)
        outcome = replace(outcome, normal_stress_at_largest_kpa=at_largest_kpa)
        if stage.estimate:
            at_peak_kpa = _under_constant_load(plan, outcome, stage.estimate.peak_displacement_mm)
    result = _of_outcome(outcome, _later_findings(plan, stage, stages), stage.revised, at_peak_kpa)
    is_meant_to_fail = plan.is_last_of_specimen(outcome.stage) and outcome.basis == "measured"
    history = {
        "mobilization": None if is_meant_to_fail else stage.mobilization,
        "earlier_shear_stress_kpa": stage.earlier_kpa,
        "reverse_shear_stress_kpa": stage.reverse_kpa,
        "recorded_peak": recorded,
    }
    return result.model_copy(update=history)


def _under_constant_load(plan: Plan, outcome: StageOutcome, displacement_mm: float) -> float:
    """As the load cell measured it, where there is one."""
    stress_kpa = outcome.load_share * outcome.normal_stress_kpa
    if not plan.corrections.area:
        return stress_kpa
    offset_mm = outcome.start_offset_mm + displacement_mm
    return stress_kpa * plan.box.area_mm2 / contact_area_mm2(plan.box.shape, plan.box.size_mm, offset_mm)
