"""What is expected of a soil before it is sheared."""

from collections.abc import Iterable
from statistics import geometric_mean
from typing import Literal, Self

import numpy as np
from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.soil.curve import Array

SoilType = Literal[
    "clean_gravel",
    "silty_gravel",
    "clayey_gravel",
    "clean_sand",
    "sand_with_gravel",
    "silty_sand",
    "silty_sand_with_gravel",
    "clayey_sand",
    "clayey_sand_with_gravel",
    "silt",
    "lean_clay",
    "plastic_clay",
]
Density = Literal["very_loose", "loose", "medium_dense", "dense", "very_dense"]
Consistency = Literal["very_soft", "soft", "firm", "stiff", "very_stiff"]

REFERENCE_STRESS_KPA = 100.0
MIN_RATIO, MAX_RATIO = 0.05, 20
USUAL_STRESSES_KPA = (25.0, 400.0)  # of commercial tests: their trends are not carried beyond
# Assumed from usual friction angles, and not fitted: the commercial tests name no soils.
_STRESS_RATIOS = {
    "clean_gravel": 0.9,
    "silty_gravel": 0.84,
    "clayey_gravel": 0.78,
    "clean_sand": 0.78,
    "sand_with_gravel": 0.84,
    "silty_sand": 0.74,
    "silty_sand_with_gravel": 0.8,
    "clayey_sand": 0.7,
    "clayey_sand_with_gravel": 0.76,
    "silt": 0.68,
    "lean_clay": 0.6,
    "plastic_clay": 0.48,
}
# How many classes denser or stiffer than the middle one.
_CLASSES = {"very_loose": -2, "loose": -1, "medium_dense": 0, "dense": 1, "very_dense": 2}
_CLASSES |= {"very_soft": -2, "soft": -1, "firm": 0, "stiff": 1, "very_stiff": 2}
STRONGER_FOR_A_CLASS, EARLIER_FOR_A_CLASS = 1.1, 0.75


class Prior(Settings):
    """Typical values, and the spreads of their natural logarithms. All have heavy tails.

    `shearpilot evaluate --save-prior` fits them to a lab's own archive.
    """

    peak_displacement_share: float = Field(default=1.25, ge=0.01, le=10)
    """Typical peak displacement as a fraction of the failure limit. Above 1, a soil that does not dilate is
    expected to have no peak."""
    peak_displacement_spread: float = Field(default=0.63, ge=0.2, le=3)
    """Spread of the peak displacement."""
    stress_ratio: float = Field(default=0.74, ge=MIN_RATIO, le=MAX_RATIO)
    """Typical peak shear stress over normal stress, at a normal stress of 100 kPa."""
    stress_ratio_spread: float = Field(default=0.33, ge=0.05, le=3)
    """Spread of the stress ratio."""
    stress_ratio_exponent: float = Field(default=-0.12, ge=-1, le=0.5)
    """The stress ratio goes with the normal stress to this power. Cohesion makes it negative."""
    shape: float = Field(default=0.18, ge=0.02, le=1.5)
    """Typical a of the curve: near 0 it rises at once and then creeps up; at 0.5 it rises steadily."""
    shape_spread: float = Field(default=0.42, ge=0.2, le=3)
    """Spread of the shape."""
    dilatancy_weight: float = Field(default=6.0, ge=0, le=30)
    """How strongly dilation points to an early peak, and contraction to a late one. 0 ignores the gauge."""

    def usual_stress_ratio(self, normal_stress_kpa: Array | float) -> Array:
        return np.asarray(self.stress_ratio * stress_level(normal_stress_kpa) ** self.stress_ratio_exponent)

    def with_strengths(self, peaks_kpa: Iterable[tuple[float | None, float]], weight: float) -> Self:
        """Its stress ratio moved that fraction of the way to these (normal stress, peak) pairs."""
        ratios = [
            peak_kpa / normal_kpa / float(self.usual_stress_ratio(normal_kpa))
            for normal_kpa, peak_kpa in peaks_kpa
            if normal_kpa and peak_kpa > 0
        ]
        ratio = self.stress_ratio * geometric_mean(ratios or [1]) ** weight
        return self.model_copy(update={"stress_ratio": min(max(ratio, MIN_RATIO), MAX_RATIO)})

    def for_soil(self, soil_type: SoilType | None, state: Density | Consistency | None = None) -> Self:
        classes = _CLASSES[state] if state else 0
        ratio = _STRESS_RATIOS[soil_type] if soil_type else self.stress_ratio
        changes = {
            "stress_ratio": round(ratio * STRONGER_FOR_A_CLASS**classes, 3),
            "peak_displacement_share": round(self.peak_displacement_share * EARLIER_FOR_A_CLASS**classes, 3),
        }
        return self.model_copy(update=changes)


def stress_level(normal_stress_kpa: Array | float) -> Array:
    return np.asarray(np.clip(normal_stress_kpa, *USUAL_STRESSES_KPA) / REFERENCE_STRESS_KPA)
