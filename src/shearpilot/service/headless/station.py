"""One rig in the service: the test on it now, or the last one."""

import asyncio
import logging
import time
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from shearpilot.control.operator import CommandRefusedError, OperatorCommand, ResumeOptions
from shearpilot.control.outcomes import Sample
from shearpilot.control.plan import Plan
from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.results.model import Results
from shearpilot.service.headless.archive import Archive, RunSummary
from shearpilot.service.headless.benches import Bench, Opening, resumed_test
from shearpilot.service.headless.followed import FollowedTest, History
from shearpilot.service.headless.refusals import TooManyError
from shearpilot.service.headless.views import Views
from shearpilot.service.headless.workshop import Workshop
from shearpilot.service.running.dispatcher import Update
from shearpilot.service.running.runner import Runner

STOPS = ("pause", "abort", "emergency_stop")
MOST_COMMANDS, IN_SECONDS = 20, 5.0

log = logging.getLogger(__name__)


class Station:
    def __init__(self, bench: Bench, pc: str, archive: Archive, workshop: Workshop) -> None:
        self.bench, self.name, self.pc = bench, bench.name, pc
        self.views = Views(self)
        self.resumable: RunSummary | None = None
        self.listeners: list[Callable[[Update], None]] = []  # of every test, but for its samples
        self.end_listeners: list[Callable[[], None]] = []  # called once the rig is free again
        self.task: asyncio.Task[None] | None = None  # while a test is starting, running or closing
        self._archive, self._workshop = archive, workshop
        self._previous: FollowedTest | None = None
        self._current: FollowedTest | None = None
        self._stopped_early: str | None = None
        self._is_shut = False
        self._command_times: deque[float] = deque(maxlen=MOST_COMMANDS)

    @property
    def test(self) -> FollowedTest | None:
        """The latest that has begun since the service did."""
        return self._current if self._current and self._current.runner.started.is_set() else self._previous

    @property
    def is_starting(self) -> bool:
        return self.task is not None and self.test is self._previous

    async def start(self, plan: Plan, source: str) -> None:
        """Returns once the test has begun, or raises why it could not."""
        await self._launch(self._new_test(plan, source), None)

    async def resume(self, run: str, options: ResumeOptions, source: str) -> None:
        await self._launch(resumed_test(self._archive.folder / run, options, source), run)

    def command(self, command: OperatorCommand, source: str) -> None:
        if command.action not in STOPS:
            self._limit_rate()
        if self.is_starting and command.action in STOPS:
            self._interrupt(f"stopped from {source} before it began")
        elif self._current:
            self._current.runner.submit(command, source)
        else:
            raise CommandRefusedError(f"No test is running on {self.name}.")

    def shut_down(self) -> None:
        self._is_shut = True
        self._interrupt("the service was shut down")

    @asynccontextmanager
    async def _new_test(self, plan: Plan, source: str) -> AsyncIterator[Runner]:
        folder = await asyncio.to_thread(self._archive.new_folder, self.name)
        async with self.bench.new_test(plan, folder, {"started_by": source}) as runner:
            yield runner

    def _interrupt(self, reason: str) -> None:
        self._stopped_early = reason
        if self._current:
            self._current.runner.interrupt(reason)

    def _limit_rate(self) -> None:
        now = time.monotonic()
        if len(self._command_times) == MOST_COMMANDS and now - self._command_times[0] < IN_SECONDS:
            raise TooManyError(
                f"More than {MOST_COMMANDS} commands in {IN_SECONDS:g} s. Only stops are exempt."
            )
        self._command_times.append(now)

    async def _launch(self, opening: Opening, resumed_run: str | None) -> None:
        self._limit_rate()
        if self._is_shut:
            raise ShearpilotError("The service is shutting down.")
        if self.task:
            raise CommandRefusedError(f"{self.name} has a test already. Let it finish, or abort it.")
        self._stopped_early = None
        begun = asyncio.get_running_loop().create_future()
        self.task = asyncio.create_task(self._see_through(opening, resumed_run, begun))
        self.views.forget()
        await asyncio.shield(begun)

    async def _see_through(
        self, opening: Opening, resumed_run: str | None, begun: "asyncio.Future[None]"
    ) -> None:
        try:
            history = await self._history(resumed_run)
            async with opening as runner:
                await self._run(runner, history, begun)
        except Exception as error:  # whatever it is, it ends this rig's test and no other
            if not isinstance(error, ShearpilotError):
                log.exception("%s failed unexpectedly.", self.name)
                error = ShearpilotError(f"{self.name} failed unexpectedly: {error!r}")
            elif begun.done():
                log.error("%s: %s", self.name, error)
            if not begun.done():
                begun.set_exception(error)
        ended = None if self.is_starting else self._current
        try:
            if ended:
                await self._read_back(ended)
        finally:
            self._previous, self._current, self.task = self.test, None, None
            self.views.forget()
        if ended:
            for listener in self.end_listeners:
                listener()

    async def _run(self, runner: Runner, history: History, begun: "asyncio.Future[None]") -> None:
        self._current = FollowedTest(runner, history)
        runner.listeners.append(self._pass_on)
        if self._stopped_early:
            runner.interrupt(self._stopped_early)
        first_poll = asyncio.get_running_loop().create_future()  # until then it would refuse a pause
        runner.listeners.append(lambda _: None if first_poll.done() else first_poll.set_result(None))
        running = asyncio.create_task(runner.run())
        await asyncio.wait([running, first_poll], return_when=asyncio.FIRST_COMPLETED)
        if runner.started.is_set():
            self.resumable = None
            self.views.forget()
            begun.set_result(None)
        await running

    async def _history(self, run: str | None) -> History:
        printed = run and await self._workshop.chore("history", self._archive.folder / run)
        return History.model_validate_json(printed) if printed else History()

    async def _read_back(self, ended: FollowedTest) -> None:
        folder = ended.runner.folder
        with suppress(InputError):
            summary = await asyncio.to_thread(self._archive.summary, folder.name)
            self.resumable = summary if summary.resumable else None
            if results := await asyncio.to_thread(self._archive.results, folder.name):
                ended.take_results(results)
            elif not self._is_shut and (printed := await self._workshop.chore("results.json", folder)):
                ended.take_results(Results.model_validate_json(printed))
        if not (self.bench.draws_its_picture or self._is_shut):
            self._workshop.chore("picture", folder)

    def _pass_on(self, update: Update) -> None:
        if not isinstance(update, Sample):
            self.views.forget()
            for listener in self.listeners:
                listener(update)
