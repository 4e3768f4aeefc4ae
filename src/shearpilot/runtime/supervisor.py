"""Runs the tests of all this PC's rigs on one event loop, and reports on them. It waits for nobody."""

import asyncio
import itertools
import logging
import pickle
import socket
import time
import uuid
from collections import deque
from collections.abc import AsyncIterator, Coroutine
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from shearpilot.core.errors import CommandRefusedError, RigError, ShearpilotError
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.predict.estimate import Estimate
from shearpilot.runtime import boundary
from shearpilot.runtime.bench import Bench
from shearpilot.runtime.boundary import (
    DEMO_SCENARIO,
    TRIAL,
    AskForSettlements,
    ControlRequest,
    DemoStart,
    FromControl,
    Reply,
    SendCommand,
    StartTest,
    StopRigs,
    TestOnRig,
    TestReport,
    UseBench,
)
from shearpilot.runtime.keeper import Keeper
from shearpilot.runtime.loop import Update
from shearpilot.runtime.owner import Owner
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import RunStart
from shearpilot.runtime.timing import Timing

REPORT_PERIOD_S = 0.2
REPORT_PERIOD_A_RIG_S = 0.05  # With many rigs the reports slow down, and leave the time to the polls.
LONGEST_REPORT_PERIOD_S = 0.5  # as often as a page asks
GREETING_PERIOD_S = KEEPING_PERIOD_S = 1.0
MAX_UPDATES_IN_A_REPORT = 2000
MAX_UNHEARD_REPORTS = 1000
STOP_WITHIN_S = 45.0

log = logging.getLogger(__name__)


class _Test:
    """One start or resume of a run, from the request until its record is closed."""

    def __init__(self, rig: str) -> None:
        self.rig, self.key = rig, uuid.uuid4().hex
        self.runner: Runner | None = None
        self.task: asyncio.Task[None] | None = None
        self.updates: deque[Update] = deque(maxlen=MAX_UPDATES_IN_A_REPORT)
        self.stopped_early: str | None = None
        self.reported_plan: Plan | None = None
        self.has_begun = self.is_closed = self.has_reported_closing = self.is_report_due = False

    def interrupt(self, reason: str) -> None:
        self.stopped_early = reason
        if self.runner:
            self.runner.interrupt(reason)


