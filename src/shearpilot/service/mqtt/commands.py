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
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.service.encoding import Document, decode

MAX_LIFE_S = 600
ID_PATTERN = r"^[A-Za-z0-9_.:-]{1,64}$"
RETAINED = "retained/"  # in the ledger, before the digest of a retained stop. No id has a slash.
MAX_IDS_KEPT = 10_000  # more than the rate limit lets a rig accept in a command's life
NO_COMMANDS = Message("mqtt_commands_need_version_5")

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

    def __init__(self, submit: Callable[[OperatorCommand, Message], Awaitable[None]], ledger: Path) -> None:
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
                raise InputError(Message("mqtt_retained_command"))
            if retained and not self._note_retained_stop(payload):
                return _ack(identifier, "duplicate", Message("mqtt_retained_stop_repeated"))
            if identifier in self._obeyed:
                return _ack(identifier, "duplicate", Message("mqtt_duplicate_command"))
            command = OperatorCommand(action="emergency_stop") if is_stop else _command_in_time(payload)
            # If the link to the broker breaks meanwhile, the id must still be kept.
            await asyncio.shield(self._submit_once(command, identifier))
        except ShearpilotError as error:
            return _ack(identifier, "refused", error.message)
        except Exception:  # The link must outlive it, or the next stop would be lost.
            log.exception("%s", Message("system_task_failed", task="MQTT command"))
            return _ack(identifier, "refused", Message("service_unexpected_error"))
        return _ack(identifier, "accepted", None)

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
            await self._submit(command, Message("source_mqtt", id=None))
            return
        await self._submit(command, Message("source_mqtt", id=identifier))
        self._obeyed.append(identifier)
        _ledger_writer.submit(self._record, identifier)

    def _record(self, entry: str) -> None:
        try:
            self._ledger.parent.mkdir(parents=True, exist_ok=True)
            with self._ledger.open("a", encoding="ascii") as file:
                file.write(f"\n{entry}\n")
        except OSError as error:
            log.warning("%s", Message("mqtt_ledger_not_written", path=self._ledger, reason=error.strerror))


def _ack(identifier: str | None, result: str, reason: Message | None) -> Document:
    return {"id": identifier, "result": result, "reason": reason, "code": reason and reason.code}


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
        raise InputError(Message("mqtt_command_expired", ago_s=-life_s))
    if life_s > MAX_LIFE_S:
        raise InputError(Message("mqtt_expiry_too_late"))
    return OperatorCommand(**command.model_dump(exclude={"id", "expires_at"}, exclude_unset=True))
