"""Shows a running test on standard error: a live panel on a terminal, plain lines elsewhere."""

import queue
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Self

from rich.console import Console, RenderableType
from rich.panel import Panel
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from shearpilot.cli.live import wording
from shearpilot.control.outcomes import Event, Sample
from shearpilot.control.status import Status
from shearpilot.core.text import printable
from shearpilot.runner.loop import Update
from shearpilot.runner.runner import Runner

PANEL_HEIGHT = 6
PANEL_PERIOD_S = 0.1
LINE_EVERY = 0.25  # of a phase
LONGEST_SILENCE_S = 600.0
MOST_UPDATES_HELD = 1000
CLOSING_LIMIT_S = 2.0
_STYLES = {"info": "", "warning": "yellow", "error": "bold red"}


class Display:
    """Writes from its own thread, so a console frozen by a click in Windows holds up nothing."""

    def __init__(self, runner: Runner, hint: str | None) -> None:
        self._runner, self._hint = runner, hint
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._is_live = sys.stderr.isatty() and not (
            self._console.is_dumb_terminal or self._console.legacy_windows
        )
        self._updates: queue.Queue[Event | Status | None] = queue.Queue(MOST_UPDATES_HELD)
        self._thread = threading.Thread(target=self._show, name="display", daemon=True)
        self._shown_at = 0.0
        self._place = (0, 0)

    def __enter__(self) -> Self:
        self._runner.listeners.append(self._listen)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._put(None)
        self._thread.join(CLOSING_LIMIT_S)

    def say(self, message: str) -> None:
        sample = self._runner.status().sample
        self._put(Event(sample.time_s if sample else 0.0, "operator", message, "warning"))

    def _listen(self, update: Update) -> None:
        if isinstance(update, Event):
            if update.kind == "prompt" and (prompt_id := self._runner.status().prompt_id):
                update = replace(update, message=f"{update.message} [prompt {prompt_id}]")
            self._put(update)
        elif isinstance(update, Sample) and (status := self._status_if_due(update)):
            self._put(status)

    def _status_if_due(self, sample: Sample) -> Status | None:
        now = time.monotonic()
        if self._is_live:
            is_due = now - self._shown_at >= PANEL_PERIOD_S
        else:
            place = (sample.step, int((self._runner.progress() or 0) / LINE_EVERY))
            is_due = (place > self._place and place[1] > 0) or now - self._shown_at >= LONGEST_SILENCE_S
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
            self._show_panel() if self._is_live else self._show_lines()

    def _show_lines(self) -> None:
        while update := self._updates.get():
            if isinstance(update, Event):
                print(_event_line(update), file=sys.stderr, flush=True)
            elif update.sample:
                prediction = wording.prediction(update.estimate) if update.estimate else ""
                line = "; ".join(
                    filter(None, [wording.measurements(update), prediction, wording.outlook(update)])
                )
                print(f"{wording.timestamp(update.sample.time_s)}    {line}", file=sys.stderr, flush=True)

    def _show_panel(self) -> None:
        footer = Footer(self._console, PANEL_HEIGHT)
        with footer.reserved():
            while update := self._updates.get():
                if isinstance(update, Event):
                    self._console.print(_event_line(update), style=_STYLES[update.level])
                elif self._updates.empty():
                    footer.show(self._panel(update))

    def _panel(self, status: Status) -> Panel:
        rows = Table.grid(expand=True)
        rows.add_column(no_wrap=True, ratio=1)
        rows.add_row(Text(wording.measurements(status), style="bold"))
        if notice := status.prompt or status.reason:
            rows.add_row(Text(printable(notice), style="bold yellow"))
        else:
            rows.add_row(Text(wording.prediction(status.estimate) if status.estimate else "", style="cyan"))
        rows.add_row(ProgressBar(total=1, completed=status.progress or 0))
        rows.add_row(Text(wording.outlook(status)))
        hint = Text(self._hint, style="dim") if self._hint else None
        title = Text(wording.where(status))
        return Panel(rows, title=title, title_align="left", subtitle=hint, height=PANEL_HEIGHT)


def _event_line(event: Event) -> str:
    prefix = {"warning": "Warning: ", "prompt": "ACTION (then press Enter): ", "instruction": "ACTION: "}.get(
        event.kind, ""
    )
    return printable(f"{wording.timestamp(event.time_s)}  {prefix}{event.message}")


_SAVE_CURSOR, _RESTORE_CURSOR = "\x1b7", "\x1b8"


class Footer:
    def __init__(self, console: Console, height: int) -> None:
        self._console, self._height = console, height

    @contextmanager
    def reserved(self) -> Iterator[None]:
        self._write("\n" * self._height + f"\x1b[{self._height}A")
        try:
            yield
        finally:
            self._write(f"{_SAVE_CURSOR}\x1b[r{_RESTORE_CURSOR}\x1b[J")

    def show(self, content: RenderableType) -> None:
        with self._console.capture() as rendered:
            self._console.print(content)
        scrolling = max(1, self._console.height - self._height)  # each time, as the window may be resized
        lines = rendered.get().splitlines()[: self._height]
        drawn = "".join(f"\x1b[{scrolling + row};1H\x1b[2K{line}" for row, line in enumerate(lines, 1))
        self._write(f"{_SAVE_CURSOR}\x1b[1;{scrolling}r{drawn}{_RESTORE_CURSOR}")

    def _write(self, codes: str) -> None:
        self._console.file.write(codes)
        self._console.file.flush()
