"""Commands, stops and shutdown, in memory and in virtual time."""

import asyncio

import pytest

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, MoveTo, SetNormalForce, StopDrive
from shearpilot.simulator.faults import Fault
from tests.devices.rigs import (
    BUILT_IN,
    MIXED,
    connected,
    frames,
    in_virtual_time,
    is_whole,
    make_setup,
    played,
    read_until,
    with_crc,
)

STOP = bytes.fromhex("01 06 60 02 00 40 37 FA")
ORIENTAL = {"instruments__motor__profile": "oriental-motor-az", "links__bus__parity": "even"}
both_rigs = pytest.mark.parametrize("text", [BUILT_IN, MIXED], ids=["tcp", "mixed"])


@both_rigs
@pytest.mark.parametrize("reverse", [False, True])
@in_virtual_time
async def test_readings_follow_the_frame(tmp_path, text, reverse):
    setup = make_setup(tmp_path, text, shear_drive__reversed=reverse, shear_force__reversed=reverse)
    async with connected(setup) as world:
        await world.rig.apply(SetNormalForce(400))
        await world.rig.apply(MoveTo(0.2, 1))
        reading = await read_until(world.rig, lambda reading: reading.time_s > 15)
        truth = world.frame.truth
        assert truth.drive_position_mm == pytest.approx(0.2)
        assert truth.shear_force_n > 50
        for channel in Channel:
            noise = 2 if channel.endswith("_n") else 0.004
            assert getattr(reading, channel) == pytest.approx(getattr(truth, channel), abs=noise)
        assert (reading.raw[0] < 0) == reverse


@both_rigs
@in_virtual_time
async def test_leaving_stops_the_drive_and_coming_back_disturbs_nothing(tmp_path, text):
    async with played(make_setup(tmp_path, text)) as world:
        with pytest.raises(ZeroDivisionError):
            async with world.rig:
                await world.rig.apply(SetNormalForce(400))
                await world.rig.apply(MoveTo(5, 1))
                await read_until(world.rig, lambda reading: reading.time_s > 15)
                raise ZeroDivisionError
        assert not world.frame.moving
        left = (world.frame.truth.drive_position_mm, world.frame.truth.normal_force_n)
        async with world.rig:
            reading = await read_until(world.rig, lambda reading: reading.time_s > 30)
        assert (reading.drive_position_mm, reading.normal_force_n) == pytest.approx(left, rel=0.01)


@in_virtual_time
async def test_repeated_cancelling_cannot_cut_the_last_stop_short(tmp_path):
    async with played(make_setup(tmp_path), [Fault(kind="dropped_reply", at_s=9, duration_s=1.4)]) as world:

        async def drive():
            async with world.rig:
                await world.rig.apply(MoveTo(5, 1))
                await asyncio.Event().wait()

        task = asyncio.create_task(drive())
        await asyncio.sleep(10)
        for _ in range(500):
            task.cancel()
            await asyncio.sleep(0.01)
        assert task.cancelled()
        assert not world.rig.stop_owed
        assert not world.frame.moving


@both_rigs
@in_virtual_time
async def test_the_last_stop_outlasts_a_short_break(tmp_path, text):
    async with connected(
        make_setup(tmp_path, text), [Fault(kind="pulled_cable", at_s=2, duration_s=0.8)]
    ) as world:
        await world.rig.apply(MoveTo(5, 1))
        await world.clock.sleep_until(2.01)
    assert not world.frame.moving
    assert not world.rig.stop_owed


@in_virtual_time
async def test_shutdown_has_a_time_limit_and_says_if_the_stop_failed(tmp_path):
    setup = make_setup(tmp_path, links__bus__timeout_s=5)
    async with connected(setup, [Fault(kind="dropped_reply", at_s=5)]) as world:
        await asyncio.sleep(10)
    assert world.clock.now() < 16
    assert "did not confirm its last stop" in str(world.rig.take_events()[-1])


@in_virtual_time
async def test_a_stop_goes_first_and_a_move_behind_it_is_dropped(tmp_path):
    async with connected(make_setup(tmp_path)) as world:
        rig = world.rig
        await asyncio.sleep(1)
        world.sent.clear()
        _, move, _ = await asyncio.gather(
            rig.read(), rig.apply(MoveTo(1, 1)), rig.apply(StopDrive()), return_exceptions=True
        )
        assert frames(world)[1] == STOP
        assert "a stop came first" in str(move)
        assert not any(frame[1] == 16 for frame in frames(world))
        await rig.apply(MoveTo(1, 1))
        assert world.frame.moving


@pytest.mark.parametrize("delay_s", [0, 0.002, 0.006, 0.011, 0.02])
@in_virtual_time
async def test_a_move_of_several_writes_does_not_go_on_after_a_stop(tmp_path, delay_s):
    async with connected(make_setup(tmp_path, **ORIENTAL)) as world:
        move = asyncio.create_task(world.rig.apply(MoveTo(1, 1)))
        await asyncio.sleep(delay_s)
        await asyncio.gather(world.rig.apply(StopDrive()), move, return_exceptions=True)
        assert not world.frame.moving


