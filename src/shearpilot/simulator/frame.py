"""A direct shear frame: a motor, a normal load actuator, two load cells and two gauges around a specimen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, get_args

from shearpilot.core.signals import DRIVE_POSITION, SENSOR_NAMES, VERTICAL, Channel
from shearpilot.simulator.faults import Fault, FrameFault
from shearpilot.simulator.frame_model import IDEAL_FRAME, FrameModel, SensorModel
from shearpilot.simulator.mechanics import DriveTrain, Spring
from shearpilot.simulator.sensor import SimulatedSensor

ACTUATOR_LAG_S = 0.8
RUNAWAY_MM_PER_MIN = 6.0
ACTUATOR_GAIN = 0.985  # so that a controller has something to trim
MAX_SLIDE_MM = 0.05  # in one step of the physics
NO_LOAD_KPA = 0.2
BALANCED_WITHIN_MM = 2e-5
MAX_CORRECTIONS = 30  # in one step. What is left over is made up in the next


class SimulatedSpecimen(Protocol):
    shear_stress_kpa: float
    vertical_mm: float
    max_stiffness_kpa_per_mm: float
    recording_ended: bool
    is_soil: bool  # and so is taken out when the load comes off

    def step(self, step_s: float, slide_mm: float, normal_stress_kpa: float, set_stress_kpa: float) -> None:
        """Slide by `slide_mm` over `step_s`. `set_stress_kpa` is what the load is meant to be."""

    def slide(self, slide_mm: float) -> None:
        """Slide further, in no time."""

    def flood(self) -> None:
        """Begin to swell or collapse."""

    def renew(self) -> None:
        """Become a fresh specimen that has carried no load."""


@dataclass(slots=True)
class Truth:
    """What is really happening, free of noise, and the extremes reached so far."""

    shear_force_n: float = 0.0  # in the load cell: the specimen's, and the box's friction
    normal_force_n: float = 0.0
    horizontal_mm: float = 0.0  # of the box
    vertical_mm: float = 0.0  # of the specimen, without the frame's deflection
    drive_position_mm: float = 0.0  # with the steps that were lost
    friction_n: float = 0.0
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
        model: FrameModel = IDEAL_FRAME,
    ) -> None:
        self.truth = Truth()
        self.time_s = 0.0
        self.stalled = False
        self.output_has_restarted = False  # since its set point was last written
        self.drive_restarts = 0
        self._specimen = specimen
        self._model = model
        self._train = DriveTrain(model)
        self._vertical_spring = Spring(model.vertical_compliance_mm_per_kn, model.hysteresis_fraction)
        self._deflection_mm = 0.0  # vertical
        self._lost_steps_fraction = model.lost_steps_fraction
        self._newtons_per_kpa = area_mm2 / 1000
        self._sensors = {
            channel: SimulatedSensor(
                channel, getattr(model, name, SensorModel()), area_mm2, model.mains_hz, seed
            )
            for name, channel in SENSOR_NAMES.items()
        }
        self._slow_sensors = [
            (channel, sensor) for channel, sensor in self._sensors.items() if sensor.is_slow
        ]
        self._target_mm = self._rate_mm_per_s = 0.0
        self._set_force_n = 0.0
        self._loaded = False
        self._faults = [fault for fault in faults if fault.kind in get_args(FrameFault)]
        edges_s = {edge for fault in self._faults for edge in (fault.at_s, fault.until_s)}
        self._fault_edges_s = sorted(edges_s | {math.inf}, reverse=True)
        self._fraction_of_load = 1.0
        self._active: list[Fault] = []
        self._is_growing = False  # a slow fault
        self._amounts: dict[int, float] = {}  # by the id of each spike, shifted zero or clipping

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
        self._load_specimen(0.0)

    def mount(self, specimen: SimulatedSpecimen) -> None:
        """Put this in the box, as it stands, in place of what was there."""
        self._specimen = specimen
        self.truth.shear_force_n = self._train.friction_n
        self._load_specimen(0.0)

    def flood(self) -> None:
        self._specimen.flood()

    def measure(self, channel: Channel) -> float:
        return self._sensors[channel].read(self.time_s, self._sensed(channel))

    def freeze(self, channel: Channel) -> None:
        self._sensors[channel].stuck_at = self.measure(channel)

    def unfreeze(self, channel: Channel) -> None:
        self._sensors[channel].stuck_at = None

    def advance_to(self, time_s: float) -> None:
        """Let time pass. A time that has already passed changes nothing."""
        while self._fault_edges_s[-1] <= time_s:
            self._run_until(self._fault_edges_s[-1])
            self._switch_faults(self._fault_edges_s.pop())
        self._run_until(time_s)

    def _sensed(self, channel: Channel) -> float:
        value: float = getattr(self.truth, channel)
        return value + self._deflection_mm if channel is VERTICAL else value

    def _run_until(self, time_s: float) -> None:
        left_s, end_s = time_s - self.time_s, max(self.time_s, time_s)
        while left_s > 0:
            left_s -= self._step(left_s)
            if self._is_growing:
                self._scale_faults()
        self.time_s = end_s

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
        if driven_mm := position_mm - truth.drive_position_mm:
            if driven_mm * truth.shear_force_n > 0:
                driven_mm *= 1 - self._lost_steps_fraction
            self._train.drive(driven_mm)
            truth.drive_position_mm = position_mm
            truth.min_position_mm = min(truth.min_position_mm, position_mm)
            truth.max_position_mm = max(truth.max_position_mm, position_mm)
        if shortfall_n:
            left_n = 0 if abs(shortfall_n) < 1e-6 else shortfall_n * math.exp(-step_s / ACTUATOR_LAG_S)
            truth.normal_force_n = force_n - left_n
        self.time_s += step_s
        self._load_specimen(step_s)
        return step_s

    def _load_specimen(self, step_s: float) -> None:
        truth, specimen = self.truth, self._specimen
        normal_kpa = truth.normal_force_n / self._newtons_per_kpa
        set_kpa = self._set_force_n / self._newtons_per_kpa
        # A load that was taken off on purpose means a change of specimen; one that was lost does not.
        was_loaded = self._loaded
        self._loaded = set_kpa > NO_LOAD_KPA or normal_kpa > 5 * NO_LOAD_KPA or not specimen.is_soil
        if was_loaded and not self._loaded:
            specimen.renew()
            truth.shear_force_n = self._train.friction_n
        self._balance(step_s, normal_kpa, set_kpa)
        truth.vertical_mm, truth.friction_n = specimen.vertical_mm, self._train.friction_n
        truth.max_shear_force_n = max(truth.max_shear_force_n, abs(truth.shear_force_n))
        truth.max_normal_force_n = max(truth.max_normal_force_n, truth.normal_force_n)
        self._deflection_mm = self._vertical_spring.deflect(truth.normal_force_n)
        for channel, sensor in self._slow_sensors:
            sensor.follow(self.time_s, self._sensed(channel))

    def _balance(self, step_s: float, normal_kpa: float, set_kpa: float) -> None:
        """Move the box until it resists with the force that the drive train applies.

        A soil cannot take a slide back, so the first guess is the shortest possible, and each later one uses
        the stiffness just seen. Where the soil softens faster than the frame unloads, the box jumps ahead.
        """
        truth, specimen, train = self.truth, self._specimen, self._train
        max_n_per_mm = train.friction_n_per_mm
        if self._loaded:
            max_n_per_mm += specimen.max_stiffness_kpa_per_mm * self._newtons_per_kpa
        slide_mm = train.slide_to_balance_mm(truth.shear_force_n, max_n_per_mm, max_n_per_mm)
        if abs(slide_mm) < 1e-9:  # rounding alone
            slide_mm = 0.0
        for correction in range(MAX_CORRECTIONS):
            if self._loaded and correction:
                specimen.slide(slide_mm)
            elif self._loaded:
                specimen.step(step_s, slide_mm, normal_kpa, set_kpa)
            train.slide(slide_mm)
            truth.horizontal_mm += slide_mm
            force_n = specimen.shear_stress_kpa * self._newtons_per_kpa + train.friction_n
            n_per_mm = max_n_per_mm
            if abs(slide_mm) > BALANCED_WITHIN_MM:
                n_per_mm = min(max((force_n - truth.shear_force_n) / slide_mm, 0.0), max_n_per_mm)
            truth.shear_force_n = force_n
            slide_mm = train.slide_to_balance_mm(force_n, n_per_mm, max_n_per_mm)
            if abs(slide_mm) <= BALANCED_WITHIN_MM:
                return

    def _switch_faults(self, time_s: float) -> None:
        for fault in self._faults:
            if fault.at_s == time_s:
                self._begin(fault)
            if fault.until_s == time_s:
                self._end(fault)
        self._active = [fault for fault in self._faults if fault.active(time_s)]
        self.stalled = any(fault.kind == "stall" for fault in self._active)
        self._scale_faults()
        for channel, sensor in self._sensors.items():
            own = [fault for fault in self._active if _channel_of(fault) is channel]
            sensor.burst = sum(self._amounts[id(f)] for f in own if f.kind == "spike" and f.duration_s)
            sensor.clipped_at = min(
                (self._amounts[id(f)] for f in own if f.kind == "clipped"), default=math.inf
            )
            (self.freeze if any(fault.kind == "frozen_sensor" for fault in own) else self.unfreeze)(channel)

    def _scale_faults(self) -> None:
        """Give those that can be slow the size that they have now."""
        self._fraction_of_load, self._lost_steps_fraction = 1.0, self._model.lost_steps_fraction
        scales: dict[Channel | None, float] = {}
        drifts: dict[Channel | None, float] = {}
        for fault in self._active:
            grown, channel = fault.grown_fraction(self.time_s), _channel_of(fault)
            if fault.kind == "lost_load":
                self._fraction_of_load = min(self._fraction_of_load, 1 - grown * (fault.amount or 1.0))
            elif fault.kind == "lost_steps":
                self._lost_steps_fraction = max(self._lost_steps_fraction, grown * (fault.amount or 1.0))
            elif fault.kind == "changed_scale":
                scales[channel] = scales.get(channel, 1.0) * (1 + grown * ((fault.amount or 1.0) - 1))
            elif fault.kind == "shifted_zero" and fault.ramp_s:
                drifts[channel] = drifts.get(channel, 0.0) + grown * self._amounts[id(fault)]
        for channel, sensor in self._sensors.items():
            sensor.scale, sensor.drift = scales.get(channel, 1.0), drifts.get(channel, 0.0)
        self._is_growing = any(fault.grown_fraction(self.time_s) < 1 for fault in self._active)

    def _begin(self, fault: Fault) -> None:
        if fault.kind == "runaway":
            self._target_mm = self.truth.drive_position_mm + (fault.amount or 0.0)
            self._rate_mm_per_s = RUNAWAY_MM_PER_MIN / 60
        elif fault.kind == "restart" and fault.target == "normal_load":
            self.output_has_restarted = True
        elif fault.kind == "restart" and fault.target == "shear_drive":
            self.stop()
        elif fault.kind == "clipped" and (channel := _channel_of(fault)):
            self._amounts[id(fault)] = abs(fault.amount or self._sensed(channel))
        elif fault.kind in ("spike", "shifted_zero") and (channel := _channel_of(fault)):
            sensor = self._sensors[channel]
            added = self._amounts[id(fault)] = fault.amount or -self._sensed(channel) - sensor.offset
            if fault.kind == "shifted_zero" and not fault.ramp_s:
                sensor.offset += added
            elif fault.kind == "spike" and not fault.duration_s:
                sensor.next_spike = added

    def _end(self, fault: Fault) -> None:
        if channel := _channel_of(fault):
            sensor = self._sensors[channel]
            if fault.kind == "shifted_zero" and not fault.ramp_s:
                sensor.offset -= self._amounts[id(fault)]
            elif fault.kind == "restart":  # It takes whatever it finds for its zero.
                sensor.offset = -self._sensed(channel) - sensor.drift
                self.drive_restarts += channel is DRIVE_POSITION


def _channel_of(fault: Fault) -> Channel | None:
    return SENSOR_NAMES.get(fault.target or "shear_force")
