"""A Pololu Tic. Its commands get no reply, so each goes out with a read that shows its effect."""

import asyncio
import math
import struct
from collections.abc import Sequence
from functools import partial

from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.drives.base import POSITION, CountingDrive
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.links.line import Purpose, Request
from shearpilot.devices.schema.boards import TicMotor
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.switches import BACKWARD_LIMIT, FORWARD_LIMIT, OF_THE_DRIVE
from shearpilot.messages import Message, Quantity

SET_TARGET, SET_MAX_SPEED, HALT_AND_SET_POSITION = 0xE0, 0xE6, 0xEC
SET_MAX_DECELERATION, SET_MAX_ACCELERATION = 0xE9, 0xEA
HALT, KEEP_ALIVE, ENERGIZE, EXIT_SAFE_START = b"\x89", b"\x8c", b"\x85", b"\x83"
GET_VARIABLE, GET_AND_CLEAR_ERRORS, GET_SETTING = 0xA1, 0xA2, 0xA8
# Each is an offset and the layout from there. STATE is the state, the flags, and the present and past errors.
STATE, TARGET, MAX_SPEED, MOTION = (0x00, "<BBHI"), (0x0A, "<i"), (0x16, "<I"), (0x22, "<ii")
RAMPS, UP_TIME, STEP_MODE = (0x1A, "<II"), (0x35, "<I"), (0x49, "<B")  # RAMPS has the deceleration first.
CONTROL_MODE, COMMAND_TIMEOUT, ERROR_RESPONSE = (0x01, "<B"), (0x09, "<H"), (0x53, "<B")  # settings
SERIAL_CONTROL, GO_TO_POSITION = 0, 3  # a control mode, and an error response
NORMAL, _STATES = 10, (0, 2, 4, 6, 8, 10)
POSITION_UNCERTAIN = 0x02  # of the flags
DE_ENERGIZED = 0x01  # of the errors
RAMP_S = 0.25  # between rest and the rig's fastest rate
MAX_WRAP_GAP_MS = 60_000
# These need the operator. A time-out, a safe start and a serial error end with the next move.
_ERROR_BITS = (1, 2, 3, 4, 8)
Variable = tuple[int, str]


def with_number(command: int, value: float) -> bytes:
    data = struct.pack("<i", round(value))
    top_bits = sum((byte >> 7) << at for at, byte in enumerate(data))
    return bytes([command, top_bits, *(byte & 0x7F for byte in data)])


class _Read(Request):
    """A reply is bare bytes, so one of any other length is none."""

    def __init__(self, variable: Variable, first: bytes = b"", command: int = GET_VARIABLE) -> None:
        self._length = struct.calcsize(variable[1])
        self._sent = first + bytes([command, variable[0], self._length])

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        return bytes(received) if len(received) == self._length else None


