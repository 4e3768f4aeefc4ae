"""What the predictor says: an estimate of the peak, and whether to stop."""

from dataclasses import dataclass

TOO_LITTLE_CURVE = "too little curve"
BRITTLE = "may be brittle"
NO_PEAK_EXPECTED = "no peak expected"
AT_A_BOUND = "estimate at a bound"
PEAK_PASSED = "peak already passed"
LIMIT_REACHED = "failure limit reached"
NO_INTERVAL = "range is the search bounds, not a 90 % interval"


@dataclass(frozen=True)
class Estimate:
    """A predicted peak. Intervals are (low, high) at 90 %; flags are plain words for the operator."""

    peak_shear_stress_kpa: float
    peak_displacement_mm: float
    peak_shear_stress_interval_kpa: tuple[float, float]
    peak_displacement_interval_mm: tuple[float, float]
    flags: tuple[str, ...] = ()

    @property
    def measured(self) -> bool:
        """Whether the curve had already failed, so that nothing was left to predict."""
        return PEAK_PASSED in self.flags or LIMIT_REACHED in self.flags


@dataclass(frozen=True)
class Advice:
    stop: bool
    estimate: Estimate | None  # None until there is enough curve
    reason: str | None = None  # why to stop: "target_mobilization", "peak_passed" or "failure_limit"
    planned_stop_mm: float | None = None
