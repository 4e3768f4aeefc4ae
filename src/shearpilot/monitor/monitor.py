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
    VERTICAL,
    Channel,
    MoveTo,
    Reading,
    RigCapabilities,
)
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.auxiliary import AuxiliaryWatch
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.force_watches import NormalForceWatch, ShearForceWatch
from shearpilot.monitor.gauges import Gauges
from shearpilot.monitor.limits import LimitWatch
from shearpilot.monitor.residuals import DELAY_S, CommandedLoad, CommandedMotion, Evidence, as_shown
from shearpilot.monitor.run_on import RunOnWatch
from shearpilot.monitor.stretches import Stretches
from shearpilot.monitor.tracking import Tracking
from shearpilot.monitor.watches import DriveWatch, HandDriveWatch, HorizontalWatch, SensorWatch, VerticalWatch
from shearpilot.monitor.zero import ZeroCheck
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Finding, Sample, Verdict
from shearpilot.plan.shear import Stage
from shearpilot.plan.states import Phase
from shearpilot.soil.spikes import LOOK_READINGS

RECHECK_S = 1.5 * DELAY_S  # or LOOK_READINGS, whichever is longer
FAULT_AFTER_RECHECKS = 2.5
STEADY_READINGS = 3
UNMEASURED_LOAD_ARRIVES_S, TRIM_SETTLES_S = 15.0, 12.0
MAX_FINDINGS = 20
MAX_SPIKES = 20  # of one sensor in a stage
ACTUATOR_AGREES_WITHIN, ACTUATOR_DRIFTS_WITHIN = 0.04, 0.02  # the second moves φ' by about 0.6°
_WATCHES = (DriveWatch, NormalForceWatch, ShearForceWatch, HorizontalWatch, VerticalWatch)  # causes first
_STEERED_PHASES = (Phase.CYCLING, Phase.HISTORY, Phase.SHEARING)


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
        self._shear = cast(ShearForceWatch, self.watches[SHEAR_FORCE])
        self.zero = ZeroCheck(plan, rig, state, self.evidence, gauges, self.watches, self.add)
        self.trouble: Message | None = None  # why the test is suspended
        self.normal_noise_n = 0.0
        self.is_rechecking = False  # the rig must hold still, and nobody need be told yet
        self.doubted: tuple[Channel, ...] = ()  # at this reading
        self.events: list[Event] = []  # until they are taken
        self._rig, self._gauges, self._motion, self._load = rig, gauges, motion, load
        self._limits = LimitWatch(rig, motion.max_shear_force_n, gauges, self.watches, state.zero_shifts)
        self._tracking = Tracking(plan, rig, state, gauges, motion, load, self._doubt_once)
        self._tracking.watches = self.watches
        self._auxiliary = AuxiliaryWatch(rig, self._doubt_once, self.watches)
        self._run_on = None if rig.drive.kind == "counting" else RunOnWatch(plan, rig, motion)
        self._stretches = Stretches(plan, rig, state, self.watches)
        self._recheck_readings = max(LOOK_READINGS, math.ceil(RECHECK_S / rig.poll_period_s))
        self._fault: tuple[SensorWatch, float] | None = None
        self._is_watching = False
        self._steady_readings = self._step = 0
        self._set_point, self._switches = Debounce(rig.stale_after_s), Debounce(rig.stale_after_s)
        self._shearing: Stage | None = None  # at this reading
        self._sheared: Stage | None = None  # in the stretch that is being kept
        self._move: MoveTo | None = None
        self._travel = (0, 0)  # the step and direction of the present stretch
        self._arrives_s = DELAY_S + 2 * rig.poll_period_s
        if NORMAL_FORCE not in rig.sensors:
            self._arrives_s += UNMEASURED_LOAD_ARRIVES_S
        self._first_load_n = gauges.force_n(plan.stages[0].normal_stress_kpa)
        self._known_friction_n = max(plan.corrections.box_friction_n, rig.frame.box_friction_n or 0.0)
        self.evidence.friction_n = max(self._known_friction_n, state.friction_n)
        self.evidence.target_n = load.state.target_n if load.state.applied else load.state.least_n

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
        # An operator may stop at any time, and a box stands still while the drive crosses its backlash.
        is_moving = evidence.direction != 0 and not self._is_run_by_hand
        is_moving = is_moving and abs(evidence.shear_n) > evidence.seated_n
        self._is_watching = watching is Watching.EVERYTHING
        accepted: dict[Channel, float] = {}
        self.trouble, self.is_rechecking, self.doubted, self._fault = None, False, (), None
        for channel, watch in self.watches.items():
            if (value := getattr(reading, watch.field)) is None:
                problem = reading.problems.get(channel)
                self._miss(watch, Message("monitor_stale", sensor=channel.label, problem=problem))
            elif not watch.low <= value <= watch.high:
                self._withhold(watch, value)
                # JSON has no NaN.
                seen = Quantity(value, channel.unit) if math.isfinite(value) else str(value)
                self._refuse(watch, Message("monitor_implausible", sensor=channel.label, value=seen))
            elif channel is not DRIVE_POSITION and watch.frozen.is_frozen_at(value, is_moving):
                self.doubted += (channel,)
                seen = Quantity(value, channel.unit)
                self._refuse(watch, Message("monitor_frozen", sensor=channel.label, value=seen))
                if self._is_watching:
                    self._doubt_once(Message("monitor_froze", sensor=channel.label))
            else:
                if channel is not DRIVE_POSITION and watch.frozen.is_update:
                    watch.hear(value)
                if shifts:
                    value += shifts.get(channel, 0.0)
                watch.received_s = evidence.time_s
                if self._accepts(watch, value, watching):
                    accepted[channel] = value
                elif watch.frozen.has_just_woken and self._is_watching:
                    self._doubt_once(Message("monitor_stood_and_jumped", sensor=channel.label))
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
        evidence, fresh = self.evidence, self._gauges.fresh
        self._limits.check(reading)
        if reading.set_point_fault:
            self._flag_stage(reading.set_point_fault, "invalid" if self._shearing else "doubtful")
            raise UnsafeError(Message("monitor_set_point_changed", seen=reading.set_point_fault))
        if (further := self._gauges.further) and self._is_watching:
            self.trouble = self._auxiliary.check(reading, further, fresh) or self.trouble
        try:
            if self._run_on:
                self._run_on.check(reading, self._is_watching, evidence.is_sliding, bool(self._fault))
            if self._is_watching and (clipped := self._limits.end_of_range(reading, fresh)):
                if clipped.params["sensor"] != VERTICAL.label or evidence.height_steers_load:
                    raise UnsafeError(clipped)
                self._doubt_once(clipped)
            if not self._fault:
                self._tracking.check(evidence, self._shearing, self._travel[0] == self._step > 0)
                self._tracking.confirm_travel(self._is_watching)
        except UnsafeError as error:  # These show late, so the curve already holds their readings.
            self._flag_stage(error.message)
            raise
        if self._fault:
            raise UnsafeError(self._explain(*self._fault))
        if self._steady_readings:
            self.zero.follow()
        if self.state.first_trim is None and evidence.time_s > evidence.loaded_s + TRIM_SETTLES_S > 0:
            self.state.first_trim = self._load.state.trim

    def observe(self, sample: Sample, drive_mm: float | None) -> None:
        """Called for every sample; on resuming, for each recorded one of the present step."""
        if sample.step != self._step:
            self._step = sample.step
            self._end_stretch()
        if not sample.phase.moves_the_box or sample.doubted or drive_mm is None:
            return
        stretches, drive_mm = self._stretches, drive_mm - self._gauges.datum.drive_shift_mm
        if stretches.wants(drive_mm) and not (
            sample.displacement_mm is None or sample.shear_stress_kpa is None
        ):
            if stretches.has_turned(drive_mm):
                self._end_stretch()
            gauge_mm, force_n = self._gauges.uncorrected(sample.displacement_mm, sample.shear_stress_kpa)
            height_mm = math.nan if sample.vertical_mm is None else sample.vertical_mm
            stretches.add(sample.time_s, drive_mm, gauge_mm, force_n, height_mm)
            self._sheared = self._shearing

    def take_events(self) -> list[Event]:
        events, self.events = self.events, []
        return events

    def take_findings(self, plan: Plan) -> tuple[Finding, ...]:
        """For the result that is being concluded. Those that affect later ones are kept for them too."""
        self._end_stretch()
        state = self.state
        for watch in self.watches.values():
            if watch.channel is not DRIVE_POSITION and watch.frozen.may_be_frozen:
                self.add(Finding("doubtful", Message("monitor_frozen_at_stop", sensor=watch.channel.label)))
        predicts = any(stage.ends_by_prediction for stage in plan.full_stages)
        if state.was_held_up and len(self._shear.slips) > 1 and predicts:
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
        evidence, motion, load, time_s = self.evidence, self._motion, self._load.state, reading.time_s
        if evidence.direction:
            evidence.driven_s = evidence.time_s
        if evidence.direction != motion.direction:
            evidence.switched_s = time_s
        if evidence.loading or (evidence.direction and time_s == evidence.switched_s):
            for watch in self.watches.values():
                watch.frozen.forget()
        if time_s - evidence.time_s > self._rig.stale_after_s + self._rig.poll_period_s:
            for watch in self.watches.values():
                watch.was_away = True
        evidence.time_s, evidence.direction, evidence.was_rechecking = (
            time_s,
            motion.direction,
            self.is_rechecking,
        )
        evidence.is_sliding, evidence.is_flooding = phase.moves_the_box, phase is Phase.FLOODING
        evidence.height_steers_load = stage.boundary != "constant_load" and phase in _STEERED_PHASES
        self._shearing = stage if phase is Phase.SHEARING else None
        if motion.last_move is not self._move and motion.last_move:
            self._move = motion.last_move
            self.drive_watch.expect(self._move.position_mm)
        if motion.direction and self._travel != (self._step, motion.direction):
            self._turn(motion.direction)
        if load.target_n != evidence.target_n and not evidence.is_sliding:
            evidence.loading, evidence.loaded_s = (1 if load.target_n > evidence.target_n else -1), time_s
        if not load.applied:
            evidence.loaded_s = time_s
        elif evidence.loading and (time_s > evidence.loaded_s + self._arrives_s or evidence.is_sliding):
            evidence.loading = 0
        evidence.take_loads(load.target_n, reading.shear_force_n, self._shear.floor)
        if NORMAL_FORCE not in self.watches:
            evidence.normal_n = load.target_n
        shear = self._shear
        if shear.take_up_n > evidence.friction_n + shear.floor and not self._known_friction_n:
            evidence.friction_n = self.state.friction_n = shear.take_up_n
        return evidence

    def _place_drive(self, is_known: bool) -> None:
        evidence, watch = self.evidence, self.drive_watch
        evidence.unseen_mm = (0.0, 0.0)
        if not is_known:
            evidence.unseen_mm = (
                max(0.0, watch.value - watch.range_mm[0]),
                max(0.0, watch.range_mm[1] - watch.value),
            )
        evidence.advance(watch.value)

    def _turn(self, direction: int) -> None:
        self._travel = (self._step, direction)
        self._tracking.turn(direction)
        self._shear.turn(direction, self.evidence.drive_mm)
        self.zero.turn()
        if NORMAL_FORCE in self.watches:
            self.normal_noise_n = self.watches[NORMAL_FORCE].tolerance / 2

    def _accepts(self, watch: SensorWatch, value: float, watching: Watching) -> bool:
        evidence = self.evidence
        if watching is _NOTHING or watch.value != watch.value:  # NaN until the first value
            watch.start_from(value, evidence)
        elif watch.is_usual(value, evidence):
            if not (watch.doubts or watch.was_away):  # as nearly always
                watch.accept(value, evidence)
                return True
            if watch.doubts and watch.has_come_back(value, watch.first_doubted, watch.value):
                self._note_spike(watch)
            self._accept(watch, value)
        elif watch.doubts < self._recheck_readings:
            self.is_rechecking = True
            return self._withhold(watch, value)
        elif watching is Watching.SPIKES:
            watch.start_from(value, evidence)
        elif not watch.fault_confirmed and watch.is_possible(value, evidence):
            if watch.leaves_doubt(value, evidence):
                is_of_shear = watch.channel is SHEAR_FORCE
                seen = {"seen": watch.describe(value), "advice": watch.advice}
                reason = (
                    Message("monitor_step_at_rest", **seen)
                    if is_of_shear
                    else Message("monitor_step", **seen)
                )
                self.add(Finding("doubtful", reason, affects="all" if watch.channel.unit == "N" else "this"))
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
        if watch.was_away and watch is self._shear and self._shear.may_have_restarted(value, self.evidence):
            before_n, after_n, advice = as_shown(watch.value, 0), as_shown(value, 0), watch.advice
            reason = Message("monitor_load_cell_restarted", before_n=before_n, after_n=after_n, advice=advice)
            self.add(Finding("doubtful", reason, affects="all"))
        watch.accept(value, self.evidence)

    def _withhold(self, watch: SensorWatch, value: float) -> bool:
        if not watch.doubts:
            watch.first_doubted, watch.moved_the_shear_force = value, False
            watch.was_at_rest = not (self.evidence.direction or self.evidence.was_rechecking)
        watch.moved_the_shear_force |= self._shear.doubts > 0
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
        elif watch.channel is DRIVE_POSITION and self.watches.get(HORIZONTAL, watch).doubts:
            self._flag_stage(seen)  # The box may have moved.
        return Message("monitor_sensor_fault", seen=seen, advice=watch.advice)

    def _flag_stage(self, seen: Message, verdict: Verdict = "doubtful") -> None:
        """The fault has an event of its own, so this only stays with the result."""
        self.state.findings.append(Finding(verdict, Message("monitor_stopped", cause=seen)))

    def _doubt_once(self, reason: Message) -> None:
        """Unless the same has been said of this sensor with other figures."""
        said = ((finding.reason.code, finding.reason.params.get("sensor")) for finding in self.state.findings)
        if (reason.code, reason.params.get("sensor")) not in said:
            self.add(Finding("doubtful", reason))

    def _end_stretch(self) -> None:
        for finding in self._stretches.end(
            self._load.state.target_n, self.evidence.friction_n, self._sheared
        ):
            self.add(finding)

    def _compare_actuator(self) -> None:
        """The regulator accepts the load cell, so a wrong cell shows only in the trim that it asks for."""
        state, trim = self.state, self._load.state.trim
        if NORMAL_FORCE not in self.watches or self._rig.dead_weights or self.evidence.height_steers_load:
            return
        state.first_trim = trim if state.first_trim is None else state.first_trim
        blur = self.normal_noise_n / self._first_load_n
        if abs(trim) > ACTUATOR_AGREES_WITHIN + blur / 2:
            self.add(Finding("doubtful", Message("monitor_actuator_disagrees", by_fraction=abs(trim))))
        elif (drift := abs(trim - state.first_trim)) > ACTUATOR_DRIFTS_WITHIN + blur / 2:
            self.add(Finding("doubtful", Message("monitor_actuator_drifted", by_fraction=drift)))
