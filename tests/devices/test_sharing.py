"""Two rigs of one process on one bus, which also share an input module."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager
from types import SimpleNamespace

import pytest

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, MoveTo, StopDrive
from shearpilot.devices.lock import RigInUseError, hold_idle_rig, hold_rig
from shearpilot.devices.rig import Rig
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import in_virtual_time, is_whole, make_setup, read_until, sand, with_crc

MODULE = 4


def rig_file(folder, number, **changes):
    """Its own motor, and its own channel of the module."""
    force = {"instrument": "analog_in", "input": f"ch{number}", "calibration": {"coefficients": [-100, 0.1]}}
    unused = ("normal_load", "normal_force", "horizontal_gauge", "vertical_gauge")
    weights = {"lever_ratio": 1, "hanger_load_kg": 0}
    keys = {"name": f"rig{number}", "instruments__motor__address": 10 + number, "shear_force": force}
    return make_setup(folder, **keys | dict.fromkeys(unused) | {"dead_weights": weights} | changes)


class Bus(asyncio.Transport, asyncio.Protocol):
    """Joins two simulated frames. Each answers for its own motor and its own channel."""

    def __init__(self, pc, sent):
        super().__init__()
        self.pc, self.sent, self.ends = pc, sent, []

    def write(self, data):
        self.sent.append(data)
        self.ends[data[3] % 2 if data[0] == MODULE else data[0] - 11].write(data)

    def data_received(self, data):
        self.pc.data_received(data)

    def is_closing(self):
        return False

    def abort(self):
        self.pc.connection_lost(None)


@asynccontextmanager
async def two_rigs(folder, faults=(), **changes):
    """The faults and the changes are the second's."""
    world = SimpleNamespace(
        clock=LoopClock(), sent=[], connections=0, frames=[sand().make_frame() for _ in "ab"]
    )
    setups = [rig_file(folder, 1), rig_file(folder, 2, **changes)]

    async def connector(link, protocol):
        world.connections += 1
        bus = Bus(protocol, world.sent)
        bus.ends = [await each.connector(link, bus) for each in played]
        return bus

    async with AsyncExitStack() as stack:
        played = [
            await stack.enter_async_context(play_rig(setup, frame, world.clock, faults=own, in_memory=True))
            for setup, frame, own in zip(setups, world.frames, ((), faults), strict=True)
        ]
        played[0].panel.held["shear_force"], played[1].panel.held["shear_force"] = 111, 222
        world.rigs = [Rig(setup, world.clock, connector=connector) for setup in setups]
        yield world


@in_virtual_time
async def test_each_reads_and_moves_its_own_and_either_may_leave(tmp_path):
    async with two_rigs(tmp_path) as world, world.rigs[1] as second:
        async with world.rigs[0] as first:
            await asyncio.gather(first.apply(MoveTo(0.1, 6)), second.apply(MoveTo(9, 6)))
            await asyncio.sleep(2)
            readings = await asyncio.gather(first.read(), second.read())
            assert [r.shear_force_n for r in readings] == pytest.approx([111, 222])
            assert [r.drive_position_mm for r in readings] == pytest.approx([0.1, 0.2], abs=0.01)
        assert is_whole(await second.read())
        assert (world.frames[1].moving, world.connections) == (True, 1)


@in_virtual_time
async def test_a_stop_for_either_goes_first_and_drops_no_move_of_the_other(tmp_path):
    async with two_rigs(tmp_path) as world, world.rigs[0] as first, world.rigs[1] as second:
        await asyncio.sleep(1)
        world.sent.clear()
        await asyncio.gather(
            first.read(), first.apply(MoveTo(1, 1)), second.read(), second.apply(StopDrive())
        )
        assert world.sent[1] == with_crc(bytes.fromhex("0C 06 60 02 00 40"))
        assert world.frames[0].moving


@in_virtual_time
async def test_one_rigs_dead_drive_leaves_the_other_running(tmp_path):
    dead = Fault(kind="dropped_reply", target="shear_drive", at_s=2)
    async with two_rigs(tmp_path, [dead]) as world, world.rigs[0] as first:
        async with world.rigs[1] as second:
            await read_until(second, lambda reading: reading.problems)
            with pytest.raises(RigError):
                await second.apply(StopDrive())
            for _ in range(100):
                mine, other = await asyncio.gather(first.read(), second.read())
                assert (mine.problems, list(other.problems)) == ({}, [Channel.DRIVE_POSITION])
                assert world.clock.now() - mine.time_s < 0.4
                await asyncio.sleep(0.2)
        assert is_whole(await first.read())
        assert (first.take_events(), world.connections) == ([], 1)


@in_virtual_time
async def test_a_late_reply_of_the_module_is_not_given_to_the_other_rig(tmp_path):
    late = Fault(kind="late_reply", target="shear_force", at_s=5, duration_s=0.1, amount=0.31)
    async with two_rigs(tmp_path, [late]) as world, world.rigs[0] as first, world.rigs[1] as second:
        await world.clock.sleep_until(5)
        theirs = asyncio.create_task(second.read())
        await asyncio.sleep(0.02)
        hold_up = asyncio.create_task(first.read())
        await theirs
        assert (await hold_up).shear_force_n is None
        assert (await read_until(first, is_whole)).shear_force_n == pytest.approx(111)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"links__bus__baud": 9600}, "same kind and line settings"),
        (
            {"instruments__analog_in__profile": "laumas-tlb", "shear_force__input": "net"},
            "cannot be told from",
        ),
    ],
)
@in_virtual_time
async def test_rigs_that_disagree_about_the_bus_are_refused(tmp_path, changes, message):
    async with two_rigs(tmp_path, **changes) as world, world.rigs[0] as first:
        with pytest.raises(RigError, match=message):
            await world.rigs[1].__aenter__()
        assert is_whole(await first.read())


def test_one_process_may_hold_a_port_twice_but_no_motor_or_input(tmp_path):
    first, second = rig_file(tmp_path, 1), rig_file(tmp_path, 2)
    with hold_rig(first), hold_idle_rig(second, second.file.instruments) as check_not_wanted:
        check_not_wanted()
        for changes, part in (
            ({"instruments__motor__address": 11}, "drive"),
            ({"shear_force__input": "ch1"}, "input ch1"),
        ):
            with (
                pytest.raises(RigInUseError, match=f"rig rig1 has the same {part}"),
                hold_rig(rig_file(tmp_path, 3, **changes)),
            ):
                pass
    with hold_rig(rig_file(tmp_path, 3, instruments__motor__address=11)):
        pass
