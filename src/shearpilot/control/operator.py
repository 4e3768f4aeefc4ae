"""What an operator can ask of a running test."""

from typing import Literal, Self

from pydantic import Field, model_validator

from shearpilot.control.shear_plan import Mobilization, Rate
from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.core.signals import SensorName

Action = Literal[
    "pause", "continue", "end_stage", "abort", "emergency_stop", "confirm", "set_rate", "set_target"
]


class OperatorCommand(Settings):
    action: Action
    """What to do."""
    rate_mm_per_min: Rate | None = None
    """For set_rate: the rate for the rest of the test."""
    target_mobilization: Mobilization | None = None
    """For set_target: the target for this stage and the later ones."""
    prompt_id: int | None = Field(None, ge=1)
    """For confirm: the prompt that it answers. With it, a late or doubled one cannot answer the next."""

    @property
    def is_a_stop(self) -> bool:
        """Such a command is never limited, queued or too late."""
        return self.action in ("pause", "abort", "emergency_stop")

    @model_validator(mode="after")
    def _value_suits_action(self) -> Self:
        for action, key in (("set_rate", "rate_mm_per_min"), ("set_target", "target_mobilization")):
            if (self.action == action) != (getattr(self, key) is not None):
                raise ValueError(f"{key} goes with the action {action}, and with no other")
        if self.prompt_id is not None and self.action != "confirm":
            raise ValueError("prompt_id goes with the action confirm, and with no other")
        return self


class ResumeOptions(Settings):
    """The operator's word on sensors that no longer read as they did."""

    new_zero: tuple[SensorName, ...] = Field((), max_length=5)
    """Sensors whose zero has shifted. Each is set to carry on from its last believed value."""
    trust: tuple[SensorName, ...] = Field((), max_length=5)
    """Sensors whose change is real. The results from here on are doubtful."""

    @model_validator(mode="after")
    def _one_answer_each(self) -> Self:
        if both := set(self.new_zero) & set(self.trust):
            raise ValueError(f"{min(both)} cannot both get a new zero and be trusted. Choose one")
        return self


class CommandRefusedError(InputError):
    """The command is well formed, but cannot be carried out now. Nothing has changed."""