@pytest.mark.parametrize("target", [None, "shear_drive"])
@in_virtual_time
async def test_a_stop_that_never_got_through_is_the_first_thing_sent_afterwards(tmp_path, target):
    fault = Fault(kind="pulled_cable", at_s=5, duration_s=10, target=target)
    async with connected(make_setup(tmp_path), [fault]) as world:
        await world.rig.apply(MoveTo(5, 1))
        await asyncio.sleep(6)
        with pytest.raises(RigError, match="did not confirm a stop"):
            await world.rig.apply(StopDrive())
        with pytest.raises(RigError, match="did not take a move"):
            await world.rig.apply(MoveTo(6, 1))
        await asyncio.sleep(13)
        assert next(data for time_s, link, data in world.sent if link == "bus" and time_s > 15) == STOP
        assert not world.frame.moving
        assert not world.rig.stop_owed


@in_virtual_time
async def test_an_echo_does_not_pass_for_a_write_that_was_taken(tmp_path):
    async with connected(make_setup(tmp_path)) as world:
        await world.rig.apply(MoveTo(5, 1))
        world.answer = lambda link, request: request if link == "bus" and request[1] == 6 else None
        with pytest.raises(RigError, match="holds 0 after 800 was written"):
            await world.rig.apply(SetNormalForce(400))
        with pytest.raises(RigError, match="still moving"):
            await world.rig.apply(StopDrive())


@in_virtual_time
async def test_a_move_that_reads_back_wrong_is_stopped(tmp_path):
    async with connected(make_setup(tmp_path)) as world:
        wrong = {
            with_crc(bytes.fromhex("01 03 62 00 00 07")): with_crc(bytes.fromhex("01 03 0E") + bytes(14))
        }
        world.answer = lambda link, request: wrong.get(request)
        with pytest.raises(RigError, match="did not take a move"):
            await world.rig.apply(MoveTo(5, 1))
        await asyncio.sleep(1)
        assert not world.frame.moving


@both_rigs
@in_virtual_time
async def test_one_lost_reply_does_not_fail_a_command(tmp_path, text):
    async with connected(
        make_setup(tmp_path, text), [Fault(kind="dropped_reply", at_s=5, duration_s=0.1)]
    ) as world:
        await world.clock.sleep_until(5.01)
        await world.rig.apply(MoveTo(5, 1))
        assert world.frame.moving


@pytest.mark.parametrize(
    "command",
    [MoveTo(21, 1), MoveTo(float("nan"), 1), MoveTo(1, 0), SetNormalForce(5001), SetNormalForce(-1)],
)
@in_virtual_time
async def test_a_command_beyond_the_limits_is_not_sent(tmp_path, command):
    async with connected(make_setup(tmp_path)) as world:
        await world.rig.read()
        world.sent.clear()
        with pytest.raises(RigError):
            await world.rig.apply(command)
        assert not world.sent


@pytest.mark.parametrize(
    ("text", "changes"), [(BUILT_IN, {}), (MIXED, ORIENTAL)], ids=["built-in", "oriental"]
)
@in_virtual_time
async def test_the_watchdog_stops_the_drive_on_time_and_is_reset_on_reconnecting(tmp_path, text, changes):
    fault = Fault(kind="pulled_cable", at_s=10, duration_s=60)
    async with connected(make_setup(tmp_path, text, **changes), [fault]) as world:
        await world.clock.sleep_until(1)
        await world.rig.apply(MoveTo(10, 6))
        await read_until(world.rig, lambda reading: reading.problems)
        reading = await read_until(world.rig, is_whole, within_s=70)
        assert reading.drive_position_mm == pytest.approx((9 + 3) * 0.1, abs=0.02)
        assert reading.drive_alarm is None
        await world.rig.apply(MoveTo(10, 6))
        assert world.frame.moving


@in_virtual_time
async def test_an_unrecognised_drive_is_never_written_to(tmp_path):
    other = {with_crc(bytes.fromhex("01 03 00 01 00 01")): with_crc(bytes.fromhex("01 03 02 0F A0"))}
    async with played(make_setup(tmp_path), answer=lambda link, request: other.get(request)) as world:
        with pytest.raises(RigError, match=r"motor on .*pulses per revolution is 4000"):
            await world.rig.__aenter__()
        assert {frame[1] for frame in frames(world)} == {3, 4}


@pytest.mark.parametrize("silent_s", [None, 5])
@in_virtual_time
async def test_a_set_point_is_read_back_for_as_long_as_it_holds(tmp_path, silent_s):
    restart = Fault(kind="restart", target="normal_load", at_s=30, duration_s=silent_s)
    async with connected(make_setup(tmp_path), [restart]) as world:
        await world.rig.apply(SetNormalForce(360))
        if silent_s:
            await read_until(world.rig, lambda reading: reading.set_point_problem, within_s=33)
        reading = await read_until(world.rig, lambda reading: reading.set_point_fault, within_s=33)
        assert reading.time_s > 30
        assert "is 0 N, not the 360 N" in str(reading.set_point_fault)
