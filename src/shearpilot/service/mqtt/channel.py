"""One rig's topics. Each rig has its own connection, since a connection has only one last will."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from typing import Self

import aiomqtt

from shearpilot.core.tasks import logging_failure, start_task
from shearpilot.messages import Message
from shearpilot.service.encoding import Document, encode
from shearpilot.service.mqtt.broker import Broker, cancel
from shearpilot.service.mqtt.connection import Connection
from shearpilot.service.mqtt.topics import Published, topic

FLUSH_WITHIN_S = 2.0
MAX_QUEUED = 500
QUEUED: tuple[Published, ...] = ("ack", "events")  # of the other topics, only the newest matters


class Outbox:
    def __init__(self) -> None:
        self.dropped = 0
        self._waiting: dict[Published, deque[object]] = {}

    def __len__(self) -> int:
        return sum(map(len, self._waiting.values()))

    def put(self, leaf: Published, document: object) -> None:
        queue = self._waiting.setdefault(leaf, deque(maxlen=MAX_QUEUED if leaf in QUEUED else 1))
        self.dropped += len(queue) == MAX_QUEUED
        queue.append(document)

    def heads(self) -> list[tuple[Published, object]]:
        """The oldest message of each topic. It stays until `sent`, so that a broken link loses none."""
        return [(leaf, queue[0]) for leaf, queue in self._waiting.items() if queue]

    def sent(self, leaf: Published, document: object) -> None:
        queue = self._waiting[leaf]
        if queue and queue[0] is document:
            queue.popleft()


# Takes a command's payload and whether it was retained (None if unknown), and gives the acknowledgement.
OnCommand = Callable[[bytes, bool | None], Awaitable[Document]]


class RigChannel:
    """`async with RigChannel(broker, "box-1") as channel: channel.publish("events", event)`"""

    def __init__(self, broker: Broker, rig: str, on_command: OnCommand | None = None) -> None:
        self.outbox = Outbox()
        self.rejections = broker.new_rejections()
        self._broker = broker
        self._rig = rig
        self._on_command = on_command
        self._identity = {"name": rig, "pc": broker.pc, "online": True}
        self._offline = encode(self._identity | {"online": False, "state": "offline"})
        self._status: Document = self._identity
        self._wake = asyncio.Event()
        self._closing = False

    async def __aenter__(self) -> Self:
        will = aiomqtt.Will(topic(self._rig, "status"), self._offline, qos=1, retain=True)
        connection = self._broker.keep_connected(self._session, will, self.rejections)
        self._task = start_task(f"{self._rig}: MQTT", connection)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._closing = True
        self._wake.set()
        try:
            await asyncio.wait([self._task], timeout=0 if self._broker.problem else FLUSH_WITHIN_S)
        finally:
            await cancel(self._task)

    async def withdraw(self) -> None:
        """Ends it for good. An empty status clears the retained one, so that other PCs forget the rig."""
        self._offline = b""
        await self.__aexit__()

    def publish(self, leaf: Published, document: object) -> None:
        """Never waits. The document is encoded only when it is sent."""
        if leaf == "status":
            assert isinstance(document, dict)
            document = self._status = document | self._identity
        self.outbox.put(leaf, document)
        self._wake.set()

    async def _session(self, client: Connection) -> None:
        if self._on_command:
            loss = Message("mqtt_loses_commands") if self._broker.settings.commands else None
            await client.follow(topic(self._rig, "command"), loss)
        self.outbox.put("status", self._status)  # over the last will, or on a broker that has forgotten it
        async with asyncio.TaskGroup() as tasks:
            listening = tasks.create_task(self._listen(client))
            await self._send_until_closed(client)
            listening.cancel()
        if not client.is_put_off(status := topic(self._rig, "status")):
            await client.send(status, self._offline, retain=True)  # a clean disconnection sends no last will
        await client.settle(FLUSH_WITHIN_S / 2)

    async def _listen(self, client: Connection) -> None:
        async for message in client.messages:  # raises when the link breaks
            if self._on_command and message.payload:  # an empty one only clears a retained command
                retained = message.retain if client.speaks_5 else None
                self.publish("ack", await self._on_command(message.payload, retained))

    async def _send_until_closed(self, client: Connection) -> None:
        """Messages to a topic that makes the broker hang up wait, as they do while it is away."""
        while True:
            self._wake.clear()
            due = [head for head in self.outbox.heads() if not client.is_put_off(topic(self._rig, head[0]))]
            for leaf, document in due:
                qos = 0 if leaf == "readings" else 1
                payload = None
                with logging_failure(f"{self._rig}: MQTT {leaf}"):  # or it would block its topic for ever
                    payload = encode(document)
                if payload:
                    await client.send(topic(self._rig, leaf), payload, qos=qos, retain=leaf == "status")
                self.outbox.sent(leaf, document)
            if not due:
                if self._closing:
                    return
                await self._wake.wait()
