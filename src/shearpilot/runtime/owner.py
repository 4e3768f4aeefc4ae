"""A rig has one owner at a time: a test, the bench or a terminal's command. Any program can have it stop."""

import asyncio
import hashlib
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from functools import partial

from shearpilot.core import pc_call
from shearpilot.core.errors import RigError, ShearpilotError
from shearpilot.devices.lock import hold_idle_rig, hold_rig
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.links import endpoint_of
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.sharing import address_of
from shearpilot.messages import Message

CONFIRMS_WITHIN_S = 3.0  # less than a page waits
RUN_BY_HAND = Message("owner_motor_run_by_hand")

log = logging.getLogger(__name__)


@dataclass
class Owner:
    rig: Rig
    end_work: Callable[[Message], object]  # Given who asks, it sees to it that no further move is made.
    check_not_wanted: Callable[[], None] = lambda: None

    async def stop(self, source: Message) -> None:
        """Returns once the drive has confirmed that it is still. Otherwise raises RigError with the cause."""
        self.end_work(source)
        if self.rig.setup.file.manual_drive:
            raise RigError(RUN_BY_HAND)
        await self.rig.make_still(CONFIRMS_WITHIN_S)

    async def answer(self, source: Message) -> Message | None:
        try:
            await self.stop(source)
        except Exception as error:
            return as_ours(error, "A stop for another program").message
        return None


@asynccontextmanager
async def owning(
    rig: Rig,
    end_work: Callable[[Message], object],
    *,
    gives_way: bool = False,
    off_loop: Callable[[Callable[[], None]], Awaitable[None]] = asyncio.to_thread,
) -> AsyncIterator[Owner]:
    """Enter the rig inside it. An owner that `gives_way` never waits, and must call `check_not_wanted`."""
    owner = Owner(rig, end_work)
    async with AsyncExitStack() as held:
        if not rig.is_in_memory:
            if gives_way:
                owner.check_not_wanted = held.enter_context(hold_idle_rig(rig.setup, rig.in_use))
            else:
                await off_loop(partial(held.enter_context, hold_rig(rig.setup)))
            name = drive_name(rig.setup)
            await held.enter_async_context(pc_call.answering(name, owner.answer, lambda: rig.is_still))
        yield owner


def as_ours(error: Exception, what: str) -> ShearpilotError:
    """For an error that must be told to whoever waits. An unexpected one is logged too."""
    if isinstance(error, ShearpilotError):
        return error
    log.error("%s failed unexpectedly.", what, exc_info=error)
    return ShearpilotError(Message("owner_unexpected_error", kind=type(error).__name__, error=error))


def drive_name(setup: RigSetup) -> str:
    """By the wiring, since a copy of the rig's file may give it another name."""
    relays = [(relay.instrument, relay.name) for relay in setup.relays.values()]
    wiring: object = setup.name
    if parts := [(setup.drive.instrument, "drive")] if setup.drive else relays:
        instrument, part = parts[0]
        wiring = (
            endpoint_of(setup.links[setup.file.instruments[instrument].link]),
            address_of(setup, instrument),
            part,
        )
    return f"shearpilot-{hashlib.sha256(ascii(wiring).encode()).hexdigest()[:24]}"
