"""Commands from the broker. Each runs at most once.

An emergency stop needs nothing but its action. Any other command must be in time, and not retained.
"""

import asyncio
import hashlib
import logging
import re
import time
from collections import deque
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import AwareDatetime, BaseModel, Field

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.plan.commands import OperatorCommand
from shearpilot.service.encoding import Document, decode

LONGEST_LIFE_S = 600
ID_PATTERN = r"^[A-Za-z0-9_.:-]{1,64}$"
RETAINED = "retained/"  # in the ledger, before the digest of a retained stop. No id has a slash.
MAX_IDS_KEPT = 10_000  # more than the rate limit lets a rig accept in a command's life
NO_COMMANDS = (
    "Commands over MQTT are off: the broker speaks only MQTT 3.1.1, where a retained one cannot be told "
    "apart. Use the HTTP API, or a broker with MQTT 5."
)
RETAINED_BEFORE = "A retained stop acts only once. Give it a new id, or publish it without the retain flag."

log = logging.getLogger(__name__)
_ledger_writer = ThreadPoolExecutor(1, "command-ledger")


class _Identified(BaseModel):
    id: str = Field(max_length=64)


class _EmergencyStop(BaseModel):
    action: Literal["emergency_stop"]


class BrokerCommand(OperatorCommand):
    id: str = Field(pattern=ID_PATTERN)
    """New for each command, such as a UUID."""
    expires_at: AwareDatetime
    """ISO 8601 with a time zone, or seconds since 1970. At most ten minutes ahead. An emergency stop
    needs neither this nor an id."""


class CommandHandler:
    """Answers one rig's commands. `ledger` holds the ids that were obeyed, so that a restart forgets none."""

    def __init__(self, submit: Callable[[OperatorCommand, str], Awaitable[None]], ledger: Path) -> None:
        self._submit = submit
        self._ledger = ledger
        entries = []
        with suppress(FileNotFoundError):
            entries = ledger.read_text("ascii", "replace").split()
        self._obeyed = deque(entries, maxlen=MAX_IDS_KEPT)
        # These never expire, since the broker sends a retained message again on every connection.
        self._retained_stops = {entry for entry in entries if entry.startswith(RETAINED)}

    async def answer(self, payload: bytes, retained: bool | None) -> Document:
        """`retained` is None where that cannot be told."""
        identifier = None
        with suppress(InputError):
            identifier = decode(_Identified, payload, "command").id
        try:
            if retained is None:
                raise InputError(NO_COMMANDS)
            is_stop = _is_emergency_stop(payload)
            if retained and not is_stop:
                raise InputError("A retained command is never obeyed. Publish it without the retain flag.")
            if retained and not self._note_retained_stop(payload):
                return {"id": identifier, "result": "duplicate", "reason": RETAINED_BEFORE}
            if identifier in self._obeyed:
                return {"id": identifier, "result": "duplicate", "reason": "It has been obeyed already."}
            command = OperatorCommand(action="emergency_stop") if is_stop else _command_in_time(payload)
            # If the link to the broker breaks meanwhile, the id must still be kept.
            await asyncio.shield(self._submit_once(command, identifier))
        except ShearpilotError as error:
            return {"id": identifier, "result": "refused", "reason": str(error)}
        return {"id": identifier, "result": "accepted", "reason": None}

    def _note_retained_stop(self, payload: bytes) -> bool:
        """Whether it is new. It counts even if it finds nothing to stop, or it would stop a later test."""
        entry = RETAINED + hashlib.sha256(payload).hexdigest()
        if entry in self._retained_stops:
            return False
        self._retained_stops.add(entry)
        _ledger_writer.submit(self._record, entry)
        return True

    async def _submit_once(self, command: OperatorCommand, identifier: str | None) -> None:
        if identifier is None or not re.fullmatch(ID_PATTERN, identifier):  # a stop needs no id
            await self._submit(command, "MQTT command")
            return
        await self._submit(command, f"MQTT command {identifier}")
        self._obeyed.append(identifier)
        _ledger_writer.submit(self._record, identifier)

    def _record(self, entry: str) -> None:
        try:
            self._ledger.parent.mkdir(parents=True, exist_ok=True)
            with self._ledger.open("a", encoding="ascii") as file:
                file.write(f"\n{entry}\n")
        except OSError as error:
            log.warning("%s: cannot be written (%s).", self._ledger, error.strerror)


def _is_emergency_stop(payload: bytes) -> bool:
    try:
        decode(_EmergencyStop, payload, "command")
    except InputError:
        return False
    return True


def _command_in_time(payload: bytes) -> OperatorCommand:
    command = decode(BrokerCommand, payload, "command")
    life_s = command.expires_at.timestamp() - time.time()
    if life_s <= 0:
        raise InputError(f"The command expired {-life_s:.0f} s ago. Send a new one, or check the clocks.")
    if life_s > LONGEST_LIFE_S:
        raise InputError("expires_at is more than ten minutes ahead. Bring it forward.")
    return OperatorCommand(**command.model_dump(exclude={"id", "expires_at"}, exclude_unset=True))
