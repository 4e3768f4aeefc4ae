"""From a poll's raw values to a reading: calibrate each sensor, and join those that share a channel."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean

from shearpilot.core.signals import (
    NORMAL_FORCE,
    SENSOR_NAMES,
    SHEAR_FORCE,
    TILT,
    AuxiliarySensor,
    AuxiliaryValue,
    Channel,
    Reading,
    Sensor,
)
from shearpilot.devices.schema.frame_check import FrameCheck
from shearpilot.devices.schema.rig import AuxiliarySensorSettings, RigLimits
from shearpilot.devices.wiring import WiredSensor
from shearpilot.messages import Message, Quantity

_SUMMED = (SHEAR_FORCE, NORMAL_FORCE)  # Gauges are averaged.
_PLACES = {channel: place for place, channel in enumerate(Channel)}  # in a reading's raw values


class Flagged(Message):
    """Why a value is invalid, from an instrument that answers."""

    number = 0.0  # the one that came all the same, if any


class SensorSet:
    def __init__(self, sensors: Mapping[str, WiredSensor], limits: RigLimits) -> None:
        self._sensors, self._limits = sensors, limits
        parts = {channel: [n for n, s in sensors.items() if s.channel is channel] for channel in Channel}
        self._shared = {channel: names for channel, names in parts.items() if len(names) > 1}
        self._parts = {channel: [sensors[n] for n in names] for channel, names in parts.items() if names}
        self._alone = [
            (name, channel, _PLACES[channel], sensors[name].scale, *sensors[name].source.bounds)
            for channel, names in parts.items()
            for name in (names if len(names) == 1 else ())
        ]
        self.auxiliary = {
            name: self._describe(sensor)
            for name, sensor in sensors.items()
            if sensor.channel is None or sensor.channel in self._shared
        }
        self._tilt_weights = _slope_weights(
            {name: s.settings.at_mm for name, s in sensors.items() if s.settings.at_mm is not None}
        )
        if self._tilt_weights:
            max_deg = limits.max_tilt_deg
            self.auxiliary[TILT] = AuxiliarySensor("°", limits=(-max_deg, max_deg) if max_deg else None)

    def channels(self, checks: Sequence[FrameCheck]) -> dict[Channel, Sensor]:
        limits, found = self._limits, {}
        forces_n = {SHEAR_FORCE: limits.max_shear_force_n, NORMAL_FORCE: limits.max_normal_force_n}
        noises = {SENSOR_NAMES[role]: value for check in checks for role, value in check.noise.items()}
        steps = {SENSOR_NAMES[role]: value for check in checks for role, value in check.resolution.items()}
        for channel, parts in self._parts.items():
            # A gauge's zero is anywhere.
            far = 3 * forces_n.get(channel, 0) or 200 + 2 * (limits.max_travel_mm - limits.min_travel_mm)
            low, high = (parts[0].settings.plausible if len(parts) == 1 else None) or (-far, far)
            resolution = max(steps.get(channel, 0.0), *(part.resolution for part in parts))
            lowest, highest = _joined(channel, [part.range for part in parts])
            known = None
            if math.isfinite(lowest) or math.isfinite(highest):
                known = (
                    lowest if math.isfinite(lowest) else min(low, highest - far),
                    highest if math.isfinite(highest) else max(high, lowest + far),
                )
            covered = _joined(channel, [part.calibrated_range for part in parts])
            calibrated = covered if math.isfinite(covered[1]) else None
            found[channel] = Sensor(low, high, resolution, known, noises.get(channel), calibrated)
        return found

    def fill(
        self, values: Mapping[str, float | Message], reading: Reading, raws: list[float | None]
    ) -> dict[Channel, Message]:
        """Gives the problems. The raw value of a shared channel is its first sensor's."""
        problems = {}
        for name, channel, place, scale, low, high in self._alone:
            if not isinstance(raw := values[name], Message) and low <= raw <= high:
                raws[place] = raw
                setattr(reading, channel, scale(raw))
            else:
                problems[channel] = self._problem(name, raw)
        if self.auxiliary:
            reading.auxiliary = auxiliary = {
                n: self._value(n, values[n]) for n in self.auxiliary if n != TILT
            }
            for channel, names in self._shared.items():
                if problem := next(filter(None, (auxiliary[name].problem for name in names)), None):
                    problems[channel] = problem
                else:
                    parts = [auxiliary[name].value or 0.0 for name in names]
                    raws[_PLACES[channel]] = auxiliary[names[0]].raw
                    setattr(reading, channel, sum(parts) if channel in _SUMMED else fmean(parts))
            if self._tilt_weights:
                auxiliary[TILT] = self._tilt(auxiliary)
        return problems

    def overload_direction(self, values: Mapping[str, float | Message]) -> int:
        """Which way the drive presses on a shear load cell that answers, but with no value. Otherwise 0."""
        for name, sensor in self._sensors.items():
            if sensor.channel is not SHEAR_FORCE or (raw := values.get(name)) is None:
                continue
            low, high = sensor.source.bounds
            if isinstance(raw, Flagged):
                number = raw.number
            elif isinstance(raw, Message) or low <= raw <= high:
                continue
            else:
                number = raw
            is_backwards = sensor.scale.slope(0.0) * number < 0
            return -1 if is_backwards else 1  # With no sign, assume forwards, as most overloads are.
        return 0

    def _value(self, name: str, raw: float | Message) -> AuxiliaryValue:
        sensor = self._sensors[name]
        low, high = sensor.source.bounds
        if isinstance(raw, Message) or not low <= raw <= high:
            return AuxiliaryValue(None, None, self._problem(name, raw))
        value, (low, high) = sensor.scale(raw), sensor.settings.plausible or (-math.inf, math.inf)
        if sensor.calibrated and not low <= value <= high:
            return AuxiliaryValue(
                None, raw, Message("sensor_implausible", sensor=name, value=Quantity(value, sensor.unit))
            )
        return AuxiliaryValue(value, raw)

    def _tilt(self, auxiliary: Mapping[str, AuxiliaryValue]) -> AuxiliaryValue:
        """In proportion to the slope, so that the gauges' zeros can be taken off afterwards."""
        if any(auxiliary[name].value is None for name in self._tilt_weights):
            return AuxiliaryValue(None, None, Message("sensor_tilt_unknown"))
        return AuxiliaryValue(
            math.degrees(sum(w * (auxiliary[n].value or 0.0) for n, w in self._tilt_weights.items()))
        )

    def _problem(self, name: str, raw: float | Message) -> Message:
        why = raw if isinstance(raw, Message) else Message("sensor_out_of_range", raw=raw)
        return Message("sensor_problem", instrument=self._sensors[name].instrument, problem=why)

    @staticmethod
    def _describe(sensor: WiredSensor) -> AuxiliarySensor:
        own = sensor.settings if isinstance(sensor.settings, AuxiliarySensorSettings) else None
        limits = own.limits if own else None
        return AuxiliarySensor(
            sensor.unit,
            sensor.resolution,
            sensor.channel,
            limits,
            bool(limits and own and own.stops_the_motor),
        )


def _joined(channel: Channel, ranges: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Of sensors that share a channel, at the best: one of them may reach its own end sooner."""
    count = 1 if channel in _SUMMED else len(ranges)
    return sum(low for low, _ in ranges) / count, sum(high for _, high in ranges) / count


def _slope_weights(places_mm: Mapping[str, float]) -> dict[str, float]:
    """Those of a least-squares line through the gauges."""
    if len(set(places_mm.values())) < 2:
        return {}
    centre_mm = fmean(places_mm.values())
    spread = sum((mm - centre_mm) ** 2 for mm in places_mm.values())
    return {name: (mm - centre_mm) / spread for name, mm in places_mm.items()}
