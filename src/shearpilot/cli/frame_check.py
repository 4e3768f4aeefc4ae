"""`check --frame`."""

from pathlib import Path

from shearpilot.cli.output import note, print_json, print_lines
from shearpilot.core.errors import ShearpilotError
from shearpilot.core.schema import validate
from shearpilot.devices.calibration_log import CalibrationLog
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import load_rig
from shearpilot.messages import Message
from shearpilot.runtime.commissioning.connection import on_rig
from shearpilot.runtime.commissioning.frame_check import (
    FrameOptions,
    FrameReport,
    check_frame,
    may_be_loaded,
    require_checkable,
)
from shearpilot.runtime.commissioning.jogging import require_within


def check_and_save(
    path: Path, in_the_box: str, box_size_mm: float, push_only: bool, reads_tension: bool, as_json: bool
) -> None:
    require_within("--box", box_size_mm, 10, 2000, "mm")
    keys = {
        "in_the_box": in_the_box,
        "box_size_mm": box_size_mm,
        "push_only": push_only,
        "reads_tension": reads_tension,
    }
    options, setup = validate(FrameOptions, keys, "--frame"), load_rig(path, allow_uncalibrated=True)
    require_checkable(setup, options)

    async def check(rig: Rig) -> FrameReport:
        return await check_frame(rig, options, tell)

    def tell(message: Message) -> None:
        told.append(message)
        note(message)

    told: list[Message] = []
    try:
        report = on_rig(setup, check, note)
    except ShearpilotError:
        if may_be_loaded(told[-1] if told else None):
            note(Message("frame_may_be_loaded"))
        raise
    log = CalibrationLog(setup.file, setup.sensors, path)
    log.add_frame_check(report.check)
    if as_json:
        print_json(report.check.model_dump(mode="json") | {"notes": report.notes, "file": str(log.path)})
    else:
        print_lines(*report.findings, *report.notes, Message("frame_saved", path=log.path))
