"""The shear box as a step of the procedure sees it: gauges to read, a drive and a load to work."""

from collections.abc import Sequence
from typing import Literal, TypeVar

from shearpilot.control.drive import Drive
from shearpilot.control.gauges import Gauges
from shearpilot.control.integrity.monitor import IntegrityMonitor
from shearpilot.control.memory import Checkpoint
from shearpilot.control.normal_load import NormalLoad
from shearpilot.control.outcomes import Event, Finding, Outcome
from shearpilot.control.outputs import Output
from shearpilot.control.plan import Plan
from shearpilot.core.capabilities import RigCapabilities
from shearpilot.soil.curve import Curve

Kind = TypeVar("Kind", bound=Outcome)


class Machine:
    def __init__(
        self, plan: Plan, rig: RigCapabilities, memory: Checkpoint, outcomes: Sequence[Outcome]
    ) -> None:
        self.plan, self.rig, self.overrides = plan, rig, memory.overrides
        self.outbox: list[Output] = []
        self.gauges = Gauges(plan, rig, memory.datum)
        self.drive = Drive(
            rig, self.gauges, plan.limits.max_shear_force_n or rig.max_shear_force_n, self.outbox
        )
        tolerance, loss = plan.limits.normal_load_tolerance, plan.limits.normal_load_loss
        self.load = NormalLoad(rig, tolerance, loss, self.gauges, memory.load, self.outbox)
        self.monitor = IntegrityMonitor(
            plan, rig, memory.integrity, self.gauges, self.drive, self.load, self.outbox
        )
        self.doubts = memory.doubts
        self.outcomes = list(outcomes)
        self.curves: dict[int, Curve] = {}  # of the finished stages, by number
        self.time_s = 0.0
        self.dt_s = 0.0  # since the reading before, with gaps left out
        self.recording_ended = False

    def tell(self, kind: str, message: str, level: Literal["info", "warning", "error"] = "info") -> None:
        self.outbox.append(Event(self.time_s, kind, message, level))

    def warn(self, message: str) -> None:
        self.tell("warning", message, "warning")

    def doubt(self, message: str) -> None:
        """A warning that also stays with the stage's result."""
        self.warn(message)
        self.doubts.append(message)

    def take_findings(self) -> tuple[Finding, ...]:
        doubts = [Finding("doubtful", doubt, "procedure") for doubt in self.doubts]
        self.doubts.clear()
        return (*self.monitor.take_findings(), *doubts)

    def conclude(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self.outbox.append(outcome)

    def latest(self, kind: type[Kind], stage: int) -> Kind | None:
        return next((o for o in reversed(self.outcomes) if isinstance(o, kind) and o.stage == stage), None)
