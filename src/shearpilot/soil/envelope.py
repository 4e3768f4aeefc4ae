"""The Mohr-Coulomb envelope τ = c' + σn·tan φ', by ordinary least squares, and its lower bound."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from pydantic import computed_field

from shearpilot.core.errors import InputError, NoAnswerError
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.soil.curve import Array
from shearpilot.soil.line_fit import Interval as Interval
from shearpilot.soil.line_fit import LineFit

BOUND_QUANTILE = 0.975  # at each end of the tested range, so that both hold with a probability of 95 %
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

    def without_intervals(self) -> Self:
        return replace(self, cohesion_interval_kpa=None, friction_angle_interval_deg=None)

    @property
    def has_impossible_cohesion(self) -> bool:
        """Further below zero than its own uncertainty explains."""
        _, high_kpa = self.cohesion_interval_kpa or (0.0, self.cohesion_kpa)
        return self.cohesion_kpa < MIN_COHESION_KPA and high_kpa < 0

    def strength_kpa(self, normal_stress_kpa: float) -> float:
        return self.cohesion_kpa + normal_stress_kpa * math.tan(math.radians(self.friction_angle_deg))


@dataclass(frozen=True)
class LowerBound:
    """A line that the true strength exceeds with 95 % probability, over the tested normal stresses.

    It bounds this measurement. It is not a design code's characteristic value.
    """

    cohesion_kpa: float
    friction_angle_deg: float
    normal_stress_range_kpa: Interval

    def strength_kpa(self, normal_stress_kpa: float) -> float:
        return self.cohesion_kpa + normal_stress_kpa * math.tan(math.radians(self.friction_angle_deg))


def fit_envelope(
    normal_stresses_kpa: Sequence[float],
    peaks_kpa: Sequence[float],
    *,
    intervals_kpa: Sequence[Interval | None] | None = None,
    through_origin: bool = False,
) -> Envelope:
    """`intervals_kpa` holds the 90 % interval of each predicted peak, and None for a measured one."""
    return envelope_from(fit_line(normal_stresses_kpa, peaks_kpa, intervals_kpa, through_origin))


def fit_line(
    normal_stresses_kpa: Sequence[float],
    peaks_kpa: Sequence[float],
    intervals_kpa: Sequence[Interval | None] | None = None,
    through_origin: bool = False,
) -> LineFit:
    normal, peaks = np.asarray(normal_stresses_kpa, float), np.asarray(peaks_kpa, float)
    _check(normal, peaks, through_origin)
    return LineFit(normal, peaks, intervals_kpa, through_origin)


def envelope_from(fit: LineFit) -> Envelope:
    low, high = fit.stated_interval(fit.slope_weights)
    envelope = Envelope(
        cohesion_kpa=fit.value(fit.cohesion_weights),
        friction_angle_deg=angle_deg(fit.value(fit.slope_weights)),
        r_squared=_r_squared(fit),
        cohesion_interval_kpa=None if fit.through_origin else fit.stated_interval(fit.cohesion_weights),
        friction_angle_interval_deg=(angle_deg(low), angle_deg(high)),
    )
    return replace(envelope, warnings=tuple(_warnings(envelope, fit)))


def lower_bound_from(fit: LineFit) -> LowerBound:
    """A straight line that is above it at both ends of the range is above it all the way."""
    low_kpa, high_kpa = float(fit.normal_kpa.min()), float(fit.normal_kpa.max())
    at_low_kpa, _ = fit.interval(fit.weights_at(low_kpa), BOUND_QUANTILE)
    at_high_kpa, _ = fit.interval(fit.weights_at(high_kpa), BOUND_QUANTILE)
    if fit.through_origin:
        return LowerBound(0.0, angle_deg(at_high_kpa / high_kpa), (low_kpa, high_kpa))
    # Never steeper than the envelope, since a reader may take its φ' alone.
    slope = min((at_high_kpa - at_low_kpa) / (high_kpa - low_kpa), fit.value(fit.slope_weights))
    return LowerBound(at_low_kpa - slope * low_kpa, angle_deg(slope), (low_kpa, high_kpa))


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


def _r_squared(fit: LineFit) -> float:
    # About the mean, so that lines with and without cohesion compare; about zero where there is one stress.
    centre = fit.peaks_kpa.mean() if len(group_by_stress(fit.normal_kpa)) > 1 else 0.0
    total = float(np.sum((fit.peaks_kpa - centre) ** 2))
    squared_error = float(np.sum(fit.residuals_kpa(fit.peaks_kpa) ** 2))
    return 1 - squared_error / total if total > 1e-12 else float(squared_error < 1e-12)


def _warnings(envelope: Envelope, fit: LineFit) -> Iterator[Message]:
    if (count := len(group_by_stress(fit.normal_kpa))) < 3:
        yield Message("envelope_few_stresses", count=count)
    if envelope.has_impossible_cohesion:
        yield Message("envelope_negative_cohesion", cohesion_kpa=envelope.cohesion_kpa)
    elif envelope.cohesion_kpa < MIN_COHESION_KPA:
        yield Message("envelope_cohesion_about_zero", cohesion_kpa=envelope.cohesion_kpa)
    is_weak = (fit.peaks_kpa <= MIN_STRESS_RATIO * fit.normal_kpa).all()
    if envelope.friction_angle_deg > STEEPEST_ANGLE_DEG or is_weak:
        yield Message("envelope_unusual_strength")
    if envelope.friction_angle_deg < 1e-7:
        yield Message("envelope_not_rising")
    elif envelope.r_squared < MIN_R_SQUARED:
        yield Message("envelope_poor_fit", r_squared=envelope.r_squared)
