"""What the controller hands to its runner."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shearpilot.control.memory import Checkpoint
from shearpilot.control.outcomes import Event, Outcome
from shearpilot.core.signals import RigCommand
from shearpilot.predict.estimate import Estimate


@dataclass(frozen=True)
class Fit:
    """A slow calculation. `work` may run in any thread; its result goes to `accept` in the controller's."""

    work: Callable[[], Any]
    accept: Callable[[Any], None]


Output = RigCommand | Event | Estimate | Outcome | Fit | Checkpoint


class UnsafeError(Exception):
    """The test cannot go on. The controller stops the motor and records the message as the cause."""
