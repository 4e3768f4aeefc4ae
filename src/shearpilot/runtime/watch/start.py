"""What a followed test starts from: its log, its plan and its record."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from pydantic import TypeAdapter

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter

USUAL_ALARM_AFTER_IDLE_S = 900.0


@dataclass(frozen=True)
class LogSetup:
    """It is the `rig` document of the run."""

    name: str
    path: Path
    options: ReadOptions
    alarm_after_idle_s: float = USUAL_ALARM_AFTER_IDLE_S
    takes_old_readings: bool = True  # else what the log holds at the start is an earlier test
    simulated: bool = False
    # `watch` may have to begin with less than a whole plan, and takes the rest from the log.
    stresses_given: int | None = None  # for so many stages. None: for all
    is_box_given: bool = True
    is_open_ended: bool = False  # nobody has said which stage is the last


@dataclass(frozen=True)
class LogStart:
    plan: Plan
    setup: LogSetup
    folder: Path
    within: tuple[Path, ...] | None = None  # the folders that may be read
    about: dict[str, Any] = field(default_factory=dict)
    target: float | None = None  # in place of the plan's, since `watch` takes a wider range
    is_resume: bool = False
    durable: bool = True

    @classmethod
    def resuming(cls, folder: Path, within: tuple[Path, ...] | None = None) -> Self:
        with RunReader(folder) as record:
            if not record.follows_a_log:
                raise InputError(Message("watch_run_is_driven", folder=folder))
            if not record.state.is_resumable:
                raise InputError(Message("run_not_resumable", folder=folder, state=record.state))
            setup = TypeAdapter(LogSetup).validate_python(record.rig_document)
            return cls(record.plan, setup, record.path.parent, within, is_resume=True)

    def open_record(self) -> RunWriter:
        if self.is_resume:
            return RunWriter.reopen(self.folder, durable=self.durable)
        about = {
            "name": self.plan.name or self.folder.resolve().name,
            "rig_name": self.setup.name,
            "simulated": self.setup.simulated,
            "followed_log": str(self.setup.path),
        }
        rig = TypeAdapter(LogSetup).dump_python(self.setup, mode="json")
        return RunWriter.create(
            self.folder, plan=self.plan.document(), rig=rig, about=about | self.about, durable=self.durable
        )


def with_box_of(plan: Plan, options: ReadOptions) -> ReadOptions:
    """So that the log's forces are divided by the area that the certificate states."""
    size_mm, is_round = plan.box.size_mm, plan.box.shape == "round"
    is_other_shape = options.box_shape is not None and (options.box_shape == "circular") != is_round
    if is_other_shape or set(options.box_size_mm or ()) - {size_mm}:
        raise InputError(Message("watch_box_differs", "box.size_mm"))
    return replace(options, box_size_mm=(size_mm,), box_shape="circular" if is_round else "square")


def plan_problems(plan: Plan) -> Iterator[Message]:
    """What only a driven frame can do, and a certificate must not claim."""
    if plan.residual:
        yield Message("watch_cannot_follow", "residual")
    for number, stage in enumerate(plan.full_stages, 1):
        asked = {"holds": stage.holds, "cycles": stage.cycles, "history": stage.history}
        others = {"boundary": stage.boundary != "constant_load", "control": stage.control != "displacement"}
        for key, is_asked in (asked | others).items():
            if is_asked:
                yield Message("watch_cannot_follow", f"stages[{number}].{key}")
