"""What an operator can ask of a running test."""

from typing import Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import FRACTION, Settings
from shearpilot.core.signals import SensorName
from shearpilot.messages import Message
from shearpilot.plan.shear import Length, Mobilization, Rate, Stage

Action = Literal[
    "pause",
    "continue",
    "end_stage",
    "abort",
    "emergency_stop",
    "confirm",
    "set_rate",
    "set_target",
    "extend_consolidation",
    "add_stage",
    "alter_stage",
    "drop_stage",
    "set_failure_limit",
    "shear_to_failure",
]
PLAN_CHANGES = ("add_stage", "alter_stage", "drop_stage", "set_failure_limit", "shear_to_failure")
# For each key, the actions that need it, and those that may have it.
_ACTIONS_OF = {
    "rate_mm_per_min": (("set_rate",), ()),
    "target_mobilization": (("set_target",), ()),
    "prompt_id": ((), ("confirm",)),
    "duration_min": (("extend_consolidation",), ()),
    "stage": (("add_stage", "alter_stage"), ()),
    "stage_number": (("alter_stage", "drop_stage"), ("add_stage", "shear_to_failure")),
    "failure_limit_mm": (("set_failure_limit",), ()),
    "plan_revision": ((), PLAN_CHANGES),
    "unload_unfailed": ((), ("add_stage", "alter_stage", "drop_stage")),
}


class OperatorCommand(Settings):
    action: Action
    """What to do."""
    rate_mm_per_min: Rate | None = None
    """For set_rate: the rate for the rest of the test."""
    target_mobilization: Mobilization | None = Field(None, json_schema_extra=FRACTION)
    """For set_target: the target for this stage and the later ones."""
    prompt_id: int | None = Field(None, ge=1)
    """For confirm: the prompt that it answers. With it, a late or doubled one cannot answer the next."""
    duration_min: float | None = Field(None, gt=0, le=525_600)
    """For extend_consolidation: how much longer the present load is held, at least."""
    stage: Stage | None = None
    """For add_stage and alter_stage: its keys, as in a plan. An altered stage keeps those not given."""
    stage_number: int | None = Field(None, ge=1)
    """The stage to alter, drop or shear to failure; or the place of a new one, by default the end."""
    failure_limit_mm: Length | None = None
    """For set_failure_limit: the higher limit, of this stage and the later ones."""
    plan_revision: int | None = Field(None, ge=0)
    """For a change of plan: the rig's `plan_revision`. With it, a late or doubled change is refused."""
    unload_unfailed: bool | None = None
    """For a change of stages: allow it to end a specimen whose last stage has already stopped early."""

    @property
    def is_a_stop(self) -> bool:
        """Such a command is never limited, queued or too late."""
        return self.action in ("pause", "abort", "emergency_stop")

    def details(self) -> dict[str, object]:
        """The keys that were given with the action, as a record stores them."""
        return self.model_dump(mode="json", exclude={"action"}, exclude_unset=True, exclude_none=True)

    @model_validator(mode="after")
    def _values_suit_action(self) -> Self:
        for key, (needed_by, allowed_with) in _ACTIONS_OF.items():
            is_given, actions = getattr(self, key) is not None, (*needed_by, *allowed_with)
            is_misplaced = is_given and self.action not in actions
            if is_misplaced or (not is_given and self.action in needed_by):
                raise InputError(Message("command_key_misplaced", key=key, actions=actions))
        return self


class ResumeOptions(Settings):
    """The operator's decisions on what stopped a test, and on sensors that no longer read as they did."""

    new_zero: tuple[SensorName, ...] = Field((), max_length=5)
    """Sensors whose zero has shifted. Each is set to carry on from its last accepted value."""
    trust: tuple[SensorName, ...] = Field((), max_length=5)
    """Sensors whose change is real. The results from here on are doubtful."""
    max_normal_stress_ratio: float | None = Field(None, gt=1, le=1000)
    """For constant volume or stiffness: a higher ratio, for this stage and the later ones. The rig's own
    limits still hold."""

    @model_validator(mode="after")
    def _one_answer_each(self) -> Self:
        if both := set(self.new_zero) & set(self.trust):
            raise InputError(Message("resume_two_answers", sensor=Message("sensor_role", role=min(both))))
        return self
