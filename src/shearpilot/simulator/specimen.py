"""What a frame needs of whatever is in its box."""

from typing import Protocol


class Specimen(Protocol):
    shear_stress_kpa: float
    vertical_mm: float
    recording_ended: bool

    def step(self, step_s: float, slide_mm: float, normal_stress_kpa: float, set_stress_kpa: float) -> None:
        """Slide by `slide_mm` over `step_s`. `set_stress_kpa` is what the load is meant to be."""

    def renew(self) -> None:
        """Become a fresh specimen that has carried no load."""
