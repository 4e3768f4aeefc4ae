"""What every instrument on a line does."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterable, Sequence
from typing import Any, Protocol

from shearpilot.core.errors import RigError
from shearpilot.devices.links.line import Health, Line, Outcome, Purpose, Request
from shearpilot.messages import Message

Job = Callable[[], Awaitable[None]]
# What a poll brings back: for each key, a raw value or why there is none. A flag is true or false.
Values = dict[str, float | Message]


class Poll(Protocol):
    def take(self, instrument: "Instrument", answers: list[bytes] | RigError) -> None: ...


class Instrument(ABC):
    line: Line  # once its rig has joined the link

    def __init__(self, name: str, address: int | None, keys: Iterable[str]) -> None:
        self.name, self.address, self.keys = name, address, list(keys)
        self.health = Health(name)
        self.identity: dict[str, str] | None = None  # as first seen
        self.was_restarted_by_opening = False
        self.has_restarted = False  # until its drive has reported that
        self.may_move = True  # no stop has come since the move in hand began
        self.send_owed_stop: Job | None = None
        self.after_setting_up: Job | None = None
        self._poll: list[Request] = []

    @abstractmethod
    def decode(self, answers: Sequence[bytes], values: Values) -> None:
        """Put the raw values of a poll into `values`. Raises RigError if the answers are invalid."""

    @abstractmethod
    async def _identify(self) -> dict[str, str]: ...

    async def _set_up(self) -> None:  # noqa: B027 - some need none
        pass

    async def switch(self, relay: Any, is_on: bool, purpose: Purpose, for_s: float) -> None:
        """`relay` is one of its profile's. A timed one drops by itself after `for_s`."""
        raise RigError(Message("relay_none"))

    def start_poll(self, poll: Poll) -> None:
        answers = _Answers(self, len(self._poll), poll)
        for request in self._poll:
            self.line.ask(self.health, request, Purpose.POLL, answers)
        if not self._poll:
            poll.take(self, [])

    async def before_recovery(self) -> None:
        """What cannot wait until the instrument has been checked."""
        if self.send_owed_stop:
            await self.send_owed_stop()

    async def probe(self) -> None:
        await self.ask_all(Purpose.RECOVERY)

    async def prepare(self) -> None:
        """Make sure of which instrument this is, and only then set it up."""
        identity = await self._identify()
        if self.identity not in (None, identity):
            raise RigError(
                Message("link_other_instrument", found=describe(identity), expected=describe(self.identity))
            )
        self.identity = identity
        await self._set_up()
        if self.after_setting_up:
            await self.after_setting_up()
        await self.probe()
        await self.before_recovery()  # a stop may have failed meanwhile

    async def ask(self, request: Request, purpose: Purpose) -> bytes:
        if purpose is Purpose.MOVE and not self.may_move:
            raise RigError(Message("drive_stop_came_first"))
        answered: asyncio.Future[Outcome] = asyncio.Future()
        self.line.ask(self.health, request, purpose, answered)
        if isinstance(outcome := await answered, RigError):
            raise outcome
        return outcome

    async def ask_all(self, purpose: Purpose) -> list[bytes]:
        return [await self.ask(request, purpose) for request in self._poll]

    async def command(self, job: Job) -> None:
        """Every command is absolute, so one whose reply was lost can simply be sent again."""
        if self.health.problem:
            raise RigError(self.health.problem)
        try:
            await job()
        except RigError:
            await job()

    def note_restart(self) -> None:
        """One at first contact is none: opening the port may cause it."""
        self.was_restarted_by_opening |= self.identity is None
        self.has_restarted = self.identity is not None

    def report_failure(self, error: Exception) -> Message:
        """Hand the instrument to its link for recovery. Gives the problem."""
        problem = self.health.problem_from(error)
        self.line.on_failure(self.health, problem)
        return problem


class _Answers:
    """Gathers one instrument's answers to a poll. The first failure ends it."""

    def __init__(self, instrument: Instrument, count: int, poll: Poll) -> None:
        self._instrument, self._missing, self._poll = instrument, count, poll
        self._answers: list[bytes] = []

    def done(self) -> bool:
        return not self._missing

    def set_result(self, outcome: Outcome) -> None:
        if isinstance(outcome, RigError):
            self._missing = 0
            self._poll.take(self._instrument, outcome)
            return
        self._answers.append(outcome)
        self._missing -= 1
        if not self._missing:
            self._poll.take(self._instrument, self._answers)


def describe(identity: dict[str, str] | None) -> str:
    return ", ".join(f"{name} {value}" for name, value in (identity or {}).items())
