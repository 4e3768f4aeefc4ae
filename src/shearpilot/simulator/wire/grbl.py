"""A Grbl 1.1 board, as far as its driver uses it, with the behaviour of the real firmware."""

import re

from shearpilot.devices.instruments.grbl import FEED_HOLD, HARD_LIMITS, JOG_CANCEL, RESET, STATUS, STEPS
from shearpilot.devices.schema.boards import GrblAxis
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.switches import BACKWARD_LIMIT, FORWARD_LIMIT
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.stepper import Stepper

BANNER = b"\r\nGrbl 1.1h ['$' for help]\r\n"
HARD_LIMIT = b"ALARM:1\r\n[MSG:Reset to continue]\r\n"
RESUME = b"~"
MIN_STEPS_PER_MIN = 1831  # its step timer goes no slower
FEED_HOLD_BUTTON = "switches.feed_hold"
_JOG = re.compile(rb"\$J=G53 G21 G90 ([XYZ])(-?\d+\.?\d*) F(\d+\.?\d*)")


class GrblDevice:
    def __init__(self, name: str, axis: GrblAxis, setup: RigSetup, panel: Panel) -> None:
        self.name, self._axis, self._panel = name, axis, panel
        self.settings = {1: 255, 10: 1, 13: 0, 21: 1, 22: 0}
        for index in range(3):
            self.settings |= {100 + index: 3200, 110 + index: 100_000, 120 + index: 10_000}
        self.next_jog_is_a_cycle = False  # as one is that arrives just as the last ends
        self._stepper = Stepper(setup, panel.timeline)
        self._state = "Idle"
        self._pins = ""
        self._jog = (0.0, 0.0)  # the last target and feed
        self._has_move_to_resume = self._has_halted = False
        self._unsent = BANNER

    def request_length(self, received: bytes) -> int:
        is_real_time = received.startswith((STATUS, JOG_CANCEL, FEED_HOLD, RESUME, RESET))
        return 1 if is_real_time else received.find(b"\n") + 1

    def answer(self, request: bytes) -> bytes:
        self._catch_up()
        reply = b""
        if request == RESET:
            self._reset("Alarm" if self._state in ("Jog", "Run", "Alarm") else "Idle")
        elif not self._has_halted:
            reply = self._obey(request)
        pushed, self._unsent = self._unsent, b""
        return pushed + reply

    def _catch_up(self) -> None:
        if self._stepper.catch_up():
            self._reset("Idle")
        if self._state in ("Jog", "Run") and not self._stepper.moving:
            self._state = "Idle"
        elif self._state == "Idle" and self._stepper.moving:  # a runaway
            self._state = "Jog"
        is_at_limit = self._panel.is_pressed(FORWARD_LIMIT) or self._panel.is_pressed(BACKWARD_LIMIT)
        pins = self._axis.axis * is_at_limit + "H" * self._panel.is_pressed(FEED_HOLD_BUTTON)
        newly_active, self._pins = set(pins) - set(self._pins), pins
        if "H" in newly_active:
            self._hold()
        if self._axis.axis in newly_active and self.settings[HARD_LIMITS]:
            self._stepper.stop()
            self._state, self._has_halted, self._unsent = "Alarm", True, HARD_LIMIT

    def _reset(self, state: str) -> None:
        self._stepper.stop()
        self._state, self._unsent = state, BANNER
        self._has_move_to_resume = self._has_halted = False

    def _hold(self) -> None:
        """A jog is only cancelled."""
        self._stepper.stop()
        if self._state == "Jog":
            self._state = "Idle"
        elif self._state in ("Idle", "Run"):
            self._state, self._has_move_to_resume = "Hold:0", self._state == "Run"

    def _obey(self, request: bytes) -> bytes:
        if request == STATUS:
            return self._status()
        if request == FEED_HOLD or (request == JOG_CANCEL and self._state == "Jog"):
            self._hold()
        elif request == RESUME and self._state == "Hold:0":
            self._state = "Run"
            if self._has_move_to_resume:
                self._stepper.move(*self._jog)
        elif request.endswith(b"\n") and self._state != "Hold:0":
            return self._carry_out(request.strip()) + b"\r\n"
        return b""

    def _status(self) -> bytes:
        positions = ",".join(f"{self._stepper.position * (axis == self._axis.axis):.3f}" for axis in "XYZ")
        pins = f"|Pn:{self._pins}" if self._pins else ""
        return f"<{self._state}|MPos:{positions}|FS:0,0{pins}>\r\n".encode()

    def _carry_out(self, line: bytes) -> bytes:
        if (jog := _JOG.fullmatch(line)) and jog[1].decode() == self._axis.axis:
            return self._start_jog(float(jog[2]), float(jog[3]))
        if line in (b"$I", b"$$") and self._stepper.moving:
            return b"error:8"
        replies = {
            b"": "",
            b"$I": "[VER:1.1h.20190825:]\r\n[OPT:V,15,128]\r\n",
            b"$$": "".join(f"${number}={value}\r\n" for number, value in sorted(self.settings.items())),
        }
        return f"{replies[line]}ok".encode() if line in replies else b"error:3"

    def _start_jog(self, target: float, feed: float) -> bytes:
        if self._state not in ("Idle", "Jog"):
            return b"error:8"
        self._jog = (target, max(feed, 1.0, MIN_STEPS_PER_MIN / self.settings[STEPS + self._axis.index]))
        self._stepper.queue(*self._jog)
        self._state = "Run" if self.next_jog_is_a_cycle else "Jog"
        self.next_jog_is_a_cycle = False
        return b"ok"
