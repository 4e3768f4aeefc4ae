"""Auxiliary sensors: their limits, and one of several on a channel that no longer keeps up with the rest."""

from collections.abc import Mapping

from shearpilot.core.signals import NORMAL_FORCE, SHEAR_FORCE, AuxiliarySensor, Channel, Reading
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.evidence import Evidence
from shearpilot.monitor.watches import Watches

READINGS_PAST_A_LIMIT = 3  # a spike is over sooner
CLEAR_OF_NOISE = 30  # steps of resolution
CLEAR_OF_FLOOR = 3  # times the change that the channel's watch takes for noise
MIN_FRACTION_OF_FORCE, MIN_MOVEMENT_MM = 0.02, 0.05  # a smaller change may well be all on one side
LAGGING = 0.25  # of its fraction of a change


class AuxiliaryWatch:
    def __init__(self, evidence: Evidence, watches: Watches) -> None:
        self._rig = rig = evidence.rig
        self._gauges, self._doubt, self._watches = evidence.gauges, evidence.findings.doubt, watches
        self._limited = {name: sensor for name, sensor in rig.auxiliary.items() if sensor.limits}
        self._parts = {name: sensor.part_of for name, sensor in rig.auxiliary.items() if sensor.part_of}
        self._readings_past = dict.fromkeys(self._limited, 0)
        self._silences = {name: Debounce(rig.stale_after_s) for name in self._limited}
        self._stood: dict[str, tuple[float, float]] = {}  # a part's value and its channel's, a while ago

    def check(self, reading: Reading, values: Mapping[str, float | None]) -> Message | None:
        """Gives the reason, if the motor must wait."""
        for name, channel in self._parts.items():
            if (value := values[name]) is not None and channel in self._gauges.fresh:
                self._check_part(name, channel, value, self._gauges.fresh[channel])
        troubles = [self._check_limits(n, s, values[n], reading) for n, s in self._limited.items()]
        return next(filter(None, troubles), None)

    def _check_part(self, name: str, channel: Channel, value: float, whole: float) -> None:
        """The others would hide one that is frozen or jammed from the channel's own watch."""
        value_then, whole_then = self._stood.setdefault(name, (value, whole))
        change, whole_change = abs(value - value_then), abs(whole - whole_then)
        minimum = CLEAR_OF_NOISE * self._rig.auxiliary[name].resolution
        if channel in (SHEAR_FORCE, NORMAL_FORCE):
            noise_n = CLEAR_OF_FLOOR * self._watches[channel].floor
            minimum = max(minimum, MIN_FRACTION_OF_FORCE * abs(whole), noise_n)
            is_due = whole_change > minimum
            # A jammed cell still has its noise, so it is held against the fraction that it has carried.
            fraction = max(min(abs(value / (whole or minimum)), 1.0), 0.1)
            has_stood = is_due and change < LAGGING * fraction * whole_change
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
            silence = Message("monitor_auxiliary_stale", sensor=name, problem=reading.auxiliary[name].problem)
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
