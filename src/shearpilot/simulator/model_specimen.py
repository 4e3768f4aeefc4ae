"""A specimen of a simulated soil, which remembers what has been done to it.

The shear stress moves along one of four branches: elastic (unloading, and making up a small unloading),
a stiffened hyperbola (up to the most that it has carried in that direction), the first-loading hyperbola,
and slip at its present strength. Slip in either direction wears the strength down the Versoria for good.
A soil with a memory reloads in a straight line, and may be damaged each time that it is unloaded.
"""

import math

from shearpilot.simulator.compression import Compression
from shearpilot.simulator.lags import log_time_creep
from shearpilot.simulator.soil_model import SoilModel
from shearpilot.soil.softening import fraction_of_peak

MIN_NORMAL_STRESS_KPA = 0.5
UNLOADED = 0.1  # of the strength
SLIP_EVERY_MM = 0.15
CREEP_FROM_S = 60.0
MIN_FADING_SPAN = 0.1  # of X: volume change dies away even in a soil that loses no strength


class ModelSpecimen:
    recording_ended = False
    is_soil = True

    def __init__(self, soil: SoilModel, height_mm: float) -> None:
        self._soil = soil
        self._height_mm = height_mm
        self.renew()

    def renew(self) -> None:
        self.shear_stress_kpa = 0.0
        self.vertical_mm = 0.0
        self._compression = Compression(self._soil, self._height_mm)
        self._creep = log_time_creep(self._soil.creep_ratio, CREEP_FROM_S)
        self._creep_mm = 0.0
        self._contraction_mm = 0.0
        self._wear = 0.0  # Huang's X
        self._stuck_mm = 0.0  # of yielding since the last slip
        self._elastic_limit_kpa = 0.0
        self._carried_kpa = {1.0: 0.0, -1.0: 0.0}  # by direction
        self._highest_fraction = {1.0: 0.0, -1.0: 0.0}  # of the strength at the time
        self._mobilization = 0.0  # since it was last unloaded
        self._intact = 1.0
        self._set_effective_stress(MIN_NORMAL_STRESS_KPA)

    def flood(self) -> None:
        self._compression.flood()

    def step(self, step_s: float, slide_mm: float, normal_stress_kpa: float, set_stress_kpa: float) -> None:
        self._compression.step(step_s, normal_stress_kpa, self.vertical_mm)
        effective_kpa = max(self._compression.effective_stress_kpa, MIN_NORMAL_STRESS_KPA)
        if abs(effective_kpa - self._effective_kpa) > 1e-5 * effective_kpa:
            self._set_effective_stress(effective_kpa)
        if slide_mm or self.shear_stress_kpa:
            creep_mm = self._creep.follow(self.shear_stress_kpa / self.max_stiffness_kpa_per_mm, step_s)
            self._slide(slide_mm - (creep_mm - self._creep_mm))
            self._creep_mm = creep_mm
        self.vertical_mm = self._compression.settlement_mm + self._contraction_mm

    def slide(self, slide_mm: float) -> None:
        self._slide(slide_mm)
        self.vertical_mm = self._compression.settlement_mm + self._contraction_mm

    def _set_effective_stress(self, stress_kpa: float) -> None:
        soil = self._soil
        self._effective_kpa = stress_kpa
        self._peak_kpa = soil.peak_kpa(stress_kpa)
        self._loss = 1 - soil.residual_kpa(stress_kpa) / self._peak_kpa
        self._initial_kpa_per_mm = soil.stiffness_kpa_per_mm(stress_kpa)
        self.max_stiffness_kpa_per_mm = self._initial_kpa_per_mm * soil.reloading_stiffness_ratio
        self._softening_mm = soil.peak_displacement_mm(stress_kpa) * (soil.residual_displacement_ratio - 1)

    def _strength_kpa(self) -> float:
        broken = self._soil.sudden_loss if self._wear else 0.0
        return self._peak_kpa * self._intact * (1 - broken) * fraction_of_peak(self._loss, self._wear)

    def _slide(self, slide_mm: float) -> None:
        direction = math.copysign(1.0, slide_mm)
        strength_kpa = self._strength_kpa()
        # From here on the stress is positive where it resists this slide.
        stress_kpa = min(max(direction * self.shear_stress_kpa, -strength_kpa), strength_kpa)
        remembered_kpa = self._soil.reloading_memory * self._highest_fraction[direction] * strength_kpa
        elastic_to_kpa = max(
            remembered_kpa, min(self._elastic_limit_kpa, strength_kpa) if stress_kpa > 0 else 0.0
        )
        elastic_mm = min(abs(slide_mm), max(0.0, elastic_to_kpa - stress_kpa) / self.max_stiffness_kpa_per_mm)
        stress_kpa += elastic_mm * self.max_stiffness_kpa_per_mm
        if (plastic_mm := abs(slide_mm) - elastic_mm) > 0:
            before_kpa = stress_kpa
            stress_kpa = self._yield(stress_kpa, plastic_mm, strength_kpa, self._carried_kpa[direction])
            self._change_volume((before_kpa + stress_kpa) / 2, plastic_mm)
            self._carried_kpa[direction] = max(self._carried_kpa[direction], stress_kpa)
            self._highest_fraction[direction] = max(
                self._highest_fraction[direction], stress_kpa / strength_kpa
            )
            self._mobilization = max(self._mobilization, self._soil.mobilization(stress_kpa / strength_kpa))
            self._elastic_limit_kpa = stress_kpa
            self._stuck_mm += plastic_mm if stress_kpa > strength_kpa / 2 else 0.0
            if self._stuck_mm > SLIP_EVERY_MM:
                self._stuck_mm, stress_kpa = 0.0, stress_kpa * (1 - self._soil.stick_slip)
        else:  # only an unloading by less than half is made up without any yielding
            self._elastic_limit_kpa = min(self._elastic_limit_kpa, 2 * abs(stress_kpa))
        # A release ends at about zero, on either side of it, and does the same harm as a return.
        if direction * self.shear_stress_kpa < -UNLOADED * strength_kpa <= stress_kpa:
            self._intact *= 1 - self._soil.stage_damage * self._mobilization**2
            self._mobilization = 0.0
        self.shear_stress_kpa = direction * stress_kpa

    def _yield(self, stress_kpa: float, slide_mm: float, strength_kpa: float, carried_kpa: float) -> float:
        asymptote_kpa = strength_kpa / self._soil.failure_ratio
        for end_kpa, stiffness in (
            (min(carried_kpa, strength_kpa), self.max_stiffness_kpa_per_mm),
            (strength_kpa, self._initial_kpa_per_mm),
        ):
            if stress_kpa >= end_kpa:
                continue
            here_mm = stress_kpa / (stiffness * (1 - stress_kpa / asymptote_kpa))
            end_mm = end_kpa / (stiffness * (1 - end_kpa / asymptote_kpa))
            if (there_mm := here_mm + slide_mm) < end_mm:
                return there_mm / (1 / stiffness + there_mm / asymptote_kpa)
            stress_kpa, slide_mm = end_kpa, there_mm - end_mm
        self._wear += slide_mm / self._softening_mm
        return self._strength_kpa()

    def _change_volume(self, stress_kpa: float, slide_mm: float) -> None:
        """Stress-dilatancy: contraction at a low stress, and the fastest dilation at the peak."""
        fading = 1 / (1 + (self._wear / max(self._loss, MIN_FADING_SPAN)) ** 2)
        shortfall = self._soil.dilation_onset - stress_kpa / self._peak_kpa
        self._contraction_mm += self._soil.dilatancy * shortfall * fading * slide_mm
