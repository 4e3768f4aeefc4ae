"""How a run keeps time, and what a simulation changes about the PC that it runs on."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Self, TypeVar

from shearpilot.core.clock import Clock, LoopClock, SteppedClock, VirtualClock
from shearpilot.devices.links.ports import Connector
from shearpilot.simulator.faults import Fault, JumpingClock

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


@dataclass(frozen=True)
class SimulationOptions:
    connector: Connector | None = None  # links in memory, in place of ports
    disk_is_full: Callable[[], bool] | None = None
    durable: bool = True  # whether a commit waits for the disk


def with_pc_faults(
    timing: Timing, simulation: SimulationOptions, faults: Sequence[Fault]
) -> tuple[Timing, SimulationOptions]:
    """Play the faults that happen in the PC rather than on the rig: a clock jump and a full disk."""
    clock, disk_faults = timing.clock, [fault for fault in faults if fault.kind == "full_disk"]
    if disk_faults:
        simulation = replace(simulation, disk_is_full=lambda: any(f.active(clock.now()) for f in disk_faults))
    if any(fault.kind == "clock_jump" for fault in faults):
        timing = replace(timing, clock=JumpingClock(clock, faults))
    return timing, simulation
