"""The integrity monitor: it decides which values to accept, and when to stop.

A value that its watch cannot explain is withheld, and the rig holds still for a re-check. If the value
goes back, it was a spike. If it stays and a specimen could have done it, it is accepted. Else it is a fault.
"""

import math
from enum import Enum, auto
from typing import cast

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, NORMAL_FORCE, SHEAR_FORCE, Channel, Reading
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.auxiliary import AuxiliaryWatch
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.evidence import DELAY_S, Evidence
from shearpilot.monitor.force_watches import NormalForceWatch, ShearForceWatch
from shearpilot.monitor.limits import LimitWatch
from shearpilot.monitor.run_on import RunOnWatch
from shearpilot.monitor.stretches import Stretches
from shearpilot.monitor.tracking import Tracking
from shearpilot.monitor.watches import DriveWatch, HandDriveWatch, HorizontalWatch, SensorWatch, VerticalWatch
from shearpilot.monitor.zero import ZeroCheck
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Finding
from shearpilot.plan.shear import Stage
from shearpilot.plan.states import Phase
from shearpilot.soil.spikes import LOOK_READINGS

RECHECK_S = 1.5 * DELAY_S  # or LOOK_READINGS, whichever is longer
FAULT_AFTER_RECHECKS = 2.5  # so that a longer burst only suspends the test
STEADY_READINGS = 3  # two show that the one between them is no spike


class Watching(Enum):
    NOTHING = auto()  # the operator may be handling the rig
    SPIKES = auto()  # the zeros are about to be taken
    EVERYTHING = auto()


_NOTHING, _EVERYTHING = Watching.NOTHING, Watching.EVERYTHING  # quicker to look up, in every poll


