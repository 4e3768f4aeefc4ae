"""Whether each stage, and the test, can be trusted: sound, doubtful or invalid, and why."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from shearpilot.messages.numbers import stages_named
from shearpilot.plan.outcomes import Finding, ResidualOutcome, StageOutcome, worst
from shearpilot.plan.states import State
from shearpilot.results.model import Results, StageResult
from shearpilot.soil.envelope import MIN_R_SQUARED
from shearpilot.soil.residual import StagePeak, is_above_the_peak

NORMAL_STRESS_UNKNOWN = "the normal stress was still changing, so its value at the stop stands for the peak's"
NONE_MEASURED = "No stage was sheared to failure, so no measured peak supports the predicted ones."
ABOVE_THE_PEAK = Finding("doubtful", "it is above the peak strength, so one of the two is wrong", "procedure")
NEGATIVE_COHESION = 0.1  # of the largest peak
LIGHTEST_MG_M3, DENSEST_MG_M3 = 0.3, 4.5  # dry peat and iron ore
UNSEEN_WITHOUT = {
    "normal_force": "The normal load was not measured, so a load that came off or was wrong may not show.",
    "horizontal_gauge": "There is no horizontal gauge, so a drive that slipped or miscounted may not show.",
    "vertical_gauge": "There is no vertical gauge, so consolidation and volume change were not followed.",
}
RUN_BY_HAND = "The motor was run by hand, so nothing checked the horizontal gauge's travel against it."
CALIBRATION_UNSEEN = (
    "Calibrations are taken on trust: a load cell that was wrong before it took up its load, or a gauge "
    "whose scale was wrong at its zero, may not show."
)


def stage_verdict(findings: Sequence[Finding]) -> dict[str, Any]:
    """The fields of StageResult that hold it."""
    return {
        "verdict": worst(finding.verdict for finding in findings),
        "verdict_reasons": tuple(dict.fromkeys(f.reason for f in findings if f.verdict != "sound")),
        "findings": tuple(findings),
    }


def with_verdict(results: Results, roles: Collection[str], outcomes: Sequence[StageOutcome]) -> Results:
    """`roles` are those that the rig has."""
    unchecked = [text for role, text in UNSEEN_WITHOUT.items() if role not in roles]
    unchecked += [RUN_BY_HAND] if "manual_drive" in roles else []
    unchecked += [
        f"Stage {outcome.stage} was run by a release that did not check its sensors against each other."
        for outcome in outcomes
        if outcome.findings is None
    ]
    return judged(results).model_copy(update={"unchecked": (*unchecked, CALIBRATION_UNSEEN)})


def judged(results: Results) -> Results:
    reasons = tuple(dict.fromkeys(_reasons(results)))
    is_usable = any(stage.verdict != "invalid" and not stage.left_out for stage in results.stages)
    has_lost_its_envelope = results.envelope is None and any(s.verdict == "invalid" for s in results.stages)
    verdict = "invalid" if not is_usable or has_lost_its_envelope else "doubtful" if reasons else "sound"
    return results.model_copy(update={"verdict": verdict, "verdict_reasons": reasons})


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
    most_kpa = interval_kpa[1] if interval_kpa else stage.peak_shear_stress_kpa or 0.0
    return StagePeak(stage.normal_stress_kpa, stage.normal_stress_at_peak_kpa, most_kpa)


def _reasons(results: Results) -> Iterator[str]:
    if results.state is not State.COMPLETED:
        ending = results.state if results.state.has_ended else "not finished"
        yield f"The test is {results.with_reason(ending)}."
    for stage in results.stages:
        left_out = ", and is left out of the envelope" if stage.verdict == "invalid" else ""
        if stage.verdict_reasons and not stage.left_out:
            yield f"Stage {stage.stage} is {stage.verdict}{left_out}: {'; '.join(stage.verdict_reasons)}."
    if results.stages and all(stage.left_out for stage in results.stages):
        yield "Every stage is left out."
    for specimen in results.specimens:
        density = specimen.state.bulk_density_mg_m3
        if density and not LIGHTEST_MG_M3 < density < DENSEST_MG_M3:
            named = stages_named(specimen.stages)
            yield f"{named}: no soil has a bulk density of {density:.2f} Mg/m³. Check the masses and height."
    for residual in results.residuals:
        yield from _residual_reasons(residual)
    if results.has_only_predicted_peaks:
        yield NONE_MEASURED
    if envelope := results.envelope:
        largest_kpa = max(stage.peak_shear_stress_kpa or 0.0 for stage in results.stages)
        if envelope.friction_angle_deg <= 0 or envelope.cohesion_kpa < -NEGATIVE_COHESION * largest_kpa:
            yield "The peaks give an envelope that no soil has, so one of them at least is wrong."
        elif envelope.r_squared < MIN_R_SQUARED:
            yield "The peaks lie far from one straight line."


def _residual_reasons(residual: ResidualOutcome) -> Iterator[str]:
    reasons = [finding.reason for finding in residual.findings if finding.verdict != "sound"]
    reasons += [] if residual.steady else ["it was not yet steady"]
    if reasons:
        strength = f"The residual strength at {residual.normal_stress_kpa:.4g} kPa"
        yield f"{strength} is doubtful: {'; '.join(reasons)}."
