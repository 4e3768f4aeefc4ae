"""What the broker will not do for one client. It is kept from one connection to the next."""

from collections import Counter
from collections.abc import Callable
from typing import Literal, NamedTuple

from shearpilot.messages import Message

# Hanging up is the one way that MQTT 3.1.1 has to refuse a publish, but a link may also just break.
HANG_UPS_IN_A_REJECTION = 3
ASK_AGAIN_AFTER_S = 60.0


class Request(NamedTuple):
    kind: Literal["publish", "subscribe", "hand_back"]
    topic: str
    loss: Message | None = None  # what a refused subscription costs

    @property
    def is_needed(self) -> bool:
        return self.kind != "subscribe" or self.loss is not None

    def rejection(self, topics: list[str], why: Message | None) -> Message:
        return Message(f"mqtt_refused_{self.kind}", topics=topics, why=why, loss=self.loss)


class Rejections:
    """Each is told once, and stands until the same request is granted."""

    def __init__(self, warn: Callable[[Message], object]) -> None:
        self.count = 0
        self._warn = warn
        self._reasons: dict[Request, Message | None] = {}
        self._hang_ups: Counter[Request] = Counter()

    def __contains__(self, request: Request) -> bool:
        return request in self._reasons

    def problems(self) -> list[Message]:
        """One for all the topics that are refused alike."""
        alike: dict[tuple[Request, Message | None], list[str]] = {}
        for request, why in self._reasons.items():
            if request.is_needed:
                alike.setdefault((request._replace(topic=""), why), []).append(request.topic)
        return [request.rejection(topics, why) for (request, why), topics in alike.items()]

    def granted(self, request: Request) -> None:
        self._reasons.pop(request, None)
        self._hang_ups.pop(request, None)

    def refused(self, request: Request, why: Message | None = None) -> None:
        if request.is_needed:
            self.count += 1
            if request not in self._reasons:
                self._warn(request.rejection([request.topic], why))
        self._reasons[request] = why

    def hung_up_on(self, request: Request) -> None:
        self._hang_ups[request] += 1
        if self._hang_ups[request] >= HANG_UPS_IN_A_REJECTION:
            self.refused(request, Message("mqtt_always_hangs_up"))

    def is_put_off(self, request: Request, linked_for_s: float) -> bool:
        """The other topics have each new link to themselves, for longer each time that this one breaks it."""
        return linked_for_s < ASK_AGAIN_AFTER_S * (self._hang_ups[request] + 1 - HANG_UPS_IN_A_REJECTION)
