"""Join a rig file's roles to the inputs and outputs of its profiles, and reject what does not fit."""

import math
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
from shearpilot.messages import Message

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

    @property
    def range(self) -> tuple[float, float]:
        """What its instrument, its stroke and its capacity all allow. An unknown end is infinite."""
        if not self.calibrated:
            return -math.inf, math.inf
        capacity_n = self.settings.capacity_n or math.inf
        ranges = [self.scale.over(*raws) for raws in (self.source.span, self.settings.raw_range) if raws]
        lows, highs = zip(*ranges, (-capacity_n, capacity_n), strict=True)
        return max(lows), min(highs)

    @property
    def calibrated_range(self) -> tuple[float, float]:
        """Beyond it the sensor still reads, but its calibration is extrapolated."""
        raws = self.settings.calibration and self.settings.calibration.covered_raws
        return self.scale.over(*raws) if raws else (-math.inf, math.inf)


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
    if name is None:
        raise InputError(Message("wiring_choice_missing", key, choices=list(choices)))
    raise InputError(Message("wiring_unknown_choice", key, name=name, choices=list(choices)))


def wire_sensors(rig: RigFile, profiles: Profiles) -> dict[str, WiredSensor]:
    for name, auxiliary in rig.sensors.items():
        # Their columns in an export are spelt alike.
        others = {
            each.lower().replace("-", "_") for each in (TILT, *Role, *Channel, *rig.sensors.keys() - {name})
        }
        if name.lower().replace("-", "_") in others:
            raise InputError(Message("wiring_name_taken", f"sensors.{name}"))
        if auxiliary.joins and not getattr(rig, auxiliary.joins):
            raise InputError(
                Message(
                    "wiring_joins_nothing",
                    f"sensors.{name}.joins",
                    role=Message("sensor_role", role=auxiliary.joins),
                )
            )
    sensors = {name: _wire_sensor(name, settings, profiles) for name, settings in rig.all_sensors.items()}
    _require_distinct({s.key: (s.instrument, s.input_name) for s in sensors.values()}, "input")
    return sensors


def _wire_sensor(name: str, settings: SensorSettings, profiles: Profiles) -> WiredSensor:
    auxiliary = settings if isinstance(settings, AuxiliarySensorSettings) else None
    key = f"sensors.{name}" if auxiliary else name
    input_name, source = _part(profiles, settings.instrument, "inputs", settings.input, key)
    role = (auxiliary.joins and Role(auxiliary.joins)) if auxiliary else Role(name)
    unit = role.unit if role else (auxiliary and auxiliary.unit) or source.unit
    if not re.match(PLAIN_UNIT, unit):
        raise InputError(Message("wiring_unit_missing", f"{key}.unit"))
    if settings.at_mm is not None and role is not Role.VERTICAL_GAUGE:
        raise InputError(Message("wiring_place_not_vertical", f"{key}.at_mm"))
    if settings.capacity_n and unit != "N":
        raise InputError(Message("range_capacity_of_a_gauge", f"{key}.capacity_n"))
    if (raws := settings.raw_range) and not (raws[0] < source.span[1] and source.span[0] < raws[1]):
        raise InputError(Message("range_beyond_instrument", f"{key}.raw_range", raw_unit=source.unit))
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
            Message("calibration_line_needed", f"{key}.calibration", raw_unit=output.unit, unit=unit)
        )
    return WiredOutput(settings.instrument, name, output, Polynomial(coefficients))


def wire_relays(rig: RigFile, profiles: Profiles) -> dict[str, WiredContact]:
    relays = {
        key: WiredContact(relay.instrument, *_part(profiles, relay.instrument, "relays", relay.output, key))
        for key, relay in rig.relays.items()
    }
    _require_distinct({key: relay.place for key, relay in relays.items()}, "output")
    return relays


def wire_switches(rig: RigFile, profiles: Profiles) -> dict[str, WiredContact]:
    switches = {
        key: WiredContact(
            switch.instrument, *_part(profiles, switch.instrument, "switches", switch.input, key)
        )
        for key, switch in rig.fitted_switches.items()
    }
    _require_distinct({key: switch.place for key, switch in switches.items()}, "input")
    return switches


def wire_drive(rig: RigFile, profiles: Profiles) -> WiredDrive | None:
    if (settings := rig.shear_drive) is None:
        return None
    profile = look_up(profiles, settings.instrument, "shear_drive.instrument")
    if (drive := profile.drive) is None:
        raise InputError(Message("wiring_not_a_drive", "shear_drive.instrument", profile=profile.name))
    if drive.mm_per_count is None and settings.mm_per_revolution is None:
        raise InputError(Message("wiring_gearing_missing", "shear_drive.mm_per_revolution"))
    if drive.mm_per_count is not None and settings.mm_per_revolution is not None:
        raise InputError(
            Message("wiring_gearing_unused", "shear_drive.mm_per_revolution", profile=profile.name)
        )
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


def _require_distinct(parts: Mapping[str, tuple[str, str]], kind: Literal["input", "output"]) -> None:
    users: dict[tuple[str, str], str] = {}
    for key, part in parts.items():
        if (other := users.setdefault(part, key)) != key:
            raise InputError(Message("wiring_part_in_use", f"{key}.{kind}", other=other, kind=kind))


def _coefficients(unit: str, calibration: Calibration | None, raw_unit: str) -> tuple[float, ...] | None:
    if calibration:
        return tuple(calibration.coefficients)
    # Among forces, or among lengths, letter case tells no two units apart.
    factors = {name.lower(): factor for name, factor in UNIT_FACTORS.get(unit, {}).items()}
    factor = 1.0 if raw_unit == unit else factors.get(raw_unit.lower())
    return None if factor is None else (0.0, factor)
