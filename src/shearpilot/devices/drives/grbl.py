"""A board that runs Grbl 1.1 or FluidNC. Moves are jogs, which can be cancelled with no loss of position.

Grbl has three behaviours that shape this driver:

- Feed hold cancels a jog and leaves the board idle. Only the pin, or a jog that ends short, shows it.
- A jog that arrives just as the last one ends runs in state Run, which ignores a cancel and refuses more
  jogs. It takes a feed hold to stop it, and then a reset to drop the rest of it.
- At a hard limit it pushes an alarm, and then answers nothing until it is reset.
"""

import asyncio
import re
from collections.abc import Sequence
from functools import partial

from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.drives.base import BRAKING_CHECK_S, POSITION, CountingDrive, MoveQueue
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.instruments.grbl import (
    FEED_HOLD,
    FLUIDNC_IDLE_DELAY,
    JOG_CANCEL,
    STATUS,
    STEPS,
    GrblRequest,
    PushedLines,
    ResetRequest,
    Status,
    check_settings,
    parse_settings,
)
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.schema.boards import GrblAxis
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message

_VERSION = re.compile(rb"\[VER:(1\.[1-9][\w.]{0,30}|\d+\.\d+ FluidNC v?[\w.-]{1,30})")
_HALTED = Message("grbl_hard_limit")
_CANCELLED = Message("grbl_move_cancelled")
_NO_POSITION = Message("grbl_no_position")
_STATE_ALARMS = {
    "Alarm": Message("grbl_locked"),
    "Hold": Message("grbl_held"),
    "Door": Message("grbl_door_was_opened"),
    "Sleep": Message("grbl_asleep"),
    "Check": Message("grbl_check_mode"),
}
_PIN_ALARMS = {
    "H": Message("grbl_hold_pressed"),
    "D": Message("grbl_door_open"),
    "R": Message("grbl_reset_pressed"),
}


