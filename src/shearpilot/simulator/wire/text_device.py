"""An instrument that speaks text, played from its profile."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from shearpilot.devices.instruments.text import ANY, VALUE, choices_of, pieces_of
from shearpilot.devices.schema.ascii import AsciiProfile, TextDriveProfile, TextFlag, TextNumber, on_the_wire
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.stepper import Stepper

_FILLED = re.compile(rb"\{(target|speed|timeout_ms|timeout_s)\}")


class TextDevice:
    def __init__(self, name: str, profile: AsciiProfile, setup: RigSetup, panel: Panel) -> None:
        self.name, self.profile = name, profile
        self._address = setup.file.instruments[name].address
        self._setup, self._timeline = setup, panel.timeline
        # By request: the parts of its reply, each with a way to get its number or its answer.
        self._numbers: dict[bytes, list[tuple[TextNumber, Callable[[], float]]]] = defaultdict(list)
        self._flags: dict[bytes, list[tuple[TextFlag, Callable[[], bool]]]] = defaultdict(list)
        self._commands: list[tuple[re.Pattern[bytes], Callable[[], None] | None]] = []
        self._fields: dict[str, float] = {}  # as last sent
        self._stepper: Stepper | None = None
        self._watchdog_s = math.inf
        wired = {sensor.input_name: key for key, sensor in setup.sensors.items() if sensor.instrument == name}
        for each in profile.inputs:
            self._gives(
                profile.placed(each), partial(panel.raw_value, wired[each]) if each in wired else lambda: 0.0
            )
        for key, switch in setup.switches.items():
            if switch.instrument == name:
                self._shows(switch.source, partial(panel.is_closed, key))
        for key, relay in setup.relays.items():
            if relay.instrument == name:
                self._shows(relay.source.is_on, partial(panel.is_closed, key))
                self._obeys([relay.source.off], partial(panel.switch, key, False))
                self._obeys([relay.source.on], partial(self._switch_on, panel, key))
        if profile.drive and setup.drive and setup.drive.instrument == name:
            self._wire_drive(profile.drive)

    def request_length(self, received: bytes) -> int:
        if not (end := self.profile.request_end.encode()):
            return len(received)
        return received.index(end) + len(end) if end in received else 0

    def answer(self, request: bytes) -> bytes:
        """Nothing for a request that is not its own. An empty request gives the next line of a stream."""
        profile = self.profile
        self._timeline.catch_up()
        has_restarted = self._stepper is not None and self._stepper.catch_up()
        reply = self._reply_to(request.removesuffix(profile.request_end.encode()))
        if self._watchdog_s < math.inf:
            self._timeline.watchdog_due_s = self._timeline.frame.time_s + self._watchdog_s
        lines = [*(map(str.encode, profile.banners[:1]) if has_restarted else ()), *filter(None, [reply])]
        length, end = profile.reply_length, profile.reply_end.encode()
        return b"".join(line.ljust(length)[:length] if length else line + end for line in lines)

    def _reply_to(self, request: bytes) -> bytes:
        identity = self.profile.identity
        if request in self._numbers or request in self._flags:
            return self._line(request)
        if identity and request == self._bytes(identity.request):
            return self._bytes(identity.starts_with) + b"SIMULATED"
        for pattern, act in self._commands:
            if match := pattern.fullmatch(request):
                self._fields |= {field: float(text) for field, text in match.groupdict().items()}
                if act:
                    act()
                return self._joined([self._pieces(self.profile.accepted or "")])
        return b""

    def _line(self, request: bytes) -> bytes:
        """Each number or flag on a line passes over the others, so their pieces are laid on one another."""
        forms = [
            [
                self._number(value(), source) if piece == VALUE else piece
                for piece in self._pieces(source.reply)
            ]
            for source, value in self._numbers.get(request, ())
        ]
        forms += [
            self._pieces(flag.yes if holds() else flag.no) for flag, holds in self._flags.get(request, ())
        ]
        return self._joined(forms)

    def _joined(self, forms: list[list[bytes]]) -> bytes:
        alike = [form for form in forms if len(form) == len(forms[0])]
        return b"".join(
            next((choices_of(piece)[0] for piece in pieces if piece != ANY), b"x")
            for pieces in zip(*alike, strict=True)
        )

    def _number(self, value: float, source: TextNumber) -> bytes:
        text = f"{value:{'+' if source.signed else '-'}0{source.width or 1}.{source.decimals}f}"
        return (text.replace(".", ",") if self.profile.decimal_comma else text).encode()

    def _wire_drive(self, drive: TextDriveProfile) -> None:
        self._stepper = stepper = Stepper(self._setup, self._timeline)
        go = stepper.queue if drive.queues_moves else stepper.move
        self._gives(drive.position, lambda: stepper.position)
        self._shows(drive.moving_when, lambda: stepper.moving)
        for alarm in drive.alarms:
            self._shows(alarm, lambda: False)
        self._obeys(drive.move, lambda: go(self._fields.get("target", 0), self._fields.get("speed", 0)))
        self._obeys(drive.stop[::-1], stepper.stop)
        self._obeys(drive.zero, stepper.set_zero)
        self._obeys(drive.watchdog, self._set_watchdog)

    def _set_watchdog(self) -> None:
        self._watchdog_s = self._timeout_s() * self._setup.speed

    def _switch_on(self, panel: Panel, key: str) -> None:
        panel.switch(key, True, self._timeout_s())

    def _timeout_s(self) -> float:
        return min(self._fields.pop("timeout_s", math.inf), self._fields.pop("timeout_ms", math.inf) / 1000)

    def _gives(self, source: TextNumber, value: Callable[[], float]) -> None:
        self._numbers[self._bytes(source.request or "")].append((source, value))

    def _shows(self, flag: TextFlag, holds: Callable[[], bool]) -> None:
        self._flags[self._bytes(flag.request)].append((flag, holds))

    def _obeys(self, commands: list[str], act: Callable[[], None]) -> None:
        """The last of them is the one that acts."""
        for count, command in enumerate(commands, 1):
            parts = _FILLED.split(self._bytes(command))
            pattern = b"".join(
                rb"(?P<%s>-?\d+\.?\d*)" % part if at % 2 else re.escape(part) for at, part in enumerate(parts)
            )
            self._commands.append((re.compile(pattern), act if count == len(commands) else None))

    def _pieces(self, reply: str) -> list[bytes]:
        return pieces_of(reply, self._address)

    def _bytes(self, text: str) -> bytes:
        return on_the_wire(text, self._address)
