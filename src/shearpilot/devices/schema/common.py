"""What the profiles of all instruments have in common."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, WithJsonSchema, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.messages import Message

MAX_ENTRIES = 64
MAX_NAME_LENGTH = 64


def is_a_name(name: str) -> bool:
    return (
        0 < len(name) <= MAX_NAME_LENGTH
        and name.isascii()
        and name.replace("-", "0").replace("_", "0").isalnum()
    )


def _plain(name: str) -> str:
    if not is_a_name(name):
        raise InputError(Message("rig_invalid_name"))
    return name


Name = Annotated[
    str,
    AfterValidator(_plain),
    WithJsonSchema({"type": "string", "minLength": 1, "maxLength": MAX_NAME_LENGTH}),
]
Baud = Annotated[int, Field(ge=300, le=4_000_000, json_schema_extra={"unit": "bit/s"})]
DataBits = Literal[7, 8]
Parity = Literal["none", "even", "odd"]
StopBits = Literal[1, 2]
SpeedUnit = Literal["rpm", "counts_per_s", "counts_per_min"]


class SerialFormat(Settings):
    """A serial port's settings as the instrument leaves the factory."""

    baud: Baud = 9600
    """Bits a second."""
    data_bits: DataBits = 8
    """Bits in a character."""
    parity: Parity = "none"
    """The parity bit."""
    stop_bits: StopBits = 1
    """Stop bits after a character."""
    dtr: bool = True
    """Whether the DTR line is on while the port is open. Some cables draw their power from it."""
    rts: bool = True
    """Whether the RTS line is on."""


class Quantity(Settings):
    """Something that an instrument measures or puts out."""

    unit: str
    """N, kN, kgf, lbf, mm, um and in are understood. Any other (V, mA, count) needs a calibration."""
    low: float | None = None
    """The minimum valid value, in this unit."""
    high: float | None = None
    """The maximum valid value, in this unit."""

    @model_validator(mode="after")
    def _low_is_below_high(self) -> Self:
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise InputError(Message("profile_low_not_below_high"))
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        return -1e30 if self.low is None else self.low, 1e30 if self.high is None else self.high

    @property
    def span(self) -> tuple[float, float]:
        """What it can give. An end that is not known is infinite."""
        return -math.inf if self.low is None else self.low, math.inf if self.high is None else self.high


class Motor(Settings):
    """How a drive counts, whatever it speaks."""

    counts_per_revolution: float | None = Field(default=None, ge=1e-3, le=1e9)
    """For a bare motor. The rig then gives mm_per_revolution."""
    mm_per_count: float | None = Field(default=None, ge=1e-9, le=1000)
    """For a controller that knows its own gearing."""
    wraps_at: float | None = Field(default=None, gt=0)
    """The count, either way, at which its position wraps round. The rig's travel is kept short of it."""

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if (self.counts_per_revolution is None) == (self.mm_per_count is None):
            raise InputError(Message("profile_needs_one_scale"))
        return self

    @property
    @abstractmethod
    def counting(self) -> "Counting": ...


@dataclass(frozen=True)
class Counting:
    """What a drive's numbers mean, in its own counts."""

    speed_unit: SpeedUnit | Literal["counts_per_10000_s"]
    max_speed: float
    speed_step: float = 1.0  # 0 where any speed can be written
    min_speed: float = 0.0
    step: float = 1.0  # the finest change of position
    targets: tuple[float, float] = (-1e15, 1e15)
    feedback_counts_per_revolution: float | None = None


class BaseProfile(Settings):
    name: str = Field(min_length=1)
    """Maker and model, as reports show it."""
    tried_on_hardware: bool = False
    """Set this once the profile has worked with the real instrument."""
    unconfirmed: list[str] = Field(default=[], max_length=MAX_ENTRIES)
    """What is assumed and should be checked against the instrument's manual. `check` lists these."""
    serial: SerialFormat = SerialFormat()
    """Used where the rig's link gives no settings of its own."""
    least_poll_period_s: float = Field(default=0.0, ge=0, le=10)
    """It cannot be read more often than this."""
