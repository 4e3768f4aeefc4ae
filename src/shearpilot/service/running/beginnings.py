"""The two ways for a run to begin: afresh, or from where its record ends."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from pydantic import TypeAdapter

from shearpilot.control.controller import Controller
from shearpilot.control.integrity.resuming import LastSeen, take_up
from shearpilot.control.memory import Checkpoint
from shearpilot.control.operator import ResumeOptions
from shearpilot.control.outcomes import Sample, StageOutcome
from shearpilot.control.plan import Plan
from shearpilot.control.preflight import check_plan, check_start
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Reading
from shearpilot.devices.setup import RigSetup
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter, refuse_if_occupied
from shearpilot.service.running.journal import LOAD_COMMAND, MOVE_COMMAND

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

    def check_rig(self, first: Reading, set_point_n: float | None) -> float:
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

    def check_rig(self, first: Reading, set_point_n: float | None) -> float:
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
    def __init__(self, folder: Path, options: ResumeOptions | None = None) -> None:
        self._options = options or ResumeOptions()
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
        self._last_whole: Reading | None = None  # the last in which every sensor was believed
        self._targets_mm: list[float] = []
        self._set_points_n: list[float] = []

    def prepare(self) -> None:
        controller = self.controller
        with RunReader(self.folder) as record:
            if record.reading_count() != self._count:
                raise InputError(f"{self.folder}: the test has gone on meanwhile. Try again.")
            finished = {o.stage for o in controller.machine.outcomes if isinstance(o, StageOutcome)}
            curves = {stage: curve for stage, curve in record.curves_by_stage().items() if stage in finished}
            controller.recall(curves, self._samples(record, controller.step.index))
            for step in reversed(range(controller.step.index)):
                if self._last_whole is None:
                    for _ in self._samples(record, step):
                        pass
            self._last = last[0] if (last := record.last_reading()) else None
            moves = record.commands(MOVE_COMMAND, last=MOVES_THAT_MAY_BE_UNDER_WAY)
            self._targets_mm = [move.details["position_mm"] for move in moves]
            loads = record.commands(LOAD_COMMAND, last=MOVES_THAT_MAY_BE_UNDER_WAY)
            self._set_points_n = [load.details["force_n"] for load in loads]

    def check_rig(self, first: Reading, set_point_n: float | None) -> float:
        machine = self.controller.machine
        if self._last is None or self._last_whole is None:
            check_start(self.plan, machine.rig, first)
        if self._last is None:
            return 0.0
        gap_s = (first.utc_s - self._last.utc_s) * self.setup.speed
        is_known = 0 < gap_s < LONGEST_BELIEVABLE_GAP_S
        machine.time_s = self._last.time_s + (gap_s if is_known else machine.rig.poll_period_s)
        length = f"{gap_s:.0f} s" if is_known else "an unknown time, as the PC's clock has changed"
        machine.tell("gap", f"No readings for {length}", "warning")
        if self._last_whole:
            last = LastSeen(self._last_whole, self._targets_mm, self._set_points_n)
            # A gap of unknown length may have been long enough for the soil to settle and relax.
            then = last.reading if is_known else replace(last.reading, time_s=machine.time_s - 86_400)
            now = replace(first, time_s=machine.time_s)
            take_up(self.controller, replace(last, reading=then), now, set_point_n, self._options)
        machine.tell("resumed", f"Resumed in stage {self.controller.step.number}")
        return machine.time_s

    def open_record(self, durable: bool) -> RunWriter:
        return RunWriter.reopen(self.folder, durable=durable)

    def _samples(self, record: RunReader, step: int) -> Iterator[tuple[Reading, Sample]]:
        sensors = self.controller.machine.rig.sensors
        for reading, sample in record.readings(step):
            if not (sample.doubted or reading.problems) and all(
                getattr(reading, c) is not None for c in sensors
            ):
                self._last_whole = reading
            yield reading, sample
