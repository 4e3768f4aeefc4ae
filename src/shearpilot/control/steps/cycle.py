"""Slow two-way cycles, ending where they began."""

from dataclasses import dataclass

from shearpilot.control.actions import Actions, Done, Doubt, Halt, Situation, TakeZero
from shearpilot.control.steps.step import Step, StepMemory
from shearpilot.core.signals import RigCapabilities
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Cycles
from shearpilot.plan.states import Phase


@dataclass
class CycleMemory(StepMemory):
    turns: int = 0
    start_vertical_mm: float = 0.0


class Cycle(Step):
    phase = Phase.CYCLING
    memory: CycleMemory

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int, cycles: Cycles) -> None:
        super().__init__(plan, rig, number)
        self.memory, self._cycles = CycleMemory(), cycles
        self._is_cut_short = False

    def begin(self, now: Situation) -> Actions:
        self.memory.start_vertical_mm = now.vertical_mm or 0.0
        yield TakeZero("stage")

    def end_early(self) -> None:
        self.memory.turns, self._is_cut_short = 2 * self._cycles.count, True

    def advance(self, now: Situation) -> Actions:
        memory, cycles = self.memory, self._cycles
        yield from self.follow_boundary(now, memory.start_vertical_mm)
        rate = self.rate_mm_per_min(now) * self.fraction_of_rate(now, memory.start_vertical_mm)
        side = -1 if memory.turns % 2 else 1
        furthest_mm = side * (cycles.amplitude_mm or self.stage.limit_mm)
        if self._is_cut_short:  # The way home may be the other way.
            self._is_cut_short = False
            yield Halt()
        elif memory.turns >= 2 * cycles.count:
            yield self.move_towards(-now.displacement_mm, rate, now) or Done()
        elif cycles.amplitude_kpa and side * now.shear_stress_kpa >= cycles.amplitude_kpa:
            memory.turns += 1
            yield Halt()
        elif move := self.move_towards(furthest_mm - now.displacement_mm, rate, now):
            yield move
        else:
            memory.turns = 2 * cycles.count if cycles.amplitude_kpa else memory.turns + 1
            yield Halt()
            if cycles.amplitude_kpa:
                yield Doubt("the specimen failed in cycling, so its strength is no longer the peak one")

    def progress(self, now: Situation) -> float:
        return min(1.0, self.memory.turns / (2 * self._cycles.count))

    def duration_s(self, now: Situation) -> float | None:
        if self._cycles.amplitude_mm is None:
            return self.memory.active_s / self.progress(now) if self.memory.turns else None
        return 60 * 4 * self._cycles.count * self._cycles.amplitude_mm / self.rate_mm_per_min(now)
