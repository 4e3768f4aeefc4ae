"""Settlement readings under one load, and whether the test may go on: judged live, from few noisy points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shearpilot.soil.curve import Array

Series = Sequence[float] | Array

LOAD_APPLIED_AFTER_S = 5.0  # earlier readings show the load arriving, not the soil
MIN_READINGS = 6
MIN_MOVEMENT_MM = 0.002
BEDDED_AFTER_S, FITTED_SPAN = 20.0, 256  # the fits take the newest readings, over that ratio of times
UNFINISHED_TIME_FACTORS = (0.05, 0.3, 0.45, 0.6, 0.8, 1.0, 1.2)  # up to 96 % consolidation
BETTER_FIT = 1.5  # in the sum of squares
MINOR_PART = 0.5  # of the newest movement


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
        if len(times) < MIN_READINGS:
            return None
        values, half = values[usable][first], len(times) // 2
        sign = 1.0 if np.median(values[half:]) >= np.median(values[:half]) else -1.0
        return cls(np.sqrt(times), sign * values, sign)

    @property
    def noise_mm(self) -> float:
        """A standard deviation, from how far each reading lies off the line between its neighbours."""
        fraction = (self.root_s[1:-1] - self.root_s[:-2]) / (self.root_s[2:] - self.root_s[:-2])
        off_mm = self.mm[1:-1] - (1 - fraction) * self.mm[:-2] - fraction * self.mm[2:]
        return float(np.quantile(np.abs(off_mm), 0.8)) / 1.57  # that quantile, for unit normal noise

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
    return bool(abs(slope) * end / 2 <= _negligible_mm(end**2, resolution_mm))


def is_only_creep_or_drift(time_s: Series, settlement_mm: Series, resolution_mm: float) -> bool:
    """Whether no unfinished primary consolidation explains the newest readings.

    Creep is straight against log time, and a gauge's drift against time. Each unfinished Terzaghi curve
    must fit clearly worse than creep does, or be a minor part beside the drift.
    """
    readings = Settlement.of(time_s, settlement_mm)
    if readings is None:
        return False
    end_s = readings.root_s[-1] ** 2
    newest = readings.root_s**2 >= max(BEDDED_AFTER_S, end_s / FITTED_SPAN)
    time, mm = readings.root_s[newest] ** 2 / end_s, readings.mm[newest]  # as a fraction of the time so far
    if len(time) < 2 * MIN_READINGS or time[0] > 1 / 8:
        return False
    _, _, creep_squares = _fit_with_drift(np.log(time), time, mm)
    moved_mm = abs(readings.near(end_s**0.5)[0] - readings.near(end_s**0.5 / 2)[0])
    minor_mm = max(_negligible_mm(end_s, resolution_mm), MINOR_PART * moved_mm)
    for time_factor in UNFINISHED_TIME_FACTORS:
        quarter, whole = _degree_of_consolidation(np.array([time_factor / 4, time_factor]))
        primary_mm, error_mm, squares = _fit_with_drift(
            _degree_of_consolidation(time_factor * time), time, mm
        )
        lately_mm = (abs(primary_mm) + 2 * error_mm) * (whole - quarter)
        if squares < BETTER_FIT * creep_squares and lately_mm > minor_mm:
            return False
    return True


def _negligible_mm(elapsed_s: float, resolution_mm: float) -> float:
    return float(np.clip((elapsed_s / 300) ** 0.4, 1, 4)) * max(resolution_mm, MIN_MOVEMENT_MM)


def _degree_of_consolidation(time_factor: Array) -> Array:
    """Terzaghi's, to within 0.1 %."""
    late = 1 - 8 / np.pi**2 * np.exp(-(np.pi**2) / 4 * time_factor)
    return np.where(time_factor < 0.21, np.sqrt(4 * time_factor / np.pi), late)


def _fit_with_drift(shape: Array, time: Array, mm: Array) -> tuple[float, float, float]:
    """The size of a shape that lies on a straight line, its standard error, and the sum of squares left."""
    columns = np.column_stack([shape, time, np.ones_like(time)])
    weights = np.linalg.pinv(columns)
    squares = float(np.sum((columns @ (weights @ mm) - mm) ** 2))
    error = float(np.linalg.norm(weights[0])) * (squares / (len(mm) - 3)) ** 0.5
    return float(weights[0] @ mm), error, squares
