"""A connected rig: readings out, commands in."""

import asyncio
import logging
import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self, cast

from shearpilot.core.clock import Clock
from shearpilot.core.errors import RigError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    Channel,
    MoveTo,
    Reading,
    RigCommand,
    SetNormalForce,
    StopDrive,
)
from shearpilot.devices.assembly import make_drive, make_instrument
from shearpilot.devices.drives.base import POSITION
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.instruments.modbus import ModbusInstrument
from shearpilot.devices.link import MAX_PAUSE_S, Link, LinkUse, OnBytes
from shearpilot.devices.links.ports import Connector
from shearpilot.devices.outputs import Actuator
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.switches import Switches
from shearpilot.messages import Message

SHUTDOWN_LIMIT_S = 5.0
MAX_EVENTS_HELD = 200
_CHANNELS = len(Channel)  # an enum is slow to count

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Poll:
    """One reading, while its instruments answer."""

    reading: Reading
    missing: int
    values: Values = field(default_factory=dict)
    answered: "asyncio.Future[None]" = field(default_factory=asyncio.Future)

    def take(self, instrument: Instrument, answers: list[bytes] | RigError) -> None:
        if self.answered.done():
            return
        if isinstance(answers, RigError):
            self.values.update(dict.fromkeys(instrument.keys, answers.message))
        else:
            try:
                instrument.decode(answers, self.values)
            except Exception as error:  # The line may be out of step, so all its answers are in doubt.
                self.values.update(dict.fromkeys(instrument.keys, instrument.report_failure(error)))
        self.missing -= 1
        if not self.missing:
            self.answered.set_result(None)


