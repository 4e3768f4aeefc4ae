"""The web side's connection to the control process. It comes back by itself when that is restarted."""

import asyncio
import itertools
import socket
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, Self

from shearpilot.core.errors import ShearpilotError
from shearpilot.core.tasks import logging_failure, start_task
from shearpilot.messages import Message
from shearpilot.runtime import boundary
from shearpilot.runtime.boundary import (
    Acknowledgement,
    FromControl,
    Goodbye,
    Heartbeat,
    KnowRig,
    Order,
    Reply,
    StartTest,
    TestReport,
    UseBench,
)

COMMAND_WITHIN_S = 3.0  # less than a page waits
START_WITHIN_S = 120.0
SILENT_AFTER_S = 5.0
RECONNECT_AFTER_S = 0.2
MAX_WAITING = 512


class ControlLink:
    def __init__(self, port: int, secret: bytes) -> None:
        self.heartbeat: Heartbeat | None = None  # the latest, on the present connection
        self.connected = asyncio.Event()
        self.ended = asyncio.Event()  # clear while it is connected
        self.ended.set()
        self.has_said_goodbye = False
        self.on_message: Callable[[FromControl], None] = lambda message: None
        self.on_lost: Callable[[], None] = lambda: None
        self._port, self._secret = port, secret
        self._writer: asyncio.StreamWriter | None = None
        self._numbers = itertools.count(1)
        self._waiting: dict[int, asyncio.Future[Reply]] = {}
        self._heard_at = time.monotonic()
        self._rigs: dict[str, KnowRig] = {}

    async def __aenter__(self) -> Self:
        self._task = start_task("link to the control process", self._keep_connected())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])

    @property
    def problem(self) -> Message | None:
        if self.heartbeat is None:
            return Message("service_control_stopped")
        silent_s = time.monotonic() - self._heard_at
        return Message("service_control_silent", for_s=silent_s) if silent_s > SILENT_AFTER_S else None

    def tell(self, message: KnowRig | boundary.Visitor) -> None:
        if isinstance(message, KnowRig):
            self._rigs[message.rig] = message
        if self._writer:
            boundary.send(self._writer, message)

    async def ask(self, body: Order) -> Any:
        """Returns once it has been done and its rig has been reported on, or raises why it was not."""
        is_a_stop = boundary.is_a_stop(body)
        has_to_connect = isinstance(body, StartTest | UseBench)
        if (
            self.heartbeat is None
            or self._writer is None
            or (len(self._waiting) >= MAX_WAITING and not is_a_stop)
        ):
            problem = self.problem or Message("service_control_busy")
            raise ShearpilotError(Message("service_stop_not_sent", reason=problem) if is_a_stop else problem)
        number = next(self._numbers)
        reply = self._waiting[number] = asyncio.get_running_loop().create_future()
        boundary.send(
            self._writer, boundary.ControlRequest(number, time.monotonic() + COMMAND_WITHIN_S, body)
        )
        try:
            async with asyncio.timeout(START_WITHIN_S if has_to_connect else 2 * COMMAND_WITHIN_S):
                answered = await reply
        except TimeoutError:
            raise ShearpilotError(Message("service_control_did_not_answer")) from None
        finally:
            del self._waiting[number]
        if answered.error:
            raise answered.error
        return answered.answer

    async def _keep_connected(self) -> None:
        while True:
            try:
                reader, self._writer = await asyncio.open_connection("127.0.0.1", self._port)
            except OSError:
                await asyncio.sleep(RECONNECT_AFTER_S)
                continue
            with logging_failure("link to the control process"), closing(self._writer), suppress(OSError):
                await self._listen(reader, self._writer)
            self._lose()
            await asyncio.sleep(RECONNECT_AFTER_S)

    async def _listen(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        writer.write(self._secret)
        for rig in self._rigs.values():
            boundary.send(writer, rig)
        while not (reader.at_eof() or reader.exception()):
            # The link must outlive a report that cannot be read or shown, or no stop would get through.
            with logging_failure("report of the control process"):
                if (message := await boundary.receive(reader)) is None:
                    return
                self._on_message(message, writer)

    def _on_message(self, message: FromControl, writer: asyncio.StreamWriter) -> None:
        self._heard_at = time.monotonic()
        if isinstance(message, Reply):
            if (reply := self._waiting.get(message.number)) and not reply.done():
                reply.set_result(message)
        elif isinstance(message, Heartbeat):
            self.heartbeat, self.has_said_goodbye = message, False
            self.connected.set()
            self.ended.clear()
        elif isinstance(message, Goodbye):
            self.has_said_goodbye = True
        try:
            self.on_message(message)
        finally:
            if isinstance(message, TestReport) and (message.is_closed or message.updates):
                boundary.send(writer, Acknowledgement(message.number))

    def _lose(self) -> None:
        was_connected, self.heartbeat = self.heartbeat is not None, None
        for number, reply in self._waiting.items():
            if not reply.done():
                reply.set_result(
                    Reply(number, ShearpilotError(Message("service_control_stopped_before_answer")))
                )
        if was_connected:
            with logging_failure("loss of the control process"):
                self.on_lost()
        self.ended.set()
