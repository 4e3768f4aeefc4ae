"""Carries out an operator's command on a running test."""

from shearpilot.control.controller import Controller
from shearpilot.control.motion import fastest_rate_mm_per_min, rate_limit_message
from shearpilot.control.preflight import rig_problems, travel_needed_mm
from shearpilot.control.procedure import carried_on
from shearpilot.control.steps.consolidate import Consolidate
from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.messages import Message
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


def obey(controller: Controller, command: OperatorCommand) -> Message:
    """Returns what was done, or raises an InputError and changes nothing."""
    controller.work_after_a_stop(cannot_wait=command.action == "abort")
    if trigger := _TRIGGERS.get(command.action):
        _change_state(controller, trigger, command.prompt_id)
        return Message(f"command_to_{command.action}", prompt_id=command.prompt_id)
    if controller.state.has_ended:
        raise CommandRefusedError(Message("command_test_has_ended", state=controller.state))
    done = _change_test(controller, command)
    controller.note_change()
    return done


def _change_test(controller: Controller, command: OperatorCommand) -> Message:
    step = controller.step
    if command.action in PLAN_CHANGES:
        return _change_plan(controller, command)
    if rate := command.rate_mm_per_min:
        _set_rate(controller, rate)
        return Message("command_set_rate", rate_mm_per_min=rate)
    if target := command.target_mobilization:
        controller.checkpoint.overrides.target_mobilization = target
        return Message("command_set_target", target_fraction=target)
    if minutes := command.duration_min:
        if not (controller.can_extend_consolidation and isinstance(step, Consolidate)):
            raise CommandRefusedError(Message("command_not_consolidating"))
        step.extend(60 * minutes, controller.situation())
        return Message("command_extend_consolidation", by_min=minutes)
    if not controller.can_end_step:
        raise CommandRefusedError(Message("command_nothing_to_end", phase=step.phase))
    step.end_early()
    return Message("command_end_stage")


def _change_state(controller: Controller, trigger: Trigger, prompt_id: int | None) -> None:
    if trigger not in TRANSITIONS.get(controller.state, {}):
        raise CommandRefusedError(Message("command_wrong_state", trigger=trigger, state=controller.state))
    waiting_id = controller.checkpoint.prompts
    if prompt_id not in (None, waiting_id):
        raise CommandRefusedError(
            Message(
                "command_wrong_prompt", prompt_id=prompt_id, waiting_id=waiting_id, prompt=controller.prompt
            )
        )
    if trigger is Trigger.CONFIRM:
        controller.confirm()
    elif trigger is Trigger.EMERGENCY_STOP:
        controller.go(trigger, Message("test_emergency_stop"))
    else:
        controller.go(trigger)


def _set_rate(controller: Controller, rate_mm_per_min: float) -> None:
    drive = controller.rig.drive
    if not drive.sets_rate:
        raise CommandRefusedError(Message("command_rate_is_fixed"))
    if rate_mm_per_min < (minimum := drive.min_rate_mm_per_min):
        raise CommandRefusedError(
            Message("command_rate_too_slow", "rate_mm_per_min", minimum_mm_per_min=minimum)
        )
    if rate_mm_per_min > fastest_rate_mm_per_min(controller.rig):
        raise CommandRefusedError(
            Message("command_rate_too_fast", "rate_mm_per_min", limit=rate_limit_message(controller.rig))
        )
    controller.checkpoint.overrides.rate_mm_per_min = rate_mm_per_min
    if warning := controller.step.rates.too_fast_warning(rate_mm_per_min, controller.outcomes):
        controller.tell("warning", warning, "warning")


def _change_plan(controller: Controller, command: OperatorCommand) -> Message:
    checkpoint, step = controller.checkpoint, controller.step
    if command.plan_revision not in (None, checkpoint.plan_revision):
        raise CommandRefusedError(Message("command_plan_has_changed"))
    # A motor that is stopped by hand runs on for a while after its stage's stop has been called.
    first_to_shear = controller.first_stage_to_shear + controller.has_work_after_a_stop
    plan, overrides, change = changed_plan(
        controller.plan, checkpoint.overrides, command, step.number, first_to_shear
    )
    if problem := next(rig_problems(plan, controller.rig), None):
        raise InputError(Message("plan_change_does_not_fit", problems=[problem]))
    _require_travel(controller, plan)
    if (steps := carried_on(controller.steps, step, plan)) is None:
        raise CommandRefusedError(Message("command_too_late", stage=step.number, phase=step.phase))
    checkpoint.overrides = overrides
    controller.follow(plan, steps)
    return change


def _require_travel(controller: Controller, plan: Plan) -> None:
    needs_mm = zip((-1, 1), travel_needed_mm(controller.plan), travel_needed_mm(plan), strict=True)
    for way, old_mm, new_mm in needs_mm:
        room_mm = controller.motion.room_mm(way) + way * controller.gauges.offset_mm
        if new_mm > max(old_mm, room_mm):
            raise CommandRefusedError(Message("command_needs_travel", needed_mm=new_mm, room_mm=room_mm))
