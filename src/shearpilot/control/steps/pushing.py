"""How the box is pushed in shear: at a steady rate, at a rising stress, or held for creep or relaxation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shearpilot.control.actions import Action, Halt, HoldStress, Move, Situation, Tell
from shearpilot.control.steps.step import StepState
from shearpilot.messages import Message
from shearpilot.plan.shear import Hold, Stage


@dataclass
class PushState(StepState):
    target_stress_kpa: float = 0.0  # of stress control, or of a creep hold
    holds_done: int = 0
    hold_left_s: float | None = None
    held_s: float = 0.0


def push(stage: Stage, state: PushState, rate_mm_per_min: float, now: Situation) -> Iterator[Action]:
    if state.hold_left_s is None and state.holds_done < len(stage.holds):
        yield from _start_if_due(stage.holds[state.holds_done], state, now)
    if state.hold_left_s is not None:
        yield from _keep(stage.holds[state.holds_done], state, rate_mm_per_min, now)
    elif stage.control == "stress":
        state.target_stress_kpa += (stage.stress_rate_kpa_per_min or 0.0) / 60 * now.dt_s
        yield HoldStress(state.target_stress_kpa, rate_mm_per_min)
    else:
        yield Move(rate_mm_per_min)


def _start_if_due(hold: Hold, state: PushState, now: Situation) -> Iterator[Action]:
    at_mm, stress_kpa = now.displacement_mm, now.shear_stress_kpa
    is_at_stress = stress_kpa >= (hold.at_shear_stress_kpa or math.inf)
    if is_at_stress or at_mm >= (hold.at_displacement_mm or math.inf):
        state.target_stress_kpa, state.hold_left_s = stress_kpa, 60 * hold.duration_min
        message = Message(
            "stage_creep_hold_began" if hold.keep == "stress" else "stage_relaxation_hold_began",
            at_mm=at_mm,
            stress_kpa=stress_kpa,
            duration_min=hold.duration_min,
        )
        yield Tell("hold", message)


def _keep(hold: Hold, state: PushState, rate_mm_per_min: float, now: Situation) -> Iterator[Action]:
    assert state.hold_left_s is not None
    at_mm, stress_kpa = now.displacement_mm, now.shear_stress_kpa
    state.hold_left_s -= now.dt_s
    state.held_s += now.dt_s
    if state.hold_left_s <= 0:
        state.hold_left_s, state.holds_done = None, state.holds_done + 1
        yield Tell("hold", Message("stage_hold_ended", keep=hold.keep, at_mm=at_mm, stress_kpa=stress_kpa))
    if hold.keep == "displacement":
        state.target_stress_kpa = stress_kpa
        yield Halt()
    else:
        yield HoldStress(state.target_stress_kpa, rate_mm_per_min)
