"""Between an instrument's own numbers and N or mm, in both directions."""

import math
from dataclasses import dataclass

from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.devices.schema.modbus import DriveProfile
from shearpilot.devices.schema.rig import DriveSettings

UNIT_FACTORS = {
    "N": {"N": 1.0, "kN": 1000.0, "kgf": STANDARD_GRAVITY, "lbf": 4.4482216152605},
    "mm": {"mm": 1.0, "um": 0.001, "in": 25.4},
}


@dataclass(frozen=True, slots=True)
class Polynomial:
    coefficients: tuple[float, ...]  # the constant first

    def __call__(self, raw: float) -> float:
        value = 0.0
        for coefficient in reversed(self.coefficients):
            value = value * raw + coefficient
        return value

    def slope(self, raw: float) -> float:
        return sum(power * c * raw ** (power - 1) for power, c in enumerate(self.coefficients) if power)

    def inverse(self, value: float) -> float:
        """By Newton's method from the linear part, which is nearly the whole of any real calibration."""
        raw = (value - self.coefficients[0]) / self.coefficients[1]
        if len(self.coefficients) > 2:
            for _ in range(12):
                raw -= (self(raw) - value) / (self.slope(raw) or self.coefficients[1])
        return raw


@dataclass(frozen=True, slots=True)
class Gearing:
    mm_per_count: float  # of a target; negative for a reversed drive
    mm_per_feedback_count: float
    mm_per_min_per_speed: float
    max_speed: float
    whole_speeds: bool

    @classmethod
    def of(cls, drive: DriveProfile, settings: DriveSettings) -> "Gearing":
        turn_mm = settings.mm_per_revolution or 0.0
        count_mm = drive.mm_per_count or turn_mm / (drive.counts_per_revolution or 1)
        feedback = drive.feedback_counts_per_revolution
        sign = -1 if settings.reversed else 1
        return cls(
            sign * count_mm,
            sign * (turn_mm / feedback if feedback else count_mm),
            {"rpm": turn_mm, "counts_per_s": count_mm * 60, "counts_per_min": count_mm}[drive.speed_unit],
            drive.max_speed,
            drive.write_of("speed").type != "float32",
        )

    @property
    def resolution_mm(self) -> float:
        return max(abs(self.mm_per_count), abs(self.mm_per_feedback_count))

    def speed_for(self, rate_mm_per_min: float) -> float:
        """Rounded up: a short move then ends early and waits, so the mean rate is still the one asked."""
        speed = rate_mm_per_min / self.mm_per_min_per_speed
        return min(max(1, math.ceil(speed - 1e-9)) if self.whole_speeds else speed, self.max_speed)
