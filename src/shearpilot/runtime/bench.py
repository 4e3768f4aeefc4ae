"""A rig with no test, connected for as long as somebody is looking at it or it has something to do."""

import asyncio
import pickle
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import CommandRefusedError, RigError, ShearpilotError
from shearpilot.core.signals import MoveTo, Reading, RigCommand, StopDrive
from shearpilot.devices.links.ports import Connector
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.runtime import bench_jobs
from shearpilot.runtime.bench_commands import BenchReport
from shearpilot.runtime.boundary import DEMO_SCENARIO, UseBench
from shearpilot.runtime.commissioning.checkup import (
    describe_instruments,
    describe_switches,
    describe_values,
)
from shearpilot.runtime.commissioning.connection import Look
from shearpilot.runtime.commissioning.frame_check import may_be_loaded
from shearpilot.runtime.owner import Owner, as_ours, owning

STAYS_CONNECTED_S = 6.0
MOVES_ON_ALONE_S = 6.0  # after the last look at the rigs, by anybody
JOG_RUNS_ON_S = 0.8  # after the last word from whoever holds the button
IDLE_PERIOD_S = 1.0
REPORT_PERIOD_S = 0.2


class _StoppedError(RigError):
    pass


@dataclass
class _Job:
    order: UseBench
    answered: "asyncio.Future[object]" = field(default_factory=asyncio.Future)
    stopped_by: Message | None = None


class _StoppableRig(Rig):
    """A job that is stopped ends at its next reading or move. Nothing is cancelled in mid-exchange."""

    def __init__(
        self, setup: RigSetup, connector: Connector | None, on_reading: Callable[[Reading], None]
    ) -> None:
        super().__init__(setup, LoopClock(setup.speed), connector=connector, allow_missing=True)
        self.job: _Job | None = None
        self._on_reading = on_reading

    async def read(self) -> Reading:
        self._on_reading(reading := await super().read())
        self._check()
        return reading

    async def apply(self, command: RigCommand) -> None:
        if isinstance(command, MoveTo):
            self._check()
        await super().apply(command)

    def _check(self) -> None:
        if self.job and self.job.stopped_by:
            raise _StoppedError(self.job.stopped_by)


