"""What the broker will not do for one client. It is kept from one connection to the next."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

# Hanging up is the one way that MQTT 3.1.1 has to refuse a publish, but a link may also just break.
HANG_UPS_IN_A_REFUSAL = 3
ASK_AGAIN_AFTER_S = 60.0


class Request(NamedTuple):
    topic: str
    wording: str | None  # of its refusal, with places for {topics} and {why}. None if that does no harm


def publishing(topic: str) -> Request:
    return Request(
        topic, "The MQTT broker refuses messages to {topics} ({why}). Check the account's right to write."
    )


def subscribing(topic: str, loss: str | None) -> Request:
    refused = "The MQTT broker refuses a subscription to {topics} ({why})"
    return Request(topic, loss and f"{refused}, so {loss}. Check the account's right to read.")


def handing_back(topic: str) -> Request:
    return Request(
        topic,
        "The MQTT broker does not hand back messages to {topics}, so it may be dropping them. "
        "Let the account write and read them: MQTT 3.1.1 has no other way to tell.",
    )


class Refusals:
    """Each is told once, and stands until the same request is granted."""

    def __init__(self, warn: Callable[[str], object]) -> None:
        self.count = 0
        self._warn = warn
        self._reasons: dict[Request, str] = {}
        self._hang_ups: Counter[Request] = Counter()

    def __contains__(self, request: Request) -> bool:
        return request in self._reasons

    def sentences(self) -> list[str]:
        alike: dict[tuple[str, str], list[str]] = {}
        for request, why in self._reasons.items():
            if request.wording:
                alike.setdefault((request.wording, why), []).append(request.topic)
        return [wording.format(topics=", ".join(topics), why=why) for (wording, why), topics in alike.items()]

    def granted(self, request: Request) -> None:
        self._reasons.pop(request, None)
        self._hang_ups.pop(request, None)

    def refused(self, request: Request, why: str = "") -> None:
        if request.wording:
            self.count += 1
            if request not in self._reasons:
                self._warn(request.wording.format(topics=request.topic, why=why))
        self._reasons[request] = why

    def hung_up_on(self, request: Request) -> None:
        self._hang_ups[request] += 1
        if self._hang_ups[request] >= HANG_UPS_IN_A_REFUSAL:
            self.refused(request, "it hangs up each time")

    def is_put_off(self, request: Request, linked_for_s: float) -> bool:
        """The other topics have each new link to themselves, for longer each time that this one breaks it."""
        return linked_for_s < ASK_AGAIN_AFTER_S * (self._hang_ups[request] + 1 - HANG_UPS_IN_A_REFUSAL)
