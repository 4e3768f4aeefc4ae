"""The profile of a Modbus instrument: where its numbers are, and what to write to make it act."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.devices.schema.common import (
    MAX_ENTRIES,
    BaseProfile,
    Counting,
    Motor,
    Name,
    Quantity,
    SpeedUnit,
)
from shearpilot.messages import Message

Address = Annotated[int, Field(ge=0, le=0xFFFF)]
NumberType = Literal["uint16", "int16", "uint32", "int32", "float32"]
ByteOrder = Literal["ABCD", "CDAB", "BADC", "DCBA"]
Table = Literal["holding", "input", "coil", "discrete"]
BIT_TABLES = ("coil", "discrete")

TYPE_RANGES: dict[NumberType, tuple[float, float]] = {
    "uint16": (0, 2**16 - 1),
    "int16": (-(2**15), 2**15 - 1),
    "uint32": (0, 2**32 - 1),
    "int32": (-(2**31), 2**31 - 1),
    "float32": (-3e38, 3e38),
}


class Register(Settings):
    """A number in one or two registers, or one bit in a coil or a discrete input."""

    address: Address
    """As on the wire, counted from 0: a manual's 40001 is 0."""
    type: NumberType = "uint16"
    """The 32-bit types take two registers."""
    table: Table = "holding"
    """Coils, discrete inputs, holding and input registers are read with functions 1, 2, 3 and 4."""

    @property
    def end(self) -> int:
        return self.address + (1 if self.type.endswith("16") else 2)

    @model_validator(mode="after")
    def _fits_in_the_table(self) -> Self:
        if self.end > 0x10000:
            raise InputError(Message("profile_number_past_end"))
        if self.table in BIT_TABLES and self.type != "uint16":
            raise InputError(Message("profile_bit_has_type"))
        return self


class Flag(Register):
    """A condition shown by some bits of a register."""

    mask: int = Field(default=0xFFFF, ge=1, le=0xFFFFFFFF)
    """The bits that matter."""
    equals: int | None = Field(default=None, ge=0, le=0xFFFFFFFF)
    """The condition holds when those bits equal this. Left out: when any of them is set."""
    means: str = "fault"
    """What to tell the operator."""

    @model_validator(mode="after")
    def _has_bits(self) -> Self:
        if self.type == "float32":
            raise InputError(Message("profile_flag_not_whole"))
        if self.mask > (0xFFFF if self.type.endswith("16") else 0xFFFFFFFF):
            raise InputError(Message("profile_mask_too_wide"))
        if self.equals is not None and self.equals & ~self.mask:
            raise InputError(Message("profile_flag_never_holds"))
        if self.table in BIT_TABLES and (not self.mask & 1 or self.equals not in (None, 0, 1)):
            raise InputError(Message("profile_bit_has_mask"))
        return self

    def holds(self, content: float) -> bool:
        bits = int(content) & self.mask
        return bits != 0 if self.equals is None else bits == self.equals


class Write(Register):
    """One number to write. Writes listed in turn at adjoining addresses go out as one request."""

    table: Literal["holding", "coil"] = "holding"
    """Only these can be written. A coil takes 0 or 1, by function 5."""
    value: float | Literal["target", "speed", "timeout_ms", "timeout_s"]
    """A number; or target or speed in a move; or timeout_ms or timeout_s in arming a watchdog."""
    read_back: bool = True
    """Turn this off for a trigger, which does not keep what was written."""
    function: Literal[6, 16] | None = None
    """6 writes each register by itself. Left out: as the profile's write_single and write_multiple say."""

    @model_validator(mode="after")
    def _value_fits_its_type(self) -> Self:
        low, high = TYPE_RANGES[self.type]
        if not isinstance(self.value, str) and (
            not low <= self.value <= high or (self.type != "float32" and self.value % 1)
        ):
            raise InputError(Message("profile_value_too_large", value=self.value, type=self.type))
        if self.table == "coil" and (self.value not in (0, 1) or self.function):
            raise InputError(Message("profile_invalid_coil_write"))
        return self


Writes = Annotated[list[Write], Field(max_length=MAX_ENTRIES)]
Flags = Annotated[list[Flag], Field(max_length=MAX_ENTRIES)]


