"""The state machine: readings, results of fits and operator commands go in, and outputs come out."""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict, replace

from shearpilot.control.drive import fastest_rate_mm_per_min, rate_limit_in_words
from shearpilot.control.machine import Machine
from shearpilot.control.memory import Checkpoint
from shearpilot.control.operator import CommandRefusedError, OperatorCommand
from shearpilot.control.outcomes import Outcome, Sample
from shearpilot.control.outputs import Fit, Output, UnsafeError
from shearpilot.control.plan import Plan
from shearpilot.control.procedure import build_procedure
from shearpilot.control.rates import too_fast_warning
from shearpilot.control.states import TRANSITIONS, Phase, State, Trigger
from shearpilot.control.steps.shear import ShearStage
from shearpilot.core.capabilities import RigCapabilities
from shearpilot.core.signals import (
    DRIVE_POSITION,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    Reading,
)
from shearpilot.soil.curve import Curve

GOOD_READINGS_TO_GO_ON = 3
CHECKPOINT_PERIOD_S = 10.0  # between those that changes of step and state bring
_TRIGGERS = {
    "pause": Trigger.PAUSE,
    "continue": Trigger.CONTINUE,
    "confirm": Trigger.CONFIRM,
    "abort": Trigger.ABORT,
    "emergency_stop": Trigger.EMERGENCY_STOP,
}