class Bench:
    def __init__(
        self, name: str, tell: Callable[[BenchReport], None], make_room: Callable[[], Awaitable[object]]
    ) -> None:
        self.report = BenchReport(name)
        self.owner: Owner | None = None
        self._tell, self._make_room = tell, make_room
        self._setup: bytes | None = None
        self._rig: _StoppableRig | None = None
        self._job: _Job | None = None
        self._connection: asyncio.Task[None] | None = None
        self._stopping: asyncio.Task[None] | None = None
        self._dead_man: asyncio.TimerHandle | None = None
        self._woken = asyncio.Event()
        self._until_s = self._reported_s = 0.0

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    @property
    def is_connected(self) -> bool:
        return self._connection is not None

    def take(self, order: UseBench) -> "asyncio.Future[object] | None":
        """The future, if any, is settled once the job is under way, or has its answer."""
        command = order.command
        if command.action == "keep_jogging":
            self._keep_going(is_held=True)
        elif command.action == "disconnect":
            self._until_s = 0.0
            self._woken.set()
        elif command.action == "watch":
            self._stay_connected(order)
        elif self._job:
            raise CommandRefusedError(Message("bench_busy"))
        else:
            self._stay_connected(order)
            self._job = _Job(order)
            unsaved = None if command.frame else self.report.frame_check
            self._change(doing=command.action, outcome=None, has_failed=False, frame_check=unsaved)
            self._keep_going(is_held=True)
            self._woken.set()
            return self._job.answered
        return None

    def on_visitor(self) -> None:
        self._keep_going(is_held=False)

    def stop(self, why: Message) -> None:
        if self._job:
            self._job.stopped_by = self._job.stopped_by or why
            if self._rig and self._rig.job and (not self._stopping or self._stopping.done()):
                self._stopping = asyncio.create_task(_stop_drive(self._rig))

    async def close(self, why: Message) -> None:
        self.stop(why)
        self._until_s = 0.0
        self._woken.set()
        if self._connection:
            await asyncio.wait([self._connection])

    def _keep_going(self, is_held: bool) -> None:
        """A jog lasts while its button is held, and another move while anybody is connected."""
        if not (job := self._job) or not job.order.needs_company:
            return
        if job.order.command.action != "jog":
            timeout_s, why = MOVES_ON_ALONE_S, Message("bench_stopped_nobody_connected")
        elif is_held:
            timeout_s, why = JOG_RUNS_ON_S, Message("bench_stopped_page_silent")
        else:
            return
        if self._dead_man:
            self._dead_man.cancel()
        self._dead_man = asyncio.get_running_loop().call_later(
            timeout_s, lambda: self.stop(why) if self._job is job else None
        )

    def _stop_for(self, source: Message) -> None:
        is_a_jog = self.report.doing == "jog"
        self.stop(Message("bench_jog_stopped") if is_a_jog else Message("bench_stopped_from", source=source))

    def _stay_connected(self, order: UseBench) -> None:
        self._until_s = time.monotonic() + STAYS_CONNECTED_S
        if not self._job and (order.setup != self._setup or self._connection is None):
            # What was done before says nothing of other settings, or of a rig that others have had since.
            unsaved = self.report.frame_check if order.setup == self._setup else None
            self._change(outcome=None, has_failed=False, directions=[], frame_check=unsaved)
            self._setup = order.setup
            self._woken.set()
        if self._connection is None:
            self._connection = asyncio.create_task(self._connect_while_wanted())

    async def _connect_while_wanted(self) -> None:
        try:
            await self._make_room()
            while self._job or time.monotonic() < self._until_s:
                await self._attend(self._setup)
        except Exception as error:  # whatever it is, the other rigs go on
            failure = as_ours(error, f"The bench of {self.report.rig}")
            self._end_job(failure)
            self.report = replace(self.report, problem=failure.message)
        finally:
            self._connection = self._rig = self.owner = None
            self._change(connected=False, values=[], instruments=[], switches={})

    async def _attend(self, setup: bytes | None) -> None:
        async with (
            _rig_of(setup, self.report.rig, self._on_reading) as rig,
            owning(rig, self._stop_for, gives_way=True) as self.owner,
            rig,
        ):
            self._rig = rig
            while setup == self._setup and (self._job or time.monotonic() < self._until_s):
                self._woken.clear()
                if self._job:
                    await self._carry_out(rig, self._job)
                    continue
                self.owner.check_not_wanted()
                await rig.read()
                rig.take_events()  # The instruments' own rows say the same.
                with suppress(TimeoutError):
                    async with asyncio.timeout(min(IDLE_PERIOD_S, rig.setup.watchdog_s / 3)):
                        await self._woken.wait()
            self._rig = None

    async def _carry_out(self, rig: _StoppableRig, job: _Job) -> None:
        def begin(doing: Message) -> None:
            self._change(outcome=doing)
            _settle(job.answered, None)

        rig.job = job
        try:
            done = await bench_jobs.carry_out(rig, job.order, begin)
        except ShearpilotError as error:
            self._end_job(error)
        else:
            self._job = None
            self._change(
                doing=None,
                outcome=done.outcome,
                directions=done.directions or self.report.directions,
                frame_check=done.frame_check or self.report.frame_check,
            )
            _settle(job.answered, done.answer)
        finally:
            rig.job = None
            if self._stopping:
                await self._stopping

    def _end_job(self, error: ShearpilotError) -> None:
        if job := self._job:
            # A move that a stop has interrupted has not failed, but a stop that was not confirmed has.
            stopped_by = None if self._rig and self._rig.stop_owed else job.stopped_by
            self._job, outcome = None, stopped_by or error.message
            if job.order.command.frame and may_be_loaded(self.report.outcome):
                outcome = Message("frame_interrupted", cause=outcome, advice=Message("frame_may_be_loaded"))
            self._change(doing=None, outcome=outcome, has_failed=not stopped_by)
            _settle(job.answered, CommandRefusedError(stopped_by) if stopped_by else error)

    def _on_reading(self, reading: Reading) -> None:
        if (rig := self._rig) and time.monotonic() - self._reported_s >= REPORT_PERIOD_S:
            self._change(
                connected=True,
                problem=reading.drive_alarm and Message("bench_drive_alarm", alarm=reading.drive_alarm),
                values=describe_values(rig, Look.of([reading])),
                instruments=describe_instruments(rig),
                switches=describe_switches(rig),
            )
            self._reported_s = time.monotonic()

    def _change(self, **changes: object) -> None:
        self.report = replace(self.report, **changes)  # type: ignore[arg-type]
        self._tell(self.report)


def _settle(future: "asyncio.Future[object]", result: object) -> None:
    if not future.done():
        future.set_result(result)


async def _stop_drive(rig: Rig) -> None:
    with suppress(RigError):  # The job's own last stop reports that.
        await rig.apply(StopDrive())


@asynccontextmanager
async def _rig_of(
    pickled: bytes | None, name: str, on_reading: Callable[[Reading], None]
) -> AsyncIterator[_StoppableRig]:
    if pickled:
        yield _StoppableRig(pickle.loads(pickled), None, on_reading)
        return
    from shearpilot.simulator.played_rig import builtin_rig, play_rig
    from shearpilot.simulator.scenario import load_scenario

    setup, frame = builtin_rig(name=name), load_scenario(DEMO_SCENARIO).make_frame()
    async with play_rig(setup, frame, LoopClock(), in_memory=True) as played:
        yield _StoppableRig(setup, played.connector, on_reading)