class IntegrityMonitor:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.state, self.findings = evidence, evidence.state, evidence.findings
        rig = evidence.rig
        self._is_run_by_hand = rig.drive.kind == "manual"
        self.drive_watch = HandDriveWatch(evidence) if self._is_run_by_hand else DriveWatch(evidence)
        self.watches: dict[Channel, SensorWatch] = {DRIVE_POSITION: self.drive_watch}
        for kind in (NormalForceWatch, ShearForceWatch, HorizontalWatch, VerticalWatch):  # causes first
            if kind.channel in rig.sensors:
                self.watches[kind.channel] = kind(evidence)
        self._shear = cast(ShearForceWatch, self.watches[SHEAR_FORCE])
        self.zero, self.tracking = ZeroCheck(evidence, self.watches), Tracking(evidence, self.watches)
        self.stretches = Stretches(evidence, self.watches)
        self._limits = LimitWatch(evidence, self.watches, self._shear)
        self._auxiliary = AuxiliaryWatch(evidence, self.watches)
        self._run_on = None if rig.drive.kind == "counting" else RunOnWatch(evidence)
        self.trouble: Message | None = None  # why the test is suspended
        self.is_rechecking = False  # the rig must hold still, and nobody need be told yet
        self.doubted: tuple[Channel, ...] = ()  # at this reading
        self._recheck_readings = max(LOOK_READINGS, math.ceil(RECHECK_S / rig.poll_period_s))
        self._fault: tuple[SensorWatch, float] | None = None
        self._is_watching = self._was_rechecking = False
        self._steady_readings = 0
        self._set_point, self._switches = Debounce(rig.stale_after_s), Debounce(rig.stale_after_s)
        self._travel = (0, 0)  # the step and direction of the present stretch

    @property
    def is_steady(self) -> bool:
        """Every sensor has been accepted for a few readings, so that none of them is a spike."""
        return self._steady_readings >= STEADY_READINGS

    @property
    def motor_may_still_run(self) -> bool:
        return self._run_on is not None and not self._run_on.is_known_off

    def gather(self, reading: Reading, phase: Phase, stage: Stage) -> None:
        """Bring the evidence and the watches up to this reading, before any of its values is judged."""
        evidence, rig, direction = self.evidence, self.evidence.rig, self.evidence.motion.direction
        if evidence.loading or (evidence.direction and evidence.direction != direction):
            for watch in self.watches.values():
                watch.frozen.forget()
        if reading.time_s - evidence.time_s > rig.stale_after_s + rig.poll_period_s:
            for watch in self.watches.values():
                watch.was_away = True
        evidence.take_commands(reading.time_s, phase, stage)
        self.drive_watch.follow(evidence.motion.last_move)
        if direction and self._travel != (self.stretches.step, direction):
            self._travel = (self.stretches.step, direction)
            self.tracking.turn()
            self._shear.turn(direction)
            self.zero.turn()
        evidence.take_shear(reading.shear_force_n, self._shear.floor)

    def screen(
        self, reading: Reading, watching: Watching, phase: Phase, stage: Stage
    ) -> dict[Channel, float]:
        """The values that may be acted on."""
        self.gather(reading, phase, stage)
        evidence, shifts, time_s = self.evidence, self.state.zero_shifts, reading.time_s
        # An operator may stop at any time, and a box stands still while the drive crosses its backlash.
        is_moving = evidence.direction != 0 and not self._is_run_by_hand
        is_moving = is_moving and abs(evidence.shear_n) > evidence.seated_n
        self._is_watching, self._was_rechecking = watching is _EVERYTHING, self.is_rechecking
        self.trouble, self.is_rechecking, self.doubted, self._fault = None, False, (), None
        accepted: dict[Channel, float] = {}
        for channel, watch in self.watches.items():
            if (value := getattr(reading, watch.field)) is None:
                problem = reading.problems.get(channel)
                self._miss(watch, Message("monitor_stale", sensor=channel.label, problem=problem))
            elif not watch.low <= value <= watch.high:
                self._withhold(watch, value)
                seen = Quantity(value, channel.unit) if math.isfinite(value) else str(value)  # for JSON
                self._refuse(watch, Message("monitor_implausible", sensor=channel.label, value=seen))
            elif channel is not DRIVE_POSITION and watch.frozen.is_frozen_at(value, is_moving):
                self.doubted += (channel,)
                seen = Quantity(value, channel.unit)
                self._refuse(watch, Message("monitor_frozen", sensor=channel.label, value=seen))
                if self._is_watching:
                    self.findings.doubt(Message("monitor_froze", sensor=channel.label))
            else:
                if watch.frozen.is_update:
                    watch.add(value)
                if shifts:
                    value += shifts.get(channel, 0.0)
                watch.received_s = time_s
                if self._accepts(watch, value, watching):
                    accepted[channel] = value
                elif watch.frozen.has_just_woken and self._is_watching:
                    self.findings.doubt(Message("monitor_stood_and_jumped", sensor=channel.label))
            if channel is DRIVE_POSITION:
                self.drive_watch.place(channel in accepted)
            elif channel is NORMAL_FORCE:
                evidence.normal_n = watch.value
        if problem := self._set_point.lasting(reading.set_point_problem, time_s):
            self.trouble = self.trouble or Message("monitor_set_point_stale", problem=problem)
        if problem := self._switches.lasting(reading.switch_problem, time_s):
            self.trouble = self.trouble or problem
        if self.trouble and self._is_watching:
            self.state.was_held_up = True
        self._steady_readings = self._steady_readings + 1 if len(accepted) == len(self.watches) else 0
        return accepted

    def check(self, reading: Reading) -> None:
        """Raises UnsafeError. Call it once the gauges have taken what `screen` gave."""
        evidence = self.evidence
        self._limits.check(reading)
        if reading.set_point_fault:
            self.findings.add_fault(reading.set_point_fault, "invalid" if evidence.shearing else "doubtful")
            raise UnsafeError(Message("monitor_set_point_changed", seen=reading.set_point_fault))
        if (auxiliary := evidence.gauges.auxiliary) and self._is_watching:
            self.trouble = self._auxiliary.check(reading, auxiliary) or self.trouble
        try:
            if self._run_on:
                self._run_on.check(reading, self._is_watching, bool(self._fault))
            if self._is_watching:
                self._limits.check_ranges(reading)
            if not self._fault:
                self.tracking.check(self._is_watching, self._travel[0] == self.stretches.step > 0)
        except UnsafeError as error:  # These show late, so the curve already holds their readings.
            self.findings.add_fault(error.message)
            raise
        if self._fault:
            raise UnsafeError(self._explain(*self._fault))
        if self._steady_readings:
            self.zero.follow()

    def take_findings(self, plan: Plan) -> tuple[Finding, ...]:
        """For the result that is being concluded."""
        self.stretches.end()
        for channel, watch in self.watches.items():
            if watch.frozen.may_be_frozen:
                self.findings.doubt(Message("monitor_frozen_at_stop", sensor=channel.label))
        predicts = any(stage.ends_by_prediction for stage in plan.full_stages)
        if self.state.was_held_up and len(self._shear.slips) > 1 and predicts:
            # Each prediction is revised by the later stages, so an interruption in any of them moves all.
            self.state.was_held_up = False
            reason = Message("monitor_interrupted_on_slipping_soil")
            self.findings.add(Finding("doubtful", reason, "prediction"))
        self.tracking.compare_actuator()
        return self.findings.take()

    def _accepts(self, watch: SensorWatch, value: float, watching: Watching) -> bool:
        if watching is _NOTHING or watch.value != watch.value:  # NaN until the first value
            watch.start_from(value)
        elif watch.is_usual(value):
            if watch.doubts and watch.has_come_back(value, watch.first_doubted, watch.value):
                watch.note_spike()
            watch.accept(value)
        elif watch.doubts < self._recheck_readings:
            self.is_rechecking = True
            return self._withhold(watch, value)
        elif watching is Watching.SPIKES:
            watch.start_from(value)
        elif not watch.fault_confirmed and watch.is_possible(value):
            if reason := watch.doubt_of_step(value):
                affects_all = watch.channel.unit == "N"
                self.findings.add(Finding("doubtful", reason, affects="all" if affects_all else "this"))
            watch.accept(value)
        else:
            if not watch.fault_confirmed:  # The first may have caught only the start of the change.
                watch.first_doubted = value
            self.trouble, watch.fault_confirmed = self.trouble or watch.describe(value), True
            if watch.doubts >= FAULT_AFTER_RECHECKS * self._recheck_readings:
                self._fault = self._fault or (watch, value)
            return self._withhold(watch, value)
        watch.doubts, watch.fault_confirmed = 0, False
        return True

    def _withhold(self, watch: SensorWatch, value: float) -> bool:
        if not watch.doubts:
            watch.first_doubted, watch.moved_the_shear_force = value, False
            watch.was_at_rest = not (self.evidence.direction or self._was_rechecking)
        watch.moved_the_shear_force |= self._shear.doubts > 0
        watch.doubts += 1
        self.doubted += (watch.channel,)
        return False

    def _miss(self, watch: SensorWatch, problem: Message) -> None:
        watch.was_away = True
        self.is_rechecking |= watch.doubts > 0
        if self.evidence.time_s - watch.received_s > self.evidence.rig.stale_after_s:
            self.trouble = self.trouble or problem

    def _refuse(self, watch: SensorWatch, problem: Message) -> None:
        watch.received_s = -math.inf
        self._miss(watch, problem)

    def _explain(self, watch: SensorWatch, value: float) -> Message:
        seen = watch.describe(value)
        if watch.channel is NORMAL_FORCE:  # Unlike a gauge's, its step may be real, and reach the soil.
            is_lost = self.evidence.shearing and value < watch.value / 2
            self.findings.add_fault(seen, "invalid" if is_lost else "doubtful")
        elif watch.channel is DRIVE_POSITION and self.watches.get(HORIZONTAL, watch).doubts:
            self.findings.add_fault(seen)  # The box may have moved.
        return Message("monitor_sensor_fault", seen=seen, advice=watch.advice)