class Controller:
    def __init__(
        self,
        plan: Plan,
        rig: RigCapabilities,
        memory: Checkpoint | None = None,
        outcomes: Sequence[Outcome] = (),
    ) -> None:
        self.state = State.READY
        self.reason: str | None = None
        self.memory = memory = memory or Checkpoint()
        self.machine = machine = Machine(plan, rig, memory, outcomes)
        self.steps = build_procedure(machine)
        self.step = self.steps[memory.step]
        self.step.notes = replace(self.step.notes, **memory.notes)
        self.monitor = machine.monitor
        self._is_holding = False
        self._overdue_since_s: float | None = None
        self._step_is_over = any(outcome.step == memory.step for outcome in outcomes)
        self._announced: tuple[int, Phase] | None = None
        self._last_time_s: float | None = None
        self._trouble_since_s: float | None = None
        self._good_readings = 0
        self._saved_s = 0.0

    def recall(self, curves: Mapping[int, Curve], readings: Iterable[tuple[Reading, Sample]]) -> None:
        """On resuming: the finished stages' curves, and the present step's recorded readings."""
        self.machine.curves.update(curves)
        for reading, sample in readings:
            self.monitor.observe(sample, reading.drive_position_mm)
            self.step.observe(sample)
            if self.machine.outbox:
                for fit in (output for output in self.take_outputs() if isinstance(output, Fit)):
                    fit.accept(fit.work())
        self.machine.outbox.clear()

    def take_outputs(self) -> list[Output]:
        outputs = self.machine.outbox.copy()
        self.machine.outbox.clear()
        return outputs

    def update(self, reading: Reading, trouble: str | None = None) -> Sample:
        """Take one reading. `trouble` is an outside reason to keep the motor still, such as a full disk."""
        machine = self.machine
        self._keep_time(reading.time_s)
        machine.recording_ended = reading.recording_ended
        monitor, step = self.monitor, self.step
        believed = monitor.screen(reading, step.watching, step.phase, step.stage)
        machine.gauges.take(believed, machine.load.memory.target_n)
        machine.load.follow_measured()
        if self.state.has_ended:
            return self.sample()
        sample = None
        try:
            monitor.check(reading)
            overdue = step.overdue
            self._weigh_trouble(monitor.trouble or trouble or self._if_long_overdue(overdue))
            self._hold(monitor.is_looking or overdue is not None)
            is_running = self.state is State.RUNNING and not self._is_holding
            if is_running and (self._step_is_over or not self.step.notes.begun):
                self._enter_step()
            sample = self.sample()
            monitor.observe(sample, reading.drive_position_mm)
            if self.step.notes.begun:
                self.step.observe(sample)
            if is_running:
                self._advance()
            if self._trouble_since_s is None and not (monitor.is_looking or self.state.has_ended):
                machine.load.regulate(reading.time_s)
        except UnsafeError as error:
            self.fault(str(error))
        if reading.time_s - self._saved_s >= CHECKPOINT_PERIOD_S:
            self._save()
        return sample or self.sample()

    def command(self, command: OperatorCommand) -> None:
        """Carry out an operator's command, or raise CommandRefusedError and change nothing."""
        if trigger := _TRIGGERS.get(command.action):
            if trigger not in TRANSITIONS.get(self.state, {}):
                raise CommandRefusedError(f"cannot {trigger} a test that is {self.state}.")
            if trigger is Trigger.CONFIRM:
                if command.prompt_id not in (None, self.memory.prompts):
                    raise CommandRefusedError(
                        f"that confirms prompt {command.prompt_id}, but prompt {self.memory.prompts} is "
                        f"waiting: {self.step.prompt}"
                    )
                self.step.confirm()
            self._go(trigger, "emergency stop" if trigger is Trigger.EMERGENCY_STOP else None)
        elif self.state.has_ended:
            raise CommandRefusedError(f"the test is {self.state}.")
        elif command.rate_mm_per_min is not None:
            self._set_rate(command.rate_mm_per_min)
        elif command.target_mobilization is not None:
            self.machine.overrides.target_mobilization = command.target_mobilization
            if isinstance(self.step, ShearStage):
                self.step.advisor.set_target(command.target_mobilization)
        elif self._step_is_over or not self.step.end_early():
            raise CommandRefusedError(f"nothing can be ended while the test is {self.step.phase}.")
        self._save()

    def fault(self, cause: str) -> None:
        if not self.state.has_ended:
            self._go(Trigger.FAULT, cause)

    def interrupt(self, cause: str) -> None:
        if not self.state.has_ended:
            self._go(Trigger.INTERRUPT, cause)

    def _go(self, trigger: Trigger, reason: str | None = None) -> None:
        self.state, self.reason = TRANSITIONS[self.state][trigger], reason
        if self.state is not State.RUNNING:
            self.machine.drive.stop()
        message = f"The test is {self.state}" + (f": {reason}" if reason else "")
        if self.state is State.WAITING:
            self.memory.prompts += 1
            self.machine.tell("prompt", self.step.prompt or message, "warning")
        elif self.state is State.FAULTED:
            self.machine.tell("fault", message, "error")
        else:
            self.machine.tell("state", message, "warning" if reason else "info")
        self._save()

    def _keep_time(self, time_s: float) -> None:
        machine = self.machine
        dt_s = 0.0 if self._last_time_s is None else time_s - self._last_time_s
        machine.time_s = self._last_time_s = time_s
        if dt_s > machine.rig.stale_after_s + machine.rig.poll_period_s:
            machine.tell("gap", f"No readings for {dt_s:.0f} s", "warning")
            machine.drive.halt()
            dt_s = 0.0
        machine.dt_s = dt_s

    def _hold(self, must_hold: bool) -> None:
        """Keep the rig still for a moment, without troubling the operator."""
        # A drive that may be moving by itself is stopped again, whatever it has been told before.
        if (must_hold and not self._is_holding) or DRIVE_POSITION in self.monitor.doubted:
            self.machine.drive.stop()
        self._is_holding = must_hold

    def _if_long_overdue(self, overdue: str | None) -> str | None:
        time_s = self.machine.time_s
        if overdue is None or self._overdue_since_s is None:
            self._overdue_since_s = time_s if overdue else None
        return (
            overdue if time_s - (self._overdue_since_s or time_s) > self.machine.rig.stale_after_s else None
        )

    def _weigh_trouble(self, trouble: str | None) -> None:
        time_s = self.machine.time_s
        if trouble is None:
            self._good_readings += 1
            if self.state is State.READY:
                self._trouble_since_s = None
                self._go(Trigger.START)
            elif self._trouble_since_s is not None and self._good_readings >= GOOD_READINGS_TO_GO_ON:
                self._trouble_since_s = None
                self.machine.load.send_again()
                if self.state is State.SUSPENDED:
                    self._go(Trigger.READINGS_BACK)
            return
        self._good_readings = 0
        if self._trouble_since_s is None:
            self._trouble_since_s = time_s
        if self.state is State.RUNNING:
            self._go(Trigger.READINGS_LOST, trouble)
        # An operator who is changing the specimen may well have the gauges off it.
        elif self.state is State.WAITING:
            self._trouble_since_s = time_s
        elif time_s - self._trouble_since_s > self.machine.rig.give_up_after_s:
            raise UnsafeError(f"{trouble}, and has been for {time_s - self._trouble_since_s:.0f} s")

    def _enter_step(self) -> None:
        if self._step_is_over and self.step is not self.steps[-1]:
            self.step, self._step_is_over = self.steps[self.step.index + 1], False
        step = self.step
        if not step.notes.begun:
            step.notes.begun = True
            step.begin()
            self._save()

    def _advance(self) -> None:
        machine, step = self.machine, self.step
        if self._announced != (place := (step.index, step.phase)):
            self._announced = place
            machine.tell("phase", f"Stage {step.number}: {step.phase}")
            self._save()
        step.notes.active_s += machine.dt_s
        self._step_is_over = self._step_is_over or step.advance()
        if step.prompt:
            self._go(Trigger.ASK)
        elif self._step_is_over:
            machine.drive.halt()
            if step is self.steps[-1]:
                self._go(Trigger.FINISH)

    def _set_rate(self, rate_mm_per_min: float) -> None:
        if rate_mm_per_min > fastest_rate_mm_per_min(self.machine.rig):
            raise CommandRefusedError(f"rate_mm_per_min: {rate_limit_in_words(self.machine.rig)}.")
        self.machine.overrides.rate_mm_per_min = rate_mm_per_min
        if warning := too_fast_warning(self.machine, self.step.number, rate_mm_per_min):
            self.machine.warn(warning)

    def _save(self) -> None:
        self._saved_s = self.machine.time_s
        notes = asdict(self.step.notes)
        self.machine.outbox.append(replace(deepcopy(self.memory), step=self.step.index, notes=notes))

    def sample(self) -> Sample:
        gauges, step = self.machine.gauges, self.step
        fresh, is_zeroed = gauges.fresh, step.index > 0
        has_normal = NORMAL_FORCE in fresh or not gauges.has_normal_force
        return Sample(
            self.machine.time_s,
            step.number,
            step.index,
            step.phase,
            gauges.displacement_mm if is_zeroed and gauges.position_channel in fresh else None,
            gauges.shear_stress_kpa if SHEAR_FORCE in fresh else None,
            gauges.normal_stress_kpa if has_normal else None,
            gauges.vertical_mm if is_zeroed and VERTICAL in fresh else None,
            self.monitor.doubted,
        )
