"""The envelopes through a test's peaks and residual strengths."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from shearpilot.core.errors import NoAnswerError
from shearpilot.plan.outcomes import Outcome, ResidualOutcome, StageOutcome
from shearpilot.results.model import StageResult
from shearpilot.soil.envelope import Envelope, Interval, fit_envelope


class Point(NamedTuple):
    normal_stress_kpa: float
    shear_stress_kpa: float
    interval_kpa: Interval | None = None


def peak_envelopes(stages: Sequence[StageResult]) -> dict[str, Any]:
    """The fields of Results that hold them."""
    peaks, largest, recorded = [], [], []
    for stage in stages:
        if stage.peak_shear_stress_kpa is None or not stage.is_usable:
            continue
        normal_kpa = stage.normal_stress_at_peak_kpa
        peaks.append(Point(normal_kpa, stage.peak_shear_stress_kpa, stage.peak_shear_stress_interval_kpa))
        largest.append(Point(stage.normal_stress_at_largest_kpa, stage.largest_shear_stress_kpa))
        if stage.recorded_peak:
            recorded.append(Point(stage.normal_stress_kpa, stage.recorded_peak.shear_stress_kpa))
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
    points = []
    for outcome in outcomes:
        if not isinstance(outcome, StageOutcome) or outcome.verdict == "invalid":
            continue
        normal_kpa, estimate = outcome.normal_stress_at_largest_kpa, outcome.estimate
        if outcome.basis == "measured":
            points.append(Point(normal_kpa, outcome.largest_shear_stress_kpa))
        elif estimate:
            points.append(
                Point(normal_kpa, estimate.peak_shear_stress_kpa, estimate.peak_shear_stress_interval_kpa)
            )
    return _fit(points)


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


def _why_none(peaks: Sequence[Point]) -> str:
    if not peaks:
        return "No stage gave a usable peak."
    return "There is a usable peak at only one normal stress, and c' and φ' need two or more."
