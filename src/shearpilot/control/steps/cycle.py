"""Slow two-way cycles, ending where they began."""

from dataclasses import dataclass

from shearpilot.control.boundary import follow_boundary
from shearpilot.control.machine import Machine
from shearpilot.control.shear_plan import Cycles
from shearpilot.control.states import Phase
from shearpilot.control.steps.step import Notes, Step


@dataclass
class CycleNotes(Notes):
    turns: int = 0
    start_vertical_mm: float = 0.0


class Cycle(Step):
    phase = Phase.CYCLING
    notes: CycleNotes

    def __init__(self, machine: Machine, number: int, cycles: Cycles) -> None:
        super().__init__(machine, number)
        self.notes, self._cycles = CycleNotes(), cycles

    def begin(self) -> None:
        self.machine.gauges.zero_stage()
        self.notes.start_vertical_mm = self.machine.gauges.vertical_mm or 0.0

    def end_early(self) -> bool:
        self.notes.turns = 2 * self._cycles.count
        self.machine.drive.halt()
        return True

    def advance(self) -> bool:
        machine, gauges, cycles = self.machine, self.machine.gauges, self._cycles
        rate = self.rate_mm_per_min * follow_boundary(machine, self.stage, self.notes.start_vertical_mm)
        if self.notes.turns >= 2 * cycles.count:
            return machine.drive.run_to(-gauges.displacement_mm, rate, machine.dt_s)
        side = -1 if self.notes.turns % 2 else 1
        furthest_mm = side * (cycles.amplitude_mm or self.stage.limit_mm)
        if cycles.amplitude_kpa and side * gauges.shear_stress_kpa >= cycles.amplitude_kpa:
            machine.drive.halt()
            self.notes.turns += 1
        elif machine.drive.run_to(furthest_mm - gauges.displacement_mm, rate, machine.dt_s):
            self.notes.turns += 1
            if cycles.amplitude_kpa:
                machine.doubt("the specimen failed in cycling, so its strength is no longer the peak one")
                self.end_early()
        return False

    def progress(self) -> float:
        return min(1.0, self.notes.turns / (2 * self._cycles.count))

    def duration_s(self) -> float | None:
        if self._cycles.amplitude_mm is None:
            return self.notes.active_s / self.progress() if self.notes.turns else None
        return 60 * 4 * self._cycles.count * self._cycles.amplitude_mm / self.rate_mm_per_min
