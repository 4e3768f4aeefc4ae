"""Connections to one broker, which come back by themselves."""

import asyncio
import logging
import math
import secrets
import socket
import time
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from pathlib import Path

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from shearpilot.server.mqtt.settings import MqttSettings

KEEPALIVE_S = 15
ANSWER_WITHIN_S = 5.0
FIRST_RETRY_S = 0.25
LONGEST_RETRY_S = 4.0
MAX_MESSAGE_BYTES = 65_536
MOST_INCOMING = 2000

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
        self.problem: str | None = None
        self._tls_context = settings.tls_context(folder)
        # Connecting holds one of the loop's few worker threads, and the rigs need the others.
        self._one_at_a_time = asyncio.Lock()

    async def keep_connected(
        self, session: Callable[[aiomqtt.Client], Awaitable[None]], will: aiomqtt.Will | None = None
    ) -> None:
        """Run `session` on each new connection, until it returns."""
        identifier = f"shearpilot-{secrets.token_hex(6)}"  # kept, so a new connection ends a half-dead one
        retry_s = FIRST_RETRY_S
        while True:
            connected_at = math.inf
            try:
                async with AsyncExitStack() as stack:
                    async with self._one_at_a_time:
                        client = await stack.enter_async_context(self._client(identifier, will))
                    self._report(None)
                    connected_at = time.monotonic()
                    return await session(client)
            except* Exception as errors:  # whatever broke the link, the rig must come back to the broker
                self._report(str(errors.exceptions[0]) or repr(errors.exceptions[0]))
            if time.monotonic() - connected_at > LONGEST_RETRY_S:  # not a broker that drops us each time
                retry_s = FIRST_RETRY_S
            await asyncio.sleep(retry_s)
            retry_s = min(2 * retry_s, LONGEST_RETRY_S)

    def _client(self, identifier: str, will: aiomqtt.Will | None) -> aiomqtt.Client:
        username, password = self.settings.credentials()
        limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        limits.MaximumPacketSize = MAX_MESSAGE_BYTES
        return aiomqtt.Client(
            *self.settings.address,
            username=username,
            password=password,
            identifier=identifier,
            protocol=aiomqtt.ProtocolVersion.V5,  # 3.1.1 hides the retain flag from a live subscriber
            clean_start=True,  # so the broker keeps no command for us while we are away
            properties=limits,
            will=will,
            keepalive=KEEPALIVE_S,
            timeout=ANSWER_WITHIN_S,
            tls_context=self._tls_context,
            max_queued_incoming_messages=MOST_INCOMING,
            logger=_library_log,
        )

    def _report(self, problem: str | None) -> None:
        host, port = self.settings.address
        if problem and not self.problem:
            log.warning("No link to the MQTT broker at %s:%d (%s). Trying again.", host, port, problem)
        elif not problem and not self.connected:
            log.info("Connected to the MQTT broker at %s:%d.", host, port)
        self.connected, self.problem = problem is None, problem


async def cancel(task: "asyncio.Task[None]") -> None:
    """Insists, because the library's time-outs can swallow a cancellation on Python 3.11."""
    while not task.done():
        task.cancel()
        await asyncio.wait([task], timeout=0.1)
