"""Bearing capacity of a shallow footing under a central, vertical load (Ouagni et al., Eqs. 9 to 13)."""

import math
from dataclasses import dataclass
from typing import Literal

from shearpilot.core.errors import InputError
from shearpilot.messages import Message

FootingShape = Literal["strip", "square", "rectangular", "round"]

WATER_KN_M3 = 9.81


@dataclass(frozen=True)
class BearingFactors:
    nc: float
    nq: float
    n_gamma: float


def bearing_factors(friction_angle_deg: float) -> BearingFactors:
    """Prandtl's Nc and Reissner's Nq, with Nγ = 2(Nq − 1)·tan φ."""
    angle = math.radians(friction_angle_deg)
    if angle < 1e-6:
        return BearingFactors(2 + math.pi, 1.0, 0.0)
    nq = math.exp(math.pi * math.tan(angle)) * math.tan(math.pi / 4 + angle / 2) ** 2
    return BearingFactors((nq - 1) / math.tan(angle), nq, 2 * (nq - 1) * math.tan(angle))


@dataclass(frozen=True)
class Footing:
    shape: FootingShape
    width_m: float  # the diameter of a round one
    length_m: float | None = None  # of a rectangular one

    def __post_init__(self) -> None:
        if (self.shape == "rectangular") != (self.length_m is not None):
            raise InputError(Message("bearing_length_and_shape"))
        if self.length_m is not None and self.length_m < self.width_m:
            raise InputError(Message("bearing_length_below_width"))

    @property
    def cohesion_factor(self) -> float:
        return 1.0 if self.shape == "strip" else 1 + 0.3 * self.width_m / (self.length_m or self.width_m)

    @property
    def weight_factor(self) -> float:
        return {"strip": 1.0, "round": 0.6}.get(self.shape, 0.8)


@dataclass(frozen=True)
class Ground:
    cohesion_kpa: float
    factors: BearingFactors
    unit_weight_kn_m3: float
    saturated_unit_weight_kn_m3: float
    water_table_m: float | None = None  # below the surface; None if it is too deep to matter

    def __post_init__(self) -> None:
        if self.water_table_m is not None and self.saturated_unit_weight_kn_m3 <= WATER_KN_M3:
            raise InputError(Message("bearing_soil_too_light"))

    def effective_stress_kpa(self, depth_m: float) -> float:
        dry_m = depth_m if self.water_table_m is None else min(depth_m, self.water_table_m)
        submerged_kn_m3 = self.saturated_unit_weight_kn_m3 - WATER_KN_M3
        return self.unit_weight_kn_m3 * dry_m + submerged_kn_m3 * (depth_m - dry_m)


@dataclass(frozen=True)
class Capacity:
    """Effective pressures at the footing's base."""

    depth_m: float
    overburden_kpa: float
    ultimate_kpa: float
    allowable_kpa: float  # the factor of safety is on the net pressure


def bearing_capacity(ground: Ground, footing: Footing, depth_m: float, safety_factor: float) -> Capacity:
    overburden_kpa = ground.effective_stress_kpa(depth_m)
    # B·γ, with γ averaged over one width below the base: Eq. 11, whose Nq in this term is a misprint of Nγ.
    wedge_kpa = ground.effective_stress_kpa(depth_m + footing.width_m) - overburden_kpa
    ultimate_kpa = (
        ground.cohesion_kpa * ground.factors.nc * footing.cohesion_factor
        + overburden_kpa * ground.factors.nq
        + 0.5 * wedge_kpa * ground.factors.n_gamma * footing.weight_factor
    )
    allowable_kpa = overburden_kpa + (ultimate_kpa - overburden_kpa) / safety_factor
    return Capacity(depth_m, overburden_kpa, ultimate_kpa, allowable_kpa)
