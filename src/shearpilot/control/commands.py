"""Carries out an operator's command on a running test."""

from shearpilot.control.controller import Controller
from shearpilot.control.motion import fastest_rate_mm_per_min, rate_limit_in_words
from shearpilot.control.preflight import rig_problems, travel_needed_mm
from shearpilot.control.procedure import carried_on
from shearpilot.control.steps.consolidate import Consolidate
from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.plan.changes import changed_plan
from shearpilot.plan.commands import PLAN_CHANGES, OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.states import TRANSITIONS, Trigger

_TRIGGERS = {
    "pause": Trigger.PAUSE,
    "continue": Trigger.CONTINUE,
    "confirm": Trigger.CONFIRM,
    "abort": Trigger.ABORT,
    "emergency_stop": Trigger.EMERGENCY_STOP,
}


def obey(controller: Controller, command: OperatorCommand) -> str:
    """Gives the command in words, or raises an InputError and changes nothing."""
    controller.work_after_a_stop(cannot_wait=command.action == "abort")
    words = command.action.replace("_", " ").capitalize()
    if trigger := _TRIGGERS.get(command.action):
        _change_state(controller, trigger, command.prompt_id)
        return f"{words} prompt {command.prompt_id}" if command.prompt_id else words
    if controller.state.has_ended:
        raise CommandRefusedError(f"the test is {controller.state}.")
    step = controller.step
    if command.action in PLAN_CHANGES:
        words = _change_plan(controller, command)
    elif rate := command.rate_mm_per_min:
        _set_rate(controller, rate)
        words += f" to {rate:g} mm/min"
    elif target := command.target_mobilization:
        controller.memory.overrides.target_mobilization = target
        words += f" to {100 * target:g} %"
    elif minutes := command.duration_min:
        if not (controller.can_extend_consolidation and isinstance(step, Consolidate)):
            raise CommandRefusedError("no consolidation is under way.")
        step.extend(60 * minutes, controller.situation())
        words += f" by {minutes:g} min"
    elif command.action == "unload":
        raise CommandRefusedError("the rig cannot be unloaded during a test. Abort it first.")
    elif controller.can_end_step:
        step.end_early()
    else:
        raise CommandRefusedError(f"nothing can be ended while the test is {step.phase}.")
    controller.note_change()
    return words


def _change_state(controller: Controller, trigger: Trigger, prompt_id: int | None) -> None:
    if trigger not in TRANSITIONS.get(controller.state, {}):
        raise CommandRefusedError(f"cannot {trigger} a test that is {controller.state}.")
    if prompt_id not in (None, controller.memory.prompts):
        waiting = f"prompt {controller.memory.prompts} is waiting: {controller.prompt}"
        raise CommandRefusedError(f"that confirms prompt {prompt_id}, but {waiting}")
    if trigger is Trigger.CONFIRM:
        controller.confirm()
    else:
        controller.go(trigger, "emergency stop" if trigger is Trigger.EMERGENCY_STOP else None)


def _set_rate(controller: Controller, rate_mm_per_min: float) -> None:
    if rate_mm_per_min > fastest_rate_mm_per_min(controller.rig):
        raise CommandRefusedError(f"rate_mm_per_min: {rate_limit_in_words(controller.rig)}.")
    controller.memory.overrides.rate_mm_per_min = rate_mm_per_min
    if warning := controller.step.rates.too_fast_warning(rate_mm_per_min, controller.outcomes):
        controller.tell("warning", warning, "warning")


def _change_plan(controller: Controller, command: OperatorCommand) -> str:
    memory, step = controller.memory, controller.step
    if command.plan_revision not in (None, memory.plan_revision):
        raise CommandRefusedError("the plan has been changed meanwhile. Look at it again.")
    plan, overrides, words = changed_plan(
        controller.plan, memory.overrides, command, step.number, controller.first_stage_to_shear
    )
    if problem := next(rig_problems(plan, controller.rig), None):
        raise InputError(f"the changed plan: {problem}.")
    _require_travel(controller, plan)
    if (steps := carried_on(controller.steps, step, plan)) is None:
        raise CommandRefusedError(f"it is too late for that: stage {step.number} is {step.phase}.")
    memory.overrides = overrides
    controller.follow(plan, steps)
    return words


def _require_travel(controller: Controller, plan: Plan) -> None:
    needs_mm = zip((-1, 1), travel_needed_mm(controller.plan), travel_needed_mm(plan), strict=True)
    for way, old_mm, new_mm in needs_mm:
        room_mm = controller.motion.room_mm(way) + way * controller.gauges.offset_mm
        if new_mm > max(old_mm, room_mm):
            raise CommandRefusedError(
                f"that needs {new_mm:g} mm of travel, and the drive has {room_mm:.1f} mm."
            )
