"""A stop overtakes a move, wherever that move has got to."""

import asyncio
from types import SimpleNamespace

import pytest

from shearpilot.core.clock import LoopClock
from shearpilot.core.signals import MoveTo, StopDrive
from shearpilot.runtime.commander import Commander
from shearpilot.simulator.played_rig import builtin_rig


@pytest.mark.parametrize("is_waiting_for_the_disk", [False, True])
async def test_no_move_is_sent_after_a_stop(is_waiting_for_the_disk):
    sent, on_disk = [], asyncio.Event()

    async def apply(command):
        sent.append(command)

    commander = Commander(SimpleNamespace(setup=builtin_rig(), apply=apply), LoopClock(), on_disk.wait)
    commander.send(MoveTo(1, 1))
    if is_waiting_for_the_disk:
        await asyncio.sleep(0)
    commander.send(StopDrive())
    await asyncio.sleep(0)
    assert sent == [StopDrive()]
    on_disk.set()
    await commander.finish()
    commander.send(MoveTo(2, 1))
    await commander.finish()
    assert sent == [StopDrive(), MoveTo(2, 1)]
