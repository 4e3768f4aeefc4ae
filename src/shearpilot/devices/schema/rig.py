"""The rig file: limits, links, instruments, and which instrument does which job."""

import datetime
from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.core.signals import Channel
from shearpilot.devices.schema.common import Name
from shearpilot.devices.schema.frame_check import FrameCheck, SensorRole
from shearpilot.devices.schema.links import LinkSettings
from shearpilot.devices.schema.modbus import Writes
from shearpilot.messages import Message

MAX_PARTS = 16
PLAIN_UNIT = r"^[\w°%][\w°%/·. ]{0,15}$"  # It labels plots and columns.
USUAL_VALIDITY = datetime.timedelta(days=365)


class Role(StrEnum):
    """A job in a rig. Each value is also the name of its table in the rig file."""

    SHEAR_DRIVE = "shear_drive"
    NORMAL_LOAD = "normal_load"
    SHEAR_FORCE = "shear_force"
    NORMAL_FORCE = "normal_force"
    HORIZONTAL_GAUGE = "horizontal_gauge"
    VERTICAL_GAUGE = "vertical_gauge"

    @property
    def unit(self) -> str:
        return "N" if self in (Role.NORMAL_LOAD, Role.SHEAR_FORCE, Role.NORMAL_FORCE) else "mm"


SENSOR_CHANNELS = {
    Role.SHEAR_FORCE: Channel.SHEAR_FORCE,
    Role.NORMAL_FORCE: Channel.NORMAL_FORCE,
    Role.HORIZONTAL_GAUGE: Channel.HORIZONTAL,
    Role.VERTICAL_GAUGE: Channel.VERTICAL,
}


class Calibration(Settings):
    """Turns an instrument's raw value into N or mm."""

    coefficients: list[Annotated[float, Field(ge=-1e15, le=1e15)]] = Field(min_length=2, max_length=6)
    """[a, b, c ...] in value = a + b·raw + c·raw² ..."""
    date: datetime.date | None = None
    """When it was made, as 2026-03-01."""
    due: datetime.date | None = None
    """When it is to be made again. By default a year after its date."""
    reference: str = ""
    """What it was made against, such as a certificate's number."""
    max_residual: float | None = Field(default=None, ge=0)
    """The fit's largest error, in N or mm."""
    points: list[tuple[float, float]] = Field(default=[], max_length=1000)
    """The [raw, reference] pairs that it was fitted to."""
    raw_span: tuple[float, float] | None = None
    """The lowest and the highest raw value that it was made at, if it has no points."""

    @property
    def covered_raws(self) -> tuple[float, float] | None:
        """Beyond these, its values are extrapolated."""
        raws = [raw for raw, _ in self.points] or self.raw_span
        return (min(raws), max(raws)) if raws else None

    @property
    def due_date(self) -> datetime.date | None:
        latest = datetime.date.max - USUAL_VALIDITY
        return self.due or (self.date and min(self.date, latest) + USUAL_VALIDITY)

    @model_validator(mode="after")
    def _responds(self) -> Self:
        if abs(self.coefficients[1]) < 1e-15:
            raise InputError(Message("calibration_zero_slope"))
        return self


class RigLimits(Settings):
    """What the frame and its sensors can bear. A plan that asks for more is refused."""

    max_shear_force_n: float = Field(gt=0, le=1e7)
    """The motor stops at this force, in either direction."""
    max_normal_force_n: float = Field(gt=0, le=1e7)
    """The maximum normal load."""
    min_travel_mm: float = Field(default=-1.0, ge=-10_000, lt=10_000)
    """The drive's furthest position backwards."""
    max_travel_mm: float = Field(gt=-10_000, le=10_000)
    """The drive's furthest position forwards."""
    max_rate_mm_per_min: float = Field(gt=0, le=10_000)
    """The fastest that the drive may go."""
    max_move_mm: float = Field(default=0.25, ge=0.001, le=5)
    """The longest single move, which is the furthest that the drive runs on if the PC dies."""
    stale_after_s: float = Field(default=3.0, gt=0, le=600)
    """The motor stops after this long without a value. At least three poll periods are allowed."""
    give_up_after_s: float = Field(default=120.0, gt=0, le=86_400)
    """A value missing for this long ends the test."""
    max_tilt_deg: float | None = Field(default=None, gt=0, le=45)
    """A greater tilt of the cap casts doubt on the stage. It needs two vertical gauges with their at_mm."""

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        if self.min_travel_mm >= self.max_travel_mm:
            raise InputError(Message("rig_no_travel"))
        return self


