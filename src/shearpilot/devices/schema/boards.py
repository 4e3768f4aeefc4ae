"""The profiles of stepper boards that have a protocol of their own."""

from typing import Literal

from pydantic import Field

from shearpilot.devices.schema.common import BaseProfile, Counting, Motor


class GrblAxis(Motor):
    """The axis that shears. A count is one of Grbl's millimetres, which may be anything at the box."""

    axis: Literal["X", "Y", "Z"] = "X"
    """Which one."""
    step: float = Field(default=0.005, ge=0.001, le=1)
    """The coarsest step that is allowed for, in counts. A board whose steps are coarser is rejected."""
    least_speed: float = Field(default=1.0, gt=0)
    """The slowest feed that is sent, in counts a minute. On an Arduino, Grbl raises it to 30.5 steps a second
    if that is faster. Slower rates are made of short moves with rests between them."""

    @property
    def index(self) -> int:
        return "XYZ".index(self.axis)

    @property
    def counting(self) -> Counting:
        # Beyond this range its 32-bit floats lose the third decimal.
        return Counting("counts_per_min", 1e6, 0.001, self.least_speed, self.step, (-8000, 8000))


class GrblProfile(BaseProfile):
    """A board that runs Grbl 1.1 or FluidNC."""

    protocol: Literal["grbl"]
    """Marks this kind of profile."""
    drive: GrblAxis
    """The motor."""


class TicMotor(Motor):
    """The motor on a Tic. A count is a microstep."""

    microsteps: Literal[1, 2, 4, 8, 16, 32]
    """In a full step. A Tic whose step mode differs is rejected."""

    @property
    def counting(self) -> Counting:
        return Counting("counts_per_10000_s", 500_000_000, targets=(-(2**31), 2**31 - 1))


class TicProfile(BaseProfile):
    """A Pololu Tic on a serial line, in its compact protocol with no CRC."""

    protocol: Literal["tic"]
    """Marks this kind of profile."""
    drive: TicMotor
    """The motor."""
