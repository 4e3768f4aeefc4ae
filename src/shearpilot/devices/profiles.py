"""Find an instrument's profile, by its shipped name or by its path."""

from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.tomlfile import read_toml
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.modbus import ModbusProfile

Profile = ModbusProfile | AsciiProfile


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
        raise InputError(
            f"no profile is called {name_or_path!r:.60}. Give the path of a .toml file, "
            f"or one of: {', '.join(shipped_profiles())}."
        )
    return parse_profile(read_toml(path), path)


def parse_profile(data: object, source: object) -> Profile:
    protocol = data.get("protocol") if isinstance(data, dict) else None
    if protocol == "modbus":
        return validate(ModbusProfile, data, source)
    if protocol == "ascii":
        return validate(AsciiProfile, data, source)
    raise InputError(f'{source}: protocol: set this to "modbus" or "ascii".')