class DeadWeightSettings(Settings):
    """Normal load from weights that the operator hangs."""

    lever_ratio: float = Field(ge=1, le=1000)
    """Load on the specimen for each unit of load on the hanger; 1 without a lever."""
    hanger_load_kg: float = Field(ge=0, le=10_000)
    """The mass that the empty hanger, lever and cap put on the specimen."""


class InstrumentSettings(Settings):
    """One box on a link."""

    id: Name | None = None
    """Its calibrations are kept under this. Left out: its name. Give a replacement a new one."""
    profile: str = Field(min_length=1)
    """The name of a shipped profile, or the path of a .toml file, from this file's folder."""
    link: Name
    """The link that it is on."""
    address: int = Field(default=1, ge=0, le=255)
    """Its Modbus unit number, or its address on a shared text line."""
    reply_address: int | None = Field(default=None, ge=0, le=255)
    """The unit number in its replies, behind a gateway that changes it."""
    setup: Writes = Field(default=[])
    """Modbus writes to make on connecting, after the profile's own."""


class OutputSettings(Settings):
    """One output of an instrument."""

    instrument: Name
    """Which instrument has it."""
    output: Name | None = None
    """Which of the profile's relays, if it has several."""


class DriveSettings(Settings):
    """A motor that goes to the positions that it is given."""

    instrument: Name
    """Which instrument it is."""
    mm_per_revolution: float | None = Field(default=None, ge=1e-6, le=1000, json_schema_extra={"unit": "mm"})
    """Travel for one turn of the motor: the screw's lead divided by the gear ratio."""
    reversed: bool = False
    """Set this if counting up moves the box backwards."""
    watchdog_s: float = Field(default=3.0, ge=0.1, le=600)
    """A drive with a watchdog stops after this long without a request. It is raised to three poll periods."""
    enable: OutputSettings | None = None
    """A relay that enables the drive. It is turned on before the first move, and stays on."""


class RateSettings(OutputSettings):
    """An analogue output that sets a relay-switched motor's rate."""

    output: Name | None = None
    """Which of the profile's outputs, if it has several."""
    calibration: Calibration
    """The rate in mm/min for a given output, as a straight line."""
    least_mm_per_min: float = Field(default=0.0, ge=0)
    """The slowest rate at which the motor turns steadily."""


class RelayMotorSettings(Settings):
    """A motor with only on, off and direction. Its travel is read from the horizontal gauge."""

    run: OutputSettings
    """The relay that runs it."""
    reverse: OutputSettings | None = None
    """A relay that makes it run backwards. It is switched only while the motor is off."""
    run_backwards: OutputSettings | None = None
    """Instead of reverse: a second relay that runs it. With neither, it only goes forwards."""
    rate: RateSettings | None = None
    """Left out: the operator sets the motor to the plan's rate."""
    reversing_pause_s: float = Field(default=0.5, ge=0, le=2)
    """How long it is off before it reverses."""
    watchdog_s: float = Field(default=3.0, ge=0.1, le=600)
    """The hardware turns it off after this long without a request from the PC. Raised to three polls."""
    guarded_only_by_limit_switches: bool = False
    """Confirms that it needs no hardware time-out: if the PC dies, it runs to a wired limit switch."""

    @model_validator(mode="after")
    def _reverses_one_way(self) -> Self:
        if self.reverse and self.run_backwards:
            raise InputError(Message("rig_reverses_twice"))
        return self


class ManualDriveSettings(Settings):
    """The operator starts and stops the motor when told. Its travel is read from the horizontal gauge."""


class SwitchSettings(Settings):
    """A contact that shearpilot can see. It must also be wired to stop the motor by itself."""

    instrument: Name
    """Which instrument reads it."""
    input: Name | None = None
    """Which of the profile's switches, if it has several."""
    normally_closed: bool = True
    """It opens when pressed, so that a broken wire stops the rig too."""


