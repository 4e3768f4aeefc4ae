"""What `watch` shows in the terminal."""

import sys
import time

from shearpilot.cli.output import peak_in_words
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.units import SI
from shearpilot.runtime.watch.stage import WatchedStage
from shearpilot.runtime.watch.watcher import WatchNotice

BELL = "\a"
LINE_EVERY_S = 10.0  # while the estimate stays the same
REMIND_EVERY_MM = 0.1


class WatchScreen:
    def __init__(self, *, as_json: bool) -> None:
        self._stream = sys.stderr if as_json else sys.stdout
        self._shown: object = None
        self._shown_at_s = self._reminded_at_mm = 0.0

    def tell(self, notice: WatchNotice) -> None:
        stage = notice.stage
        if stage and stage.stop and notice.kind in ("stop", "stop_missed"):
            urgent = notice.kind == "stop"
            opening = "STOP NOW." if urgent else "Earlier in the log:"
            self._print(f"{opening} {notice.message} {_peak(stage)}", ring=urgent)
            self._reminded_at_mm = stage.stop.displacement_mm
        else:
            opening = "Warning: " if notice.kind in ("warning", "idle") else ""
            self._print(f"{opening}{notice.message}", ring=notice.kind == "idle")

    def show(self, stage: WatchedStage) -> None:
        place, stress = SI.vertical.text(stage.displacement_mm), SI.stress.text(stage.shear_stress_kpa)
        now = f"Stage {stage.number}: {place}, {stress}"
        if stage.stop:
            if stage.displacement_mm > self._reminded_at_mm + REMIND_EVERY_MM:
                self._reminded_at_mm = stage.displacement_mm
                beyond_mm = stage.displacement_mm - stage.stop.displacement_mm
                self._print(f"{now}; {SI.length.text(beyond_mm)} beyond the advised end.", ring=True)
            return
        if (stage, stage.estimate) == self._shown and time.monotonic() < self._shown_at_s + LINE_EVERY_S:
            return
        self._shown, self._shown_at_s = (stage, stage.estimate), time.monotonic()
        parts = [now, str(peak_in_words(stage.estimate)) if stage.estimate else "no estimate yet"]
        if stage.to_failure:
            parts.append("go on to failure")
        elif stage.advice.planned_stop_mm:
            parts.append(f"go on to about {SI.length.text(stage.advice.planned_stop_mm)}")
        self._print("; ".join(parts))

    def _print(self, line: str, *, ring: bool = False) -> None:
        print(f"{BELL * ring}{time.strftime('%H:%M:%S')}  {printable(line)}", file=self._stream, flush=True)


def _peak(stage: WatchedStage) -> str:
    if stage.stop and not stage.stop.is_early:
        peak = Message("cli_measured_peak", peak_kpa=stage.stop.largest_kpa, at_mm=stage.stop.largest_at_mm)
    elif stage.estimate:
        peak = peak_in_words(stage.estimate)
    else:
        return ""
    return str(Message("text_sentence", message=peak))
