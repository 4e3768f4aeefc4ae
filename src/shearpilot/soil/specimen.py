"""A specimen's state from its masses, and its area in the box."""

import math
from dataclasses import dataclass
from typing import Literal

from pydantic import computed_field

from shearpilot.messages import Message
from shearpilot.messages.message import codes_of

Shape = Literal["square", "round"]


def initial_area_mm2(shape: Shape, size_mm: float) -> float:
    """`size_mm` is the side of a square box or the diameter of a round one."""
    return size_mm**2 if shape == "square" else math.pi * size_mm**2 / 4


def contact_area_mm2(shape: Shape, size_mm: float, displacement_mm: float) -> float:
    """The area where soil still bears on soil. Zero once the halves have parted."""
    offset = min(abs(displacement_mm) / size_mm, 1.0)
    if shape == "square":
        return size_mm**2 * (1 - offset)
    return size_mm**2 / 2 * (math.acos(offset) - offset * math.sqrt(1 - offset**2))


WATER_DENSITY_MG_M3 = 1.0


@dataclass(frozen=True)
class SpecimenState:
    """As mounted, but for the final water content. None where a mass or the particle density is missing."""

    water_content_percent: float | None
    final_water_content_percent: float | None
    bulk_density_mg_m3: float | None
    dry_density_mg_m3: float | None
    void_ratio: float | None
    saturation_percent: float | None
    warnings: tuple[Message, ...] = ()

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return codes_of(self.warnings)


def specimen_state(
    *,
    area_mm2: float,
    height_mm: float,
    wet_mass_g: float | None = None,
    dry_mass_g: float | None = None,
    final_wet_mass_g: float | None = None,
    particle_density_mg_m3: float | None = None,
) -> SpecimenState:
    volume_cm3 = area_mm2 * height_mm / 1000
    water, final_water = (
        100 * (mass_g / dry_mass_g - 1) if mass_g and dry_mass_g else None
        for mass_g in (wet_mass_g, final_wet_mass_g)
    )
    bulk_density, dry_density = (
        mass_g / volume_cm3 if mass_g else None for mass_g in (wet_mass_g, dry_mass_g)
    )
    void_ratio = saturation = None
    if dry_density and particle_density_mg_m3:
        void_ratio = particle_density_mg_m3 / dry_density - 1
        if water is not None and void_ratio > 0:
            saturation = water * particle_density_mg_m3 / (WATER_DENSITY_MG_M3 * void_ratio)

    warnings = []
    if min(water or 0, final_water or 0) < 0:
        warnings.append(Message("specimen_wet_below_dry"))
    if void_ratio is not None and void_ratio <= 0:
        warnings.append(Message("specimen_no_voids"))
    if saturation is not None and saturation > 105:  # weighing and trimming explain a few percent
        warnings.append(Message("specimen_oversaturated", saturation_percent=saturation))
    return SpecimenState(
        water, final_water, bulk_density, dry_density, void_ratio, saturation, tuple(warnings)
    )
