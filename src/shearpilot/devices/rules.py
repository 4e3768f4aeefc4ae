"""What must hold between the parts of a rig file before anything is connected."""

from collections.abc import Mapping
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.devices.profiles import Profile
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.common import SerialFormat
from shearpilot.devices.schema.links import LinkSettings, SerialLink, is_loopback
from shearpilot.devices.schema.modbus import TYPE_RANGES, placeholders
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.wiring import WiredDrive, WiredLoad, look_up


def check_links(rig: RigFile, profiles: Mapping[str, Profile]) -> None:
    places: dict[str, str] = {}
    for name, link in rig.links.items():
        if not (link.socket and link.socket[1] == 0) and places.setdefault(link.place, name) != name:
            raise InputError(f"links.{name}: the same port as links.{places[link.place]}. Use one link.")
        if rig.simulator and not _could_be_simulated(link):
            raise InputError(
                f"links.{name}: {link.place} may be real hardware, but [simulator] is set. For a real rig, "
                "remove [simulator]. To simulate, use 127.0.0.1, or a port that is a new file's name."
            )
    addresses: dict[tuple[str, int], str] = {}
    for name, instrument in rig.instruments.items():
        key, profile = f"instruments.{name}", profiles[name]
        link = look_up(rig.links, instrument.link, f"{key}.link")
        if (link.kind == "ascii") != (profile.protocol == "ascii"):
            raise InputError(
                f"{key}.link: {profile.name} speaks {profile.protocol}, not {link.kind}. Use another link."
            )
        if link.kind == "modbus_rtu" and not 1 <= instrument.address <= 247:
            raise InputError(f"{key}.address: should be 1 to 247 on a Modbus RTU bus.")
        if placeholders(instrument.setup) or (instrument.setup and link.kind == "ascii"):
            raise InputError(f"{key}.setup: takes only numbers, for a Modbus instrument. Remove it.")
        shared = sum(other.link == instrument.link for other in rig.instruments.values()) > 1
        if shared and isinstance(profile, AsciiProfile) and not _is_addressed(profile):
            raise InputError(f"{key}.link: {profile.name} cannot share a line. Give it a link of its own.")
        if (other := addresses.setdefault((instrument.link, instrument.address), name)) != name:
            raise InputError(f"{key}.address: {other} has the same address on this link. Change one.")


def check_reach(rig: RigFile, drive: WiredDrive, load: WiredLoad | None) -> None:
    limits, gearing = rig.limits, drive.gearing
    fastest = gearing.max_speed * gearing.mm_per_min_per_speed
    if limits.max_rate_mm_per_min > fastest * (1 + 1e-9):
        raise InputError(f"limits.max_rate_mm_per_min: the drive reaches only {fastest:g}. Lower it.")
    low, high = TYPE_RANGES[drive.profile.write_of("target").type]
    for key in ("min_travel_mm", "max_travel_mm"):
        if not low <= getattr(limits, key) / gearing.mm_per_count <= high:
            raise InputError(f"limits.{key}: the drive cannot count that far. Check it and the gearing.")
    if load:
        greatest = max(map(load.scale, load.output.bounds))
        if limits.max_normal_force_n > greatest * (1 + 1e-9):
            raise InputError(f"limits.max_normal_force_n: normal_load reaches only {greatest:g}. Lower it.")


def serial_format(name: str, link: SerialLink, profiles: list[Profile]) -> SerialFormat:
    """The link's own settings, and for the rest what its instruments agree on."""
    chosen = {}
    for key in SerialFormat.model_fields:
        given = getattr(link, key)
        values = {given} if given else {getattr(profile.serial, key) for profile in profiles}
        if len(values) > 1:
            raise InputError(
                f"links.{name}.{key}: missing, and its instruments leave the factory with different values "
                f"({', '.join(sorted(map(str, values)))}). Set them all alike, and give that value here."
            )
        chosen[key] = values.pop()
    return SerialFormat(**chosen)


def _is_addressed(profile: AsciiProfile) -> bool:
    return all("{address}" in (source.request or "") for source in profile.inputs.values())


def _could_be_simulated(link: LinkSettings) -> bool:
    if link.socket:
        return is_loopback(link.socket[0])
    # Where the path leads is checked again each time that it is opened.
    path = link.path if isinstance(link, SerialLink) else None
    return path is not None and not Path(path).as_posix().startswith("/dev/")
