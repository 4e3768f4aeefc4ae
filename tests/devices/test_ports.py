"""Real sockets and pseudo-terminals."""

import asyncio
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
from serial.tools import list_ports

from shearpilot.core.clock import LoopClock, SteppedClock
from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import MoveTo, SetNormalForce
from shearpilot.devices.links.ports import connect
from shearpilot.devices.lock import hold_rig
from shearpilot.devices.rig import Rig
from shearpilot.simulator.played_rig import builtin_rig, play_rig
from tests.devices.rigs import (
    BUILT_IN,
    connected,
    is_whole,
    make_setup,
    needs_terminals,
    played,
    read_until,
    sand,
    write_rig,
)
from tests.support import free_port

PATIENT = {f"links__{link}__timeout_s": 2 for link in ("bus", "horizontal", "vertical")}
ON_SOCKETS = {f"links__{link}__port": "socket://127.0.0.1:0" for link in ("bus", "horizontal", "vertical")}


@pytest.mark.parametrize(
    "ports", [pytest.param({}, marks=needs_terminals), ON_SOCKETS], ids=["pty", "socket"]
)
async def test_the_mixed_rig_reads_the_same_over_a_port_as_in_memory(tmp_path, ports):
    async def readings(in_memory):
        clock = SteppedClock()
        async with connected(
            make_setup(tmp_path, **PATIENT, **ports), in_memory=in_memory, clock=clock
        ) as world:
            await world.rig.apply(SetNormalForce(400))
            await world.rig.apply(MoveTo(0.2, 1))
            await clock.sleep_until(5)
            return [(await world.rig.read()).raw for _ in range(3)]

    over_ports = await readings(False)
    assert over_ports == await readings(True)
    assert over_ports[0][0] > 100
    assert not list(tmp_path.glob("*.pty"))


async def test_a_pause_of_the_pc_is_not_blamed_on_the_instrument(tmp_path):
    setup = make_setup(tmp_path, BUILT_IN, links__network__timeout_s=0.3)
    async with connected(setup, in_memory=False, clock=SteppedClock()) as world:
        asyncio.get_running_loop().call_soon(time.sleep, 0.5)
        assert is_whole(await world.rig.read())


@pytest.mark.parametrize("kind", ["tcp", pytest.param("serial", marks=needs_terminals)])
async def test_a_port_that_vanishes_is_found_again(tmp_path, kind, caplog):
    setup = (
        builtin_rig(port=free_port()) if kind == "tcp" else make_setup(tmp_path, links__bus__timeout_s=0.2)
    )
    clock, frame = LoopClock(), sand().make_frame()
    rig = Rig(setup, clock)
    async with play_rig(setup, frame, clock):
        await rig.__aenter__()
    await read_until(rig, lambda reading: len(reading.problems) == 5)
    async with play_rig(setup, frame, clock):
        await read_until(rig, is_whole, within_s=60)
        await rig.__aexit__()
    assert any(event.code == "link_restored" for event in rig.take_events())
    assert not [record for record in caplog.records if record.levelname == "ERROR"]


async def test_nobody_listening_is_one_clear_message():
    with pytest.raises(
        RigError, match=r"frame on 127.0.0.1:\d+: cannot connect: connection refused.*simulate"
    ):
        await Rig(builtin_rig(port=free_port()), LoopClock()).__aenter__()


@needs_terminals
async def test_a_serial_port_is_opened_exclusively(tmp_path):
    async with connected(make_setup(tmp_path, **PATIENT), in_memory=False) as world:
        with pytest.raises(RigError, match="the port is busy"):
            await Rig(world.played_rig.setup, world.clock).__aenter__()
        assert is_whole(await world.rig.read())


@needs_terminals
async def test_a_simulated_rig_does_not_follow_a_link_to_anything_but_a_pseudo_terminal(tmp_path):
    (tmp_path / "device").touch()
    (tmp_path / "mixed-bus.pty").symlink_to(tmp_path / "device")
    with pytest.raises(RigError, match="device, which is no simulator"):
        await Rig(make_setup(tmp_path, simulator__speed=100), LoopClock()).__aenter__()


@needs_terminals
async def test_an_adapter_is_found_by_its_serial_number_unless_that_is_ambiguous(tmp_path, monkeypatch):
    async with played(make_setup(tmp_path), in_memory=False):
        adapter = SimpleNamespace(device=str(tmp_path / "mixed-bus.pty"), serial_number="A1", description="")
        real = make_setup(
            tmp_path, simulator=None, links__bus__port=None, links__bus__usb_serial_number="A1", **PATIENT
        )
        for plugged_in, message in (([], "not plugged in"), ([adapter] * 2, "share that serial number")):
            monkeypatch.setattr(list_ports, "comports", lambda found=plugged_in: found)
            with pytest.raises(RigError, match=message):
                await Rig(real, LoopClock()).__aenter__()
        monkeypatch.setattr(list_ports, "comports", lambda: [adapter])
        async with Rig(real, LoopClock()) as rig:
            assert is_whole(await rig.read())


def test_a_rig_is_held_by_its_ports_whatever_its_name(tmp_path):
    port = free_port()
    with hold_rig(builtin_rig(port=port)):
        other = make_setup(
            tmp_path, BUILT_IN, name="b", links__network__port=port, links__network__host="localhost"
        )
        with pytest.raises(InputError, match="Rig b is in use"), hold_rig(other):
            pass
        with hold_rig(
            make_setup(tmp_path, BUILT_IN, links__network__port=port, instruments__frame__address=2)
        ):
            pass


def test_a_killed_process_lets_go_of_its_rig(tmp_path):
    holder = (
        "import sys; from shearpilot.devices import lock, setup\n"
        "with lock.hold_rig(setup.load_rig(sys.argv[1])): print(flush=True); input()"
    )
    command = [sys.executable, "-c", holder, write_rig(tmp_path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        with pytest.raises(InputError, match="in use"), hold_rig(make_setup(tmp_path)):
            pass
        process.kill()
    with hold_rig(make_setup(tmp_path)):
        pass


@needs_terminals
async def test_a_port_that_takes_no_more_bytes_is_dropped_and_does_not_freeze_the_program(tmp_path):
    unread, port = os.openpty()
    setup = make_setup(tmp_path)
    (tmp_path / setup.links["bus"].port).symlink_to(os.ttyname(port))
    transport = await connect(setup, "bus", asyncio.Protocol())
    await asyncio.sleep(0)
    written = 0
    while not transport.is_closing():
        transport.write(bytes(8))
        written += 8
    assert written > 1000
    os.close(unread)
    os.close(port)
