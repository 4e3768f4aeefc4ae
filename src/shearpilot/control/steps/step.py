"""What every step of a procedure offers the controller."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from shearpilot.control.integrity.monitor import Watching
from shearpilot.control.machine import Machine
from shearpilot.control.outcomes import Sample
from shearpilot.control.rates import planned_rate_mm_per_min
from shearpilot.control.states import Phase


@dataclass
class Notes:
    """What a step needs, beside its recorded samples, to carry on after a crash. Stored in runs."""

    begun: bool = False
    active_s: float = 0.0  # time in this step, with pauses left out


class Step(ABC):
    phase: Phase
    watching = Watching.EVERYTHING

    def __init__(self, machine: Machine, number: int) -> None:
        self.machine, self.number = machine, number
        self.stage = machine.plan.full_stages[number - 1]
        self.normal_stress_kpa = self.stage.normal_stress_kpa
        self.index = 0  # its place in the procedure
        self.notes = Notes()
        self.prompt: str | None = None  # set to wait for the operator

    def begin(self) -> None:  # noqa: B027 - most steps have nothing to prepare
        """Called once in the life of a test, and not again on resuming."""

    def observe(self, sample: Sample) -> None:  # noqa: B027
        """Called for every reading, paused or not; on resuming, for each recorded one."""

    @abstractmethod
    def advance(self) -> bool:
        """Act on the latest reading, and say whether the step is over. Not called while paused."""

    @property
    def overdue(self) -> str | None:
        """What the step cannot go on without, if it is late."""
        return None

    def confirm(self) -> None:
        self.prompt = None

    def end_early(self) -> bool:
        """Whether the operator may end this step. If so, it ends on the next reading."""
        return False

    def progress(self) -> float | None:
        duration_s = self.duration_s()
        return min(1.0, self.notes.active_s / duration_s) if duration_s else None

    def duration_s(self) -> float | None:
        """How long the whole step is expected to take."""
        return 0.0

    @property
    def rate_mm_per_min(self) -> float:
        planned = (
            self._settled_rate if self.notes.begun else planned_rate_mm_per_min(self.machine, self.number)
        )
        return self.machine.overrides.rate_mm_per_min or planned

    @cached_property
    def _settled_rate(self) -> float:
        return planned_rate_mm_per_min(self.machine, self.number)
