"""All the instruments on one link, served in memory, on a socket or on a pseudo-terminal."""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack
from pathlib import Path
from weakref import WeakSet

from shearpilot.core.errors import InputError
from shearpilot.devices.schema.links import LinkSettings, TcpLink
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.wire.cable import Cable
from shearpilot.simulator.wire.modbus_device import ModbusDevice
from shearpilot.simulator.wire.sessions import RtuSession, TcpSession, TextSession, WireSession
from shearpilot.simulator.wire.tcp_server import TcpServer
from shearpilot.simulator.wire.text_device import TextDevice
from shearpilot.simulator.wire.timeline import Timeline
from shearpilot.simulator.wire.transports import join_in_memory, pseudo_terminal

LINES_A_POLL = 2


class PlayedLink:
    def __init__(self, name: str, setup: RigSetup, timeline: Timeline, faults: Sequence[Fault]) -> None:
        self._link = setup.links[name]
        self._cable = Cable(name, setup, timeline.clock, faults)
        self._stream_period_s = (
            min(setup.poll_period_s / setup.speed, setup.timeout_s(name) / 2) / LINES_A_POLL
        )
        self._sessions: WeakSet[WireSession] = WeakSet()
        names = setup.instruments_on(name)
        is_text = self._link.kind == "ascii"
        self._text = [TextDevice(each, setup, timeline) for each in names if is_text]
        self.modbus = {
            setup.file.instruments[each].address: ModbusDevice(each, setup, timeline)
            for each in names
            if not is_text
        }

    def connect_in_memory(self, protocol: asyncio.Protocol) -> asyncio.Transport:
        if self._cable.pulled:
            raise OSError("the cable is out")
        return join_in_memory(protocol, self._new_session())

    async def serve(self, running: AsyncExitStack) -> LinkSettings:
        """Gives the link's settings, with the port that was chosen."""
        link = self._link
        try:
            if isinstance(link, TcpLink):
                modbus_server = TcpServer(link.socket, self._cable, self.modbus)
                running.callback(modbus_server.close)
                return link.model_copy(update={"port": await modbus_server.start()})
            if link.socket:
                server = await asyncio.get_running_loop().create_server(self._new_session, *link.socket)
                running.callback(server.close)
                port = server.sockets[0].getsockname()[1]
                return link.model_copy(update={"port": f"socket://{link.socket[0]}:{port}"})
        except OSError as error:
            raise InputError(
                f"Cannot listen on {link.place} ({error.strerror}). End the other simulator, or change it."
            ) from None
        running.enter_context(pseudo_terminal(Path(link.place), self._new_session()))
        return link

    def hang_up(self) -> None:
        for session in self._sessions:
            if session.transport:
                session.transport.close()

    def _new_session(self) -> WireSession:
        session: WireSession
        if isinstance(self._link, TcpLink):
            session = TcpSession(self._cable, self.modbus)
        elif self._text:
            session = TextSession(self._cable, self._text, self._stream_period_s, echo=self._link.echo)
        else:
            session = RtuSession(self._cable, self.modbus, echo=self._link.echo)
        self._sessions.add(session)
        return session
