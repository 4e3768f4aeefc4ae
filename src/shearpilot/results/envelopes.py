"""The envelopes through a test's peaks and residual strengths."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Outcome, ResidualOutcome, StageOutcome
from shearpilot.results.model import StageResult
from shearpilot.results.stages import live_result
from shearpilot.soil.envelope import Envelope, Interval, fit_envelope


class Point(NamedTuple):
    normal_stress_kpa: float
    shear_stress_kpa: float
    interval_kpa: Interval | None = None


def peak_envelopes(stages: Sequence[StageResult]) -> dict[str, Any]:
    """The fields of Results that hold them."""
    usable = [stage for stage in stages if stage.is_usable]
    peaks = _peaks(usable)
    largest = [Point(stage.normal_stress_at_largest_kpa, stage.largest_shear_stress_kpa) for stage in usable]
    recorded = [
        Point(s.normal_stress_kpa, s.recorded_peak.shear_stress_kpa) for s in usable if s.recorded_peak
    ]
    envelope = _fit(peaks)
    return {
        "envelope": envelope,
        "no_envelope_reason": None if envelope else _why_none(peaks),
        "envelope_without_cohesion": _fit(peaks, through_origin=True),
        "uncorrected_envelope": _fit(largest),
        "recorded_envelope": _fit(recorded) if len(recorded) == len(peaks) else None,
    }


def residual_envelopes(residuals: Sequence[ResidualOutcome]) -> dict[str, Any]:
    """With one normal stress the line goes through the origin, as is usual for residual strength."""
    points = [Point(residual.normal_stress_kpa, residual.shear_stress_kpa) for residual in residuals]
    through_origin = _fit(points, through_origin=True)
    return {
        "residual_envelope": _fit(points) or through_origin,
        "residual_envelope_without_cohesion": through_origin,
    }


def envelope_so_far(outcomes: Iterable[Outcome]) -> Envelope | None:
    """Through the live peaks, unrevised. Quick enough for every refresh of a page."""
    return _fit(_peaks(live_result(outcome) for outcome in outcomes if isinstance(outcome, StageOutcome)))


def _peaks(stages: Iterable[StageResult]) -> list[Point]:
    return [
        Point(
            stage.normal_stress_at_peak_kpa, stage.peak_shear_stress_kpa, stage.peak_shear_stress_interval_kpa
        )
        for stage in stages
        if stage.is_usable and stage.peak_shear_stress_kpa is not None
    ]


def _fit(points: Sequence[Point], through_origin: bool = False) -> Envelope | None:
    try:
        return fit_envelope(
            # A gauge can read just below zero where a loose soil has shed all its normal stress.
            [max(point.normal_stress_kpa, 0) for point in points],
            [point.shear_stress_kpa for point in points],
            intervals_kpa=[point.interval_kpa for point in points],
            through_origin=through_origin,
        )
    except NoAnswerError:
        return None


def _why_none(peaks: Sequence[Point]) -> Message:
    return Message("envelope_one_usable_stress" if peaks else "envelope_no_usable_peak")
