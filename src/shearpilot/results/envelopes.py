"""The envelopes through a test's peaks and residual strengths."""

from collections.abc import Iterable, Sequence
from typing import Any

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Outcome, ResidualOutcome, StageOutcome
from shearpilot.predict.joint import Peak
from shearpilot.results.model import Results, StageResult
from shearpilot.results.peaks import final_peak, line_through
from shearpilot.results.stages import live_result
from shearpilot.soil.envelope import Envelope, envelope_from, lower_bound_from

_NO_INTERVALS = {"peak_shear_stress_interval_kpa": None, "peak_displacement_interval_mm": None}


def peak_envelopes(stages: Sequence[StageResult], cohesion_fixed: bool = False) -> dict[str, Any]:
    """The fields of Results that hold them."""
    usable = [stage for stage in stages if stage.is_usable]
    peaks = [final_peak(stage) for stage in usable]
    largest = [Peak(stage.normal_stress_at_largest_kpa, stage.largest_shear_stress_kpa) for stage in usable]
    recorded = [
        Peak(s.normal_stress_kpa, s.recorded_peak.shear_stress_kpa) for s in usable if s.recorded_peak
    ]
    line = line_through(peaks, cohesion_fixed)
    envelope = envelope_from(line) if line else None
    lower_bound = lower_bound_from(line) if line else None
    without_cohesion = _fit(peaks, through_origin=True)
    if any(stage.has_unknown_error for stage in usable):
        envelope, without_cohesion, lower_bound = _bare(envelope), _bare(without_cohesion), None
    uncorrected = _fit(largest)
    if any(stage.basis == "predicted" for stage in usable):  # It is known to be too low.
        uncorrected = _bare(uncorrected)
    return {
        "envelope": envelope,
        "lower_bound_envelope": lower_bound,
        "no_envelope_reason": None if envelope else _why_none(peaks),
        "envelope_without_cohesion": without_cohesion,
        "uncorrected_envelope": uncorrected,
        "recorded_envelope": _fit(recorded) if len(recorded) == len(peaks) else None,
    }


def residual_envelopes(residuals: Sequence[ResidualOutcome], cohesion_fixed: bool = False) -> dict[str, Any]:
    """With one normal stress the line goes through the origin, as is usual for residual strength."""
    points = [Peak(residual.normal_stress_kpa, residual.shear_stress_kpa) for residual in residuals]
    through_origin = _fit(points, through_origin=True)
    return {
        "residual_envelope": _fit(points, cohesion_fixed) or through_origin,
        "residual_envelope_without_cohesion": through_origin,
    }


def envelope_so_far(outcomes: Iterable[Outcome]) -> Envelope | None:
    """Through the live peaks, unrevised. Quick enough for every refresh of a page."""
    stages = (live_result(outcome) for outcome in outcomes if isinstance(outcome, StageOutcome))
    return _fit([final_peak(stage) for stage in stages if stage.is_usable])


def without_search_bounds(results: Results) -> Results:
    """Stored results can hold the published method's search bounds as intervals. No document prints them."""
    if not any(stage.has_unknown_error for stage in results.stages):
        return results
    changes: dict[str, Any] = {
        "stages": tuple(
            stage.model_copy(update=_NO_INTERVALS) if stage.has_unknown_error else stage
            for stage in results.stages
        ),
        "envelope": _bare(results.envelope),
        "envelope_without_cohesion": _bare(results.envelope_without_cohesion),
    }
    return results.model_copy(update=changes)


def _fit(peaks: Sequence[Peak], through_origin: bool = False) -> Envelope | None:
    line = line_through(peaks, through_origin)
    return envelope_from(line) if line else None


def _bare(envelope: Envelope | None) -> Envelope | None:
    return envelope and envelope.without_intervals()


def _why_none(peaks: Sequence[Peak]) -> Message:
    return Message("envelope_one_usable_stress" if peaks else "envelope_no_usable_peak")
