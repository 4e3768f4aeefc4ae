"""Grbl and the Pololu Tic, as far as their drivers use them."""

import math
import re
import struct

from shearpilot.devices.drives import tic
from shearpilot.devices.schema.boards import GrblAxis, TicMotor
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.wire.stepper import Stepper
from shearpilot.simulator.wire.timeline import Timeline

GRBL_BANNER = b"\r\nGrbl 1.1h ['$' for help]\r\n"
TIC_TIMEOUT_S = 1.0
_JOG = re.compile(rb"\$J=G53 G21 G90 ([XYZ])(-?\d+\.?\d*) F(\d+\.?\d*)")


class GrblDevice:
    def __init__(self, name: str, axis: GrblAxis, setup: RigSetup, timeline: Timeline) -> None:
        self.name, self._axis = name, axis
        self._stepper = Stepper(setup, timeline)
        self._unsent = GRBL_BANNER

    def request_length(self, heard: bytes) -> int:
        return 1 if heard.startswith((b"?", b"\x85")) else heard.find(b"\n") + 1

    def answer(self, request: bytes) -> bytes:
        if self._stepper.catch_up():
            self._unsent = GRBL_BANNER
        if request == b"\x85":
            self._stepper.stop()
            return b""
        pushed, self._unsent = self._unsent, b""
        return pushed + (self._status() if request == b"?" else self._carry_out(request.strip())) + b"\r\n"

    def _status(self) -> bytes:
        positions = ",".join(f"{self._stepper.position * (axis == self._axis.axis):.3f}" for axis in "XYZ")
        return f"<{'Jog' if self._stepper.moving else 'Idle'}|MPos:{positions}|FS:0,0>".encode()

    def _carry_out(self, line: bytes) -> bytes:
        if (jog := _JOG.fullmatch(line)) and jog[1].decode() == self._axis.axis:
            self._stepper.queue(float(jog[2]), max(float(jog[3]), self._axis.least_speed))
            return b"ok"
        if line in (b"$I", b"$$") and self._stepper.moving:
            return b"error:8"
        axes = "".join(f"${100 + n}=3200.000\r\n${110 + n}=100000.000\r\n" for n in range(3))
        replies = {
            b"": "",
            b"$I": "[VER:1.1h.20190825:]\r\n[OPT:V,15,128]\r\n",
            b"$$": f"$10=1\r\n$13=0\r\n{axes}",
        }
        return f"{replies[line]}ok".encode() if line in replies else b"error:3"


class TicDevice:
    def __init__(self, name: str, motor: TicMotor, setup: RigSetup, timeline: Timeline) -> None:
        self.name, self._motor, self._timeline = name, motor, timeline
        self._stepper = Stepper(setup, timeline)
        self._timeout_s = max(TIC_TIMEOUT_S, math.ceil(3 * setup.poll_period_s / setup.speed))
        self._timeout_s = 0.0 if self._timeout_s > 60 else self._timeout_s
        self._speed_up = setup.speed
        self._target = self._max_speed = 0
        self._started_s = -60.0
        timeline.watchdog_tripped = True  # It starts in safe start.

    def request_length(self, heard: bytes) -> int:
        return {0xE0: 6, 0xA0: 3}.get(heard[0] & 0xF0, 1) if heard else 0

    def answer(self, request: bytes) -> bytes:
        timeline, now_s = self._timeline, self._timeline.clock.now()
        if self._stepper.catch_up():
            self._started_s, self._target, timeline.watchdog_tripped = now_s, 0, True
        if request[0] == tic.GET_SETTING:
            return struct.pack("<H", round(1000 * self._timeout_s))
        if request[0] == tic.GET_VARIABLE:
            return self._variables(now_s)[request[1] : request[1] + request[2]]
        if request[0] != tic.SET_MAX_SPEED:
            timeline.watchdog_due_s = now_s + (self._timeout_s * self._speed_up or math.inf)
        self._carry_out(request)
        return b""

    def _carry_out(self, request: bytes) -> None:
        data = bytes(byte | (request[1] >> at & 1) << 7 for at, byte in enumerate(request[2:]))
        number = int.from_bytes(data, "little", signed=True)
        if request == tic.HALT:
            self._stepper.stop()
        elif request == tic.EXIT_SAFE_START:
            self._timeline.watchdog_tripped = False
        elif request[0] == tic.HALT_AND_SET_POSITION:
            self._stepper.set_zero()
        elif request[0] == tic.SET_MAX_SPEED:
            self._max_speed = number
        elif request[0] == tic.SET_TARGET:
            self._target = number
            if not self._timeline.watchdog_tripped:
                self._stepper.move(number, self._max_speed)

    def _variables(self, now_s: float) -> bytes:
        block, is_held = bytearray(0x50), self._timeline.watchdog_tripped
        position = min(max(round(self._stepper.position), -(2**31)), 2**31 - 1)
        for (offset, layout), numbers in {
            tic.STATE: (4 if is_held else 10, 1, 0x80 * is_held),
            tic.TARGET: (self._target,),
            tic.MAX_SPEED: (self._max_speed,),
            tic.MOTION: (position, self._max_speed * self._stepper.moving),
            tic.UP_TIME: (round(1000 * (now_s - self._started_s)) % 2**32,),
            tic.STEP_MODE: (self._motor.microsteps.bit_length() - 1,),
        }.items():
            struct.pack_into(layout, block, offset, *numbers)
        return bytes(block)
