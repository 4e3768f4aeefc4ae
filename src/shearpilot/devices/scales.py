"""Between an instrument's own numbers and N or mm, in both directions."""

import math
from dataclasses import dataclass

from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.devices.schema.common import Counting, Motor
from shearpilot.devices.schema.rig import DriveSettings
from shearpilot.messages.units import MM_PER_INCH, N_PER_POUND

UNIT_FACTORS = {
    "N": {"N": 1.0, "kN": 1000.0, "kgf": STANDARD_GRAVITY, "lbf": N_PER_POUND},
    "mm": {"mm": 1.0, "um": 0.001, "in": MM_PER_INCH},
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

    def over(self, low: float, high: float) -> tuple[float, float]:
        """The lowest and the highest value between two raw ones, which may be infinite."""
        sign = math.copysign(1, self.coefficients[1])
        values = [self(raw) if math.isfinite(raw) else sign * raw for raw in (low, high)]
        if math.isfinite(high - low):  # A curve may turn back, far beyond its calibration.
            values += [self(low + (high - low) * step / 64) for step in range(1, 64)]
        return min(values), max(values)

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
    counting: Counting

    @classmethod
    def of(cls, motor: Motor, settings: DriveSettings) -> "Gearing":
        turn_mm, counting = settings.mm_per_revolution or 0.0, motor.counting
        count_mm = motor.mm_per_count or turn_mm / (motor.counts_per_revolution or 1)
        feedback = counting.feedback_counts_per_revolution
        sign = -1 if settings.reversed else 1
        speeds = {
            "rpm": turn_mm,
            "counts_per_s": count_mm * 60,
            "counts_per_min": count_mm,
            "counts_per_10000_s": count_mm * 60 / 10_000,
        }
        feedback_mm = turn_mm / feedback if feedback else count_mm
        return cls(sign * count_mm, sign * feedback_mm, speeds[counting.speed_unit], counting)

    @property
    def resolution_mm(self) -> float:
        return self.counting.step * max(abs(self.mm_per_count), abs(self.mm_per_feedback_count))

    def speed_for(self, rate_mm_per_min: float) -> float:
        """Rounded up: a short move then ends early and waits, so the mean rate is still the one asked."""
        speed, counting = rate_mm_per_min / self.mm_per_min_per_speed, self.counting
        if step := counting.speed_step:
            speed = step * max(1, math.ceil(speed / step - 1e-9))
        return min(max(speed, counting.min_speed), counting.max_speed)
