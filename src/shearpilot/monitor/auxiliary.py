"""Auxiliary sensors: their limits, and one of several on a channel that no longer keeps up with the rest."""

from collections.abc import Callable, Mapping

from shearpilot.core.signals import (
    NORMAL_FORCE,
    SHEAR_FORCE,
    AuxiliarySensor,
    Channel,
    Reading,
    RigCapabilities,
)
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.watches import SensorWatch

READINGS_PAST_A_LIMIT = 3
CLEAR_OF_NOISE = 30  # steps of resolution
CLEAR_OF_FLOOR = 3  # times the change that the channel's watch takes for noise
MIN_FRACTION_OF_FORCE, MIN_MOVEMENT_MM = 0.02, 0.05
LAGGING = 0.25  # of its fraction of a change


class AuxiliaryWatch:
    def __init__(
        self, rig: RigCapabilities, doubt: Callable[[Message], None], watches: Mapping[Channel, SensorWatch]
    ) -> None:
        self._rig, self._doubt, self._watches = rig, doubt, watches
        self._limited = {name: sensor for name, sensor in rig.further.items() if sensor.limits}
        self._parts = {name: sensor.part_of for name, sensor in rig.further.items() if sensor.part_of}
        self._readings_past = dict.fromkeys(self._limited, 0)
        self._silences = {name: Debounce(rig.stale_after_s) for name in self._limited}
        self._stood: dict[str, tuple[float, float]] = {}  # a part's value and its channel's, a while ago

    def check(
        self, reading: Reading, values: Mapping[str, float | None], accepted: Mapping[Channel, float]
    ) -> Message | None:
        """Gives the reason, if the motor must wait."""
        for name, channel in self._parts.items():
            if (value := values[name]) is not None and channel in accepted:
                self._check_part(name, channel, value, accepted[channel])
        troubles = [self._check_limits(n, s, values[n], reading) for n, s in self._limited.items()]
        return next(filter(None, troubles), None)

    def _check_part(self, name: str, channel: Channel, value: float, whole: float) -> None:
        """The others would hide one that is frozen or jammed from the channel's own watch."""
        value_then, whole_then = self._stood.setdefault(name, (value, whole))
        change, whole_change = abs(value - value_then), abs(whole - whole_then)
        minimum = CLEAR_OF_NOISE * self._rig.further[name].resolution
        if channel in (SHEAR_FORCE, NORMAL_FORCE):
            minimum = max(
                minimum, MIN_FRACTION_OF_FORCE * abs(whole), CLEAR_OF_FLOOR * self._watches[channel].floor
            )
            is_due = whole_change > minimum
            # A jammed cell still has its noise, so it is held against the fraction that it has carried.
            has_stood = (
                is_due
                and change < LAGGING * max(min(abs(value / (whole or minimum)), 1.0), 0.1) * whole_change
            )
        else:  # One end of a cap that tilts may all but stand still.
            has_stood = not change and whole_change > max(minimum, MIN_MOVEMENT_MM)
            is_due = has_stood or change > 0
        if is_due:
            self._stood[name] = (value, whole)
        if has_stood:
            self._doubt(Message("monitor_part_stood_still", sensor=name, channel=channel.label))

    def _check_limits(
        self, name: str, sensor: AuxiliarySensor, value: float | None, reading: Reading
    ) -> Message | None:
        assert sensor.limits
        silence = None
        if value is None:
            silence = Message("monitor_auxiliary_stale", sensor=name, problem=reading.further[name].problem)
        stale = self._silences[name].lasting(silence, reading.time_s)
        if value is None:
            return stale if sensor.stops_the_motor else None
        low, high = sensor.limits
        count = self._readings_past[name] = 0 if low <= value <= high else self._readings_past[name] + 1
        if count < READINGS_PAST_A_LIMIT:
            return None
        limit = Quantity(low if value < low else high, sensor.unit)
        self._doubt(Message("limit_auxiliary_passed", sensor=name, limit=limit))
        if not sensor.stops_the_motor:
            return None
        return Message("limit_auxiliary", sensor=name, value=Quantity(value, sensor.unit), limit=limit)
