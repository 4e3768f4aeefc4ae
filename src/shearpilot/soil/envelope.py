"""The Mohr-Coulomb envelope τ = c' + σn·tan φ', by ordinary least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import computed_field
from scipy.special import stdtrit

from shearpilot.core.errors import InputError, NoAnswerError
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.soil.curve import Array

Interval = tuple[float, float]

SHARED_ERROR = 0.5  # the correlation assumed between predictions on one soil, which tend to err together
UPPER_QUANTILE = 0.95  # of a two-sided 90 % interval
SAME_STRESS_WITHIN = 0.02  # a load is held to about 1 %, so closer stresses are one stress
MIN_R_SQUARED = 0.95
MIN_COHESION_KPA = -0.5  # anything above rounds to zero
STEEPEST_ANGLE_DEG = 70.0
MIN_STRESS_RATIO = 0.03


@dataclass(frozen=True)
class Envelope:
    cohesion_kpa: float
    friction_angle_deg: float
    r_squared: float
    cohesion_interval_kpa: Interval | None = None  # 90 %
    friction_angle_interval_deg: Interval | None = None
    warnings: tuple[Message, ...] = ()

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return codes_of(self.warnings)

    def strength_kpa(self, normal_stress_kpa: float) -> float:
        return self.cohesion_kpa + normal_stress_kpa * math.tan(math.radians(self.friction_angle_deg))


def fit_envelope(
    normal_stresses_kpa: Sequence[float],
    peaks_kpa: Sequence[float],
    *,
    intervals_kpa: Sequence[Interval | None] | None = None,
    through_origin: bool = False,
) -> Envelope:
    """Fit the line. `intervals_kpa` holds the 90 % interval of each predicted peak, None for a measured one.

    The line's own intervals join two parts in quadrature: the scatter about it (Student's t) and the
    intervals of the predicted peaks. With no point to spare the scatter is unknown, and so are they.
    """
    normal, peaks = np.asarray(normal_stresses_kpa, float), np.asarray(peaks_kpa, float)
    _check(normal, peaks, through_origin)
    design = normal[:, None] if through_origin else np.column_stack([normal, np.ones_like(normal)])
    influence = np.linalg.pinv(design)  # of each peak on the slope, then on the cohesion
    line = influence @ peaks
    slope, cohesion_kpa = float(line[0]), 0.0 if through_origin else float(line[1])
    squared_error = float(np.sum((peaks - design @ line) ** 2))
    r_squared = _r_squared(normal, peaks, squared_error)

    cohesion_interval = angle_interval = None
    if spare := len(peaks) - len(line):
        # Scatter that the predictions' own intervals explain is not counted a second time.
        intervals = intervals_kpa or [None] * len(peaks)
        ends = np.array([interval or (peak, peak) for interval, peak in zip(intervals, peaks, strict=True)])
        reaches = (ends[:, 1] - ends[:, 0]) / 2
        unexplained = max(0.0, squared_error - float((1 - np.sum(design * influence.T, axis=1)) @ reaches**2))
        scatter_kpa = float(stdtrit(spare, UPPER_QUANTILE)) * math.sqrt(unexplained / spare)
        bounds = [
            _interval(float(value), weights, ends - peaks[:, None], scatter_kpa)
            for value, weights in zip(line, influence, strict=True)
        ]
        angle_interval = (angle_deg(bounds[0][0]), angle_deg(bounds[0][1]))
        cohesion_interval = None if through_origin else bounds[1]
    warnings = _warnings(normal, peaks, cohesion_kpa, slope, r_squared)
    return Envelope(cohesion_kpa, angle_deg(slope), r_squared, cohesion_interval, angle_interval, warnings)


def angle_deg(slope: float) -> float:
    return math.degrees(math.atan(slope))


def group_by_stress(normal_stresses_kpa: Sequence[float] | Array) -> list[list[int]]:
    """The positions of the tests at each distinct normal stress, lowest first."""
    groups: list[list[int]] = []
    for index in np.argsort(normal_stresses_kpa, kind="stable").tolist():
        if (
            groups
            and normal_stresses_kpa[index] * (1 - SAME_STRESS_WITHIN) <= normal_stresses_kpa[groups[-1][0]]
        ):
            groups[-1].append(index)
        else:
            groups.append([index])
    return groups


def _check(normal: Array, peaks: Array, through_origin: bool) -> None:
    if normal.shape != peaks.shape:
        raise InputError(Message("envelope_counts_differ", stress_count=len(normal), peak_count=len(peaks)))
    if not (np.isfinite(normal).all() and np.isfinite(peaks).all()) or (normal < 0).any():
        raise InputError(Message("envelope_invalid_stress"))
    if not normal.any():
        raise NoAnswerError(Message("envelope_no_load"))
    if len(group_by_stress(normal)) < 2 and not through_origin:
        raise NoAnswerError(Message("envelope_one_stress", normal_kpa=normal[0]))


def _r_squared(normal: Array, peaks: Array, squared_error: float) -> float:
    # About the mean, so that lines with and without cohesion compare; about zero where there is one stress.
    centre = peaks.mean() if len(group_by_stress(normal)) > 1 else 0.0
    total = float(np.sum((peaks - centre) ** 2))
    return 1 - squared_error / total if total > 1e-12 else float(squared_error < 1e-12)


def _interval(value: float, weights: Array, errors_kpa: Array, scatter_kpa: float) -> Interval:
    """`errors_kpa` has a row for each peak: from it to the two ends of its own interval."""
    shifts = weights[:, None] * errors_kpa  # keeps a lopsided interval lopsided
    scatter_kpa *= float(np.linalg.norm(weights))

    def reach(apart: Array, together: float) -> float:
        variance = (1 - SHARED_ERROR) * float(apart @ apart) + SHARED_ERROR * together**2
        return math.sqrt(scatter_kpa**2 + variance)

    below = reach(np.minimum(shifts.min(axis=1), 0), min(*shifts.sum(axis=0), 0))
    above = reach(np.maximum(shifts.max(axis=1), 0), max(*shifts.sum(axis=0), 0))
    return value - below, value + above


def _warnings(
    normal: Array, peaks: Array, cohesion_kpa: float, slope: float, r_squared: float
) -> tuple[Message, ...]:
    warnings = []
    if (count := len(group_by_stress(normal))) < 3:
        warnings.append(Message("envelope_few_stresses", count=count))
    if cohesion_kpa < MIN_COHESION_KPA:
        warnings.append(Message("envelope_negative_cohesion", cohesion_kpa=cohesion_kpa))
    if angle_deg(slope) > STEEPEST_ANGLE_DEG or (peaks <= MIN_STRESS_RATIO * normal).all():
        warnings.append(Message("envelope_unusual_strength"))
    if slope < 1e-9:
        warnings.append(Message("envelope_not_rising"))
    elif r_squared < MIN_R_SQUARED:
        warnings.append(Message("envelope_poor_fit", r_squared=r_squared))
    return tuple(warnings)
