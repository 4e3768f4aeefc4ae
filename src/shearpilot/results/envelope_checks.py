"""Whether an envelope is good enough to design on, and which further specimen would settle a doubt."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from shearpilot.messages import Message
from shearpilot.plan.states import State
from shearpilot.predict.joint import Peak
from shearpilot.results.model import Remedy, Results, StageResult
from shearpilot.results.peaks import final_peak, line_through, own_peak
from shearpilot.soil.envelope import (
    MIN_R_SQUARED,
    SAME_STRESS_WITHIN,
    Envelope,
    envelope_from,
)
from shearpilot.soil.line_fit import LineFit

MIN_ANGLE_DEG = 4.0  # no drained soil has less: it is the residual angle of sodium montmorillonite
MAX_ANGLE_WIDTH_DEG = 15.0  # of its interval
# How far the strength may be too high, and too low, at the ends of its 90 % interval. Too high is unsafe.
MAX_STRENGTH_TOO_HIGH, MAX_STRENGTH_TOO_LOW = 0.15, 0.25  # at the mean of the tested normal stresses
MAX_RATIO_RISE = 0.08  # of τp/σn with σn: 6 % of commercial samples rise by more
NEGATIVE_COHESION = 0.1  # of the largest peak

IMPOSSIBLE = Message("verdict_impossible_envelope")
SCATTERED = Message("verdict_peaks_scattered")


def envelope_doubts(results: Results) -> Iterator[Message]:
    if (envelope := results.envelope) is None:
        return
    largest_kpa = max(stage.peak_shear_stress_kpa or 0.0 for stage in results.stages)
    if (
        envelope.friction_angle_deg < MIN_ANGLE_DEG
        or envelope.cohesion_kpa < -NEGATIVE_COHESION * largest_kpa
    ):
        yield IMPOSSIBLE
    elif envelope.r_squared < MIN_R_SQUARED:
        yield SCATTERED
    elif results.lower_bound_envelope:  # Without one, its uncertainty is not known.
        yield from _contradictions(results, envelope)
    if results.lower_bound_envelope and results.state.has_ended:
        peaks = [final_peak(stage) for stage in results.usable_stages]
        yield from _uncertainties(_line(peaks, results))


def _contradictions(results: Results, envelope: Envelope) -> Iterator[Message]:
    """Judged by each curve's own peak, since the joint estimate smooths a contradiction over."""
    stages = results.usable_stages
    if rise := _steepest_rise(stages):
        by_fraction, lower, higher = rise
        yield Message(
            "verdict_stress_ratio_rises",
            lower_stage=lower.stage,
            higher_stage=higher.stage,
            by_fraction=by_fraction,
        )
    elif envelope.has_impossible_cohesion:
        yield IMPOSSIBLE
    elif envelope_from(_line([own_peak(stage) for stage in stages], results)).r_squared < MIN_R_SQUARED:
        yield SCATTERED


def _steepest_rise(stages: Sequence[StageResult]) -> tuple[float, StageResult, StageResult] | None:
    """Of τp/σn, from a lower normal stress to a higher. None unless it is beyond the usual."""
    peaks = [(stage, own_peak(stage)) for stage in stages]
    ratios = [(s, p.shear_stress_kpa / p.normal_stress_kpa) for s, p in peaks if p.normal_stress_kpa > 0]
    rises = [
        (higher_ratio / lower_ratio - 1, lower, higher)
        for (lower, lower_ratio), (higher, higher_ratio) in permutations(ratios, 2)
        if lower.normal_stress_at_peak_kpa < (1 - SAME_STRESS_WITHIN) * higher.normal_stress_at_peak_kpa
        and higher_ratio > (1 + MAX_RATIO_RISE) * lower_ratio > 0
    ]
    return max(rises, key=lambda rise: rise[0], default=None)


