"""Some Modbus TCP devices close the connection after each reply. This makes it look as if it lasted."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import Any

from shearpilot.core.errors import RigError

Opener = Callable[[asyncio.Protocol], Awaitable[asyncio.Transport]]

log = logging.getLogger(__name__)


class ReopeningConnection(asyncio.Transport, asyncio.Protocol):
    """Only a connection that ends after its first reply is reopened. Any other end may be a restart."""

    def __init__(self, opener: Opener, owner: asyncio.Protocol) -> None:
        super().__init__()
        self._opener, self._owner = opener, owner
        self._socket: asyncio.Transport | None = None
        self._opening: asyncio.Task[None] | None = None
        self._unanswered: bytes | None = None
        self._requests = self._last_answered = 0  # on this connection
        self._has_ended = False

    async def open(self) -> None:
        self._requests = self._last_answered = 0
        self._socket = await self._opener(self)

    def write(self, data: Any) -> None:
        self._unanswered = data
        if self._socket is not None:
            self._requests += 1
            self._socket.write(data)
        elif self._opening is None:
            self._opening = asyncio.create_task(self._reopen())

    def is_closing(self) -> bool:
        return self._has_ended

    def abort(self) -> None:
        self._has_ended = True
        if self._opening:
            self._opening.cancel()
        if self._socket is None:
            asyncio.get_running_loop().call_soon(self._owner.connection_lost, None)
        else:
            self._socket.abort()

    def data_received(self, data: bytes) -> None:
        self._unanswered, self._last_answered = None, self._requests
        self._owner.data_received(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._socket = None
        if self._has_ended or self._last_answered != 1:
            self._has_ended = True
            self._owner.connection_lost(exc)
        elif self._unanswered:  # It went out before the end was seen. Every request may be repeated.
            self.write(self._unanswered)

    async def _reopen(self) -> None:
        try:
            await self.open()
            self._opening = None
            if self._unanswered and not self._has_ended:
                self.write(self._unanswered)
        except Exception as error:
            if not isinstance(error, OSError | RigError):
                log.exception("Unexpected error in reopening a connection")
            self._opening = None
            self.abort()  # The link sees a lost connection, and retries.
