"""Sends the controller's commands, so that polling never waits for them and a stop waits for nothing."""

import asyncio
from collections.abc import Awaitable, Callable

from shearpilot.core.clock import Clock
from shearpilot.core.errors import RecordError, RigError
from shearpilot.core.signals import MoveTo, RigCommand, StopDrive
from shearpilot.devices.rig import Rig
from shearpilot.messages import Message


class Commander:
    """Only the newest command of each kind is kept. A move goes out once `recorded` says it is on disk."""

    def __init__(self, rig: Rig, clock: Clock, recorded: Callable[[], Awaitable[None]]) -> None:
        self._rig, self._clock, self._recorded = rig, clock, recorded
        self._give_up_after_s = rig.setup.capabilities().give_up_after_s
        self._waiting: dict[type, RigCommand] = {}
        self._senders: dict[type, asyncio.Task[None]] = {}
        self._failing_since_s: dict[type, float] = {}
        self._trouble: Message | None = None
        self._stops = 0
        self.broken: Message | None = None  # set when a kind of command keeps failing

    def send(self, command: RigCommand) -> None:
        kind = type(command)
        if kind is StopDrive:
            self._stops += 1
            self._waiting.pop(MoveTo, None)
        self._waiting[kind] = command
        if kind not in self._senders:
            self._senders[kind] = asyncio.create_task(self._send_all(kind))

    def take_trouble(self) -> Message | None:
        """Why a command has failed since this was last asked."""
        trouble, self._trouble = self._trouble, None
        return trouble

    async def until_stopped(self, within_s: float) -> None:
        if stopping := self._senders.get(StopDrive):
            await asyncio.wait([stopping], timeout=within_s)

    async def finish(self) -> None:
        while self._senders:
            await asyncio.wait(self._senders.values())

    def cancel(self) -> None:
        self._waiting.clear()
        for sender in self._senders.values():
            sender.cancel()

    async def _send_all(self, kind: type) -> None:
        try:
            while command := self._waiting.pop(kind, None):
                await self._send(command)
        except Exception as error:  # Lost in a task, it would leave the controller driving blind.
            self.broken = Message("run_command_failed", error=repr(error))
        finally:
            del self._senders[kind]

    async def _send(self, command: RigCommand) -> None:
        kind = type(command)
        try:
            await (self._move(command) if isinstance(command, MoveTo) else self._rig.apply(command))
        except RecordError as error:
            self._trouble = Message("run_trouble", cause=error)
        except RigError as error:
            self._trouble = Message("run_trouble", cause=error)
            now_s = self._clock.now()
            failing_s = now_s - self._failing_since_s.setdefault(kind, now_s)
            # The rig itself repeats a stop until it is confirmed.
            if kind is not StopDrive and failing_s > self._give_up_after_s:
                self.broken = self._trouble
        else:
            self._failing_since_s.pop(kind, None)

    async def _move(self, move: MoveTo) -> None:
        stops = self._stops
        await self._recorded()
        if stopping := self._senders.get(StopDrive):
            await asyncio.wait([stopping])
        if stops != self._stops:
            return
        try:
            await self._rig.apply(move)
        except RigError:
            if stops == self._stops:  # A move that a stop interrupted has not failed.
                raise