class Rig:
    """Use with `async with`. Entering and leaving both stop the drive, and hold the normal load.

    With `allow_missing`, an instrument that does not answer at the start is no error: commissioning
    wants to see the others. A rig that is `only_to_stop` connects only what its motor needs.
    """

    def __init__(
        self,
        setup: RigSetup,
        clock: Clock,
        *,
        connector: Connector | None = None,
        allow_missing: bool = False,
        only_to_stop: bool = False,
        on_bytes: OnBytes | None = None,
    ) -> None:
        self.setup = setup
        self.instruments = {name: make_instrument(setup, name) for name in setup.file.instruments_in_use}
        self.switches = Switches(setup, self.instruments)
        self._clock, self._connector = clock, connector
        self._allow_missing, self._only_to_stop = allow_missing or only_to_stop, only_to_stop
        self.in_use = setup.motors_instruments if only_to_stop else set(self.instruments)
        self._events: deque[Message] = deque(maxlen=MAX_EVENTS_HELD)
        self._uses = [
            LinkUse(
                setup,
                name,
                [self.instruments[i] for i in setup.instruments_on(name) if i in self.in_use],
                self._events.append,
                self._stop_at_first_contact,
                on_bytes,
            )
            for name in setup.links
            if self.in_use.intersection(setup.instruments_on(name))
        ]
        self._is_open = self._has_stopped = False
        self._stopping: asyncio.Task[None] | None = None
        self._links: dict[LinkUse, Link] = {}  # while it is entered
        self._polled = [instrument for use in self._uses for instrument in use.polled]
        self._drive = make_drive(setup, self.instruments, clock)
        for use in self._uses:  # A silent sensor must not delay the first stop.
            use.instruments = sorted(use.instruments, key=lambda each: each.name != self._drive.name)
        self._drive.before_moving = self.switches.enable
        self._mm_per_count = setup.drive.gearing.mm_per_feedback_count if setup.drive else 1.0
        self._position_mm = math.nan  # as last read
        self._values: Values = {}
        self._actuator: Actuator | None = None
        if setup.load:
            output_module = cast(ModbusInstrument, self.instruments[setup.load.instrument])
            self._actuator = Actuator(setup.load, output_module, setup.poll_period_s)

    async def __aenter__(self) -> Self:
        try:
            for use in self._uses:
                self._links[use] = Link.joined_by(use, self._connector)
            async with asyncio.TaskGroup() as opening:
                for use, link in self._links.items():
                    opening.create_task(link.open(use))
            self._is_open = True
            if not self._allow_missing:
                self._require_connected()
            if (drive := self.setup.drive) and self.instruments[drive.instrument].was_restarted_by_opening:
                self._events.append(Message("drive_restarted_on_opening", instrument=drive.instrument))
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *exception: object) -> None:
        self._is_open = False
        closing = asyncio.create_task(self._shut_down())
        cancelled = None
        while not closing.done():  # a second Ctrl+C must not interrupt the stop
            try:
                await asyncio.shield(closing)
            except asyncio.CancelledError as error:
                cancelled = error
        if cancelled:
            raise cancelled

    @property
    def stop_owed(self) -> bool:
        """A stop was sent, and the drive has not confirmed it."""
        return self._drive.stop_owed

    @property
    def is_still(self) -> bool:
        """The drive has confirmed a stop, and has been sent no move since."""
        return self._drive.is_still.is_set()

    @property
    def why_not_still(self) -> Message:
        drive = self.instruments.get(self._drive.name)
        problem = drive.health.problem if drive else None
        return self._drive.named(problem or Message("drive_no_answer"))

    @property
    def is_out_of_reach(self) -> bool:
        """Its drive does not answer, and has not confirmed the latest stop."""
        drive = self.instruments.get(self._drive.name)
        return bool(
            self._is_open and drive and drive.health.problem and (self.stop_owed or not self._has_stopped)
        )

    @property
    def is_in_memory(self) -> bool:
        """Its links have no port that another program could use."""
        return self._connector is not None

    async def make_still(self, within_s: float) -> None:
        """At any time: a rig that is being entered or left sends a stop by itself."""
        if self._is_open and self._drive.is_recognised:
            self._drive.is_still.clear()
            if not self._stopping or self._stopping.done():
                self._stopping = asyncio.create_task(self._try_to_stop())
        try:
            await asyncio.wait_for(self._drive.is_still.wait(), within_s)
        except TimeoutError:
            raise RigError(self.why_not_still) from None

    @property
    def overload_direction(self) -> int:
        """At the last reading."""
        return self.setup.sensor_set.overload_direction(self._values)

    def take_events(self) -> list[Message]:
        if not self._events:
            return []
        events = list(self._events)
        self._events.clear()
        return events

    async def read(self) -> Reading:
        """Every link works through its own queue at once. An instrument in trouble is not waited for."""
        poll = _Poll(Reading(self._clock.now(), self._clock.utc()), len(self._polled))
        for instrument in self._polled:
            instrument.start_poll(poll)
        await poll.answered
        self._complete(poll.values, poll.reading)
        return poll.reading

    async def apply(self, command: RigCommand) -> None:
        try:
            if isinstance(command, MoveTo):
                await self._move(command)
            elif isinstance(command, SetNormalForce):
                await self._load(command.force_n)
            else:
                await self._drive.stop()
        except RigError as error:
            raise RigError(_failure_of(command, error.message)) from None

    async def set_zero(self) -> None:
        """Make the drive count from where it stands."""
        await self._drive.stop()
        try:
            await self._drive.set_zero()
        except RigError as error:
            raise RigError(Message("drive_zero_failed", problem=error)) from None

    async def normal_set_point_n(self) -> float:
        """The force that the actuator is set to now."""
        return await self._required_actuator().set_point_n()

    async def until_read_back(self) -> None:
        """For a simulation in lockstep, where time must wait for the set point too."""
        if self._actuator:
            await self._actuator.until_read_back()

    def _complete(self, values: Values, reading: Reading) -> None:
        drive = self._drive
        raws: list[float | None] = [None] * _CHANNELS
        reading.problems = problems = self.setup.sensor_set.fill(values, reading, raws)
        drive.report(values, reading)
        self.switches.report(values, reading, drive.direction)
        if isinstance(count := values[POSITION], Message) or not math.isfinite(count):
            problems[DRIVE_POSITION] = drive.named(count)
        else:
            raws[-1] = count
            reading.drive_position_mm = self._position_mm = count * self._mm_per_count
            drive.follow(self._position_mm, reading.time_s)
        reading.raw, self._values = tuple(raws), values
        if actuator := self._actuator:
            reading.set_point_fault, reading.set_point_problem = actuator.fault, actuator.problem
            actuator.read_back_if_due(reading.time_s)

    async def _move(self, move: MoveTo) -> None:
        limits = self.setup.file.limits
        # A short step is the caller's to judge: it may know that the drive has lost its count.
        is_short = abs(move.position_mm - self._position_mm) <= 2 * limits.max_move_mm
        if not (is_short or limits.min_travel_mm <= move.position_mm <= limits.max_travel_mm):
            raise RigError(Message("drive_beyond_travel", position_mm=move.position_mm))
        if not 0 < move.rate_mm_per_min < math.inf:
            raise RigError(Message("drive_invalid_rate", rate_mm_per_min=move.rate_mm_per_min))
        direction = -1 if move.position_mm < self._position_mm else 1
        self.switches.require_free(direction)
        rate_mm_per_min = min(move.rate_mm_per_min, limits.max_rate_mm_per_min)
        await self._drive.move(MoveTo(move.position_mm, rate_mm_per_min), direction)

    async def _load(self, force_n: float) -> None:
        actuator = self._required_actuator()
        if not 0 <= force_n <= self.setup.file.limits.max_normal_force_n * (1 + 1e-9):
            raise RigError(Message("rig_load_beyond_limits", force_n=force_n))
        await actuator.set(force_n)

    def _required_actuator(self) -> Actuator:
        if self._actuator is None:
            raise RigError(Message("rig_has_dead_weights"))
        return self._actuator

    def _require_connected(self) -> None:
        failures = [
            Message("link_instrument_failed", instrument=name, place=link.place, problem=problem)
            for link_name, link in self.setup.links.items()
            for name in self.setup.instruments_on(link_name)
            if (problem := self.instruments[name].health.problem)
        ]
        if failures and self.setup.simulated:
            raise RigError(Message("rig_simulator_not_ready", rig=self.setup.name, failures=failures))
        if failures:
            raise RigError(Message("rig_not_ready", rig=self.setup.name, failures=failures))

    async def _try_to_stop(self) -> None:
        with suppress(RigError):  # It stays owed, and goes out when the link is back.
            await self._drive.stop()

    async def _stop_at_first_contact(self, instrument: Instrument) -> None:
        """An owner that crashed may have left the motor running."""
        if instrument.name == self._drive.name and self._drive.is_recognised and not self._has_stopped:
            await self.apply(StopDrive())
            self._has_stopped = True

    async def _last_stop(self) -> None:
        try:
            await self._drive.stop()
        except RigError:
            await asyncio.sleep(MAX_PAUSE_S)  # time for the link to try a reconnection
            await self._drive.stop()

    async def _shut_down(self) -> None:
        if self._actuator:
            self._actuator.close()
        try:
            # Nothing is written to a drive that has not been recognised.
            has_tried = self._only_to_stop and not self.is_still  # Others may be waiting for the port.
            if self._drive.is_recognised and len(self._links) == len(self._uses) and not has_tried:
                with suppress(RigError, TimeoutError):
                    async with asyncio.timeout(SHUTDOWN_LIMIT_S):
                        await self._last_stop()
                        await self._drive.release()
                if self.stop_owed:
                    self._events.append(Message("drive_last_stop_unconfirmed"))
        finally:
            if self._stopping:
                self._stopping.cancel()
            links, self._links = self._links, {}
            leaving = (link.leave(use) for use, link in links.items())
            for error in filter(None, await asyncio.gather(*leaving, return_exceptions=True)):
                log.error("Unexpected error in closing a link of rig %s", self.setup.name, exc_info=error)


def _failure_of(command: RigCommand, problem: Message) -> Message:
    if isinstance(command, MoveTo):
        return Message("drive_move_failed", problem=problem)
    if isinstance(command, SetNormalForce):
        return Message("rig_load_failed", problem=problem)
    return Message("drive_stop_failed", problem=problem)
