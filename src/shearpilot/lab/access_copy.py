"""What must still be known when the lab's records are lost: whether accounts are on, and who may stop.

It is copied from the records into a small file beside them, which holds no secret.
"""

import os
import uuid
from contextlib import suppress

from pydantic import BaseModel

from shearpilot.core.errors import RecordError
from shearpilot.lab import accounts
from shearpilot.lab.database import Connection, Lab
from shearpilot.messages import Message


class AccessCopy(BaseModel):
    has_accounts: bool
    may_stop: dict[str, str]
    """The account's name, by the hash of a browser's secret."""


def saved_copy(lab: Lab) -> AccessCopy | None:
    try:
        return AccessCopy.model_validate_json(lab.access_path.read_bytes())
    except (OSError, ValueError):
        return None


def checked_copy(lab: Lab, db: Connection, earlier: AccessCopy | None) -> AccessCopy:
    """Accounts are never deleted, so records that have lost them are not the lab's own."""
    has_accounts = bool(db.execute("SELECT 1 FROM accounts").fetchone())
    if earlier and earlier.has_accounts and not has_accounts:
        raise lab.lost(Message("lab_accounts_lost"))
    return AccessCopy(has_accounts=has_accounts, may_stop=accounts.who_may_stop(db))


def save_copy(lab: Lab, copy: AccessCopy) -> None:
    if not lab.path.exists() or copy == saved_copy(lab):
        return
    draft = lab.runs / f".{uuid.uuid4().hex}.part"
    try:
        with draft.open("wb") as file:
            file.write(copy.model_dump_json().encode())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(lab.access_path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise RecordError(Message("lab_not_written", path=lab.access_path, cause=error.strerror)) from None
