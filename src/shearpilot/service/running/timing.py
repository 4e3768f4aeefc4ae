"""How a run keeps time."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self, TypeVar

from shearpilot.core.clock import Clock, LoopClock, SteppedClock, VirtualClock

Result = TypeVar("Result")
# One thread for all rigs: each further one would take a share of the interpreter from the polls.
_FITTER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="fit")


@dataclass(frozen=True)
class Timing:
    clock: Clock
    lockstep: bool = False  # time waits for each fit and command, so the result is the same on any machine
    virtual: bool = False  # the loop skips every wait, so nothing may be left to a thread

    @classmethod
    def live(cls, speed: float = 1.0) -> Self:
        return cls(LoopClock(speed))

    @classmethod
    def stepped(cls, pace: float | None = None) -> Self:
        """For a simulator in this process."""
        return cls(SteppedClock(pace), lockstep=True)

    @classmethod
    def in_virtual_time(cls) -> Self:
        """For a simulator in memory, under `run_in_virtual_time`."""
        return cls(VirtualClock(), virtual=True)

    async def off_loop(self, work: Callable[[], Result]) -> Result:
        return work() if self.virtual else await asyncio.to_thread(work)

    async def fit(self, work: Callable[[], Result]) -> Result:
        return work() if self.virtual else await asyncio.get_running_loop().run_in_executor(_FITTER, work)
