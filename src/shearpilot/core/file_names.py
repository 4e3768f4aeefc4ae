"""Names that users choose, and that become files."""

import re

from shearpilot.core.errors import InputError
from shearpilot.messages import Message

_PLAIN_NAME = re.compile(r"\w(?:[\w ,+()-]{0,62}[\w)])?")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def check_file_name(name: str, key: str = "name") -> None:
    if not _PLAIN_NAME.fullmatch(name) or _WINDOWS_DEVICE.fullmatch(name):
        raise InputError(Message("system_bad_file_name", key))
