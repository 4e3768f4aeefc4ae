"""The plan of a running test, after an operator's change. What has been done stays as it was."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import validate
from shearpilot.plan.checkpoint import Overrides
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Stage

_WORDS = {
    "normal_stress_kpa": ("normal stress", " kPa"),
    "rate_mm_per_min": ("rate", " mm/min"),
    "failure_limit_mm": ("failure limit", " mm"),
    "end_displacement_mm": ("stop at", " mm"),
}


@dataclass
class _Draft:
    stages: list[Stage]
    present: int  # the stage that has begun
    first_to_shear: int  # the present one, or the next once that has stopped
    origins: list[int | None]  # each stage's number before the change
    notes: list[str] = field(default_factory=list)

    def update(self, number: int, **keys: object) -> None:
        self.stages[number - 1] = self.stages[number - 1].model_copy(update=keys)

    def still_to_come(self, number: int | None, last: int) -> int:
        assert number
        if number <= self.present:
            raise CommandRefusedError(f"stage {number} has begun. Only later stages can be changed.")
        if number > last:
            raise CommandRefusedError(f"there is no stage {number}: the test has {len(self.stages)}.")
        return number


def changed_plan(
    plan: Plan, overrides: Overrides, command: OperatorCommand, present: int, first_to_shear: int
) -> tuple[Plan, Overrides, str]:
    """The new plan, what is left of the overrides, and the change in words."""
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
    _move_the_last_stages_end(draft, plan)
    return (
        validate(Plan, tables | {"stages": draft.stages}, "the changed plan"),
        overrides,
        "; ".join(draft.notes),
    )


def _add(draft: _Draft, command: OperatorCommand) -> None:
    assert command.stage
    place = len(draft.stages) + 1
    number = draft.still_to_come(command.stage_number or place, place)
    draft.stages.insert(number - 1, command.stage)
    draft.origins.insert(number - 1, None)
    fresh = ", on a fresh specimen" if command.stage.specimen else ""
    draft.notes.append(f"Add stage {number} at {command.stage.normal_stress_kpa:g} kPa{fresh}")


def _alter(draft: _Draft, command: OperatorCommand) -> None:
    assert command.stage
    number = draft.still_to_come(command.stage_number, len(draft.stages))
    old, given = draft.stages[number - 1], command.stage.model_fields_set
    keys = {key: value for key, value in command.stage if key in given and value != getattr(old, key)}
    if not keys:
        raise CommandRefusedError(f"stage {number} is already so.")
    draft.update(number, **keys)
    if "end" in keys:
        draft.origins[number - 1] = None
    draft.notes.append(f"Alter stage {number}: {', '.join(_in_words(*pair) for pair in keys.items())}")


def _drop(draft: _Draft, command: OperatorCommand) -> None:
    number = draft.still_to_come(command.stage_number, len(draft.stages))
    dropped, _ = draft.stages.pop(number - 1), draft.origins.pop(number - 1)
    if dropped.specimen and number <= len(draft.stages) and not draft.stages[number - 1].specimen:
        draft.update(number, specimen=dropped.specimen)
    draft.notes.append(f"Drop stage {number} at {dropped.normal_stress_kpa:g} kPa")


def _raise_failure_limit(draft: _Draft, command: OperatorCommand) -> None:
    limit_mm, first = command.failure_limit_mm, draft.first_to_shear
    assert limit_mm
    lower = [n for n, stage in enumerate(draft.stages, 1) if n >= first and stage.limit_mm < limit_mm]
    if not lower:
        raise CommandRefusedError(
            "failure_limit_mm: it can only be raised, "
            f"and no stage still to be sheared has less than {limit_mm:g} mm."
        )
    for number in lower:
        draft.update(number, failure_limit_mm=limit_mm)
    draft.notes.append(f"Raise the failure limit to {limit_mm:g} mm from stage {lower[0]} on")


def _shear_to_failure(draft: _Draft, command: OperatorCommand) -> None:
    number = draft.present
    if draft.first_to_shear > number or command.stage_number not in (None, number):
        raise CommandRefusedError(f"stage {command.stage_number or number} is not being sheared.")
    if draft.stages[number - 1].ends_at_failure:
        raise CommandRefusedError(f"stage {number} goes on to failure already.")
    draft.update(number, end="peak_drop", end_displacement_mm=None)
    draft.notes.append(f"Shear stage {number} to failure")


_CHANGES: dict[str, Callable[[_Draft, OperatorCommand], None]] = {
    "add_stage": _add,
    "alter_stage": _alter,
    "drop_stage": _drop,
    "set_failure_limit": _raise_failure_limit,
    "shear_to_failure": _shear_to_failure,
}


def _move_the_last_stages_end(draft: _Draft, before: Plan) -> None:
    """A specimen's last stage is the one that goes to failure, whichever that now is."""
    for number, (stage, origin) in enumerate(zip(list(draft.stages), draft.origins, strict=True), 1):
        is_last = number == len(draft.stages) or draft.stages[number].specimen is not None
        if origin is None or number < draft.first_to_shear or is_last == before.is_last_of_specimen(origin):
            continue
        if is_last and stage.ends_by_prediction:
            draft.update(number, end="peak_drop")
            draft.notes.append(f"stage {number} now goes to failure")
        elif not is_last and stage.end == "peak_drop" and stage.boundary == "constant_load":
            draft.update(number, end="mobilization")
            draft.notes.append(f"stage {number} now stops before its peak")


def _in_words(key: str, value: object) -> str:
    name, unit = _WORDS.get(key, (key.replace("_", " "), ""))
    if isinstance(value, float):
        return f"{name} {value:g}{unit}"
    if value in (None, "auto"):
        return f"{name} {'drained' if value else 'reset'}"
    return f"{name} {value.replace('_', ' ')}" if isinstance(value, str) else name
