"""The results of curves that another machine recorded."""

from collections.abc import Iterator, Mapping, Sequence

from shearpilot.control.stage_verdict import EndedStage, peak_findings
from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.plan.details import Project, SoilSample, Specimen
from shearpilot.plan.model import UsedValidation
from shearpilot.plan.outcomes import Finding, StageOutcome
from shearpilot.predict.estimate import LIMIT_ASSUMED, Estimate
from shearpilot.predict.failure import stopped_in_a_dip
from shearpilot.predict.prior import Prior
from shearpilot.predict.revise import revise_stages
from shearpilot.results.details import BoxSize, SampleDetails, TestedSpecimen
from shearpilot.results.earlier_tests import validated_basis
from shearpilot.results.envelopes import peak_envelopes
from shearpilot.results.model import Results, StageResult
from shearpilot.results.peaks import with_joint_peaks
from shearpilot.results.report_data import ReportData
from shearpilot.results.stages import StagePoint, stage_result, with_findings
from shearpilot.results.staging import (
    AT_THE_LIMIT,
    Staging,
    Stated,
    ends_on_a_rise,
    for_predicting,
    shows_a_peak,
)
from shearpilot.results.verdicts import NO_PEAK, with_warnings
from shearpilot.soil.curve import Curve, ending_of
from shearpilot.soil.curve_checks import curve_doubts

IMPORTED = "imported"  # the stop reason of a curve whose stop was another machine's


def imported_test(
    curves: Sequence[Curve],
    stages: Sequence[StageResult],
    staging: Staging,
    *,
    name: str = "",
    box: BoxSize | None = None,
    notes: Sequence[Message] = (),
    validation: UsedValidation | None = None,
) -> ReportData:
    """It has no verdict of its own, since nobody watched its sensors.

    `validation` is the one that `stages` were made under.
    """
    is_predicted = any(stage.basis == "predicted" for stage in stages)
    results = Results(
        name=name,
        stages=tuple(stages),
        prediction_basis=validated_basis(validation.number) if validation and is_predicted else None,
        reading_count=sum(map(len, curves)),
        **peak_envelopes(stages),
    )
    specimens = [TestedSpecimen(numbers, Specimen()) for numbers in staging.specimens]
    details = SampleDetails(name, Project(), SoilSample(), specimens, box)
    return ReportData(with_warnings(results), details, None, curves, notes).with_details(details)


def largest_readings(curves: Sequence[Curve], failure_limit_mm: float | None) -> list[StageResult]:
    """Each peak as the largest reading up to the failure limit, with no prediction and no check."""
    return [
        _result(number, curve, _within(curve, failure_limit_mm)) for number, curve in enumerate(curves, 1)
    ]


def imported_stages(
    curves: Sequence[Curve], staging: Staging, stated: Stated, validation: UsedValidation | None = None
) -> list[StageResult]:
    """Predicted, revised and checked as the stages of a run are. Each curve needs its normal stress."""
    within = {number: _within(curve, stated.failure_limit_mm) for number, curve in enumerate(curves, 1)}
    firsts = {stages[0] for stages in staging.specimens}
    doubts = {number: curve_doubts(curve, is_fresh=number in firsts) for number, curve in within.items()}
    limit_mm = prediction_limit_mm(curves, staging, stated)
    early = [
        number for number in staging.stopped_early if curves[number - 1].displacement_mm.max() < limit_mm
    ]
    failed = [number for number in within if number not in early]
    # A peak that a sensor has put in doubt must not pass its error on.
    support = [within[number] for number in failed if not doubts[number]]
    prior, stages = validation.prior if validation else Prior(), []
    for specimen in staging.specimens:
        estimates = _predict({n: within[n] for n in specimen if n in early}, support, limit_mm, prior)
        ended: list[EndedStage] = []
        for number in specimen:
            result = _result(number, curves[number - 1], within[number], estimates)
            findings = [*result.findings, *(Finding("doubtful", doubt) for doubt in doubts[number])]
            if number in estimates and failed and not support:
                findings.append(Finding("doubtful", Message("result_prediction_unsupported"), "prediction"))
            if _rests_on_an_assumed_limit(result, stated, limit_mm):
                findings.append(Finding("doubtful", LIMIT_ASSUMED, "procedure"))
            stage = _as_ended(result)
            if number != specimen[-1]:
                stage = stage.with_curve(within[number], limit_mm)
                result = result.model_copy(update={"mobilization": stage.mobilization})
            stages.append(with_findings(result, [*findings, *peak_findings(stage, ended)]))
            ended.append(stage)
    return with_joint_peaks(stages)


