"""One connection to the broker, which notices what the broker refuses.

aiomqtt passes over the reason in an acknowledgement, and waits out its time limit when the broker hangs up
instead of answering. So some of its private callbacks are extended here.
"""

import asyncio
import time
from collections.abc import Awaitable
from contextlib import suppress
from typing import Any, Self, TypeVar

import aiomqtt
from aiomqtt.exceptions import MqttConnectError
from paho.mqtt.client import MQTTMessage
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from shearpilot.core.errors import ShearpilotError, message_of
from shearpilot.core.tasks import start_task
from shearpilot.messages import Message
from shearpilot.service.mqtt import rejections
from shearpilot.service.mqtt.rejections import Rejections, Request

MAX_MESSAGE_BYTES = 65_536
HANDED_BACK_WITHIN_S = 5.0
# Unspecified error, malformed packet, protocol error, and unsupported protocol version.
_NOT_UNDERSTOOD = (0x80, 0x81, 0x82, 0x84)

Answer = TypeVar("Answer")


class LinkError(aiomqtt.MqttError, ShearpilotError):
    """One of ours, which aiomqtt lets through as its own."""


class NotUnderstoodError(LinkError):
    """The broker was reached, but answered as if it did not know this version of MQTT."""


class Connection(aiomqtt.Client):
    def __init__(self, host: str, port: int, refused: Rejections, *, speaks_5: bool, **options: Any) -> None:
        # A clean start, so that the broker keeps no command for us while we are away.
        if speaks_5:
            limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
            limits.MaximumPacketSize = MAX_MESSAGE_BYTES
            options |= {"protocol": aiomqtt.ProtocolVersion.V5, "clean_start": True, "properties": limits}
        else:
            options |= {"protocol": aiomqtt.ProtocolVersion.V311, "clean_session": True}
        super().__init__(host, port, **options)
        self.speaks_5 = speaks_5
        self._rejections = refused
        self._made_at = time.monotonic()
        self._was_reached = False
        self._greeting = self._connected  # aiomqtt replaces it once it has served
        self._acknowledgement: ReasonCode | None = None
        self._answer_due_at: dict[str, float] = {}  # by topic
        self._read_back: set[str] = set()
        self._awaited: dict[str, tuple[bytes, asyncio.TimerHandle]] = {}
        self._asking_again: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> Self:
        self._disconnected.add_done_callback(lambda _: self._fail_to_connect(Message("mqtt_answer_not_mqtt")))
        try:
            return await super().__aenter__()
        except aiomqtt.MqttError as error:
            self._client.disconnect()
            if self._was_reached and (not isinstance(error, MqttConnectError) or error.rc in _NOT_UNDERSTOOD):
                raise NotUnderstoodError(message_of(error)) from None
            raise

    async def __aexit__(self, *exception: Any) -> None:
        for task in self._asking_again:
            task.cancel()
        for _, timer in self._awaited.values():
            timer.cancel()
        await super().__aexit__(*exception)

    async def follow(self, topic: str, loss: Message | None) -> None:
        """Subscribe, and go on asking if that is refused. `loss` says what a rejection costs, if anything."""

        async def ask_again() -> None:
            with suppress(aiomqtt.MqttError):  # whoever reads the messages finds the link broken
                while True:
                    await asyncio.sleep(rejections.ASK_AGAIN_AFTER_S)
                    if await self._subscribe(request):
                        return

        if not await self._subscribe(request := Request("subscribe", topic, loss)):
            self._asking_again.append(start_task(f"subscription to {topic}", ask_again()))

    def is_put_off(self, topic: str) -> bool:
        return self._rejections.is_put_off(Request("publish", topic), time.monotonic() - self._made_at)

    async def send(self, topic: str, payload: bytes, *, qos: int = 1, retain: bool = False) -> None:
        """One at a time. A rejection is noted, and only a broken link raises."""
        request = Request("publish", topic)
        if not self.speaks_5:
            await self._expect_back(topic, payload)
        if qos == 0 and time.monotonic() < self._answer_due_at.get(topic, 0.0):
            await self.publish(topic, payload, 0, retain)
            return
        # At QoS 0 a rejection is silent, so now and then such a message asks for an answer too.
        await self._ask(request, self.publish(topic, payload, 1, retain))
        if self._acknowledgement is not None and self._acknowledgement.is_failure:
            self._rejections.refused(request, _reason(self._acknowledgement))
        else:
            self._rejections.granted(request)
            self._answer_due_at[topic] = time.monotonic() + rejections.ASK_AGAIN_AFTER_S

    async def settle(self, within_s: float) -> None:
        """Before leaving: a message that has not been handed back by then is told of."""
        deadline = self._loop.time() + within_s
        while self._awaited and self._loop.time() < deadline:  # noqa: ASYNC110 - once, at the very end
            await asyncio.sleep(0.01)
        for topic in list(self._awaited):
            self._miss(topic)

    async def _subscribe(self, request: Request) -> bool:
        if self._rejections.is_put_off(request, time.monotonic() - self._made_at):
            return False
        how: dict[str, Any] = {"qos": 1}
        if self.speaks_5:
            how = {"options": SubscribeOptions(qos=1, retainAsPublished=True)}
        (code,) = await self._ask(request, self.subscribe(request.topic, **how))
        assert isinstance(code, ReasonCode)
        if code.is_failure:
            self._rejections.refused(request, _reason(code))
        else:
            self._rejections.granted(request)
        return not code.is_failure

    async def _ask(self, request: Request, call: Awaitable[Answer]) -> Answer:
        answer = asyncio.ensure_future(call)
        either: list[asyncio.Future[Any]] = [answer, self._disconnected]
        was_linked = not self._disconnected.done()
        try:
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if not answer.done():
                raise LinkError(Message("mqtt_hung_up"))
            return answer.result()
        finally:  # also when cancelled, since another task may have found the link broken first
            if answer.cancel() and was_linked and self._disconnected.done():
                self._rejections.hung_up_on(request)

    async def _expect_back(self, topic: str, payload: bytes) -> None:
        """MQTT 3.1.1 lets a broker acknowledge a message that it drops, as Mosquitto does."""
        loss = Message("mqtt_loses_read_back")
        if topic not in self._read_back:
            self._read_back.add(topic)
            await self.follow(topic, loss)
        if Request("subscribe", topic, loss) not in self._rejections and topic not in self._awaited:
            self._awaited[topic] = payload, self._loop.call_later(HANDED_BACK_WITHIN_S, self._miss, topic)

    def _miss(self, topic: str) -> None:
        self._awaited.pop(topic)[1].cancel()
        self._rejections.refused(Request("hand_back", topic))

    def _fail_to_connect(self, why: Message) -> None:
        if not self._greeting.done():
            self._greeting.set_exception(LinkError(why))

    def _on_socket_open(self, *arguments: Any) -> None:
        self._was_reached = True
        super()._on_socket_open(*arguments)

    def _on_disconnect(self, *arguments: Any) -> None:
        super()._on_disconnect(*arguments)
        self._fail_to_connect(Message("mqtt_hangs_up"))

    def _on_publish(
        self, client: Any, userdata: Any, mid: int, reason_code: ReasonCode, properties: Any
    ) -> None:
        self._acknowledgement = reason_code
        super()._on_publish(client, userdata, mid, reason_code, properties)

    def _on_message(self, client: Any, userdata: Any, message: MQTTMessage) -> None:
        topic = message.topic
        if topic not in self._read_back:
            if len(message.payload) <= MAX_MESSAGE_BYTES:  # which only MQTT 5 can ask of the broker
                super()._on_message(client, userdata, message)
        elif topic in self._awaited and self._awaited[topic][0] == message.payload and not message.retain:
            self._awaited.pop(topic)[1].cancel()
            self._rejections.granted(Request("hand_back", topic))


def _reason(code: ReasonCode) -> Message:
    return Message("text", text=str(code).lower())
