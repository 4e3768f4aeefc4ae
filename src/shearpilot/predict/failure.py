"""Whether a curve shows its own strength, so that nothing is left to predict: live, or once it has ended."""

from collections import deque
from dataclasses import replace
from statistics import median

from shearpilot.messages import Message
from shearpilot.predict.buffer import length_scale_mm, readings_of, up_to
from shearpilot.predict.estimate import FALLEN, LIMIT_REACHED, PEAK_PASSED, Estimate, judged
from shearpilot.predict.methods import MIN_POINTS
from shearpilot.predict.smoothing import strength_reached_mm
from shearpilot.predict.trend import PLAIN_DROP, longest_stall, read_trend
from shearpilot.soil.curve import Curve
from shearpilot.soil.spikes import despiked

VISIBLE_FALL, FALL_OVER_NOISE = 0.01, 5.0
MINIMUM_STRESS_RATIO = 0.3  # a small fall below it is the box seating
SEEN_PEAK_ERRORS = (0.01, 0.15)  # of its stress and its displacement
READINGS_OF_A_FALL = 3
RISE_AFTER_A_DIP = 0.25  # Of nine measured curves that were cut in a dip, one rose by more.
SMOOTHING_LENGTH, LASTING_LENGTH = 0.015, 0.02  # of the length scale


class PeakWatch:
    """Whether the stress has passed its peak, whatever the noise and seating dips, by a running median."""

    def __init__(self, normal_stress_kpa: float, failure_limit_mm: float) -> None:
        self.peak_mm = 0.0
        self.peak_kpa = 0.0
        self._normal_stress_kpa = normal_stress_kpa
        self._limit_mm = failure_limit_mm
        self._points: deque[tuple[float, float]] = deque()
        self._levels: deque[tuple[float, float]] = deque()
        self._lasting_drop = 0.0

    def add(self, displacement_mm: float, shear_stress_kpa: float) -> None:
        scale_mm = length_scale_mm(self._limit_mm, displacement_mm)
        _slide(self._points, (displacement_mm, shear_stress_kpa), SMOOTHING_LENGTH * scale_mm, 3)
        if len(self._points) < 3:
            return
        middle_mm = self._points[len(self._points) // 2][0]
        level_kpa = median(stress for _, stress in self._points)
        _slide(self._levels, (middle_mm, level_kpa), LASTING_LENGTH * scale_mm, 1)
        if level_kpa > self.peak_kpa:
            self.peak_mm, self.peak_kpa = middle_mm, level_kpa
        stress_ratio = self.peak_kpa / self._normal_stress_kpa
        stall_mm = longest_stall(stress_ratio) * length_scale_mm(self._limit_mm, self.peak_mm)
        if middle_mm - self.peak_mm >= stall_mm:
            self._lasting_drop = 1 - max(level for _, level in self._levels) / self.peak_kpa
        else:
            self._lasting_drop = 0.0

    def passed(self, drop: float | None = None) -> bool:
        return self._lasting_drop > (PLAIN_DROP if drop is None else drop)


def _slide(
    window: deque[tuple[float, float]], point: tuple[float, float], length_mm: float, min_count: int
) -> None:
    window.append(point)
    while len(window) > min_count and point[0] - window[0][0] > length_mm:
        window.popleft()


def seen_peak(peak_kpa: float, peak_mm: float, flag: Message = PEAK_PASSED) -> Estimate:
    """A peak that needs no predicting."""
    stresses, displacements = (
        ((1 - error) * value, (1 + error) * value)
        for error, value in zip(SEEN_PEAK_ERRORS, (peak_kpa, peak_mm), strict=True)
    )
    return Estimate(peak_kpa, peak_mm, stresses, displacements, (flag,), reliable=True)


def stopped_in_a_dip(seen: Estimate) -> Estimate:
    """A fall that is too slight to be sure of: the highest stress may be the peak, or lie well below it."""
    low_kpa, _ = seen.peak_shear_stress_interval_kpa
    interval_kpa = (low_kpa, (1 + RISE_AFTER_A_DIP) * seen.peak_shear_stress_kpa)
    return judged(replace(seen, peak_shear_stress_interval_kpa=interval_kpa, flags=(FALLEN,)))


def has_fallen_plainly(curve: Curve, failure_limit_mm: float) -> bool:
    """Whether a thinned curve, without its spikes, ends well below its peak, and beyond a mere dip."""
    peak_mm = curve.peak_displacement_mm
    if (
        len(curve) < MIN_POINTS
        or peak_mm <= 0
        or (curve.displacement_mm > peak_mm).sum() < READINGS_OF_A_FALL
    ):
        return False
    if (trend := read_trend(curve, failure_limit_mm)) is None:
        return False
    stall = longest_stall(trend.highest_kpa / (curve.normal_stress_kpa or trend.highest_kpa))
    return trend.has_fallen and trend.reach_mm - peak_mm >= stall * length_scale_mm(failure_limit_mm, peak_mm)


def ends_past_a_peak(curve: Curve, failure_limit_mm: float) -> bool:
    """Whether a thinned curve, without its spikes and slips, ends visibly below its highest stress."""
    if len(curve) < MIN_POINTS or curve.displacement_mm[-1] <= 0:
        return False
    trend = read_trend(curve, failure_limit_mm)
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