def prediction_limit_mm(curves: Sequence[Curve], staging: Staging, stated: Stated) -> float:
    """Unless a limit is given, a measured peak may lie beyond the usual one. So may a predicted one, then."""
    if stated.failure_limit_mm:
        return stated.failure_limit_mm
    failed = (curve for number, curve in enumerate(curves, 1) if number not in staging.stopped_early)
    limit_mm = max([stated.limit_mm, *(curve.peak_displacement_mm for curve in failed)])
    ends_mm = (curves[number - 1].displacement_mm.max() for number in staging.stopped_early)
    if not stated.knows_the_limit and max(ends_mm, default=0) >= AT_THE_LIMIT * limit_mm:
        raise InputError(Message("result_needs_failure_limit", options=["box_size", "failure_limit"]))
    return limit_mm


def prediction_notes(curves: Sequence[Curve], staging: Staging, stated: Stated) -> Iterator[Message]:
    if staging.stopped_early and not stated.failure_limit_mm:
        limit_mm = prediction_limit_mm(curves, staging, stated)
        yield Message("result_prediction_limit", limit_mm=limit_mm, knows_the_box=bool(stated.box_mm))


def _rests_on_an_assumed_limit(result: StageResult, stated: Stated, limit_mm: float) -> bool:
    if result.revised:
        return result.revised.is_at_the_limit and stated.may_be_short(limit_mm)
    return result.has_finding(NO_PEAK) and stated.may_be_short(result.stop_displacement_mm)


def _within(curve: Curve, limit_mm: float | None) -> Curve:
    if limit_mm is None:
        return curve
    kept = curve.displacement_mm <= limit_mm
    if kept.sum() < 2:
        raise InputError(Message("result_no_curve_within_limit", name=curve.name, limit_mm=limit_mm))
    return curve.only(kept)


def _predict(
    early: Mapping[int, Curve], failed: Sequence[Curve], limit_mm: float, prior: Prior
) -> dict[int, Estimate | None]:
    """Without those that had failed by their stop."""
    if not early:
        return {}
    curves = [for_predicting(curve) for curve in early.values()]
    estimates = revise_stages(curves, failed, failure_limit_mm=limit_mm, prior=prior)
    predicted: dict[int, Estimate | None] = {}
    for (number, curve), estimate in zip(early.items(), estimates, strict=True):
        if estimate and ends_on_a_rise(curve) and not _lies_ahead(estimate, curve):
            predicted[number] = None
        elif not (estimate and estimate.measured):
            predicted[number] = estimate
        elif not shows_a_peak(curve, limit_mm):
            predicted[number] = stopped_in_a_dip(estimate)
    return predicted


def _lies_ahead(estimate: Estimate, curve: Curve) -> bool:
    """Not so if the predictor took a coarse curve's last readings for a spike."""
    return not estimate.measured and estimate.peak_shear_stress_interval_kpa[1] >= curve.peak_shear_stress_kpa


def _result(
    number: int, whole: Curve, within: Curve, estimates: Mapping[int, Estimate | None] | None = None
) -> StageResult:
    assert whole.normal_stress_kpa is not None
    estimates = estimates or {}
    is_rising = number not in estimates and ending_of(within).rising
    return stage_result(
        stage=number,
        normal_stress_kpa=whole.normal_stress_kpa,
        stop_displacement_mm=float(whole.displacement_mm.max()),
        stop_reason=IMPORTED,
        basis="predicted" if number in estimates else "measured",
        largest=StagePoint.largest_of(within, whole.normal_stress_kpa),
        revised=estimates.get(number),
        findings=[Finding("sound", NO_PEAK, "procedure")] if is_rising else [],
    )


def _as_ended(result: StageResult) -> EndedStage:
    """For the controller's own checks of a peak. A file tells no times, so those of drainage find nothing."""
    outcome = StageOutcome(
        stage=result.stage,
        step=0,
        normal_stress_kpa=result.normal_stress_kpa,
        stop_reason=IMPORTED,
        stop_displacement_mm=result.stop_displacement_mm,
        basis=result.basis,
        largest_shear_stress_kpa=result.largest_shear_stress_kpa,
        largest_at_mm=result.largest_at_mm,
        normal_stress_at_largest_kpa=result.normal_stress_at_largest_kpa,
        vertical_at_largest_mm=None,
        estimate=None,
        rate_mm_per_min=0.0,
        achieved_rate_mm_per_min=None,
        duration_s=0.0,
    )
    return EndedStage(outcome, result.revised)
