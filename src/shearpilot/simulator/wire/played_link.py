"""All the instruments on one link, served in memory, on a socket or on a pseudo-terminal."""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack
from pathlib import Path
from weakref import WeakSet

from pymodbus.framer import FramerRTU, FramerSocket

from shearpilot.core.errors import InputError
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.boards import GrblProfile, TicProfile
from shearpilot.devices.schema.links import LinkSettings, TcpLink
from shearpilot.devices.schema.modbus import ModbusProfile
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.wire.cable import Cable
from shearpilot.simulator.wire.grbl import GrblDevice
from shearpilot.simulator.wire.modbus_device import ModbusDevice
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.sessions import (
    ModbusSession,
    SerialDevice,
    SerialSession,
    WireSession,
)
from shearpilot.simulator.wire.text_device import TextDevice
from shearpilot.simulator.wire.tic import TicDevice
from shearpilot.simulator.wire.transports import join_in_memory, pseudo_terminal

LINES_A_POLL = 2


class PlayedLink:
    def __init__(self, name: str, setup: RigSetup, panel: Panel, faults: Sequence[Fault]) -> None:
        self._link = setup.links[name]
        self._cable = Cable(name, setup, panel.timeline.clock, faults)
        self._sessions: WeakSet[WireSession] = WeakSet()
        self._stream_period_s: float | None = None
        self.serial: list[SerialDevice] = []
        self.modbus: dict[int, ModbusDevice] = {}
        for each in setup.instruments_on(name):
            match profile := setup.profiles[each]:
                case ModbusProfile():
                    self.modbus[setup.file.instruments[each].address] = ModbusDevice(
                        each, profile, setup, panel
                    )
                case AsciiProfile():
                    self.serial.append(TextDevice(each, profile, setup, panel))
                    period_s = min(setup.poll_period_s / setup.speed, setup.timeout_s(name) / 2)
                    self._stream_period_s = period_s / LINES_A_POLL if profile.streams else None
                case GrblProfile():
                    self.serial.append(GrblDevice(each, profile.drive, setup, panel))
                case TicProfile():
                    self.serial.append(TicDevice(each, profile.drive, setup, panel.timeline))

    def connect_in_memory(self, protocol: asyncio.Protocol) -> asyncio.Transport:
        if self._cable.pulled:
            raise OSError("the cable is out")
        return join_in_memory(protocol, self._new_session())

    async def serve(self, running: AsyncExitStack) -> LinkSettings:
        """Gives the link's settings, with the port that was chosen."""
        link = self._link
        if link.socket is None:
            running.enter_context(pseudo_terminal(Path(link.place), self._new_session()))
            return link
        try:
            server = await asyncio.get_running_loop().create_server(self._new_session, *link.socket)
        except OSError as error:
            raise InputError(
                Message("simulator_cannot_listen", place=link.place, reason=error.strerror)
            ) from None
        running.callback(server.close)
        port = server.sockets[0].getsockname()[1]
        chosen = port if isinstance(link, TcpLink) else f"socket://{link.socket[0]}:{port}"
        return link.model_copy(update={"port": chosen})

    def hang_up(self) -> None:
        for session in self._sessions:
            if session.transport:
                session.transport.close()

    def _new_session(self) -> WireSession:
        session: WireSession
        if isinstance(self._link, TcpLink):
            session = ModbusSession(self._cable, self.modbus, FramerSocket)
        elif self.serial:
            session = SerialSession(self._cable, self.serial, self._stream_period_s, echo=self._link.echo)
        else:
            session = ModbusSession(self._cable, self.modbus, FramerRTU, echo=self._link.echo)
        self._sessions.add(session)
        return session
