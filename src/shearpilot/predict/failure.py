"""Whether a curve that has ended shows its own strength, so that nothing is left to predict."""

from shearpilot.predict.buffer import readings_of, up_to
from shearpilot.predict.estimate import LIMIT_REACHED, Estimate
from shearpilot.predict.methods import MIN_POINTS
from shearpilot.predict.smoothing import despiked, strength_reached_mm
from shearpilot.predict.softening import PeakWatch, seen_peak
from shearpilot.predict.trend import read_trend
from shearpilot.soil.curve import Curve

VISIBLE_FALL, FALL_OVER_NOISE = 0.01, 5.0
MINIMUM_STRESS_RATIO = 0.3  # a small fall below it is the box seating


def ends_past_a_peak(curve: Curve, failure_limit_mm: float) -> bool:
    """Whether a thinned curve, without its spikes and slips, ends visibly below its highest stress."""
    trend = (
        read_trend(curve, failure_limit_mm)
        if len(curve) >= MIN_POINTS and curve.displacement_mm[-1] > 0
        else None
    )
    if trend is None or trend.highest_kpa < MINIMUM_STRESS_RATIO * (curve.normal_stress_kpa or 0.0):
        return False
    return 1 - trend.stress_kpa / trend.highest_kpa > max(VISIBLE_FALL, FALL_OVER_NOISE * trend.rise_noise)


def failure_mm(curve: Curve, failure_limit_mm: float) -> float:
    """Where a thinned curve that has failed first reached its strength."""
    return strength_reached_mm(despiked(up_to(curve, failure_limit_mm)))


def failure_of(curve: Curve, failure_limit_mm: float) -> Estimate | None:
    """The strength of a thinned curve that has passed its peak or reached the limit; otherwise None."""
    within = despiked(up_to(curve, failure_limit_mm))
    peak_kpa = within.peak_shear_stress_kpa
    # An unknown normal stress is taken to be like the strength.
    watch = PeakWatch(curve.normal_stress_kpa or max(peak_kpa, 1.0), failure_limit_mm)
    for displacement_mm, stress_kpa, _ in readings_of(within):
        watch.add(displacement_mm, stress_kpa)
    if watch.passed() or ends_past_a_peak(within, failure_limit_mm):
        return seen_peak(peak_kpa, within.peak_displacement_mm)
    if curve.displacement_mm[-1] >= failure_limit_mm and peak_kpa > 0:
        return seen_peak(peak_kpa, within.peak_displacement_mm, LIMIT_REACHED)
    return None
