"""Connections to one broker, which come back by themselves."""

import asyncio
import logging
import math
import secrets
import socket
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Literal

import aiomqtt

from shearpilot.core.errors import message_of
from shearpilot.core.tasks import logging_failure
from shearpilot.messages import Message
from shearpilot.service.config import MqttSettings
from shearpilot.service.mqtt.commands import NO_COMMANDS
from shearpilot.service.mqtt.connection import Connection, NotUnderstoodError
from shearpilot.service.mqtt.rejections import Rejections

KEEPALIVE_S = 15
ANSWER_WITHIN_S = 5.0
FIRST_RETRY_S = 0.25
LONGEST_RETRY_S = 4.0
MAX_INCOMING = 2000

Protocol = Literal["5", "3.1.1"]

log = logging.getLogger(__name__)
_library_log = logging.Logger("mqtt", logging.CRITICAL)  # it would report an outage once for each rig


def _is_not_from_an_old_link(record: logging.LogRecord) -> bool:
    """The library leaves its error on a link that timed out, and asyncio would log it as if it were a bug."""
    return not (record.exc_info and isinstance(record.exc_info[1], aiomqtt.MqttError))


logging.getLogger("asyncio").addFilter(_is_not_from_an_old_link)


class Broker:
    """`pc` is the name that others know this PC by, and `folder` is where certificates are looked for."""

    def __init__(self, settings: MqttSettings, *, pc: str | None = None, folder: Path = Path()) -> None:
        self.settings = settings
        self.pc = pc or socket.gethostname()
        self.connected = False
        self.problem: Message | None = None
        self.protocol: Protocol | None = None  # of the latest connection
        self.warn: Callable[[Message], object] = log.warning  # is told of each new problem
        self._needs_old_protocol = False
        self._tls_context = settings.tls_context(folder)
        # Connecting holds one of the loop's few worker threads, and the rigs need the others.
        self._one_at_a_time = asyncio.Lock()

    def problems(self) -> list[Message]:
        """What is wrong for all its clients."""
        if self.problem:
            host, port = self.settings.address
            return [Message("mqtt_no_link", host=host, port=port, reason=self.problem)]
        return [NO_COMMANDS] if self.protocol == "3.1.1" and self.settings.commands else []

    def new_rejections(self) -> Rejections:
        return Rejections(lambda problem: self.warn(problem))

    async def keep_connected(
        self,
        session: Callable[[Connection], Awaitable[None]],
        will: aiomqtt.Will | None = None,
        rejections: Rejections | None = None,
    ) -> None:
        """Run `session` on each new connection, until it returns."""
        identifier = f"shearpilot-{secrets.token_hex(6)}"  # kept, so a new connection ends a half-dead one
        new_client = partial(self._client, identifier, will, rejections or self.new_rejections())
        retry_s = FIRST_RETRY_S
        while True:
            connected_at = math.inf
            try:
                async with AsyncExitStack() as stack:
                    async with self._one_at_a_time:
                        client = await self._connect(stack, new_client)
                    self._note_link("5" if client.speaks_5 else "3.1.1")
                    connected_at = time.monotonic()
                    return await session(client)
            except* Exception as errors:  # whatever broke the link, the rig must come back to the broker
                self._note_loss(errors.exceptions[0])
            if time.monotonic() - connected_at > LONGEST_RETRY_S:  # not a broker that drops us each time
                retry_s = FIRST_RETRY_S
            await asyncio.sleep(retry_s)
            retry_s = min(2 * retry_s, LONGEST_RETRY_S)

    async def _connect(self, stack: AsyncExitStack, client: Callable[..., Connection]) -> Connection:
        """By MQTT 5 if it can be had: 3.1.1 hides rejections, and the retain flag from a live subscriber.

        An older broker may say no, hang up or keep silent. So may a new one that is just starting, and so
        it is asked again once it has shown that it is there.
        """
        if not self._needs_old_protocol:
            with suppress(NotUnderstoodError):
                return await stack.enter_async_context(client(speaks_5=True))
            async with client(speaks_5=False):
                pass
            with suppress(NotUnderstoodError):
                return await stack.enter_async_context(client(speaks_5=True))
            self._needs_old_protocol = True
        return await stack.enter_async_context(client(speaks_5=False))

    def _client(
        self, identifier: str, will: aiomqtt.Will | None, rejections: Rejections, *, speaks_5: bool
    ) -> Connection:
        username, password = self.settings.credentials()
        return Connection(
            *self.settings.address,
            rejections,
            speaks_5=speaks_5,
            username=username,
            password=password,
            identifier=identifier,
            will=will,
            keepalive=KEEPALIVE_S,
            timeout=ANSWER_WITHIN_S,
            tls_context=self._tls_context,
            max_queued_incoming_messages=MAX_INCOMING,
            logger=_library_log,
        )

    def _note_link(self, protocol: Protocol) -> None:
        if not self.connected or protocol != self.protocol:
            host, port = self.settings.address
            log.info("%s", Message("mqtt_connected", host=host, port=port, protocol=protocol))
        if protocol == "3.1.1" != self.protocol and self.settings.commands:
            self.warn(NO_COMMANDS)
        self.connected, self.problem, self.protocol = True, None, protocol

    def _note_loss(self, error: Exception) -> None:
        is_news = not self.problem
        self.connected, self.problem = False, message_of(error)
        self._needs_old_protocol = False  # it may come back as a newer one
        if not is_news:
            return
        if not isinstance(error, aiomqtt.MqttError | OSError):
            log.error("%s", Message("system_task_failed", task="MQTT"), exc_info=error)
        with logging_failure("MQTT"):
            self.warn(self.problems()[0])


async def cancel(task: "asyncio.Task[None]") -> None:
    """Insists, because the library's time-outs can swallow a cancellation on Python 3.11."""
    while not task.done():
        task.cancel()
        await asyncio.wait([task], timeout=0.1)
