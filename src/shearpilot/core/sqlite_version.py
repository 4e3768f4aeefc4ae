"""The oldest SQLite that the records and the lab's database work with."""

import sqlite3

from shearpilot.core.errors import InputError
from shearpilot.messages import Message

MIN_VERSION = (3, 35)


def require_sqlite() -> None:
    """Call it before opening a database: an older library fails with errors that look like a bad disk."""
    if sqlite3.sqlite_version_info < MIN_VERSION:
        needed = ".".join(map(str, MIN_VERSION))
        raise InputError(Message("record_sqlite_too_old", found=sqlite3.sqlite_version, needed=needed))
