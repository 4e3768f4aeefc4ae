"""Build the line and the drivers for one of a rig's links."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

from shearpilot.devices.instruments.base import Instrument
from shearpilot.devices.instruments.drive import ModbusDrive
from shearpilot.devices.instruments.modbus import Framing, ModbusInstrument
from shearpilot.devices.instruments.text import TextInstrument
from shearpilot.devices.links.line import Line
from shearpilot.devices.links.modbus_frames import RtuQuestion, TcpQuestion
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.links import TcpLink
from shearpilot.devices.schema.modbus import ModbusProfile
from shearpilot.devices.schema.rig import SENSOR_CHANNELS
from shearpilot.devices.setup import RigSetup

RTU_GAP_BITS = 3.5 * 11
LEAST_RTU_GAP_S = 0.00175


def assemble(setup: RigSetup, link: str) -> tuple[Line, list[Instrument]]:
    line, transactions = _line(setup, link), itertools.count(1)
    return line, [_instrument(setup, name, line, transactions) for name in setup.instruments_on(link)]


def _line(setup: RigSetup, link: str) -> Line:
    kind, timeout_s = setup.links[link].kind, setup.timeout_s(link)
    profiles = [setup.profiles[name] for name in setup.instruments_on(link)]
    gap_s = 0.0
    if kind == "modbus_rtu" and setup.speed == 1:
        asked = (profile.pause_s for profile in profiles if isinstance(profile, ModbusProfile))
        gap_s = max(RTU_GAP_BITS / setup.serial_formats[link].baud, LEAST_RTU_GAP_S, *asked)
    # A line of text does not say who sent it, so after a failure nobody else may be asked for a while.
    return Line(timeout_s, gap_s, quiet_s=timeout_s if kind == "ascii" and len(profiles) > 1 else 0.0)


def _instrument(setup: RigSetup, name: str, line: Line, transactions: Iterator[int]) -> Instrument:
    settings, profile = setup.file.instruments[name], setup.profiles[name]
    link = setup.links[settings.link]
    inputs: dict[Any, Any] = {
        SENSOR_CHANNELS[role]: sensor.source
        for role, sensor in setup.sensors.items()
        if sensor.instrument == name
    }
    if isinstance(profile, AsciiProfile):
        return TextInstrument(name, line, profile, settings.address, inputs)
    framing: Framing
    if isinstance(link, TcpLink):
        framing = partial(TcpQuestion, settings.address, transactions=transactions)
    else:
        framing = partial(RtuQuestion, settings.address, echo=link.echo)
    profile = profile.model_copy(update={"setup": [*profile.setup, *settings.setup]})
    if name == setup.drive.instrument:
        return ModbusDrive(line, profile, framing, inputs, setup.drive, setup.watchdog_s)
    # An actuator with no sensor shows that it is alive by its set point.
    also_polled = [setup.load.output] if setup.load and not inputs else []
    return ModbusInstrument(name, line, profile, framing, inputs, also_polled)
