"""Other PCs' rigs, as their status on the broker tells of them."""

import logging
import time
from contextlib import suppress

from shearpilot.core.errors import InputError
from shearpilot.core.tasks import logging_failure
from shearpilot.messages import Message
from shearpilot.service.encoding import decode
from shearpilot.service.mqtt.connection import Connection
from shearpilot.service.mqtt.topics import EVERY_STATUS, topic
from shearpilot.service.views.rig import RigView

MAX_PEERS = 256
SILENT_AFTER_S = 15.0

log = logging.getLogger(__name__)


class Peers:
    def __init__(self, pc: str, own_rigs: list[str]) -> None:
        self._pc = pc
        self.own_rigs = set(own_rigs)
        self._seen: dict[str, tuple[RigView, float]] = {}  # by topic

    async def listen(self, client: Connection) -> None:
        await client.follow(EVERY_STATUS, Message("mqtt_loses_peers"))
        async for message in client.messages:
            with logging_failure("status of another PC"):
                self.on_status(message.topic.value, message.payload)

    def on_status(self, status_topic: str, payload: bytes) -> None:
        if not payload:  # someone has cleared the status of a rig that is gone
            self._seen.pop(status_topic, None)
        with suppress(InputError):
            rig = decode(RigView, payload, status_topic)
            if rig.pc == self._pc or status_topic != topic(rig.name, "status"):
                return
            if rig.name in self.own_rigs and not rig.online:
                self._seen.pop(status_topic, None)
            elif status_topic in self._seen or len(self._seen) < MAX_PEERS:
                if rig.name in self.own_rigs and status_topic not in self._seen:
                    log.warning("%s", Message("mqtt_same_rig_name", pc=rig.pc, rig=rig.name))
                self._seen[status_topic] = (rig, time.monotonic())

    def namesake_of(self, rig: str) -> str | None:
        """The other PC, if any, that shares this rig's topics."""
        other, seen_at = self._seen.get(topic(rig, "status"), (None, 0.0))
        return other.pc if other and time.monotonic() - seen_at < SILENT_AFTER_S else None

    def rigs(self) -> list[RigView]:
        views = [_read_only(rig, time.monotonic() - seen_at) for rig, seen_at in self._seen.values()]
        return sorted(views, key=lambda rig: (rig.pc, rig.name))


def _read_only(rig: RigView, silent_s: float) -> RigView:
    problem = rig.problem
    if not rig.online:
        problem = Message("mqtt_peer_left", pc=rig.pc)
    elif silent_s > SILENT_AFTER_S:
        problem = Message("mqtt_peer_silent", pc=rig.pc, for_s=silent_s)
    return rig.model_copy(
        update={"actions": (), "resumable_run": None, "read_only": True, "problem": problem}
    )
