"""Whether the shear stress has passed its peak, whatever the noise, spikes and seating dips."""

from collections import deque
from statistics import median

PLAIN_DROP = 0.05
LOWEST_PLAUSIBLE_STRESS_RATIO = 0.45
LOWEST_PEAK_STRESS_RATIO = 0.05
# Lengths, as shares of the failure limit.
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
        _slide(self._points, (displacement_mm, shear_stress_kpa), SMOOTHING_LENGTH * self._limit_mm, 3)
        if len(self._points) < 3:
            return
        middle_mm = self._points[len(self._points) // 2][0]
        level_kpa = median(stress for _, stress in self._points)
        _slide(self._levels, (middle_mm, level_kpa), LASTING_LENGTH * self._limit_mm, 1)
        if level_kpa > self.peak_kpa:
            self.peak_mm, self.peak_kpa = middle_mm, level_kpa
        stress_ratio = self.peak_kpa / self._normal_stress_kpa
        # Few soils fail at so low a stress ratio, but many boxes stall there while they seat.
        wait = LONGEST_SEATING_DIP if stress_ratio > LOWEST_PLAUSIBLE_STRESS_RATIO else LONGEST_FALSE_PLATEAU
        if stress_ratio > LOWEST_PEAK_STRESS_RATIO and middle_mm - self.peak_mm >= wait * self._limit_mm:
            self._lasting_drop = 1 - max(level for _, level in self._levels) / self.peak_kpa
        else:
            self._lasting_drop = 0.0

    def passed(self, drop: float | None = None) -> bool:
        return self._lasting_drop > (PLAIN_DROP if drop is None else drop)


def _slide(
    window: deque[tuple[float, float]], point: tuple[float, float], length_mm: float, fewest: int
) -> None:
    window.append(point)
    while len(window) > fewest and point[0] - window[0][0] > length_mm:
        window.popleft()
