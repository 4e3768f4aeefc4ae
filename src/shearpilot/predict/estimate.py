"""What the predictor says: an estimate of the peak, whether it can be relied on, and whether to stop."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter, computed_field, field_serializer

from shearpilot.messages import Message
from shearpilot.messages.message import codes_of

TOO_LITTLE_CURVE = Message("prediction_too_little_curve")
BRITTLE = Message("prediction_brittle")
NO_PEAK_EXPECTED = Message("prediction_no_peak_expected")
AT_A_BOUND = Message("prediction_at_a_bound")
PEAK_PASSED = Message("prediction_peak_passed")
LIMIT_REACHED = Message("prediction_limit_reached")
NO_INTERVAL = Message("prediction_no_interval")
LEVELLED_OFF = Message("prediction_levelled_off")
FALLEN = Message("prediction_fallen")
WIDE = Message("prediction_wide_interval")
LIMIT_ASSUMED = Message("prediction_limit_assumed")

WIDEST_RELIABLE = 0.32  # the interval, over the peak
# The most serious first.
_DOUBTS = {
    BRITTLE: Message("prediction_doubt_brittle"),
    TOO_LITTLE_CURVE: Message("prediction_doubt_too_little_curve"),
    FALLEN: Message("prediction_doubt_fallen"),
    NO_INTERVAL: Message("prediction_doubt_no_interval"),
    LIMIT_ASSUMED: LIMIT_ASSUMED,
    WIDE: Message("prediction_doubt_wide_interval"),
}

_Interval = Annotated[tuple[float, float], BeforeValidator(lambda ends: ends or (0.0, 0.0))]  # null in JSON


@dataclass(frozen=True)
class Estimate:
    """A predicted peak. Intervals are (low, high) at 90 %. Each flag prints as plain words.

    The published method gives no intervals. Both ends of each are then the peak itself, and JSON has null.
    """

    peak_shear_stress_kpa: float
    peak_displacement_mm: float
    peak_shear_stress_interval_kpa: _Interval
    peak_displacement_interval_mm: _Interval
    flags: tuple[Message, ...] = ()
    reliable: bool | None = None  # None from a release that did not say

    def __post_init__(self) -> None:
        if not self.has_interval:  # Earlier releases stored the search bounds here.
            object.__setattr__(self, "peak_shear_stress_interval_kpa", (self.peak_shear_stress_kpa,) * 2)
            object.__setattr__(self, "peak_displacement_interval_mm", (self.peak_displacement_mm,) * 2)

    @field_serializer("peak_shear_stress_interval_kpa", "peak_displacement_interval_mm")
    def _interval_or_none(self, ends: tuple[float, float]) -> tuple[float, float] | None:
        return ends if self.has_interval else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def flag_codes(self) -> tuple[str, ...]:
        return codes_of(self.flags)

    def document(self) -> dict[str, Any]:
        """With the keys of its JSON. The flags stay messages."""
        return dict(_adapter().dump_python(self))

    @property
    def has_interval(self) -> bool:
        return NO_INTERVAL not in self.flags

    @property
    def interval_width(self) -> float:
        """Of the peak stress, as a fraction of it."""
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

    @property
    def is_at_the_limit(self) -> bool:
        """Whether the curve has no peak before the failure limit, which then decides its strength."""
        return NO_PEAK_EXPECTED in self.flags or LIMIT_REACHED in self.flags


@cache
def _adapter() -> TypeAdapter[Estimate]:
    return TypeAdapter(Estimate)


@dataclass(frozen=True)
class Advice:
    stop: bool
    estimate: Estimate | None  # None until there is enough curve
    # Why to stop: "target_mobilization", "peak_passed", "failure_limit" or, if asked for, "narrow_interval".
    reason: str | None = None
    planned_stop_mm: float | None = None


def judged(estimate: Estimate) -> Estimate:
    flags = tuple(flag for flag in estimate.flags if flag != WIDE)
    if estimate.interval_width > WIDEST_RELIABLE and not doubt_about(flags):
        flags += (WIDE,)
    return replace(estimate, flags=flags, reliable=not doubt_about(flags))


def doubt_about(flags: Iterable[Message]) -> Message | None:
    """Why an estimate with these flags cannot be relied on, and the advice."""
    raised = set(flags)
    return next((doubt for flag, doubt in _DOUBTS.items() if flag in raised), None)
