"""Build a rig's drivers from its set-up."""

import itertools
from collections.abc import Mapping
from functools import partial
from typing import Any

from shearpilot.core.clock import Clock
from shearpilot.devices.drives.base import Drive
from shearpilot.devices.drives.grbl import GrblBoard, GrblDrive
from shearpilot.devices.drives.modbus import ModbusDrive
from shearpilot.devices.drives.relay import ManualDrive, RelayMotor
from shearpilot.devices.drives.text import TextDrive
from shearpilot.devices.drives.tic import TicBoard, TicDrive
from shearpilot.devices.instruments.base import Instrument
from shearpilot.devices.instruments.modbus import Framing, ModbusInstrument
from shearpilot.devices.instruments.text import TextInstrument
from shearpilot.devices.links.modbus_frames import RtuRequest, TcpRequest
from shearpilot.devices.schema.ascii import AsciiProfile, TextDriveProfile
from shearpilot.devices.schema.boards import GrblProfile
from shearpilot.devices.schema.links import TcpLink
from shearpilot.devices.schema.modbus import DriveProfile, ModbusProfile
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.sharing import address_of

_TRANSACTIONS = itertools.count(1)  # one count for all, since rigs may share a connection


def make_instrument(setup: RigSetup, name: str) -> Instrument:
    profile, drive = setup.profiles[name], setup.drive
    is_drive = drive is not None and drive.instrument == name
    sources: dict[str, Any] = {key: s.source for key, s in setup.sensors.items() if s.instrument == name}
    sources |= {key: switch.source for key, switch in setup.switches.items() if switch.instrument == name}
    for key, relay in setup.relays.items():
        if relay.instrument == name:
            sources[key] = getattr(relay.source, "is_on", relay.source)
    if isinstance(profile, ModbusProfile):
        return _modbus_instrument(
            setup, name, profile, sources | (ModbusDrive.sources(profile) if is_drive else {})
        )
    if isinstance(profile, AsciiProfile):
        sources |= TextDrive.sources(profile.drive) if is_drive and profile.drive else {}
        return TextInstrument(name, address_of(setup, name), profile, sources)
    assert drive  # These boards have nothing else to give.
    if isinstance(profile, GrblProfile):
        return GrblBoard(name, profile.drive, drive.gearing.speed_for(setup.file.limits.max_rate_mm_per_min))
    return TicBoard(
        name, profile.drive, drive.gearing.mm_per_count < 0, 2 * setup.poll_period_s / setup.speed
    )


def make_drive(setup: RigSetup, instruments: Mapping[str, Instrument], clock: Clock) -> Drive:
    if setup.drive is None:
        return RelayMotor(setup, instruments, clock) if setup.file.plain_motor else ManualDrive(setup)
    match instruments[setup.drive.instrument], setup.drive.profile:
        case ModbusInstrument() as modbus, DriveProfile() as registers:
            return ModbusDrive(setup, modbus, registers)
        case TextInstrument() as text, TextDriveProfile() as commands:
            return TextDrive(setup, text, commands)
        case GrblBoard() as grbl, _:
            return GrblDrive(setup, grbl)
        case tic, _:
            assert isinstance(tic, TicBoard)
            return TicDrive(setup, tic)


def _modbus_instrument(
    setup: RigSetup, name: str, profile: ModbusProfile, sources: dict[str, Any]
) -> Instrument:
    settings = setup.file.instruments[name]
    link, unit, reply_unit = setup.links[settings.link], settings.address, settings.reply_address
    framing: Framing
    if isinstance(link, TcpLink):
        framing = partial(TcpRequest, unit, transactions=_TRANSACTIONS, reply_unit=reply_unit)
    else:
        framing = partial(RtuRequest, unit, echo=link.echo, reply_unit=reply_unit)
    profile = profile.model_copy(update={"setup": [*profile.setup, *settings.setup]})
    # An output module with no sensor shows that it is alive by its set points.
    outputs = [out.output for out in (setup.load, setup.rate_output) if out and out.instrument == name]
    return ModbusInstrument(name, unit, profile, framing, sources, [] if sources else outputs)
