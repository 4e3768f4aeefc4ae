"""Settlement readings under one load, and whether the test may go on: judged live, from few noisy points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shearpilot.soil.curve import Array
from shearpilot.soil.filters import median, quantile

Series = Sequence[float] | Array

LOAD_APPLIED_AFTER_S = 5.0  # earlier readings show the load arriving, not the soil
FEWEST_READINGS = 6
LEAST_MOVEMENT_MM = 0.002


@dataclass(frozen=True, eq=False)
class Settlement:
    """The usable readings in time order. Swelling is turned over, so that it reads like settlement."""

    root_s: Array  # the square root of the time
    mm: Array
    sign: float

    @classmethod
    def of(cls, time_s: Series, settlement_mm: Series) -> "Settlement | None":
        """None if there are too few readings to say anything."""
        times, values = np.asarray(time_s, float), np.asarray(settlement_mm, float)
        usable = np.isfinite(times) & np.isfinite(values) & (times >= LOAD_APPLIED_AFTER_S)
        times, first = np.unique(times[usable], return_index=True)
        if len(times) < FEWEST_READINGS:
            return None
        values, half = values[usable][first], len(times) // 2
        sign = 1.0 if median(values[half:]) >= median(values[:half]) else -1.0
        return cls(np.sqrt(times), sign * values, sign)

    @property
    def noise_mm(self) -> float:
        """A standard deviation, from how far each reading lies off the line between its neighbours."""
        share = (self.root_s[1:-1] - self.root_s[:-2]) / (self.root_s[2:] - self.root_s[:-2])
        off_mm = self.mm[1:-1] - (1 - share) * self.mm[:-2] - share * self.mm[2:]
        return quantile(np.abs(off_mm), 0.8) / 1.57  # that quantile, for unit normal noise

    def near(self, root_s: float) -> tuple[float, float]:
        """The smoothed settlement at a time, and its standard error for each unit of noise."""
        distance = np.abs(self.root_s - root_s)
        close = distance <= max(0.12 * root_s, np.partition(distance, 2)[2])
        offsets = self.root_s[close] - root_s
        weights = np.linalg.pinv(np.column_stack([np.ones_like(offsets), offsets]))[0]
        return float(weights @ self.mm[close]), float(np.linalg.norm(weights))


def primary_has_ended(time_s: Series, settlement_mm: Series) -> bool:
    """Whether settlement has stopped gathering pace in log time. Time counts from the load's application.

    In primary consolidation each quadrupling of time settles twice as much as the one before; in secondary
    creep, the same. On Terzaghi's curve the ratio falls to 1.1 at 96 % consolidation.
    """
    readings = Settlement.of(time_s, settlement_mm)
    if readings is None or readings.root_s[-1] / 4 < 1.25 * readings.root_s[0]:
        return False
    end = readings.root_s[-1]
    (first, e1), (quarter, e2), (half, e3), (last, e4) = (
        readings.near(end * f) for f in (0.25, 0.5, 0.5**0.5, 1)
    )
    earlier_mm, later_mm, noise_mm = quarter - first, last - quarter, readings.noise_mm
    steps_mm = np.abs(np.diff(readings.mm))
    gauge_step_mm = steps_mm[steps_mm > 0].min(initial=np.inf)
    if earlier_mm < max(10 * noise_mm * np.linalg.norm([e1, 2 * e2, e4]), 4 * gauge_step_mm):
        return False  # too little to tell a ratio of 1 from one of 2
    # Bedding or a jolt swells the earlier span too, so the newest readings must not be gathering pace either.
    allowance_mm = min(noise_mm * float(np.linalg.norm([e2, 2 * e3, e4])), 0.05 * abs(later_mm))
    return later_mm <= 1.1 * earlier_mm and last - half <= 1.1 * abs(half - quarter) + allowance_mm


def settlement_has_stopped(time_s: Series, settlement_mm: Series, resolution_mm: float) -> bool:
    """Whether the last three quarters of the time moved the gauge by no more than its step, or 0.002 mm.

    After five minutes the allowance widens, to four times that, but more slowly than primary settlement
    grows: a creep too faint for `primary_has_ended` is let go in the end, and a slow clay is not.
    """
    readings = Settlement.of(time_s, settlement_mm)
    if readings is None or (end := readings.root_s[-1]) / 2 < readings.root_s[0]:
        return False
    recent = readings.root_s >= min(end / 2, readings.root_s[-3])
    slope = np.polyfit(readings.root_s[recent], readings.mm[recent], 1)[0]
    widening = np.clip((end**2 / 300) ** 0.4, 1, 4)
    return bool(abs(slope) * end / 2 <= widening * max(resolution_mm, LEAST_MOVEMENT_MM))
