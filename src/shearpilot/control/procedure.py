"""Turns a plan into its list of steps. Runs store places in it, so a plan's list must never change."""

from collections.abc import Iterator

from shearpilot.control.machine import Machine
from shearpilot.control.plan import Plan
from shearpilot.control.steps.consolidate import Consolidate
from shearpilot.control.steps.cycle import Cycle
from shearpilot.control.steps.drive_back import DriveBack
from shearpilot.control.steps.mounting import AskOperator, Unload, Zero
from shearpilot.control.steps.residual import Reversals
from shearpilot.control.steps.shear import ShearStage
from shearpilot.control.steps.step import Step


def build_procedure(machine: Machine) -> list[Step]:
    steps = [step for number in range(1, len(machine.plan.stages) + 1) for step in _steps_of(machine, number)]
    for index, step in enumerate(steps):
        step.index = index
    return steps


def load_steps_kpa(plan: Plan, number: int) -> list[float]:
    """The normal stresses that lead up to a stage's own, and that one."""
    count = plan.consolidation.load_steps if plan.first_stage_of_specimen(number) == number else 1
    return [plan.stages[number - 1].normal_stress_kpa / 2**halvings for halvings in reversed(range(count))]


def _steps_of(machine: Machine, number: int) -> Iterator[Step]:
    plan = machine.plan
    stage = plan.full_stages[number - 1]
    if plan.first_stage_of_specimen(number) == number:
        if number > 1:
            weights = "Take the weights off. " if machine.rig.dead_weights else ""
            name = plan.specimen_of(number).name
            yield AskOperator(
                machine, number, f"{weights}Mount the specimen {name or f'for stage {number}'}, and confirm."
            )
        yield Zero(machine, number)
    for stress_kpa in load_steps_kpa(plan, number):
        yield Consolidate(machine, number, stress_kpa)
    if stage.cycles:
        yield Cycle(machine, number, stage.cycles)
    shear = ShearStage(machine, number)
    yield shear
    if not plan.is_last_of_specimen(number):
        if stage.then != "hold":
            yield DriveBack(machine, shear, release_only=stage.then == "release")
        return
    yield from _residual_steps(machine, shear)
    if number < len(plan.stages) or plan.finish == "unload":
        yield DriveBack(machine, shear)
        yield Unload(machine, number)


def _residual_steps(machine: Machine, last: ShearStage) -> Iterator[Step]:
    plan, number = machine.plan, last.number
    if not plan.residual:
        return
    own = plan.stages[plan.first_stage_of_specimen(number) - 1 : number]
    stresses_kpa = plan.residual.normal_stresses_kpa or dict.fromkeys(
        s.normal_stress_kpa for s in reversed(own)
    )
    applied_kpa = last.stage.normal_stress_kpa if last.stage.boundary == "constant_load" else None
    for stress_kpa in stresses_kpa:
        if stress_kpa != applied_kpa:
            yield DriveBack(machine, last)
            yield Consolidate(machine, number, stress_kpa)
        yield Reversals(machine, number, plan.residual, stress_kpa)
        applied_kpa = stress_kpa
