"""Sees to it that a served rig is still whenever nobody owns it.

It connects only to send a stop: when the service starts, when Stop is pressed, and when an owner has crashed
or left without a confirmed stop. It tries again until the drive confirms.
"""

import asyncio
import math
import time
from collections.abc import Callable
from pathlib import Path

from shearpilot.core import pc_call
from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import RigError
from shearpilot.core.tasks import start_task
from shearpilot.devices.link import Link
from shearpilot.devices.lock import RigInUseError
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.runtime.boundary import KeeperReport
from shearpilot.runtime.owner import CONFIRMS_WITHIN_S, RUN_BY_HAND, Owner, as_ours, drive_name, owning

TRIES_EVERY_S = 5.0
TRIES_ON_A_BUSY_PORT_EVERY_S = 300.0  # Asking a silent drive delays the other rigs on its bus.
LOOKS_EVERY_S = 0.05
NO_ANSWER = Message("owner_no_answer")


class Keeper:
    """Its `setup` is None while no rig of that name is served."""

    def __init__(self, name: str, setup: RigSetup | None, tell: Callable[[KeeperReport], None]) -> None:
        self.setup, self.report, self._tell = setup, KeeperReport(name), tell
        self._trying: asyncio.Task[None] | None = None
        self._cause = NO_ANSWER
        self._confirmed_s = self._failed_s = self._tried_s = -math.inf
        self._owes_a_stop = True
        self._last_owner: Path | None = None  # its card, which still holds if the rig's file is changed
        self._unanswered: dict[
            Path, Message
        ] = {}  # owners that have not answered a stop, and who asked for it

    async def stop(self, source: Message) -> None:
        """As `Owner.stop`, whoever owns the rig, if anybody does."""
        if not (setup := self.setup):
            return
        asked_s, self._owes_a_stop, self._cause = time.monotonic(), True, NO_ANSWER
        try:
            async with asyncio.timeout(CONFIRMS_WITHIN_S + 0.3):
                while self._confirmed_s < asked_s:
                    if not self._trying and (answer := await self._call_owner(setup, source)):
                        if answer.problem:
                            raise RigError(answer.problem)
                        return
                    if setup.file.manual_drive:
                        raise RigError(RUN_BY_HAND)
                    if self._failed_s >= asked_s:
                        raise RigError(self._cause)
                    self._try(setup)
                    await asyncio.sleep(LOOKS_EVERY_S)
        except TimeoutError:
            raise RigError(self._cause) from None

    async def look(self) -> None:
        """Call it now and then, while this process does not own the rig."""
        if not (setup := self.setup):
            self._owes_a_stop, self._last_owner, self._unanswered = True, None, {}
            self._change()
            return
        tried_s = self._tried_s
        is_held = not self._trying and await self._call_owner(setup, None) is not None
        if self._trying or tried_s != self._tried_s:  # This process has the rig, or has taken it meanwhile.
            return
        if is_held:
            self._owes_a_stop = False  # Its owner has sent one, and leaves a card if that failed.
            self._change(is_held_elsewhere=True)
        elif setup.file.manual_drive or not (self._owes_a_stop or pc_call.cards(drive_name(setup))):
            self._change()
        else:
            pause_s = TRIES_ON_A_BUSY_PORT_EVERY_S if Link.is_any_open(setup) else TRIES_EVERY_S
            if time.monotonic() - self._tried_s > pause_s:
                self._try(setup)

    def follow(self, owner: Owner) -> None:
        """Call it now and then, while this process owns the rig."""
        self._change(why_unreachable=owner.rig.why_not_still if owner.rig.is_out_of_reach else None)

    async def give_way(self) -> None:
        """To another owner in this process, which sends its own stop."""
        self._tried_s = time.monotonic()
        if trying := self._trying:
            trying.cancel()
            await asyncio.wait([trying])

    async def _call_owner(self, setup: RigSetup, source: Message | None) -> pc_call.Answer | None:
        """As `pc_call.call`. With a `source`, or if that owner has missed a stop, it asks for one."""
        for card in dict.fromkeys([*pc_call.cards(drive_name(setup)), *filter(None, [self._last_owner])]):
            if source:
                self._unanswered[card] = source
            request = self._unanswered.get(card)
            if answer := await pc_call.call(card, request):
                self._last_owner = card
                if request:  # A mere look must not cancel a stop that was asked for meanwhile.
                    self._unanswered = {}
                return answer
        return None

    def _try(self, setup: RigSetup) -> None:
        if not self._trying:
            self._trying = start_task(f"Stopping {self.report.rig}", self._connect_and_stop(setup))
            self._trying.add_done_callback(self._end_try)

    def _end_try(self, task: "asyncio.Task[None]") -> None:
        self._trying, self._tried_s = None, time.monotonic()

    async def _connect_and_stop(self, setup: RigSetup) -> None:
        rig = Rig(setup, LoopClock(setup.speed), only_to_stop=True)
        began_s = time.monotonic()

        async def connect() -> None:
            async with rig:  # which sends the stop
                self._cause = rig.why_not_still

        try:
            async with owning(rig, lambda source: None, gives_way=True) as owner:
                connecting = asyncio.create_task(connect())
                try:
                    while not (rig.is_still or connecting.done()):
                        owner.check_not_wanted()
                        await asyncio.wait([connecting], timeout=LOOKS_EVERY_S)
                    if not rig.is_still:
                        connecting.result()
                finally:
                    connecting.cancel()
                    await _until_ended(connecting)
        except RigInUseError:
            self._cause = Message("owner_port_held")
            self._change(is_held_elsewhere=True)
            return
        except Exception as error:
            self._cause = Message("owner_stop_failed", cause=as_ours(error, f"Stopping {self.report.rig}"))
        if rig.is_still:
            self._confirmed_s, self._owes_a_stop = time.monotonic(), False
        else:
            self._failed_s = began_s
        self._change(why_unreachable=None if rig.is_still else self._cause)

    def _change(self, is_held_elsewhere: bool = False, why_unreachable: Message | None = None) -> None:
        if (report := KeeperReport(self.report.rig, is_held_elsewhere, why_unreachable)) != self.report:
            self.report = report
            self._tell(report)


async def _until_ended(task: "asyncio.Task[None]") -> None:
    """The ports must be closed before their lock is given up, even if this task is cancelled meanwhile."""
    try:
        await asyncio.wait([task])
    finally:
        await asyncio.wait([task])
