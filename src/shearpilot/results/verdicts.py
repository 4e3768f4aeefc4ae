"""Whether each stage, and the test, can be trusted, and what an engineer should know before using it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from shearpilot.messages import Message
from shearpilot.messages.message import each_once
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.outcomes import Finding, Outcome, ResidualOutcome, StageOutcome
from shearpilot.plan.states import State
from shearpilot.predict.estimate import doubt_about
from shearpilot.results.envelope_checks import envelope_doubts, remedy_for
from shearpilot.results.model import Results, StageResult
from shearpilot.soil.residual import StagePeak, is_above_the_peak

NORMAL_STRESS_UNKNOWN = Message("result_normal_stress_unknown")
NONE_MEASURED = Message("verdict_none_measured")
ABOVE_THE_PEAK = Finding("doubtful", Message("result_residual_above_peak"), "procedure")
LIGHTEST_MG_M3, DENSEST_MG_M3 = 0.3, 4.5  # dry peat and iron ore
UNSEEN_WITHOUT = {
    "normal_force": Message("verdict_no_normal_load_cell"),
    "horizontal_gauge": Message("verdict_no_horizontal_gauge"),
    "vertical_gauge": Message("verdict_no_vertical_gauge"),
}
RUN_BY_HAND = Message("verdict_run_by_hand")
GAIN_UNSEEN = Message("verdict_gain_unchecked")
CALIBRATION_UNSEEN = Message("verdict_calibration_unchecked")

NO_PEAK = Message("result_no_peak")


def with_later_findings(outcome: Outcome, monitor: MonitorState) -> Outcome:
    """What the load cell showed once the load was off, which is after the outcome was recorded."""
    later = monitor.later_findings.get(outcome.step)
    if later and isinstance(outcome, StageOutcome | ResidualOutcome):
        return replace(outcome, findings=(*(outcome.findings or ()), *later))
    return outcome


def with_verdict(
    results: Results, roles: Collection[str], outcomes: Sequence[StageOutcome], monitor: MonitorState
) -> Results:
    """`roles` are those that the rig has."""
    unchecked = [unseen for role, unseen in UNSEEN_WITHOUT.items() if role not in roles]
    if "manual_drive" in roles:
        unchecked.append(RUN_BY_HAND)
    if stages := sorted({result.stage for result in monitor.zero.unchecked}):
        unchecked.append(Message("verdict_zero_unchecked", stages=stages))
    if outcomes and not monitor.gain_is_checked:
        unchecked.append(GAIN_UNSEEN)
    if stages := [outcome.stage for outcome in outcomes if outcome.findings is None]:
        unchecked.append(Message("verdict_stage_unchecked", stages=stages))
    return judged(results).model_copy(update={"unchecked": (*unchecked, CALIBRATION_UNSEEN)})


def judged(results: Results) -> Results:
    reasons = tuple(dict.fromkeys(_reasons(results)))
    is_usable = any(stage.verdict != "invalid" and not stage.left_out for stage in results.stages)
    has_lost_its_envelope = results.envelope is None and any(s.verdict == "invalid" for s in results.stages)
    verdict = "doubtful" if reasons else "sound"
    if not is_usable or has_lost_its_envelope:
        verdict = "invalid"
    results = results.model_copy(update={"verdict": verdict, "verdict_reasons": reasons})
    return results.model_copy(update={"remedy": remedy_for(results)})


def with_residuals_checked(results: Results) -> Results:
    """Against the final peaks, which may have been revised or amended since the traverses were run."""
    residuals = tuple(_checked(residual, results) for residual in results.residuals)
    return results.model_copy(update={"residuals": residuals})


def _checked(residual: ResidualOutcome, results: Results) -> ResidualOutcome:
    own = next((s.stages for s in results.specimens if residual.stage in s.stages), (residual.stage,))
    peaks = (_peak_of(stage) for stage in results.stages if stage.stage in own and stage.is_usable)
    if not is_above_the_peak(residual.shear_stress_kpa, residual.normal_stress_kpa, peaks):
        return residual
    findings = tuple(dict.fromkeys([*residual.findings, ABOVE_THE_PEAK]))
    return replace(residual, steady=False, findings=findings)


def _peak_of(stage: StageResult) -> StagePeak:
    interval_kpa = stage.peak_shear_stress_interval_kpa
    max_kpa = interval_kpa[1] if interval_kpa else stage.peak_shear_stress_kpa or 0.0
    return StagePeak(stage.normal_stress_kpa, stage.normal_stress_at_peak_kpa, max_kpa)


def _reasons(results: Results) -> Iterator[Message]:
    if results.state is not State.COMPLETED:
        if results.state.has_ended:
            yield Message("verdict_ended_early", state=results.state, reason=results.reason)
        else:
            yield Message("verdict_not_finished", reason=results.reason)
    yield from results.damage or ()
    for stage in results.stages:
        if stage.left_out or not stage.verdict_reasons:
            continue
        if stage.verdict == "invalid":
            yield Message("verdict_stage_invalid", stage=stage.stage, reasons=stage.verdict_reasons)
        else:
            yield Message("verdict_stage_doubtful", stage=stage.stage, reasons=stage.verdict_reasons)
    if results.stages and all(stage.left_out for stage in results.stages):
        yield Message("verdict_all_left_out")
    for specimen in results.specimens:
        density = specimen.state.bulk_density_mg_m3
        if density and not LIGHTEST_MG_M3 < density < DENSEST_MG_M3:
            yield Message("verdict_impossible_density", stages=specimen.stages, density_mg_m3=density)
    for residual in results.residuals:
        yield from _residual_reasons(residual)
    if results.has_only_predicted_peaks:
        yield NONE_MEASURED
    yield from envelope_doubts(results)


def _residual_reasons(residual: ResidualOutcome) -> Iterator[Message]:
    reasons = [finding.reason for finding in residual.findings if finding.verdict != "sound"]
    if not residual.steady:
        reasons.append(Message("verdict_residual_not_steady"))
    if reasons:
        yield Message("verdict_residual_doubtful", normal_kpa=residual.normal_stress_kpa, reasons=reasons)


def with_warnings(results: Results) -> Results:
    return results.model_copy(update={"warnings": each_once(_warnings(results))})


def _warnings(results: Results) -> Iterator[Message]:
    yield from results.damage or ()
    for stage in results.stages:
        if not stage.left_out:
            yield from _stage_warnings(stage)
    if rising := [stage.stage for stage in results.stages if stage.has_finding(NO_PEAK)]:
        yield Message("result_still_rising", stages=rising)
    if results.has_only_predicted_peaks:
        yield NONE_MEASURED
    if any(stage.has_finding(NORMAL_STRESS_UNKNOWN) for stage in results.stages):
        yield Message("result_changing_load")
    if results.unfinished_stage:
        yield Message("result_stage_unfinished", stage=results.unfinished_stage.stage)
    for doubt in results.last_doubts or ():
        yield Message("result_last_doubt", doubt=doubt)
    if results.envelope:
        yield from results.envelope.warnings
    for residual in results.residuals:
        if not residual.steady:
            yield Message(
                "result_residual_not_steady",
                normal_kpa=residual.normal_stress_kpa,
                traverses=residual.traverses,
            )
    if results.residual_envelope:
        for warning in results.residual_envelope.warnings:
            yield Message("envelope_residual_warning", warning=warning)
    for specimen in results.specimens:
        yield from specimen.state.warnings


def _stage_warnings(stage: StageResult) -> Iterator[Message]:
    if stage.peak_shear_stress_kpa is None:
        yield Message("result_stage_without_peak", stage=stage.stage)
    elif stage.verdict == "invalid":
        yield Message("result_stage_invalid", stage=stage.stage)
    elif stage.estimate and (doubt := doubt_about(stage.estimate.flags)):
        # A verdict gives the reason already.
        yield Message("result_peak_uncertain", stages=[stage.stage], reason=None if stage.verdict else doubt)
    if stage.stop_reason == "recording_ended":
        yield Message("result_recording_ended", stage=stage.stage)
