"""Join a rig file's roles to the inputs and outputs of its profiles, and refuse what does not fit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from shearpilot.core.errors import InputError
from shearpilot.core.signals import TILT, Channel
from shearpilot.devices.profiles import Profile, parts_of
from shearpilot.devices.scales import UNIT_FACTORS, Gearing, Polynomial
from shearpilot.devices.schema.ascii import AsciiInput
from shearpilot.devices.schema.common import Motor
from shearpilot.devices.schema.modbus import ModbusInput, Output
from shearpilot.devices.schema.rig import (
    PLAIN_UNIT,
    SENSOR_CHANNELS,
    AuxiliarySensorSettings,
    Calibration,
    NormalLoadSettings,
    RateSettings,
    RigFile,
    Role,
    SensorSettings,
)

Named = TypeVar("Named")
Profiles = Mapping[str, Profile]


@dataclass(frozen=True)
class WiredSensor:
    key: str  # in the rig file
    settings: SensorSettings
    instrument: str
    input_name: str
    source: ModbusInput | AsciiInput
    unit: str
    channel: Channel | None  # what it measures, alone or with others; None for a channel of its own
    scale: Polynomial  # the raw value itself while not calibrated
    calibrated: bool

    @property
    def resolution(self) -> float:
        return self.settings.resolution or abs(self.scale.slope(0.0)) * self.source.step


@dataclass(frozen=True)
class WiredOutput:
    instrument: str
    name: str
    output: Output
    scale: Polynomial

    def content_for(self, value: float) -> float:
        low, high = self.output.bounds
        content = min(max(self.scale.inverse(value), low), high) / self.output.scale
        return content if self.output.type == "float32" else round(content)

    def reached_for(self, value: float) -> float:
        return self.scale(self.content_for(value) * self.output.scale)


@dataclass(frozen=True)
class WiredContact:
    """A relay or a switch."""

    instrument: str
    name: str
    source: Any  # as its protocol describes it

    @property
    def place(self) -> tuple[str, str]:
        """The same for two names that a profile gives to one contact."""
        return self.instrument, self.source.model_dump_json(exclude={"means", "timed"})


@dataclass(frozen=True)
class WiredDrive:
    instrument: str
    profile: Motor
    gearing: Gearing


def look_up(choices: Mapping[str, Named], name: str | None, key: str) -> Named:
    if name is None and len(choices) == 1:
        return next(iter(choices.values()))
    if name is not None and name in choices:
        return choices[name]
    fault = "missing" if name is None else f"there is no {name!r}"
    remedy = f"Choose from: {', '.join(choices)}" if choices else "That instrument has none; name another"
    raise InputError(f"{key}: {fault}. {remedy}.")


def wire_sensors(rig: RigFile, profiles: Profiles) -> dict[str, WiredSensor]:
    for name, further in rig.sensors.items():
        # Their columns in an export are spelt alike.
        others = {
            each.lower().replace("-", "_") for each in (TILT, *Role, *Channel, *rig.sensors.keys() - {name})
        }
        if name.lower().replace("-", "_") in others:
            raise InputError(f"sensors.{name}: that name is taken. Choose another.")
        if further.joins and not getattr(rig, further.joins):
            raise InputError(f"sensors.{name}.joins: the rig has no {further.joins}. Give it that role.")
    sensors = {name: _wire_sensor(name, settings, profiles) for name, settings in rig.all_sensors.items()}
    _require_distinct({s.key: (s.instrument, s.input_name) for s in sensors.values()}, "input", "reads")
    return sensors


def _wire_sensor(name: str, settings: SensorSettings, profiles: Profiles) -> WiredSensor:
    further = settings if isinstance(settings, AuxiliarySensorSettings) else None
    key = f"sensors.{name}" if further else name
    input_name, source = _part(profiles, settings.instrument, "inputs", settings.input, key)
    role = (further.joins and Role(further.joins)) if further else Role(name)
    unit = role.unit if role else (further and further.unit) or source.unit
    if not re.match(PLAIN_UNIT, unit):
        raise InputError(f"{key}.unit: missing, and the profile's is no plain name of a unit. Add it.")
    if settings.at_mm is not None and role is not Role.VERTICAL_GAUGE:
        raise InputError(f"{key}.at_mm: only a vertical gauge has a place on the cap. Remove it.")
    coefficients = _coefficients(unit, settings.calibration, source.unit)
    sign = -1 if settings.reversed else 1
    scale = Polynomial(tuple(sign * c for c in coefficients or (0.0, 1.0)))
    channel = SENSOR_CHANNELS[role] if role else None
    return WiredSensor(
        key, settings, settings.instrument, input_name, source, unit, channel, scale, coefficients is not None
    )


def wire_output(
    key: str, settings: NormalLoadSettings | RateSettings | None, unit: str, profiles: Profiles
) -> WiredOutput | None:
    if settings is None:
        return None
    name, output = _part(profiles, settings.instrument, "outputs", settings.output, key)
    coefficients = _coefficients(unit, settings.calibration, output.unit)
    if coefficients is None or len(coefficients) != 2:
        raise InputError(
            f"{key}.calibration: the output is in {output.unit}, so it needs a straight line. "
            f"Add calibration = {{ coefficients = [{unit} at 0, {unit} for each {output.unit}] }}."
        )
    return WiredOutput(settings.instrument, name, output, Polynomial(coefficients))


def wire_relays(rig: RigFile, profiles: Profiles) -> dict[str, WiredContact]:
    relays = {
        key: WiredContact(relay.instrument, *_part(profiles, relay.instrument, "relays", relay.output, key))
        for key, relay in rig.relays.items()
    }
    _require_distinct({key: relay.place for key, relay in relays.items()}, "output", "switches")
    return relays


def wire_switches(rig: RigFile, profiles: Profiles) -> dict[str, WiredContact]:
    switches = {
        key: WiredContact(
            switch.instrument, *_part(profiles, switch.instrument, "switches", switch.input, key)
        )
        for key, switch in rig.fitted_switches.items()
    }
    _require_distinct({key: switch.place for key, switch in switches.items()}, "input", "reads")
    return switches


def wire_drive(rig: RigFile, profiles: Profiles) -> WiredDrive | None:
    if (settings := rig.shear_drive) is None:
        return None
    profile = look_up(profiles, settings.instrument, "shear_drive.instrument")
    if (drive := profile.drive) is None:
        raise InputError(f"shear_drive.instrument: {profile.name} has no [drive]. Name the motor's drive.")
    if drive.mm_per_count is None and settings.mm_per_revolution is None:
        raise InputError("shear_drive.mm_per_revolution: missing. Give the screw's lead over the gear ratio.")
    if drive.mm_per_count is not None and settings.mm_per_revolution is not None:
        raise InputError(f"shear_drive.mm_per_revolution: {profile.name} already works in mm. Remove it.")
    return WiredDrive(settings.instrument, drive, Gearing.of(drive, settings))


def _part(
    profiles: Profiles,
    instrument: str,
    kind: Literal["inputs", "outputs", "relays", "switches"],
    name: str | None,
    key: str,
) -> tuple[str, Any]:
    parts = parts_of(look_up(profiles, instrument, f"{key}.instrument"), kind)
    named_by = "input" if kind in ("inputs", "switches") else "output"
    return look_up({each: (each, part) for each, part in parts.items()}, name, f"{key}.{named_by}")


def _require_distinct(parts: Mapping[str, tuple[str, str]], what: str, verb: str) -> None:
    users: dict[tuple[str, str], str] = {}
    for key, part in parts.items():
        if (other := users.setdefault(part, key)) != key:
            raise InputError(f"{key}.{what}: {other} already {verb} this {what}. Name another.")


def _coefficients(unit: str, calibration: Calibration | None, raw_unit: str) -> tuple[float, ...] | None:
    if calibration:
        return tuple(calibration.coefficients)
    # Among forces, or among lengths, letter case tells no two units apart.
    factors = {name.lower(): factor for name, factor in UNIT_FACTORS.get(unit, {}).items()}
    factor = 1.0 if raw_unit == unit else factors.get(raw_unit.lower())
    return None if factor is None else (0.0, factor)
