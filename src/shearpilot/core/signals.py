"""What passes between a rig and its controller: what the rig can do, its readings, and commands."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple, get_args

from shearpilot.messages import Message

STANDARD_GRAVITY = 9.80665  # m/s², and so also newtons in a kilogram-force


class Channel(StrEnum):
    """A measured quantity. Each value is also the name of its field in a Reading."""

    SHEAR_FORCE = "shear_force_n"
    NORMAL_FORCE = "normal_force_n"
    HORIZONTAL = "horizontal_mm"
    VERTICAL = "vertical_mm"
    DRIVE_POSITION = "drive_position_mm"

    @property
    def label(self) -> Message:
        return Message("sensor_channel", channel=self)

    @property
    def unit(self) -> str:
        return "N" if self in (SHEAR_FORCE, NORMAL_FORCE) else "mm"


# Looking a member up on its enum is slow enough to show in the cost of a poll.
SHEAR_FORCE, NORMAL_FORCE, HORIZONTAL, VERTICAL, DRIVE_POSITION = Channel

# As rig files and operators call them.
SensorName = Literal["shear_force", "normal_force", "horizontal_gauge", "vertical_gauge", "shear_drive"]
SENSOR_NAMES: dict[str, Channel] = dict(zip(get_args(SensorName), Channel, strict=True))


@dataclass(slots=True)
class Reading:
    """One poll of a rig, calibrated. None means that no fresh, valid value came: nothing is carried over.

    Forward shear is positive, and vertical movement is positive in compression.
    """

    time_s: float
    utc_s: float
    shear_force_n: float | None = None
    normal_force_n: float | None = None
    horizontal_mm: float | None = None
    vertical_mm: float | None = None
    drive_position_mm: float | None = None
    raw: tuple[float | None, ...] = (None,) * len(Channel)  # before calibration, in the order of Channel
    problems: Mapping[Channel, Message] = field(default_factory=dict)  # why a value is missing, where known
    drive_alarm: Message | None = None
    set_point_fault: Message | None = None  # the normal load's set point is no longer what was sent
    set_point_problem: Message | None = None  # why it cannot be read back
    recording_ended: bool = False  # a simulator has run out of recorded curve
    switch_problem: Message | None = None  # why a limit switch or the emergency stop cannot be read
    auxiliary: Mapping[str, "AuxiliaryValue"] = field(
        default_factory=dict
    )  # as the rig's `auxiliary` lists them


class AuxiliaryValue(NamedTuple):
    value: float | None
    raw: float | None = None
    problem: Message | None = None


@dataclass(frozen=True, slots=True)
class MoveTo:
    """An absolute target for the drive, so that sending it twice does no harm."""

    position_mm: float
    rate_mm_per_min: float


@dataclass(frozen=True, slots=True)
class StopDrive:
    """Stop the motor and hold its position."""


@dataclass(frozen=True, slots=True)
class SetNormalForce:
    """A set point for the normal load actuator, by its nominal calibration. The controller trims it."""

    force_n: float


RigCommand = MoveTo | StopDrive | SetNormalForce


@dataclass(frozen=True)
class DeadWeights:
    lever_ratio: float
    hanger_load_kg: float  # the mass that the empty hanger, lever and cap put on the specimen


@dataclass(frozen=True)
class Sensor:
    low: float  # values outside low..high are implausible; in the channel's unit
    high: float
    resolution: float
    range: tuple[float, float] | None = None  # what it can measure, if that is known. Beyond, it clips
    noise: float | None = None  # the standard deviation at rest, from a frame check
    calibrated: tuple[float, float] | None = None  # beyond these, it reads on, but is extrapolated


TILT = "cap_tilt"  # in degrees since the specimen was mounted; positive when the front has sunk


@dataclass(frozen=True)
class AuxiliarySensor:
    """One of the sensors that share a channel, the cap's tilt, or a channel of the rig's own."""

    unit: str
    resolution: float = 0.0
    part_of: Channel | None = None
    limits: tuple[float, float] | None = None
    stops_the_motor: bool = False


@dataclass(frozen=True)
class DriveAbilities:
    """A relay-switched motor's position is estimated from its running time. A manual one's is measured."""

    kind: Literal["counting", "plain", "manual"] = "counting"
    sets_rate: bool = True
    reverses: bool = True
    min_rate_mm_per_min: float = 0.0


@dataclass(frozen=True)
class FrameProperties:
    """What a frame check has measured. None where it has not."""

    compliance_mm_per_kn: float | None = None  # between the drive's count and the box
    backlash_mm: float | None = None  # which the drive crosses as the shear force passes zero
    vertical_compliance_mm_per_kn: float | None = None
    box_friction_n: float | None = None


@dataclass(frozen=True)
class RigCapabilities:
    name: str
    sensors: Mapping[Channel, Sensor]  # always has the shear force and the drive position
    max_shear_force_n: float
    max_normal_force_n: float
    min_travel_mm: float  # drive positions
    max_travel_mm: float
    max_rate_mm_per_min: float
    poll_period_s: float  # on the test's clock
    max_move_mm: float = 0.25  # the furthest that the drive runs on if the PC dies
    stale_after_s: float = 3.0  # on the test's clock: the motor stops after this long without a value
    give_up_after_s: float = 120.0  # on the test's clock: a value missing for this long is a fault
    dead_weights: DeadWeights | None = None  # None: the normal load has an actuator
    speed: float = 1.0  # test seconds for each real second; above 1 on a free-running simulator alone
    drive: DriveAbilities = DriveAbilities()
    frame: FrameProperties = FrameProperties()
    auxiliary: Mapping[str, AuxiliarySensor] = field(default_factory=dict)
