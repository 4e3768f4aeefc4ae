"""The Pololu Tic, against literal bytes and against the simulated board."""

import asyncio

import pytest

from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, StopDrive
from shearpilot.devices.drives.tic import with_number
from tests.devices.rigs import GRBL, TIC, connected, frames, in_virtual_time, make_setup, played, read_until
from tests.devices.test_drives import poll_for, script

h = bytes.fromhex


def test_a_tic_number_is_packed_as_in_its_guide():
    assert with_number(0xE3, 200_000) == h("E3 00 40 0D 03 00")
    assert with_number(0xE3, -200_000) == h("E3 0F 40 72 7C 7F")


@in_virtual_time
async def test_tic(tmp_path):
    replies = {h("A1 22 08"): h("40 06 00 00 00 00 00 00")}  # 1600 microsteps: one turn
    async with connected(make_setup(tmp_path, GRBL, **TIC), answer=script(replies)) as world:
        assert (await world.rig.read()).drive_position_mm == pytest.approx(0.04)
        assert frames(world, "board")[-3:] == [h("8C A1 00 08"), h("A1 22 08"), h("A1 35 04")]
        await world.rig.apply(MoveTo(-0.005, 0.03))  # 20 microsteps a second
        assert h("85 83 E6 00 40 0D 03 00 E0 0E 38 7F 7F 7F A1 0A 04") in frames(world, "board")
        await world.rig.apply(StopDrive())
        assert frames(world, "board")[-1] == h("89 A1 22 08")
        replies[h("8C A1 00 08")] = h("04 01 08 00 00000000")
        assert "kill switch" in str((await world.rig.read()).drive_alarm)
        replies[h("8C A1 00 08")] = h("0A 05 00 00 00000000")
        await world.rig.read()
        with pytest.raises(RigError, match="forward limit switch"):
            await world.rig.apply(MoveTo(0.1, 1))


@pytest.mark.parametrize(
    ("replies", "message"),
    [
        ({h("A1 49 01"): h("00")}, "step mode is not the profile's 1/8"),
        ({h("A8 09 02"): h("C8 00")}, "200 ms"),
        ({h("A8 01 01"): h("01")}, "control mode to Serial"),
        ({h("A8 53 01"): h("03")}, "Decelerate to hold"),
    ],
)
@in_virtual_time
async def test_a_tic_that_is_set_otherwise_is_refused_but_still_stopped(tmp_path, replies, message):
    async with played(make_setup(tmp_path, GRBL, **TIC), answer=script(replies)) as world:
        with pytest.raises(RigError, match=message):
            await world.rig.__aenter__()
        assert frames(world, "board")[-1] == h("89 A1 22 08")


@pytest.mark.parametrize(
    ("before_ms", "gap_s", "after_ms", "has_restarted"),
    [
        (5000, 0.3, 5300, False),
        (5000, 0.3, 5, True),
        (2**31 - 100, 0.3, 2**31 + 200, False),
        (2**32 - 100, 0.3, 200, False),
        (30 * 86_400_000, 0.3, 200, True),
        (5000, 60, 40_000, True),
    ],
)
@in_virtual_time
async def test_a_restart_is_told_from_a_wrap(tmp_path, before_ms, gap_s, after_ms, has_restarted):
    replies = {h("A1 35 04"): before_ms.to_bytes(4, "little")}
    async with connected(make_setup(tmp_path, GRBL, **TIC), answer=script(replies)) as world:
        assert not (await world.rig.read()).drive_alarm
        await asyncio.sleep(gap_s)
        replies[h("A1 35 04")] = after_ms.to_bytes(4, "little")
        assert bool((await world.rig.read()).drive_alarm) == has_restarted


@in_virtual_time
async def test_the_acceleration_is_raised_to_what_the_rig_needs_and_never_lowered(tmp_path):
    async with connected(make_setup(tmp_path, GRBL, **TIC)) as world:
        await world.rig.apply(MoveTo(0.25, 10))
        # 10 mm/min is 6,667 microsteps a second, which 2,666,667 reaches in 0.25 s.
        assert h("E9 03 2B 30 28 00 EA 03 2B 30 28 00 A1 1A 08") in frames(world, "board")
        assert (await poll_for(world, 1.6)).drive_position_mm == pytest.approx(0.25)
        await world.rig.apply(StopDrive())
        world.sent.clear()
        world.answer = script({h("A1 1A 08"): h("00 00 00 01 00 00 00 01")})
        await world.rig.apply(MoveTo(0.3, 10))
        assert not any(frame.startswith(h("E9")) for frame in frames(world, "board"))


@in_virtual_time
async def test_safe_start_is_not_left_after_a_supply_dip_until_that_has_been_reported(tmp_path):
    async with connected(make_setup(tmp_path, GRBL, **TIC)) as world:
        await world.rig.apply(MoveTo(0.1, 1))
        world.sent.clear()
        await world.rig.apply(MoveTo(0.15, 1))
        world.played_rig.links["board"].serial[0].dip_supply()
        with pytest.raises(RigError, match="has had too low a supply"):
            await world.rig.apply(MoveTo(0.2, 1))
        assert not any(frame.startswith(h("85 83")) for frame in frames(world, "board"))
        await asyncio.sleep(10)  # The link recovers.
        assert "may have lost steps" in str((await world.rig.read()).drive_alarm)
        await read_until(world.rig, lambda reading: not reading.drive_alarm)
        await world.rig.apply(MoveTo(0.1, 6))
        assert (await poll_for(world, 2)).drive_position_mm == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("state", "alarm"),
    [
        ("04 03 80 00 88 00 00 00", "has had a pressed kill switch"),
        ("02 02 81 00 81 00 00 00", "switched off"),
        ("0A 03 00 00 00 00 00 00", "stopped abruptly"),
        ("04 01 C0 00 C0 00 00 00", None),  # Its time-out ends with the next move.
    ],
)
@in_virtual_time
async def test_what_happens_between_two_polls_of_a_move_is_reported(tmp_path, state, alarm):
    async with connected(make_setup(tmp_path, GRBL, **TIC)) as world:
        await world.rig.apply(MoveTo(0.1, 1))
        for reply in ("0A 01 00 00 00 00 00 00", state):
            world.answer = script({h("8C A1 00 08"): h(reply)})
            reading = await world.rig.read()
        assert alarm in str(reading.drive_alarm) if alarm else reading.drive_alarm is None
