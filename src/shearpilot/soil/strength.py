"""What else the points of an envelope say: secant angles, their curvature, scatter, and a margin."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression, stdev
from typing import Literal

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.messages.units import ANGLE
from shearpilot.soil.envelope import (
    Envelope,
    Interval,
    LowerBound,
    angle_deg,
    envelope_from,
    fit_line,
    group_by_stress,
    lower_bound_from,
)
from shearpilot.soil.line_fit import LineFit

ATMOSPHERIC_PRESSURE_KPA = 101.3


@dataclass(frozen=True)
class StrengthPoint:
    normal_stress_kpa: float
    shear_stress_kpa: float
    source: str = ""
    sampling_point: str | None = None
    basis: Literal["measured", "predicted"] = "measured"
    interval_kpa: Interval | None = None  # 90 %, of a predicted peak

    @property
    def secant_friction_angle_deg(self) -> float | None:
        return angle_deg(self.shear_stress_kpa / self.normal_stress_kpa) if self.normal_stress_kpa else None


def envelope_of(points: Sequence[StrengthPoint], through_origin: bool = False) -> Envelope:
    envelope = envelope_from(_line(points, through_origin))
    return envelope.without_intervals() if _has_unknown_error(points) else envelope


def lower_bound_of(points: Sequence[StrengthPoint], through_origin: bool = False) -> LowerBound | None:
    return None if _has_unknown_error(points) else lower_bound_from(_line(points, through_origin))


def _has_unknown_error(points: Sequence[StrengthPoint]) -> bool:
    return any(point.basis == "predicted" and point.interval_kpa is None for point in points)


def _line(points: Sequence[StrengthPoint], through_origin: bool) -> LineFit:
    return fit_line(
        [point.normal_stress_kpa for point in points],
        [point.shear_stress_kpa for point in points],
        [point.interval_kpa for point in points],
        through_origin,
    )


def curved_friction_angle_deg(
    at_one_atmosphere_deg: float, drop_deg: float, normal_stress_kpa: float
) -> float:
    """φ = φ0 − Δφ·log10(σn/Pa). Huang lists φ0 and Δφ without a formula: this usual one is assumed."""
    return at_one_atmosphere_deg - drop_deg * _decades(normal_stress_kpa)


@dataclass(frozen=True)
class CurvedEnvelope:
    """No cohesion, and a secant angle that falls with the logarithm of the normal stress."""

    friction_angle_at_one_atmosphere_deg: float  # φ0
    friction_angle_drop_deg: float  # Δφ

    def __str__(self) -> str:
        first_deg, drop_deg = self.friction_angle_at_one_atmosphere_deg, self.friction_angle_drop_deg
        return f"φ0 = {ANGLE.text(first_deg)}, Δφ = {ANGLE.text(drop_deg)}"

    def strength_kpa(self, normal_stress_kpa: float) -> float:
        angle = curved_friction_angle_deg(
            self.friction_angle_at_one_atmosphere_deg, self.friction_angle_drop_deg, normal_stress_kpa
        )
        return normal_stress_kpa * math.tan(math.radians(angle))


def fit_curved_envelope(points: Sequence[StrengthPoint]) -> CurvedEnvelope:
    loaded = [point for point in points if point.normal_stress_kpa > 0]
    stresses_kpa = [point.normal_stress_kpa for point in loaded]
    if len(group_by_stress(stresses_kpa)) < 2:
        raise NoAnswerError(Message("envelope_curve_needs_two"))
    angles = [point.secant_friction_angle_deg or 0.0 for point in loaded]
    slope, intercept = linear_regression([_decades(stress) for stress in stresses_kpa], angles)
    return CurvedEnvelope(intercept, -slope)


@dataclass(frozen=True)
class Scatter:
    """Of the envelopes of several sampling points. The standard deviations are those of a sample."""

    mean_cohesion_kpa: float
    cohesion_standard_deviation_kpa: float
    mean_friction_angle_deg: float
    friction_angle_standard_deviation_deg: float


def scatter_of(envelopes: Mapping[str, Envelope]) -> Scatter:
    if len(envelopes) < 2:
        raise NoAnswerError(Message("envelope_scatter_needs_two"))
    cohesions = [envelope.cohesion_kpa for envelope in envelopes.values()]
    angles = [envelope.friction_angle_deg for envelope in envelopes.values()]
    return Scatter(fmean(cohesions), stdev(cohesions), fmean(angles), stdev(angles))


@dataclass(frozen=True)
class StressCheck:
    normal_stress_kpa: float
    shear_stress_kpa: float
    strength_kpa: float
    factor_of_safety: float
    fails: bool


def check_stress(envelope: Envelope, normal_stress_kpa: float, shear_stress_kpa: float) -> StressCheck:
    strength_kpa = max(0.0, envelope.strength_kpa(normal_stress_kpa))
    factor = strength_kpa / shear_stress_kpa
    return StressCheck(normal_stress_kpa, shear_stress_kpa, strength_kpa, factor, factor <= 1)


def _decades(normal_stress_kpa: float) -> float:
    return math.log10(normal_stress_kpa / ATMOSPHERIC_PRESSURE_KPA)
