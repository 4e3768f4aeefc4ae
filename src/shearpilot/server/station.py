"""One rig as the web side knows it: the test on it now, or the last one."""

import asyncio
import pickle
import time
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path

from shearpilot.control.operator import CommandRefusedError, OperatorCommand, ResumeOptions
from shearpilot.control.outcomes import Sample
from shearpilot.control.plan import Plan
from shearpilot.core.errors import InputError, ShearpilotError, TooManyError
from shearpilot.devices.setup import load_rig
from shearpilot.results.earlier_tests import with_earlier_tests
from shearpilot.runner.loop import Update
from shearpilot.runner.start import NewRun
from shearpilot.server.archive import Archive, RunSummary
from shearpilot.server.config import RigSource
from shearpilot.server.control_link import ControlLink
from shearpilot.server.documents import LiveView, RigView
from shearpilot.server.followed import FollowedTest, History
from shearpilot.server.jobs import BackgroundJobs
from shearpilot.server.mqtt.messages import encode
from shearpilot.supervisor.boundary import DemoStart, SendCommand, StartTest, TestOnRig, TestReport

MOST_COMMANDS, IN_SECONDS = 20, 5.0
FRESH_FOR_S = 0.45  # just under the period of a page or a stream
CONTROL_DIED = "the control process stopped without warning"


class Station:
    def __init__(
        self, source: RigSource, pc: str, archive: Archive, jobs: BackgroundJobs, link: ControlLink
    ) -> None:
        self.source, self.name, self.pc = source, source.name, pc
        self.test: FollowedTest | None = None  # the latest that the control process has told of
        self.resumable: RunSummary | None = None
        self.listeners: list[Callable[[Update], None]] = []  # of every test, but for its samples
        self.end_listeners: list[Callable[[], None]] = []  # called once the rig is free again
        self.is_starting = False
        self.closing: asyncio.Task[None] | None = None  # while a test's results are being worked out
        self._archive, self._jobs, self._link = archive, jobs, link
        self._history: History | None = None  # of the run that is being resumed
        self._stopped_early: str | None = None
        self._is_with_control = False  # the start has been sent
        self._command_times: deque[float] = deque(maxlen=MOST_COMMANDS)
        self._background: set[asyncio.Task[None]] = set()
        self._built: dict[str, bytes] = {}
        self._built_at = 0.0

    @property
    def is_free(self) -> bool:
        return not (self.is_starting or self.closing or (self.test and not self.test.is_closed))

    async def start(self, plan: Plan, source: str) -> None:
        """Returns once the test has begun, or raises why it could not."""
        await self._launch(lambda: asyncio.to_thread(self._new_run, plan, source))

    async def resume(self, run: str, options: ResumeOptions, source: str) -> None:
        async def prepare() -> bytes:
            start, self._history = await self._jobs.prepare_resume(
                self._archive.folder / run, options, source
            )
            return start

        await self._launch(prepare)

    async def command(self, command: OperatorCommand, source: str) -> None:
        if not command.is_a_stop:
            self._limit_rate()
        if self.is_starting and not self._is_with_control and command.is_a_stop:
            self._stopped_early = f"stopped from {source} before it began"
        else:
            await self._link.ask(SendCommand(self.name, command, source))

    def follow(self, begun: TestOnRig) -> None:
        self.test, self.resumable = FollowedTest(begun), None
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
        if self.test and not self.test.is_closed:
            self.test.cut_short(CONTROL_DIED)
            self._close(self.test)

    def rig(self) -> RigView:
        keys: dict[str, object] = {"simulated": self.source.simulated, "speed": self.source.speed}
        if self.is_starting and (self.test is None or self.test.is_closed):
            keys |= {"state": "starting", "actions": ("emergency_stop",)}
        else:
            if self.test and self.test.report:
                keys |= self.test.rig_keys()
            elif self.resumable:
                keys |= self.resumable.model_dump(include={"state", "reason", "test_name", "specimen_name"})
            if self.is_free:
                keys["actions"] = ("start", "resume") if self.resumable else ("start",)
            keys["resumable_run"] = self.resumable and self.resumable.id
        if problem := self._link.problem:
            keys["problem"] = problem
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
        if len(self._command_times) == MOST_COMMANDS and now - self._command_times[0] < IN_SECONDS:
            raise TooManyError(
                f"More than {MOST_COMMANDS} commands in {IN_SECONDS:g} s. Only stops are exempt."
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

    def _in_background(self, work: Awaitable[None]) -> "asyncio.Task[None]":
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
        folder = test.begun.folder
        is_final = test.report is not None and not test.report.status.state.is_resumable
        try:
            if is_final:
                await self._take_results(test, folder)
            with suppress(InputError):
                summary = await asyncio.to_thread(self._archive.summary, folder.name)
                self.resumable = summary if summary.resumable else None
        finally:
            self.closing, self._built = None, {}
        for listener in self.end_listeners:
            listener()
        self._in_background(self._finish_off(test, needs_results=not is_final))

    async def _finish_off(self, test: FollowedTest, needs_results: bool) -> None:
        if needs_results:
            await self._take_results(test, test.begun.folder)
        await self._jobs.draw_picture(test.begun.folder)

    async def _take_results(self, test: FollowedTest, folder: Path) -> None:
        if results := await self._jobs.results(folder):
            test.take_results(results)
            self._built = {}
