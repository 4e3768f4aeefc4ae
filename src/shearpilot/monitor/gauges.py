"""The last good value of each sensor, in the specimen's terms and with the plan's corrections."""

import math
from collections.abc import Mapping

from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    TILT,
    VERTICAL,
    AuxiliaryValue,
    Channel,
    RigCapabilities,
)
from shearpilot.plan.checkpoint import Datum
from shearpilot.plan.model import Plan
from shearpilot.soil.specimen import contact_area_mm2


class Gauges:
    def __init__(self, plan: Plan, rig: RigCapabilities, datum: Datum) -> None:
        self.has_vertical = VERTICAL in rig.sensors
        self.has_normal_force = NORMAL_FORCE in rig.sensors
        self.position_channel = HORIZONTAL if HORIZONTAL in rig.sensors else DRIVE_POSITION
        self.position_resolution_mm = rig.sensors[self.position_channel].resolution
        self.datum = datum
        self.held = dict.fromkeys(Channel, 0.0)
        self.fresh: dict[Channel, float] = {}
        self.position_mm = self.height_mm = self.shear_stress_kpa = self.normal_stress_kpa = 0.0
        self.auxiliary: dict[str, float | None] | None = None
        self._tilt_deg = 0.0
        self._travel_is_gauged = rig.drive.kind != "counting"
        self._box, self._corrections = plan.box, plan.corrections
        self._initial_area_mm2 = plan.box.area_mm2

    def take(self, fresh: dict[Channel, float], nominal_normal_force_n: float) -> None:
        held, corrections = self.held, self._corrections
        self.fresh = fresh
        held.update(fresh)
        shear_n = held[SHEAR_FORCE]
        normal_n = held[NORMAL_FORCE] if self.has_normal_force else nominal_normal_force_n
        compliance_mm = corrections.horizontal_compliance_mm_per_kn * shear_n / 1000
        self.position_mm = held[self.position_channel] - compliance_mm
        self.height_mm = held[VERTICAL] - corrections.vertical_compliance_mm_per_kn * normal_n / 1000
        if corrections.box_friction_n:
            shear_n = math.copysign(max(0.0, abs(shear_n) - corrections.box_friction_n), shear_n)
        area_mm2 = self._area_mm2(self.offset_mm) if corrections.area else self._initial_area_mm2
        self.shear_stress_kpa = 1000 * shear_n / area_mm2
        self.normal_stress_kpa = 1000 * normal_n / area_mm2

    def uncorrected(self, displacement_mm: float, shear_stress_kpa: float) -> tuple[float, float]:
        """The gauge's travel and the shear force that a sample of this stage was made from."""
        corrections, area_mm2 = self._corrections, self._initial_area_mm2
        if corrections.area:
            area_mm2 = self._area_mm2(displacement_mm + self.datum.stage_mm - self.datum.specimen_mm)
        force_n = shear_stress_kpa * area_mm2 / 1000
        force_n += math.copysign(corrections.box_friction_n, force_n) if force_n else 0.0
        return displacement_mm + corrections.horizontal_compliance_mm_per_kn * force_n / 1000, force_n

    def _area_mm2(self, offset_mm: float) -> float:
        # Held to half the box, since before the datum is set the offset means nothing.
        return contact_area_mm2(
            self._box.shape, self._box.size_mm, min(abs(offset_mm), self._box.size_mm / 2)
        )

    def take_auxiliary(self, auxiliary: Mapping[str, AuxiliaryValue], is_zeroed: bool) -> None:
        self.auxiliary = {name: each.value for name, each in auxiliary.items()}
        if (tilt_deg := self.auxiliary.get(TILT)) is not None:
            self._tilt_deg = tilt_deg
            self.auxiliary[TILT] = tilt_deg - self.datum.tilt_deg if is_zeroed else None

    @property
    def travel_mm(self) -> float:
        """What the rig's travel limits apply to."""
        if self._travel_is_gauged:
            return self.held[HORIZONTAL]
        return self.held[DRIVE_POSITION] - self.datum.drive_shift_mm

    def force_n(self, stress_kpa: float) -> float:
        return stress_kpa * self._initial_area_mm2 / 1000

    @property
    def offset_mm(self) -> float:
        """How far the halves of the box are out of line."""
        return self.position_mm - self.datum.specimen_mm

    @property
    def displacement_mm(self) -> float:
        return self.position_mm - self.datum.stage_mm

    @property
    def vertical_mm(self) -> float | None:
        return self.height_mm - self.datum.vertical_mm if self.has_vertical else None

    def take_zero(self, of: str) -> None:
        """`of` is that of a TakeZero."""
        if of == "specimen":
            self.datum.specimen_mm, self.datum.vertical_mm = self.position_mm, self.height_mm
            self.datum.tilt_deg = self._tilt_deg
        self.datum.stage_mm = self.position_mm if of == "stage" else self.datum.specimen_mm

    def recount_drive(self, shift_mm: float) -> None:
        """The drive's count has changed by this much, and the box has not moved."""
        self.datum.drive_shift_mm += shift_mm
        if self.position_channel is DRIVE_POSITION:
            self.datum.specimen_mm += shift_mm
            self.datum.stage_mm += shift_mm
