"""Before and after a specimen: take the load off, wait for the operator, and set the zeros."""

from dataclasses import dataclass

from shearpilot.control.actions import Actions, Ask, ChangeLoad, Done, Doubt, Situation, TakeZero, Tell
from shearpilot.control.steps.step import Step, StepState
from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.monitor import Watching
from shearpilot.plan.model import Plan
from shearpilot.plan.states import Phase
from shearpilot.soil.curve_checks import is_off_zero

UNLOADED = 0.02  # of the last normal load
SETTLING_S = 10.0
LONGEST_LOAD_CHANGE_S = 300.0


@dataclass
class AskedState(StepState):
    confirmed: bool = False


class Zero(Step):
    phase = Phase.PREPARING
    watching = Watching.SPIKES

    def advance(self, now: Situation) -> Actions:
        if not now.is_steady and self.state.active_s < LONGEST_LOAD_CHANGE_S:
            return
        self.watching = Watching.EVERYTHING
        yield TakeZero("specimen")
        if is_off_zero(now.shear_stress_kpa, self.normal_stress_kpa):
            yield Doubt(Message("step_preload", stress_kpa=now.shear_stress_kpa))
        yield Done()


class MountSpecimen(Step):
    phase = Phase.PREPARING
    watching = Watching.NOTHING
    state: AskedState

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int) -> None:
        super().__init__(plan, rig, number)
        self.state = AskedState()
        self.manual_step = Message(
            "prompt_next_mount", name=plan.specimen_of(number).name or None, stage=number
        )

    def advance(self, now: Situation) -> Actions:
        if self.state.confirmed:
            yield Done()
        else:
            yield Ask(
                Message("prompt_mount", mount=self.manual_step, has_weights=bool(self.rig.dead_weights))
            )

    def confirm(self, now: Situation) -> None:
        self.state.confirmed = True


class Unload(Step):
    phase = Phase.PREPARING
    watching = Watching.NOTHING

    def begin(self, now: Situation) -> Actions:
        yield ChangeLoad(0.0)

    def advance(self, now: Situation) -> Actions:
        if self.rig.dead_weights:
            if self.number == len(self.plan.stages):
                yield Tell("phase", Message("step_weights_may_come_off"))
            yield Done()
        elif now.normal_force_n <= now.load_tolerance_n + UNLOADED * self.force_n(self.normal_stress_kpa):
            if self.state.active_s >= SETTLING_S:
                yield Done()
        elif self.state.active_s > max(LONGEST_LOAD_CHANGE_S, self.rig.give_up_after_s):
            raise UnsafeError(Message("step_normal_load_stuck", force_n=now.normal_force_n))
