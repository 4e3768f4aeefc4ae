"""What the control process tells the web process of its tests. It never waits for that."""

import asyncio
import itertools
import time
import uuid
from collections import deque
from collections.abc import Mapping
from dataclasses import replace

from shearpilot.control.status import Status
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event
from shearpilot.runtime import boundary
from shearpilot.runtime.boundary import FromControl, TestOnRig, TestReport
from shearpilot.runtime.loop import Update
from shearpilot.runtime.owner import as_ours
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.watch.runner import LOOK_EVERY_S, LogRunner

REPORT_PERIOD_S = 0.2
REPORT_PERIOD_A_RIG_S = 0.05  # With many rigs the reports slow down, and leave the time to the polls.
LONGEST_REPORT_PERIOD_S = 0.5  # as often as a page asks
HEARTBEAT_PERIOD_S = 1.0
MAX_UPDATES_IN_A_REPORT = 2000
MAX_PENDING_REPORTS = 1000


class ServedTest:
    """One start or resume of a run, from the request until its record is closed."""

    def __init__(self, rig: str) -> None:
        self.rig, self.key = rig, uuid.uuid4().hex
        self.runner: Runner | LogRunner | None = None
        self.task: asyncio.Task[None] | None = None
        self.updates: deque[Update] = deque(maxlen=MAX_UPDATES_IN_A_REPORT)
        self.stopped_early: Message | None = None
        self.reported_plan: Plan | None = None
        self.status: Status | None = None  # the last that could be made
        self.status_problem: Message | None = None
        self.has_begun = self.is_closed = self.has_reported_closing = self.is_report_due = False

    def interrupt(self, reason: Message) -> None:
        self.stopped_early = reason
        if self.runner:
            self.runner.interrupt(reason)


class Reporter:
    def __init__(self, tests: Mapping[str, ServedTest]) -> None:
        self.web: asyncio.StreamWriter | None = None
        self._tests = tests
        self._numbers = itertools.count(1)
        self._pending: deque[TestReport] = deque(maxlen=MAX_PENDING_REPORTS)  # for a web side that restarts

    def send(self, message: FromControl) -> None:
        if self.web and not self.web.is_closing():
            boundary.send(self.web, message)

    def connect(self, web: asyncio.StreamWriter) -> None:
        """To a new web process, which is told what the last one had not dealt with."""
        if self.web:
            self.web.close()
        self.web, pending = web, list(self._pending)
        for test in self._tests.values():
            own = [report for report in pending if report.key == test.key]
            if test.has_begun and (own or not test.is_closed):
                self.introduce(test)
                for report in own:
                    self.send(report)
                if not test.is_closed:
                    self.report(test)

    def forget_up_to(self, number: int) -> None:
        while self._pending and self._pending[0].number <= number:
            self._pending.popleft()

    async def report_in_turn(self) -> None:
        """One rig at a time, so that the work is spread between the polls."""
        while True:
            live = [test for test in self._tests.values() if not test.is_closed]
            if not live:
                await asyncio.sleep(REPORT_PERIOD_S)
            period_s = min(max(REPORT_PERIOD_S, REPORT_PERIOD_A_RIG_S * len(live)), LONGEST_REPORT_PERIOD_S)
            for test in live:
                await asyncio.sleep(period_s / len(live))
                if not test.is_closed:
                    self.report(test)

    async def send_heartbeats(self) -> None:
        while True:
            await asyncio.sleep(HEARTBEAT_PERIOD_S)
            self.send_heartbeat()

    def send_heartbeat(self) -> None:
        live_rigs = tuple(test.rig for test in self._tests.values() if not test.is_closed)
        self.send(boundary.Heartbeat(time.process_time(), live_rigs))

    def introduce(self, test: ServedTest) -> None:
        assert test.runner
        runner = test.runner
        test.reported_plan = runner.plan
        place = (test.key, test.rig, runner.folder, runner.plan)
        if isinstance(runner, LogRunner):
            self.send(TestOnRig(*place, LOOK_EVERY_S, 1.0, False, runner.outcomes, follows_a_log=True))
            return
        setup = runner.setup
        pace = (setup.poll_period_s, setup.speed, setup.simulated)
        self.send(TestOnRig(*place, *pace, runner.outcomes, setup.auxiliary_units))

    def report(self, test: ServedTest) -> None:
        if not (test.has_begun and (runner := test.runner) and (status := _status_of(test, runner))):
            return
        updates, test.is_report_due = list(test.updates), False
        test.updates.clear()
        report = TestReport(
            number=next(self._numbers),
            key=test.key,
            rig=test.rig,
            status=status,
            updates=updates,
            polls=runner.polls,
            missed_polls=runner.missed_polls,
            reading_age_s=runner.reading_age_s,
            write_age_s=runner.write_age_s,
            is_closed=test.is_closed,
            problem=runner.problem or test.status_problem,
            plan=None if runner.plan is test.reported_plan else runner.plan,
        )
        test.reported_plan, test.has_reported_closing = runner.plan, test.is_closed
        events: list[Update] = [update for update in updates if isinstance(update, Event)]
        if events or test.is_closed:
            self._pending.append(replace(report, updates=events, plan=None))
        self.send(report)


def _status_of(test: ServedTest, runner: Runner | LogRunner) -> Status | None:
    """If it cannot be made, the last one serves, with the true state. The test and the other rigs go on."""
    try:
        test.status, test.status_problem = runner.status(), None
    except Exception as error:
        test.status_problem = test.status_problem or as_ours(error, f"The status of {test.rig}").message
        test.status = test.status and replace(test.status, state=runner.state, reason=runner.reason)
    return test.status
