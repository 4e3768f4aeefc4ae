"""A Pololu Tic, as far as its driver uses it."""

import math
import struct

from shearpilot.devices.drives import tic
from shearpilot.devices.schema.boards import TicMotor
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.wire.stepper import Stepper
from shearpilot.simulator.wire.timeline import Timeline

TIC_TIMEOUT_S = 1.0
FACTORY_RAMP = 40_000  # 400 microsteps a second, each second
DECELERATE_TO_HOLD = 2
LOW_SUPPLY, SAFE_START = 0x04, 0x80  # of the errors


class TicDevice:
    def __init__(self, name: str, motor: TicMotor, setup: RigSetup, timeline: Timeline) -> None:
        self.name, self._motor, self._timeline = name, motor, timeline
        self._stepper = Stepper(setup, timeline)
        self._timeout_s = max(TIC_TIMEOUT_S, math.ceil(3 * setup.poll_period_s / setup.speed))
        self._timeout_s = 0.0 if self._timeout_s > 60 else self._timeout_s
        self._speed_up = setup.speed
        self._max_speed = 0
        self._power_up(-60.0)

    def dip_supply(self) -> None:
        """Too briefly for a restart: it stops, and only its past errors say why."""
        self._timeline.catch_up()
        self._stepper.stop()
        self._past_errors |= LOW_SUPPLY
        self._timeline.watchdog_tripped = True

    def _power_up(self, now_s: float) -> None:
        self.started_s, self._target = now_s, 0
        self._ramps = dict.fromkeys((tic.SET_MAX_DECELERATION, tic.SET_MAX_ACCELERATION), FACTORY_RAMP)
        self._past_errors, self._is_uncertain = LOW_SUPPLY, True
        self._timeline.watchdog_tripped = True  # It starts in safe start.

    def request_length(self, received: bytes) -> int:
        return {0xE0: 6, 0xA0: 3}.get(received[0] & 0xF0, 1) if received else 0

    def answer(self, request: bytes) -> bytes:
        timeline, now_s = self._timeline, self._timeline.clock.now()
        if self._stepper.catch_up():
            self._power_up(now_s)
        if request[0] in (tic.GET_SETTING, tic.GET_VARIABLE, tic.GET_AND_CLEAR_ERRORS):
            block = self._settings() if request[0] == tic.GET_SETTING else self._variables(now_s)
            if request[0] == tic.GET_AND_CLEAR_ERRORS:
                self._past_errors = 0
            return block[request[1] : request[1] + request[2]]
        if request[0] not in (tic.SET_MAX_SPEED, *self._ramps):
            timeline.watchdog_due_s = now_s + (self._timeout_s * self._speed_up or math.inf)
        self._carry_out(request)
        return b""

    def _carry_out(self, request: bytes) -> None:
        data = bytes(byte | (request[1] >> at & 1) << 7 for at, byte in enumerate(request[2:]))
        number = int.from_bytes(data, "little", signed=True)
        if request == tic.HALT:
            self._stepper.stop()
            self._is_uncertain = True
        elif request == tic.EXIT_SAFE_START:
            self._timeline.watchdog_tripped = False
        elif request[0] == tic.HALT_AND_SET_POSITION:
            self._stepper.set_zero()
            self._is_uncertain = False
        elif request[0] in self._ramps:
            self._ramps[request[0]] = number
        elif request[0] == tic.SET_MAX_SPEED:
            self._max_speed = number
        elif request[0] == tic.SET_TARGET:
            self._target = number
            if not self._timeline.watchdog_tripped:
                self._stepper.move(number, min(self._max_speed, self._braking_speed(number)))

    def _braking_speed(self, target: int) -> float:
        """The fastest from which it can still stop at the target. The frame itself has no ramps."""
        deceleration = self._ramps[tic.SET_MAX_DECELERATION] / 100
        return 10_000 * math.sqrt(2 * deceleration * abs(target - self._stepper.count))

    def _settings(self) -> bytes:
        timeout_ms = round(1000 * self._timeout_s)
        return _block({tic.COMMAND_TIMEOUT: (timeout_ms,), tic.ERROR_RESPONSE: (DECELERATE_TO_HOLD,)})

    def _variables(self, now_s: float) -> bytes:
        is_held = self._timeline.watchdog_tripped
        flags = 1 | tic.POSITION_UNCERTAIN * self._is_uncertain
        position = min(max(round(self._stepper.position), -(2**31)), 2**31 - 1)
        return _block(
            {
                tic.STATE: (4 if is_held else tic.NORMAL, flags, SAFE_START * is_held, self._past_errors),
                tic.TARGET: (self._target,),
                tic.MAX_SPEED: (self._max_speed,),
                tic.RAMPS: tuple(self._ramps.values()),
                tic.MOTION: (position, self._max_speed * self._stepper.moving),
                tic.UP_TIME: (round(1000 * (now_s - self.started_s)) % 2**32,),
                tic.STEP_MODE: (self._motor.microsteps.bit_length() - 1,),
            }
        )


def _block(contents: dict[tic.Variable, tuple[int, ...]]) -> bytes:
    block = bytearray(0x60)
    for (offset, layout), numbers in contents.items():
        struct.pack_into(layout, block, offset, *numbers)
    return bytes(block)
