"""Writes what the controller says into the run's record."""

from dataclasses import asdict
from typing import Any

from shearpilot.control.memory import Checkpoint
from shearpilot.control.outcomes import Event, Outcome
from shearpilot.core.signals import MoveTo, RigCommand, SetNormalForce, StopDrive
from shearpilot.predict.estimate import Estimate
from shearpilot.record.writer import RunWriter

MOVE_COMMAND = "move_to"
LOAD_COMMAND = "set_normal_force"


def write_down(
    record: RunWriter, output: RigCommand | Event | Estimate | Outcome | Checkpoint, time_s: float, stage: int
) -> None:
    def command(name: str, **details: Any) -> None:
        record.add_command(time_s, name, details, "controller")

    match output:
        case MoveTo(position_mm, rate_mm_per_min):
            command(MOVE_COMMAND, position_mm=position_mm, rate_mm_per_min=rate_mm_per_min)
        case StopDrive():
            command("stop_drive")
        case SetNormalForce(force_n):
            command(LOAD_COMMAND, force_n=force_n)
        case Checkpoint():
            record.save_checkpoint(asdict(output))
        case Event():
            record.add_event(output)
        case Estimate():
            record.add_estimate(time_s, stage, output)
        case _:
            record.add_outcome(output)
