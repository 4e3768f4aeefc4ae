"""Grbl's side of the wire: its status, its replies, the lines that it pushes, and the settings it needs."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from shearpilot.core.errors import RigError
from shearpilot.devices.links.line import Request
from shearpilot.devices.schema.boards import GrblAxis
from shearpilot.messages import Message

STATUS, JOG_CANCEL, FEED_HOLD, RESET = b"?", b"\x85", b"!", b"\x18"
_BANNER = re.compile(rb"Grbl \d|GrblHAL ")
_HALT = re.compile(rb"ALARM:[12]$|Reset to continue")
_STATUS = re.compile(rb"<([A-Za-z]+)(?::(\d+))?(\|[^<>]*)>")
_POSITIONS = re.compile(rb"\|MPos:(-?\d{1,7}\.\d{3}(?:,-?\d{1,7}\.\d{3}){0,8})(?:\||$)")
_PINS = re.compile(rb"\|Pn:([A-Z]+)")

IDLE_DELAY, STATUS_MASK, INCHES, HARD_LIMITS = 1, 10, 13, 21
STEPS, MAX_RATE, ACCELERATION = 100, 110, 120  # of the X axis; Y and Z follow
NEVER_RELEASE = 255
MAX_BRAKING_S = 0.5
FLUIDNC_IDLE_DELAY = "$/stepping/idle_ms"
_SETTING = re.compile(rb"\$(\d{1,3}|/stepping/idle_ms)=(\d{1,9}(?:\.\d{1,9})?)")


@dataclass(frozen=True)
class Status:
    state: str
    substate: int | None
    position: float | None  # None unless it is a machine position in mm. A stop can do without it.
    pins: str  # a letter for each input that is active

    @classmethod
    def parse(cls, line: bytes, axis_index: int) -> "Status":
        if not (match := _STATUS.fullmatch(line)):
            raise RigError(Message("grbl_invalid_status", reply=repr(line[:50])[1:]))
        listed, pins = _POSITIONS.search(match[3]), _PINS.search(match[3])
        positions = listed[1].split(b",") if listed else []
        return cls(
            state=match[1].decode(),
            substate=int(match[2]) if match[2] else None,
            position=float(positions[axis_index]) if axis_index < len(positions) else None,
            pins=pins[1].decode() if pins else "",
        )

    @property
    def is_suspended(self) -> bool:
        """It has finished braking for a hold, and would go on with its move at the resume button."""
        return (self.state, self.substate) in (("Hold", 0), ("Door", 0), ("Door", 1))

    @property
    def is_still(self) -> bool:
        return self.is_suspended or self.state in ("Idle", "Alarm", "Sleep", "Check")


class PushedLines:
    """What Grbl has said unasked."""

    def __init__(self, on_banner: Callable[[], None]) -> None:
        self.has_halted = False  # at a limit: the motor is off, and nothing is answered until a reset
        self._on_banner = on_banner

    def look_in(self, received: bytearray) -> None:
        for line in bytes(received).split(b"\r\n"):
            if _BANNER.search(line):
                self.has_halted = False
                self._on_banner()
            elif _HALT.search(line):
                self.has_halted = True
            elif line.startswith(b"<"):
                self.has_halted = False


class GrblRequest(Request):
    """`?` is answered by a status, and a line by ok."""

    def __init__(self, sent: bytes, pushed: PushedLines) -> None:
        self._sent, self._pushed = sent, pushed

    def begin(self, received: bytearray) -> bytes:
        self._pushed.look_in(received)
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        self._pushed.look_in(received)
        lines = bytes(received).split(b"\r\n")[:-1]
        if self._sent.endswith(STATUS):
            return next((line for line in lines if line.startswith(b"<")), None)
        for at, line in enumerate(lines):
            if line == b"ok":
                return b"\n".join(lines[:at])
            if line.startswith(b"error:"):
                error = int(line[6:]) if line[6:].isdigit() else None
                command = self._sent.decode().strip()
                raise RigError(
                    Message("grbl_rejected", command=command, error=error, reply=repr(line[:20])[1:])
                )
        return None

    def explain(self, received: bytearray) -> Message:
        if self._pushed.has_halted:
            return Message("grbl_silent_after_alarm")
        return super().explain(received)


class ResetRequest(GrblRequest):
    """Its answer is the banner, which is taken off the line so that it does not pass for a restart."""

    def __init__(self, pushed: PushedLines) -> None:
        super().__init__(RESET, pushed)

    def answer(self, received: bytearray) -> bytes | None:
        if not (banner := _BANNER.search(received)):
            return None
        del received[: banner.end()]
        return b""


@dataclass(frozen=True)
class _Fix:
    number: int
    config_key: str | None  # where FluidNC keeps it, if in its config file
    value: int
    effect: str  # selects its text


def parse_settings(listing: bytes) -> dict[int, float]:
    return {
        int(key) if key.isdigit() else IDLE_DELAY: float(value) for key, value in _SETTING.findall(listing)
    }


def check_settings(settings: dict[int, float], axis: GrblAxis, max_feed: float, *, is_fluidnc: bool) -> None:
    """One error names them all, since each try may mean a walk to the frame."""
    needed = {STATUS_MASK, HARD_LIMITS, STEPS + axis.index, MAX_RATE + axis.index}
    if is_fluidnc and not needed <= settings.keys():
        raise RigError(Message("grbl_fluidnc_too_old"))
    if not is_fluidnc and not needed | {IDLE_DELAY, INCHES} <= settings.keys():
        raise RigError(Message("grbl_settings_incomplete"))
    wrong = [
        Message(
            "grbl_setting_wrong",
            number=fix.number,
            value=settings[fix.number],
            effect=fix.effect,
            braking_s=MAX_BRAKING_S,
            config_key=fix.config_key if is_fluidnc else None,
            needed="true" if is_fluidnc and fix.number == HARD_LIMITS else fix.value,
        )
        for fix in _fixes(settings, axis, max_feed)
    ]
    if wrong:
        raise RigError(Message("grbl_settings_wrong", settings=wrong))


def _fixes(settings: dict[int, float], axis: GrblAxis, max_feed: float) -> Iterator[_Fix]:
    steps, rate, acceleration = (number + axis.index for number in (STEPS, MAX_RATE, ACCELERATION))
    section = f"axes/{axis.axis.lower()}"
    if not int(settings[STATUS_MASK]) & 1:
        yield _Fix(STATUS_MASK, None, 1, "work_positions")
    if settings.get(INCHES):
        yield _Fix(INCHES, None, 0, "inches")
    if settings[steps] * axis.step < 1 - 1e-9:
        yield _Fix(steps, f"{section}/steps_per_mm", math.ceil(1 / axis.step - 1e-9), "coarse_steps")
    if settings[rate] < max_feed * (1 - 1e-6):
        yield _Fix(rate, f"{section}/max_rate_mm_per_min", math.ceil(max_feed - 1e-6), "slow_rate")
    min_acceleration = max_feed / 60 / MAX_BRAKING_S
    if settings.get(acceleration, math.inf) < min_acceleration:
        yield _Fix(
            acceleration, f"{section}/acceleration_mm_per_sec2", math.ceil(min_acceleration), "slow_braking"
        )
    if settings.get(IDLE_DELAY, NEVER_RELEASE) != NEVER_RELEASE:
        yield _Fix(IDLE_DELAY, "stepping/idle_ms", NEVER_RELEASE, "releases_motor")
    if not int(settings[HARD_LIMITS]) & 1:
        yield _Fix(HARD_LIMITS, f"{section}/motor0/hard_limits", 1, "no_hard_limits")