class GrblBoard(Instrument):
    def __init__(self, name: str, axis: GrblAxis, max_feed: float) -> None:
        """`max_feed` is the fastest that the rig needs."""
        super().__init__(name, None, [POSITION])
        self._axis, self._max_feed = axis, max_feed
        self._pin_alarms = _PIN_ALARMS | {axis.axis: Message("grbl_limit_pressed")}
        self._pushed = PushedLines(self.note_restart)
        self._poll = [GrblRequest(STATUS, self._pushed)]
        self.has_answered = False
        self._target: float | None = None  # of the last jog that was sent, until a stop has dropped it
        self._should_arrive = False  # it accepted that jog, and no stop has begun
        self._short_at: float | None = None  # where the last status showed it idle, short of the target
        self._is_held_by_us = False
        self._alarm: Message | None = None  # until a reading has reported it

    def decode(self, answers: Sequence[bytes], values: Values) -> None:
        status = Status.parse(answers[0], self._axis.index)
        self._watch(status)
        values[POSITION] = _position_of(status)

    def take_alarm(self) -> Message | None:
        alarm, self._alarm = self._alarm, None
        return _HALTED if self._pushed.has_halted else alarm

    def note_restart(self) -> None:
        self._should_arrive = False
        super().note_restart()

    async def ready_status(self) -> Status:
        """Raises RigError if anything forbids a move."""
        self._watch(status := await self._status(Purpose.MOVE))
        if self._short_at is not None:
            await asyncio.sleep(BRAKING_CHECK_S)
            self._watch(status := await self._status(Purpose.MOVE))
        if self._alarm:
            raise RigError(self._alarm)
        return status

    async def jog(self, target: float, feed: float) -> None:
        self._target, self._should_arrive = target, False
        await self._send(f"$J=G53 G21 G90 {self._axis.axis}{target:z.3f} F{feed:.3f}", Purpose.MOVE)
        self._should_arrive = self.may_move

    async def brake(self) -> bool:
        """One round of stopping. True once the motor is still, and has no move of ours left to resume."""
        self._should_arrive = False
        try:
            # The cancel goes with each look, since Grbl ignores one that comes before its jog has begun.
            status = await self._status(Purpose.STOP, JOG_CANCEL)
            if status.state == "Idle" and self._is_short(status):
                status = await self._status(Purpose.STOP, JOG_CANCEL)  # It shows Idle just before Run.
        except RigError:
            if self._pushed.has_halted:
                return True
            raise
        if status.state == "Run":
            self._is_held_by_us = True
            status = await self._status(Purpose.STOP, FEED_HOLD)
        could_resume = status.is_suspended and (self._is_held_by_us or self._is_short(status))
        if could_resume or status.state == "Home":
            status = await self._reset(status)
        if status.is_still:
            self._target, self._is_held_by_us = None, False
        return status.is_still

    async def probe(self) -> None:
        await self._first_status()

    async def _identify(self) -> dict[str, str]:
        status = await self._first_status()
        if status.state not in ("Idle", "Alarm"):  # It lists nothing while it moves or is held.
            if self.identity is None:
                raise RigError(self._alarm_in(status) or Message("grbl_still_moving"))
            return self.identity
        await self._send("", Purpose.RECOVERY)  # ends a line that was cut
        if not (version := _VERSION.search(await self._send("$I", Purpose.RECOVERY))):
            raise RigError(Message("grbl_not_recognised"))
        listing = await self._send("$$", Purpose.RECOVERY)
        if is_fluidnc := b"FluidNC" in version[1]:
            listing += await self._send(FLUIDNC_IDLE_DELAY, Purpose.RECOVERY)
        settings = parse_settings(listing)
        check_settings(settings, self._axis, self._max_feed, is_fluidnc=is_fluidnc)
        _position_of(status)
        return {"version": version[1].decode(), "steps a count": f"{settings[STEPS + self._axis.index]:g}"}

    async def _first_status(self) -> Status:
        try:
            return await self._status(Purpose.RECOVERY)
        except RigError as error:
            if self._pushed.has_halted:
                raise RigError(_HALTED) from None
            if self.has_answered:
                raise
            raise RigError(Message("grbl_silent", problem=error)) from None

    async def _reset(self, before: Status) -> Status:
        """The only way to drop a held move. Once the motor has braked, the position is kept."""
        self._alarm = self._alarm or self._alarm_in(before)  # The reset hides an operator's hold.
        await self.ask(ResetRequest(self._pushed), Purpose.STOP)
        after = await self._status(Purpose.STOP)
        if after.position != before.position:
            self.note_restart()
        return after

    async def _send(self, line: str, purpose: Purpose) -> bytes:
        return await self.ask(GrblRequest(f"{line}\n".encode(), self._pushed), purpose)

    async def _status(self, purpose: Purpose, first: bytes = b"") -> Status:
        """`first` is a command that gets no reply."""
        line = await self.ask(GrblRequest(first + STATUS, self._pushed), purpose)
        status = Status.parse(line, self._axis.index)
        self.has_answered = True
        return status

    def _watch(self, status: Status) -> None:
        was_short_at, self._short_at = self._short_at, None
        if self._should_arrive and status.state == "Idle" and self._is_short(status):
            self._short_at = status.position
        self._alarm = self._alarm or self._alarm_in(status)
        # It must show twice, since a jog may have yet to begin, and a status has no checksum.
        if self._short_at is not None and self._short_at == was_short_at:
            self._alarm = self._alarm or _CANCELLED

    def _is_short(self, status: Status) -> bool:
        if self._target is None:
            return False
        return status.position is None or abs(status.position - self._target) > 2 * self._axis.step

    def _alarm_in(self, status: Status) -> Message | None:
        for pin, alarm in self._pin_alarms.items():
            if pin in status.pins:
                return alarm
        is_our_run = status.state == "Run" and self._target is not None
        is_our_hold = status.state in ("Run", "Hold") and self._is_held_by_us
        if status.state in ("Idle", "Jog") or is_our_run or is_our_hold:
            return None
        return _STATE_ALARMS.get(status.state) or Message("grbl_unexpected_state", state=status.state)


class GrblDrive(CountingDrive):
    def __init__(self, setup: RigSetup, board: GrblBoard) -> None:
        super().__init__(setup, board)
        self._board = board
        self._queue = MoveQueue()

    @property
    def is_recognised(self) -> bool:
        """Even if it is held, or its settings are rejected: it must still be stopped."""
        return self._board.has_answered

    def report(self, values: Values, reading: Reading) -> None:
        reading.drive_alarm = self._board.take_alarm()
        super().report(values, reading)

    async def set_zero(self) -> None:
        raise RigError(Message("grbl_cannot_set_zero"))

    async def _start(self, move: MoveTo) -> None:
        await self._board.command(partial(self._jog, *self._in_counts(move)))

    async def _jog(self, target: float, feed: float) -> None:
        status = await self._board.ready_status()
        position = _position_of(status)
        self._require_near(position, target)
        can_follow = status.state == "Jog" and self._queue.can_take(position, target, feed)
        if status.state != "Idle" and not can_follow:
            await self._halt()
            self._require_near(_position_of(await self._board.ready_status()), target)
        self._queue.add(target, feed)
        await self._board.jog(target, feed)

    async def _send_stop(self) -> None:
        self._queue.clear()

    async def _is_moving(self) -> bool:
        return not await self._board.brake()


def _position_of(status: Status) -> float:
    if status.position is None:
        raise RigError(_NO_POSITION)
    return status.position
