"""The parameters of a simulated soil, and the strength and stiffness that follow from them."""

import math
from collections.abc import Sequence
from typing import Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.simulator.compression import Compressibility
from shearpilot.soil.envelope import Envelope, fit_envelope
from shearpilot.soil.strength import ATMOSPHERIC_PRESSURE_KPA, curved_friction_angle_deg

STIFFNESS_UNIT_KPA_PER_MM = 0.1013  # the G of ki = K·G·(σn/Pa)ⁿ, assumed to be 101.3 kPa/m


class SoilModel(Compressibility):
    """A soil that is hyperbolic before its peak and follows Huang's Versoria after it."""

    cohesion_kpa: float = Field(default=0.0, ge=0, le=10_000)
    """c' at the peak."""
    friction_angle_deg: float = Field(ge=1, le=70)
    """φ0: the peak friction angle under one atmosphere."""
    friction_angle_drop_deg: float = Field(default=0.0, ge=0, le=20)
    """Δφ: how far the peak friction angle falls for a tenfold of normal stress."""
    stiffness_number: float = Field(ge=1, le=1e6)
    """K: the initial stiffness under one atmosphere, in units of 0.1013 kPa/mm."""
    stiffness_exponent: float = Field(default=0.7, ge=0, le=1.5)
    """n: the power of the normal stress that the stiffness follows."""
    failure_ratio: float = Field(default=0.83, ge=0.1, le=0.99)
    """Rf: the peak over the hyperbola's asymptote."""
    strength_loss: float | None = Field(default=None, ge=0, le=0.95)
    """t: the fraction of the peak that is lost at the residual. Give this or the residual friction angle."""
    residual_friction_angle_deg: float | None = Field(default=None, ge=1, le=70)
    """φr, with no cohesion."""
    residual_displacement_ratio: float = Field(default=3.0, ge=1.05, le=1000)
    """Δratio: the displacement where the residual state begins, over that at the peak."""
    reloading_stiffness_ratio: float = Field(default=2.0, ge=1, le=20)
    """How many times as stiff the soil is below a shear stress that it has carried before."""
    reloading_memory: float = Field(default=0.0, ge=0, le=1)
    """Reloading is straight up to this fraction of the highest τ/τf so far, even at a new normal stress."""
    stage_damage: float = Field(default=0.0, ge=0, le=0.5)
    """The fraction of its strength that is lost on unloading from the peak. It goes with the square of the
    mobilization, in either direction."""
    dilatancy: float = Field(default=0.3, ge=0, le=2)
    """Vertical over horizontal movement, for each unit of τ/τf away from the onset of dilation."""
    dilation_onset: float = Field(default=0.8, ge=0, le=2)
    """The fraction of the peak at which contraction turns to dilation. At 1 or more it never dilates."""
    creep_ratio: float = Field(default=0.03, ge=0, le=0.2)
    """Creep at a held shear stress in a tenfold of time, as a fraction of the elastic displacement."""
    sudden_loss: float = Field(default=0.0, ge=0, le=0.9)
    """The fraction of its strength that a cemented soil loses at once, at its peak."""
    stick_slip: float = Field(default=0.0, ge=0, le=0.5)
    """The fraction of the shear stress that each slip sheds. Slips begin at half the strength."""

    @model_validator(mode="after")
    def _check_residual(self) -> Self:
        if (self.strength_loss is None) == (self.residual_friction_angle_deg is None):
            raise InputError(Message("simulator_needs_one_residual"))
        return self

    def peak_kpa(self, normal_stress_kpa: float) -> float:
        angle = curved_friction_angle_deg(
            self.friction_angle_deg, self.friction_angle_drop_deg, normal_stress_kpa
        )
        return self.cohesion_kpa + normal_stress_kpa * math.tan(math.radians(min(max(angle, 1.0), 75.0)))

    def residual_kpa(self, normal_stress_kpa: float) -> float:
        peak_kpa = self.peak_kpa(normal_stress_kpa)
        if self.residual_friction_angle_deg is None:
            return peak_kpa * (1 - (self.strength_loss or 0.0))
        return min(peak_kpa, normal_stress_kpa * math.tan(math.radians(self.residual_friction_angle_deg)))

    def stiffness_kpa_per_mm(self, normal_stress_kpa: float) -> float:
        growth = math.pow(normal_stress_kpa / ATMOSPHERIC_PRESSURE_KPA, self.stiffness_exponent)
        return self.stiffness_number * STIFFNESS_UNIT_KPA_PER_MM * growth

    def peak_displacement_mm(self, normal_stress_kpa: float) -> float:
        """Of a fresh specimen, without creep."""
        stiffness = self.stiffness_kpa_per_mm(normal_stress_kpa)
        return self.peak_kpa(normal_stress_kpa) / (stiffness * (1 - self.failure_ratio))

    def mobilization(self, fraction_of_peak: float) -> float:
        """The fraction of its peak displacement at which a fresh specimen carries that much of its peak."""
        fraction = min(fraction_of_peak, 1.0)
        return fraction * (1 - self.failure_ratio) / (1 - fraction * self.failure_ratio)

    def peak_envelope(self, normal_stresses_kpa: Sequence[float]) -> Envelope:
        """What fresh specimens at these stresses would give, with perfect instruments."""
        return fit_envelope(normal_stresses_kpa, [self.peak_kpa(stress) for stress in normal_stresses_kpa])

    def residual_envelope(self, normal_stresses_kpa: Sequence[float]) -> Envelope:
        return fit_envelope(
            normal_stresses_kpa, [self.residual_kpa(stress) for stress in normal_stresses_kpa]
        )
