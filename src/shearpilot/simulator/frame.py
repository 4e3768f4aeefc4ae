"""A direct shear frame: a motor, a normal load actuator, two load cells and two gauges around a specimen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from shearpilot.core.signals import Channel
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.sensors import Sensor
from shearpilot.simulator.specimen import Specimen

ACTUATOR_LAG_S = 0.8
ACTUATOR_GAIN = 0.985  # so that a controller has something to trim
LONGEST_SLIDE_MM = 0.05  # in one step of the physics
NO_LOAD_KPA = 0.2
SENSOR_ROLES = {
    None: Channel.SHEAR_FORCE,
    "shear_force": Channel.SHEAR_FORCE,
    "normal_force": Channel.NORMAL_FORCE,
    "horizontal_gauge": Channel.HORIZONTAL,
    "vertical_gauge": Channel.VERTICAL,
    "shear_drive": Channel.DRIVE_POSITION,
}


@dataclass(slots=True)
class Truth:
    """What is really happening, free of noise, and the extremes reached so far."""

    shear_force_n: float = 0.0
    normal_force_n: float = 0.0
    horizontal_mm: float = 0.0
    vertical_mm: float = 0.0
    drive_position_mm: float = 0.0
    max_shear_force_n: float = 0.0  # in either direction
    max_normal_force_n: float = 0.0
    min_position_mm: float = 0.0
    max_position_mm: float = 0.0


class Frame:
    """Stands still until `advance_to` is called. Commands take effect at the time last advanced to."""

    def __init__(
        self, specimen: Specimen, area_mm2: float, faults: Sequence[Fault] = (), seed: int = 0
    ) -> None:
        self.truth = Truth()
        self.time_s = 0.0
        self.stalled = False
        self._specimen = specimen
        self._newtons_per_kpa = area_mm2 / 1000
        self._sensors = {channel: Sensor(channel, area_mm2, seed) for channel in Channel}
        self._target_mm = self._rate_mm_per_s = 0.0
        self._set_force_n = 0.0
        self._loaded = False
        self._faults = [fault for fault in faults if fault.kind in ("frozen_sensor", "stall", "lost_load")]
        edges_s = {edge for fault in self._faults for edge in (fault.at_s, fault.until_s)}
        self._fault_edges_s = sorted(edges_s | {math.inf}, reverse=True)
        self._share_of_load = 1.0

    @property
    def moving(self) -> bool:
        """Whether the motor is still trying to reach its target, as a stalled one is."""
        return self._rate_mm_per_s > 0 and self.truth.drive_position_mm != self._target_mm

    @property
    def recording_ended(self) -> bool:
        return self._specimen.recording_ended

    def move_to(self, position_mm: float, rate_mm_per_min: float) -> None:
        self._target_mm, self._rate_mm_per_s = position_mm, abs(rate_mm_per_min) / 60

    def stop(self) -> None:
        self._target_mm = self.truth.drive_position_mm

    def set_normal_force(self, force_n: float) -> None:
        self._set_force_n = max(0.0, force_n) * ACTUATOR_GAIN

    def hang(self, force_n: float) -> None:
        """Dead weights: exactly this force, at once."""
        self._set_force_n = max(0.0, force_n)
        self.truth.normal_force_n = self._set_force_n * self._share_of_load
        self._load_specimen(0.0, 0.0)

    def measure(self, channel: Channel) -> float:
        return self._sensors[channel].read(getattr(self.truth, channel))

    def freeze(self, channel: Channel) -> None:
        self._sensors[channel].stuck_at = self.measure(channel)

    def thaw(self, channel: Channel) -> None:
        self._sensors[channel].stuck_at = None

    def advance_to(self, time_s: float) -> None:
        """Let time pass. A time that has already passed changes nothing."""
        while self._fault_edges_s[-1] <= time_s:
            self._run_until(self._fault_edges_s[-1])
            self._switch_faults(self._fault_edges_s.pop())
        self._run_until(time_s)

    def _run_until(self, time_s: float) -> None:
        left_s = time_s - self.time_s
        while left_s > 0:
            left_s -= self._step(left_s)
        self.time_s = max(self.time_s, time_s)

    def _step(self, step_s: float) -> float:
        """Take as much of `step_s` as is accurate in one step, and return how much that was."""
        truth = self.truth
        force_n = self._set_force_n * self._share_of_load
        shortfall_n = force_n - truth.normal_force_n
        if abs(shortfall_n) > 0.002 * (force_n + self._newtons_per_kpa):
            step_s = min(step_s, ACTUATOR_LAG_S / 2)
        position_mm = truth.drive_position_mm
        if self.moving and not self.stalled:
            step_s = min(step_s, LONGEST_SLIDE_MM / self._rate_mm_per_s)
            to_go_mm = self._target_mm - position_mm
            if abs(to_go_mm) <= self._rate_mm_per_s * step_s + 1e-12:
                step_s, position_mm = min(step_s, abs(to_go_mm) / self._rate_mm_per_s), self._target_mm
            else:
                position_mm += math.copysign(self._rate_mm_per_s * step_s, to_go_mm)
        slide_mm = position_mm - truth.drive_position_mm
        if slide_mm:
            truth.horizontal_mm = truth.drive_position_mm = position_mm
            truth.min_position_mm = min(truth.min_position_mm, position_mm)
            truth.max_position_mm = max(truth.max_position_mm, position_mm)
        if shortfall_n:
            settled = abs(shortfall_n) < 1e-6
            truth.normal_force_n = force_n - (
                0 if settled else shortfall_n * math.exp(-step_s / ACTUATOR_LAG_S)
            )
        self._load_specimen(step_s, slide_mm)
        return step_s

    def _load_specimen(self, step_s: float, slide_mm: float) -> None:
        truth, specimen = self.truth, self._specimen
        normal_kpa, set_kpa = (
            truth.normal_force_n / self._newtons_per_kpa,
            self._set_force_n / self._newtons_per_kpa,
        )
        # A load that was taken off on purpose means a change of specimen; one that was lost does not.
        was_loaded, self._loaded = self._loaded, set_kpa > NO_LOAD_KPA or normal_kpa > 5 * NO_LOAD_KPA
        if self._loaded:
            specimen.step(step_s, slide_mm, normal_kpa, set_kpa)
        elif was_loaded:
            specimen.renew()
        truth.shear_force_n = specimen.shear_stress_kpa * self._newtons_per_kpa
        truth.vertical_mm = specimen.vertical_mm
        truth.max_shear_force_n = max(truth.max_shear_force_n, abs(truth.shear_force_n))
        truth.max_normal_force_n = max(truth.max_normal_force_n, truth.normal_force_n)

    def _switch_faults(self, time_s: float) -> None:
        # Those that end go first, so that they do not undo another that overlaps them.
        for fault in self._faults:
            if fault.until_s == time_s:
                self._play(fault, active=False)
        for fault in self._faults:
            if fault.active(time_s):
                self._play(fault, active=True)

    def _play(self, fault: Fault, active: bool) -> None:
        if fault.kind == "stall":
            self.stalled = active
        elif fault.kind == "lost_load":
            self._share_of_load = 1 - (fault.amount or 1.0) if active else 1.0
        elif channel := SENSOR_ROLES.get(fault.target):
            (self.freeze if active else self.thaw)(channel)
