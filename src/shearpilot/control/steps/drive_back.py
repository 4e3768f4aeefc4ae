"""After a stage: drive back to zero, or only until the shear load is off."""

from dataclasses import dataclass

from shearpilot.control.machine import Machine
from shearpilot.control.states import Phase
from shearpilot.control.steps.shear import ShearStage
from shearpilot.control.steps.step import Notes, Step

RELEASED = 0.01  # of the normal stress
NEARLY_RELEASED = 0.2  # from here the drive creeps, since soil unloads stiffly


@dataclass
class DriveBackNotes(Notes):
    from_mm: float = 0.0


class DriveBack(Step):
    phase = Phase.RETURNING
    notes: DriveBackNotes

    def __init__(self, machine: Machine, after: ShearStage, *, release_only: bool = False) -> None:
        super().__init__(machine, after.number)
        self.notes = DriveBackNotes()
        self._after, self._release_only = after, release_only

    @property
    def rate_mm_per_min(self) -> float:
        return self.stage.return_rate_mm_per_min or super().rate_mm_per_min

    def begin(self) -> None:
        self.notes.from_mm = self.machine.gauges.offset_mm

    def advance(self) -> bool:
        machine, rate = self.machine, self.rate_mm_per_min
        if self._release_only:
            mobilized = machine.gauges.shear_stress_kpa / self.stage.normal_stress_kpa
            if mobilized <= RELEASED:
                return True
            rate /= 8 if mobilized < NEARLY_RELEASED else 1
        return machine.drive.run_to(-machine.gauges.offset_mm, rate, machine.dt_s)

    def duration_s(self) -> float | None:
        if self._release_only:
            return None if self.notes.begun else 0.0
        distance_mm = abs(self.notes.from_mm) if self.notes.begun else self._after.expected_stop_mm()
        return 60 * distance_mm / self.rate_mm_per_min
