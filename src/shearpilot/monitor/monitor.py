"""The integrity monitor: it decides which values to accept, when to stop, and what is left in doubt.

A value that its watch cannot explain is withheld, and the rig holds still for a re-check. If the value
goes back, it was a spike. If it stays and a specimen could have done it, it is accepted. Else it is a fault.
"""

import math
from dataclasses import replace
from enum import Enum, auto
from typing import cast

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    Channel,
    MoveTo,
    Reading,
    RigCapabilities,
)
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.auxiliary import AuxiliaryWatch
from shearpilot.monitor.commanded import CommandedLoad, CommandedMotion
from shearpilot.monitor.curve_steps import Stretches
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.force_watches import NormalForceWatch, ShearForceWatch
from shearpilot.monitor.gauges import Gauges
from shearpilot.monitor.limits import LimitWatch
from shearpilot.monitor.position_watches import (
    DriveWatch,
    HandDriveWatch,
    HorizontalWatch,
    VerticalWatch,
)
from shearpilot.monitor.run_on import RunOnWatch
from shearpilot.monitor.tracking import Tracking
from shearpilot.monitor.watch import Evidence, SensorWatch
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.model import USUAL_BOX_MM, Plan
from shearpilot.plan.outcomes import Event, Finding, Sample, Verdict
from shearpilot.plan.shear import Stage
from shearpilot.plan.states import Phase
from shearpilot.soil.spikes import LOOK_READINGS

RECHECK_S = 1.5  # or LOOK_READINGS, whichever is longer
FAULT_AFTER_RECHECKS = 2.5
STEADY_READINGS = 3
LOAD_ARRIVES_READINGS = 3
MAX_FINDINGS = 20
MAX_SPIKES = 20  # of one sensor in a stage
ACTUATOR_AGREES_WITHIN, ACTUATOR_DRIFTS_WITHIN = 0.04, 0.02
_WATCHES = (DriveWatch, NormalForceWatch, ShearForceWatch, HorizontalWatch, VerticalWatch)  # causes first


class Watching(Enum):
    NOTHING = auto()  # the operator may be handling the rig
    SPIKES = auto()  # the zeros are about to be taken
    EVERYTHING = auto()


_NOTHING = Watching.NOTHING  # quicker to look up, five times in a poll


