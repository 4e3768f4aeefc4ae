"""What two rigs may share, and what each must have to itself."""

from collections.abc import Collection
from typing import NamedTuple

from shearpilot.core.errors import RigError
from shearpilot.devices.rules import is_addressed
from shearpilot.devices.schema.links import TcpLink, endpoint_of
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message


class Claim(NamedTuple):
    """A part of an instrument."""

    address: int | None
    kind: str  # input, relay, output or drive
    name: str = ""


def claims_on(setup: RigSetup, link: str) -> set[Claim]:
    """A switch, or a channel such as the room's temperature, may serve several rigs."""
    parts = [(s.instrument, "input", s.input_name) for s in setup.sensors.values() if s.channel]
    parts += [(relay.instrument, "relay", relay.name) for relay in setup.relays.values()]
    parts += [(out.instrument, "output", out.name) for out in (setup.load, setup.rate_output) if out]
    parts += [(setup.drive.instrument, "drive", "")] if setup.drive else []
    own = setup.instruments_on(link)
    return {Claim(address_of(setup, each), kind, name) for each, kind, name in parts if each in own}


def claims_by_endpoint(setup: RigSetup, instruments: Collection[str]) -> dict[str, set[Claim]]:
    found: dict[str, set[Claim]] = {}
    for name, link in setup.links.items():
        used = [each for each in setup.instruments_on(name) if each in instruments]
        if not used or (link.socket and link.socket[1] == 0):  # The simulator will choose a free port.
            continue
        place, claims = endpoint_of(link), claims_on(setup, name)
        if isinstance(link, TcpLink):  # other programs may use the rest of a gateway
            for unit in (setup.file.instruments[each].address for each in used):
                found[f"{place} unit {unit}"] = {claim for claim in claims if claim.address == unit}
        else:
            found[place] = claims
    return dict(sorted(found.items()))


def first_of(claims: set[Claim]) -> Message:
    first = min(claims, key=lambda claim: (claim.kind, claim.name))
    return Message("rig_part", kind=first.kind, name=first.name)


def part_in_common(setup: RigSetup, other: RigSetup) -> Message | None:
    """A warning, if the two rigs name one drive, input or output."""
    theirs = claims_by_endpoint(other, other.file.instruments_in_use)
    for endpoint, claims in claims_by_endpoint(setup, setup.file.instruments_in_use).items():
        if both := claims & theirs.get(endpoint, set()):
            return Message("rig_shares_part", other=other.name, part=first_of(both), endpoint=endpoint)
    return None


def address_of(setup: RigSetup, instrument: str) -> int | None:
    return setup.file.instruments[instrument].address if is_addressed(setup.profiles[instrument]) else None


def check_sharing(setup: RigSetup, link: str, other: RigSetup, other_link: str) -> None:
    def line_settings(rig: RigSetup, name: str) -> tuple[object, ...]:
        settings = rig.links[name]
        kind = settings.kind.replace("ascii", "serial")
        return kind, getattr(settings, "echo", False), rig.serial_formats.get(name)

    place = setup.links[link].place
    if line_settings(setup, link) != line_settings(other, other_link):
        raise RigError(Message("link_shared_settings_differ", rig=setup.name, place=place, other=other.name))
    for own in setup.instruments_on(link):
        for theirs in other.instruments_on(other_link):
            addresses = {address_of(setup, own), address_of(other, theirs)}
            if (len(addresses) == 1 or None in addresses) and setup.profiles[own] != other.profiles[theirs]:
                raise RigError(
                    Message(
                        "link_shared_instruments_alike",
                        own=own,
                        theirs=theirs,
                        rig=setup.name,
                        place=place,
                        other=other.name,
                    )
                )
