"""The state machine: readings and results of fits go in, and outputs come out.

It owns the gauges, the motion, the normal load and the monitor. A step reads a `Situation`, and asks.
"""

import pickle
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from shearpilot.control import actions as act
from shearpilot.control.actions import Actions, Situation
from shearpilot.control.motion import ManualMotion, MotionPlanner
from shearpilot.control.normal_load import NormalLoad
from shearpilot.control.procedure import build_procedure
from shearpilot.control.schedule import Schedule
from shearpilot.control.stage_verdict import (
    EndedStage,
    findings_at_its_end,
    verdict_message,
)
from shearpilot.control.steps.consolidate import Consolidate
from shearpilot.control.steps.mounting import MountSpecimen, Unload, Zero
from shearpilot.control.steps.step import Step
from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    Reading,
    RigCapabilities,
    RigCommand,
)
from shearpilot.messages import Message
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.evidence import Evidence
from shearpilot.monitor.gauges import Gauges
from shearpilot.monitor.monitor import IntegrityMonitor, Watching
from shearpilot.plan.checkpoint import Checkpoint, UncheckedResult
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Finding, Level, Outcome, ResidualOutcome, Sample, StageOutcome
from shearpilot.plan.states import TRANSITIONS, Phase, State, Trigger
from shearpilot.predict.estimate import Estimate
from shearpilot.soil.curve import Curve

GOOD_READINGS_TO_GO_ON = 3
_RUNNING, _READY, _RETURNING = State.RUNNING, State.READY, Phase.RETURNING  # quicker to look up
_EARLIER_PHASES = (Phase.CYCLING, Phase.HISTORY)
CHECKPOINT_PERIOD_S = 10.0  # between those that changes of step and state bring


@dataclass(frozen=True)
class Fit:
    """A slow calculation. `work` may run in any thread; its result goes to `accept` in the controller's."""

    work: Callable[[], Any]
    accept: Callable[[Any], None]


Output = RigCommand | Event | Estimate | Outcome | Fit | Checkpoint | Plan


