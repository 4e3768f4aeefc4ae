"""Joins a rig, its controller and its record."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Self

from shearpilot.control.memory import Checkpoint
from shearpilot.control.operator import CommandRefusedError, OperatorCommand
from shearpilot.control.outcomes import Event, Outcome, Sample
from shearpilot.control.outputs import Fit
from shearpilot.control.plan import Plan
from shearpilot.control.snapshot import status_of
from shearpilot.control.states import State
from shearpilot.control.status import Status
from shearpilot.core.errors import RigError, ShearpilotError
from shearpilot.core.signals import Reading, RigCommand
from shearpilot.devices.links.ports import Connector
from shearpilot.devices.lock import hold_rig
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup
from shearpilot.predict.estimate import Estimate
from shearpilot.record.writer import RunWriter
from shearpilot.service.running.awake import keep_awake
from shearpilot.service.running.beginnings import Beginning, NewTest, ResumedTest
from shearpilot.service.running.commander import Commander
from shearpilot.service.running.ending import close_run
from shearpilot.service.running.journal import write_down
from shearpilot.service.running.timing import Timing

Update = Sample | Estimate | Event | Outcome
TRIES_FOR_A_FIRST_READING = 10
LAST_STOP_LIMIT_S = 5.0
LONGEST_BACKLOG = 20_000
SILENT_DISK_S = 10.0
LOCKSTEP_PATIENCE_S = 0.05
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Rehearsal:
    """What only a simulated run has."""

    connector: Connector | None = None
    disk_is_full: Callable[[], bool] | None = None
    durable: bool = True
    picture: bool = True


class Runner:
    def __init__(self, beginning: Beginning, timing: Timing, rehearsal: Rehearsal | None = None) -> None:
        self.plan, self.setup, self.folder = beginning.plan, beginning.setup, beginning.folder
        self.listeners: list[Callable[[Update], None]] = []
        self.started = asyncio.Event()
        self.polls = self.missed_polls = 0
        self.problem: str | None = None  # what went wrong in closing the run
        self._beginning, self._controller, self._timing = beginning, beginning.controller, timing
        self._rehearsal = rehearsal or Rehearsal()
        self._ended = asyncio.Event()
        self._fits: set[asyncio.Task[None]] = set()
        self._last_whole_reading = time.monotonic()
        self._recorded_state: State | None = None
        self._record: RunWriter
        self._commander: Commander

    @classmethod
    def for_new_test(
        cls,
        plan: Plan,
        setup: RigSetup,
        folder: Path,
        timing: Timing,
        *,
        about: dict[str, Any] | None = None,
        rehearsal: Rehearsal | None = None,
    ) -> Self:
        return cls(NewTest(plan, setup, folder, about or {}), timing, rehearsal)

    @classmethod
    def for_resume(cls, folder: Path, timing: Timing, *, rehearsal: Rehearsal | None = None) -> Self:
        return cls(ResumedTest(folder), timing, rehearsal)

    @property
    def reading_age_s(self) -> float:
        """Real seconds since a reading in which no sensor was stale."""
        return time.monotonic() - self._last_whole_reading

    @property
    def write_age_s(self) -> float:
        return self._record.last_write_age_s if self.started.is_set() else 0.0

    def status(self) -> Status:
        return status_of(self._controller)

    def progress(self) -> float | None:
        """Through the present phase. Cheap enough to ask on every reading, as `status` is not."""
        return self._controller.step.progress()

    def submit(self, command: OperatorCommand, source: str) -> None:
        if not self.started.is_set() and command.action in ("abort", "emergency_stop", "pause"):
            self.interrupt(f"stopped from {source} before it began")
            return
        if not self.started.is_set() or self._ended.is_set():
            raise CommandRefusedError(f"the test is {self._controller.state}.")
        machine, details = self._controller.machine, command.model_dump(exclude={"action"}, exclude_none=True)
        try:
            self._controller.command(command)
        except CommandRefusedError as refusal:
            self._record.add_command(
                machine.time_s, command.action, details | {"refused": str(refusal)}, source
            )
            raise
        self._record.add_command(machine.time_s, command.action, details, source)
        words = [command.action.replace("_", " "), *(f"to {value:g}" for value in details.values())]
        machine.tell("operator", f"{' '.join(words).capitalize()}, from {source}")
        self._dispatch()

    def interrupt(self, reason: str) -> None:
        """Stop safely, in a way that can be resumed."""
        self._controller.interrupt(reason)
        if self.started.is_set() and not self._ended.is_set():
            self._dispatch()

    async def run(self) -> State:
        """Raises only if the test could not begin. However it ends, the drive is stopped first."""
        off_loop = self._timing.off_loop
        with ExitStack() as held:
            if self._rehearsal.connector is None:  # Links in memory have no port to share.
                held.enter_context(hold_rig(self.setup))
            await off_loop(self._beginning.prepare)
            rig = Rig(self.setup, self._timing.clock, connector=self._rehearsal.connector)
            try:
                async with rig:
                    first = await self._first_reading(rig)
                    offset_s = self._beginning.check_rig(first) - first.time_s
                    if self._controller.state.has_ended:
                        raise ShearpilotError(f"The test was not started: {self._controller.reason}.")
                    self._record = await off_loop(
                        partial(self._beginning.open_record, self._rehearsal.durable)
                    )
                    self._commander = Commander(rig, self._timing.clock, self._until_recorded)
                    self.started.set()
                    if not self.setup.simulated:
                        tell = partial(asyncio.get_running_loop().call_soon_threadsafe, self._warn_of_sleep)
                        held.enter_context(keep_awake(tell))
                    await self._drive(rig, offset_s)
            finally:
                if self.started.is_set():
                    await self._close(rig)
        return self._controller.state

    async def _first_reading(self, rig: Rig) -> Reading:
        for _ in range(TRIES_FOR_A_FIRST_READING):
            reading = await rig.read()
            missing = [c for c in self._controller.machine.rig.sensors if getattr(reading, c) is None]
            if not missing:
                return reading
            await asyncio.sleep(0.2)
        why = reading.problems.get(missing[0], "no reply")
        raise RigError(f"Rig {self.setup.name} is not ready: the {missing[0].label} gives no value ({why}).")

    async def _drive(self, rig: Rig, offset_s: float) -> None:
        polling = asyncio.create_task(self._poll(rig, offset_s))
        try:
            await self._ended.wait()
        finally:
            self.interrupt("the program was shut down")
            for task in (polling, *self._fits):
                task.cancel()
            await asyncio.wait([asyncio.create_task(self._commander.finish())], timeout=LAST_STOP_LIMIT_S)
            self._commander.cancel()

    async def _poll(self, rig: Rig, offset_s: float) -> None:
        clock, period_s = self._timing.clock, self._controller.machine.rig.poll_period_s
        due_s = clock.now()
        try:
            while not self._ended.is_set():
                reading = await rig.read()
                reading.time_s += offset_s
                self.take(reading, rig.take_events())
                if self._timing.lockstep or self._timing.virtual:
                    await self._keep_in_step(reading)
                missed = int((clock.now() - due_s) / period_s - 1 + 1e-9)
                self.missed_polls += max(0, missed)
                due_s += period_s * (1 + max(0, missed))
                await clock.sleep_until(due_s)
        except Exception as error:
            self._fail(error)

    def take(self, reading: Reading, link_events: list[str]) -> None:
        """One reading's whole way: checked, acted on, recorded and told."""
        controller, record = self._controller, self._record
        for message in link_events:
            controller.machine.tell("link", message, "warning")
        if self._commander.broken:
            controller.fault(self._commander.broken)
        try:
            sample = controller.update(reading, self._commander.take_trouble() or self._disk_trouble())
        except Exception:
            record.add_reading(reading, controller.sample())
            raise
        record.add_reading(reading, sample)
        self.polls += 1
        if not controller.screen.trouble:
            self._last_whole_reading = time.monotonic()
        if controller.machine.outbox:
            self._dispatch(sample)
        else:
            self._tell(sample)

    def _disk_trouble(self) -> str | None:
        record = self._record
        if is_full := self._rehearsal.disk_is_full:
            record.limit_size(is_full())
        if record.failure:
            return record.failure.rstrip(".")
        is_silent = record.backlog > 10 and record.last_write_age_s > SILENT_DISK_S
        return "the disk does not answer" if is_silent else None

    async def _keep_in_step(self, reading: Reading) -> None:
        if self._record.backlog > LONGEST_BACKLOG or (self._record.failure and self._timing.virtual):
            await self._timing.off_loop(self._record.flush().exception)
        if self._timing.lockstep:
            await self._commander.finish()
            if self._fits:
                await asyncio.wait(self._fits)
            if reading.problems or self._record.failure:  # Links and disks recover in real time.
                await asyncio.sleep(LOCKSTEP_PATIENCE_S)

    async def _until_recorded(self) -> None:
        """A move is on disk before it is on the wire, so that `resume` knows where the drive may be."""
        if self._timing.lockstep:
            return  # The simulator would die with this process.
        if self._timing.virtual:
            self._record.flush().result()
        else:
            await asyncio.wrap_future(self._record.flush())

    def _dispatch(self, sample: Sample | None = None) -> None:
        controller = self._controller
        updates: list[Update] = [sample] if sample else []
        for output in controller.take_outputs():
            if isinstance(output, Fit):
                fit = asyncio.create_task(self._fit(output))
                self._fits.add(fit)
                fit.add_done_callback(self._fits.discard)
                continue
            if isinstance(output, RigCommand):
                self._commander.send(output)
            elif not isinstance(output, Checkpoint):
                updates.append(output)
            write_down(self._record, output, controller.machine.time_s, controller.step.number)
        if controller.state is not self._recorded_state:
            self._recorded_state = controller.state
            self._record.set_state(controller.state, controller.reason)
            if controller.state.has_ended:
                self._ended.set()
        for update in updates:
            if isinstance(update, Event):
                self._record.flush()  # Events are rare, and the first thing that is read after a crash.
            self._tell(update)

    def _tell(self, update: Update) -> None:
        for listener in tuple(self.listeners):
            try:
                listener(update)
            except Exception:  # A closed terminal or a broken page is no reason to end a test.
                log.exception("A display of rig %s failed, and was dropped", self.setup.name)
                self.listeners.remove(listener)

    async def _fit(self, fit: Fit) -> None:
        try:
            fit.accept(await self._timing.fit(fit.work))
            self._dispatch()
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        log.debug("Rig %s failed", self.setup.name, exc_info=error)
        self._controller.fault(f"unexpected {type(error).__name__}: {error}")
        try:
            self._dispatch()
        finally:
            self._ended.set()

    def _warn_of_sleep(self) -> None:
        self._controller.machine.warn("This PC could not be kept awake. Turn sleep off in its settings")

    async def _close(self, rig: Rig) -> None:
        machine = self._controller.machine
        for message in rig.take_events():
            machine.tell("link", message, "error" if rig.stop_owed else "warning")
        self._dispatch()
        closing = partial(close_run, self._record, self._controller.state, picture=self._rehearsal.picture)
        try:
            await self._timing.off_loop(closing)
        except Exception as error:  # The rig is safe and the readings are stored; only say what is missing.
            self.problem = str(error) if isinstance(error, ShearpilotError) else f"No results: {error!r}"
            self._tell(Event(machine.time_s, "fault", self.problem, "error"))
