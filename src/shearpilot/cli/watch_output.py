"""Follows a log from the terminal, for `watch` and `resume`: what it shows, and when it ends."""

import asyncio
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass

import typer

from shearpilot.cli.live.attending import print_results
from shearpilot.cli.output import note, peak_in_words, print_json
from shearpilot.core import loops
from shearpilot.core.shutdown import on_shutdown_request
from shearpilot.core.tasks import start_task
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.units import SI
from shearpilot.plan.outcomes import Event, StageOutcome
from shearpilot.plan.states import State
from shearpilot.results.load import load_results
from shearpilot.runtime.loop import Update
from shearpilot.runtime.watch.demo import DemoFrame
from shearpilot.runtime.watch.runner import LogRunner
from shearpilot.runtime.watch.stage import LoggedStage
from shearpilot.runtime.watch.start import LogStart
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.watching import advice_on, run_with_alarms

BELL = "\a"
LINE_EVERY_S = (1.0, 10.0)  # while the estimate changes, and while it does not
REMIND_EVERY_MM = 0.1
_OPENINGS = {"stop": "STOP NOW. ", "stop_missed": "Earlier in the log: ", "stop_near": "", "verdict": ""}


@dataclass(frozen=True)
class Watching:
    as_json: bool = False
    is_kept: bool = True
    until_stop: bool = False
    until_idle_s: float | None = None
    alarms: Sequence[str] = ()
    broker: Broker | None = None
    demo: DemoFrame | None = None


def follow(start: LogStart, how: Watching) -> None:
    runner = loops.run(_run(start, how))
    if runner.error:
        raise runner.error
    follower, folder = runner.follower, runner.folder
    if not follower.marks:
        note(Message("service_watch_saw_nothing"))
    results = load_results(folder) if how.is_kept or runner.state is State.COMPLETED else None
    if how.as_json:
        kept = {"folder": str(folder), "results": results.document()} if results and how.is_kept else {}
        print_json({"stages": [advice_on(marks, follower) for marks in follower.progress.stages]} | kept)
    elif results and results.stages:
        print()
        print_results(results)
    if how.is_kept:
        note(Message("watch_recorded", folder=folder, is_resumable=runner.state.is_resumable))
    if runner.problem:
        raise typer.Exit(1)


async def _run(start: LogStart, how: Watching) -> LogRunner:
    runner = LogRunner(start)
    screen = _Screen(runner, how)
    runner.listeners.append(screen.on_update)
    runner.after_look = screen.after_look
    if how.broker:
        how.broker.warn = lambda problem: screen.print(f"Warning: {problem}")
    if how.demo:
        runner.listeners.append(how.demo.on_update)
    frame = start_task("The demo's frame", how.demo.run() if how.demo else asyncio.sleep(0))
    with on_shutdown_request(
        lambda cause: runner.wind_up(Message("cli_stopped_by", cause=cause), has_stopped=False)
    ):
        await run_with_alarms(runner, Alarms(how.alarms), how.broker)
    frame.cancel()
    return runner


class _Screen:
    def __init__(self, runner: LogRunner, how: Watching) -> None:
        self._runner, self._how = runner, how
        self._stream = sys.stderr if how.as_json else sys.stdout
        self._shown: object = None
        self._shown_at_s = self._reminded_at_mm = 0.0
        self._called_before: set[int] | None = None  # the stages, on resuming

    def on_update(self, update: Update) -> None:
        follower = self._runner.follower
        if self._called_before is None:
            self._called_before = {marks.number for marks in follower.progress.stages if marks.call}
        if not isinstance(update, Event) or update.kind == "state" or self._runner.error:
            return
        opening = _OPENINGS.get(update.kind, "" if update.level == "info" else "Warning: ")
        line = f"{opening}{update.message}"
        if update.kind in ("stop", "stop_missed") and follower.marks and (call := follower.marks.call):
            line, self._reminded_at_mm = f"{line} {_peak(call)}", follower.marks.reach_mm
            if self._runner.setup.is_open_ended and call.basis == "predicted" and update.kind == "stop":
                line = f"{line} {Message('watch_go_on_if_last')}"
        self.print(line, ring=update.kind in ("stop_near", "stop", "idle", "doubt"))

    def after_look(self) -> None:
        runner, how, stage = self._runner, self._how, self._runner.follower.stage
        if stage and runner.idle_s is None and stage.marks.ended_at_mm is None:
            self._show(stage)
        if (
            how.until_stop
            and stage
            and stage.marks.call
            and stage.marks.number not in (self._called_before or ())
        ):
            runner.wind_up(Message("watch_ended_at_a_stop"), has_stopped=False)
        if how.until_idle_s is not None and runner.idle_s is not None and runner.idle_s >= how.until_idle_s:
            runner.wind_up(Message("watch_ended_when_idle"), has_stopped=True)

    def _show(self, stage: LoggedStage) -> None:
        marks, estimate = stage.marks, stage.step.advice.estimate
        place, stress = SI.vertical.text(marks.reach_mm), SI.stress.text(marks.shear_stress_kpa)
        now = f"Stage {marks.number}: {place}, {stress}"
        if marks.call:
            if marks.reach_mm > self._reminded_at_mm + REMIND_EVERY_MM:
                self._reminded_at_mm = marks.reach_mm
                beyond_mm = marks.reach_mm - marks.call.stop_displacement_mm
                self.print(f"{now}; {SI.length.text(beyond_mm)} beyond the advised end.", ring=True)
            return
        if (
            self._shown
            and time.monotonic() < self._shown_at_s + LINE_EVERY_S[(stage, estimate) == self._shown]
        ):
            return
        self._shown, self._shown_at_s = (stage, estimate), time.monotonic()
        parts = [now, str(peak_in_words(estimate)) if estimate else "no estimate yet"]
        if stage.step.stage.ends_at_failure:
            parts.append("go on to failure")
        elif stop_mm := stage.step.planned_stop_mm():
            parts.append(f"go on to about {SI.length.text(stop_mm)}")
        self.print("; ".join(parts))

    def print(self, line: str, *, ring: bool = False) -> None:
        print(f"{BELL * ring}{time.strftime('%H:%M:%S')}  {printable(line)}", file=self._stream, flush=True)


def _peak(call: StageOutcome) -> str:
    if call.basis == "measured":
        peak = Message("cli_measured_peak", peak_kpa=call.largest_shear_stress_kpa, at_mm=call.largest_at_mm)
    elif call.estimate:
        peak = peak_in_words(call.estimate)
    else:
        return ""
    return str(Message("text_sentence", message=peak))
