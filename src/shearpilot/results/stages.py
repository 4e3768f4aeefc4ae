"""The peak of each stage: as measured, or as predicted and then revised."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from shearpilot.control.stage_verdict import EndedStage, peak_findings
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Finding, StageOutcome
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.revise import revise_stages
from shearpilot.results.model import RecordedPeak, StageResult, measured_peak, predicted_peak
from shearpilot.results.verdicts import NORMAL_STRESS_UNKNOWN, stage_verdict
from shearpilot.soil.curve import Curve
from shearpilot.soil.specimen import contact_area_mm2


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
    return [
        _result(plan, stage, recorded.get(stage.outcome.stage), list(_later_findings(plan, stage, ended)))
        for stage in ended
    ]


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
            "sound", f"its return sheared it in reverse, to {stage.reverse_kpa:.1f} kPa", "procedure"
        )
    if stage.estimate and plan.full_stages[number - 1].boundary != "constant_load":
        yield Finding("doubtful", "its peak was predicted while the normal stress was changing", "prediction")
    measured = [each.outcome for each in stages if each.outcome.basis == "measured"]
    if is_predicted and measured and not any(map(_can_revise_others, measured)):
        reason = "no sound stage was sheared to failure to support its prediction"
        yield Finding("doubtful", reason, "prediction")


def _result(
    plan: Plan, stage: EndedStage, recorded: RecordedPeak | None, later_findings: Sequence[Finding]
) -> StageResult:
    outcome, estimate, is_measured = stage.outcome, stage.estimate, stage.outcome.basis == "measured"
    flags = [*outcome.flags, *(estimate.flags if estimate else ())]
    if plan.full_stages[outcome.stage - 1].boundary == "constant_load":
        at_largest_kpa = _under_constant_load(plan, outcome, outcome.largest_at_mm)
        peak_mm = estimate.peak_displacement_mm if estimate else outcome.largest_at_mm
        at_peak_kpa = _under_constant_load(plan, outcome, peak_mm)
    else:
        at_peak_kpa = at_largest_kpa = outcome.normal_stress_at_largest_kpa
        flags += [NORMAL_STRESS_UNKNOWN] if estimate else []
    flags += [finding.reason for finding in later_findings if finding.source != "prediction"]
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
        revised=stage.revised,
        mobilization=None if plan.is_last_of_specimen(outcome.stage) and is_measured else stage.mobilization,
        earlier_shear_stress_kpa=stage.earlier_kpa,
        reverse_shear_stress_kpa=stage.reverse_kpa,
        recorded_peak=recorded,
        rate_mm_per_min=outcome.rate_mm_per_min,
        achieved_rate_mm_per_min=outcome.achieved_rate_mm_per_min,
        rate_steps=outcome.rate_steps,
        duration_s=outcome.duration_s,
        time_to_drain_s=outcome.time_to_drain_s,
        flags=tuple(dict.fromkeys(flags)),
        **stage_verdict([*(outcome.findings or ()), *later_findings]),
        **(measured_peak(*largest) if is_measured else predicted_peak(estimate)),
    )


def _under_constant_load(plan: Plan, outcome: StageOutcome, displacement_mm: float) -> float:
    """As the load cell measured it, where there is one."""
    stress_kpa = outcome.load_share * outcome.normal_stress_kpa
    if not plan.corrections.area:
        return stress_kpa
    offset_mm = outcome.start_offset_mm + displacement_mm
    return stress_kpa * plan.box.area_mm2 / contact_area_mm2(plan.box.shape, plan.box.size_mm, offset_mm)