class Switches(Settings):
    """A test stops when one is pressed, or cannot be read."""

    emergency_stop: SwitchSettings | None = None
    """Nothing moves while it is pressed."""
    forward_limit: SwitchSettings | None = None
    """While it is pressed, the drive can only back away."""
    backward_limit: SwitchSettings | None = None
    """While it is pressed, the drive can only go forwards."""


class NormalLoadSettings(Settings):
    """The actuator that applies the normal load."""

    instrument: Name
    """Which instrument sets it."""
    output: Name | None = None
    """Which of the profile's outputs, if it has several."""
    calibration: Calibration | None = None
    """The force in N for a given output. A normal force sensor trims it; over 4 % casts doubt."""


class SensorSettings(Settings):
    """A load cell or a displacement gauge."""

    instrument: Name
    """Which instrument reads it."""
    input: Name | None = None
    """Which of the profile's inputs, if it has several."""
    calibration: Calibration | None = None
    """Needed unless the instrument reads in a unit of force or length, or `calibrate` has made one."""
    reversed: bool = False
    """Changes the sign, after the calibration. Forward shear and compression must read positive."""
    plausible: tuple[float, float] | None = None
    """[low, high] in N or mm. A value outside shows a broken sensor."""
    capacity_n: float | None = Field(default=None, gt=0, le=1e8)
    """For a load cell: the largest force that it measures, in either direction."""
    raw_range: tuple[float, float] | None = None
    """[low, high] in the instrument's own unit, as at the ends of a gauge's stroke. A zero leaves it true."""
    resolution: float | None = Field(default=None, gt=0)
    """The smallest change that it shows, in N or mm, if coarser than the profile says."""
    at_mm: float | None = Field(default=None, ge=-5000, le=5000)
    """For a vertical gauge: how far forward of the cap's centre it stands. Two of them give the tilt."""

    @model_validator(mode="after")
    def _low_is_below_high(self) -> Self:
        if self.plausible and self.plausible[0] >= self.plausible[1]:
            raise InputError(Message("rig_plausible_reversed"))
        if self.raw_range and self.raw_range[0] >= self.raw_range[1]:
            raise InputError(Message("range_reversed", "raw_range"))
        return self


class AuxiliarySensorSettings(SensorSettings):
    """A second gauge or load cell, or a channel of its own such as pore pressure."""

    id: Name | None = None
    """Its calibrations are kept under this. Left out: its name."""
    joins: SensorRole | None = None
    """The role that it shares. Load cells are summed, and gauges are averaged."""
    unit: str | None = Field(default=None, pattern=PLAIN_UNIT)
    """For a channel of its own: the unit of its calibration, such as kPa. Left out: the instrument's."""
    limits: tuple[float, float] | None = None
    """[low, high] for a channel of its own. A value beyond them casts doubt on the stage."""
    stops_the_motor: bool = True
    """The motor also waits while it is beyond its limits, or cannot be read."""

    @model_validator(mode="after")
    def _has_one_purpose(self) -> Self:
        if self.joins and (self.unit or self.limits):
            raise InputError(
                Message("rig_joined_sensor_has_unit", role=Message("sensor_role", role=self.joins))
            )
        if self.limits and self.limits[0] >= self.limits[1]:
            raise InputError(Message("rig_limits_reversed"))
        return self


class SimulatorSettings(Settings):
    """Marks the rig as simulated. Its links must then be on this PC."""

    scenario: str | None = Field(default=None, min_length=1)
    """The specimen and faults that `simulate` plays: a shipped name, or a path. Left out: the default."""
    speed: float = Field(default=1.0, ge=1, le=10_000, json_schema_extra={"unit": "×"})
    """Test seconds for each real second."""
    motor_rate_mm_per_min: float = Field(default=1.0, gt=0, le=1000)
    """What a relay-switched motor with no rate output has been set to."""


