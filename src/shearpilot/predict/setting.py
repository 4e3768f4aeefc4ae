"""What an estimator is told besides the curve, the checks on it, and what it hands back."""

import math
from dataclasses import dataclass, field
from numbers import Integral, Real

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.prior import Prior
from shearpilot.soil.curve import Array

LARGEST = 1e9
SMALLEST = 1e-6


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, float | Real) or not abs(float(value)) < LARGEST:
        raise InputError(
            Message("prediction_not_a_number", name=name, maximum=LARGEST, given=f"{value!r:.60}")
        )
    return float(value)


def positive(name: str, value: object, at_most: float = math.inf) -> float:
    checked = number(name, value)
    if not SMALLEST <= checked <= at_most:
        maximum = at_most if at_most < math.inf else None
        raise InputError(Message("prediction_out_of_range", name=name, maximum=maximum, given=checked))
    return checked


def check_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(Message("prediction_invalid_seed", given=f"{seed!r:.60}"))
    return int(seed)


def check_kind(name: str, kind: type, *values: object) -> None:
    for value in values:
        if not isinstance(value, kind):
            raise InputError(
                Message("prediction_wrong_type", name=name, type=kind.__name__, given=f"{value!r:.60}")
            )


@dataclass(frozen=True)
class Setting:
    failure_limit_mm: float
    expected_peak_displacement_mm: float | None = None
    prior: Prior = field(default_factory=Prior)

    def __post_init__(self) -> None:
        positive("failure_limit_mm", self.failure_limit_mm)
        check_kind("prior", Prior, self.prior)
        if self.expected_peak_displacement_mm is not None:
            positive("expected_peak_displacement_mm", self.expected_peak_displacement_mm)


@dataclass(frozen=True, eq=False)
class FitResult:
    estimate: Estimate | None
    population: Array | None = None  # the next search starts from it
