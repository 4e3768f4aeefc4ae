"""What an estimator is told besides the curve, and what it hands back."""

from dataclasses import dataclass, field

from shearpilot.predict.checks import check_kind, positive
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.prior import Prior
from shearpilot.soil.curve import Array

HINT_SPREAD = 0.4  # of ln(peak displacement), between specimens of one soil


@dataclass(frozen=True)
class Setting:
    failure_limit_mm: float
    expected_peak_displacement_mm: float | None = None
    prior: Prior = field(default_factory=Prior)
    hint_spread: float = HINT_SPREAD

    def __post_init__(self) -> None:
        positive("failure_limit_mm", self.failure_limit_mm)
        check_kind("prior", Prior, self.prior)
        if self.expected_peak_displacement_mm is not None:
            positive("expected_peak_displacement_mm", self.expected_peak_displacement_mm)


@dataclass(frozen=True, eq=False)
class FitResult:
    estimate: Estimate | None
    population: Array | None = None  # the next search starts from it
