"""Find an instrument's profile, by its shipped name or by its path."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from shearpilot.core.errors import InputError
from shearpilot.core.schema import invalid, validate
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.tomlfile import read_toml
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.boards import GrblProfile, TicProfile
from shearpilot.devices.schema.modbus import ModbusProfile
from shearpilot.messages import Message

Profile = ModbusProfile | AsciiProfile | GrblProfile | TicProfile
PROTOCOLS: dict[str, type[Profile]] = {
    "modbus": ModbusProfile,
    "ascii": AsciiProfile,
    "grbl": GrblProfile,
    "tic": TicProfile,
}


def shipped_profiles() -> list[str]:
    return sorted(path.stem for path in PROFILES_DIR.glob("*.toml"))


def is_path(name_or_path: str) -> bool:
    return name_or_path.lower().endswith(".toml") and name_or_path.isprintable()


def load_profile(name_or_path: str, folder: Path = Path()) -> Profile:
    if is_path(name_or_path):
        path = folder / name_or_path
    elif name_or_path in shipped_profiles():
        path = PROFILES_DIR / f"{name_or_path}.toml"
    else:
        raise InputError(Message("profile_unknown", name=name_or_path, known=shipped_profiles()))
    return parse_profile(read_toml(path), path)


def parse_profile(data: object, source: object) -> Profile:
    protocol = data.get("protocol") if isinstance(data, dict) else None
    if not (isinstance(protocol, str) and (model := PROTOCOLS.get(protocol.lower()))):
        raise invalid(source, [Message("profile_unknown_protocol", "protocol")])
    return validate(model, data, source)


def parts_of(profile: Profile, kind: Literal["inputs", "outputs", "relays", "switches"]) -> Mapping[str, Any]:
    """Not every protocol has each kind."""
    if kind == "inputs" and isinstance(profile, AsciiProfile):
        return {name: profile.placed(name) for name in profile.inputs}
    return getattr(profile, kind, {})
