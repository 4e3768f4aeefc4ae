"""One rig as the web side knows it: the test on it now, or the last one."""

import asyncio
import logging
import pickle
import time
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import Any

from shearpilot.core.errors import CommandRefusedError, InputError, RigError, ShearpilotError, TooManyError
from shearpilot.devices.setup import load_rig
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample
from shearpilot.results.earlier_tests import with_earlier_tests
from shearpilot.runtime.bench_commands import BenchAction, BenchCommand, BenchReport
from shearpilot.runtime.boundary import (
    CUT_SHORT,
    TRIAL,
    AskForSettlements,
    DemoStart,
    KeeperReport,
    SendCommand,
    StartTest,
    StopRigs,
    TestOnRig,
    TestReport,
)
from shearpilot.runtime.commissioning.connection import Mean
from shearpilot.runtime.loop import Update
from shearpilot.runtime.start import NewRun
from shearpilot.service.config import RigSource
from shearpilot.service.encoding import encode
from shearpilot.service.jobs.pool import BackgroundJobs
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.rigs.idle_rig import IdleRig
from shearpilot.service.stores.runs import Archive, RunSummary, close_cut_short, give_up
from shearpilot.service.views.consolidation import ConsolidationView, ConsolidationViews
from shearpilot.service.views.followed import FollowedTest, History
from shearpilot.service.views.rig import LiveView, RigView

MAX_COMMANDS, IN_SECONDS = 20, 5.0
FRESH_FOR_S = 0.45  # just under the period of a page or a stream
CONTROL_DIED = "the control process stopped without warning"

log = logging.getLogger(__name__)


