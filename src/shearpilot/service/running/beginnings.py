"""The two ways for a run to begin: afresh, or from where its record ends."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Protocol

from pydantic import TypeAdapter

from shearpilot.control.controller import Controller
from shearpilot.control.memory import Checkpoint
from shearpilot.control.outcomes import Sample, StageOutcome
from shearpilot.control.plan import Plan
from shearpilot.control.preflight import check_plan, check_start
from shearpilot.control.resuming import check_unmoved
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Reading
from shearpilot.devices.setup import RigSetup
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter, refuse_if_occupied
from shearpilot.service.running.journal import MOVE_COMMAND

LONGEST_BELIEVABLE_GAP_S = 365 * 86_400
MOVES_THAT_MAY_BE_UNDER_WAY = 3


class Beginning(Protocol):
    """Making one checks what it can without the rig, and opens nothing."""

    plan: Plan
    setup: RigSetup
    folder: Path
    controller: Controller

    def prepare(self) -> None:
        """The slow work, done before the rig is connected."""

    def check_rig(self, first: Reading) -> float:
        """Refuse a rig that is not as it should be. Returns the test's time at that reading."""

    def open_record(self, durable: bool) -> RunWriter: ...


class NewTest:
    def __init__(self, plan: Plan, setup: RigSetup, folder: Path, about: dict[str, Any]) -> None:
        check_plan(plan, setup.capabilities())
        refuse_if_occupied(folder)
        self.plan, self.setup, self.folder, self._about = plan, setup, folder, about
        self.controller = Controller(plan, setup.capabilities())

    def prepare(self) -> None:
        pass

    def check_rig(self, first: Reading) -> float:
        check_start(self.plan, self.controller.machine.rig, first)
        return 0.0

    def open_record(self, durable: bool) -> RunWriter:
        setup = self.setup
        about = {
            "name": self.plan.name or self.folder.resolve().name,
            "rig_name": setup.name,
            "simulated": setup.simulated,
            "apparatus": setup.summary(),
        }
        return RunWriter.create(
            self.folder,
            plan=self.plan.document(),
            rig=setup.document(),
            about=about | self._about,
            durable=durable,
        )


class ResumedTest:
    def __init__(self, folder: Path) -> None:
        with RunReader(folder) as record:
            if not record.state.is_resumable:
                raise InputError(f"{folder}: this test is {record.state}, so there is nothing to resume.")
            if record.about.get("built_in_simulator"):
                raise InputError(
                    f"{folder}: its simulator ended with it, so it cannot be resumed. Run it again."
                )
            self.plan, self.folder = record.plan, record.path.parent
            self.setup = RigSetup.from_document(record.rig_document)
            memory = TypeAdapter(Checkpoint).validate_python(record.checkpoint() or {})
            self.controller = Controller(self.plan, self.setup.capabilities(), memory, record.outcomes())
            self._count = record.reading_count()
        self._last: Reading | None = None
        self._last_placed: Reading | None = None  # the last that tells where the box was
        self._targets_mm: list[float] = []

    def prepare(self) -> None:
        controller = self.controller
        with RunReader(self.folder) as record:
            if record.reading_count() != self._count:
                raise InputError(f"{self.folder}: the test has gone on meanwhile. Try again.")
            finished = {o.stage for o in controller.machine.outcomes if isinstance(o, StageOutcome)}
            curves = {stage: curve for stage, curve in record.curves_by_stage().items() if stage in finished}
            controller.recall(curves, self._samples(record, controller.step.index))
            for step in reversed(range(controller.step.index)):
                if self._last_placed is None:
                    for _ in self._samples(record, step):
                        pass
            self._last = last[0] if (last := record.last_reading()) else None
            moves = record.commands(MOVE_COMMAND, last=MOVES_THAT_MAY_BE_UNDER_WAY)
            self._targets_mm = [move.details["position_mm"] for move in moves]

    def check_rig(self, first: Reading) -> float:
        machine = self.controller.machine
        if self._last is None or self._last_placed is None:
            check_start(self.plan, machine.rig, first)
        elif note := check_unmoved(self.controller, self._last_placed, self._targets_mm, first):
            machine.warn(note)
        if self._last is None:
            return 0.0
        gap_s = (first.utc_s - self._last.utc_s) * self.setup.speed
        is_known = 0 < gap_s < LONGEST_BELIEVABLE_GAP_S
        machine.time_s = self._last.time_s + (gap_s if is_known else machine.rig.poll_period_s)
        length = f"{gap_s:.0f} s" if is_known else "an unknown time, as the PC's clock has changed"
        machine.tell("gap", f"No readings for {length}", "warning")
        machine.tell("resumed", f"Resumed in stage {self.controller.step.number}")
        return machine.time_s

    def open_record(self, durable: bool) -> RunWriter:
        return RunWriter.reopen(self.folder, durable=durable)

    def _samples(self, record: RunReader, step: int) -> Iterator[Sample]:
        has_gauge = self.controller.machine.gauges.position_channel == "horizontal_mm"
        for reading, sample in record.readings(step):
            if reading.drive_position_mm is not None and (reading.horizontal_mm is not None or not has_gauge):
                self._last_placed = reading
            yield sample
