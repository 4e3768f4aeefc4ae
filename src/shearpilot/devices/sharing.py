"""What two rigs may share, and what each must have to itself."""

from shearpilot.core.errors import RigError
from shearpilot.devices.rules import is_addressed
from shearpilot.devices.setup import RigSetup

Claim = tuple[int | None, str]  # an instrument's address, and a part of it


def claims_on(setup: RigSetup, link: str) -> set[Claim]:
    """A switch, or a channel such as the room's temperature, may serve several rigs."""
    parts = [(s.instrument, f"input {s.input_name}") for s in setup.sensors.values() if s.channel]
    parts += [(relay.instrument, f"relay {relay.name}") for relay in setup.relays.values()]
    parts += [(out.instrument, f"output {out.name}") for out in (setup.load, setup.rate_output) if out]
    parts += [(setup.drive.instrument, "drive")] if setup.drive else []
    own = setup.instruments_on(link)
    return {(address_of(setup, name), part) for name, part in parts if name in own}


def address_of(setup: RigSetup, instrument: str) -> int | None:
    return setup.file.instruments[instrument].address if is_addressed(setup.profiles[instrument]) else None


def check_sharing(setup: RigSetup, link: str, other: RigSetup, other_link: str) -> None:
    def manner(rig: RigSetup, name: str) -> tuple[object, ...]:
        settings = rig.links[name]
        kind = settings.kind.replace("ascii", "serial")
        return kind, getattr(settings, "echo", False), rig.serial_formats.get(name)

    both = f"Rig {setup.name} shares {setup.links[link].place} with rig {other.name}"
    if manner(setup, link) != manner(other, other_link):
        raise RigError(f"{both}, which sets it otherwise. Give both links the same kind and line settings.")
    for own in setup.instruments_on(link):
        for theirs in other.instruments_on(other_link):
            addresses = {address_of(setup, own), address_of(other, theirs)}
            if (len(addresses) == 1 or None in addresses) and setup.profiles[own] != other.profiles[theirs]:
                raise RigError(
                    f"{both}, where its {own} cannot be told from that rig's {theirs}. "
                    "Give one module the same profile in both, and two modules addresses of their own."
                )