def placeholders(*sequences: list[Write]) -> set[str]:
    return {write.value for writes in sequences for write in writes if isinstance(write.value, str)}


class Identity(Register):
    """A register that tells which instrument this is. It must be the same after a reconnection."""

    name: str
    """What it holds, such as serial number."""
    equals: float | None = None
    """Reject the instrument unless it holds this."""


class ScaledRegister(Quantity, Register):
    """An output, or the number of an input."""

    scale: float = Field(default=1.0, ge=1e-12, le=1e12)
    """How much of the unit one count of the register is."""


class Output(ScaledRegister):
    """A set point."""

    reads_back_within: float = Field(default=0.0, ge=0)
    """For one that reads back what it could reach, and not what was written: by how much, in its unit."""


class TimedRelay(Settings):
    """A coil whose write turns a relay on for a time, after which the module turns it off."""

    address: Address
    """Written with function 5, whose value is then the time."""
    step_s: float = Field(ge=0.001, le=1)
    """The time that a value of 1 means."""


class Relay(Register):
    """An output that is on or off."""

    table: Literal["holding", "coil"] = "coil"
    """A holding register is written with 1 and 0."""
    timed: TimedRelay | None = None
    """Gives a motor on it a hardware time-out."""


class ModbusInput(ScaledRegister):
    """A measured value."""

    resolution: float | None = Field(default=None, gt=0)
    """The smallest change that it can show, in its unit. Left out: one count."""
    negative_when: Flag | None = None
    """For an instrument that sends a magnitude, and its sign in a status bit."""
    invalid_when: Flags = Field(default=[])
    """Conditions under which the value is invalid."""

    @property
    def step(self) -> float:
        return self.resolution or self.scale * (1e-6 if self.type == "float32" else 1)

    @property
    def span(self) -> tuple[float, float]:
        low, high = super().span
        if not self.type.endswith("16"):  # 32 bits hold more than any sensor gives, and so say nothing.
            return low, high
        lowest, highest = (count * self.scale for count in TYPE_RANGES[self.type])
        return max(low, -highest if self.negative_when else lowest), min(high, highest)

    @property
    def registers(self) -> list[Register]:
        return [self, *self.invalid_when, *([self.negative_when] if self.negative_when else [])]


class Watchdog(Settings):
    """Makes a drive stop, or relays drop, when requests cease."""

    arm: Writes
    """Turns it on. One value is timeout_ms or timeout_s."""
    disarm: Writes = Field(default=[])
    """Turns it off, once the motor is known to have stopped."""
    max_timeout_s: float = Field(default=60.0, gt=0)
    """The longest time that the drive accepts."""
    tripped_when: Flag | None = None
    """How the drive shows that the watchdog has tripped, if that blocks further moves."""
    reset: Writes = Field(default=[])
    """Clears that trip on connecting. No other alarm is ever cleared."""

    @model_validator(mode="after")
    def _takes_a_timeout(self) -> Self:
        if placeholders(self.arm) not in ({"timeout_ms"}, {"timeout_s"}):
            raise InputError(Message("profile_arm_needs_time_out"))
        if placeholders(self.disarm, self.reset):
            raise InputError(Message("profile_disarm_not_numbers"))
        return self


