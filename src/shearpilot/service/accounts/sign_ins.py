"""Who is signed in, and who may stop. It is kept in memory, so that a stop never waits for the disk.

While the lab's records cannot be read, what was last known still holds. If nothing is known, accounts count
as on, so that only a token lets anyone in. While they cannot be written, as on a full disk, signing in
and out works in memory, and is saved once it can be.
"""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from pydantic import SecretStr

from shearpilot.core.errors import ShearpilotError, TooManyError
from shearpilot.core.tasks import repeat
from shearpilot.lab import accounts
from shearpilot.lab.access_copy import AccessCopy, checked_copy, save_copy, saved_copy
from shearpilot.lab.accounts import Account, AccountChange, SessionChange, SignedIn
from shearpilot.lab.database import Lab, now
from shearpilot.lab.history import Author
from shearpilot.messages import Message
from shearpilot.service.stores.lab import LabService

MAX_FAILURES = {"name": 5, "address": 20}
FORGOTTEN_AFTER_S = 300.0
RELOAD_PERIOD_S = 3.0  # for accounts that a terminal has changed

log = logging.getLogger(__name__)


class _State(NamedTuple):
    access: AccessCopy | None
    sessions: dict[str, SignedIn]
    is_unreadable: bool = False
    problem: Message | None = None
    saved: int = 0  # of the changes that waited


class SignIns:
    def __init__(self, lab: LabService) -> None:
        self._lab = lab
        self._failures: dict[tuple[str, str], deque[float]] = {}
        self._hashing = ThreadPoolExecutor(1, "passwords")  # each hash takes 64 MB
        self._reloading = asyncio.Lock()
        self._unsaved: list[SessionChange] = []
        self._state = _next_state(lab.records, _State(saved_copy(lab.records), {}), [])

    @property
    def are_on(self) -> bool:
        return self._state.access is None or self._state.access.has_accounts

    @property
    def are_unreadable(self) -> bool:
        return self._state.is_unreadable

    def account_of(self, secret: str) -> Account | None:
        session = self._state.sessions.get(accounts.session_key(secret))
        return session.account if session and session.until > now() else None

    def who_may_stop(self, secret: str) -> str | None:
        """The name of the technician whose session this is or was."""
        access = self._state.access
        return access.may_stop.get(accounts.session_key(secret)) if access else None

    async def right_hash(self, name: str, password: SecretStr, address: str) -> str | None:
        """The password's hash, if the password is right."""
        self._require_no_lock({"address": address})
        known = await self._lab.read(accounts.password_hash_of, name)
        # Failures count against one password, so that a new one lifts the lock, even from a terminal.
        tried = self._count_attempt({"name": f"{accounts.folded(name)} {known}", "address": address})
        is_right = await asyncio.wrap_future(self._hashing.submit(accounts.is_right, password, known))
        if not (is_right and known):
            return None
        for times, at_s in tried:
            if at_s in times:
                times.remove(at_s)
        return known

    async def sign_in(self, name: str, password: SecretStr, address: str) -> str | None:
        """The session's secret, if the password is right."""
        if not (known := await self.right_hash(name, password, address)):
            return None
        secret, change = accounts.new_session(name, known)
        self._unsaved.append(change)
        await self.reload()
        return secret if self.account_of(secret) else None

    async def sign_out(self, secret: str) -> None:
        if self.account_of(secret):
            self._unsaved.append(SessionChange(accounts.session_key(secret)))
            await self.reload()

    async def save(self, change: AccountChange, author: Author, own_secret: str = "") -> None:
        hashing = change.password and self._hashing.submit(accounts.hashed, change.password)
        password_hash = await asyncio.wrap_future(hashing) if hashing else None
        await self.reload()  # It must reach the sessions that wait to be saved too.
        await self._lab.write(accounts.save_account, change, password_hash, author, own_secret)
        await self.reload()

    async def reload(self) -> None:
        async with self._reloading:
            self._state = await self._lab.do(_next_state, self._state, list(self._unsaved))
            del self._unsaved[: self._state.saved]

    def keep_fresh(self) -> "asyncio.Task[None]":
        async def reload_unless_busy() -> None:
            with suppress(TooManyError):
                await self.reload()

        return repeat("accounts", RELOAD_PERIOD_S, reload_unless_busy)

    def _count_attempt(self, keys: dict[str, str]) -> list[tuple[deque[float], float]]:
        """As a failure until it has succeeded, so that many at once get no further than many in turn."""
        self._require_no_lock(keys)
        counted, now_s = [self._failures.setdefault(key, deque()) for key in keys.items()], time.monotonic()
        for times in counted:
            times.append(now_s)
        return [(times, now_s) for times in counted]

    def _require_no_lock(self, keys: dict[str, str]) -> None:
        for key, times in list(self._failures.items()):
            while times and time.monotonic() - times[0] > FORGOTTEN_AFTER_S:
                times.popleft()
            if not times:
                del self._failures[key]
        if any(len(self._failures.get(key, ())) >= MAX_FAILURES[key[0]] for key in keys.items()):
            raise TooManyError(Message("access_too_many_attempts", minutes=FORGOTTEN_AFTER_S / 60))


def _next_state(lab: Lab, last: _State, unsaved: Sequence[SessionChange]) -> _State:
    problems: list[Message] = []
    saved = _save(lab, unsaved, problems)
    signed_out = {change.key for change in unsaved if change.until == accounts.ENDED}
    state = last._replace(is_unreadable=True)
    try:
        with lab.reading() as db:
            access, sessions = checked_copy(lab, db, last.access), accounts.sessions(db)
            for change in unsaved[saved:]:
                if session := accounts.signed_in_by(db, change):
                    sessions[change.key] = session
                    if session.account.role != "viewer":
                        access.may_stop[change.key] = session.account.name
        state = _State(access, sessions)
        save_copy(lab, access)
    except ShearpilotError as error:
        problems.append(error.message)
    problem = next(iter(problems), None)
    if problem and problem != last.problem:
        log.error("%s", problem)
    sessions = {key: session for key, session in state.sessions.items() if key not in signed_out}
    return state._replace(sessions=sessions, problem=problem, saved=saved)


def _save(lab: Lab, changes: Sequence[SessionChange], problems: list[Message]) -> int:
    """How many have been saved: all, or none."""
    if changes:
        try:
            with lab.writing() as db:
                for change in changes:
                    accounts.save_session(db, change)
        except ShearpilotError as error:
            problems.append(error.message)
            return 0
    return len(changes)
