"""Turns a plan into its list of steps. Runs store places in it, so a plan's list must never change."""

from collections.abc import Iterator

from shearpilot.control.steps.consolidate import Consolidate, Flood
from shearpilot.control.steps.cycle import Cycle
from shearpilot.control.steps.drive_back import AwaitDecision, Realign, Release, Return
from shearpilot.control.steps.history import FollowHistory
from shearpilot.control.steps.mounting import MountSpecimen, Unload, Zero
from shearpilot.control.steps.residual import FastReturn, FormShearPlane, MeasureResidual, Rest
from shearpilot.control.steps.shear import ShearStage
from shearpilot.control.steps.step import Step
from shearpilot.core.signals import RigCapabilities
from shearpilot.plan.model import Plan


def build_procedure(plan: Plan, rig: RigCapabilities) -> list[Step]:
    steps = [step for number in range(1, len(plan.stages) + 1) for step in _steps_of(plan, rig, number)]
    for index, step in enumerate(steps):
        step.index = index
    return steps


def carried_on(steps: list[Step], present: Step, plan: Plan) -> list[Step] | None:
    """A changed plan's steps, with those so far kept. None if it would not have led to the present one."""
    new, done = build_procedure(plan, present.rig), steps[: present.index + 1]
    if [step.identity for step in new[: len(done)]] != [step.identity for step in done]:
        return None
    return [*done, *new[len(done) :]]


def load_steps_kpa(plan: Plan, number: int) -> list[float]:
    """The normal stresses that lead up to a stage's own, and that one."""
    count = plan.consolidation.load_steps if plan.first_stage_of_specimen(number) == number else 1
    loads_kpa = [
        plan.stages[number - 1].normal_stress_kpa / 2**halvings for halvings in reversed(range(count))
    ]
    seating_kpa = plan.inundation.seating_stress_kpa
    if plan.is_flooded_in(number) and plan.inundation.when == "seating_load" and seating_kpa < loads_kpa[0]:
        return [seating_kpa, *loads_kpa]
    return loads_kpa


def _steps_of(plan: Plan, rig: RigCapabilities, number: int) -> Iterator[Step]:
    stage = plan.full_stages[number - 1]
    if plan.first_stage_of_specimen(number) == number:
        if number > 1:
            yield MountSpecimen(plan, rig, number)
        yield Zero(plan, rig, number)
    for place, stress_kpa in enumerate(load_steps_kpa(plan, number)):
        yield Consolidate(plan, rig, number, stress_kpa)
        if place == 0 and plan.is_flooded_in(number):
            yield Flood(plan, rig, number, stress_kpa)
    if stage.cycles:
        yield Cycle(plan, rig, number, stage.cycles)
    if stage.history:
        yield FollowHistory(plan, rig, number, stage.history)
    shear = ShearStage(plan, rig, number)
    yield shear
    if plan.wait_after_stage != "never":
        yield AwaitDecision(shear)
    if not plan.is_last_of_specimen(number):
        if stage.then != "hold":
            yield Release(shear) if stage.then == "release" else Return(shear)
        return
    yield from _residual_steps(shear)
    if number < len(plan.stages) or plan.finish == "unload":
        yield Realign(shear)
        yield Unload(plan, rig, number)
    elif plan.finish == "release":
        yield Release(shear)


def _residual_steps(last: ShearStage) -> Iterator[Step]:
    plan, rig, number = last.plan, last.rig, last.number
    if not plan.residual:
        return
    own = plan.stages[plan.first_stage_of_specimen(number) - 1 : number]
    stresses_kpa = plan.residual.normal_stresses_kpa or dict.fromkeys(
        s.normal_stress_kpa for s in reversed(own)
    )
    applied_kpa = last.stage.normal_stress_kpa if last.stage.boundary == "constant_load" else None
    for place, stress_kpa in enumerate(stresses_kpa):
        if stress_kpa != applied_kpa:
            yield FastReturn(last)
            yield Consolidate(plan, rig, number, stress_kpa)
        if place == 0 and plan.residual.max_fast_reversals:
            yield FormShearPlane(last, stress_kpa)
            yield FastReturn(last)
            yield Rest(last, stress_kpa)
        yield MeasureResidual(last, stress_kpa)
        applied_kpa = stress_kpa
