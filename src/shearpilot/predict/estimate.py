"""What the predictor says: an estimate of the peak, and whether to stop."""

import math
from dataclasses import dataclass

TOO_LITTLE_CURVE = "too little curve"
BRITTLE = "may be brittle"
NO_PEAK_EXPECTED = "no peak expected"
AT_A_BOUND = "estimate at a bound"
PEAK_PASSED = "peak already passed"
LIMIT_REACHED = "failure limit reached"
NO_INTERVAL = "range is the search bounds, not a 90 % interval"
LEVELLED_OFF = "levelled off"
FALLEN = "fallen from its highest"
WIDE = "wide interval"


@dataclass(frozen=True)
class Estimate:
    """A predicted peak. Intervals are (low, high) at 90 %; flags are plain words for the operator."""

    peak_shear_stress_kpa: float
    peak_displacement_mm: float
    peak_shear_stress_interval_kpa: tuple[float, float]
    peak_displacement_interval_mm: tuple[float, float]
    flags: tuple[str, ...] = ()
    reliable: bool | None = None  # None from a release that did not say

    @property
    def interval_width(self) -> float:
        """Of the peak stress, as a share of it."""
        low, high = self.peak_shear_stress_interval_kpa
        return (high - low) / self.peak_shear_stress_kpa

    @property
    def likely_displacement_mm(self) -> float:
        """A live `peak_displacement_mm` is early on purpose, because it sets the stop."""
        return max(self.peak_displacement_mm, math.sqrt(math.prod(self.peak_displacement_interval_mm)))

    @property
    def measured(self) -> bool:
        """Whether the curve had already failed, so that nothing was left to predict."""
        return PEAK_PASSED in self.flags or LIMIT_REACHED in self.flags


@dataclass(frozen=True)
class Advice:
    stop: bool
    estimate: Estimate | None  # None until there is enough curve
    # Why to stop: "target_mobilization", "peak_passed", "failure_limit" or, if asked for, "narrow_interval".
    reason: str | None = None
    planned_stop_mm: float | None = None
