"""The strength of a traverse, and whether a series of traverses has come down to the residual strength."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from shearpilot.soil.curve import Array

MEASURED_FROM = 0.7  # of a traverse, since each starts with a small peak of its own
COMPARED_FROM = 0.4  # the part before that, which shows whether the stress is level
MINIMUM_TRAVERSES = 4  # for a trend
UNSEEN_CHANGE = 0.25  # of the tolerance: the shape of so small a change is noise
STILL_LOADING = 0.025  # a measured part that rises by more has not yet made the shear plane slip
ABOVE_THE_PEAK = 0.02  # more than noise, in a soil that loses no strength
MIN_FRACTION_OF_LOAD = 0.95


class Traverse(NamedTuple):
    stress_ratio: float  # shear over normal, so that an area correction moves the point along the envelope
    change: float  # from the part before, as a fraction
    late_change: float  # between the two halves of the measured part

    @classmethod
    def of(cls, displacement_mm: Array, shear_stress_kpa: Array, normal_stress_kpa: Array) -> Self:
        def ratio(part: NDArray[np.bool_]) -> float:
            return float(shear_stress_kpa[part].mean() / normal_stress_kpa[part].mean())

        def change(first: NDArray[np.bool_], second: NDArray[np.bool_], unknown: float) -> float:
            return ratio(second) / ratio(first) - 1 if first.any() and ratio(first) else unknown

        end_mm = displacement_mm.max()
        late = displacement_mm >= min(MEASURED_FROM * end_mm, end_mm)
        latest = displacement_mm >= min((1 + MEASURED_FROM) / 2 * end_mm, end_mm)
        before = (displacement_mm >= COMPARED_FROM * end_mm) & ~late
        return cls(ratio(late), change(before, late, math.inf), change(late & ~latest, latest, 0.0))


def is_trend_steady(strengths: Sequence[float], tolerance: float) -> bool:
    """Whether the last strength is within that fraction of the one that the series is heading for.

    Two traverses can agree closely while the strength still has far to fall. So this compares the last two
    doublings of the travel, and sums the changes still to come as a geometric series.
    """
    count = len(strengths)
    if count < MINIMUM_TRAVERSES:
        return False
    quarter, half, last = np.interp([count / 4, count / 2, count], range(1, count + 1), strengths).tolist()
    earlier, later, allowed = abs(quarter - half), abs(half - last), tolerance * abs(last)
    if later <= UNSEEN_CHANGE * allowed:
        return True
    # The first traverses may hold the fall from the peak, which says little of the slow fall after it.
    return later < earlier and max(later**2 / (earlier - later), later / 2) <= allowed


def is_residual(strengths: Sequence[float], last: Traverse, is_plane_formed: bool, tolerance: float) -> bool:
    """On a plane that is already formed, one level traverse is enough, or two that agree and end level."""
    if last.late_change > max(STILL_LOADING, tolerance):
        return False
    if is_plane_formed:
        agree = len(strengths) > 1 and math.isclose(strengths[-1], strengths[-2], rel_tol=tolerance / 2)
        if abs(last.change) <= tolerance / 2 or (agree and abs(last.late_change) <= tolerance / 2):
            return True
    return is_trend_steady(strengths, tolerance)


class StagePeak(NamedTuple):
    planned_normal_kpa: float
    normal_kpa: float  # at the peak
    shear_kpa: float  # of a predicted peak, the top of its interval


def is_above_the_peak(strength_kpa: float, normal_kpa: float, peaks: Iterable[StagePeak]) -> bool:
    """Whether it is more than the specimen's own peaks allow under that normal stress."""
    # Where the normal stress fell, as at constant volume, the stress ratio goes on rising after the peak.
    usable = [p for p in peaks if p.normal_kpa >= MIN_FRACTION_OF_LOAD * p.planned_normal_kpa > 0]
    # On the planned normal stress, as a traverse's strength is.
    points = sorted((p.planned_normal_kpa, p.shear_kpa * p.planned_normal_kpa / p.normal_kpa) for p in usable)
    if not points:
        return False
    normals_kpa, peaks_kpa = np.array(points).T
    # Beyond the stages, take the most that any soil could have: all cohesion below, and all friction above.
    peak_kpa = np.interp(normal_kpa, normals_kpa, peaks_kpa) * max(1.0, normal_kpa / normals_kpa[-1])
    return bool(strength_kpa > (1 + ABOVE_THE_PEAK) * peak_kpa)
