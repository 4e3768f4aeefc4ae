"""Driving back after a stage, and the traverses that find the residual strength."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import fmean

from shearpilot.control.actions import Action, Actions, Conclude, Done, Halt, Situation, TakeZero, Tell
from shearpilot.control.outcomes import ResidualOutcome, Sample, StageOutcome
from shearpilot.control.plan import Plan
from shearpilot.control.shear_plan import Residual
from shearpilot.control.states import Phase
from shearpilot.control.steps.shear import ShearStage
from shearpilot.control.steps.step import Step, StepMemory
from shearpilot.core.signals import RigCapabilities

RELEASED = 0.01  # of the normal stress
NEARLY_RELEASED = 0.2  # from here the drive creeps, since soil unloads stiffly
LEAST_STRENGTH = 0.2  # of the normal stress
ROOM_OF_LIMIT = 1.05
MEASURED_FROM = 0.7  # of a traverse, since each starts with a small peak of its own
USUAL_TRAVERSES = 3
BINS = 100


@dataclass
class DriveBackMemory(StepMemory):
    from_mm: float = 0.0


class DriveBack(Step):
    """To zero, or until the shear load is off. With stages to come, it does not shear the other way."""

    phase = Phase.RETURNING
    memory: DriveBackMemory

    def __init__(self, after: ShearStage, *, release_only: bool = False) -> None:
        super().__init__(after.plan, after.rig, after.number)
        self.memory = DriveBackMemory()
        self._expected_stop_mm, self._release_only = after.expected_stop_mm, release_only
        self._last_kpa: float | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        return *super().identity, self._release_only

    def rate_mm_per_min(self, now: Situation) -> float:
        return self.stage.return_rate_mm_per_min or super().rate_mm_per_min(now)

    def begin(self, now: Situation) -> Actions:
        self.memory.from_mm = now.offset_mm
        return ()

    def advance(self, now: Situation) -> Actions:
        rate, mobilized = self.rate_mm_per_min(now), now.shear_stress_kpa / self.normal_stress_kpa
        if self._release_only and mobilized <= RELEASED:
            return (Done(),)
        if self._nears_the_strength(now):
            reverse = f"the shear stress the other way is {-now.shear_stress_kpa:.1f} kPa"
            return (
                Halt(),
                Tell("return", f"The return ends {now.offset_mm:.2f} mm short of zero: {reverse}"),
                Done(),
            )
        rate /= 8 if self._release_only and mobilized < NEARLY_RELEASED else 1
        return (self.move_towards(-now.offset_mm, rate, now) or Done(),)

    def duration_s(self, now: Situation) -> float | None:
        if self._release_only:
            return None if self.memory.begun else 0.0
        distance_mm = abs(self.memory.from_mm) if self.memory.begun else self._expected_stop_mm(now)
        return 60 * distance_mm / self.rate_mm_per_min(now)

    def _nears_the_strength(self, now: Situation) -> bool:
        last_kpa, self._last_kpa = self._last_kpa, now.shear_stress_kpa
        if now.shear_stress_kpa >= 0 or self.plan.is_last_of_specimen(self.number):
            return False
        following = self.plan.full_stages[self.number]
        if now.room_ahead_mm < ROOM_OF_LIMIT * following.limit_mm:
            return False  # Without room for the next stage the specimen would be lost anyway.
        stage = next(o for o in reversed(now.outcomes) if isinstance(o, StageOutcome))
        largest_kpa = max(stage.largest_shear_stress_kpa, LEAST_STRENGTH * self.normal_stress_kpa)
        # The stress stays on the specimen, which is weaker under a lower load.
        largest_kpa *= min(1.0, following.normal_stress_kpa / self.normal_stress_kpa)
        next_kpa = now.shear_stress_kpa if last_kpa is None else 2 * now.shear_stress_kpa - last_kpa
        return -next_kpa >= self.stage.reverse_stress_limit * largest_kpa


@dataclass
class ResidualMemory(StepMemory):
    forward: bool = False
    strengths_kpa: list[float] = field(default_factory=list)
    travel_mm: float = 0.0
    ended_by_operator: bool = False


class Reversals(Step):
    """Traverse and return at one normal stress until the strength is steady."""

    memory: ResidualMemory

    def __init__(
        self, plan: Plan, rig: RigCapabilities, number: int, residual: Residual, normal_stress_kpa: float
    ) -> None:
        super().__init__(plan, rig, number)
        self.memory, self._residual = ResidualMemory(), residual
        self.normal_stress_kpa = normal_stress_kpa
        self._length_mm = residual.traverse_mm or self.stage.limit_mm
        self._traverse: dict[int, tuple[float, float]] = {}  # both stresses, by displacement

    @property
    def phase(self) -> Phase:  # type: ignore[override]
        return Phase.RESIDUAL if self.memory.forward else Phase.RETURNING

    def rate_mm_per_min(self, now: Situation) -> float:
        return now.rate_override or self._residual.rate_mm_per_min or super().rate_mm_per_min(now)

    def begin(self, now: Situation) -> Actions:
        yield TakeZero("stage_at_the_specimen's")

    def end_early(self) -> None:
        self.memory.ended_by_operator = True

    def observe(self, sample: Sample, now: Situation) -> Actions:
        if sample.phase is not Phase.RESIDUAL:
            self._traverse.clear()
        elif sample.displacement_mm is not None and sample.shear_stress_kpa is not None:
            stresses_kpa = (sample.shear_stress_kpa, sample.normal_stress_kpa or self.normal_stress_kpa)
            self._traverse[int(BINS * sample.displacement_mm / self._length_mm)] = stresses_kpa
        return ()

    def advance(self, now: Situation) -> Actions:
        memory, strengths_kpa = self.memory, self.memory.strengths_kpa
        if memory.ended_by_operator:
            yield from self._conclude(now)
            return
        if not memory.forward:
            move = self.move_towards(-now.offset_mm, self._return_rate_mm_per_min(now), now)
            memory.forward = move is None
            yield move or Halt()
            return
        ran_out = now.recording_ended and now.offset_mm > self._length_mm / 10
        if not ran_out and (
            move := self.move_towards(self._length_mm - now.offset_mm, self.rate_mm_per_min(now), now)
        ):
            yield move
            return
        yield Halt()
        memory.forward = False
        memory.travel_mm += now.offset_mm
        if self._traverse:
            strengths_kpa.append(self._strength_kpa())
            where = f"Traverse {len(strengths_kpa)} at {self.normal_stress_kpa:g} kPa"
            yield Tell("traverse", f"{where}: {strengths_kpa[-1]:.1f} kPa")
        if self._is_steady() or len(strengths_kpa) >= self._residual.max_traverses:
            yield from self._conclude(now)

    def duration_s(self, now: Situation) -> float:
        traverses = max(USUAL_TRAVERSES, len(self.memory.strengths_kpa) + 1)
        minutes_a_mm = 1 / self.rate_mm_per_min(now) + 1 / self._return_rate_mm_per_min(now)
        return 60 * traverses * self._length_mm * minutes_a_mm

    def _return_rate_mm_per_min(self, now: Situation) -> float:
        return (
            self._residual.return_rate_mm_per_min
            or self.stage.return_rate_mm_per_min
            or self.rate_mm_per_min(now)
        )

    def _strength_kpa(self) -> float:
        """At the planned normal stress, so that the area correction moves the point along the envelope."""
        first = MEASURED_FROM * max(self._traverse)
        late = [
            stresses for place, stresses in self._traverse.items() if place >= first
        ] or self._traverse.values()
        return (
            self.normal_stress_kpa * fmean(shear for shear, _ in late) / fmean(normal for _, normal in late)
        )

    def _is_steady(self) -> bool:
        last = self.memory.strengths_kpa[-2:]
        return len(last) == 2 and abs(last[1] - last[0]) <= self._residual.steady_within * abs(last[0])

    def _conclude(self, now: Situation) -> Iterator[Action]:
        strengths_kpa = self.memory.strengths_kpa
        if not self._is_steady():
            unsteady = f"no steady strength after {len(strengths_kpa)} traverses"
            yield Tell("warning", f"at {self.normal_stress_kpa:g} kPa, {unsteady}", "warning")
        if strengths_kpa:
            yield Conclude(
                ResidualOutcome(
                    stage=self.number,
                    step=self.index,
                    normal_stress_kpa=self.normal_stress_kpa,
                    shear_stress_kpa=strengths_kpa[-1],
                    traverses=len(strengths_kpa),
                    steady=self._is_steady(),
                    displacement_mm=self.memory.travel_mm,
                    vertical_mm=now.vertical_mm,
                    rate_mm_per_min=self.rate_mm_per_min(now),
                )
            )
        yield Done()
