"""Whether the shear stress has passed its peak, whatever the noise, spikes and seating dips."""

import math
from collections import deque
from statistics import median

from shearpilot.messages import Message
from shearpilot.predict.estimate import PEAK_PASSED, Estimate
from shearpilot.predict.scale import length_scale_mm

PLAIN_DROP = 0.05
SEEN_PEAK_ERRORS = (0.01, 0.15)  # of its stress and its displacement
LOWEST_PLAUSIBLE_STRESS_RATIO = 0.45
LOWEST_PEAK_STRESS_RATIO = 0.05
# Lengths, as fractions of the length scale.
SMOOTHING_LENGTH = 0.015
LASTING_LENGTH = 0.02
LONGEST_SEATING_DIP = 0.05
LONGEST_FALSE_PLATEAU = 0.2


class PeakWatch:
    """Follows a running median of the buffer's points."""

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
        if middle_mm - self.peak_mm >= longest_stall(stress_ratio) * length_scale_mm(
            self._limit_mm, self.peak_mm
        ):
            self._lasting_drop = 1 - max(level for _, level in self._levels) / self.peak_kpa
        else:
            self._lasting_drop = 0.0

    def passed(self, drop: float | None = None) -> bool:
        return self._lasting_drop > (PLAIN_DROP if drop is None else drop)


def longest_stall(stress_ratio: float) -> float:
    """As a fraction of the length scale. Few soils fail at a low ratio, but many boxes stall there."""
    if stress_ratio <= LOWEST_PEAK_STRESS_RATIO:
        return math.inf
    return LONGEST_SEATING_DIP if stress_ratio > LOWEST_PLAUSIBLE_STRESS_RATIO else LONGEST_FALSE_PLATEAU


def _slide(
    window: deque[tuple[float, float]], point: tuple[float, float], length_mm: float, fewest: int
) -> None:
    window.append(point)
    while len(window) > fewest and point[0] - window[0][0] > length_mm:
        window.popleft()


def seen_peak(peak_kpa: float, peak_mm: float, flag: Message = PEAK_PASSED) -> Estimate:
    """A peak that needs no predicting."""
    stresses, displacements = (
        ((1 - error) * value, (1 + error) * value)
        for error, value in zip(SEEN_PEAK_ERRORS, (peak_kpa, peak_mm), strict=True)
    )
    return Estimate(peak_kpa, peak_mm, stresses, displacements, (flag,), reliable=True)
