"""Runs the tests of all this PC's rigs on one event loop, and obeys the web process. It waits for nobody."""

import asyncio
import logging
import pickle
import socket
import time
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial

from shearpilot.core.errors import CommandRefusedError, ShearpilotError
from shearpilot.core.tasks import logging_failure, repeat, start_task
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Sample
from shearpilot.predict.estimate import Estimate
from shearpilot.runtime import boundary
from shearpilot.runtime.bench import Bench
from shearpilot.runtime.boundary import (
    DEMO_SCENARIO,
    TRIAL,
    AskForSettlements,
    ControlRequest,
    DemoStart,
    Reply,
    SendCommand,
    StartTest,
    StopRigs,
    UseBench,
)
from shearpilot.runtime.keeper import Keeper
from shearpilot.runtime.loop import Update
from shearpilot.runtime.owner import Owner, as_ours
from shearpilot.runtime.reporter import Reporter, ServedTest
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import RunStart
from shearpilot.runtime.timing import Timing
from shearpilot.runtime.watch.runner import LogRunner
from shearpilot.runtime.watch.start import LogStart

KEEPING_PERIOD_S = 1.0
STOP_WITHIN_S = 45.0

log = logging.getLogger(__name__)


class Supervisor:
    def __init__(self, secret: bytes) -> None:
        self._secret = secret
        self._tests: dict[str, ServedTest] = {}  # the latest on each rig
        self._benches: dict[str, Bench] = {}
        self._keepers: dict[str, Keeper] = {}
        self._reporter = Reporter(self._tests)
        self._send, self._report = self._reporter.send, self._reporter.report
        self._is_stopping = False

    @asynccontextmanager
    async def serving(self, listener: socket.socket) -> AsyncIterator[None]:
        server = await asyncio.start_server(self._attend, sock=listener)
        routines = [
            start_task("Reporting", self._reporter.report_in_turn()),
            start_task("Heartbeat", self._reporter.send_heartbeats()),
            repeat("Looking after the rigs", KEEPING_PERIOD_S, self._keep_idle_rigs),
        ]
        try:
            yield
        finally:
            await self.stop_tests(Message("owner_service_shut_down"))
            for routine in routines:
                routine.cancel()
            await asyncio.gather(*(keeper.give_way() for keeper in self._keepers.values()))
            server.close()
            if web := self._reporter.web:
                self._send(boundary.Goodbye())
                web.close()
                with suppress(OSError):
                    await asyncio.wait_for(web.wait_closed(), 2)

    async def stop_tests(self, reason: Message) -> None:
        """For good: no test starts after it."""
        self._is_stopping = True
        live = {test.task: test for test in self._tests.values() if test.task and not test.is_closed}
        for test in live.values():
            test.interrupt(reason)
        for bench in self._benches.values():
            bench.stop(Message("bench_stopped", cause=reason))
        await asyncio.gather(*(bench.close(reason) for bench in self._benches.values()))
        if live:
            for task in (await asyncio.wait(live, timeout=STOP_WITHIN_S))[1]:
                log.error("%s has not closed its test in %d s. Check the rig.", live[task].rig, STOP_WITHIN_S)

    async def _attend(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            if await boundary.knows_secret(reader, self._secret):
                self._welcome(writer)
                while message := await boundary.receive(reader):
                    with logging_failure("A message from the web process"):
                        self._take(message)
        finally:
            writer.close()

    def _welcome(self, writer: asyncio.StreamWriter) -> None:
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._reporter.connect(writer)
        for bench in self._benches.values():
            self._send(bench.report)
        for keeper in self._keepers.values():
            self._send(keeper.report)
        self._reporter.send_heartbeat()

    def _take(self, message: boundary.ToControl) -> None:
        match message:
            case boundary.Acknowledgement(number):
                self._reporter.forget_up_to(number)
            case boundary.Visitor():
                for bench in self._benches.values():
                    bench.on_visitor()
            case boundary.KnowRig(rig, pickled):
                setup = pickle.loads(pickled)
                if setup is None and not self._live_test(rig):  # Retired: a namesake is another rig.
                    self._tests.pop(rig, None)
                self._keepers.setdefault(rig, Keeper(rig, setup, self._send)).setup = setup
                start_task(f"Looking after {rig}", self._keep(rig))
            case _:
                self._obey(message)

    def _obey(self, message: ControlRequest) -> None:
        body = message.body
        try:
            if time.monotonic() > message.expires_s and not boundary.is_a_stop(body):
                raise ShearpilotError(Message("owner_command_timed_out"))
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
        except Exception as error:
            self._send(Reply(message.number, as_ours(error, "A command")))

    def _stop_rigs(self, request: ControlRequest, order: StopRigs) -> None:
        async def stop(rig: str) -> Message | None:
            test = self._live_test(rig)
            try:
                if owner := self._owner_of(rig):
                    if test and not (test.runner and test.runner.owner):
                        test.interrupt(Message("run_stopped_before_start", source=order.source))
                    await owner.stop(order.source)
                    return None
                with suppress(CommandRefusedError):  # It catches what is about to begin.
                    self._command(SendCommand(rig, OperatorCommand(action="emergency_stop"), order.source))
                if keeper := self._keepers.get(rig):  # A demo's rig has no motor between its tests.
                    await keeper.stop(order.source)
            except Exception as error:  # whatever it is, the other rigs are stopped, and this one is named
                return as_ours(error, f"Stopping {rig}").message
            finally:
                if test and not test.has_reported_closing:
                    self._report(test)
            return None

        async def reply() -> None:
            self._send(Reply(request.number, None, {rig: await cause for rig, cause in causes.items()}))

        # The rigs that are at work go first: the others have to be connected.
        rigs = sorted(order.rigs, key=lambda rig: not self._is_owned(rig))
        causes = {rig: asyncio.create_task(stop(rig)) for rig in rigs}
        start_task("Answering a stop", reply())

    def _live_test(self, rig: str) -> ServedTest | None:
        return test if (test := self._tests.get(rig)) and not test.is_closed else None

    def _owner_of(self, rig: str) -> Owner | None:
        test, bench = self._live_test(rig), self._benches.get(rig)
        return (test and test.runner and test.runner.owner) or (bench and bench.owner) or None

    def _is_owned(self, rig: str) -> bool:
        return bool(self._live_test(rig) or ((bench := self._benches.get(rig)) and bench.is_connected))

    async def _keep_idle_rigs(self) -> None:
        await asyncio.gather(*map(self._keep, list(self._keepers)))

    async def _keep(self, rig: str) -> None:
        with logging_failure(f"Looking after {rig}"):
            if owner := self._owner_of(rig):
                self._keepers[rig].follow(owner)
            elif not (self._is_owned(rig) or self._is_owned(TRIAL) or self._is_stopping):
                await self._keepers[rig].look()

    async def _make_room(self, rig: str) -> None:
        if keeper := self._keepers.get(rig):
            await keeper.give_way()

    def _use_bench(self, request: ControlRequest, order: UseBench) -> None:
        def reply(result: object) -> None:
            error = result if isinstance(result, ShearpilotError) else None
            self._send(Reply(request.number, error, None if error else result))

        self._require_no_test(order.rig)
        make_room = partial(self._make_room, order.rig)
        if order.command.action == "disconnect":  # Set-up wants the rig's ports.
            start_task(f"Freeing {order.rig}", make_room())
        bench = self._benches.setdefault(order.rig, Bench(order.rig, self._send, make_room))
        if answered := bench.take(order):
            answered.add_done_callback(lambda done: reply(done.result()))
        else:
            reply(None)

    def _require_no_test(self, rig: str) -> None:
        if self._is_stopping:
            raise ShearpilotError(Message("owner_service_shutting_down"))
        if self._live_test(rig):
            raise CommandRefusedError(Message("owner_has_test", rig=rig))

    def _command(self, order: SendCommand) -> None:
        test, bench = self._tests.get(order.rig), self._benches.get(order.rig)
        if bench and bench.is_busy and order.command.is_a_stop:
            bench.stop(Message("bench_stopped_from", source=order.source))
        elif test is None or test.is_closed:
            raise CommandRefusedError(Message("owner_has_no_test", rig=order.rig))
        elif test.runner:
            test.runner.submit(order.command, order.source)
        elif order.command.is_a_stop:
            test.interrupt(Message("run_stopped_before_start", source=order.source))
        else:
            raise CommandRefusedError(Message("owner_test_not_begun", rig=order.rig))

    def _reply(self, test: ServedTest | None, request: ControlRequest) -> None:
        if test and not (test.is_closed and test.has_reported_closing):
            self._report(test)
        self._send(Reply(request.number, None))

    def _start(self, request: ControlRequest, order: StartTest) -> None:
        self._require_no_test(order.rig)
        if (bench := self._benches.get(order.rig)) and bench.is_busy:
            raise CommandRefusedError(Message("owner_moved_by_hand", rig=order.rig))
        test = self._tests[order.rig] = ServedTest(order.rig)
        test.task = start_task(f"The test on {order.rig}", self._run_test(test, request, order))

    async def _run_test(self, test: ServedTest, request: ControlRequest, order: StartTest) -> None:
        try:
            if bench := self._benches.get(test.rig):
                await bench.close(Message("bench_test_started"))
            await self._make_room(test.rig)
            async with _opened(order) as runner:
                await self._run(test, runner, request)
        except Exception as error:  # whatever it is, it ends this rig's test and no other
            if test.has_begun and isinstance(error, ShearpilotError):
                log.error("%s: %s", test.rig, error)
            failure = as_ours(error, f"The test on {test.rig}")
            if not test.has_begun:
                self._send(Reply(request.number, failure))
        test.is_closed = True
        self._report(test)

    async def _run(self, test: ServedTest, runner: Runner | LogRunner, request: ControlRequest) -> None:
        def begin() -> None:
            if not test.has_begun and runner.started.is_set():
                test.has_begun = True
                self._reporter.introduce(test)
                self._reply(test, request)

        def on_update(update: Update) -> None:
            test.updates.append(update)
            if not (test.has_begun and isinstance(update, Sample | Estimate)) and not test.is_report_due:
                test.is_report_due = True
                # After the commands that this reading has brought, and until then it would refuse a pause.
                asyncio.get_running_loop().call_soon(
                    lambda: self._report(test) if test.has_begun else begin()
                )

        test.runner = runner
        runner.listeners.append(on_update)
        if test.stopped_early:
            runner.interrupt(test.stopped_early)
        await runner.run(stores_results=False)
        begin()


def _opened(order: StartTest) -> AbstractAsyncContextManager[Runner | LogRunner]:
    if isinstance(order.start, LogStart):
        return nullcontext(LogRunner(order.start))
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
