"""The one owner of a port: it connects, and reconnects each instrument apart from the polls."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress

from shearpilot.core.errors import RigError
from shearpilot.devices.instruments.base import Instrument
from shearpilot.devices.links.line import Health, Line
from shearpilot.devices.links.ports import Connector, explain
from shearpilot.devices.schema.links import LinkSettings, TcpLink

FIRST_TRIES = 2
DRAIN_S = 0.05
MOST_PROBES_IN_A_ROW = 4
LONGEST_PAUSE_S = 1.5
SERIAL_TRIES_BEFORE_REOPENING = 8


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
    def __init__(
        self, name: str, settings: LinkSettings, line: Line, connector: Connector, note: Callable[[str], None]
    ) -> None:
        self.instruments: dict[Health, Instrument] = {}
        self.after_reconnecting: Callable[[], Awaitable[None]] | None = None
        self._name = name
        self._place = settings.place
        self._is_serial = not isinstance(settings, TcpLink)
        self._line = line
        self._connector = connector
        self._note = note
        self._listener: _Listener | None = None
        self._connecting = asyncio.Lock()
        self._reconnecting: dict[Health, asyncio.Task[None]] = {}

    @property
    def polled(self) -> list[Instrument]:
        """Those with sensors. Without any, the others are polled, to keep the connection alive."""
        everyone = list(self.instruments.values())
        return [instrument for instrument in everyone if instrument.channels] or everyone

    async def open(self) -> None:
        """Try every instrument. One that fails is left with its problem, for the caller to judge."""
        for health, instrument in self.instruments.items():
            for tries in range(FIRST_TRIES):
                try:
                    if tries and self._line.transport is not None:
                        await asyncio.sleep(self._line.timeout_s)
                    await self._connect()
                    await instrument.prepare()
                except RigError as error:
                    health.problem = str(error)
                else:
                    health.problem = None
                    break
        self._line.on_failure = self._fail
        for health in self.instruments:
            if health.problem or self._line.transport is None:
                health.problem = health.problem or "the connection was lost"
                self._reconnecting[health] = asyncio.create_task(self._reconnect(health))

    async def close(self) -> None:
        self._line.on_failure = lambda health, problem: None
        for health in self.instruments:
            health.problem = "not connected"
        tasks = list(self._reconnecting.values())
        for task in tasks:
            task.cancel()
        self._hang_up()
        await asyncio.gather(*tasks, return_exceptions=True)
        await self._until_released()

    def _fail(self, health: Health, problem: str) -> None:
        health.problem = problem
        if health not in self._reconnecting:
            self._note(f"Lost {health.instrument} on {self._place}: {problem}.")
            self._reconnecting[health] = asyncio.create_task(self._reconnect(health))

    def _lose_connection(self) -> None:
        self._hang_up()
        for health in self.instruments:
            self._line.on_failure(health, "the connection was lost")

    async def _reconnect(self, health: Health) -> None:
        instrument, timeout_s = self.instruments[health], self._line.timeout_s
        # A serial reply does not say which request it answers, so a late one must be given time to pass.
        pause_s = timeout_s if self._is_serial else DRAIN_S
        tries = 0
        while True:
            await asyncio.sleep(pause_s)
            tries += 1
            pause_s = min(pause_s * 1.7, max(LONGEST_PAUSE_S, timeout_s))
            if self._needs_a_new_connection(tries):
                self._hang_up()
            try:
                if await self._connect() and self.after_reconnecting:
                    await self.after_reconnecting()
                await instrument.before_recovery()
                if self._is_serial:
                    await instrument.probe()
                    await asyncio.sleep(timeout_s)  # if an old reply answered that, its own now passes
                    # Old replies are as far apart as our tries were, so they cannot answer several in a row.
                    for _ in range(min(tries + 1, MOST_PROBES_IN_A_ROW)):
                        await instrument.probe()
                await instrument.prepare()
            except RigError as error:
                health.problem = str(error)
            else:
                if self._line.transport is not None:
                    break
        health.problem = None
        del self._reconnecting[health]
        self._note(f"{health.instrument} on {self._place} answers again.")

    def _needs_a_new_connection(self, tries: int) -> bool:
        """Never while another instrument is well: reopening the port would upset the whole bus."""
        if self._line.busy or not all(instrument.health.problem for instrument in self.polled):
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
                self._line.transport = await self._connector(self._name, listener)
            except OSError as error:
                raise RigError(f"cannot connect: {explain(error)}") from None
            self._listener = listener
            if listener.closed.is_set():
                self._hang_up()
            elif self._is_serial:
                await asyncio.sleep(DRAIN_S)  # what comes now is discarded with the first request
            return True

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
