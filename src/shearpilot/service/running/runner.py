"""Joins a rig, its controller and its record."""

import asyncio
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Self

from shearpilot.control.operator import CommandRefusedError, OperatorCommand
from shearpilot.control.outcomes import Event
from shearpilot.control.plan import Plan
from shearpilot.control.snapshot import status_of
from shearpilot.control.states import State
from shearpilot.control.status import Status
from shearpilot.core.errors import RigError, ShearpilotError
from shearpilot.core.signals import Reading
from shearpilot.devices.links.ports import Connector
from shearpilot.devices.lock import hold_rig
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup
from shearpilot.service.running.awake import keep_awake
from shearpilot.service.running.beginnings import Beginning, NewTest
from shearpilot.service.running.dispatcher import Dispatcher, Update
from shearpilot.service.running.ending import close_run
from shearpilot.service.running.timing import Timing

TRIES_FOR_A_FIRST_READING = 10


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
        self._dispatcher: Dispatcher  # once it has started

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

    @property
    def state(self) -> State:
        return self._controller.state

    @property
    def reading_age_s(self) -> float:
        """Real seconds since a reading in which no sensor was stale."""
        return time.monotonic() - self._dispatcher.last_whole_reading if self.started.is_set() else 0.0

    @property
    def write_age_s(self) -> float:
        return self._dispatcher.record.last_write_age_s if self.started.is_set() else 0.0

    def status(self) -> Status:
        return status_of(self._controller)

    def progress(self) -> float | None:
        """Through the present phase. Cheap enough to ask on every reading, as `status` is not."""
        return self._controller.step.progress()

    def submit(self, command: OperatorCommand, source: str) -> None:
        if not self.started.is_set() and command.action in ("abort", "emergency_stop", "pause"):
            self.interrupt(f"stopped from {source} before it began")
            return
        if not self.started.is_set() or self._dispatcher.ended.is_set():
            raise CommandRefusedError(f"the test is {self._controller.state}.")
        machine, details = self._controller.machine, command.model_dump(exclude={"action"}, exclude_none=True)
        try:
            self._controller.command(command)
        except CommandRefusedError as refusal:
            self._dispatcher.record.add_command(
                machine.time_s, command.action, details | {"refused": str(refusal)}, source
            )
            raise
        self._dispatcher.record.add_command(machine.time_s, command.action, details, source)
        values = (
            f"prompt {value}" if key == "prompt_id" else f"to {value:g}" for key, value in details.items()
        )
        words = [command.action.replace("_", " "), *values]
        machine.tell("operator", f"{' '.join(words).capitalize()}, from {source}")
        self._dispatcher.dispatch()

    def interrupt(self, reason: str) -> None:
        """Stop safely, in a way that can be resumed."""
        self._controller.interrupt(reason)
        if self.started.is_set() and not self._dispatcher.ended.is_set():
            self._dispatcher.dispatch()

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
                    set_point_n = await rig.normal_set_point_n() if self.setup.load else None
                    offset_s = self._beginning.check_rig(first, set_point_n) - first.time_s
                    if self._controller.state.has_ended:
                        raise ShearpilotError(f"The test was not started: {self._controller.reason}.")
                    record = await off_loop(partial(self._beginning.open_record, self._rehearsal.durable))
                    self._dispatcher = Dispatcher(
                        self._controller,
                        rig,
                        record,
                        self._timing,
                        self.listeners,
                        self._rehearsal.disk_is_full,
                    )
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
            await self._dispatcher.ended.wait()
        finally:
            self.interrupt("the program was shut down")
            polling.cancel()
            await self._dispatcher.finish()

    async def _poll(self, rig: Rig, offset_s: float) -> None:
        clock, period_s = self._timing.clock, self._controller.machine.rig.poll_period_s
        due_s = clock.now()
        try:
            while not self._dispatcher.ended.is_set():
                reading = await rig.read()
                reading.time_s += offset_s
                self._dispatcher.take(reading, rig.take_events())
                self.polls += 1
                if self._timing.lockstep or self._timing.virtual:
                    await self._dispatcher.keep_in_step(reading)
                missed = int((clock.now() - due_s) / period_s - 1 + 1e-9)
                self.missed_polls += max(0, missed)
                due_s += period_s * (1 + max(0, missed))
                await clock.sleep_until(due_s)
        except Exception as error:
            self._dispatcher.fail(error)

    def _warn_of_sleep(self) -> None:
        self._controller.machine.warn("This PC could not be kept awake. Turn sleep off in its settings")

    async def _close(self, rig: Rig) -> None:
        machine = self._controller.machine
        for message in rig.take_events():
            machine.tell("link", message, "error" if rig.stop_owed else "warning")
        self._dispatcher.dispatch()
        closing = partial(
            close_run, self._dispatcher.record, self._controller.state, picture=self._rehearsal.picture
        )
        try:
            await self._timing.off_loop(closing)
        except Exception as error:  # The rig is safe and the readings are stored; only say what is missing.
            self.problem = str(error) if isinstance(error, ShearpilotError) else f"No results: {error!r}"
            self._dispatcher.tell(Event(machine.time_s, "fault", self.problem, "error"))
