"""What an unload needs to know of a rig's last run, and how a run that is not resumed is closed."""

from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase, State
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter

MARGIN_MM = 0.5


class LeftOnRig(NamedTuple):
    start_mm: float  # where the drive stood when the specimen was mounted
    last_mm: float
    normal_force_n: float | None

    def is_still_there(self, drive_mm: float) -> bool:
        """Else the drive has been set up afresh since."""
        low_mm, high_mm = sorted((self.start_mm, self.last_mm))
        return low_mm - MARGIN_MM <= drive_mm <= high_mm + MARGIN_MM


def left_on_rig(folder: Path) -> LeftOnRig | None:
    with RunReader(folder) as record:
        spans, checkpoint = record.spans(), record.checkpoint() or {}
        first = record.plan.first_stage_of_specimen(spans[-1].stage) if spans else 1
        own = [span for span in spans if span.stage >= first and span.phase is not Phase.PREPARING]
        if not own:
            return None
        start_mm, last_mm = (
            record.drive_position_mm(own[0].first_id, own[-1].last_id, last) for last in (False, True)
        )
        if start_mm is None or last_mm is None:
            return None
        start_mm += checkpoint.get("datum", {}).get("drive_shift_mm", 0.0)
        return LeftOnRig(start_mm, last_mm, checkpoint.get("load", {}).get("target_n"))


def close_cut_short(folder: Path, reason: str) -> None:
    """A record whose writer was killed still says that it runs, and the lab would wait for it for ever."""
    with closing(RunWriter.reopen(folder)) as writer:
        writer.set_state(State.INTERRUPTED, reason)


def give_up(folder: Path, source: str) -> str:
    """Ends a run that could have been resumed, and gives the reason as it now stands."""
    with RunReader(folder) as record:
        last, was = record.last_reading(), record.reason if record.state.has_ended else "it was cut short"
    time_s, reason = last[0].time_s if last else 0.0, f"{was}; then the specimen was unloaded"
    with closing(RunWriter.reopen(folder)) as writer:
        writer.add_command(time_s, "unload", {}, source)
        writer.add_event(Event(time_s, "operator", f"Unload, from {source}", "warning"))
        writer.set_state(State.ABORTED, reason)
    return reason