class IntegrityMonitor:
    def __init__(
        self,
        plan: Plan,
        rig: RigCapabilities,
        state: MonitorState,
        gauges: Gauges,
        motion: CommandedMotion,
        load: CommandedLoad,
    ) -> None:
        self.state = state
        self.evidence = Evidence()
        self.watches = {kind.channel: kind(plan, rig) for kind in _WATCHES if kind.channel in rig.sensors}
        self._is_run_by_hand = rig.drive.kind == "manual"
        if self._is_run_by_hand:
            self.watches[DRIVE_POSITION] = HandDriveWatch(plan, rig)
        self.drive_watch = cast(DriveWatch, self.watches[DRIVE_POSITION])
        self.trouble: Message | None = None  # why the test is suspended
        self.is_rechecking = False  # the rig must hold still, and nobody need be told yet
        self.doubted: tuple[Channel, ...] = ()  # at this reading
        self.events: list[Event] = []  # until they are taken
        self._rig, self._gauges, self._motion, self._load = rig, gauges, motion, load
        self._limits = LimitWatch(rig, motion.max_shear_force_n, gauges, self.watches, state.zero_shifts)
        self._tracking = Tracking(plan, rig, gauges, motion, load, self._doubt_once)
        self._auxiliary = AuxiliaryWatch(rig, self._doubt_once, self.watches)
        self._run_on = None if rig.drive.kind == "counting" else RunOnWatch(plan, rig, motion)
        self._is_watching = False
        scale = max(1.0, plan.box.size_mm / USUAL_BOX_MM)
        self._stretches = Stretches(scale, rig.sensors[DRIVE_POSITION].resolution)
        self._recheck_readings = max(LOOK_READINGS, math.ceil(RECHECK_S / rig.poll_period_s))
        self._fault: tuple[SensorWatch, float] | None = None
        self._steady_readings = self._loading_readings = self._step = 0
        self._set_point, self._switches = Debounce(rig.stale_after_s), Debounce(rig.stale_after_s)
        self._old_load_n = load.state.least_n
        self._shearing: Stage | None = None
        self._move: MoveTo | None = None
        self._travel = (0, 0)  # the step and direction of the present stretch

    @property
    def is_steady(self) -> bool:
        """Every sensor has been accepted for a few readings, so that none of them is a spike."""
        return self._steady_readings >= STEADY_READINGS

    @property
    def motor_may_still_run(self) -> bool:
        return self._run_on is not None and not self._run_on.is_known_off

    def screen(
        self, reading: Reading, watching: Watching, phase: Phase, stage: Stage
    ) -> dict[Channel, float]:
        """The values that may be acted on."""
        evidence, shifts = self.gather(reading, phase, stage), self.state.zero_shifts
        is_moving = evidence.direction != 0 and not self._is_run_by_hand  # An operator may stop at any time.
        self._is_watching = watching is Watching.EVERYTHING
        accepted: dict[Channel, float] = {}
        self.trouble, self.is_rechecking, self.doubted, self._fault = None, False, (), None
        for channel, watch in self.watches.items():
            if (value := getattr(reading, watch.field)) is None:
                problem = reading.problems.get(channel)
                self._miss(watch, Message("monitor_stale", sensor=channel.label, problem=problem))
            elif not watch.low <= value <= watch.high:
                self._withhold(watch, value)
                seen = (
                    Quantity(value, channel.unit) if math.isfinite(value) else str(value)
                )  # JSON has no NaN.
                self._refuse(watch, Message("monitor_implausible", sensor=channel.label, value=seen))
            elif channel is not DRIVE_POSITION and watch.frozen.is_frozen_at(value, is_moving):
                self.doubted += (channel,)
                seen = Quantity(value, channel.unit)
                self._refuse(watch, Message("monitor_frozen", sensor=channel.label, value=seen))
                if watching is Watching.EVERYTHING:
                    self._doubt_once(Message("monitor_froze", sensor=channel.label))
            else:
                if shifts:
                    value += shifts.get(channel, 0.0)
                watch.received_s = evidence.time_s
                if self._accepts(watch, value, watching):
                    accepted[channel] = value
                elif watch.frozen.has_just_woken and watching is Watching.EVERYTHING:
                    self._doubt_once(Message("monitor_stood_and_jumped", sensor=channel.label))
                watch.hear(value)
            if channel is DRIVE_POSITION:
                self._place_drive(channel in accepted)
            elif channel is NORMAL_FORCE:
                evidence.normal_n = watch.value
        if problem := self._set_point.lasting(reading.set_point_problem, reading.time_s):
            self.trouble = self.trouble or Message("monitor_set_point_stale", problem=problem)
        if problem := self._switches.lasting(reading.switch_problem, reading.time_s):
            self.trouble = self.trouble or problem
        if self.trouble and self._is_watching:
            self.state.was_held_up = True
        self._steady_readings = self._steady_readings + 1 if len(accepted) == len(self.watches) else 0
        return accepted

    def check(self, reading: Reading) -> None:
        """Raises UnsafeError. Call it once the gauges have taken what `screen` gave."""
        self._limits.check(reading)
        if reading.set_point_fault:
            self._flag_stage(reading.set_point_fault, "invalid" if self._shearing else "doubtful")
            raise UnsafeError(Message("monitor_set_point_changed", seen=reading.set_point_fault))
        if (further := self._gauges.further) and self._is_watching:
            self.trouble = self._auxiliary.check(reading, further, self._gauges.fresh) or self.trouble
        try:
            if self._run_on:
                self._run_on.check(
                    reading,
                    is_watching=self._is_watching,
                    is_sliding=self.evidence.is_sliding,
                    has_a_fault=bool(self._fault),
                )
            if not self._fault:
                self._tracking.check(
                    reading.time_s, self._shearing, is_under_way=self._travel[0] == self._step > 0
                )
        except UnsafeError as error:  # These show late, so the curve already holds their readings.
            self._flag_stage(error.message)
            raise
        if self._fault:
            raise UnsafeError(self._explain(*self._fault))

    def observe(self, sample: Sample, drive_mm: float | None) -> None:
        """Called for every sample; on resuming, for each recorded one of the present step."""
        if sample.step != self._step:
            self._step = sample.step
            self._end_stretch()
        is_placed = sample.phase.moves_the_box and DRIVE_POSITION not in sample.doubted
        if is_placed and drive_mm is not None:
            travel_mm = drive_mm - self._gauges.datum.drive_shift_mm
            if not self._stretches.add(sample, travel_mm):
                self._end_stretch()
                self._stretches.add(sample, travel_mm)

    def take_events(self) -> list[Event]:
        events, self.events = self.events, []
        return events

    def shift_zero(self, channel: Channel, by: float) -> None:
        self.state.zero_shifts[channel] = self.state.zero_shifts.get(channel, 0.0) + by

    def take_findings(self, plan: Plan) -> tuple[Finding, ...]:
        """For the result that is being concluded. Those that affect later ones are kept for them too."""
        self._end_stretch()
        state = self.state
        for watch in self.watches.values():
            if watch.channel is not DRIVE_POSITION and watch.frozen.may_be_frozen:
                self.add(Finding("doubtful", Message("monitor_frozen_at_stop", sensor=watch.channel.label)))
        predicts = any(stage.ends_by_prediction for stage in plan.full_stages)
        if state.was_held_up and self._stretches.soil_slips and predicts:
            # Each prediction is revised by the later stages, so an interruption in any of them moves all.
            state.was_held_up = False
            self.add(Finding("doubtful", Message("monitor_interrupted_on_slipping_soil"), "prediction"))
        self._compare_actuator()
        for channel, count in state.spikes.items():
            spikes = Message("monitor_spikes_left_out", count=count, sensor=Channel(channel).label)
            self.add(Finding("doubtful" if count > MAX_SPIKES else "sound", spikes))
        findings = tuple(finding for finding in state.findings if finding.affects != "later")
        state.spikes = {}
        state.findings = [
            replace(finding, verdict="doubtful", affects="all")
            for finding in state.findings
            if finding.affects != "this"
        ]
        return findings

    def add(self, finding: Finding) -> None:
        findings = self.state.findings
        is_worst = finding.verdict != "sound" and all(known.verdict != finding.verdict for known in findings)
        if finding not in findings and (len(findings) < MAX_FINDINGS or is_worst):
            findings.append(finding)
            if finding.verdict != "sound" and finding.source == "sensor":
                message = Message("monitor_doubt", reason=finding.reason)
                self.events.append(Event(self.evidence.time_s, "doubt", message, "warning"))

    def gather(self, reading: Reading, phase: Phase, stage: Stage) -> Evidence:
        """Bring the evidence up to this reading, from what has been commanded since the last."""
        evidence, motion, load = self.evidence, self._motion, self._load.state
        if evidence.direction:
            evidence.last_driven_s = evidence.time_s
            if not motion.direction:
                for watch in self.watches.values():
                    watch.frozen.forget()
        if reading.time_s - evidence.time_s > self._rig.stale_after_s + self._rig.poll_period_s:
            for watch in self.watches.values():
                watch.was_away = True
        evidence.time_s, evidence.direction = reading.time_s, motion.direction
        evidence.is_sliding, evidence.is_flooding = phase.moves_the_box, phase is Phase.FLOODING
        evidence.height_steers_load = stage.boundary != "constant_load" and phase in (
            Phase.CYCLING,
            Phase.HISTORY,
            Phase.SHEARING,
        )
        self._shearing = stage if phase is Phase.SHEARING else None
        if motion.last_move is not self._move and motion.last_move:
            self._move = motion.last_move
            self.drive_watch.expect(self._move.position_mm)
        if motion.direction and self._travel != (self._step, motion.direction):
            self._turn(motion.direction)
        self._loading_readings = self._loading_readings - 1 if load.applied else LOAD_ARRIVES_READINGS
        if self._loading_readings > 0:
            evidence.load_change = (load.target_n + 1) / (self._old_load_n + 1)
        else:
            evidence.load_change, self._old_load_n = 1.0, load.target_n
        if not load.target_n:
            self._old_load_n = 0.0
        evidence.target_n = load.target_n
        if NORMAL_FORCE not in self.watches:
            evidence.normal_n = load.target_n
        if reading.shear_force_n is not None:
            evidence.shear_n = reading.shear_force_n
        evidence.shear_is_doubted = self.watches[SHEAR_FORCE].doubts > 0
        return evidence

    def _turn(self, direction: int) -> None:
        self._travel = (self._step, direction)
        self._tracking.turn(direction)
        for watch in self.watches.values():
            if isinstance(watch, ShearForceWatch | HorizontalWatch):
                watch.turn(direction)

    def _place_drive(self, is_known: bool) -> None:
        evidence, watch = self.evidence, self.drive_watch
        evidence.drive_mm, (low_mm, high_mm) = watch.value, watch.range_mm
        unseen_mm = (0.0, 0.0) if is_known else (min(0, low_mm - watch.value), max(0, high_mm - watch.value))
        evidence.unseen_mm = unseen_mm

    def _accepts(self, watch: SensorWatch, value: float, watching: Watching) -> bool:
        evidence = self.evidence
        if watching is _NOTHING or watch.value != watch.value:  # NaN until the first value
            watch.start_from(value, evidence)
        elif watch.is_usual(value, evidence):
            if watch.doubts and watch.has_come_back(value, watch.first_doubted, watch.value):
                self._note_spike(watch)
                if evidence.is_sliding and (reason := watch.doubt_after_spike(value)):
                    self.add(Finding("doubtful", reason, affects="all"))
            self._accept(watch, value)
        elif watch.doubts < self._recheck_readings:
            self.is_rechecking = True
            return self._withhold(watch, value)
        elif watching is Watching.SPIKES:
            watch.start_from(value, evidence)
        elif not watch.fault_confirmed and watch.is_possible(value, evidence):
            if reason := watch.take_step(value, evidence):
                lasts = watch.channel in (SHEAR_FORCE, NORMAL_FORCE)
                self.add(Finding("doubtful", reason, affects="all" if lasts else "this"))
            self._accept(watch, value)
        else:
            if not watch.fault_confirmed:  # The first may have caught only the start of the change.
                watch.first_doubted = value
            self.trouble, watch.fault_confirmed = self.trouble or watch.describe(value), True
            if watch.doubts >= FAULT_AFTER_RECHECKS * self._recheck_readings:
                self._fault = self._fault or (watch, value)
            return self._withhold(watch, value)
        watch.doubts, watch.fault_confirmed = 0, False
        return True

    def _accept(self, watch: SensorWatch, value: float) -> None:
        if watch.was_away and (reason := watch.doubt_after_outage(value, self.evidence)):
            self.add(Finding("doubtful", reason, affects="all"))
        watch.accept(value, self.evidence)

    def _withhold(self, watch: SensorWatch, value: float) -> bool:
        if not watch.doubts:
            watch.first_doubted, watch.moved_the_shear_force = value, False
        watch.moved_the_shear_force |= self.evidence.shear_is_doubted
        watch.doubts += 1
        self.doubted += (watch.channel,)
        return False

    def _miss(self, watch: SensorWatch, problem: Message) -> None:
        watch.was_away = True
        self.is_rechecking |= watch.doubts > 0
        if watch.received_s is None or self.evidence.time_s - watch.received_s > self._rig.stale_after_s:
            self.trouble = self.trouble or problem

    def _refuse(self, watch: SensorWatch, problem: Message) -> None:
        watch.received_s = None
        self._miss(watch, problem)

    def _note_spike(self, watch: SensorWatch) -> None:
        if watch.channel is NORMAL_FORCE and (watch.fault_confirmed or watch.moved_the_shear_force):
            seen = watch.describe(watch.first_doubted)
            self.add(Finding("doubtful", Message("monitor_load_disturbed", seen=seen, advice=watch.advice)))
            return
        spikes = self.state.spikes
        count = spikes[watch.channel] = spikes.get(watch.channel, 0) + 1
        if count <= MAX_SPIKES:
            message = Message("monitor_spike", seen=watch.describe(watch.first_doubted))
            self.events.append(Event(self.evidence.time_s, "spike", message, "warning"))

    def _explain(self, watch: SensorWatch, value: float) -> Message:
        seen = watch.describe(value)
        if watch.channel is NORMAL_FORCE:  # Unlike a gauge's, its step may be real, and reach the soil.
            self._flag_stage(seen, "invalid" if self._shearing and value < watch.value / 2 else "doubtful")
        elif watch.channel is DRIVE_POSITION and self._box_may_have_moved():
            self._flag_stage(seen)
        return Message("monitor_sensor_fault", seen=seen, advice=watch.advice)

    def _box_may_have_moved(self) -> bool:
        gauge = self.watches.get(HORIZONTAL)
        return gauge is None or gauge.doubts > 0

    def _flag_stage(self, seen: Message, verdict: Verdict = "doubtful") -> None:
        """The fault has an event of its own, so this only stays with the result."""
        self.state.findings.append(Finding(verdict, Message("monitor_stopped", cause=seen)))

    def _doubt_once(self, reason: Message) -> None:
        """Unless the same has been said of this sensor with other figures."""
        said = ((finding.reason.code, finding.reason.params.get("sensor")) for finding in self.state.findings)
        if (reason.code, reason.params.get("sensor")) not in said:
            self.add(Finding("doubtful", reason))

    def _end_stretch(self) -> None:
        forces_n = (self._load.state.target_n, self.watches[SHEAR_FORCE].floor)
        normal_kpa, noise_kpa = (force_n / self._gauges.force_n(1.0) for force_n in forces_n)
        for finding in self._stretches.end(normal_kpa, noise_kpa):
            self.add(finding)

    def _compare_actuator(self) -> None:
        """The regulator accepts the load cell, so a wrong cell shows only in the trim that it asks for."""
        state, trim = self.state, self._load.state.trim
        if NORMAL_FORCE not in self.watches or self._rig.dead_weights or self.evidence.height_steers_load:
            return
        state.first_trim = trim if state.first_trim is None else state.first_trim
        if abs(trim) > ACTUATOR_AGREES_WITHIN:
            self.add(Finding("doubtful", Message("monitor_actuator_disagrees", by_fraction=abs(trim))))
        elif (drift := abs(trim - state.first_trim)) > ACTUATOR_DRIFTS_WITHIN:
            self.add(Finding("doubtful", Message("monitor_actuator_drifted", by_fraction=drift)))
