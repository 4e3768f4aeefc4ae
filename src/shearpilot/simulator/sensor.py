"""A simulated load cell or gauge: how it follows the truth, what it adds to it, and its faults."""

import math
from collections import deque
from random import Random

from shearpilot.core.signals import Channel
from shearpilot.simulator.frame_model import REFERENCE_AREA_MM2, SensorModel

MAINS_WANDER_HZ, MAINS_WANDER_PERIOD_S = 0.02, 300.0
_FORCES = (Channel.SHEAR_FORCE, Channel.NORMAL_FORCE)
_NOISE_AND_RESOLUTION = {
    Channel.SHEAR_FORCE: (0.3, 0.1),
    Channel.NORMAL_FORCE: (0.3, 0.1),
    Channel.HORIZONTAL: (0.0006, 0.001),
    Channel.VERTICAL: (0.0003, 0.0005),
    Channel.DRIVE_POSITION: (0.0, 0.00001),
}


class SimulatedSensor:
    def __init__(
        self, channel: Channel, model: SensorModel, area_mm2: float, mains_hz: float, seed: int
    ) -> None:
        size = area_mm2 / REFERENCE_AREA_MM2 if channel in _FORCES else 1.0
        noise, resolution = _NOISE_AND_RESOLUTION[channel]
        self.noise = size * noise if model.noise is None else model.noise
        self.resolution = model.resolution or size * resolution
        self.is_slow = bool(model.filter_s or model.update_period_s or model.delay_s)
        self._model, self._mains_hz = model, mains_hz
        self._gauss = Random(f"{seed} {channel}").gauss  # its own stream: reading one never changes another
        self._phase = Random(f"{seed} {channel} phase").random()  # in cycles, of its updates and of hum
        self._input = 0.0
        self._history = deque([(0.0, 0.0)])  # times, and the filter's output
        self._sampled_s, self._sample = math.nan, 0.0
        # What faults do to it
        self.stuck_at: float | None = None
        self.clipped_at = math.inf
        self.scale = 1.0
        self.offset = self.drift = self.burst = self.next_spike = 0.0

    def follow(self, time_s: float, true_value: float) -> None:
        """A slow sensor needs the truth after each step of the physics."""
        model, history = self._model, self._history
        output = true_value
        if model.filter_s:  # exact for an input that ramps
            last_s, last_output = history[-1]
            span = max(time_s - last_s, 1e-12) / model.filter_s
            output += (last_output - self._input) * math.exp(-span)
            output += (true_value - self._input) * math.expm1(-span) / span
        self._input = true_value
        history.append((time_s, output))
        needed_from_s = time_s - model.delay_s - model.update_period_s
        while len(history) > 1 and history[1][0] <= needed_from_s:
            history.popleft()

    def read(self, time_s: float, true_value: float) -> float:
        if self.stuck_at is not None:
            return self.stuck_at
        model = self._model
        if period_s := model.update_period_s:
            time_s = (math.floor(time_s / period_s - self._phase) + self._phase) * period_s
            if time_s == self._sampled_s:
                return self._sample
        value = self._output_at(time_s - model.delay_s) if self.is_slow else true_value
        value += (model.zero_drift_per_hour + model.gain_drift_per_hour * value) * time_s / 3600
        if model.range:
            value = min(max(value, model.range[0]), model.range[1])
        if abs(value) > self.clipped_at:
            value = math.copysign(self.clipped_at, value)
        value = self.scale * (value + self.offset + self.drift) + self.burst + self.next_spike
        if model.hum:
            value += model.hum * self._mains_at(time_s)
        self.next_spike, self._sampled_s = 0.0, time_s
        self._sample = round(self._gauss(value, self.noise) / self.resolution) * self.resolution
        return self._sample

    def _output_at(self, time_s: float) -> float:
        before_s, before = self._history[0]
        for after_s, after in self._history:
            if after_s > time_s >= before_s:
                return before + (after - before) * (time_s - before_s) / (after_s - before_s)
            if after_s <= time_s:
                before_s, before = after_s, after
        return before

    def _mains_at(self, time_s: float) -> float:
        """The grid's frequency wanders, so the wave that the polls see has no steady period."""
        wander = MAINS_WANDER_HZ * MAINS_WANDER_PERIOD_S * math.sin(math.tau * time_s / MAINS_WANDER_PERIOD_S)
        return math.sin(math.tau * (self._mains_hz * time_s + self._phase) + wander)
