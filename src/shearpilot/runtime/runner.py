"""A run from its first reading to its closed record. It joins a rig, its controller and its record."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Self

from shearpilot.control.commands import obey
from shearpilot.control.status import Status, settlements_of, status_of
from shearpilot.control.steps.consolidate import SettlementSoFar
from shearpilot.core.errors import CommandRefusedError, InputError, RigError, ShearpilotError
from shearpilot.core.signals import Reading
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import load_rig
from shearpilot.importers.plans import load_plan
from shearpilot.messages import Message
from shearpilot.plan.commands import PLAN_CHANGES, OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome
from shearpilot.plan.states import State
from shearpilot.record.writer import RunWriter
from shearpilot.results.load import store_results
from shearpilot.runtime.loop import PollLoop, Update
from shearpilot.runtime.owner import Owner, owning
from shearpilot.runtime.start import NewRun, RunStart
from shearpilot.runtime.timing import SimulationOptions, Timing, with_pc_faults

TRIES_FOR_A_FIRST_READING = 10


class Runner:
    def __init__(self, start: RunStart, timing: Timing, simulation: SimulationOptions | None = None) -> None:
        self.setup, self.folder = start.setup, start.folder
        self.listeners: list[Callable[[Update], object]] = []
        self.started = asyncio.Event()
        self.problem: Message | None = None  # what went wrong in closing the run
        self.owner: Owner | None = None  # once it has the rig
        self._start, self._controller, self._timing = start, start.controller, timing
        self._simulation = simulation or SimulationOptions()
        self._loop: PollLoop  # once it has started

    @classmethod
    def of_files(
        cls,
        plan_path: Path,
        rig_path: Path,
        folder: Path,
        with_earlier_work: Callable[[Plan, Path, bool], Plan],
    ) -> Self:
        """A new test on a rig outside this process: a real one, or one that `simulate` plays."""
        plan, setup = load_plan(plan_path), load_rig(rig_path)
        plan = with_earlier_work(plan, folder.resolve().parent, setup.simulated)
        start = NewRun(plan, setup, folder, plan_name=str(plan_path))
        timing, simulation = Timing.live(start.setup.speed), SimulationOptions()
        if start.setup.scenario:
            from shearpilot.simulator.scenario import load_scenario

            timing, simulation = with_pc_faults(
                timing, simulation, load_scenario(start.setup.scenario).faults
            )
        return cls(start, timing, simulation)

    @property
    def plan(self) -> Plan:
        return self._controller.plan

    @property
    def state(self) -> State:
        return self._controller.state

    @property
    def reason(self) -> Message | None:
        return self._controller.reason

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return self._controller.outcomes

    @property
    def has_manual_steps(self) -> bool:
        return self.plan.wait_after_stage != "never" or any(s.manual_step for s in self._controller.steps)

    @property
    def polls(self) -> int:
        return self._loop.polls if self.started.is_set() else 0

    @property
    def missed_polls(self) -> int:
        return self._loop.missed_polls if self.started.is_set() else 0

    @property
    def reading_age_s(self) -> float:
        """Real seconds since a reading in which no sensor was stale."""
        return time.monotonic() - self._loop.last_whole_reading if self.started.is_set() else 0.0

    @property
    def write_age_s(self) -> float:
        return self._loop.record.last_write_age_s if self.started.is_set() else 0.0

    def status(self) -> Status:
        return status_of(self._controller)

    def settlements(self) -> list[SettlementSoFar]:
        return settlements_of(self._controller)

    def progress(self) -> float | None:
        """Through the present phase. Cheap enough to ask on every reading, as `status` is not."""
        return self._controller.step.progress(self._controller.situation())

    def submit(self, command: OperatorCommand, source: Message) -> None:
        if not self.started.is_set() and command.is_a_stop:
            self.interrupt(Message("run_stopped_before_start", source=source))
            return
        if not self.started.is_set() or self._loop.ended.is_set():
            raise CommandRefusedError(Message("run_not_live", state=self.state))
        controller, record = self._controller, self._loop.record
        details = command.details()
        try:
            done = obey(controller, command)
        except InputError as error:
            record.add_command(
                controller.time_s, command.action, details | {"refused": error.message}, source
            )
            raise
        record.add_command(controller.time_s, command.action, details, source)
        kind = "plan" if command.action in PLAN_CHANGES else "operator"
        controller.tell(kind, Message("run_command", command=done, source=source))
        self._loop.dispatch()

    def interrupt(self, reason: Message) -> None:
        """Stop safely, in a way that can be resumed."""
        self._controller.interrupt(reason)
        if self.started.is_set() and not self._loop.ended.is_set():
            self._loop.dispatch()

    async def run(self, *, stores_results: bool = True) -> State:
        """Raises only if the test could not begin. However it ends, the drive is stopped first."""
        off_loop, simulation = self._timing.off_loop, self._simulation
        rig = Rig(self.setup, self._timing.clock, connector=simulation.connector)
        async with AsyncExitStack() as held:
            self.owner = await held.enter_async_context(owning(rig, self._stop, off_loop=off_loop))
            await off_loop(self._start.check_folder)
            try:
                async with rig:
                    first = await self._first_reading(rig)
                    set_point_n = await rig.normal_set_point_n() if self.setup.load else None
                    offset_s = self._start.check_rig(first, set_point_n) - first.time_s
                    if self._controller.state.has_ended:
                        raise ShearpilotError(Message("run_not_started", reason=self.reason))
                    record = await off_loop(partial(self._start.open_record, simulation.durable))
                    self._loop = PollLoop(
                        self._controller, rig, record, self._timing, self.listeners, simulation.disk_is_full
                    )
                    self.started.set()
                    if not self.setup.simulated:
                        warn = partial(asyncio.get_running_loop().call_soon_threadsafe, self._warn_of_sleep)
                        held.enter_context(keep_awake(warn))
                    await self._poll_until_ended(offset_s)
            finally:
                if self.started.is_set():
                    await self._close(rig, stores_results)
        return self._controller.state

    def _stop(self, source: Message) -> None:
        with suppress(CommandRefusedError):  # The test has ended, or is stopped already.
            self.submit(OperatorCommand(action="emergency_stop"), source)

    async def _first_reading(self, rig: Rig) -> Reading:
        for _ in range(TRIES_FOR_A_FIRST_READING):
            reading = await rig.read()
            missing = [
                channel for channel in self._controller.rig.sensors if getattr(reading, channel) is None
            ]
            if not missing:
                return reading
            await asyncio.sleep(0.2)
        sensor, cause = missing[0].label, reading.problems.get(missing[0])
        raise RigError(Message("run_rig_not_ready", rig=self.setup.name, sensor=sensor, cause=cause))

    async def _poll_until_ended(self, offset_s: float) -> None:
        polling = asyncio.create_task(self._loop.run(offset_s))
        try:
            await self._loop.ended.wait()
        finally:
            self.interrupt(Message("run_program_shut_down"))
            polling.cancel()
            await self._loop.finish()

    def _warn_of_sleep(self) -> None:
        self._controller.tell("warning", Message("run_pc_may_sleep"), "warning")

    async def _close(self, rig: Rig, stores_results: bool) -> None:
        for message in rig.take_events():
            self._controller.tell("link", message, "error" if rig.stop_owed else "warning")
        self._loop.dispatch()
        # A run that may yet be resumed has no final results.
        is_final = stores_results and not self._controller.state.is_resumable
        # The service leaves all slow work to its jobs, so that other rigs' polls do not wait.
        close = partial(close_record, self._loop.record, is_final, seals=stores_results)
        self.problem = await self._timing.off_loop(close)
        if self.problem:
            self._loop.tell(Event(self._controller.time_s, "fault", self.problem, "error"))


def close_record(record: RunWriter, with_results: bool, seals: bool = False) -> Message | None:
    """Returns what is missing. By now the rig is safe, so there is nothing to do but say so."""
    try:
        try:
            if with_results:
                store_results(record)
        finally:
            record.close(seals=seals or with_results)
    except ShearpilotError as error:
        return error.message
    except Exception as error:
        return Message("run_no_results", error=repr(error))
    return None


@contextmanager
def keep_awake(on_failure: Callable[[], object]) -> Iterator[None]:
    """Keeps the PC from sleeping. The desktop may be slow, so a thread asks, and calls `on_failure`."""
    done = threading.Event()

    def hold() -> None:
        try:
            from wakepy import keep

            with keep.running(on_fail="error"):
                done.wait()
        except Exception:  # Whatever the reason, the test goes on and the operator is told.
            if not done.is_set():
                on_failure()

    threading.Thread(target=hold, name="awake", daemon=True).start()
    try:
        yield
    finally:
        done.set()
