"""The one owner of a port: it connects, and reconnects each instrument apart from the polls.

Rigs of one process that name the same port, and different things on it, share its link.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from shearpilot.core.errors import RigError
from shearpilot.devices.instruments.base import Instrument
from shearpilot.devices.links.line import Health, Line
from shearpilot.devices.links.ports import Connector, connect, explain
from shearpilot.devices.links.reopening import ReopeningConnection
from shearpilot.devices.schema.links import TcpLink, carries_modbus, endpoint_of
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.sharing import check_sharing, claims_on
from shearpilot.messages import Message

FIRST_TRIES = 2
FIRST_CONTACT_S = 5.0  # a board may restart when its port is opened, and not answer for a while
DRAIN_S = 0.05
MAX_PROBES_IN_A_ROW = 4
MAX_PAUSE_S = 1.5
SERIAL_TRIES_BEFORE_REOPENING = 8
OnBytes = Callable[[str, bool, bytes], None]  # is given the link's name, and whether they are sent


@dataclass(eq=False)
class LinkUse:
    """What one rig has on a link."""

    setup: RigSetup
    name: str
    instruments: list[Instrument]
    on_event: Callable[[Message], None]
    on_contact: Callable[[Instrument], Awaitable[None]]  # even if the instrument is then rejected
    on_bytes: OnBytes | None = None
    is_open: bool = False

    @property
    def polled(self) -> list[Instrument]:
        """Those with sensors. Without any, the others are polled, to keep the connection alive."""
        return [instrument for instrument in self.instruments if instrument.keys] or self.instruments


class _Listener(asyncio.Protocol):
    """One for each connection, so that the end of an old one cannot disturb the next."""

    def __init__(self, line: Line, on_lost: Callable[[], None]) -> None:
        self.closed = asyncio.Event()
        self.current = True
        self._line = line
        self._on_lost = on_lost

    def data_received(self, data: bytes) -> None:
        if self.current:
            self._line.receive(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.closed.set()
        if self.current:
            self._on_lost()


class Link:
    _in_use: ClassVar[list["Link"]] = []

    def __init__(self, use: LinkUse, connector: Connector | None) -> None:
        settings = use.setup.links[use.name]
        self._key = _key_of(use, connector)
        self._place = settings.place
        self._is_serial = not isinstance(settings, TcpLink)
        self._open_port = partial(connector or partial(connect, use.setup), use.name)
        self._line = Line()
        self._line.on_failure, self._line.on_time_out = self._fail, self._fail_same_address
        self._uses: list[LinkUse] = []
        self._members: dict[Health, tuple[Instrument, LinkUse]] = {}
        self._listener: _Listener | None = None
        self._connecting = asyncio.Lock()
        self._reconnecting: dict[Health, asyncio.Task[None]] = {}

    @classmethod
    def joined_by(cls, use: LinkUse, connector: Connector | None) -> "Link":
        key, claims = _key_of(use, connector), claims_on(use.setup, use.name)
        for link in cls._in_use.copy():
            if link._key == key and all(claims.isdisjoint(claims_on(u.setup, u.name)) for u in link._uses):
                for other in link._uses:
                    check_sharing(use.setup, use.name, other.setup, other.name)
                break
        else:
            cls._in_use.append(link := cls(use, connector))
        link._add(use)
        return link

    @classmethod
    def is_any_open(cls, setup: RigSetup) -> bool:
        """Whether this process is using one of that rig's ports."""
        endpoints = set(map(endpoint_of, setup.links.values()))
        return any(link._key[-1] in endpoints for link in cls._in_use)

    async def open(self, use: LinkUse) -> None:
        """Try every instrument. One that fails is left with its problem, for the caller to judge."""
        until_s = asyncio.get_running_loop().time() + FIRST_CONTACT_S * self._is_serial
        for instrument in use.instruments:
            await self._make_first_contact(instrument, until_s)
        use.is_open = True
        for health in (instrument.health for instrument in use.instruments):
            if health.problem or self._line.transport is None:
                health.problem = health.problem or Message("link_connection_lost")
                self._reconnecting[health] = asyncio.create_task(self._reconnect(health))

    async def leave(self, use: LinkUse) -> None:
        use.is_open = False
        self._uses.remove(use)
        self._line.is_shared = len(self._uses) > 1
        healths = [instrument.health for instrument in use.instruments]
        tasks = [self._reconnecting.pop(health) for health in healths if health in self._reconnecting]
        for health in healths:
            health.problem = Message("link_not_connected")
            del self._members[health]
            self._line.overdue.pop(health, None)
        for task in tasks:
            task.cancel()
        if is_last := not self._uses:
            self._in_use.remove(self)
            self._hang_up()
        await asyncio.gather(*tasks, return_exceptions=True)
        if is_last:
            await self._until_released()

    def _add(self, use: LinkUse) -> None:
        line, setup = self._line, use.setup
        self._uses.append(use)
        line.is_shared = len(self._uses) > 1
        if use.on_bytes:
            line.on_bytes = partial(use.on_bytes, use.name)
        for instrument in use.instruments:
            instrument.line = line
            self._members[instrument.health] = (instrument, use)
        line.timeout_s = max(line.timeout_s, setup.timeout_s(use.name))
        line.gap_s = max(line.gap_s, setup.gap_s(use.name))
        # A line of text does not say who sent it, so after a failure nobody else may be asked for a while.
        if len(self._members) > 1 and not carries_modbus(setup.links[use.name]):
            line.quiet_s = line.timeout_s

    async def _make_first_contact(self, instrument: Instrument, until_s: float) -> None:
        tries, loop = 0, asyncio.get_running_loop()
        while True:
            tries += 1
            try:
                await self._connect()
                await self._prepare(instrument)
            except Exception as error:
                instrument.health.problem = instrument.health.problem_from(error)
            else:
                instrument.health.problem = None
                return
            is_connected = self._line.transport is not None
            may_be_starting = is_connected and all(health.problem for health in self._members)
            if tries >= FIRST_TRIES and not (may_be_starting and loop.time() < until_s):
                return
            if is_connected:
                await asyncio.sleep(self._line.timeout_s)

    async def _prepare(self, instrument: Instrument) -> None:
        use = self._members[instrument.health][1]
        try:
            await instrument.prepare()
        except Exception:
            with suppress(RigError):
                await use.on_contact(instrument)
            raise
        await use.on_contact(instrument)

    def _fail(self, health: Health, problem: Message) -> None:
        if health not in self._members or not (use := self._members[health][1]).is_open:
            return
        health.problem = problem
        if health not in self._reconnecting:
            use.on_event(
                Message("link_lost", instrument=health.instrument, place=self._place, problem=problem)
            )
            self._reconnecting[health] = asyncio.create_task(self._reconnect(health))

    def _fail_same_address(self, health: Health, problem: Message) -> None:
        """Another rig that reads the same module could take the late reply for its own."""
        if self._is_serial and len(self._uses) > 1 and health in self._members:
            address = self._members[health][0].address
            for other, (instrument, _) in self._members.items():
                if instrument.address == address:
                    self._fail(other, problem)

    def _lose_connection(self) -> None:
        self._hang_up()
        for health in self._members:
            self._fail(health, Message("link_connection_lost"))

    async def _reconnect(self, health: Health) -> None:
        (instrument, use), timeout_s = self._members[health], self._line.timeout_s
        # A serial reply does not say which request it answers, so a late one must be given time to pass.
        pause_s = timeout_s if self._is_serial else DRAIN_S
        tries = 0
        while True:
            await asyncio.sleep(pause_s)
            tries += 1
            pause_s = min(pause_s * 1.7, max(MAX_PAUSE_S, timeout_s))
            try:
                if self._needs_a_new_connection(tries):
                    self._hang_up()
                if await self._connect():
                    await self._send_owed_stops()
                await instrument.before_recovery()
                if self._is_serial:
                    await instrument.probe()
                    await asyncio.sleep(timeout_s)  # if an old reply answered that, its own now passes
                    # Old replies are as far apart as our tries were, so they cannot answer several in a row.
                    for _ in range(min(tries + 1, MAX_PROBES_IN_A_ROW)):
                        await instrument.probe()
                await self._prepare(instrument)
            except Exception as error:
                health.problem = health.problem_from(error)
            else:
                if self._line.transport is not None:
                    break
        health.problem = None
        del self._reconnecting[health]
        use.on_event(Message("link_restored", instrument=health.instrument, place=self._place))

    async def _send_owed_stops(self) -> None:
        for instrument, _ in list(self._members.values()):
            try:
                await instrument.before_recovery()
            except Exception as error:  # The stop stays owed, and the other drives still get theirs.
                instrument.report_failure(error)

    def _needs_a_new_connection(self, tries: int) -> bool:
        """Never while another instrument answers: reopening the port would disturb the whole bus."""
        if self._line.busy or not all(each.health.problem for use in self._uses for each in use.polled):
            return False
        return not self._is_serial or tries % SERIAL_TRIES_BEFORE_REOPENING == 0

    async def _connect(self) -> bool:
        """True if the connection is a new one."""
        async with self._connecting:
            if self._line.transport is not None:
                return False
            await self._until_released()
            listener = _Listener(self._line, self._lose_connection)
            try:
                self._line.transport = await self._transport_for(listener)
            except OSError as error:
                raise RigError(Message("link_cannot_connect", reason=explain(error))) from None
            self._listener = listener
            if listener.closed.is_set():
                self._hang_up()
            elif self._is_serial:
                await asyncio.sleep(DRAIN_S)  # what comes now is discarded with the first request
            return True

    async def _transport_for(self, listener: _Listener) -> asyncio.Transport:
        if self._is_serial:
            return await self._open_port(listener)
        connection = ReopeningConnection(self._open_port, listener)
        await connection.open()
        return connection

    def _hang_up(self) -> None:
        if self._listener and self._line.transport is not None:
            self._listener.current = False
            self._line.drop()

    async def _until_released(self) -> None:
        if self._listener:
            with suppress(TimeoutError):
                async with asyncio.timeout(2.0):
                    await self._listener.closed.wait()
            self._listener = None


def _key_of(use: LinkUse, connector: Connector | None) -> tuple[object, ...]:
    link = use.setup.links[use.name]
    is_unplaced = link.socket and link.socket[1] == 0  # A simulator has yet to choose its port.
    return asyncio.get_running_loop(), connector, use if is_unplaced else endpoint_of(link)
