"""The topics of a rig."""

from typing import Literal
from urllib.parse import quote

Published = Literal["status", "readings", "estimate", "events", "ack"]

EVERY_STATUS = "shearpilot/+/status"


def topic(rig: str, leaf: Published | Literal["command"]) -> str:
    """The name is percent-encoded, so that no rig's name is a wildcard or a second level."""
    return f"shearpilot/{quote(rig, safe='')}/{leaf}"
