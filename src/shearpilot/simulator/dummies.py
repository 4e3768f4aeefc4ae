"""What is in the box for a frame check: a block of steel, or nothing."""

STEEL_KPA_PER_MM = 50_000.0  # mostly the give of its contact with the box
STEEL_MM_PER_KPA = 1e-7  # 20 mm at 200 GPa


class Dummy:
    """Elastic, with or without a normal load."""

    is_soil = recording_ended = False

    def __init__(self, stiffness_kpa_per_mm: float) -> None:
        self.max_stiffness_kpa_per_mm = stiffness_kpa_per_mm
        self.shear_stress_kpa = self.vertical_mm = 0.0

    def step(self, step_s: float, slide_mm: float, normal_stress_kpa: float, set_stress_kpa: float) -> None:
        self.vertical_mm = STEEL_MM_PER_KPA * normal_stress_kpa
        self.slide(slide_mm)

    def slide(self, slide_mm: float) -> None:
        self.shear_stress_kpa += self.max_stiffness_kpa_per_mm * slide_mm

    def flood(self) -> None:
        """Water changes nothing."""

    def renew(self) -> None:
        """It is never used up."""


def steel_dummy() -> Dummy:
    """It locks the two halves of the box together."""
    return Dummy(STEEL_KPA_PER_MM)


def empty_box() -> Dummy:
    return Dummy(0.0)