class Controller:
    def __init__(
        self,
        plan: Plan,
        rig: RigCapabilities,
        checkpoint: Checkpoint | None = None,
        outcomes: Sequence[Outcome] = (),
    ) -> None:
        self.plan, self.rig = plan, rig
        self.state = State.READY
        self.reason: Message | None = None
        self.prompt: Message | None = None
        self.time_s = 0.0
        self.outcomes = tuple(outcomes)
        self.checkpoint = checkpoint = checkpoint or Checkpoint()
        self.gauges = Gauges(plan, rig, checkpoint.datum)
        limit_n = plan.limits.max_shear_force_n or rig.max_shear_force_n
        self._is_run_by_hand = rig.drive.kind == "manual"
        planner = ManualMotion if self._is_run_by_hand else MotionPlanner
        self.motion = planner(rig, self.gauges, limit_n)
        self.load = NormalLoad(rig, plan.limits, self.gauges, checkpoint.load)
        evidence = Evidence(plan, rig, checkpoint.integrity, self.gauges, self.motion, self.load)
        self.monitor = IntegrityMonitor(evidence)
        self.schedule = Schedule()
        self.steps = build_procedure(plan, rig)
        self.step = self.steps[checkpoint.step]
        step_state = vars(self.step.state)  # An earlier release may have stored more keys, or fewer.
        step_state.update({key: value for key, value in checkpoint.notes.items() if key in step_state})
        self._outputs: list[Output] = []
        self._curves: Mapping[int, Curve] = {}
        self._after_the_stop: Callable[[Situation], Actions] | None = None
        self._step_is_over = any(outcome.step == checkpoint.step for outcome in outcomes)
        self._announced: tuple[int, Phase] | None = None
        self._last_time_s: float | None = None
        self._trouble_since_s: float | None = None
        self._overdue = Debounce(rig.stale_after_s)
        self._is_holding = self._recording_ended = False
        self._good_readings = 0
        self._dt_s = self._saved_s = 0.0

    @property
    def first_stage_to_shear(self) -> int:
        return 1 + max((o.stage for o in self.outcomes if isinstance(o, StageOutcome)), default=0)

    @property
    def can_extend_consolidation(self) -> bool:
        return isinstance(self.step, Consolidate) and self.step.can_be_extended and not self._step_is_over

    @property
    def can_end_step(self) -> bool:
        return self.step.can_end_early and not self._step_is_over

    @property
    def has_outputs(self) -> bool:
        return bool(self._outputs or self.monitor.findings.events)

    @property
    def has_work_after_a_stop(self) -> bool:
        return self._after_the_stop is not None

    def take_outputs(self) -> list[Output]:
        findings = self.monitor.findings
        outputs, self._outputs, findings.events = [*findings.events, *self._outputs], [], []
        return outputs

    def recall(self, curves: Mapping[int, Curve], readings: Iterable[tuple[Reading, Sample]]) -> None:
        """On resuming: the finished stages' curves, and the present step's recorded readings."""
        self._curves = curves
        now = self.situation()
        for reading, sample in readings:
            self.monitor.stretches.observe(sample, reading.drive_position_mm)
            for action in self.step.observe(sample, now):
                if isinstance(action, act.Compute):
                    list(action.then(action.work(), now))
        self.take_outputs()

    def update(self, reading: Reading, trouble: Message | None = None) -> Sample:
        """Take one reading. `trouble` is an outside reason to keep the motor still, such as a full disk."""
        if self._after_the_stop:
            self.work_after_a_stop()
        self._keep_time(reading.time_s)
        self._recording_ended = reading.recording_ended
        monitor, step = self.monitor, self.step
        self.gauges.take(
            monitor.screen(reading, step.watching, step.phase, step.stage), self.load.state.target_n
        )
        if reading.auxiliary:
            self.gauges.take_auxiliary(reading.auxiliary, step.watching is Watching.EVERYTHING)
        self.load.follow_measured()
        if self.state.has_ended:
            return self.sample()
        if self._is_run_by_hand:
            self._follow_the_operator()
        sample = None
        try:
            monitor.check(reading)
            overdue = step.overdue(self.gauges.displacement_mm)
            long_overdue = self._overdue.lasting(overdue, self.time_s)
            self._weigh_trouble(monitor.trouble or trouble or long_overdue)
            self._hold(monitor.is_rechecking or overdue is not None)
            is_running = self.state is _RUNNING and not self._is_holding
            if is_running and (self._step_is_over or not step.state.begun):
                self._enter_step()
            sample, now = self.sample(), self.situation()
            monitor.stretches.observe(sample, reading.drive_position_mm)
            if self.step.state.begun and (actions := self.step.observe(sample, now)):
                self._carry_out(actions)
            if is_running:
                self._advance(now)
            if self._trouble_since_s is None and not (monitor.is_rechecking or self.state.has_ended):
                self._send(self.load.regulate(reading.time_s))
        except UnsafeError as error:
            self.fault(error.message)
        if reading.time_s - self._saved_s >= CHECKPOINT_PERIOD_S:
            self._save()
        return sample or self.sample()

    def work_after_a_stop(self, *, cannot_wait: bool = False) -> None:
        """Call it once the stop has gone out. If nobody does, the next reading or command does.

        An operator takes a while to stop, and the stage is sheared until they have.
        """
        if (then := self._after_the_stop) and (cannot_wait or not self.motion.direction):
            self._after_the_stop = None
            self._carry_out(then(self.situation()))

    def go(self, trigger: Trigger, reason: Message | None = None) -> None:
        self.state, self.reason = TRANSITIONS[self.state][trigger], reason
        if self.state is not State.RUNNING:
            self._send(self.motion.stop())
        self._announce_state()
        self._save()

    def _announce_state(self) -> None:
        state, reason = self.state, self.reason
        message = Message("test_state", state=state, reason=reason)
        kind = "fault" if state is State.FAULTED else "state"
        if state is State.WAITING:
            self.checkpoint.prompts += 1
            # The gauge answers an instruction. An Enter that came late for one would answer the next prompt.
            self.tell("instruction" if self.motion.is_asking else "prompt", self.prompt or message, "warning")
        elif self.motion.direction and state is not State.RUNNING:  # Only the operator can stop it.
            self.motion.must_stop = True
            self.reason = Message("motion_stop_by_hand", reason=reason)
            self.tell(kind, Message("motion_stop_by_hand", reason=message), "error")
        elif state is State.FAULTED:
            self.tell(kind, message, "error")
        else:
            self.tell(kind, message, "warning" if reason else "info")

    def confirm(self) -> None:
        """What the prompt asked for has been done."""
        if self.motion.is_asking:
            self.motion.take_as_done()
        else:
            self.step.confirm(self.situation())
        self.go(Trigger.CONFIRM)

    def follow(self, plan: Plan, steps: list[Step]) -> None:
        """Go on under a changed plan."""
        self.plan, self.monitor.evidence.plan, self.steps = plan, plan, steps
        self.checkpoint.plan_revision += 1
        self.step.follow(plan)
        self._outputs.append(plan)

    def note_change(self) -> None:
        """The operator has changed how the test goes on."""
        self.schedule = Schedule()
        self._save()

    def fault(self, cause: Message) -> None:
        if not self.state.has_ended:
            self.go(Trigger.FAULT, cause)

    def interrupt(self, cause: Message) -> None:
        self.work_after_a_stop()
        if not self.state.has_ended:
            self.go(Trigger.INTERRUPT, cause)

    def tell(self, kind: str, message: Message, level: Level = "info") -> None:
        self._outputs.append(Event(self.time_s, kind, message, level))

    def situation(self) -> Situation:
        gauges, load, zero, overrides = self.gauges, self.load, self.monitor.zero, self.checkpoint.overrides
        # A new load must come close. One that is only watched, or that has come off, may show its noise.
        is_watched = self.monitor.evidence.is_sliding or not load.state.target_n
        travel_mm, near_n, noise_n = gauges.travel_mm, load.near_n, self.monitor.tracking.normal_noise_n
        return Situation(
            self.time_s,
            self._dt_s,
            gauges.displacement_mm,
            gauges.offset_mm,
            self.rig.max_travel_mm - travel_mm,
            travel_mm - self.rig.min_travel_mm,
            gauges.shear_stress_kpa,
            gauges.normal_stress_kpa,
            gauges.vertical_mm,
            load.measured_n,
            load.state.target_n,
            noise_n if is_watched and noise_n > near_n else near_n,
            load.fraction_of_target,
            self.motion.direction,
            self.monitor.is_steady,
            self._recording_ended,
            overrides.rate_mm_per_min,
            overrides.target_mobilization,
            self.outcomes,
            self._curves,
            not self.rig.dead_weights,
            zero.is_free,
            zero.level_mm,
            zero.search_n / gauges.force_n(1.0) if zero.is_unloading else 0.0,
        )

    def normal_stress_kpa(self) -> float:
        """With weights and no load cell, it is that of the weights that the operator last confirmed."""
        step = self.step
        if self.rig.dead_weights and not self.gauges.has_normal_force:
            is_waiting = (
                isinstance(step, Consolidate) and not step.is_flooding and step.state.loaded_s is None
            )
            if is_waiting or isinstance(step, Unload | MountSpecimen):
                last = next(
                    s for s in reversed(self.steps[: step.index]) if isinstance(s, Consolidate | Zero)
                )
                return last.normal_stress_kpa if isinstance(last, Consolidate) else 0.0
        return self.gauges.normal_stress_kpa

    def sample(self) -> Sample:
        gauges, step = self.gauges, self.step
        fresh, is_zeroed = gauges.fresh, step.index > 0
        has_normal = NORMAL_FORCE in fresh or not gauges.has_normal_force
        return Sample(
            self.time_s,
            step.number,
            step.index,
            step.phase,
            gauges.displacement_mm if is_zeroed and gauges.position_channel in fresh else None,
            gauges.shear_stress_kpa if SHEAR_FORCE in fresh else None,
            self.normal_stress_kpa() if has_normal else None,
            gauges.vertical_mm if is_zeroed and VERTICAL in fresh else None,
            self.monitor.doubted,
            gauges.auxiliary,
        )

    def _carry_out(self, actions: Actions) -> None:
        for action in actions:
            match action:
                case act.Move():
                    self._send(self.motion.run(action.rate_mm_per_min, self._dt_s, action.within_mm))
                case act.HoldStress(stress_kpa, max_mm_per_min, direction):
                    self._send(self.motion.follow_stress(stress_kpa, max_mm_per_min, direction, self._dt_s))
                case act.Halt():
                    self._send(self.motion.halt())
                case act.SteerLoad(force_n):
                    self.load.steer_to(force_n)
                case act.ChangeLoad(force_n):
                    self.load.change_to(force_n)
                case act.LoadApplied():
                    self.load.mark_applied()
                case act.TakeZero(of):
                    if of == "specimen":
                        self.monitor.zero.mount()
                    else:
                        self.monitor.zero.check_before_stage()
                    self.gauges.take_zero(of)
                case act.ZeroNotFound():
                    self.monitor.zero.not_found()
                case act.Tell(kind, message, level):
                    self.tell(kind, message, level)
                case act.Doubt(message):
                    self.tell("warning", message, "warning")
                    self.checkpoint.doubts.append(message)
                case act.Ask(prompt):
                    self.prompt = prompt
                    self.go(Trigger.ASK)
                case act.Compute(work, then):
                    self._outputs.append(Fit(work, partial(self._accept, then)))
                case act.AfterTheStop(then_conclude):
                    self._after_the_stop = then_conclude
                case act.Conclude(outcome, curve):
                    self._conclude(outcome, curve)
                case act.Done():
                    self._end_step()
                case Estimate():
                    self._outputs.append(action)

    def _send(self, command: RigCommand | None) -> None:
        if command:
            self._outputs.append(command)

    def _accept(self, then: Callable[[Any, Situation], Actions], result: object) -> None:
        self._carry_out(then(result, self.situation()))

    def _conclude(self, outcome: Outcome, curve: Curve | None) -> None:
        if isinstance(outcome, StageOutcome | ResidualOutcome):
            doubts = (Finding("doubtful", doubt, "procedure") for doubt in self.checkpoint.doubts)
            findings = (*self.monitor.take_findings(self.plan), *doubts, *(outcome.findings or ()))
            outcome, self.checkpoint.doubts = replace(outcome, findings=findings), []
            if isinstance(outcome, StageOutcome):
                largest_kpa = outcome.largest_shear_stress_kpa
            else:
                largest_kpa = outcome.shear_stress_kpa
            self.monitor.zero.await_check(
                UncheckedResult(outcome.step, outcome.stage, self.gauges.force_n(max(0.0, largest_kpa)))
            )
        if curve is not None:
            self._curves = {**self._curves, outcome.stage: curve}
        if isinstance(outcome, StageOutcome):
            outcome = self._judged(outcome)
        self.outcomes += (outcome,)
        self._outputs.append(outcome)
        if isinstance(outcome, StageOutcome):
            self.tell(
                "verdict", verdict_message(outcome), "info" if outcome.verdict == "sound" else "warning"
            )
        self._save()  # with the outcome, or a crash would bring its findings back

    def _judged(self, outcome: StageOutcome) -> StageOutcome:
        checkpoint = self.checkpoint
        stages = [
            EndedStage(
                each, None, checkpoint.earlier_kpa.get(each.stage), checkpoint.reverse_kpa.get(each.stage)
            )
            for each in (*self.outcomes, outcome)
            if isinstance(each, StageOutcome)
        ]
        findings = findings_at_its_end(stages, self.plan, self._curves)
        if self.plan.residual or outcome.stage < len(self.plan.stages):
            kept, own_reasons = self.monitor.state.findings, [each.reason for each in outcome.findings or ()]
            findings += [replace(each, affects="later") for each in kept if each.reason not in own_reasons]
        return replace(outcome, peak_findings=tuple(findings))

    def _follow_other_stresses(self, phase: Phase, stress_kpa: float) -> None:
        checkpoint, number = self.checkpoint, self.step.number
        if phase is _RETURNING:
            checkpoint.reverse_kpa[number] = max(checkpoint.reverse_kpa.get(number, 0.0), -stress_kpa)
        elif phase in _EARLIER_PHASES:
            checkpoint.earlier_kpa[number] = max(checkpoint.earlier_kpa.get(number, 0.0), abs(stress_kpa))

    def _follow_the_operator(self) -> None:
        is_done = self.motion.follow(self.time_s)
        if self.state is State.WAITING:
            self.step.state.active_s += self.motion.ran_on_s
            if is_done:
                self.confirm()
        self.work_after_a_stop()

    def _keep_time(self, time_s: float) -> None:
        self._dt_s = 0.0 if self._last_time_s is None else time_s - self._last_time_s
        self.time_s = self._last_time_s = time_s
        if self._dt_s > self.rig.stale_after_s + self.rig.poll_period_s:
            self.tell("gap", Message("test_gap", gap_s=self._dt_s), "warning")
            self._send(self.motion.halt())
            self._dt_s = 0.0

    def _hold(self, must_hold: bool) -> None:
        """Keep the rig still for a moment, without troubling the operator."""
        # A drive that may be moving by itself is stopped again, whatever it has been told before.
        if (must_hold and not self._is_holding) or DRIVE_POSITION in self.monitor.doubted:
            self._send(self.motion.stop())
        self._is_holding = must_hold

    def _weigh_trouble(self, trouble: Message | None) -> None:
        time_s = self.time_s
        if trouble is None:
            self._good_readings += 1
            if self.state is _READY:
                self._trouble_since_s = None
                self.go(Trigger.START)
            elif self._trouble_since_s is not None and self._good_readings >= GOOD_READINGS_TO_GO_ON:
                self._trouble_since_s = None
                self.load.send_again()
                if self.state is State.SUSPENDED:
                    self.go(Trigger.READINGS_BACK)
            return
        self._good_readings = 0
        if self._trouble_since_s is None:
            self._trouble_since_s = time_s
        if self.state is State.RUNNING:
            self.go(Trigger.READINGS_LOST, trouble)
        # An operator who is changing the specimen may well have the gauges off it.
        elif self.state is State.WAITING:
            self._trouble_since_s = time_s
        elif time_s - self._trouble_since_s > self.rig.give_up_after_s:
            raise UnsafeError(
                Message("test_suspended_too_long", reason=trouble, for_s=time_s - self._trouble_since_s)
            )

    def _enter_step(self) -> None:
        if self._step_is_over and self.step is not self.steps[-1]:
            following = self.steps[self.step.index + 1]
            # A contactor that has stuck must show before anyone handles the rig, or the motor is reversed.
            must_be_off = following.watching is not Watching.EVERYTHING or following.phase is Phase.RETURNING
            if not (must_be_off and self.monitor.motor_may_still_run):
                self.step, self._step_is_over = following, False
        if not self.step.state.begun:
            self.step.state.begun = True
            self._carry_out(self.step.begin(self.situation()))
            self._save()

    def _advance(self, now: Situation) -> None:
        step = self.step
        if self._announced != (place := (step.index, step.phase)):
            self._announced = place
            self.tell("phase", Message("test_phase", stage=step.number, phase=step.phase))
            self._save()
        step.state.active_s += self._dt_s
        self._follow_other_stresses(step.phase, now.shear_stress_kpa)
        self._carry_out((act.Done(),) if self._step_is_over else step.advance(now))
        may_ask = self._is_run_by_hand and self.state is _RUNNING
        if may_ask and (prompt := self.motion.next_prompt(self.time_s)):
            self._carry_out((act.Ask(prompt),))

    def _end_step(self) -> None:
        self._step_is_over = True
        self._send(self.motion.halt())
        is_still = not (self.motion.direction or self.monitor.motor_may_still_run)
        if self.step is self.steps[-1] and self.state is State.RUNNING and is_still:
            self.go(Trigger.FINISH)

    def _save(self) -> None:
        self._saved_s = self.time_s
        snapshot = replace(self.checkpoint, step=self.step.index, notes=vars(self.step.state))
        self._outputs.append(pickle.loads(pickle.dumps(snapshot)))  # far quicker than deepcopy