def _uncertainties(line: LineFit) -> Iterator[Message]:
    envelope = envelope_from(line)
    assert envelope.friction_angle_interval_deg
    low_deg, high_deg = envelope.friction_angle_interval_deg
    mean_kpa = float(line.normal_kpa.mean())
    strength_kpa, (low_kpa, high_kpa) = (
        envelope.strength_kpa(mean_kpa),
        line.interval(line.weights_at(mean_kpa)),
    )
    if high_deg - low_deg > MAX_ANGLE_WIDTH_DEG:
        yield Message("verdict_angle_uncertain", low_deg=low_deg, high_deg=high_deg)
    elif (
        low_kpa < (1 - MAX_STRENGTH_TOO_HIGH) * strength_kpa
        or high_kpa > (1 + MAX_STRENGTH_TOO_LOW) * strength_kpa
    ):
        yield Message("verdict_strength_uncertain", normal_kpa=mean_kpa, low_kpa=low_kpa, high_kpa=high_kpa)


def _line(peaks: Sequence[Peak], results: Results) -> LineFit:
    line = line_through(peaks, bool(results.cohesion_fixed))
    assert line, "the results have an envelope through these normal stresses"
    return line


def remedy_for(results: Results) -> Remedy | None:
    """One more specimen, sheared to failure. None if neither the envelope nor a prediction is in doubt."""
    if not (
        results.lower_bound_envelope and results.state is State.COMPLETED and results.verdict == "doubtful"
    ):
        return None
    stages = sorted(results.usable_stages, key=lambda stage: stage.normal_stress_kpa)
    doubts = list(envelope_doubts(results))
    if suspect := _suspect(results, stages, doubts):
        return _remedy(results, suspect.normal_stress_kpa)
    if not doubts:
        return None
    stresses_kpa = [stage.normal_stress_kpa for stage in stages if stage.basis == "predicted"]
    remedies = [_remedy(results, kpa) for kpa in (*stresses_kpa, stages[0].normal_stress_kpa / 2)]
    if not any(remedy.is_enough for remedy in remedies):  # A higher load comes last: the rig may not bear it.
        remedies.append(_remedy(results, 2 * stages[-1].normal_stress_kpa))
    return min(remedies, key=lambda remedy: (not remedy.is_enough, remedy.angle_width_deg))


def _suspect(
    results: Results, stages: Sequence[StageResult], doubts: Sequence[Message]
) -> StageResult | None:
    """The stage whose peak is most likely to be wrong. `stages` begins at the lowest normal stress."""
    if unreliable := [stage for stage in stages if _is_unreliable(stage)]:
        return unreliable[0]
    if rise := _steepest_rise(stages):
        _, lower, higher = rise
        return next((stage for stage in (lower, higher) if stage.basis == "predicted"), lower)
    if IMPOSSIBLE not in doubts and SCATTERED not in doubts:
        return None
    line = _line([own_peak(stage) for stage in stages], results)
    misses_kpa = dict(zip((s.stage for s in stages), abs(line.residuals_kpa(line.peaks_kpa)), strict=True))
    return max(stages, key=lambda stage: (stage.basis == "predicted", misses_kpa[stage.stage]))


def _is_unreliable(stage: StageResult) -> bool:
    return stage.basis == "predicted" and stage.reliable is False


def _remedy(results: Results, normal_kpa: float) -> Remedy:
    """The intervals to expect if the new peak falls on the present envelope."""
    assert results.envelope
    replaced = next((s for s in results.predicted_stages if s.normal_stress_kpa == normal_kpa), None)
    kept = [stage for stage in results.usable_stages if stage is not replaced]
    new = Peak(normal_kpa, results.envelope.strength_kpa(normal_kpa))
    line = _line([*map(final_peak, kept), new], results)
    expected = envelope_from(line)
    assert expected.friction_angle_interval_deg
    stays_doubtful = any(stage.verdict == "doubtful" for stage in kept) or _steepest_rise(kept)
    is_enough = not (stays_doubtful or expected.r_squared < MIN_R_SQUARED or any(_uncertainties(line)))
    low_deg, high_deg = expected.friction_angle_interval_deg
    return Remedy(
        normal_stress_kpa=normal_kpa,
        replaces_stage=replaced.stage if replaced else None,
        cohesion_interval_kpa=expected.cohesion_interval_kpa,
        friction_angle_interval_deg=expected.friction_angle_interval_deg,
        is_enough=is_enough,
        advice=Message(
            "uncertainty_remedy",
            normal_kpa=normal_kpa,
            replaced_stage=replaced.stage if replaced else None,
            within_deg=(high_deg - low_deg) / 2,
            is_enough=is_enough,
        ),
    )
