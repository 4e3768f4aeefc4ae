"""The plan of a running test, after an operator's change. What has been done stays as it was."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import validate
from shearpilot.messages import Message, Quantity
from shearpilot.messages.units import unit_in_name
from shearpilot.plan.checkpoint import Overrides
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Stage


@dataclass
class _Draft:
    stages: list[Stage]
    present: int  # the stage that has begun
    first_to_shear: int  # the present one, or the next once that has stopped
    origins: list[int | None]  # each stage's number before the change
    notes: list[Message] = field(default_factory=list)

    def update(self, number: int, **keys: object) -> None:
        self.stages[number - 1] = self.stages[number - 1].model_copy(update=keys)

    def is_last_of_specimen(self, number: int) -> bool:
        return number == len(self.stages) or self.stages[number].specimen is not None

    def still_to_come(self, number: int | None, last: int) -> int:
        assert number
        if number <= self.present:
            raise CommandRefusedError(Message("command_stage_has_begun", stage=number))
        if number > last:
            raise CommandRefusedError(Message("command_no_such_stage", stage=number, count=len(self.stages)))
        return number


def changed_plan(
    plan: Plan, overrides: Overrides, command: OperatorCommand, present: int, first_to_shear: int
) -> tuple[Plan, Overrides, Message]:
    """The new plan, what is left of the overrides, and what was changed."""
    draft = _Draft(list(plan.full_stages), present, first_to_shear, list(range(1, len(plan.stages) + 1)))
    tables = {key: getattr(plan, key) for key in Plan.model_fields}
    # A value that the operator has set for the rest of the test would hide the one given now.
    for key in set(vars(overrides)) & (command.stage.model_fields_set if command.stage else set()):
        if (value := getattr(overrides, key)) is not None:
            overrides = replace(overrides, **{key: None})
            tables["shear"] = tables["shear"].model_copy(update={key: value})
            if plan.residual and key == "rate_mm_per_min":
                tables["residual"] = plan.residual.model_copy(update={key: value})
            for number in range(present, len(draft.stages) + 1):
                draft.update(number, **{key: value})
    _CHANGES[command.action](draft, command)
    if command.failure_limit_mm:  # for the stages that are added later
        limit_mm = max(command.failure_limit_mm, plan.shear.failure_limit_mm or 0.0)
        tables["shear"] = tables["shear"].model_copy(update={"failure_limit_mm": limit_mm})
    if not command.unload_unfailed:
        _require_failure(draft, plan)
    _move_the_last_stages_end(draft, plan)
    changed = validate(Plan, tables | {"stages": draft.stages}, Message("plan_as_changed"))
    return changed, overrides, Message("plan_changed", changes=draft.notes)


def with_higher_stress_ratio(plan: Plan, ratio: float, present: int) -> tuple[Plan, Message]:
    """For the stages from the present one on whose normal load is steered."""
    stages = list(plan.full_stages)
    lower = [
        number
        for number, stage in enumerate(stages, 1)
        if number >= present and stage.boundary != "constant_load" and stage.max_normal_stress_ratio < ratio
    ]
    if not lower:
        raise CommandRefusedError(Message("command_ratio_not_higher", "max_normal_stress_ratio", ratio=ratio))
    for number in lower:
        stages[number - 1] = stages[number - 1].model_copy(update={"max_normal_stress_ratio": ratio})
    tables = {key: getattr(plan, key) for key in Plan.model_fields}
    changed = validate(Plan, tables | {"stages": stages}, Message("plan_as_changed"))
    note = Message("plan_ratio_raised", ratio=ratio, stage=lower[0])
    return changed, Message("plan_changed", changes=[note])


def _add(draft: _Draft, command: OperatorCommand) -> None:
    assert command.stage
    place = len(draft.stages) + 1
    number = draft.still_to_come(command.stage_number or place, place)
    draft.stages.insert(number - 1, command.stage)
    draft.origins.insert(number - 1, None)
    stress_kpa, is_fresh = command.stage.normal_stress_kpa, command.stage.specimen is not None
    draft.notes.append(Message("plan_stage_added", stage=number, stress_kpa=stress_kpa, is_fresh=is_fresh))


def _alter(draft: _Draft, command: OperatorCommand) -> None:
    assert command.stage
    number = draft.still_to_come(command.stage_number, len(draft.stages))
    old, given = draft.stages[number - 1], command.stage.model_fields_set
    keys = {key: value for key, value in command.stage if key in given and value != getattr(old, key)}
    if not keys:
        raise CommandRefusedError(Message("command_stage_unchanged", stage=number))
    draft.update(number, **keys)
    if "end" in keys:
        draft.origins[number - 1] = None
    values = [_new_value(key, value) for key, value in keys.items()]
    draft.notes.append(Message("plan_stage_altered", stage=number, values=values))


def _drop(draft: _Draft, command: OperatorCommand) -> None:
    number = draft.still_to_come(command.stage_number, len(draft.stages))
    dropped, _ = draft.stages.pop(number - 1), draft.origins.pop(number - 1)
    if dropped.specimen and number <= len(draft.stages) and not draft.stages[number - 1].specimen:
        draft.update(number, specimen=dropped.specimen)
    draft.notes.append(Message("plan_stage_dropped", stage=number, stress_kpa=dropped.normal_stress_kpa))


def _raise_failure_limit(draft: _Draft, command: OperatorCommand) -> None:
    limit_mm, first = command.failure_limit_mm, draft.first_to_shear
    assert limit_mm
    lower = [n for n, stage in enumerate(draft.stages, 1) if n >= first and stage.limit_mm < limit_mm]
    if not lower:
        raise CommandRefusedError(Message("command_limit_not_higher", "failure_limit_mm", limit_mm=limit_mm))
    for number in lower:
        draft.update(number, failure_limit_mm=limit_mm)
    draft.notes.append(Message("plan_limit_raised", limit_mm=limit_mm, stage=lower[0]))


def _shear_to_failure(draft: _Draft, command: OperatorCommand) -> None:
    number = draft.present
    if draft.first_to_shear > number or command.stage_number not in (None, number):
        raise CommandRefusedError(Message("command_stage_not_shearing", stage=command.stage_number or number))
    if draft.stages[number - 1].ends_at_failure:
        raise CommandRefusedError(Message("command_already_to_failure", stage=number))
    draft.update(number, end="peak_drop", end_displacement_mm=None)
    draft.notes.append(Message("plan_shear_to_failure", stage=number))


_CHANGES: dict[str, Callable[[_Draft, OperatorCommand], None]] = {
    "add_stage": _add,
    "alter_stage": _alter,
    "drop_stage": _drop,
    "set_failure_limit": _raise_failure_limit,
    "shear_to_failure": _shear_to_failure,
}


def _require_failure(draft: _Draft, before: Plan) -> None:
    """A stage that has stopped early cannot become the one that takes its specimen to failure."""
    number = draft.present
    has_stopped_early = number < draft.first_to_shear and not draft.stages[number - 1].ends_at_failure
    if has_stopped_early and draft.is_last_of_specimen(number) and not before.is_last_of_specimen(number):
        raise CommandRefusedError(Message("command_would_leave_unfailed", stage=number))


def _move_the_last_stages_end(draft: _Draft, before: Plan) -> None:
    """A specimen's last stage is the one that goes to failure, whichever that now is."""
    for number, (stage, origin) in enumerate(zip(list(draft.stages), draft.origins, strict=True), 1):
        is_last = draft.is_last_of_specimen(number)
        if origin is None or number < draft.first_to_shear or is_last == before.is_last_of_specimen(origin):
            continue
        if is_last and stage.ends_by_prediction:
            draft.update(number, end="peak_drop")
            draft.notes.append(Message("plan_now_to_failure", stage=number))
        elif not is_last and stage.end == "peak_drop" and stage.boundary == "constant_load":
            draft.update(number, end="mobilization")
            draft.notes.append(Message("plan_now_stops_early", stage=number))


def _new_value(key: str, value: object) -> Message:
    name = Message("plan_stage_key", key=key)
    if isinstance(value, float):
        return Message("plan_key_number", name=name, value=Quantity(value, unit_in_name(key) or ""))
    if value is None or isinstance(value, str):
        return Message("plan_key_choice", name=name, value=value)
    return name
