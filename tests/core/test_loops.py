"""Timers under the clock of Windows before Python 3.13, which ticks every 15.6 ms."""

import asyncio
import math
import selectors
import time
from itertools import pairwise
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core import loops
from shearpilot.core.clock import LoopClock
from tests import windows
from tests.devices.rigs import connected, make_setup

TICK_S = 0.015625
BUSY_EVERY_S = 0.0007


def on_a_coarse_clock(run, main):
    """Time passes only in waits, and other traffic cuts each short. `main` is given the true clock."""
    pc = SimpleNamespace(now_s=1000.0)
    real_select, real_info = selectors.DefaultSelector.select, time.get_clock_info

    def select(self, timeout=None):
        pc.now_s += BUSY_EVERY_S if timeout is None else min(timeout, BUSY_EVERY_S)
        return real_select(self, 0)

    def info(name):
        return SimpleNamespace(resolution=TICK_S) if name == "monotonic" else real_info(name)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: math.floor(pc.now_s / TICK_S) * TICK_S)
        patch.setattr(time, "perf_counter", lambda: pc.now_s - 777)
        patch.setattr(time, "get_clock_info", info)
        patch.setattr(selectors.DefaultSelector, "select", select)
        return run(main(lambda: pc.now_s))


def on_a_users_loop(main):
    async def punctual():
        before_s = asyncio.get_running_loop().time()
        with loops.punctual_timers():
            assert asyncio.get_running_loop().time() == pytest.approx(before_s)
            return await main

    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        return runner.run(punctual())


RUNS = pytest.mark.parametrize("run", [loops.run, on_a_users_loop])


@RUNS
@given(st.lists(st.floats(1e-4, 0.05), min_size=1, max_size=4))
def test_no_timer_fires_early_and_the_tests_clock_is_true(run, delays_s):
    async def main(true_s):
        clock, origin_s = LoopClock(), true_s()
        for delay_s in delays_s:
            began_s = true_s()
            await asyncio.sleep(delay_s)
            assert true_s() - began_s == pytest.approx(delay_s, abs=1e-6)
            assert clock.now() == pytest.approx(true_s() - origin_s, abs=1e-6)

    on_a_coarse_clock(run, main)


@RUNS
def test_rtu_gaps_and_time_outs_last_as_long_as_they_should(run, tmp_path):
    setup = make_setup(tmp_path, links__bus__timeout_s=0.3)

    async def main(true_s):
        sent_s, is_dead = [], False

        def answer(link, request):
            if link == "bus":
                sent_s.append(true_s())
                return b"" if is_dead else None
            return None

        async with connected(setup, answer=answer) as world:
            for _ in range(10):
                await world.rig.read()
            gaps_s = [later - earlier for earlier, later in pairwise(sent_s)]
            is_dead = True
            sent_s.clear()
            await world.rig.read()
            is_dead = False
            return min(gaps_s), sent_s[1] - sent_s[0]

    gap_s, timeout_s = on_a_coarse_clock(run, main)
    assert gap_s >= max(0.00175, 3.5 * 11 / setup.serial_formats["bus"].baud) - 1e-6
    assert 0.3 <= timeout_s < 0.32


def test_virtual_time_keeps_timers_apart_that_are_within_a_tick():
    async def main(true_s):
        loop, fired_s = asyncio.get_running_loop(), []
        for delay_s in (0.001, 0.002):
            loop.call_later(delay_s, lambda: fired_s.append(loop.time()))
        await asyncio.sleep(1)
        return fired_s

    assert on_a_coarse_clock(loops.run_in_virtual_time, main) == pytest.approx([0.001, 0.002])


def test_windows_is_asked_for_fine_waits_only_while_a_loop_runs(monkeypatch):
    async def main():
        return pc.fine_timers

    pc = windows.play(monkeypatch)
    assert (loops.run(main()), pc.fine_timers) == (1, 0)
