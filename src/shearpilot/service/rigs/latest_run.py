"""The test that is on a rig now, or was last: following it, and what is done once it has ended."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.tasks import logging_failure, start_task
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Sample
from shearpilot.runtime.boundary import SERVICE_CRASHED, TestOnRig, TestReport
from shearpilot.runtime.loop import Update
from shearpilot.service.jobs.pool import BackgroundJobs
from shearpilot.service.stores.runs import Archive, RunSummary, close_interrupted, give_up
from shearpilot.service.views.followed import FollowedTest, History

log = logging.getLogger(__name__)


class LatestRun:
    def __init__(
        self, rig: str, archive: Archive, jobs: BackgroundJobs, on_change: Callable[[], None]
    ) -> None:
        self.id: str | None = None
        self.test: FollowedTest | None = None  # if the control process has reported on it
        self.resumable: RunSummary | None = None
        self.closing: asyncio.Task[None] | None = None  # while its results are being worked out
        self.listeners: list[Callable[[Update], None]] = []  # of every test, but for its samples
        self.end_listeners: list[Callable[[], None]] = []  # called once the rig is free again
        self._rig, self._archive, self._jobs, self._on_change = rig, archive, jobs, on_change
        self._given_up: str | None = None

    @property
    def is_live(self) -> bool:
        return self.test is not None and not self.test.is_closed

    @property
    def unload_warning(self) -> Message | None:
        if self.resumable:
            return Message("station_unload_ends_resume")
        return Message("station_not_resumable_now", run=self._given_up) if self._given_up else None

    def follow(self, begun: TestOnRig, history: History | None) -> None:
        """Without its `history`, that is read from its record meanwhile."""
        self.test, self.id = FollowedTest(begun), begun.folder.name
        self.resumable = self._given_up = None
        if history:
            self.test.take_history(history)
        else:
            start_task(f"{self._rig}: history", self._catch_up(self.test))

    def on_report(self, report: TestReport) -> None:
        if not (test := self.test) or test.begun.key != report.key:
            return
        with logging_failure(f"{self._rig}: curves"):
            test.take(report)
        for update in report.updates:
            if isinstance(update, Sample):
                continue
            self._on_change()
            for listener in self.listeners:
                with logging_failure(f"{self._rig}: alarms or MQTT"):
                    listener(update)
        if report.is_closed:
            self._close(test)

    def lose_control(self) -> None:
        if self.test and self.is_live:
            self.test.interrupt(Message("station_control_crashed"))
            self._close(self.test)

    async def leave_behind(self, run: RunSummary) -> None:
        """Another test has begun in place of this resumable one."""
        if run.reason and run.reason.code == SERVICE_CRASHED.code:
            try:
                await asyncio.to_thread(close_interrupted, self._archive.folder / run.id, SERVICE_CRASHED)
            except ShearpilotError as error:  # The new test has begun all the same.
                log.warning("%s", error)

    async def give_up(self, source: Message) -> None:
        """The specimen is being unloaded, so its test can no longer be resumed."""
        if not (run := self.resumable):
            return
        self.resumable, self._given_up = None, run.id
        folder = self._archive.folder / run.id
        try:
            reason = await asyncio.to_thread(give_up, folder, source)
        except ShearpilotError as error:  # The unload goes on, and `resume` would refuse the rig as it is.
            log.warning("%s", error)
            return
        if self.test and self.test.begun.folder == folder:
            self.test.give_up(reason)
            start_task(f"{self._rig}: results", self._add_results_and_picture(self.test, needs_results=True))
        else:
            start_task(f"{self._rig}: results", self._jobs.results(folder))
        self._on_change()

    async def _catch_up(self, test: FollowedTest) -> None:
        if history := await self._jobs.history(test.begun.folder):
            test.take_history(history)

    def _close(self, test: FollowedTest) -> None:
        self._on_change()
        self.closing = start_task(f"{self._rig}: end of the test", self._read_back(test))

    async def _read_back(self, test: FollowedTest) -> None:
        """A test that can be resumed frees its rig at once, and gets its results afterwards."""
        is_final = test.report is not None and not test.report.status.state.is_resumable
        try:
            if is_final:
                await self._take_results(test)
            with logging_failure(f"{self._rig}: summary"), suppress(InputError):
                summary = await asyncio.to_thread(self._archive.summary, test.begun.folder.name)
                self.resumable = summary if summary.resumable else None
        finally:
            self.closing = None
            self._on_change()
        for listener in self.end_listeners:
            with logging_failure(f"{self._rig}: alarms or MQTT"):
                listener()
        start_task(f"{self._rig}: results", self._add_results_and_picture(test, needs_results=not is_final))

    async def _add_results_and_picture(self, test: FollowedTest, needs_results: bool) -> None:
        if needs_results:
            await self._take_results(test)
        await self._jobs.draw_picture(test.begun.folder)

    async def _take_results(self, test: FollowedTest) -> None:
        with logging_failure(f"{self._rig}: results"):
            if results := await self._jobs.results(test.begun.folder):
                test.take_results(results)
                self._on_change()
