"""Slow two-way cycles, ending where they began."""

from dataclasses import dataclass

from shearpilot.control.actions import Actions, Done, Doubt, Halt, Situation, TakeZero
from shearpilot.control.steps.step import Step, StepState
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Cycles
from shearpilot.plan.states import Phase


@dataclass
class CycleState(StepState):
    turns: int = 0
    start_vertical_mm: float = 0.0


class Cycle(Step):
    phase = Phase.CYCLING
    state: CycleState

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int, cycles: Cycles) -> None:
        super().__init__(plan, rig, number)
        self.state, self._cycles = CycleState(), cycles
        self._is_ended_early = False

    def begin(self, now: Situation) -> Actions:
        self.state.start_vertical_mm = now.vertical_mm or 0.0
        yield TakeZero("stage")

    def end_early(self) -> None:
        self.state.turns, self._is_ended_early = 2 * self._cycles.count, True

    def advance(self, now: Situation) -> Actions:
        if self.must_check_gauge(now):
            yield from self.check_gauge(now)
            return
        state, cycles = self.state, self._cycles
        yield from self.follow_boundary(now, state.start_vertical_mm)
        rate = self.rate_mm_per_min(now) * self.fraction_of_rate(now, state.start_vertical_mm)
        side = -1 if state.turns % 2 else 1
        furthest_mm = side * (cycles.amplitude_mm or self.stage.limit_mm)
        if self._is_ended_early:  # The return to the start may be in reverse.
            self._is_ended_early = False
            yield Halt()
        elif state.turns >= 2 * cycles.count:
            yield self.move_towards(-now.displacement_mm, rate, now) or Done()
        elif cycles.amplitude_kpa and side * now.shear_stress_kpa >= cycles.amplitude_kpa:
            state.turns += 1
            yield Halt()
        elif move := self.move_towards(furthest_mm - now.displacement_mm, rate, now):
            yield move
        else:
            state.turns = 2 * cycles.count if cycles.amplitude_kpa else state.turns + 1
            yield Halt()
            if cycles.amplitude_kpa:
                yield Doubt(Message("step_failed_in_cycles"))

    def progress(self, now: Situation) -> float:
        return min(1.0, self.state.turns / (2 * self._cycles.count))

    def duration_s(self, now: Situation) -> float | None:
        if self._cycles.amplitude_mm is None:
            return self.state.active_s / self.progress(now) if self.state.turns else None
        return 60 * 4 * self._cycles.count * self._cycles.amplitude_mm / self.rate_mm_per_min(now)
