"""What an operator can ask of a running test."""

from typing import Literal, Self

from pydantic import model_validator

from shearpilot.control.shear_plan import Mobilization, Rate
from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings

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

    @model_validator(mode="after")
    def _value_suits_action(self) -> Self:
        for action, key in (("set_rate", "rate_mm_per_min"), ("set_target", "target_mobilization")):
            if (self.action == action) != (getattr(self, key) is not None):
                raise ValueError(f"{key} goes with the action {action}, and with no other")
        return self


class CommandRefusedError(InputError):
    """The command is well formed, but cannot be carried out now. Nothing has changed."""
