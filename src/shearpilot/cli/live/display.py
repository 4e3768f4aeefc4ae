"""Shows a running test on standard error: a live panel on a terminal, plain lines elsewhere."""

import queue
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from typing import Self

from shearpilot.cli.live.footer import Footer, Row, Style, takes_codes
from shearpilot.cli.output import peak_in_words
from shearpilot.control.status import Status
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.messages.units import FRACTION, SI
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.plan.states import State
from shearpilot.runtime.loop import Update
from shearpilot.runtime.runner import Runner

PANEL_PERIOD_S = 1.0
LINE_EVERY = 0.25  # of a phase
MAX_SILENCE_S = 600.0
MAX_UPDATES_HELD = 1000
CLOSING_LIMIT_S = 2.0
_PREFIXES = {"warning": "Warning: ", "prompt": "ACTION (then press Enter): ", "instruction": "ACTION: "}
_STYLES: dict[str, Style] = {"info": "", "warning": "yellow", "error": "bold red"}


class Display:
    """Writes from its own thread, so a console frozen by a click in Windows delays nothing."""

    def __init__(self, runner: Runner, hint: str | None) -> None:
        self._runner, self._hint = runner, hint
        self._is_live = takes_codes(sys.stderr)
        self._updates: queue.Queue[Event | Status | None] = queue.Queue(MAX_UPDATES_HELD)
        self._thread = threading.Thread(target=self._show, name="display", daemon=True)
        self._shown_at = 0.0
        self._place = (0, 0)
        self._second = -1  # of the test, in which its progress was last looked at

    def __enter__(self) -> Self:
        self._runner.listeners.append(self._listen)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._put(None)
        self._thread.join(CLOSING_LIMIT_S)

    def say(self, message: Message) -> None:
        sample = self._runner.status().sample
        self._put(Event(sample.time_s if sample else 0.0, "operator", message, "warning"))

    def _listen(self, update: Update) -> None:
        if isinstance(update, Event):
            if update.kind == "prompt" and (prompt_id := self._runner.status().prompt_id):
                update = replace(
                    update, message=Message("cli_numbered_prompt", prompt=update.message, number=prompt_id)
                )
            self._put(update)
            if self._is_live:
                self._shown_at = 0.0  # so that the panel follows at the next reading
        elif isinstance(update, Sample) and (status := self._status_if_due(update)):
            self._put(status)

    def _status_if_due(self, sample: Sample) -> Status | None:
        now = time.monotonic()
        if self._is_live:
            is_due = now - self._shown_at >= PANEL_PERIOD_S
        elif self._second == int(sample.time_s):
            is_due = False
        else:
            self._second = int(sample.time_s)
            place = (sample.step, int((self._runner.progress() or 0) / LINE_EVERY))
            is_due = (place > self._place and place[1] > 0) or now - self._shown_at >= MAX_SILENCE_S
            self._place = max(place, self._place)
        if not is_due:
            return None
        self._shown_at = now
        return self._runner.status()

    def _put(self, update: Event | Status | None) -> None:
        with suppress(queue.Full):
            self._updates.put_nowait(update)

    def _show(self) -> None:
        with suppress(OSError):  # The terminal has gone; the record has it all.
            if self._is_live:
                self._show_panel()
            else:
                self._show_lines()

    def _show_lines(self) -> None:
        while update := self._updates.get():
            if isinstance(update, Event):
                print(_event_line(update), file=sys.stderr, flush=True)
            elif update.sample:
                line = "; ".join(filter(None, [_measurements(update), _prediction(update), _outlook(update)]))
                print(f"{_timestamp(update.sample.time_s)}    {line}", file=sys.stderr, flush=True)

    def _show_panel(self) -> None:
        footer = Footer(sys.stderr)
        with footer.reserved():
            while update := self._updates.get():
                if isinstance(update, Event):
                    footer.print_above(_event_line(update), _STYLES[update.level])
                elif self._updates.empty():
                    footer.show(_where(update), _rows(update), self._hint or "")


def _rows(status: Status) -> list[Row | float]:
    notice = status.prompt or status.reason
    return [
        (_measurements(status), "bold"),
        (printable(str(notice)), "bold yellow") if notice else (_prediction(status), "cyan"),
        status.progress or 0.0,
        (_outlook(status), ""),
    ]


def _event_line(event: Event) -> str:
    prefix = _PREFIXES.get(event.kind, "")
    return printable(f"{_timestamp(event.time_s)}  {prefix}{event.message}")


def _timestamp(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60:3d}:{minutes % 60:02d}:{second:02d}"


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{fixed(seconds, 0)} s"
    if seconds < 2 * 3600:
        return f"{fixed(seconds / 60, 0)} min"
    if seconds < 48 * 3600:
        return f"{fixed(seconds / 3600, 1)} h"
    return f"{fixed(seconds / 86_400, 1)} days"


def _where(status: Status) -> str:
    doing = status.phase if status.state is State.RUNNING else f"{status.phase}, {status.state.upper()}"
    stress = SI.stress.text(status.target_normal_stress_kpa)
    return f"Stage {status.stage} of {status.stage_count}, {stress}: {doing}"


def _measurements(status: Status) -> str:
    if not (sample := status.sample):
        return "no readings yet"
    parts = [
        ("displacement", SI.vertical, sample.displacement_mm),  # as fine, so that a slow box is seen to move
        ("shear", SI.stress, sample.shear_stress_kpa),
        ("normal", SI.stress, sample.normal_stress_kpa),
        ("vertical", SI.vertical, sample.vertical_mm),
    ]
    return ", ".join(f"{label} {unit.text(value)}" for label, unit, value in parts if value is not None)


def _prediction(status: Status) -> str:
    return str(peak_in_words(status.estimate)) if status.estimate else ""


def _outlook(status: Status) -> str:
    parts = []
    if status.progress is not None:
        stop_mm = status.planned_stop_mm
        goal = f" of the way to the stop at {SI.length.text(stop_mm)}" if stop_mm else ""
        parts.append(FRACTION.text(status.progress) + goal)
    if status.test_remaining_s is not None:
        parts.append(f"about {_duration(status.test_remaining_s)} of test time left")
    return ", ".join(parts)
