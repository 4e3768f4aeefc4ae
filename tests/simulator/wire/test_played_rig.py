import asyncio
import re
from contextlib import AsyncExitStack

import pytest
from pymodbus.client import AsyncModbusTcpClient

from shearpilot.core.clock import SteppedClock
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel, MoveTo, SetNormalForce
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.played_rig import builtin_rig
from shearpilot.simulator.wire.cable import WIRE_FAULTS
from tests.devices.rigs import (
    BUILT_IN,
    MIXED,
    connected,
    in_virtual_time,
    is_whole,
    make_setup,
    needs_terminals,
    played,
    read_until,
)
from tests.support import system_program


async def mbpoll(*arguments):
    command = [system_program("mbpoll"), "-0", "-1", "-B", "-o", "10", *map(str, arguments)]
    process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    output, _ = await process.communicate()
    assert process.returncode == 0, output
    return [int(number) for number in re.findall(rb"^\[\d+\]:\s+(-?\d+)", output, re.MULTILINE)]


async def shear_backwards(world):
    world.frame.hang(400)
    world.frame.move_to(-0.2, 1)
    await world.clock.sleep_until(60)
    world.played_rig.catch_up()
    assert world.frame.truth.shear_force_n < -50
    return world.frame.truth


async def test_mbpoll_reads_and_drives_the_frame_over_tcp():
    async with played(builtin_rig(), in_memory=False, clock=SteppedClock()) as world:
        truth, port = await shear_backwards(world), world.played_rig.setup.links["network"].port
        shear, normal, horizontal, vertical, drive = await mbpoll(
            "-p", port, "-t", "4:int", "-r", 2, "-c", 5, "127.0.0.1"
        )
        assert (shear / 1e3, normal / 1e3) == pytest.approx((truth.shear_force_n, 400), abs=2)
        assert (horizontal / 1e5, vertical / 1e5, drive / 1e5) == pytest.approx(
            (-0.2, truth.vertical_mm, -0.2), abs=0.004
        )

        await mbpoll("-p", port, "-t", "4:int", "-r", 100, "127.0.0.1", 10_000, 100_000)
        await mbpoll("-p", port, "-r", 104, "127.0.0.1", 1)
        await world.clock.sleep_until(120)
        world.played_rig.catch_up()
        assert truth.drive_position_mm == pytest.approx(0.1)


@needs_terminals
async def test_mbpoll_reads_the_rtu_bus(tmp_path):
    async with played(make_setup(tmp_path), in_memory=False, clock=SteppedClock()) as world:
        truth = await shear_backwards(world)
        bus = ["-m", "rtu", "-P", "none", tmp_path / "mixed-bus.pty"]
        assert await mbpoll("-a", 1, "-t", "4:int", "-r", 0x602C, *bus) == [-100_000]
        status, _, magnitude = await mbpoll("-a", 2, "-r", 6, "-c", 3, *bus)
        assert (status, magnitude / 10) == (0x80, pytest.approx(-truth.shear_force_n, abs=2))
        assert await mbpoll("-a", 4, "-t", 3, "-r", 0, *bus) == [pytest.approx(4000 + 400 * 3.2, abs=6)]


async def test_what_the_profile_does_not_have_is_refused():
    async with played(builtin_rig(), in_memory=False) as world:
        async with AsyncModbusTcpClient(
            "127.0.0.1", port=world.played_rig.setup.links["network"].port
        ) as client:
            answers = [
                await client.write_coils(0, [True]),
                await client.read_holding_registers(5000),
                await client.write_register(5000, 1),
                await client.read_holding_registers(0, device_id=9),
            ]
        assert [answer.exception_code for answer in answers] == [1, 2, 2, 11]


async def test_a_corrupt_request_is_dropped_and_not_logged(caplog):
    h = bytes.fromhex
    async with played(builtin_rig(), in_memory=False) as world:
        reader, writer = await asyncio.open_connection(*world.played_rig.setup.links["network"].socket)
        writer.write(h("0001 0000 0003 01 03 00"))  # too short for a read
        assert await reader.readexactly(9) == h("0001 0000 0003 01 83 03")
        writer.write(h("0002 0000 0006 01 03 1388 0001") + h("0003 BAD0 0006 01 03 0000 0001"))
        assert await reader.readexactly(9) == h("0002 0000 0003 01 83 02")
        writer.write(h("0004 0000 0006 01 03 1388 0001"))
        assert await reader.readexactly(9) == h("0004 0000 0003 01 83 02")
        writer.close()
    assert not caplog.records