class Station:
    def __init__(
        self,
        source: RigSource,
        pc: str,
        archive: Archive,
        jobs: BackgroundJobs,
        link: ControlLink,
        runs_are_known: asyncio.Event,
    ) -> None:
        self.name, self.pc = source.name, pc
        self.idle = IdleRig(source, link)
        self.last_run: str | None = None
        self.test: FollowedTest | None = None  # the latest that the control process has told of
        self.resumable: RunSummary | None = None
        self.listeners: list[Callable[[Update], None]] = []  # of every test, but for its samples
        self.end_listeners: list[Callable[[], None]] = []  # called once the rig is free again
        self.broker_problems: Callable[[], list[str]] = list
        self.is_starting = False
        self.trial: BenchAction | None = None  # what Set-up is doing with this rig
        self._runs_are_known = runs_are_known
        self.closing: asyncio.Task[None] | None = None  # while a test's results are being worked out
        self._archive, self._jobs, self._link = archive, jobs, link
        self._history: History | None = None  # of the run that is being resumed
        self._consolidations = ConsolidationViews()
        self._warning: str | None = None
        self._stopped_early: str | None = None
        self._is_with_control = False  # the start has been sent
        self._command_times: deque[float] = deque(maxlen=MAX_COMMANDS)
        self._background: set[asyncio.Task[Any]] = set()
        self._built: dict[str, bytes] = {}
        self._built_at = 0.0

    @property
    def source(self) -> RigSource:
        return self.idle.source

    @property
    def is_free(self) -> bool:
        return not (self.is_starting or self.closing or (self.test and not self.test.is_closed))

    async def start(self, plan: Plan, source: str) -> None:
        """Returns once the test has begun, or raises why it could not."""
        await self._runs_are_known.wait()
        left = self.resumable
        await self._launch(lambda: asyncio.to_thread(self._new_run, plan, source))
        if left and left.reason == CUT_SHORT:
            try:
                await asyncio.to_thread(close_cut_short, self._archive.folder / left.id, CUT_SHORT)
            except ShearpilotError as error:  # The new test has begun all the same.
                log.warning("%s", error)

    async def resume(self, run: str, options: ResumeOptions, source: str) -> None:
        async def prepare() -> bytes:
            start, self._history = await self._jobs.prepare_resume(
                self._archive.folder / run, options, source
            )
            return start

        await self._launch(prepare)

    async def command(self, command: OperatorCommand, source: str, *, is_unattended: bool = False) -> None:
        """An unload that `is_unattended` goes on though nobody is connected."""
        if command.action == "unload":
            await self.use_bench(BenchCommand(action="unload"), source, is_unattended)
        elif command.action == "emergency_stop" or (command.is_a_stop and self._is_preparing):
            await stop_rigs([self], source, self._link)
        else:
            if not command.is_a_stop:
                self._limit_rate()
            await self._link.ask(SendCommand(self.name, command, source))
            self.forget_views()

    @property
    def _is_preparing(self) -> bool:
        return (self.is_starting and not self._is_with_control) or self.idle.is_preparing

    def hold_back(self, source: str) -> None:
        """Stops what is being prepared on this side."""
        if self.is_starting and not self._is_with_control:
            self._stopped_early = f"stopped from {source} before it began"
        self.idle.hold_back()

    def forget_views(self) -> None:
        self._built = {}

    async def use_bench(self, command: BenchCommand, source: str, is_unattended: bool = False) -> Mean | None:
        if command.is_a_stop:
            await stop_rigs([self], source, self._link)
            return None
        if not command.is_repeated:
            self._limit_rate()
        if not self.is_free:
            raise CommandRefusedError(f"{self.name} has a test on it. Let it finish, or abort it.")
        await self._runs_are_known.wait()
        last_run = self._archive.folder / self.last_run if self.last_run else None
        measured = await self.idle.command(command, source, last_run, is_unattended)
        if command.action == "unload" and (run := self.resumable):
            self.resumable, self._warning = None, f"The test {run.id} can no longer be resumed."
            await self._give_up(run, source)
        return measured

    async def consolidations(self) -> list[ConsolidationView]:
        return await asyncio.to_thread(
            self._consolidations.of, await self._link.ask(AskForSettlements(self.name))
        )

    def take_bench(self, report: BenchReport) -> None:
        self.idle.bench.take(report)
        self._built = {}

    def follow(self, begun: TestOnRig) -> None:
        self.test, self.resumable, self.last_run = FollowedTest(begun), None, begun.folder.name
        self._warning = None
        self.idle.bench.report = BenchReport(self.name)
        if self._history:
            self.test.take_history(self._history)
        elif not self.is_starting:  # This process has been restarted, and the test has gone on meanwhile.
            self._in_background(self._catch_up(self.test))

    def take(self, report: TestReport) -> None:
        if not (test := self.test) or test.begun.key != report.key:
            return
        test.take(report)
        for update in report.updates:
            if not isinstance(update, Sample):
                self._built = {}
                for listener in self.listeners:
                    listener(update)
        if report.is_closed:
            self._close(test)

    def lose_control(self) -> None:
        self._built = {}
        self.idle.bench.lose_control()
        self.trial, self.idle.kept = None, KeeperReport(self.name)
        if self.test and not self.test.is_closed:
            self.test.cut_short(CONTROL_DIED)
            self._close(self.test)

    def rig(self) -> RigView:
        keys: dict[str, Any] = {"simulated": self.source.simulated, "speed": self.source.speed}
        if self.is_starting and (self.test is None or self.test.is_closed):
            keys |= {"state": "starting", "actions": ("emergency_stop",)}
        else:
            if self.test and self.test.report:
                keys |= self.test.rig_keys()
            elif self.resumable:
                keys |= self.resumable.model_dump(include={"state", "reason", "test_name", "specimen_name"})
                keys["job_and_sample"] = self.resumable.sample
            if (bench := self.idle.bench.report).doing or self.trial or self.idle.is_preparing:
                keys["actions"] = ("emergency_stop",)
            elif self.is_free:
                keys["actions"] = ("start", "resume") if self.resumable else ("start",)
                keys["commands"] = (*keys["actions"], "unload")
                if self.idle.kept.is_held_elsewhere or self.idle.kept.why_unreachable:
                    keys["commands"] += ("emergency_stop",)
            if self.is_free or self.idle.kept.why_unreachable:
                keys |= self.idle.condition()
            warning = self.resumable and "Unloading ends the chance to resume the unfinished test."
            keys |= {
                "by_hand": bench.doing or self.trial,
                "by_hand_outcome": bench.outcome,
                "warning": warning or self._warning,
            }
            keys["resumable_run"] = self.resumable and self.resumable.id
        keys.setdefault("commands", keys.get("actions", ()))
        if problem := self._link.problem:
            keys["problem"] = problem
        keys["broker_problems"] = self.broker_problems()
        return RigView.model_validate({"name": self.name, "pc": self.pc} | keys)

    def rig_json(self) -> bytes:
        return self._shared("rig", self.rig)

    def live_json(self) -> bytes:
        return self._shared(
            "live", lambda: self.test.live_view(self.rig()) if self.test else LiveView(rig=self.rig())
        )

    def _shared(self, key: str, build: Callable[[], object]) -> bytes:
        """Each document is built a few times a second at most, however many ask for it."""
        if time.monotonic() - self._built_at > FRESH_FOR_S:
            self._built, self._built_at = {}, time.monotonic()
        if key not in self._built:
            self._built[key] = encode(build())
        return self._built[key]

    async def _give_up(self, run: RunSummary, source: str) -> None:
        folder = self._archive.folder / run.id
        try:
            reason = await asyncio.to_thread(give_up, folder, source)
        except ShearpilotError as error:  # The unload goes on, and `resume` would refuse the rig as it is.
            log.warning("%s", error)
            return
        if self.test and self.test.begun.folder == folder:
            self.test.give_up(reason)
            self._in_background(self._add_results_and_picture(self.test, needs_results=True))
        else:
            self._in_background(self._jobs.results(folder))
        self._built = {}

    def _new_run(self, plan: Plan, source: str) -> bytes | DemoStart:
        folder, about = self._archive.new_folder(self.name), {"started_by": source}
        if self.source.file is None:
            return DemoStart(plan, folder, about, self.source.speed)
        setup = load_rig(self.source.file)  # it may have been calibrated since
        if setup.name != self.name:
            raise InputError(f"{self.source.file}: the rig is now called {setup.name}. Restart the service.")
        plan = with_earlier_tests(plan, self._archive.folder, setup.simulated)
        return pickle.dumps(NewRun(plan, setup, folder, about))

    def _limit_rate(self) -> None:
        now = time.monotonic()
        if len(self._command_times) == MAX_COMMANDS and now - self._command_times[0] < IN_SECONDS:
            raise TooManyError(
                f"More than {MAX_COMMANDS} commands in {IN_SECONDS:g} s. Only stops are exempt."
            )
        self._command_times.append(now)

    async def _launch(self, prepare: Callable[[], Awaitable[bytes | DemoStart]]) -> None:
        self._limit_rate()
        if not self.is_free:
            raise CommandRefusedError(f"{self.name} has a test already. Let it finish, or abort it.")
        self.is_starting, self._stopped_early, self._built = True, None, {}
        try:
            start = await prepare()
            if self._stopped_early:
                raise ShearpilotError(f"The test was not started: {self._stopped_early}.")
            self._is_with_control = True
            await self._link.ask(StartTest(self.name, start))
        finally:
            self.is_starting = self._is_with_control = False
            self._history, self._built = None, {}

    def _in_background(self, work: Awaitable[object]) -> "asyncio.Task[Any]":
        task = asyncio.ensure_future(work)
        self._background.add(task)
        task.add_done_callback(self._background.discard)
        return task

    async def _catch_up(self, test: FollowedTest) -> None:
        if history := await self._jobs.history(test.begun.folder):
            test.take_history(history)

    def _close(self, test: FollowedTest) -> None:
        self._built = {}
        self.closing = self._in_background(self._read_back(test))

    async def _read_back(self, test: FollowedTest) -> None:
        """A test that can be resumed frees its rig at once, and gets its results afterwards."""
        is_final = test.report is not None and not test.report.status.state.is_resumable
        try:
            if is_final:
                await self._take_results(test)
            with suppress(InputError):
                summary = await asyncio.to_thread(self._archive.summary, test.begun.folder.name)
                self.resumable = summary if summary.resumable else None
        finally:
            self.closing, self._built = None, {}
        for listener in self.end_listeners:
            listener()
        self._in_background(self._add_results_and_picture(test, needs_results=not is_final))

    async def _add_results_and_picture(self, test: FollowedTest, needs_results: bool) -> None:
        if needs_results:
            await self._take_results(test)
        await self._jobs.draw_picture(test.begun.folder)

    async def _take_results(self, test: FollowedTest) -> None:
        if results := await self._jobs.results(test.begun.folder):
            test.take_results(results)
            self._built = {}


async def stop_rigs(
    stations: Sequence[Station], source: str, link: ControlLink, and_the_trial: bool = False
) -> list[str]:
    """The rigs' names, once every drive has confirmed that it is still. Otherwise it raises RigError."""
    names = [station.name for station in stations]
    for station in stations:
        station.hold_back(source)
    trial = [TRIAL] if and_the_trial or any(station.trial for station in stations) else []
    causes: dict[str, str | None] = await link.ask(StopRigs((*trial, *names), source))
    for station in stations:
        station.forget_views()
        if not station.idle.is_wired:
            causes[station.name] = "its file has a mistake"
    called = {name: f"Rig {name}" for name in names} | {TRIAL: TRIAL.capitalize()}
    if failed := [f"{called[name]} did not confirm the stop ({why})." for name, why in causes.items() if why]:
        stopped = ", ".join(name for name in names if not causes[name])
        message = " ".join(
            [*failed, "Use the rig's own switch.", *([f"Stopped: {stopped}."] if stopped else [])]
        )
        log.error("%s", message)
        raise RigError(message)
    return names