class RigFile(Settings):
    """A shear frame and its instruments."""

    name: Name
    """Names the rig in reports, URLs and MQTT topics."""
    id: Name | None = None
    """Its runs know it by this, whatever its name becomes. Left out: its name. Give a copy a new one."""
    poll_period_s: float = Field(default=0.2, ge=0.01, le=600)
    """Time between readings."""
    limits: RigLimits
    """What the rig can bear."""
    links: dict[Name, LinkSettings] = Field(min_length=1, max_length=MAX_PARTS)
    """Ports and network connections, by names of your choice."""
    instruments: dict[Name, InstrumentSettings] = Field(min_length=1, max_length=MAX_PARTS)
    """What is on those links, by names of your choice."""
    shear_drive: DriveSettings | None = None
    """The motor. Give this, plain_motor or manual_drive."""
    plain_motor: RelayMotorSettings | None = None
    """A motor that is switched by relays."""
    manual_drive: ManualDriveSettings | None = None
    """An empty table, for a frame whose motor shearpilot cannot control."""
    shear_force: SensorSettings
    """The load cell in line with the motor."""
    normal_load: NormalLoadSettings | None = None
    """The normal load actuator. Give this or dead_weights."""
    dead_weights: DeadWeightSettings | None = None
    """The hanger and lever. Give this or normal_load."""
    normal_force: SensorSettings | None = None
    """The load cell under the normal load."""
    horizontal_gauge: SensorSettings | None = None
    """Without it, displacement is the drive's position, which includes the frame's compliance."""
    vertical_gauge: SensorSettings | None = None
    """Without it, consolidation cannot be followed."""
    sensors: dict[Name, AuxiliarySensorSettings] = Field(default={}, max_length=MAX_PARTS)
    """Auxiliary sensors, by names of your choice. Each is recorded, plotted and exported."""
    switches: Switches = Switches()
    """Limit switches and the emergency stop."""
    frame_checks: list[FrameCheck] = Field(default=[], max_length=1000)
    """What is known of the frame. `check --frame` keeps its own with the calibrations, and later ones win."""
    simulator: SimulatorSettings | None = None
    """Leave out for a real rig."""

    @model_validator(mode="after")
    def _has_one_normal_load(self) -> Self:
        if (self.normal_load is None) == (self.dead_weights is None):
            raise InputError(Message("rig_needs_one_load"))
        return self

    @model_validator(mode="after")
    def _has_one_drive(self) -> Self:
        drives = [key for key in ("shear_drive", "plain_motor", "manual_drive") if getattr(self, key)]
        if not drives:
            raise InputError(Message("rig_drive_missing", "shear_drive"))
        if len(drives) > 1:
            raise InputError(Message("rig_two_drives", one=drives[0], other=drives[1]))
        if not (self.shear_drive or self.horizontal_gauge):
            raise InputError(Message("rig_gauge_missing", "horizontal_gauge", drive=drives[0]))
        return self

    @model_validator(mode="after")
    def _has_distinct_identities(self) -> Self:
        for table, parts in (("instruments", self.instruments), ("sensors", self.sensors)):
            taken = {role.value: role.value for role in Role if table == "sensors" and role not in parts}
            for name, part in parts.items():
                if (other := taken.setdefault(part.id or name, name)) != name:
                    raise InputError(Message("rig_same_id", f"{table}.{name}.id", other=other))
        return self

    @property
    def identity(self) -> str:
        return self.id or self.name

    @property
    def roles(self) -> dict[Role, DriveSettings | NormalLoadSettings | SensorSettings]:
        return {role: settings for role in Role if (settings := getattr(self, role))}

    @property
    def all_sensors(self) -> dict[str, SensorSettings]:
        """By role, and then the auxiliary ones by name."""
        own: dict[str, SensorSettings] = {r.value: s for r in SENSOR_CHANNELS if (s := getattr(self, r))}
        return own | self.sensors

    @property
    def relays(self) -> dict[str, OutputSettings]:
        """By their keys in the file, as are the switches."""
        motor, drive = self.plain_motor, self.shear_drive
        relays = {
            f"plain_motor.{key}": getattr(motor, key, None) for key in ("run", "reverse", "run_backwards")
        }
        relays["shear_drive.enable"] = drive.enable if drive else None
        return {key: relay for key, relay in relays.items() if relay}

    @property
    def fitted_switches(self) -> dict[str, SwitchSettings]:
        return {f"switches.{key}": switch for key, switch in self.switches if switch}

    @property
    def instruments_in_use(self) -> list[str]:
        """The one that stops the motor comes first."""
        rate = self.plain_motor and self.plain_motor.rate
        parts = (self.shear_drive, *self.relays.values(), rate, *self.roles.values(), *self.sensors.values())
        return list(
            dict.fromkeys(part.instrument for part in (*parts, *self.fitted_switches.values()) if part)
        )
