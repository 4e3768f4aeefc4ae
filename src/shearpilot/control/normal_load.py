"""Holds the normal load at its target, by trimming the actuator's set point against the load cell."""

import math

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import (
    NORMAL_FORCE,
    STANDARD_GRAVITY,
    DeadWeights,
    RigCapabilities,
    SetNormalForce,
)
from shearpilot.messages import Message
from shearpilot.monitor.gauges import Gauges
from shearpilot.plan.checkpoint import LoadState
from shearpilot.plan.model import Limits

MAX_TRIM = 0.15  # so that a failed load cell cannot talk the actuator into crushing the specimen
SMOOTHING = 1 / 8
TRIM_GAIN = 0.7
TRIM_PERIOD_S = 2.0
MIN_SENDING_PERIOD_S = 0.5


def mass_to_hang_kg(force_n: float, weights: DeadWeights) -> float:
    return (force_n / STANDARD_GRAVITY - weights.hanger_load_kg) / weights.lever_ratio


class NormalLoad:
    def __init__(self, rig: RigCapabilities, limits: Limits, gauges: Gauges, state: LoadState) -> None:
        self.state = state
        self._rig, self._gauges = rig, gauges
        self._tolerance, self._loss = limits.normal_load_tolerance, limits.normal_load_loss
        sensor = rig.sensors.get(NORMAL_FORCE)
        self._resolution_n = sensor.resolution if sensor else 0.0
        self._trim_period_s = max(TRIM_PERIOD_S, 2 * rig.poll_period_s)
        self.fraction_of_target = 1.0  # of the measured force, smoothed
        self._in_charge = state.target_n > 0  # Until then, whatever load the rig holds is left alone.
        self._nominal_n = state.target_n
        self._sent_n: float | None = None
        self._sent_s = self._trimmed_s = -math.inf
        self._errors_n: list[float] = []
        self._last_error_n, self._trimmed_for_n = math.inf, 0.0

    @property
    def measured_n(self) -> float:
        return self._gauges.held[NORMAL_FORCE] if self._gauges.has_normal_force else self.state.target_n

    @property
    def near_n(self) -> float:
        near_n, min_n = self._tolerance * self.state.target_n, 2 * self._resolution_n
        return near_n if near_n > min_n else min_n

    def change_to(self, force_n: float) -> None:
        state = self.state
        state.least_n, state.target_n, state.applied = min(state.least_n, force_n), force_n, False
        self._in_charge, self._nominal_n, self._last_error_n = True, force_n, math.inf
        self._errors_n.clear()

    def mark_applied(self) -> None:
        self.state.applied, self.state.least_n = True, self.state.target_n

    def steer_to(self, force_n: float) -> None:
        if force_n > self._rig.max_normal_force_n:
            raise UnsafeError(Message("limit_normal_force_needed", limit_n=self._rig.max_normal_force_n))
        self.state.target_n = self.state.least_n = force_n

    def send_again(self) -> None:
        self._sent_n = None

    def follow_measured(self) -> None:
        if NORMAL_FORCE in self._gauges.fresh and self.state.target_n > 0:
            fraction = self.measured_n / self.state.target_n
            self.fraction_of_target += (fraction - self.fraction_of_target) * (
                SMOOTHING if self.state.applied else 1
            )

    def allowed_loss_n(self, force_n: float) -> float:
        return max(self._loss * max(force_n, self._nominal_n / 4), 5 * self._resolution_n)

    def regulate(self, time_s: float) -> SetNormalForce | None:
        if self._rig.dead_weights or not self._in_charge:
            return None
        if NORMAL_FORCE in self._gauges.fresh and self.state.target_n > 0:
            self._errors_n.append(self.state.target_n - self.measured_n)
            if time_s - self._trimmed_s >= self._trim_period_s:
                self._trim(time_s)
        force_n = min(self.state.target_n * (1 + self.state.trim), self._rig.max_normal_force_n)
        changed = self._sent_n is None or abs(force_n - self._sent_n) > 0.0005 * force_n
        if changed and time_s - self._sent_s >= MIN_SENDING_PERIOD_S:
            self._sent_n, self._sent_s = force_n, time_s
            return SetNormalForce(round(force_n, 3))
        return None

    def _trim(self, time_s: float) -> None:
        error_n = sum(self._errors_n) / len(self._errors_n)
        # While the actuator is still on its way, trimming would only make it overshoot.
        has_settled = abs(error_n - self._last_error_n) < 0.05 * abs(error_n) + self.near_n / 4
        lag_n = abs(self.state.target_n - self._trimmed_for_n)  # behind a target that is steered
        is_trimmable = self.near_n / 4 + lag_n < abs(error_n) < 2 * MAX_TRIM * self.state.target_n
        if has_settled and is_trimmable:
            trim = self.state.trim + TRIM_GAIN * error_n / self.state.target_n
            self.state.trim, error_n = max(-MAX_TRIM, min(MAX_TRIM, trim)), math.inf
        self._errors_n.clear()
        self._trimmed_s, self._last_error_n, self._trimmed_for_n = time_s, error_n, self.state.target_n
