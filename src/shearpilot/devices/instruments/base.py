"""What every instrument on a line does."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Sequence

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.links.line import Health, Line, Outcome, Purpose, Question

Values = dict[Channel, float | str]  # a raw value, or why there is none


class Instrument(ABC):
    def __init__(self, name: str, line: Line) -> None:
        self.name = name
        self.health = Health(name)
        self.identity: dict[str, str] | None = None  # as first seen
        self.channels: list[Channel] = []
        self._line = line
        self._poll: list[Question] = []

    @abstractmethod
    def decode(self, answers: Sequence[bytes], values: Values, reading: Reading) -> None:
        """Put this instrument's raw values into `values`, and its status into the reading."""

    @abstractmethod
    async def _identify(self) -> dict[str, str]: ...

    @abstractmethod
    async def _set_up(self) -> None: ...

    def start_poll(self) -> list[asyncio.Future[Outcome]]:
        return [self._line.ask(self.health, question, Purpose.POLL) for question in self._poll]

    async def before_recovery(self) -> None:  # noqa: B027
        """Anything that cannot wait until the instrument has been checked."""

    async def probe(self) -> None:
        for question in self._poll:
            await self.ask(question, Purpose.RECOVERY)

    async def prepare(self) -> None:
        """Make sure of which instrument this is, and only then set it up."""
        identity = await self._identify()
        if self.identity not in (None, identity):
            raise RigError(f"another instrument answers: {describe(identity)}, not {describe(self.identity)}")
        self.identity = identity
        await self._set_up()
        await self.probe()

    async def ask(self, question: Question, purpose: Purpose) -> bytes:
        outcome = await self._line.ask(self.health, question, purpose)
        if isinstance(outcome, RigError):
            raise outcome
        return outcome

    def distrust(self, problem: str) -> None:
        """Hand the instrument to its link for recovery."""
        self._line.on_failure(self.health, problem)


def describe(identity: dict[str, str] | None) -> str:
    return ", ".join(f"{name} {value}" for name, value in (identity or {}).items())
