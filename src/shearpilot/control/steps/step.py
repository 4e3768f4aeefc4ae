"""What every step of a procedure offers the controller. A step keeps its own state and changes no other."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from shearpilot.control.actions import Action, Actions, Move, Situation, SteerLoad
from shearpilot.control.steps.gauge_check import GaugeCheck
from shearpilot.control.steps.rates import StageRates
from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, VERTICAL, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.monitor import Watching
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase

# Soil compresses with the logarithm of stress, so constant volume steers the logarithm of the load.
HEIGHT_GAIN_PER_MM_S = 10.0
HEIGHT_BAND_MM = 0.002  # beyond it, shearing slows down for the load to catch up
CATCHING_UP_FRACTION = 0.125
LARGEST_LOAD_STEP = 0.03
MIN_LOAD = 0.02  # of the stage's normal load: the cap must stay in contact


@dataclass
class StepState:
    """What a step needs, beside its recorded samples, to carry on after a crash. Stored in runs."""

    begun: bool = False
    active_s: float = 0.0  # time in this step, with pauses left out
    gauge_is_free: bool = False  # the vertical gauge has answered a change of load


class Step(ABC):
    phase: Phase
    watching = Watching.EVERYTHING
    manual_step: Message | None = None  # what a person must do when it begins

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int) -> None:
        self.plan, self.rig, self.number = plan, rig, number
        self.stage = plan.full_stages[number - 1]
        self.normal_stress_kpa = self.stage.normal_stress_kpa
        self.index = 0  # its place in the procedure
        self.state = StepState()
        self.rates = StageRates(plan, rig, number)
        self._gauge_check: GaugeCheck | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        """What must be the same under a changed plan, for this step to be part of it."""
        return type(self), self.number, self.normal_stress_kpa

    def follow(self, plan: Plan) -> None:
        """Go on under a changed plan."""
        self.plan, self.stage = plan, plan.full_stages[self.number - 1]
        self.rates = StageRates(plan, self.rig, self.number)

    def begin(self, now: Situation) -> Actions:
        """Called once in the life of a test, and not again on resuming."""
        return ()

    def observe(self, sample: Sample, now: Situation) -> Actions:
        """Called for every reading, paused or not; on resuming, for each recorded one."""
        return ()

    @abstractmethod
    def advance(self, now: Situation) -> Actions:
        """Called for every reading while the test runs, until it gives `Done`."""

    def overdue(self, displacement_mm: float) -> Message | None:
        """What the step cannot go on without, if it is late."""
        return None

    def confirm(self, now: Situation) -> None:  # noqa: B027 - most steps ask nothing
        """The operator has done what the step asked."""

    @property
    def can_end_early(self) -> bool:
        return type(self).end_early is not Step.end_early

    def end_early(self) -> None:  # noqa: B027 - most steps cannot
        """The operator asks for it to end on the next reading."""

    def progress(self, now: Situation) -> float | None:
        duration_s = self.duration_s(now)
        return min(1.0, self.state.active_s / duration_s) if duration_s else None

    def duration_s(self, now: Situation) -> float | None:
        """How long the whole step is expected to take."""
        return 0.0

    def rate_mm_per_min(self, now: Situation) -> float:
        return now.rate_override or self.rates.planned_mm_per_min(now.outcomes)

    def force_n(self, stress_kpa: float) -> float:
        return stress_kpa * self.plan.box.area_mm2 / 1000

    def move_towards(self, to_go_mm: float, rate_mm_per_min: float, now: Situation) -> Move | None:
        """Closes a signed distance as the gauge measures it. None once it is closed."""
        sensors = self.rig.sensors
        coarsest_mm = max(sensors[c].resolution for c in (DRIVE_POSITION, HORIZONTAL) if c in sensors)
        if abs(to_go_mm) <= 0.002 + 2 * coarsest_mm or to_go_mm * now.direction < 0:
            return None
        return Move(math.copysign(rate_mm_per_min, to_go_mm), abs(to_go_mm))

    def must_check_gauge(self, now: Situation) -> bool:
        return self.stage.boundary != "constant_load" and now.can_change_load and not self.state.gauge_is_free

    def check_gauge(self, now: Situation) -> Iterator[Action]:
        """In place of the step's own work, whose time starts afterwards."""
        self._gauge_check = self._gauge_check or GaugeCheck(self.rig.sensors[VERTICAL], now.target_force_n)
        yield from self._gauge_check.advance(now)
        self.state.gauge_is_free, self.state.active_s = self._gauge_check.is_done, 0.0

    def follow_boundary(self, now: Situation, start_vertical_mm: float) -> Iterator[Action]:
        """What the normal load does while the box moves: stay, follow a spring, or keep the height."""
        stage = self.stage
        if stage.boundary == "constant_load":
            return
        nominal_n = self.force_n(stage.normal_stress_kpa)
        compression_mm = (now.vertical_mm or 0.0) - start_vertical_mm
        if stage.boundary == "constant_stiffness":
            spring_n = self.force_n((stage.normal_stiffness_kpa_per_mm or 0.0) * compression_mm)
            # Eased in, or a stiff spring on a soft specimen would ring.
            easing = min(0.2, now.dt_s / 5)
            target_n = now.target_force_n + easing * (nominal_n - spring_n - now.target_force_n)
        else:
            change = max(-LARGEST_LOAD_STEP, min(LARGEST_LOAD_STEP, -HEIGHT_GAIN_PER_MM_S * compression_mm))
            target_n = now.target_force_n * math.exp(change * min(now.dt_s, 2.0))
        if target_n > (ratio := stage.max_normal_stress_ratio) * nominal_n:
            limit_kpa = ratio * stage.normal_stress_kpa
            raise UnsafeError(
                Message(
                    "limit_normal_stress_ratio", boundary=stage.boundary, limit_kpa=limit_kpa, ratio=ratio
                )
            )
        yield SteerLoad(max(MIN_LOAD * nominal_n, target_n))

    def fraction_of_rate(self, now: Situation, start_vertical_mm: float) -> float:
        """At constant volume the drive slows down while the load catches up."""
        if self.stage.boundary != "constant_volume":
            return 1.0
        can_catch_up = now.target_force_n > MIN_LOAD * self.force_n(self.stage.normal_stress_kpa)
        is_behind = abs((now.vertical_mm or 0.0) - start_vertical_mm) > HEIGHT_BAND_MM
        return CATCHING_UP_FRACTION if can_catch_up and is_behind else 1.0
