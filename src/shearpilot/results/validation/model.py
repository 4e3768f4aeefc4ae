"""What a validation found. The lab's records store it, so its figures are kept and never recomputed."""

from pydantic import BaseModel, ConfigDict, computed_field

from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.plan.outcomes import Verdict
from shearpilot.predict.prior import Prior

MIN_SERIES = 10  # for any conclusion
RIGHT_WITHIN_FRACTION, RIGHT_WITHIN_DEG = 0.1, 2.0
INTERVAL_CLAIM, LOWER_BOUND_CLAIM = 0.9, 0.95  # how often they are meant to hold
Range = tuple[float, float]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class WholeTest(_Part):
    """One series as a multistage test. The reference is the least-squares line through its whole curves.

    An error is the result less the reference, so a positive one is on the unsafe side.
    """

    series: str
    normal_stresses_kpa: tuple[float, ...]
    reference_cohesion_kpa: float
    reference_friction_angle_deg: float
    verdict: Verdict | None
    passed_a_peak: bool
    """An early stage did, on a soil that softens."""
    strength_errors: tuple[float, ...] = ()
    """At each normal stress, as a fraction. This and the rest are empty if the test gave no envelope."""
    cohesion_error_kpa: float | None = None
    friction_angle_error_deg: float | None = None
    cohesion_interval_kpa: Range | None = None
    friction_angle_interval_deg: Range | None = None
    lower_bound_errors: tuple[float, ...] = ()

    @property
    def is_right(self) -> bool:
        if self.friction_angle_error_deg is None or self.passed_a_peak:
            return False
        is_close = max(map(abs, self.strength_errors)) <= RIGHT_WITHIN_FRACTION
        return is_close and abs(self.friction_angle_error_deg) <= RIGHT_WITHIN_DEG

    @property
    def cohesion_held(self) -> bool:
        return _holds(self.cohesion_interval_kpa, self.reference_cohesion_kpa)

    @property
    def friction_angle_held(self) -> bool:
        return _holds(self.friction_angle_interval_deg, self.reference_friction_angle_deg)

    @property
    def lower_bound_held(self) -> bool:
        return bool(self.lower_bound_errors) and max(self.lower_bound_errors) <= 0


def _holds(interval: Range | None, value: float) -> bool:
    return interval is not None and interval[0] <= value <= interval[1]


class Errors(_Part):
    bias: float
    """The mean."""
    bias_interval: Range | None
    """At 90 %. Null for one test, and so is the scatter."""
    scatter: float | None
    """The standard deviation."""
    extremes: Range


class Rate(_Part):
    count: int
    total: int
    interval: Range
    """Of the true fraction, at 90 %."""


class Figures(_Part):
    """Of a group of tests. One with no envelope has no errors, and counts as a miss in every rate."""

    strength: tuple[Errors, ...]
    """As fractions, at the lowest, middle and highest normal stress."""
    cohesion_kpa: Errors | None
    friction_angle_deg: Errors | None
    checks_passed: Rate
    right: Rate
    passed_a_peak: Rate
    cohesion_interval_held: Rate
    friction_angle_interval_held: Rate
    lower_bound_held: Rate
    median_friction_angle_width_deg: float | None
    median_lower_bound_margin: float | None
    """At the middle normal stress, as a fraction."""


class Scope(_Part):
    """What the replayed tests cover."""

    soils: tuple[str, ...]
    normal_stress_kpa: Range
    friction_angle_deg: Range
    box_mm: Range | None
    """Null if no test states its box."""
    failure_limit_mm: Range


class Validation(_Part):
    version: str
    """Of the program that was validated."""
    method: str
    target_mobilization: float
    prior: Prior
    prior_is_fitted: bool
    """To these tests. Each series was then judged with a prior that was fitted without it."""
    curve_count: int
    is_conclusive: bool
    conclusions: tuple[Message, ...]
    scope: Scope | None
    """Null if no series could be replayed, and so are the figures."""
    of_all: Figures | None
    of_checks_passed: Figures | None
    tests: tuple[WholeTest, ...]
    left_out: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    @property
    def summary(self) -> Message | None:
        return next((each for each in self.conclusions if each.code == "validation_summary"), None)

    @property
    def doubts(self) -> list[Message]:
        """The conclusions that no reader may miss."""
        return [each for each in self.conclusions if each != self.summary]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def conclusion_codes(self) -> tuple[str, ...]:
        return codes_of(self.conclusions)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def left_out_codes(self) -> tuple[str, ...]:
        return codes_of(self.left_out)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return codes_of(self.warnings)