class Supervisor:
    def __init__(self, secret: bytes) -> None:
        self._secret = secret
        self._tests: dict[str, _Test] = {}  # the latest on each rig
        self._benches: dict[str, Bench] = {}
        self._keepers: dict[str, Keeper] = {}
        self._background: set[asyncio.Task[None]] = set()
        self._web: asyncio.StreamWriter | None = None
        self._numbers = itertools.count(1)
        self._unheard: deque[TestReport] = deque(maxlen=MAX_UNHEARD_REPORTS)  # for a web side that restarts
        self._is_stopping = False

    @asynccontextmanager
    async def serving(self, listener: socket.socket) -> AsyncIterator[None]:
        server = await asyncio.start_server(self._attend, sock=listener)
        for job in (self._report_in_turn(), self._greet(), self._keep_idle_rigs()):
            self._in_background(job)
        try:
            yield
        finally:
            await self.stop_tests("the service was shut down")
            for task in self._background:
                task.cancel()
            await asyncio.gather(*(keeper.give_way() for keeper in self._keepers.values()))
            server.close()
            if web := self._web:
                self._send(boundary.Goodbye())
                web.close()
                with suppress(OSError):
                    await asyncio.wait_for(web.wait_closed(), 2)

    async def stop_tests(self, reason: str) -> None:
        """For good: no test starts after it."""
        self._is_stopping = True
        live = {test.task: test for test in self._tests.values() if test.task and not test.is_closed}
        for test in live.values():
            test.interrupt(reason)
        for bench in self._benches.values():
            bench.stop(f"Stopped: {reason}.")
        await asyncio.gather(*(bench.close(reason) for bench in self._benches.values()))
        if live:
            for task in (await asyncio.wait(live, timeout=STOP_WITHIN_S))[1]:
                log.error("%s has not closed its test in %d s. Check the rig.", live[task].rig, STOP_WITHIN_S)

    async def _attend(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            if await boundary.knows_secret(reader, self._secret):
                self._welcome(writer)
                while message := await boundary.receive(reader):
                    self._take(message)
        finally:
            writer.close()

    def _welcome(self, writer: asyncio.StreamWriter) -> None:
        if self._web:
            self._web.close()
        self._web = writer
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        unheard = list(self._unheard)
        for test in self._tests.values():
            own = [report for report in unheard if report.key == test.key]
            if test.has_begun and (own or not test.is_closed):
                self._introduce(test)
                for report in own:
                    self._send(report)
                if not test.is_closed:
                    self._report(test)
        for bench in self._benches.values():
            self._send(bench.report)
        for keeper in self._keepers.values():
            self._send(keeper.report)
        self._send(self._greeting())

    def _take(self, message: boundary.ToControl) -> None:
        match message:
            case boundary.Heard(number):
                while self._unheard and self._unheard[0].number <= number:
                    self._unheard.popleft()
            case boundary.Visitor():
                for bench in self._benches.values():
                    bench.hear_of_visitor()
            case boundary.KnowRig(rig, pickled):
                setup = pickle.loads(pickled)
                self._keepers.setdefault(rig, Keeper(rig, setup, self._send)).setup = setup
                self._in_background(self._keep(rig))
            case _:
                self._obey(message)

    def _obey(self, message: ControlRequest) -> None:
        body = message.body
        try:
            if time.monotonic() > message.expires_s and not boundary.is_a_stop(body):
                raise ShearpilotError("The control process came to this too late, and did nothing.")
            match body:
                case StartTest():
                    self._start(message, body)
                case SendCommand():
                    self._command(body)
                    # Once the commander has put a stop on the wire.
                    asyncio.get_running_loop().call_soon(self._reply, self._tests.get(body.rig), message)
                case UseBench():
                    self._use_bench(message, body)
                case AskForSettlements():
                    runner = test.runner if (test := self._tests.get(body.rig)) else None
                    self._send(Reply(message.number, None, runner.settlements() if runner else []))
                case StopRigs():
                    self._stop_rigs(message, body)
        except ShearpilotError as error:
            self._send(Reply(message.number, error))

    def _stop_rigs(self, request: ControlRequest, order: StopRigs) -> None:
        async def stop(rig: str) -> str | None:
            test = self._live_test(rig)
            try:
                if owner := self._owner_of(rig):
                    if test and not (test.runner and test.runner.owner):
                        test.interrupt(f"stopped from {order.source} before it began")
                    await owner.stop(order.source)
                    return None
                with suppress(CommandRefusedError):  # It catches what is about to begin.
                    self._command(SendCommand(rig, OperatorCommand(action="emergency_stop"), order.source))
                if keeper := self._keepers.get(rig):  # A demo's rig has no motor between its tests.
                    await keeper.stop(order.source)
            except RigError as error:
                return str(error)
            finally:
                if test and not test.has_reported_closing:
                    self._report(test)
            return None

        async def reply() -> None:
            self._send(Reply(request.number, None, {rig: await cause for rig, cause in causes.items()}))

        # The rigs that are at work go first: the others have to be connected.
        rigs = sorted(order.rigs, key=lambda rig: not self._is_owned(rig))
        causes = {rig: asyncio.create_task(stop(rig)) for rig in rigs}
        self._in_background(reply())

    def _live_test(self, rig: str) -> _Test | None:
        return test if (test := self._tests.get(rig)) and not test.is_closed else None

    def _owner_of(self, rig: str) -> Owner | None:
        test, bench = self._live_test(rig), self._benches.get(rig)
        return (test and test.runner and test.runner.owner) or (bench and bench.owner) or None

    def _is_owned(self, rig: str) -> bool:
        return bool(self._live_test(rig) or ((bench := self._benches.get(rig)) and bench.is_connected))

    async def _keep_idle_rigs(self) -> None:
        while True:
            await asyncio.sleep(KEEPING_PERIOD_S)
            await asyncio.gather(*map(self._keep, list(self._keepers)))

    async def _keep(self, rig: str) -> None:
        if owner := self._owner_of(rig):
            self._keepers[rig].follow(owner)
        elif not (self._is_owned(rig) or self._is_owned(TRIAL) or self._is_stopping):
            await self._keepers[rig].look()

    async def _make_room(self, rig: str) -> None:
        if keeper := self._keepers.get(rig):
            await keeper.give_way()

    def _in_background(self, work: Coroutine[Any, Any, None]) -> None:
        self._background.add(task := asyncio.create_task(work))
        task.add_done_callback(self._background.discard)

    def _use_bench(self, request: ControlRequest, order: UseBench) -> None:
        def reply(result: object) -> None:
            error = result if isinstance(result, ShearpilotError) else None
            self._send(Reply(request.number, error, None if error else result))

        self._require_no_test(order.rig)
        make_room = partial(self._make_room, order.rig)
        if order.command.action == "disconnect":  # Set-up wants the rig's ports.
            self._in_background(make_room())
        bench = self._benches.setdefault(order.rig, Bench(order.rig, self._send, make_room))
        if answered := bench.take(order):
            answered.add_done_callback(lambda done: reply(done.result()))
        else:
            reply(None)

    def _require_no_test(self, rig: str) -> None:
        if self._is_stopping:
            raise ShearpilotError("The service is shutting down.")
        if self._live_test(rig):
            raise CommandRefusedError(f"{rig} has a test already. Let it finish, or abort it.")

    def _command(self, order: SendCommand) -> None:
        test, bench = self._tests.get(order.rig), self._benches.get(order.rig)
        if bench and bench.is_busy and order.command.is_a_stop:
            bench.stop(f"Stopped from {order.source}.")
        elif test is None or test.is_closed:
            raise CommandRefusedError(f"No test is running on {order.rig}.")
        elif test.runner:
            test.runner.submit(order.command, order.source)
        elif order.command.is_a_stop:
            test.interrupt(f"stopped from {order.source} before it began")
        else:
            raise CommandRefusedError(f"The test on {order.rig} has not begun.")

    def _reply(self, test: _Test | None, request: ControlRequest) -> None:
        if test and not (test.is_closed and test.has_reported_closing):
            self._report(test)
        self._send(Reply(request.number, None))

    def _start(self, request: ControlRequest, order: StartTest) -> None:
        self._require_no_test(order.rig)
        if (bench := self._benches.get(order.rig)) and bench.is_busy:
            raise CommandRefusedError(f"{order.rig} is being moved by hand. Wait for it, or stop it.")
        test = self._tests[order.rig] = _Test(order.rig)
        test.task = asyncio.create_task(self._run_test(test, request, order))

    async def _run_test(self, test: _Test, request: ControlRequest, order: StartTest) -> None:
        try:
            if bench := self._benches.get(test.rig):
                await bench.close("A test was started.")
            await self._make_room(test.rig)
            async with _opened(order) as runner:
                await self._run(test, runner, request)
        except Exception as error:  # whatever it is, it ends this rig's test and no other
            if not isinstance(error, ShearpilotError):
                log.exception("%s failed unexpectedly.", test.rig)
                error = ShearpilotError(f"{test.rig} failed unexpectedly: {error!r}")
            elif test.has_begun:
                log.error("%s: %s", test.rig, error)
            if not test.has_begun:
                self._send(Reply(request.number, error))
        test.is_closed = True
        self._report(test)

    async def _run(self, test: _Test, runner: Runner, request: ControlRequest) -> None:
        def begin() -> None:
            if not test.has_begun and runner.started.is_set():
                test.has_begun = True
                self._introduce(test)
                self._reply(test, request)

        def hear(update: Update) -> None:
            test.updates.append(update)
            if not (test.has_begun and isinstance(update, Sample | Estimate)) and not test.is_report_due:
                test.is_report_due = True
                # After the commands that this reading has brought, and until then it would refuse a pause.
                asyncio.get_running_loop().call_soon(
                    lambda: self._report(test) if test.has_begun else begin()
                )

        test.runner = runner
        runner.listeners.append(hear)
        if test.stopped_early:
            runner.interrupt(test.stopped_early)
        await runner.run(stores_results=False)
        begin()

    async def _report_in_turn(self) -> None:
        """One rig at a time, so that the work is spread between the polls."""
        while True:
            live = [test for test in self._tests.values() if not test.is_closed]
            if not live:
                await asyncio.sleep(REPORT_PERIOD_S)
            period_s = min(max(REPORT_PERIOD_S, REPORT_PERIOD_A_RIG_S * len(live)), LONGEST_REPORT_PERIOD_S)
            for test in live:
                await asyncio.sleep(period_s / len(live))
                if not test.is_closed:
                    self._report(test)

    async def _greet(self) -> None:
        while True:
            await asyncio.sleep(GREETING_PERIOD_S)
            self._send(self._greeting())

    def _greeting(self) -> boundary.Greeting:
        return boundary.Greeting(
            time.process_time(), tuple(t.rig for t in self._tests.values() if not t.is_closed)
        )

    def _introduce(self, test: _Test) -> None:
        assert test.runner
        runner, setup = test.runner, test.runner.setup
        test.reported_plan = runner.plan
        described = (runner.folder, runner.plan, setup.poll_period_s, setup.speed, setup.simulated)
        self._send(TestOnRig(test.key, test.rig, *described, runner.outcomes, setup.further_units))

    def _report(self, test: _Test) -> None:
        if not (test.has_begun and (runner := test.runner)):
            return
        updates, test.is_report_due = list(test.updates), False
        test.updates.clear()
        report = TestReport(
            number=next(self._numbers),
            key=test.key,
            rig=test.rig,
            status=runner.status(),
            updates=updates,
            polls=runner.polls,
            missed_polls=runner.missed_polls,
            reading_age_s=runner.reading_age_s,
            write_age_s=runner.write_age_s,
            is_closed=test.is_closed,
            problem=runner.problem,
            plan=None if runner.plan is test.reported_plan else runner.plan,
        )
        test.reported_plan, test.has_reported_closing = runner.plan, test.is_closed
        events: list[Update] = [update for update in updates if isinstance(update, Event)]
        if events or test.is_closed:
            self._unheard.append(replace(report, updates=events, plan=None))
        self._send(report)

    def _send(self, message: FromControl) -> None:
        if self._web and not self._web.is_closing():
            boundary.send(self._web, message)


def _opened(order: StartTest) -> AbstractAsyncContextManager[Runner]:
    if isinstance(demo := order.start, DemoStart):
        from shearpilot.runtime.simulated import simulated_runner
        from shearpilot.simulator.scenario import load_scenario

        scenario, plan = load_scenario(DEMO_SCENARIO), demo.plan
        height_mm = plan.specimen.height_mm or scenario.height_mm
        scenario = replace(scenario, area_mm2=plan.box.area_mm2, height_mm=height_mm)
        return simulated_runner(
            scenario, plan, demo.folder, pace=demo.speed, rig_name=order.rig, about=demo.about
        )
    start: RunStart = pickle.loads(demo)
    return nullcontext(Runner(start, Timing.live(start.setup.speed)))
