"""What the profiles of all instruments have in common."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from shearpilot.core.schema import Settings

MOST_ENTRIES = 64


def _plain(name: str) -> str:
    if not (0 < len(name) <= 64 and name.isascii() and name.replace("-", "0").replace("_", "0").isalnum()):
        raise ValueError("should be 1 to 64 letters, digits, - and _, with no spaces or accents")
    return name


Name = Annotated[str, AfterValidator(_plain)]
Baud = Annotated[int, Field(ge=300, le=4_000_000)]
DataBits = Literal[7, 8]
Parity = Literal["none", "even", "odd"]
StopBits = Literal[1, 2]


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


class Quantity(Settings):
    """Something that an instrument measures or puts out."""

    unit: str
    """N, kN, kgf, lbf, mm, um and in are understood. Any other (V, mA, count) needs a calibration."""
    low: float | None = None
    """The least valid value, in this unit."""
    high: float | None = None
    """The greatest valid value, in this unit."""

    @model_validator(mode="after")
    def _low_is_below_high(self) -> Self:
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ValueError("low must be less than high")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        return -1e30 if self.low is None else self.low, 1e30 if self.high is None else self.high


class BaseProfile(Settings):
    name: str = Field(min_length=1)
    """Maker and model, as reports show it."""
    tried_on_hardware: bool = False
    """Set this once the profile has worked with the real instrument."""
    unconfirmed: list[str] = Field(default=[], max_length=MOST_ENTRIES)
    """What is assumed and should be checked against the instrument's manual. `check` lists these."""
    serial: SerialFormat = SerialFormat()
    """Used where the rig's link gives no settings of its own."""
