"""Sorts each reading's values into those to trust and those that are missing, implausible or frozen."""

from shearpilot.control.stuck import StuckWatch
from shearpilot.core.capabilities import RigCapabilities, Sensor
from shearpilot.core.signals import Channel, Reading


class _Health:
    def __init__(self, channel: Channel, sensor: Sensor) -> None:
        self.channel, self.field, self.low, self.high = channel, channel.value, sensor.low, sensor.high
        self.watch = None if channel is Channel.DRIVE_POSITION else StuckWatch()
        self.good_s: float | None = None


class Screen:
    def __init__(self, rig: RigCapabilities) -> None:
        self.trouble: str | None = None  # why the motor must not run
        self._sensors = [_Health(channel, sensor) for channel, sensor in rig.sensors.items()]
        self._stale_after_s = rig.stale_after_s
        self._was_moving = False

    def trusted_values(self, reading: Reading, is_moving: bool) -> dict[Channel, float]:
        values, has_stopped = {}, self._was_moving and not is_moving
        self.trouble, self._was_moving = None, is_moving
        for health in self._sensors:
            channel, watch, value = health.channel, health.watch, getattr(reading, health.field)
            if watch and has_stopped:
                watch.forget()
            if value is None:
                problem = f"is stale ({reading.problems.get(channel, 'no reply')})"
            elif not health.low <= value <= health.high:
                problem, health.good_s = f"is implausible ({value:g})", None
            elif watch and watch.is_stuck_at(value, is_moving):
                problem, health.good_s = f"is frozen (at {value:g})", None
            else:
                values[channel], health.good_s = value, reading.time_s
                continue
            if health.good_s is None or reading.time_s - health.good_s > self._stale_after_s:
                self.trouble = self.trouble or f"the {channel.label} {problem}"
        return values