class DriveProfile(Motor):
    """A motor that moves to absolute targets."""

    position: Register
    """Where the motor is, in counts."""
    feedback_counts_per_revolution: float | None = Field(default=None, ge=1, le=1e9)
    """Where the position is counted on another scale than the target."""
    speed_unit: SpeedUnit
    """The unit of speed in a move. A whole-number speed is rounded up."""
    max_speed: float = Field(gt=0)
    """The maximum speed, in that unit."""
    move: Writes = Field(min_length=1)
    """Starts a move to an absolute target, even during another. The last write is the one that starts it."""
    stop: Writes = Field(min_length=1)
    """Stops the motor and holds it. The first write is the one that stops it."""
    moving_when: Flag
    """A stop counts as done only once this is clear."""
    retarget_to: Register | None = None
    """For a drive that keeps its target after a stop: its commanded position, to replace that target."""
    zero: Writes = Field(default=[])
    """Makes it count from where it stands, for `jog --set-zero`."""
    alarms: Flags = Field(default=[])
    """Conditions that end a test."""
    watchdog: Watchdog | None = None
    """Leave out if the drive has none."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.mm_per_count and (self.speed_unit == "rpm" or self.feedback_counts_per_revolution):
            raise InputError(Message("profile_feedback_needs_counts"))
        if placeholders(self.move) != {"target", "speed"}:
            raise InputError(Message("profile_move_needs_writes"))
        if placeholders(self.stop, self.zero):
            raise InputError(Message("profile_stop_not_numbers"))
        if self.max_speed > TYPE_RANGES[self.write_of("speed").type][1]:
            raise InputError(Message("profile_speed_too_large"))
        return self

    @property
    def counting(self) -> Counting:
        return Counting(
            self.speed_unit,
            self.max_speed,
            speed_step=0.0 if self.write_of("speed").type == "float32" else 1.0,
            targets=TYPE_RANGES[self.write_of("target").type],
            feedback_counts_per_revolution=self.feedback_counts_per_revolution,
        )

    def write_of(self, placeholder: str) -> Write:
        return next(write for write in self.move if write.value == placeholder)


class ExceptionCode(Settings):
    """A Modbus exception code to which the maker gives a meaning of its own."""

    code: int = Field(ge=1, le=255)
    """As in the reply."""
    means: str = Field(min_length=1, max_length=200)
    """What to tell the operator."""


class ModbusProfile(BaseProfile):
    """An instrument that speaks Modbus, over TCP or RTU."""

    protocol: Literal["modbus"]
    """Marks this kind of profile."""
    byte_order: ByteOrder = "ABCD"
    """How the bytes of a 32-bit number arrive, A being the highest. CDAB is low word first."""
    max_registers: int = Field(default=120, ge=2, le=123)
    """The most registers in one request."""
    max_gap: int = Field(default=0, ge=0, le=120)
    """How many unused registers may be read to join two requests into one."""
    write_single: bool = True
    """Write a lone register with function 6. Turn off for an instrument that has only function 16."""
    write_multiple: bool = True
    """Join adjoining writes in function 16. Turn off for an instrument that has only function 6."""
    pause_s: float = Field(default=0.0, ge=0, le=0.5)
    """The silence that it needs between frames on a serial line, if more than Modbus asks."""
    exceptions: list[ExceptionCode] = Field(default=[], max_length=MAX_ENTRIES)
    """Exception codes that do not mean what the Modbus standard says."""
    identity: list[Identity] = Field(default=[], max_length=MAX_ENTRIES)
    """Read on every connection, before anything is set up."""
    setup: Writes = Field(default=[])
    """Written on connecting, unless already so. Several writes to one register, such as a servo's enabling,
    are left out together while it holds the last. Must not move anything."""
    is_set_up_when: Flag | None = None
    """While this holds, such a run of writes is left out, whatever its register holds."""
    inputs: dict[Name, ModbusInput] = Field(default={}, max_length=MAX_ENTRIES)
    """What it measures, by name."""
    outputs: dict[Name, Output] = Field(default={}, max_length=MAX_ENTRIES)
    """Set points for the normal load or a relay-switched motor's rate, by name."""
    relays: dict[Name, Relay] = Field(default={}, max_length=MAX_ENTRIES)
    """Outputs that can switch a relay-switched motor or an enable line, by name."""
    switches: dict[Name, Flag] = Field(default={}, max_length=MAX_ENTRIES)
    """Inputs for limit switches and an emergency stop, by name. Each holds while its contact is closed."""
    relay_watchdog: Watchdog | None = None
    """Drops the relays when requests cease, which gives a relay-switched motor a hardware time-out."""
    drive: DriveProfile | None = None
    """For a motor."""
    recording_ended_when: Flag | None = None
    """For the simulator alone: its specimen has run out of recorded curve."""

    @model_validator(mode="after")
    def _can_be_written(self) -> Self:
        if placeholders(self.setup):
            raise InputError(Message("profile_setup_not_numbers", "setup"))
        if any(output.table != "holding" for output in self.outputs.values()):
            raise InputError(Message("profile_output_not_holding", "outputs"))
        if not (self.write_single or self.write_multiple):
            raise InputError(Message("profile_no_write_function"))
        return self
