"""Taylor's root-time and Casagrande's log-time constructions."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.curve import Array
from shearpilot.soil.settlement import Series, Settlement

MM2_PER_S_IN_M2_PER_YEAR = 1e6 / (365.25 * 86400)
TIME_FACTOR_50, TIME_FACTOR_90 = 0.197, 0.848
TAYLOR_STRETCH = 1.15
STRAIGHT_FROM, STRAIGHT_TO = 0.18, 0.56  # of √t90: from 19 % to 58 % consolidation
MIN_PRIMARY_MM = 0.005
MIN_PRIMARY_FRACTION = 0.1  # of the load's settlement: a bend in a sand's creep is no consolidation
POINTS_PER_DECADE = 30


@dataclass(frozen=True)
class Consolidation:
    """The log-time values are None unless the readings run well into secondary compression."""

    t50_s: float  # by log time where there is one, else by root time
    t90_s: float  # by root time
    t100_s: float  # by root time: where the straight line reaches the end of primary settlement
    cv_root_time_m2_per_year: float | None  # None without a height
    cv_log_time_m2_per_year: float | None
    start_of_primary_mm: float  # the corrected zero
    end_of_primary_mm: float  # by root time
    log_time_t100_s: float | None = None
    secondary_mm_per_decade: float | None = None
    log_time_end_of_primary_mm: float | None = None  # where its two tangents meet
    steepest_mm_per_decade: float | None = None


def analyse_consolidation(
    time_s: Series,
    settlement_mm: Series,
    height_mm: float | None,
    straight_part_s: tuple[float, float] | None = None,
) -> Consolidation:
    """One load step, drained top and bottom. The settlement and the height are from just before it.

    The part that is straight against root time is found, unless it is given."""
    readings = Settlement.of(time_s, settlement_mm)
    if readings is None:
        raise NoAnswerError(Message("settlement_too_few_readings"))
    root_s, mm = _averaged_in_log_time(readings)
    min_primary_mm = max(MIN_PRIMARY_MM, 10 * readings.noise_mm, MIN_PRIMARY_FRACTION * mm[-1])
    root_t90, zero_mm, slope = (
        _root_time_from(root_s, mm, straight_part_s)
        if straight_part_s
        else _root_time(root_s, mm, min_primary_mm)
    )
    primary_mm = slope * root_t90 / TAYLOR_STRETCH / 0.9

    def cv(time_factor: float, seconds: float) -> float | None:
        if height_mm is None:
            return None
        drainage_path_mm = (height_mm - readings.sign * (zero_mm + primary_mm / 2)) / 2
        return time_factor * drainage_path_mm**2 / seconds / MM2_PER_S_IN_M2_PER_YEAR

    t100_s = (primary_mm / slope) ** 2
    log_t50_s, log_t100_s, secondary_mm, log_end_mm, steepest_mm = (
        _log_time(root_s, mm, root_t90) or [None] * 5
    )
    return Consolidation(
        t50_s=log_t50_s or t100_s / 4,
        t90_s=root_t90**2,
        t100_s=t100_s,
        cv_root_time_m2_per_year=cv(TIME_FACTOR_90, root_t90**2),
        cv_log_time_m2_per_year=log_t50_s and cv(TIME_FACTOR_50, log_t50_s),
        start_of_primary_mm=readings.sign * zero_mm,
        end_of_primary_mm=readings.sign * (zero_mm + primary_mm),
        log_time_t100_s=log_t100_s,
        secondary_mm_per_decade=secondary_mm and readings.sign * secondary_mm,
        log_time_end_of_primary_mm=log_end_mm and readings.sign * log_end_mm,
        steepest_mm_per_decade=steepest_mm and readings.sign * steepest_mm,
    )


def _averaged_in_log_time(readings: Settlement) -> tuple[Array, Array]:
    bins = np.unique(np.floor(2 * POINTS_PER_DECADE * np.log10(readings.root_s)), return_inverse=True)[1]
    counts = np.bincount(bins)
    return np.bincount(bins, readings.root_s) / counts, np.bincount(bins, readings.mm) / counts


def _line(x: Array, y: Array) -> tuple[float, float]:
    """Slope and intercept."""
    slope = float((x - x.mean()) @ y / np.sum((x - x.mean()) ** 2))
    return slope, float(y.mean() - slope * x.mean())


def _root_time(root_s: Array, mm: Array, min_primary_mm: float) -> tuple[float, float, float]:
    """√t90, the corrected zero and the slope.

    The straight part is defined by t90, and t90 by the straight part, so each time is tried as t90: the
    answer is where the readings cross the stretched line that this very time implies.
    """
    crossings = []
    if root_s[-1] > 3 * root_s[0] and len(root_s) > 3:
        curve = PchipInterpolator(root_s, mm)
        tried = np.geomspace(1.6 * root_s[0] / STRAIGHT_TO, root_s[-1], 300)
        parts = np.linspace(np.maximum(STRAIGHT_FROM * tried, root_s[0]), STRAIGHT_TO * tried, 25, axis=1)
        slopes, zeros = np.array([_line(x, y) for x, y in zip(parts, curve(parts), strict=True)]).T
        rises = slopes * tried / TAYLOR_STRETCH
        gaps = curve(tried) - zeros - rises
        for i in np.flatnonzero((gaps[:-1] > 0) & (gaps[1:] <= 0) & (rises[1:] > min_primary_mm)):
            fraction = gaps[i] / (gaps[i] - gaps[i + 1])
            if np.sum((root_s >= parts[i, 0]) & (root_s <= parts[i, -1])) >= 2:
                crossings.append(
                    [float(v[i] + fraction * (v[i + 1] - v[i])) for v in (rises, tried, zeros, slopes)]
                )
    # Bedding can cross early and noise late; primary consolidation is the last crossing of any size.
    sizeable = [c for c in crossings if c[0] > 0.15 * np.ptp(mm)]
    if not sizeable:
        raise NoAnswerError(Message("settlement_no_primary"))
    _, root_t90, zero_mm, slope = sizeable[-1]
    return root_t90, zero_mm, slope


def _root_time_from(
    root_s: Array, mm: Array, straight_part_s: tuple[float, float]
) -> tuple[float, float, float]:
    part = (root_s**2 >= straight_part_s[0]) & (root_s**2 <= straight_part_s[1])
    if part.sum() < 2:
        raise NoAnswerError(Message("settlement_part_too_short"))
    slope, zero_mm = _line(root_s[part], mm[part])
    gaps = mm - zero_mm - slope * root_s / TAYLOR_STRETCH
    crossings = np.flatnonzero((gaps[:-1] > 0) & (gaps[1:] <= 0) & (root_s[1:] > root_s[part][-1]))
    if slope <= 0 or not len(crossings):
        raise NoAnswerError(Message("settlement_line_not_crossed"))
    i = crossings[0]
    return float(root_s[i] + gaps[i] / (gaps[i] - gaps[i + 1]) * (root_s[i + 1] - root_s[i])), zero_mm, slope


def _log_time(root_s: Array, mm: Array, root_t90: float) -> tuple[float, ...] | None:
    """t50, t100, the secondary slope for a tenfold of time, the settlement at t100, the steepest slope."""
    decades, t90 = 2 * np.log10(root_s), 2 * math.log10(root_t90)
    tail = decades >= max(t90 + math.log10(2.5), min(decades[-1] - 1, decades[-3]))
    early = np.linspace(max(STRAIGHT_FROM * root_t90, root_s[0]), STRAIGHT_TO * root_t90 / 2, 10)
    if tail.sum() < 2 or np.ptp(decades[tail]) < 0.15 or early[0] > early[-1]:
        return None
    curve = PchipInterpolator(root_s, mm)
    zero_mm = float(np.mean(2 * curve(early) - curve(2 * early)))  # from pairs of times in the ratio 1 to 4
    spans = (np.linspace(middle - 0.1, middle + 0.1, 9) for middle in np.linspace(t90 - 0.6, t90, 25))
    steepest, steepest_zero = max(_line(span, curve(10 ** (span / 2))) for span in spans)
    secondary, secondary_zero = _line(decades[tail], mm[tail])
    if secondary > 0.7 * steepest:
        return None  # the two tangents meet at too fine an angle
    t100 = (secondary_zero - steepest_zero) / (steepest - secondary)
    end_mm = steepest_zero + steepest * t100
    halfway = curve.solve((zero_mm + end_mm) / 2, extrapolate=False)
    if not len(halfway):
        return None
    # NaN stands for a stretch that is level at that very settlement.
    return float(np.nanmedian(halfway)) ** 2, 10**t100, secondary, end_mm, steepest
