"""Sorts each reading's values into those to trust and those that are missing, implausible or stuck."""

import math

from shearpilot.core.capabilities import RigCapabilities, Sensor
from shearpilot.core.signals import Channel, Reading

HISTORY = 32
CHANGES_OF_A_NOISY_SENSOR = 24  # of HISTORY
TURNS_OF_A_NOISY_SENSOR = 10
REPEATS_OF_A_STUCK_SENSOR = 12
_WINDOW = (1 << HISTORY) - 1


class _Watch:
    """One sensor. A noisy one that suddenly repeats itself exactly has frozen."""

    def __init__(self, channel: Channel, sensor: Sensor) -> None:
        self.channel, self.field, self.low, self.high = channel, channel.value, sensor.low, sensor.high
        self.good_s: float | None = None
        self.problem = "no reply"
        self._value = math.nan
        self._rising = False
        self._changes = self._turns = 0  # a bit for each of the last HISTORY readings
        self._repeats = 0

    def is_stuck_at(self, value: float) -> bool:
        if value == self._value:
            self._repeats += 1
            return (
                self._repeats >= REPEATS_OF_A_STUCK_SENSOR
                and self._changes.bit_count() >= CHANGES_OF_A_NOISY_SENSOR
                and self._turns.bit_count() >= TURNS_OF_A_NOISY_SENSOR
            )
        rising, shift = value > self._value, min(self._repeats, HISTORY) + 1
        self._changes = (self._changes << shift | 1) & _WINDOW
        self._turns = (self._turns << shift | (rising != self._rising)) & _WINDOW
        self._value, self._rising, self._repeats = value, rising, 0
        return False

    def forget_noise(self) -> None:
        if self._repeats < REPEATS_OF_A_STUCK_SENSOR:
            self._changes = self._turns = 0


class Screen:
    def __init__(self, rig: RigCapabilities) -> None:
        self.trouble: str | None = None  # why the motor must not run
        self._watches = [_Watch(channel, sensor) for channel, sensor in rig.sensors.items()]
        self._stale_after_s = rig.stale_after_s

    def trusted_values(self, reading: Reading) -> dict[Channel, float]:
        values = {}
        self.trouble = None
        for watch in self._watches:
            channel, value = watch.channel, getattr(reading, watch.field)
            if value is None:
                watch.problem = reading.problems.get(channel, "no reply")
            elif not watch.low <= value <= watch.high:
                watch.problem = f"{value:g} is implausible"
                watch.good_s = None  # It may be a real overload, so there is no waiting for it to go stale.
            elif channel is not Channel.DRIVE_POSITION and watch.is_stuck_at(value):
                watch.problem = f"frozen at {value:g}"
            else:
                values[channel], watch.good_s = value, reading.time_s
                continue
            if watch.good_s is None or reading.time_s - watch.good_s > self._stale_after_s:
                self.trouble = self.trouble or f"the {channel.label} is stale ({watch.problem})"
        return values

    def motor_stopped(self) -> None:
        """Noise often comes from the motor, so silence after it has stopped is no sign of a fault."""
        for watch in self._watches:
            watch.forget_noise()
