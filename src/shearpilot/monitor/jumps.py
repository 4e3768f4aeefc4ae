"""Finds the jumps in a whole stretch of readings, and tells a sensor's from the soil's by their shape.

Soil that is rough is rough throughout, a slip is soon made up, and a broken specimen leaves its old curve.
"""

import numpy as np
from scipy.ndimage import grey_closing, median_filter

from shearpilot.soil.curve import Array

JUMP_OVER_NOISE = 6.0  # by chance, less than once in a thousand tests
ALONE = 0.3  # a jump is alone unless two others are this large beside it
MIN_GAUGE_STEP_MM = 0.015  # it moves a predicted peak by under 1 %


class Jumps:
    """The jump at each place: between a line through the readings before it, and one through those after.

    The readings within `skip_mm` after the place are left out, since a slow sensor spreads a jump over them.
    """

    def __init__(self, x: Array, y: Array, window_mm: float, skip_mm: float) -> None:
        spacing_mm = np.median(np.diff(x))
        places, count = np.arange(len(x) - 1), max(4, round(window_mm / spacing_mm))
        self.x, self.y, self._reach_mm = x, y, count * spacing_mm + skip_mm
        after = np.clip(np.searchsorted(x, x[:-1] + skip_mm), places + 1, len(x) - 1)
        x = x - x[0]
        sums = np.pad(np.cumsum([np.ones(len(x)), x, y, x * x, x * y], axis=1), ((0, 0), (1, 0)))
        firsts, ends = np.array([places + 1 - count, after]), np.array([places + 1, after + count])
        n, sum_x, sum_y, sum_xx, sum_xy = sums[:, ends.clip(max=len(x))] - sums[:, firsts.clip(0)]
        slopes = (n * sum_xy - sum_x * sum_y) / np.maximum(n * sum_xx - sum_x**2, 1e-12)
        gentler = np.where(np.abs(slopes[0]) < np.abs(slopes[1]), *slopes)
        self.slopes = slopes = np.where(n < 3, slopes[::-1], slopes)  # before and after
        left, right = (sum_y + slopes * (n * x[[places, after]] - sum_x)) / n
        gap_mm = x[after] - x[places]
        self.sizes = np.where(n[0] < 3, 0.0, right - left - slopes.mean(axis=0) * gap_mm)
        noise = 1.48 * np.median(np.abs(self.sizes)) * np.sqrt(count / n.min(axis=0))
        bend = np.abs(slopes[1] - slopes[0]) * (gap_mm + x[places] - x[firsts[0].clip(0)]) / 2
        self.tolerances = JUMP_OVER_NOISE * noise + bend + np.abs(slopes).min(axis=0) * gap_mm / 4
        # Beside a large jump, the line that holds it makes another that the readings do not show.
        seen = y[after] - y[places] - gentler * gap_mm
        self._is_seen = seen * self.sizes > self.sizes**2 / 2

    def places(self, min_size: float | Array) -> list[int]:
        return self._largest(self._is_seen * np.abs(self.sizes) - np.maximum(self.tolerances, min_size))

    def is_alone(self, place: int) -> bool:
        return len(self._largest(np.abs(self.sizes) - ALONE * abs(self.sizes[place]), 3)) < 3

    def is_past_the_top(self, place: int) -> bool:
        return bool(self.x[place] > self.x[self.y.argmax()] + 2 * self._reach_mm)

    def _largest(self, excess: Array, count: int = 100) -> list[int]:
        """One place for each jump, though every window that holds it shows some of it."""
        found: list[int] = []
        while len(found) < count and excess[place := int(excess.argmax())] > 0:
            found.append(place)
            excess[np.abs(self.x[:-1] - self.x[place]) <= self._reach_mm] = 0
        return found


def unlike_soil(force: Jumps, place: int, slip_mm: float, late_mm: float) -> str | None:
    """What came after a step of the force, unless soil does the same."""
    if force.y[place] < 0:  # Soil unloads smoothly.
        return "smooth" if force.is_alone(place) else None
    shift_mm = max(MIN_GAUGE_STEP_MM, (late_mm + force.x[place + 1] - force.x[place]) / 3)
    if abs(force.sizes[place]) < np.abs(force.slopes[:, place]).mean() * shift_mm:
        return None  # It only shifts a steep curve along a little, as a late sensor or a catching grain does.
    points = max(5, round(slip_mm / np.median(np.diff(force.x))) | 1)
    outline_n = grey_closing(median_filter(force.y, 3, mode="nearest"), (points,), mode="nearest")
    outline, step_n = Jumps(force.x, outline_n, slip_mm / 2, slip_mm), force.sizes[place]
    if outline.sizes[place] / step_n < 0.5 or not (force.is_alone(place) or outline.is_alone(place)):
        return None
    if step_n > 0:
        return "smooth"
    if force.is_past_the_top(place):
        return "stayed"
    after = (force.x > force.x[place] + slip_mm / 2) & (force.x < force.x[place] + 2 * slip_mm)
    rises = after.sum() > 3 and np.polyfit(force.x[after], outline_n[after], 1)[0] > 0.2 * abs(
        force.slopes[0, place]
    )
    return "rose" if rises else None