@pytest.mark.parametrize("text", [BUILT_IN, MIXED], ids=["tcp", "mixed"])
@pytest.mark.parametrize("kind", sorted(set(WIRE_FAULTS) - {"echoed_request"}))
@in_virtual_time
async def test_a_fault_costs_readings_only_while_it_lasts(tmp_path, text, kind):
    fault = Fault(kind=kind, at_s=5, duration_s=4, target="shear_force")
    async with connected(make_setup(tmp_path, text), [fault]) as world:
        await world.clock.sleep_until(4.5)
        first = await read_until(world.rig, lambda reading: reading.problems)
        assert first.time_s == pytest.approx(5, abs=0.1)
        assert len(first.problems) == (5 if text is BUILT_IN else 1)
        assert 9 <= (await read_until(world.rig, is_whole)).time_s < 12


@in_virtual_time
async def test_an_echoed_request_comes_before_the_reply(tmp_path):
    async with connected(make_setup(tmp_path), [Fault(kind="echoed_request")]) as world:
        heard, tap = [], world.taps["vertical"]
        tap.data_received = lambda data: (heard.append(data), tap.pc.data_received(data))
        assert is_whole(await world.rig.read())
        assert heard[0] == b"?\r"


@pytest.mark.parametrize("kind", WIRE_FAULTS)
async def test_faults_on_a_real_socket(tmp_path, kind):
    setup, clock = make_setup(tmp_path, BUILT_IN, links__network__timeout_s=0.15), SteppedClock()
    async with connected(
        setup, [Fault(kind=kind, at_s=1, duration_s=1, amount=60)], in_memory=False, clock=clock
    ) as world:
        await clock.sleep_until(1)
        assert is_whole(await world.rig.read()) == (kind == "echoed_request")
        await clock.sleep_until(2)
        assert abs((await read_until(world.rig, is_whole)).shear_force_n) < 2


async def test_32_rigs_in_one_process():
    async with AsyncExitStack() as stack:
        clock = SteppedClock()
        worlds = [
            await stack.enter_async_context(connected(builtin_rig(), in_memory=False, clock=clock))
            for _ in range(32)
        ]
        await asyncio.gather(*(world.rig.apply(MoveTo(n / 100, 60)) for n, world in enumerate(worlds)))
        await clock.sleep_until(1)
        readings = await asyncio.gather(*(world.rig.read() for world in worlds))
        assert [reading.drive_position_mm for reading in readings] == pytest.approx(
            [n / 100 for n in range(32)]
        )


@in_virtual_time
async def test_the_built_in_rig_scales_to_a_large_box():
    setup = builtin_rig(max_shear_force_n=500_000, max_normal_force_n=500_000, max_travel_mm=100)
    async with connected(setup) as world:
        await world.rig.apply(SetNormalForce(300_000))
        await world.rig.apply(MoveTo(0.01, 1))
        await read_until(world.rig, lambda reading: reading.normal_force_n > 290_000)
        assert setup.capabilities().sensors[Channel.HORIZONTAL].high > 100


async def test_what_cannot_be_played_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a real one"):
        await played(make_setup(tmp_path, simulator=None), in_memory=False).__aenter__()
    with pytest.raises(InputError, match="target 'moter'"):
        await played(make_setup(tmp_path), [Fault(kind="late_reply", target="moter")]).__aenter__()
    async with played(builtin_rig(), in_memory=False) as world:
        with pytest.raises(InputError, match="Cannot listen"):
            await played(world.played_rig.setup, in_memory=False).__aenter__()


@needs_terminals
async def test_a_file_in_a_ports_place_is_kept_but_a_dead_link_is_replaced(tmp_path):
    (tmp_path / "mixed-bus.pty").symlink_to(tmp_path / "gone")
    (tmp_path / "mixed-vertical.pty").write_text("mine")
    with pytest.raises(InputError, match=r"mixed-vertical\.pty: already there"):
        await played(make_setup(tmp_path), in_memory=False).__aenter__()
    assert [path.read_text() for path in tmp_path.glob("*.pty")] == ["mine"]
