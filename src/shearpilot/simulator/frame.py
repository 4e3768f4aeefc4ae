"""A direct shear frame: a motor, a normal load actuator, two load cells and two gauges around a specimen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, get_args

from shearpilot.core.signals import DRIVE_POSITION, SENSOR_NAMES, Channel
from shearpilot.simulator.faults import Fault, FrameFault
from shearpilot.simulator.sensor import SimulatedSensor

ACTUATOR_LAG_S = 0.8
RUNAWAY_MM_PER_MIN = 6.0
ACTUATOR_GAIN = 0.985  # so that a controller has something to trim
MAX_SLIDE_MM = 0.05  # in one step of the physics
NO_LOAD_KPA = 0.2


class SimulatedSpecimen(Protocol):
    shear_stress_kpa: float
    vertical_mm: float
    recording_ended: bool

    def step(self, step_s: float, slide_mm: float, normal_stress_kpa: float, set_stress_kpa: float) -> None:
        """Slide by `slide_mm` over `step_s`. `set_stress_kpa` is what the load is meant to be."""

    def flood(self) -> None:
        """Begin to swell or collapse."""

    def renew(self) -> None:
        """Become a fresh specimen that has carried no load."""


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
        self,
        specimen: SimulatedSpecimen,
        area_mm2: float,
        faults: Sequence[Fault] = (),
        seed: int = 0,
        backlash_mm: float = 0.0,
    ) -> None:
        self.truth = Truth()
        self.time_s = 0.0
        self.stalled = False
        self.output_has_restarted = False  # since its set point was last written
        self.drive_restarts = 0
        self._specimen = specimen
        self._backlash_mm = backlash_mm  # the drive starts at the back of it
        self._newtons_per_kpa = area_mm2 / 1000
        self._sensors = {channel: SimulatedSensor(channel, area_mm2, seed) for channel in Channel}
        self._target_mm = self._rate_mm_per_s = 0.0
        self._set_force_n = 0.0
        self._loaded = False
        self._faults = [fault for fault in faults if fault.kind in get_args(FrameFault)]
        edges_s = {edge for fault in self._faults for edge in (fault.at_s, fault.until_s)}
        self._fault_edges_s = sorted(edges_s | {math.inf}, reverse=True)
        self._fraction_of_load = 1.0
        self._added: dict[int, float] = {}  # by the id of each spike or shifted zero

    @property
    def moving(self) -> bool:
        """Whether the motor is still trying to reach its target, as a stalled one is."""
        return self._rate_mm_per_s > 0 and self.truth.drive_position_mm != self._target_mm

    @property
    def recording_ended(self) -> bool:
        return self._specimen.recording_ended

    @property
    def count_mm(self) -> float:
        """The position by the drive's own count."""
        return self.truth.drive_position_mm + self._sensors[DRIVE_POSITION].offset

    def set_zero(self) -> None:
        self._sensors[DRIVE_POSITION].offset = -self.truth.drive_position_mm

    def move_to(self, position_mm: float, rate_mm_per_min: float) -> None:
        """By the drive's own count."""
        self._target_mm = position_mm - self._sensors[DRIVE_POSITION].offset
        self._rate_mm_per_s = abs(rate_mm_per_min) / 60

    def run(self, rate_mm_per_min: float) -> None:
        """At a signed rate, until it is stopped."""
        self.move_to(math.copysign(1e6, rate_mm_per_min), rate_mm_per_min)

    def stop(self) -> None:
        self._target_mm = self.truth.drive_position_mm

    def set_normal_force(self, force_n: float) -> None:
        self._set_force_n = max(0.0, force_n) * ACTUATOR_GAIN
        self.output_has_restarted = False

    def hang(self, force_n: float) -> None:
        """Dead weights: exactly this force, at once."""
        self._set_force_n = max(0.0, force_n)
        self.truth.normal_force_n = self._set_force_n * self._fraction_of_load
        self._load_specimen(0.0, 0.0)

    def flood(self) -> None:
        self._specimen.flood()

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
        force_n = 0.0 if self.output_has_restarted else self._set_force_n * self._fraction_of_load
        shortfall_n = force_n - truth.normal_force_n
        if abs(shortfall_n) > 0.002 * (force_n + self._newtons_per_kpa):
            step_s = min(step_s, ACTUATOR_LAG_S / 2)
        position_mm = truth.drive_position_mm
        if self.moving and not self.stalled:
            step_s = min(step_s, MAX_SLIDE_MM / self._rate_mm_per_s)
            to_go_mm = self._target_mm - position_mm
            if abs(to_go_mm) <= self._rate_mm_per_s * step_s + 1e-12:
                step_s, position_mm = min(step_s, abs(to_go_mm) / self._rate_mm_per_s), self._target_mm
            else:
                position_mm += math.copysign(self._rate_mm_per_s * step_s, to_go_mm)
        slide_mm = 0.0
        if position_mm != truth.drive_position_mm:
            box_mm = min(max(truth.horizontal_mm, position_mm - self._backlash_mm), position_mm)
            slide_mm = box_mm - truth.horizontal_mm
            truth.horizontal_mm, truth.drive_position_mm = box_mm, position_mm
            truth.min_position_mm = min(truth.min_position_mm, position_mm)
            truth.max_position_mm = max(truth.max_position_mm, position_mm)
        if shortfall_n:
            left_n = 0 if abs(shortfall_n) < 1e-6 else shortfall_n * math.exp(-step_s / ACTUATOR_LAG_S)
            truth.normal_force_n = force_n - left_n
        self._load_specimen(step_s, slide_mm)
        return step_s

    def _load_specimen(self, step_s: float, slide_mm: float) -> None:
        truth, specimen = self.truth, self._specimen
        normal_kpa = truth.normal_force_n / self._newtons_per_kpa
        set_kpa = self._set_force_n / self._newtons_per_kpa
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
        for fault in self._faults:
            if fault.at_s == time_s:
                self._begin(fault)
            if fault.until_s == time_s:
                self._end(fault)
        active = [fault for fault in self._faults if fault.active(time_s)]
        self.stalled = any(fault.kind == "stall" for fault in active)
        self._fraction_of_load = min(
            (1 - (f.amount or 1.0) for f in active if f.kind == "lost_load"), default=1.0
        )
        for channel, sensor in self._sensors.items():
            own = [fault for fault in active if _channel_of(fault) is channel]
            sensor.scale = math.prod(fault.amount or 1.0 for fault in own if fault.kind == "changed_scale")
            sensor.burst = sum(self._added[id(f)] for f in own if f.kind == "spike" and f.duration_s)
            (self.freeze if any(fault.kind == "frozen_sensor" for fault in own) else self.thaw)(channel)

    def _begin(self, fault: Fault) -> None:
        if fault.kind == "runaway":
            self._target_mm = self.truth.drive_position_mm + (fault.amount or 0.0)
            self._rate_mm_per_s = RUNAWAY_MM_PER_MIN / 60
        elif fault.kind == "restart" and fault.target == "normal_load":
            self.output_has_restarted = True
        elif fault.kind == "restart" and fault.target == "shear_drive":
            self.stop()
        elif fault.kind in ("spike", "shifted_zero") and (channel := _channel_of(fault)):
            sensor = self._sensors[channel]
            added = self._added[id(fault)] = fault.amount or -getattr(self.truth, channel) - sensor.offset
            if fault.kind == "shifted_zero":
                sensor.offset += added
            elif not fault.duration_s:
                sensor.next_spike = added

    def _end(self, fault: Fault) -> None:
        if channel := _channel_of(fault):
            if fault.kind == "shifted_zero":
                self._sensors[channel].offset -= self._added[id(fault)]
            elif fault.kind == "restart":  # It takes whatever it finds for its zero.
                self._sensors[channel].offset = -getattr(self.truth, channel)
                self.drive_restarts += channel is DRIVE_POSITION


def _channel_of(fault: Fault) -> Channel | None:
    return SENSOR_NAMES.get(fault.target or "shear_force")