class TicBoard(Instrument):
    def __init__(self, name: str, motor: TicMotor, is_reversed: bool, silence_s: float) -> None:
        """`silence_s` is the longest that the Tic must wait for the next poll."""
        super().__init__(name, None, [POSITION])
        self._motor, self._silence_s = motor, silence_s
        self._limits = (BACKWARD_LIMIT, FORWARD_LIMIT) if is_reversed else (FORWARD_LIMIT, BACKWARD_LIMIT)
        self.has_answered = False
        self.is_driving = False  # from a move until the next stop
        self._was_certain = False  # of its position, while driving
        self._alarm: Message | None = None  # until a reading has reported it
        self._up_time: tuple[int, float] | None = None  # in ms, and when that was read
        self._poll = _poll(GET_VARIABLE)

    def decode(self, answers: Sequence[bytes], values: Values) -> None:
        state, flags, errors, past_errors = struct.unpack(STATE[1], answers[0])
        if state not in _STATES:
            raise RigError(Message("tic_invalid_state", state=state))
        values[POSITION] = struct.unpack(MOTION[1], answers[1])[0]
        self._check_up_time(*struct.unpack(UP_TIME[1], answers[2]))
        for bit, key in enumerate(self._limits, 2):
            values[OF_THE_DRIVE[key]] = bool(flags >> bit & 1)
        self._check_errors(flags, errors, past_errors)
        # Past errors are cleared only once they have been seen, so that a lost reply cannot hide one.
        self._poll = _poll(GET_AND_CLEAR_ERRORS if _error_in(past_errors) else GET_VARIABLE)

    def take_alarm(self) -> Message | None:
        alarm, self._alarm = self._alarm, None
        return alarm

    async def read(
        self, variable: Variable, purpose: Purpose, first: bytes = b"", command: int = GET_VARIABLE
    ) -> tuple[int, ...]:
        return struct.unpack(variable[1], await self.ask(_Read(variable, first, command), purpose))

    async def position(self, purpose: Purpose) -> int:
        self._check_up_time(*await self.read(UP_TIME, purpose))
        return (await self.read(MOTION, purpose))[0]

    async def start_commands(self) -> bytes:
        """What must come before a move. Safe start is never left while an error has yet to be reported."""
        state, *flags_and_errors = await self.read(STATE, Purpose.MOVE)
        self._check_errors(*flags_and_errors)
        if self._alarm:
            raise RigError(self._alarm)
        return b"" if state == NORMAL else ENERGIZE + EXIT_SAFE_START

    async def _identify(self) -> dict[str, str]:
        # Errors from before the first contact, such as the supply coming up, are nothing to this test.
        command = GET_VARIABLE if self.identity else GET_AND_CLEAR_ERRORS
        state, *_ = await self.read(STATE, Purpose.RECOVERY, command=command)
        (mode,) = await self.read(STEP_MODE, Purpose.RECOVERY)
        if state not in _STATES:
            raise RigError(Message("tic_not_recognised"))
        self.has_answered = True
        if 2**mode != (microsteps := self._motor.microsteps):
            raise RigError(Message("tic_wrong_step_mode", microsteps=microsteps))
        if await self._setting(CONTROL_MODE) != SERIAL_CONTROL:
            raise RigError(Message("tic_wrong_control_mode"))
        if await self._setting(ERROR_RESPONSE) == GO_TO_POSITION:
            raise RigError(Message("tic_wrong_error_response"))
        if 0 < (timeout_ms := await self._setting(COMMAND_TIMEOUT)) < 1000 * self._silence_s:
            raise RigError(
                Message(
                    "tic_time_out_too_short",
                    timeout=Quantity(timeout_ms, "ms"),
                    minimum=Quantity(1000 * self._silence_s, "ms"),
                )
            )
        return {
            "step mode": f"1/{microsteps}",
            "command time-out": f"{timeout_ms} ms" if timeout_ms else "off",
        }

    async def _setting(self, setting: Variable) -> int:
        return (await self.read(setting, Purpose.RECOVERY, command=GET_SETTING))[0]

    def _check_errors(self, flags: int, errors: int, past_errors: int) -> None:
        # The flag is also set at power-up and by our own halt, so only a change while driving counts.
        is_certain = not flags & POSITION_UNCERTAIN
        if error := _error_in(errors):
            self._alarm = Message("tic_has_error", error=error)
        elif error := _error_in(past_errors):
            self._alarm = Message("tic_had_error", error=error)
        elif self.is_driving and errors & DE_ENERGIZED:
            self._alarm = Message("tic_switched_off")
        elif self.is_driving and self._was_certain and not is_certain:
            self._alarm = Message("tic_stopped_abruptly")
        self._was_certain = self.is_driving and is_certain

    def _check_up_time(self, up_ms: int) -> None:
        now_s = asyncio.get_running_loop().time()
        if self._up_time:
            last_ms, last_s = self._up_time
            if up_ms < last_ms:  # The count also wraps, after 49.7 days.
                has_restarted = up_ms + 2**32 - last_ms > MAX_WRAP_GAP_MS
            else:  # It may have restarted early in a long outage.
                has_restarted = up_ms < 900 * (now_s - last_s)
            if has_restarted:
                self.note_restart()
        self._up_time = (up_ms, now_s)


class TicDrive(CountingDrive):
    def __init__(self, setup: RigSetup, board: TicBoard) -> None:
        super().__init__(setup, board)
        self._board = board
        # A speed is in microsteps in 10,000 s, and an acceleration in microsteps a second in 100 s.
        max_speed = self._gearing.speed_for(setup.file.limits.max_rate_mm_per_min)
        self._min_ramp = math.ceil(max_speed / 100 / RAMP_S)

    @property
    def is_recognised(self) -> bool:
        """Even if its settings are rejected: it must still be stopped."""
        return self._board.has_answered

    def report(self, values: Values, reading: Reading) -> None:
        reading.drive_alarm = self._board.take_alarm()
        super().report(values, reading)

    async def set_zero(self) -> None:
        await self._board.read(MOTION, Purpose.COMMAND, with_number(HALT_AND_SET_POSITION, 0))

    async def _start(self, move: MoveTo) -> None:
        await self._board.command(partial(self._go, *map(round, self._in_counts(move))))

    async def _go(self, target: int, speed: int) -> None:
        board = self._board
        self._require_near(await board.position(Purpose.MOVE), target)
        if not board.is_driving:
            await self._raise_ramps()
        commands = await board.start_commands()
        commands += with_number(SET_MAX_SPEED, speed) + with_number(SET_TARGET, target)
        held = (*await board.read(TARGET, Purpose.MOVE, commands), *await board.read(MAX_SPEED, Purpose.MOVE))
        if held != (target, speed):
            raise RigError(Message("tic_move_not_held"))
        board.is_driving = board.may_move

    async def _raise_ramps(self) -> None:
        """It brakes for each short target, so at the factory's limit it would never reach a fast rate."""
        ramps = await self._board.read(RAMPS, Purpose.MOVE)
        needed = tuple(max(ramp, self._min_ramp) for ramp in ramps)
        commands = with_number(SET_MAX_DECELERATION, needed[0]) + with_number(SET_MAX_ACCELERATION, needed[1])
        if ramps != needed and await self._board.read(RAMPS, Purpose.MOVE, commands) != needed:
            raise RigError(Message("tic_acceleration_not_held"))

    async def _send_stop(self) -> None:
        self._board.is_driving = False  # The halt goes out with each look at the velocity.

    async def _is_moving(self) -> bool:
        return (await self._board.read(MOTION, Purpose.STOP, HALT))[1] != 0


def _poll(state_command: int) -> list[Request]:
    # A read does not keep it alive.
    return [_Read(STATE, KEEP_ALIVE, state_command), _Read(MOTION), _Read(UP_TIME)]


def _error_in(errors: int) -> Message | None:
    return next((Message("tic_error", bit=bit) for bit in _ERROR_BITS if errors >> bit & 1), None)
