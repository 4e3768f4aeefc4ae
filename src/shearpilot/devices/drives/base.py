"""What every drive does: short absolute moves, and a stop that is owed until it is confirmed."""

import asyncio
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress

from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.instruments.base import Instrument, Job, Values
from shearpilot.devices.schema.rig import Role
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message

POSITION = Role.SHEAR_DRIVE.value  # its key in a poll's values
STOP_TRIES = 3
BRAKING_CHECKS = 20
BRAKING_CHECK_S = 0.05
SETS_OFF_WITHIN_S, SETS_OFF_WITHIN_STEPS = 1.5, 5
MAX_RESENDS = 2


class Drive(ABC):
    def __init__(self, setup: RigSetup, instruments: Sequence[Instrument]) -> None:
        """The first of the instruments is the one that stops it."""
        self.stop_owed = False
        self.is_still = asyncio.Event()  # it has confirmed a stop, and has been sent nothing since
        self.direction = 0  # of the move in hand
        self.before_moving: Job | None = None
        self._setup, self._instruments = setup, instruments
        self._max_distance_mm = 2 * setup.file.limits.max_move_mm
        self._resolution_mm = setup.drive_resolution_mm
        self._move: MoveTo | None = None  # in hand
        self._stops = self._resends = 0
        self._moving_off = asyncio.Lock()
        self._stood = (math.inf, math.nan)  # since when, and where
        self._resending: asyncio.Task[None] | None = None
        for instrument in instruments:
            instrument.send_owed_stop = self._send_owed_stop

    @abstractmethod
    def report(self, values: Values, reading: Reading) -> None:
        """Put its position in counts into `values`, and any alarm into the reading."""

    @abstractmethod
    async def _start(self, move: MoveTo) -> None: ...

    @abstractmethod
    async def _halt(self) -> None:
        """Returns once the motor is known to be still."""

    async def release(self) -> None:  # noqa: B027 - most have nothing to undo
        """After the last stop."""

    async def set_zero(self) -> None:
        raise RigError(Message("drive_no_zero_command"))

    @property
    def name(self) -> str:
        """Of the instrument that stops it. Empty for a motor that is run by hand."""
        return self._instruments[0].name if self._instruments else ""

    def named(self, problem: Message | float) -> Message:
        if not self._instruments:
            return Message("drive_problem", problem=problem)
        return Message("sensor_problem", instrument=self.name, problem=problem)

    @property
    def is_recognised(self) -> bool:
        return all(instrument.identity is not None for instrument in self._instruments[:1])

    async def move(self, move: MoveTo, direction: int) -> None:
        self._resends = 0
        await self._send(move, direction, self._stops)

    async def stop(self) -> None:
        self._stops += 1
        self.is_still.clear()
        self._move, self.direction, self.stop_owed = None, 0, True
        for instrument in self._instruments:
            instrument.may_move = False
        for tries_left in reversed(range(STOP_TRIES)):
            try:
                await self._send_owed_stop(even_so=True)
                break
            except Exception as error:
                if not tries_left:
                    raise RigError(self._instruments[0].report_failure(error)) from error
                # The link may be back by then, and stops that jump the queue must not starve other rigs.
                if (line := self._instruments[0].line).transport is None or line.is_shared:
                    await asyncio.sleep(3 * BRAKING_CHECK_S)

    def follow(self, position_mm: float, time_s: float) -> None:
        """A drive may drop a move silently, and the last of a stretch is not followed by another."""
        since_s, from_mm = self._stood
        if (move := self._move) is None or not abs(position_mm - from_mm) <= self._resolution_mm / 2:
            self._stood = (time_s, position_mm)
            return
        # Never a long one: a drive that has lost its count would run far.
        is_due = 2 * self._resolution_mm < abs(move.position_mm - position_mm) <= self._max_distance_mm
        steps_s = 60 * SETS_OFF_WITHIN_STEPS * self._resolution_mm / move.rate_mm_per_min
        if is_due and time_s - since_s > SETS_OFF_WITHIN_S + steps_s and self._resends < MAX_RESENDS:
            self._resends += 1
            self._stood = (time_s, position_mm)
            self._resending = asyncio.create_task(self._resend(move, self._stops))

    async def _resend(self, move: MoveTo, stops: int) -> None:
        if self._move is move and not self._moving_off.locked():
            with suppress(RigError):  # Its instrument's next poll says so.
                await self._send(move, self.direction, stops)

    async def _send(self, move: MoveTo, direction: int, stops: int) -> None:
        async with self._moving_off:
            if self.stop_owed:
                raise RigError(self._instruments[0].health.problem or Message("drive_stop_under_way"))
            if stops != self._stops:
                raise RigError(Message("drive_stop_came_first"))
            self.is_still.clear()
            for instrument in self._instruments:
                instrument.may_move = True
            try:
                if self.before_moving:
                    await self.before_moving()
                await self._start(move)
            except Exception as error:
                problem = self._instruments[0].health.problem_from(error)
                if stops == self._stops:  # it may be running to a target that nobody has confirmed
                    self._move, self.stop_owed = None, True
                    self._instruments[0].report_failure(error)
                raise RigError(problem) from error
            if stops == self._stops:
                self._move, self.direction = move, direction

    async def _send_owed_stop(self, even_so: bool = False) -> None:
        if self.stop_owed or even_so:
            await self._halt()
            self.stop_owed = False
            self.is_still.set()


class CountingDrive(Drive):
    """One that goes to a position, and says whether it is moving."""

    def __init__(self, setup: RigSetup, instrument: Instrument) -> None:
        super().__init__(setup, [instrument])
        assert setup.drive
        self._gearing = setup.drive.gearing

    @abstractmethod
    async def _send_stop(self) -> None: ...

    @abstractmethod
    async def _is_moving(self) -> bool: ...

    def report(self, values: Values, reading: Reading) -> None:
        if (instrument := self._instruments[0]).has_restarted:
            instrument.has_restarted = False
            reading.drive_alarm = Message("drive_restarted")

    async def _halt(self) -> None:
        await self._send_stop()
        for _ in range(BRAKING_CHECKS):
            if not await self._is_moving():
                return
            await asyncio.sleep(BRAKING_CHECK_S)
        raise RigError(Message("drive_still_moving"))

    def _in_counts(self, move: MoveTo) -> tuple[float, float]:
        """Its target and speed."""
        return move.position_mm / self._gearing.mm_per_count, self._gearing.speed_for(move.rate_mm_per_min)

    def _require_near(self, position: float, target: float) -> None:
        """Asked just before a move, since a board that restarts counts from zero again."""
        if self._instruments[0].has_restarted:
            raise RigError(Message("drive_restarted_before_move"))
        if (far_mm := abs((target - position) * self._gearing.mm_per_count)) > self._max_distance_mm:
            raise RigError(Message("drive_far_from_target", distance_mm=far_mm))


class MoveQueue:
    """For a drive whose moves wait for one another: whether a new one can follow, or needs a stop first."""

    def __init__(self) -> None:
        self._last: tuple[float, float] | None = None  # a target and its speed

    def can_take(self, position: float, target: float, speed: float) -> bool:
        if self._last is None:
            return False
        last_target, last_speed = self._last
        return speed == last_speed and (target - last_target) * (last_target - position) >= 0

    def add(self, target: float, speed: float) -> None:
        self._last = (target, speed)

    def clear(self) -> None:
        self._last = None
