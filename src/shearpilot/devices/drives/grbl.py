"""A board that runs Grbl 1.1. Moves are jogs, since only those can be cancelled with no loss of position."""

import re
from collections.abc import Sequence
from functools import partial

from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.drives.base import POSITION, CountingDrive, MoveQueue
from shearpilot.devices.instruments.base import Instrument
from shearpilot.devices.links.line import Purpose, Question
from shearpilot.devices.links.text_frames import Banners
from shearpilot.devices.schema.boards import GrblAxis
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.values import Values

STATUS, JOG_CANCEL = b"?", b"\x85"
_ALARM = "drive.alarm"
_STATUS = re.compile(rb"<(\w+)(?::\d+)?\|(?:[^<>]*\|)?MPos:((?:-?\d{1,7}\.\d{3},?){1,6})(?:\|[^<>]*)?>")
_SETTING = re.compile(rb"\$(\d{1,3})=(\d{1,9}(?:\.\d{1,9})?)")
_ALARMS = {
    "Alarm": "Grbl is locked, by a limit switch or because it wants homing. Free the switch, set $22=0, "
    "and restart the board",
    "Hold": "Grbl's feed hold has been pressed. Press its resume, or restart the board",
    "Door": "Grbl's safety door input is open",
    "Sleep": "Grbl is asleep. Restart the board",
    "Check": "Grbl is in its check mode. Restart the board",
}
_ERRORS = {b"8": "it is not idle", b"9": "it is locked", b"15": "the target is beyond its soft limits"}
_SETTINGS_NEEDED = "Set $10=1 and $13=0, for machine positions in mm"


class _GrblQuestion(Question):
    """`?` is answered by a status, and a line by ok. Grbl may push other lines in between."""

    def __init__(self, sent: bytes, banners: Banners) -> None:
        self._sent, self._banners = sent, banners

    def begin(self, received: bytearray) -> bytes:
        self._banners.look_in(received)
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        self._banners.look_in(received)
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


class GrblBoard(Instrument):
    def __init__(self, name: str, axis: GrblAxis, fastest: float) -> None:
        """`fastest` is the feed that the rig needs."""
        super().__init__(name, None, [POSITION])
        self._axis, self._fastest = axis, fastest
        self._index = "XYZ".index(axis.axis)
        self._banners = Banners([b"Grbl 1", b"GrblHAL "], self.note_restart)
        self._poll = [_GrblQuestion(STATUS, self._banners)]

    def decode(self, answers: Sequence[bytes], values: Values) -> None:
        try:
            state, values[POSITION] = self._status_in(answers[0])
        except RigError as error:
            self.distrust(str(error))
            values[POSITION] = str(error)
        else:
            if state not in ("Idle", "Jog"):
                values[_ALARM] = _ALARMS.get(state, f"Grbl is in its {state} state, by another's command")

    async def status(self, purpose: Purpose, first: bytes = b"") -> tuple[str, float]:
        """Its state and position. `first` is a command that gets no reply."""
        return self._status_in(await self.ask(_GrblQuestion(first + STATUS, self._banners), purpose))

    async def send(self, line: str, purpose: Purpose) -> bytes:
        return await self.ask(_GrblQuestion(f"{line}\n".encode(), self._banners), purpose)

    async def probe(self) -> None:
        await self.status(Purpose.RECOVERY)

    async def _identify(self) -> dict[str, str]:
        is_busy = not (await self.ask(self._poll[0], Purpose.RECOVERY)).startswith((b"<Idle", b"<Alarm"))
        if is_busy and self.identity is not None:
            return self.identity  # It answers nothing else while it moves, and the move is ours.
        await self.ask(_GrblQuestion(b"\n", self._banners), Purpose.RECOVERY)  # ends a line that was cut
        version = re.search(rb"\[VER:(1\.[1-9][\w.]{0,30})", await self.send("$I", Purpose.RECOVERY))
        if not version:
            raise RigError("it does not say that it runs Grbl 1.1. Check the port, or load that version")
        listed = _SETTING.findall(await self.send("$$", Purpose.RECOVERY))
        steps = self._check_settings({int(number): float(value) for number, value in listed})
        return {"version": version[1].decode(), "steps a count": f"{steps:g}"}

    def _check_settings(self, settings: dict[int, float]) -> float:
        steps_key, rate_key = 100 + self._index, 110 + self._index
        if not settings.keys() >= {10, 13, steps_key, rate_key}:
            raise RigError("its list of settings is incomplete")
        if settings[13] or not int(settings[10]) & 1:
            raise RigError(f"it reports work positions, or inches. {_SETTINGS_NEEDED}")
        if (steps := settings[steps_key]) * self._axis.step < 1 - 1e-9:
            raise RigError(
                f"${steps_key} is {steps:g}, which is coarser than the profile's step. "
                f"Use microsteps, so that it is {1 / self._axis.step:g} or more"
            )
        if settings[rate_key] < self._fastest * (1 - 1e-6):
            raise RigError(
                f"${rate_key} is {settings[rate_key]:g}, and the rig's fastest rate needs {self._fastest:g}. "
                "Raise it, or lower limits.max_rate_mm_per_min"
            )
        return steps

    def _status_in(self, line: bytes) -> tuple[str, float]:
        match = _STATUS.fullmatch(line)
        positions = match[2].split(b",") if match else []
        if not match or len(positions) <= self._index or positions[self._index].count(b".") != 1:
            raise RigError(f"it sent the status {repr(line[:50])[1:]}. {_SETTINGS_NEEDED}")
        return match[1].decode(), float(positions[self._index])


class GrblDrive(CountingDrive):
    def __init__(self, setup: RigSetup, board: GrblBoard, axis: GrblAxis) -> None:
        super().__init__(setup, board)
        self._board, self._axis = board, axis.axis
        self._queue = MoveQueue()

    def report(self, values: Values, reading: Reading) -> None:
        if isinstance(alarm := values.get(_ALARM), str):
            reading.drive_alarm = alarm
        super().report(values, reading)

    async def set_zero(self) -> None:
        raise RigError("Grbl counts from where it was switched on. Switch it off and on again")

    async def _start(self, move: MoveTo) -> None:
        await self._board.command(partial(self._jog, *self._in_counts(move)))

    async def _jog(self, target: float, speed: float) -> None:
        state, position = await self._board.status(Purpose.MOVE)
        self._require_near(position, target)
        if state == "Jog" and not self._queue.can_take(position, target, speed):
            await self._halt()
        self._queue.add(target, speed)
        await self._board.send(f"$J=G53 G21 G90 {self._axis}{target:z.3f} F{speed:.3f}", Purpose.MOVE)

    async def _send_stop(self) -> None:
        self._queue.clear()

    async def _is_moving(self) -> bool:
        # The cancel goes with each look, since Grbl ignores one that comes before its jog has begun.
        return (await self._board.status(Purpose.STOP, JOG_CANCEL))[0] in ("Jog", "Run", "Home")
