"""What an operator can ask of a rig that has no test, and how that rig stands."""

from dataclasses import dataclass, field
from typing import Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.devices.schema.common import Name
from shearpilot.messages import Message
from shearpilot.plan.shear import Rate
from shearpilot.runtime.commissioning.checkup import InstrumentRow, ValueRow
from shearpilot.runtime.commissioning.directions import DirectionCheck
from shearpilot.runtime.commissioning.frame_check import FrameOptions, FrameReport

LONGEST_JOG_MM = 5.0
BenchAction = Literal[
    "watch",
    "disconnect",
    "stop",
    "jog",
    "keep_jogging",
    "go_to",
    "seat",
    "set_load",
    "try_directions",
    "measure",
    "zero",
    "unload",
    "check_frame",
]
# For each action, the keys that it needs, and those that it may have.
_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "jog": ({"distance_mm"}, {"rate_mm_per_min"}),
    "go_to": ({"position_mm"}, {"rate_mm_per_min"}),
    "seat": (set(), {"force_n"}),
    "set_load": ({"force_n"}, set()),
    "try_directions": (set(), {"distance_mm", "force_n"}),
    "measure": ({"sensor"}, set()),
    "zero": ({"sensor"}, set()),
    "unload": (set(), {"position_mm"}),
    "check_frame": ({"frame"}, set()),
}


class BenchCommand(Settings):
    action: BenchAction
    """What to do. Each but disconnect and stop keeps the rig connected for 6 s."""
    distance_mm: float | None = Field(None, ge=-LONGEST_JOG_MM, le=LONGEST_JOG_MM)
    """For jog: the furthest to go; negative is backwards. For try_directions: how far, and back."""
    position_mm: float | None = None
    """For go_to and unload: where to, as the drive counts."""
    rate_mm_per_min: Rate | None = None
    """For jog and go_to. By default 2, or the rig's limit."""
    force_n: float | None = Field(None, ge=0)
    """For set_load: the normal load. For seat: the force of contact. For try_directions: the load to add."""
    sensor: Name | None = None
    """For measure and zero: a sensor's role, the name of an auxiliary one, or shear_drive."""
    frame: FrameOptions | None = None
    """For check_frame. What it finds is kept only once it is saved."""

    @property
    def is_a_stop(self) -> bool:
        return self.action == "stop"

    @property
    def is_a_move(self) -> bool:
        return self.action in ("jog", "go_to", "seat", "try_directions", "unload", "check_frame")

    @property
    def is_repeated(self) -> bool:
        """A page sends these by itself, and they start nothing."""
        return self.action in ("watch", "keep_jogging", "disconnect")

    @property
    def zeroes_the_drive(self) -> bool:
        return (self.action, self.sensor) == ("zero", "shear_drive")

    @model_validator(mode="after")
    def _values_suit_action(self) -> Self:
        needed, allowed = _KEYS.get(self.action, (set(), set()))
        given = {key for key, value in self if value is not None} - {"action"}
        if missing := needed - given:
            raise InputError(Message("bench_key_missing", min(missing), action=self.action))
        if surplus := given - needed - allowed:
            raise InputError(Message("bench_key_surplus", min(surplus), action=self.action))
        return self


@dataclass(frozen=True)
class BenchReport:
    rig: str
    connected: bool = False
    problem: Message | None = None  # why it is not connected, or the drive's alarm
    doing: BenchAction | None = None
    outcome: Message | None = None  # of the last thing that was done, or how the present one stands
    has_failed: bool = False
    values: list[ValueRow] = field(default_factory=list)
    instruments: list[InstrumentRow] = field(default_factory=list)
    switches: dict[str, str] = field(default_factory=dict)  # each is pressed, free or unknown
    directions: list[DirectionCheck] = field(default_factory=list)
    frame_check: FrameReport | None = None  # one that has ended, and is not saved yet
