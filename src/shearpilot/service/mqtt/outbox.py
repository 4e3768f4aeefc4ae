"""What waits to be published. It is bounded, however long the broker is away."""

from collections import deque

from shearpilot.service.mqtt.messages import Published

MOST_QUEUED = 500
QUEUED: tuple[Published, ...] = ("ack", "events")  # of the other topics, only the newest matters


class Outbox:
    def __init__(self) -> None:
        self.dropped = 0
        self._waiting: dict[Published, deque[object]] = {}

    def __len__(self) -> int:
        return sum(map(len, self._waiting.values()))

    def put(self, leaf: Published, document: object) -> None:
        queue = self._waiting.setdefault(leaf, deque(maxlen=MOST_QUEUED if leaf in QUEUED else 1))
        self.dropped += len(queue) == MOST_QUEUED
        queue.append(document)

    def heads(self) -> list[tuple[Published, object]]:
        """The oldest message of each topic. It stays until `sent`, so that a broken link loses none."""
        return [(leaf, queue[0]) for leaf, queue in self._waiting.items() if queue]

    def sent(self, leaf: Published, document: object) -> None:
        queue = self._waiting[leaf]
        if queue and queue[0] is document:
            queue.popleft()
