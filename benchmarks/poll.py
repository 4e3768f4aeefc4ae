"""One poll, decoded, checked and recorded, against a bare pymodbus read of the same registers."""

import asyncio
import tempfile
import time
from pathlib import Path
from statistics import median

from pymodbus.client import AsyncModbusTcpClient

from benchmarks.processes import simulators
from shearpilot.core.clock import LoopClock
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.states import Phase
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import NewRun
from shearpilot.runtime.timing import Timing
from shearpilot.simulator.played_rig import builtin_rig

REGISTERS = 12  # the block that the built-in frame's profile polls
POLLS, ROUNDS = 4000, 9
PLAN = {
    "box": {"size_mm": 60},
    "consolidation": {"until": "time", "minimum_min": 0},
    "stages": [{"normal_stress_kpa": 100, "rate_mm_per_min": 1}],
}


class BurstClock(LoopClock):
    """Lets the runner poll back to back for as long as it is told to."""

    def __init__(self):
        super().__init__()
        self._left, self._done = 0, asyncio.Event()

    async def burst(self):
        self._left = POLLS
        self._done.clear()
        await self._done.wait()

    def call_at(self, time_s, callback):
        self._left -= 1
        if self._left >= 0:
            return self._loop.call_soon(callback)
        self._done.set()
        return self._loop.call_later(0.05, callback)


async def timed(work):
    """Microseconds a poll: on the clock, and of this process's CPU with all its threads."""
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    await work()
    return 1e6 * (time.perf_counter() - wall_s) / POLLS, 1e6 * (time.process_time() - cpu_s) / POLLS


async def compare(port, folder):
    clock, client = BurstClock(), AsyncModbusTcpClient("127.0.0.1", port=port)
    setup = builtin_rig(port=port, poll_period_s=0.05)
    runner = Runner(NewRun(Plan.model_validate(PLAN), setup, folder), Timing(clock))

    async def bare():
        for _ in range(POLLS):
            assert len((await client.read_holding_registers(0, count=REGISTERS)).registers) == REGISTERS

    def notice_shearing(update):
        if getattr(update, "phase", None) is Phase.SHEARING:
            runner.listeners.clear()
            shearing.set()

    shearing = asyncio.Event()
    runner.listeners.append(notice_shearing)
    running = asyncio.create_task(runner.run())
    await client.connect()
    await asyncio.wait_for(shearing.wait(), 60)
    rounds = [(*await timed(bare), *await timed(clock.burst)) for _ in range(ROUNDS)]
    assert (runner.status().phase, runner.status().reason) == (Phase.SHEARING, None)
    runner.interrupt(Message("text", text="the benchmark is over"))
    await running
    client.close()
    bare_us, bare_cpu_us, poll_us, poll_cpu_us = map(median, zip(*rounds, strict=True))
    return {
        "bare_read_us": bare_us,
        "poll_us": poll_us,
        "poll_over_bare_read": poll_us / bare_us,
        "poll_over_bare_read_in_cpu_time": poll_cpu_us / bare_cpu_us,
    }


def measure():
    with simulators(1) as (ports, _), tempfile.TemporaryDirectory() as folder:
        return asyncio.run(compare(ports[0], Path(folder)))
