"""Huang's description of the curve after its peak: a Versoria from the peak down to the residual."""

import math
from typing import TypeVar

from shearpilot.soil.curve import Array

ATMOSPHERIC_PRESSURE_KPA = 101.3
Values = TypeVar("Values", float, Array)


def share_of_peak(strength_loss: float, progress: Values) -> Values:
    """τ/τf = 1 − t + t³/(t² + X²), where X runs from 0 at the peak to 1 where the residual state begins."""
    return 1 - strength_loss + strength_loss**3 / (strength_loss**2 + progress**2 + 1e-300)


def curved_friction_angle_deg(
    at_one_atmosphere_deg: float, drop_deg: float, normal_stress_kpa: float
) -> float:
    """φ = φ0 − Δφ·log10(σn/Pa). Huang lists φ0 and Δφ without a formula: this usual one is assumed."""
    return at_one_atmosphere_deg - drop_deg * math.log10(normal_stress_kpa / ATMOSPHERIC_PRESSURE_KPA)
