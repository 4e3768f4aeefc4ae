"""Grbl's side of the wire: its status, its answers, and the lines that it pushes in between."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from shearpilot.core.errors import RigError
from shearpilot.devices.links.line import Question

STATUS, JOG_CANCEL, FEED_HOLD, RESET = b"?", b"\x85", b"!", b"\x18"
_BANNER = re.compile(rb"Grbl \d|GrblHAL ")
_HALT = re.compile(rb"ALARM:[12]$|Reset to continue")
_STATUS = re.compile(rb"<([A-Za-z]+)(?::(\d+))?(\|[^<>]*)>")
_POSITIONS = re.compile(rb"\|MPos:(-?\d{1,7}\.\d{3}(?:,-?\d{1,7}\.\d{3}){0,8})(?:\||$)")
_PINS = re.compile(rb"\|Pn:([A-Z]+)")
_ERRORS = {b"8": "it is not idle", b"9": "it is locked", b"15": "the target is beyond its soft limits"}


@dataclass(frozen=True)
class Status:
    state: str
    substate: int | None
    position: float | None  # None unless it is a machine position in mm. A stop can do without it.
    pins: str  # a letter for each input that is active

    @classmethod
    def parse(cls, line: bytes, axis_index: int) -> "Status":
        if not (match := _STATUS.fullmatch(line)):
            raise RigError(f"it sent {repr(line[:50])[1:]}, which is no status of Grbl 1.1")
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


class GrblQuestion(Question):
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
                reason = _ERRORS.get(line[6:], repr(line[:20])[1:])
                raise RigError(f"Grbl refused {self._sent.decode().strip()}: {reason}")
        return None

    def explain(self, received: bytearray) -> str:
        return "it went silent after an alarm" if self._pushed.has_halted else super().explain(received)


class ResetQuestion(GrblQuestion):
    """Its answer is the banner, which is taken off the line so that it does not pass for a restart."""

    def __init__(self, pushed: PushedLines) -> None:
        super().__init__(RESET, pushed)

    def answer(self, received: bytearray) -> bytes | None:
        if not (banner := _BANNER.search(received)):
            return None
        del received[: banner.end()]
        return b""
