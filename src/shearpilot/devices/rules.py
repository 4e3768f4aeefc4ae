"""What must hold between the parts of a rig file before anything is connected."""

from collections.abc import Mapping
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.devices.profiles import Profile
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.common import SerialFormat
from shearpilot.devices.schema.links import LinkSettings, SerialLink, carries_modbus, is_loopback
from shearpilot.devices.schema.modbus import ModbusProfile, placeholders
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.wiring import WiredContact, WiredDrive, WiredOutput, look_up
from shearpilot.messages import Message


def check_links(rig: RigFile, profiles: Mapping[str, Profile]) -> None:
    places: dict[str, str] = {}
    for name, link in rig.links.items():
        if not (link.socket and link.socket[1] == 0) and places.setdefault(link.place, name) != name:
            raise InputError(Message("wiring_same_port", f"links.{name}", other=places[link.place]))
        if rig.simulator and not _could_be_simulated(link):
            raise InputError(Message("wiring_may_be_real", f"links.{name}", place=link.place))
    addresses: dict[tuple[str, int], str] = {}
    for name, instrument in rig.instruments.items():
        key, profile = f"instruments.{name}", profiles[name]
        link = look_up(rig.links, instrument.link, f"{key}.link")
        if carries_modbus(link) != (profile.protocol == "modbus"):
            raise InputError(
                Message(
                    "wiring_wrong_protocol",
                    f"{key}.link",
                    profile=profile.name,
                    protocol=profile.protocol,
                    kind=link.kind,
                )
            )
        if link.kind == "modbus_rtu" and not 1 <= instrument.address <= 247:
            raise InputError(Message("wiring_rtu_address", f"{key}.address"))
        if placeholders(instrument.setup) or (instrument.setup and not carries_modbus(link)):
            raise InputError(Message("wiring_setup_not_numbers", f"{key}.setup"))
        if instrument.reply_address is not None and not carries_modbus(link):
            raise InputError(Message("wiring_reply_address_unused", f"{key}.reply_address"))
        if rig.poll_period_s < profile.least_poll_period_s and name in rig.instruments_in_use:
            min_s = profile.least_poll_period_s
            raise InputError(
                Message("wiring_poll_too_fast", "poll_period_s", profile=profile.name, minimum=min_s)
            )
        shared = sum(other.link == instrument.link for other in rig.instruments.values()) > 1
        if shared and not is_addressed(profile):
            raise InputError(Message("wiring_cannot_share_line", f"{key}.link", profile=profile.name))
        if (other := addresses.setdefault((instrument.link, instrument.address), name)) != name:
            raise InputError(Message("wiring_same_address", f"{key}.address", other=other))


def check_reach(
    rig: RigFile, drive: WiredDrive | None, load: WiredOutput | None, rate: WiredOutput | None
) -> None:
    limits = rig.limits
    speeds = [drive.gearing.counting.max_speed * drive.gearing.mm_per_min_per_speed] if drive else []
    for fastest in speeds + ([max(map(rate.scale, rate.output.bounds))] if rate else []):
        if limits.max_rate_mm_per_min > fastest * (1 + 1e-9):
            raise InputError(
                Message(
                    "wiring_rate_unreachable",
                    "limits.max_rate_mm_per_min",
                    maximum=fastest,
                    maximum_mm_per_min=fastest,
                )
            )
    if drive:
        low, high = drive.gearing.counting.targets
        for key in ("min_travel_mm", "max_travel_mm"):
            if not low <= getattr(limits, key) / drive.gearing.mm_per_count <= high:
                raise InputError(Message("wiring_travel_uncountable", f"limits.{key}"))
    if load:
        maximum_n = max(map(load.scale, load.output.bounds))
        if limits.max_normal_force_n > maximum_n * (1 + 1e-9):
            raise InputError(
                Message(
                    "wiring_load_unreachable",
                    "limits.max_normal_force_n",
                    maximum=maximum_n,
                    maximum_n=maximum_n,
                )
            )
        if rate and (rate.instrument, rate.name) == (load.instrument, load.name):
            raise InputError(Message("wiring_output_in_use", "plain_motor.rate.output"))


def with_travel_before_wrap(rig: RigFile, drive: WiredDrive | None) -> RigFile:
    """The rig with no travel that would take its drive's count round."""
    if drive is None or drive.profile.wraps_at is None:
        return rig
    limits = rig.limits
    reach_mm = drive.profile.wraps_at * abs(drive.gearing.mm_per_count) - 2 * limits.max_move_mm
    low_mm, high_mm = max(limits.min_travel_mm, -reach_mm), min(limits.max_travel_mm, reach_mm)
    if low_mm >= high_mm:
        raise InputError(Message("wiring_count_wraps", "limits"))
    limits = limits.model_copy(update={"min_travel_mm": low_mm, "max_travel_mm": high_mm})
    return rig.model_copy(update={"limits": limits})


def has_a_time_out(rig: RigFile, relays: Mapping[str, WiredContact], profiles: Mapping[str, Profile]) -> bool:
    """Whether hardware stops the motor when the PC dies. If not, the rig file must accept that."""
    if rig.plain_motor is None:
        return False
    for key, relay in relays.items():
        has_watchdog = getattr(profiles[relay.instrument], "relay_watchdog", None)
        if key.startswith("plain_motor.run") and not (relay.source.timed or has_watchdog):
            if rig.plain_motor.guarded_only_by_limit_switches:
                return False
            raise InputError(Message("wiring_no_time_out", key))
    return True


def check_tilt(rig: RigFile) -> None:
    if rig.limits.max_tilt_deg and len({s.at_mm for s in rig.all_sensors.values()} - {None}) < 2:
        raise InputError(Message("wiring_tilt_needs_gauges", "limits.max_tilt_deg"))


def serial_format(name: str, link: SerialLink, profiles: list[Profile]) -> SerialFormat:
    """The link's own settings, and for the rest what its instruments agree on."""
    chosen = {}
    for key in SerialFormat.model_fields:
        given = getattr(link, key)
        values = {given} if given is not None else {getattr(profile.serial, key) for profile in profiles}
        if len(values) > 1:
            raise InputError(
                Message(
                    "wiring_serial_formats_differ", f"links.{name}.{key}", values=sorted(map(str, values))
                )
            )
        chosen[key] = values.pop()
    return SerialFormat(**chosen)


def is_addressed(profile: Profile) -> bool:
    if not isinstance(profile, AsciiProfile):
        return isinstance(profile, ModbusProfile)
    requests = [profile.placed(name).request for name in profile.inputs]
    requests += [flag.request for flag in profile.switches.values()] + [r.on for r in profile.relays.values()]
    requests += [profile.drive.position.request] if profile.drive else []
    return all("{address}" in (request or "") for request in requests)


def _could_be_simulated(link: LinkSettings) -> bool:
    if link.socket:
        return is_loopback(link.socket[0])
    # Where the path leads is checked again each time that it is opened.
    path = link.path if isinstance(link, SerialLink) else None
    return path is not None and not Path(path).as_posix().startswith("/dev/")
