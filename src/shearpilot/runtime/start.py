"""The two ways for a run to start: as a new run, or from where its record ends."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from pydantic import TypeAdapter

from shearpilot.control.controller import Controller
from shearpilot.control.preflight import check_plan, check_start, sensor_warnings
from shearpilot.control.procedure import carried_on
from shearpilot.control.resuming import LastSeen, take_up
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Reading
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.plan.changes import with_higher_stress_ratio
from shearpilot.plan.checkpoint import Checkpoint
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample, StageOutcome
from shearpilot.record.folder import refuse_if_occupied
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import LOAD_COMMAND, MOVE_COMMAND
from shearpilot.record.writer import RunWriter
from shearpilot.runtime.corrections import frame_check_warnings, with_frame_check

LONGEST_PLAUSIBLE_GAP_S = 365 * 86_400
UNKNOWN_GAP_S = 86_400  # long enough for the soil to have settled and relaxed
COMMANDS_THAT_MAY_BE_UNDER_WAY = 3


class RunStart(Protocol):
    """Making one does all the checks and slow work that need no rig. It can be sent to another process."""

    plan: Plan
    setup: RigSetup
    folder: Path

    @property
    def controller(self) -> Controller: ...

    def check_folder(self) -> None:
        """Once the rig is held, so that no other program can be running its test."""

    def check_rig(self, first: Reading, set_point_n: float | None) -> float:
        """Refuse a rig that is not as it should be. Returns the test's time at that reading."""

    def open_record(self, durable: bool) -> RunWriter: ...


class NewRun:
    def __init__(
        self,
        plan: Plan,
        setup: RigSetup,
        folder: Path,
        about: dict[str, Any] | None = None,
        plan_name: str = "",
    ) -> None:
        check_plan(plan, setup.capabilities(), plan_name)
        refuse_if_occupied(folder)
        self.plan, self.setup, self.folder = with_frame_check(plan, setup), setup, folder
        described = {
            "name": plan.name or folder.resolve().name,
            "rig_name": setup.name,
            "rig_id": setup.file.identity,
            "simulated": setup.simulated,
            "apparatus": setup.summary(),
        } | ({"further_sensors": setup.auxiliary_units} if setup.auxiliary_units else {})
        self._documents = {
            "plan": self.plan.document(),
            "rig": setup.document(),
            "about": described | (about or {}),
        }

    @cached_property
    def controller(self) -> Controller:
        return Controller(self.plan, self.setup.capabilities())

    def check_folder(self) -> None:
        refuse_if_occupied(self.folder)

    def check_rig(self, first: Reading, set_point_n: float | None) -> float:
        plan, controller = self.plan, self.controller
        check_start(plan, controller.rig, first)
        for warning in (
            *sensor_warnings(plan, controller.rig, first),
            *frame_check_warnings(plan, self.setup),
        ):
            controller.tell("warning", warning, "warning")
        return 0.0

    def open_record(self, durable: bool) -> RunWriter:
        return RunWriter.create(self.folder, **self._documents, durable=durable)


class ResumedRun:
    def __init__(
        self, folder: Path, options: ResumeOptions | None = None, source: Message | None = None
    ) -> None:
        self._options, self._source = options or ResumeOptions(), source
        self._last_whole: Reading | None = None  # the last in which every sensor was accepted
        self._plan_change: Message | None = None
        with RunReader(folder) as record:
            if not record.state.is_resumable:
                raise InputError(Message("run_not_resumable", folder=folder, state=record.state))
            if record.about.get("built_in_simulator"):
                raise InputError(Message("run_simulator_ended", folder=folder))
            self.plan, self.folder = record.plan, record.path.parent
            self.setup = RigSetup.from_document(record.rig_document)
            self.reading_count = record.reading_count()
            checkpoint = TypeAdapter(Checkpoint).validate_python(record.checkpoint() or {})
            self.controller = Controller(self.plan, self.setup.capabilities(), checkpoint, record.outcomes())
            self._recall(record)
            self._last = last[0] if (last := record.last_reading()) else None
            self._targets_mm = _last_sent(record, MOVE_COMMAND, "position_mm")
            self._set_points_n = _last_sent(record, LOAD_COMMAND, "force_n")
            self._damage = record.damage_if_seen()  # Its results will name any other.
        if ratio := self._options.max_normal_stress_ratio:
            self._raise_stress_ratio(ratio)

    def check_folder(self) -> None:
        with RunReader(self.folder) as record:
            if record.reading_count() != self.reading_count:
                raise InputError(Message("run_went_on_meanwhile", folder=self.folder))

    def check_rig(self, first: Reading, set_point_n: float | None) -> float:
        controller = self.controller
        for damage in self._damage:
            controller.tell("warning", damage, "warning")
        if self._last is None or self._last_whole is None:
            check_start(self.plan, controller.rig, first)
        if self._last is None:
            return 0.0
        gap_s = (first.utc_s - self._last.utc_s) * self.setup.speed
        is_known = 0 < gap_s < LONGEST_PLAUSIBLE_GAP_S
        time_s = controller.time_s = self._last.time_s + (gap_s if is_known else controller.rig.poll_period_s)
        gap = Message("test_gap", gap_s=gap_s) if is_known else Message("run_gap_of_unknown_length")
        controller.tell("gap", gap, "warning")
        if then := self._last_whole:
            then = then if is_known else replace(then, time_s=time_s - UNKNOWN_GAP_S)
            last = LastSeen(then, self._targets_mm, self._set_points_n)
            take_up(controller, last, replace(first, time_s=time_s), set_point_n, self._options)
        controller.tell("resumed", Message("run_resumed", stage=controller.step.number))
        if self._plan_change:
            controller.tell("plan", self._plan_change)
        return time_s

    def open_record(self, durable: bool) -> RunWriter:
        record = RunWriter.reopen(self.folder, durable=durable)
        if self._source:
            details = self._options.model_dump(exclude_defaults=True)
            record.add_command(self.controller.time_s, "resume", details, self._source)
        return record

    def _raise_stress_ratio(self, ratio: float) -> None:
        controller = self.controller
        self.plan, self._plan_change = with_higher_stress_ratio(self.plan, ratio, controller.step.number)
        steps = carried_on(controller.steps, controller.step, self.plan)
        assert steps  # The ratio changes no step's identity.
        controller.follow(self.plan, steps)

    def _recall(self, record: RunReader) -> None:
        controller = self.controller
        finished = {outcome.stage for outcome in controller.outcomes if isinstance(outcome, StageOutcome)}
        curves = {stage: curve for stage, curve in record.curves_by_stage().items() if stage in finished}
        controller.recall(curves, self._readings(record, controller.step.index))
        for step in reversed(range(controller.step.index)):
            if self._last_whole is None:
                for _ in self._readings(record, step):
                    pass

    def _readings(self, record: RunReader, step: int) -> Iterator[tuple[Reading, Sample]]:
        sensors = self.controller.rig.sensors
        for reading, sample in record.readings(step):
            if not sample.doubted and all(getattr(reading, channel) is not None for channel in sensors):
                self._last_whole = reading
            yield reading, sample


def _last_sent(record: RunReader, command: str, key: str) -> list[float]:
    return [sent.details[key] for sent in record.commands(command, last=COMMANDS_THAT_MAY_BE_UNDER_WAY)]
