"""What can go wrong on a simulated rig, and when."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from shearpilot.core.clock import Clock
from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.core.signals import SENSOR_NAMES
from shearpilot.messages import Message

WireFault = Literal[
    "dropped_reply", "late_reply", "corrupt_reply", "echoed_request", "partial_reply", "pulled_cable"
]
SensorFault = Literal["frozen_sensor", "spike", "shifted_zero", "changed_scale", "clipped", "restart"]
FrameFault = Literal[SensorFault, "stall", "runaway", "lost_load", "lost_steps"]
FaultKind = Literal[WireFault, FrameFault, "full_disk", "clock_jump"]
CAN_BE_SLOW = ("shifted_zero", "changed_scale", "lost_load", "lost_steps")
DEFAULT_CLOCK_JUMP_S = -3600.0


class Fault(Settings):
    """One thing that goes wrong."""

    kind: FaultKind
    """What goes wrong. In a restart, an instrument falls silent and comes back with its present value as
    zero, or its output at nothing. A runaway is a motor that moves by itself. A clipped sensor reads no
    further from zero than the amount, and keeps its noise. Lost steps are counted, but not made."""
    at_s: float = Field(default=0.0, ge=0)
    """When it begins, on the test's clock."""
    duration_s: float | None = Field(default=None, gt=0)
    """How long it lasts. Left out, it never ends; but a spike is one reading, and a restart takes no time."""
    ramp_s: float | None = Field(default=None, gt=0)
    """How long a shifted_zero, changed_scale, lost_load or lost_steps takes to grow, if it is slow."""
    target: str | None = None
    """An instrument's name, or a role: shear_force, normal_force, horizontal_gauge, vertical_gauge,
    shear_drive or normal_load. Left out, a wire fault hits every instrument, and a sensor's fault is the
    shear load cell's."""
    amount: float | None = None
    """Seconds for late_reply and clock_jump (an hour back if left out); for lost_load and lost_steps, the
    fraction that is lost (all if left out). For a spike or a shifted_zero, what is added, in N or mm; left
    out, the sensor reads zero at that moment. The factor of a changed_scale. The mm of a runaway. Where a
    sensor is clipped, in N or mm; left out, at its value of that moment."""

    @model_validator(mode="after")
    def _check_amount(self) -> Self:
        if self.kind in ("lost_load", "lost_steps") and self.amount is not None and not 0 < self.amount <= 1:
            raise InputError(Message("simulator_invalid_fraction", kind=self.kind))
        if self.ramp_s and self.kind not in CAN_BE_SLOW:
            raise InputError(Message("simulator_cannot_be_slow", kind=self.kind, kinds=CAN_BE_SLOW))
        if self.kind in ("changed_scale", "runaway") and not self.amount:
            raise InputError(Message("simulator_amount_missing", kind=self.kind))
        targets = [*SENSOR_NAMES, *(["normal_load"] if self.kind == "restart" else [])]
        needs_a_role = self.kind in get_args(SensorFault) and self.kind != "frozen_sensor"
        if needs_a_role and self.target not in (None, *targets):
            raise InputError(Message("simulator_target_not_a_role", kind=self.kind, targets=targets))
        return self

    @property
    def until_s(self) -> float:
        if self.duration_s is None:
            return self.at_s if self.kind == "restart" else float("inf")
        return self.at_s + self.duration_s

    def active(self, time_s: float) -> bool:
        return self.at_s <= time_s < self.until_s

    def grown_fraction(self, time_s: float) -> float:
        return min((time_s - self.at_s) / self.ramp_s, 1.0) if self.ramp_s else 1.0


class JumpingClock(Clock):
    """A clock whose UTC is set wrong by each clock_jump fault, as by a time server or a person."""

    def __init__(self, clock: Clock, faults: Sequence[Fault]) -> None:
        self._clock = clock
        self._jumps = [fault for fault in faults if fault.kind == "clock_jump"]

    def now(self) -> float:
        return self._clock.now()

    def utc(self) -> float:
        now_s = self._clock.now()
        active = (jump for jump in self._jumps if jump.active(now_s))
        return self._clock.utc() + sum(DEFAULT_CLOCK_JUMP_S if j.amount is None else j.amount for j in active)

    def call_at(self, time_s: float, callback: Callable[[], object]) -> asyncio.Handle:
        return self._clock.call_at(time_s, callback)
