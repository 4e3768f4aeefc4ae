"""What the monitor knows of the controller's commands, to compare the readings with."""

from typing import Protocol

from shearpilot.core.signals import MoveTo
from shearpilot.plan.checkpoint import LoadState


class CommandedMotion(Protocol):
    max_shear_force_n: float
    direction: int
    sent: MoveTo | None
    last_move: MoveTo | None  # kept after a stop


class CommandedLoad(Protocol):
    state: LoadState

    def allowed_loss_n(self, force_n: float) -> float: ...
