"""Before and after a specimen: take the load off, wait for the operator, and set the zeros."""

from dataclasses import dataclass

from shearpilot.control.integrity.monitor import Watching
from shearpilot.control.machine import Machine
from shearpilot.control.outputs import UnsafeError
from shearpilot.control.states import Phase
from shearpilot.control.steps.step import Notes, Step

PRELOAD_WORTH_A_WARNING = 0.02  # of the first normal stress: it cannot be told from a wrong zero
LEAST_PRELOAD_KPA = 0.5
UNLOADED = 0.02  # of the last normal load
SETTLING_S = 10.0
LONGEST_LOAD_CHANGE_S = 300.0


@dataclass
class AskedNotes(Notes):
    confirmed: bool = False


class Zero(Step):
    phase = Phase.PREPARING
    watching = Watching.SPIKES

    def advance(self) -> bool:
        gauges = self.machine.gauges
        if not self.machine.monitor.is_steady and self.notes.active_s < LONGEST_LOAD_CHANGE_S:
            return False
        gauges.zero_specimen()
        self.watching = Watching.EVERYTHING
        if abs(gauges.shear_stress_kpa) > max(
            PRELOAD_WORTH_A_WARNING * self.stage.normal_stress_kpa, LEAST_PRELOAD_KPA
        ):
            self.machine.doubt(
                f"the shear stress reads {gauges.shear_stress_kpa:.1f} kPa before shearing. "
                "Check the seating, and the zero of the load cell"
            )
        return True


class AskOperator(Step):
    phase = Phase.PREPARING
    watching = Watching.NOTHING
    notes: AskedNotes

    def __init__(self, machine: Machine, number: int, request: str) -> None:
        super().__init__(machine, number)
        self.notes, self._request = AskedNotes(), request

    def advance(self) -> bool:
        self.prompt = None if self.notes.confirmed else self._request
        return self.notes.confirmed

    def confirm(self) -> None:
        super().confirm()
        self.notes.confirmed = True


class Unload(Step):
    phase = Phase.PREPARING
    watching = Watching.NOTHING

    def begin(self) -> None:
        self.machine.load.change_to(0.0)

    def advance(self) -> bool:
        machine = self.machine
        if machine.rig.dead_weights:
            if self.number == len(machine.plan.stages):
                machine.tell("phase", "The weights can be taken off")
            return True
        left_n = machine.load.measured_n
        if left_n <= machine.load.near_n + UNLOADED * machine.gauges.force_n(self.stage.normal_stress_kpa):
            return self.notes.active_s >= SETTLING_S
        if self.notes.active_s > max(LONGEST_LOAD_CHANGE_S, machine.rig.give_up_after_s):
            raise UnsafeError(f"the normal load did not come off: {left_n:.0f} N is left")
        return False
