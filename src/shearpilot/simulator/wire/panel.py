"""What is wired to a rig's instruments beside its drive: sensors, switches and relays."""

import math

from shearpilot.core.signals import NORMAL_FORCE, SHEAR_FORCE, VERTICAL
from shearpilot.devices.drives.relay import REVERSE, RUN, RUN_BACKWARDS
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.switches import BACKWARD_LIMIT, FORWARD_LIMIT
from shearpilot.simulator.wire.timeline import Timeline

TILT_PER_MM = 0.001  # the cap's slope, for each mm of travel
LIMIT_SWITCH_BEYOND_MM = 0.5
RESTING_VALUE, VALUE_PER_N = 20.0, 0.002  # of a channel that is no part of the frame's physics


class Panel:
    def __init__(self, setup: RigSetup, timeline: Timeline) -> None:
        self.timeline, self.frame = timeline, timeline.frame
        self.pressed: set[str] = set()  # by hand
        self.held: dict[str, float] = {}  # sensors that are made to read this, in their own unit
        simulator = setup.file.simulator
        self._rate_mm_per_min = (
            simulator.motor_rate_mm_per_min if simulator and not setup.rate_output else 0.0
        )
        self._setup = setup
        self._closed: set[str] = set()
        self._restarts = 0
        channels = [sensor.channel for sensor in setup.sensors.values()]
        self._fractions = {force: 1 / max(1, channels.count(force)) for force in (SHEAR_FORCE, NORMAL_FORCE)}

    def raw_value(self, name: str) -> float:
        sensor, frame = self._setup.sensors[name], self.frame
        if (channel := sensor.channel) is None:
            value = RESTING_VALUE + VALUE_PER_N * frame.truth.shear_force_n
        else:
            value = frame.measure(channel) * self._fractions.get(channel, 1.0)
        if channel is VERTICAL and sensor.settings.at_mm:
            value += sensor.settings.at_mm * TILT_PER_MM * frame.truth.horizontal_mm
        return sensor.scale.inverse(self.held.get(name, value))

    def is_closed(self, key: str) -> bool:
        """A relay or a switch."""
        if switch := self._setup.file.fitted_switches.get(key):
            return self.is_pressed(key) != switch.normally_closed
        self._let_relays_drop()
        return key in self._closed

    def switch(self, key: str, is_on: bool, for_s: float = math.inf) -> None:
        """`for_s` is in real seconds."""
        self._let_relays_drop()
        (self._closed.add if is_on else self._closed.discard)(key)
        if is_on and key in (RUN, RUN_BACKWARDS):
            self.timeline.watchdog_tripped = False
            self.timeline.watchdog_due_s = self.frame.time_s + for_s * self._setup.speed
        self._run_motor()

    def set_rate(self, rate_mm_per_min: float) -> None:
        self._rate_mm_per_min = max(0.0, rate_mm_per_min)
        self._run_motor()

    def _let_relays_drop(self) -> None:
        """A restart opens them all, and the watchdog those that run the motor."""
        if self.frame.drive_restarts != self._restarts and self._setup.file.plain_motor:
            self._restarts, self._closed = self.frame.drive_restarts, set()
        if self.timeline.watchdog_tripped:
            self._closed -= {RUN, RUN_BACKWARDS}

    def _run_motor(self) -> None:
        if self._setup.file.plain_motor:
            way = self.is_closed(RUN) * (-1 if self.is_closed(REVERSE) else 1) - self.is_closed(RUN_BACKWARDS)
            self.frame.run(way * self._rate_mm_per_min)

    def is_pressed(self, key: str) -> bool:
        limits, at_mm = self._setup.file.limits, self.frame.truth.drive_position_mm
        beyond_mm = {
            FORWARD_LIMIT: at_mm - limits.max_travel_mm,
            BACKWARD_LIMIT: limits.min_travel_mm - at_mm,
        }
        return key in self.pressed or beyond_mm.get(key, 0.0) > LIMIT_SWITCH_BEYOND_MM
