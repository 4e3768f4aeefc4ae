"""Join a rig file's roles to the inputs and outputs of its profiles, and refuse what does not fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from shearpilot.core.errors import InputError
from shearpilot.devices.profiles import Profile
from shearpilot.devices.scales import UNIT_FACTORS, Gearing, Polynomial
from shearpilot.devices.schema.ascii import AsciiInput
from shearpilot.devices.schema.modbus import DriveProfile, ModbusInput, ModbusProfile, ScaledRegister
from shearpilot.devices.schema.rig import SENSOR_CHANNELS, Calibration, RigFile, Role, SensorSettings

Named = TypeVar("Named")


@dataclass(frozen=True)
class WiredSensor:
    instrument: str
    input_name: str
    source: ModbusInput | AsciiInput
    scale: Polynomial  # the raw value itself while not calibrated
    calibrated: bool


@dataclass(frozen=True)
class WiredLoad:
    instrument: str
    output: ScaledRegister
    scale: Polynomial


@dataclass(frozen=True)
class WiredDrive:
    instrument: str
    profile: DriveProfile
    gearing: Gearing


def look_up(choices: Mapping[str, Named], name: str | None, key: str) -> Named:
    if name is None and len(choices) == 1:
        return next(iter(choices.values()))
    if name is not None and name in choices:
        return choices[name]
    fault = "missing" if name is None else f"there is no {name!r}"
    remedy = f"Choose from: {', '.join(choices)}" if choices else "That instrument has none; name another"
    raise InputError(f"{key}: {fault}. {remedy}.")


def wire_sensors(rig: RigFile, profiles: Mapping[str, Profile]) -> dict[Role, WiredSensor]:
    sensors: dict[Role, WiredSensor] = {}
    for role in SENSOR_CHANNELS:
        if settings := getattr(rig, role):
            sensor = _wire_sensor(role, settings, profiles)
            for other_role, other in sensors.items():
                if (other.instrument, other.input_name) == (sensor.instrument, sensor.input_name):
                    raise InputError(f"{role}.input: {other_role} already reads this input. Name another.")
            sensors[role] = sensor
    return sensors


def _wire_sensor(role: Role, settings: SensorSettings, profiles: Mapping[str, Profile]) -> WiredSensor:
    inputs: Mapping[str, ModbusInput | AsciiInput]
    inputs = look_up(profiles, settings.instrument, f"{role}.instrument").inputs
    name = look_up({name: name for name in inputs}, settings.input, f"{role}.input")
    source = inputs[name]
    coefficients = _coefficients(role, settings.calibration, source.unit)
    sign = -1 if settings.reversed else 1
    scale = Polynomial(tuple(sign * c for c in coefficients or (0.0, 1.0)))
    return WiredSensor(settings.instrument, name, source, scale, coefficients is not None)


def wire_load(rig: RigFile, profiles: Mapping[str, Profile]) -> WiredLoad | None:
    if (settings := rig.normal_load) is None:
        return None
    profile = look_up(profiles, settings.instrument, "normal_load.instrument")
    outputs = profile.outputs if isinstance(profile, ModbusProfile) else {}
    output = look_up(outputs, settings.output, "normal_load.output")
    coefficients = _coefficients(Role.NORMAL_LOAD, settings.calibration, output.unit)
    if coefficients is None or len(coefficients) != 2:
        raise InputError(
            f"normal_load.calibration: the output is in {output.unit}, so it needs a straight line. "
            f"Add calibration = {{ coefficients = [N at 0, N for each {output.unit}] }}."
        )
    return WiredLoad(settings.instrument, output, Polynomial(coefficients))


def wire_drive(rig: RigFile, profiles: Mapping[str, Profile]) -> WiredDrive:
    settings = rig.shear_drive
    profile = look_up(profiles, settings.instrument, "shear_drive.instrument")
    if not isinstance(profile, ModbusProfile) or (drive := profile.drive) is None:
        raise InputError(f"shear_drive.instrument: {profile.name} has no [drive]. Name the motor's drive.")
    if drive.mm_per_count is None and settings.mm_per_revolution is None:
        raise InputError("shear_drive.mm_per_revolution: missing. Give the screw's lead over the gear ratio.")
    if drive.mm_per_count is not None and settings.mm_per_revolution is not None:
        raise InputError(f"shear_drive.mm_per_revolution: {profile.name} already works in mm. Remove it.")
    return WiredDrive(settings.instrument, drive, Gearing.of(drive, settings))


def _coefficients(role: Role, calibration: Calibration | None, unit: str) -> tuple[float, ...] | None:
    if calibration:
        return tuple(calibration.coefficients)
    factor = UNIT_FACTORS[role.unit].get(unit)
    return None if factor is None else (0.0, factor)
