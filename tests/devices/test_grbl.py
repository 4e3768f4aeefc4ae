"""Grbl and FluidNC, against literal bytes and against the simulated board."""

import asyncio
from types import SimpleNamespace

import pytest

from shearpilot.control.motion import MotionPlanner
from shearpilot.core.errors import RigError
from shearpilot.core.signals import DRIVE_POSITION, SHEAR_FORCE, MoveTo, StopDrive
from shearpilot.runtime.commissioning import jogging
from tests.devices.rigs import GRBL, connected, frames, in_virtual_time, make_setup, played
from tests.devices.test_drives import poll_for, script

IN_MM = {"shear_drive__mm_per_revolution": 1}
GRBL_SETTINGS = b"$1=255\r\n$10=1\r\n$13=0\r\n$21=1\r\n$100=250.000\r\n$110=500.000\r\n$120=10.000\r\nok\r\n"
GRBL_AT_REST = {
    b"?": b"<Idle|MPos:1.100,0.000,0.000|FS:0.0,0>\r\n",
    b"\n": b"ok\r\n",
    b"\x85?": b"<Idle|MPos:1.100,0.000,0.000|FS:0.0,0>\r\n",
    b"$I\n": b"[VER:1.1d.20161014:]\r\n[OPT:VL,15,128]\r\nok\r\n",
    b"$$\n": GRBL_SETTINGS,
}
FROM_THE_FACTORY = GRBL_SETTINGS.replace(b"$1=255", b"$1=25").replace(b"$21=1", b"$21=0")
FLUIDNC = GRBL_AT_REST | {
    b"$I\n": b"[VER:3.9 FluidNC v3.9.9:]\r\n[OPT:PHS]\r\n[MSG: Machine: frame]\r\nok\r\n",
    b"$$\n": b"$10=1\r\n$21=1\r\n$100=250.000\r\n$110=500.000\r\n$120=25.000\r\nok\r\n",
    b"$/stepping/idle_ms\n": b"$/stepping/idle_ms=255\r\nok\r\n",
}
BANNER = b"\r\nGrbl 1.1h ['$' for help]\r\n"


def status(state, position="MPos:1.100"):
    return f"<{state}|{position},0.000,0.000|FS:0,0>\r\n".encode()


def board_of(world):
    return world.played_rig.links["board"].serial[0]


@in_virtual_time
async def test_grbl(tmp_path):
    replies = dict(GRBL_AT_REST)
    async with connected(make_setup(tmp_path, GRBL, **IN_MM), answer=script(replies)) as world:
        assert world.rig.instruments["board"].identity == {"version": "1.1d.20161014", "steps a count": "250"}
        assert (await world.rig.read()).drive_position_mm == 1.1
        replies[b"$J=G53 G21 G90 X1.250 F2.000\n"] = b"[MSG:Pgm End]\r\nok\r\n"
        await world.rig.apply(MoveTo(1.25, 2))
        assert frames(world, "board")[-1] == b"$J=G53 G21 G90 X1.250 F2.000\n"
        replies[b"?"] = status("Idle", "MPos:1.250")
        replies[b"$J=G53 G21 G90 X1.200 F1.000\n"] = b"error:15\r\n"
        with pytest.raises(RigError, match="beyond its soft limits"):
            await world.rig.apply(MoveTo(1.2, 0.01))  # Grbl has no slower feed.
        await world.rig.apply(StopDrive())
        assert frames(world, "board")[-1] == b"\x85?"


@pytest.mark.parametrize(
    ("status", "position_mm", "alarm"),
    [
        (b"<Jog|MPos:-0.250,0.000,0.000|Bf:15,128|FS:2,0|WCO:0.000,1.551,5.664>\r\n", -0.25, None),
        (b"[MSG:Check Limits]\r\n<Idle|MPos:0.500,0.000,0.000|FS:0,0|Pn:PY>\r\n", 0.5, None),
        (b"<Idle|MPos:0.500,0.000,0.000|FS:0,0|Pn:X>\r\n", 0.5, "limit switch is pressed"),
        (b"<Idle|MPos:0.500,0.000,0.000|FS:0,0|Pn:PH>\r\n", 0.5, "feed hold is pressed"),
        (b"<Idle|MPos:0.500,0.000,0.000|FS:0,0|Pn:D>\r\n", 0.5, "door is open"),
        (b"<Run|MPos:0.500,0.000,0.000|FS:9,0>\r\n", 0.5, "another's command"),
        (b"ALARM:1\r\n[MSG:Reset to continue]\r\n", None, "hard limit"),
        (b"Grbl 3.9 [FluidNC v3.9.9 '$' for help]\r\n<Idle|MPos:0.000|FS:0,0>\r\n", 0, "restarted"),
        (b"ALARM:1\r\n<Alarm|MPos:0.500,0.000,0.000|FS:0,0>\r\n", 0.5, "limit switch"),
        (b"<Hold:0|MPos:0.500,0.000,0.000|FS:0,0>\r\n", 0.5, "feed hold"),
        (b"\r\nGrbl 1.1h ['$' for help]\r\n<Idle|MPos:0.000,0.000,0.000|FS:0,0>\r\n", 0, "restarted"),
        (b"<Idle|MPos:0.0197,0.0000,0.0000|FS:0,0>\r\n", None, None),  # inches
        (b"<Idle|WPos:0.500,0.000,0.000|FS:0,0>\r\n", None, None),
        (b"<Idle|MPos:0.5000.000,0.000|FS:0,0>\r\n", None, None),
        (b"<Idle|MPos:0.50", None, None),
    ],
)
@in_virtual_time
async def test_grbl_statuses(tmp_path, status, position_mm, alarm):
    async with connected(make_setup(tmp_path, GRBL, **IN_MM)) as world:
        world.answer = script({b"?": status})
        reading = await world.rig.read()
        assert reading.drive_position_mm == position_mm
        assert alarm in str(reading.drive_alarm) if alarm else reading.drive_alarm is None


@pytest.mark.parametrize(
    ("request_", "reply", "message"),
    [
        (b"$$\n", GRBL_SETTINGS.replace(b"$13=0", b"$13=1"), r"inches. Send it \$13=0"),
        (b"$$\n", GRBL_SETTINGS.replace(b"$10=1", b"$10=2"), "work positions"),
        (b"$$\n", GRBL_SETTINGS.replace(b"250", b"80"), r"\$100 is 80.*microsteps. Send it \$100=200"),
        (b"$$\n", GRBL_SETTINGS.replace(b"500", b"5"), r"\$110 is 5.*Send it \$110=10"),
        (b"$$\n", GRBL_SETTINGS.replace(b"=10.000", b"=0.100"), r"a stop .* Send it \$120=1"),
        (b"$$\n", FROM_THE_FACTORY, r"released .*limit switch .* Send it \$1=255\. Send it \$21=1"),
        (b"$$\n", GRBL_SETTINGS.replace(b"$21=1", b""), "incomplete"),
        (b"?", b"<Hold:0|MPos:0.000,0.000,0.000|FS:0,0>\r\n", "feed hold"),
        (b"?", b"", "no reply .* silent after a hard limit"),
        (b"$I\n", b"[0.9j.20160726:]\r\nok\r\n", "Grbl 1.1"),
    ],
)
@in_virtual_time
async def test_a_grbl_that_is_set_otherwise_is_refused_before_it_moves(tmp_path, request_, reply, message):
    answer = script(GRBL_AT_REST | {request_: reply})
    async with played(make_setup(tmp_path, GRBL, **IN_MM), answer=answer) as world:
        with pytest.raises(RigError, match=message):
            await world.rig.__aenter__()
        assert not any(frame.startswith(b"$J") for frame in frames(world, "board"))


@in_virtual_time
async def test_a_board_that_restarts_as_its_port_opens_is_said_to_have_moved_the_limits(tmp_path):
    replies = GRBL_AT_REST | {b"\n": b"Grbl 1.1h ['$' for help]\r\nok\r\n"}
    async with connected(make_setup(tmp_path, GRBL, **IN_MM), answer=script(replies)) as world:
        assert "the travel limits count from where it stands" in str(world.rig.take_events()[0])
        assert not (await world.rig.read()).drive_alarm


@in_virtual_time
async def test_fluidnc_is_accepted_and_its_remedies_name_its_config_file(tmp_path):
    setup = make_setup(tmp_path, GRBL, **IN_MM)
    async with connected(setup, answer=script(FLUIDNC)) as world:
        assert world.rig.instruments["board"].identity["version"] == "3.9 FluidNC v3.9.9"
    for request, old, new, message in (
        (b"$$\n", b"$21=1", b"$21=0", "Set axes/x/motor0/hard_limits to true in its config file"),
        (b"$/stepping/idle_ms\n", b"255", b"25", "Set stepping/idle_ms to 255"),
        (b"$$\n", b"$100=250.000", b"", "Update it"),
    ):
        replies = FLUIDNC | {request: FLUIDNC[request].replace(old, new)}
        with pytest.raises(RigError, match=message):
            async with connected(setup, answer=script(replies)):
                pass


@pytest.mark.parametrize(
    "exchanges",
    [
        [(b"\x85?", status("Jog")), (b"\x85?", status("Idle")), (b"\x85?", status("Idle"))],
        [(b"\x85?", status("Alarm"))],
        [(b"\x85?", status("Hold:0", "MPos:1.250"))],  # Nothing is left to resume, so the hold stays.
        [
            (b"\x85?", status("Door:2")),
            (b"\x85?", status("Door:1")),
            (b"\x18", BANNER),
            (b"?", status("Idle")),
        ],
        [
            (b"\x85?", status("Idle")),
            (b"\x85?", status("Run")),
            (b"!?", status("Hold:1")),
            (b"\x85?", status("Hold:0")),
            (b"\x18", BANNER),
            (b"?", status("Idle")),
        ],
        [(b"\x85?", b"ALARM:1\r\n[MSG:Reset to continue]\r\n")],
    ],
    ids=["jog", "alarm", "hold", "door", "run", "hard-limit"],
)
@in_virtual_time
async def test_a_stop_returns_once_the_motor_is_still(tmp_path, exchanges):
    replies = GRBL_AT_REST | {b"$J=G53 G21 G90 X1.250 F2.000\n": b"ok\r\n"}
    async with connected(make_setup(tmp_path, GRBL, **IN_MM), answer=script(replies)) as world:
        await world.rig.apply(MoveTo(1.25, 2))
        world.sent.clear()
        answers = iter([reply for _, reply in exchanges])
        world.answer = lambda link, request: next(answers, None)
        await world.rig.apply(StopDrive())
        assert frames(world, "board") == [request for request, _ in exchanges]
        assert not world.rig.instruments["board"].has_restarted


@pytest.mark.parametrize("reply", [status("Hold:1"), status("Jog"), b""], ids=["braking", "jog", "silent"])
@in_virtual_time
async def test_a_stop_is_not_confirmed_while_the_motor_may_turn(tmp_path, reply):
    async with connected(make_setup(tmp_path, GRBL)) as world:
        world.answer = script({b"\x85?": reply})
        with pytest.raises(RigError, match="did not confirm a stop"):
            await world.rig.apply(StopDrive())
        world.answer = script({})


@in_virtual_time
async def test_a_reset_that_loses_the_position_is_a_restart(tmp_path):
    replies = {b"\x85?": status("Run"), b"!?": status("Hold:0"), b"\x18": BANNER}
    async with connected(make_setup(tmp_path, GRBL), answer=script(replies)) as world:
        await world.rig.apply(StopDrive())
        assert "restarted" in str((await world.rig.read()).drive_alarm)


@in_virtual_time
async def test_a_board_whose_settings_are_refused_is_still_stopped(tmp_path):
    at_work_position = status("Idle", "WPos:1.100")
    replies = GRBL_AT_REST | {b"$$\n": FROM_THE_FACTORY, b"?": at_work_position, b"\x85?": at_work_position}
    async with played(make_setup(tmp_path, GRBL, **IN_MM), answer=script(replies)) as world:
        with pytest.raises(RigError, match=r"\$21=1"):
            await world.rig.__aenter__()
        assert frames(world, "board")[-1] == b"\x85?"
        assert not world.rig.stop_owed


@pytest.mark.parametrize("is_kept_down", [True, False])
@in_virtual_time
async def test_feed_hold_is_not_overridden_by_the_next_move(tmp_path, is_kept_down):
    async with connected(make_setup(tmp_path, GRBL)) as world:
        await world.rig.apply(MoveTo(0.1, 1))
        await poll_for(world, 1)
        if is_kept_down:
            world.played_rig.panel.pressed.add("switches.feed_hold")
        else:
            board_of(world).answer(b"!")
        with pytest.raises(RigError, match="feed hold is pressed"):
            await world.rig.apply(MoveTo(0.2, 1))
        await asyncio.sleep(10)  # The link recovers, and sends its stop.
        assert "feed hold is pressed" in str((await world.rig.read()).drive_alarm)
        assert bool((await world.rig.read()).drive_alarm) == is_kept_down
        assert world.frame.truth.drive_position_mm < 0.03


@in_virtual_time
async def test_our_own_jog_in_state_run_can_be_extended_and_stopped(tmp_path):
    async with connected(make_setup(tmp_path, GRBL)) as world:
        for target_mm in (0.1, 0.2):
            board_of(world).next_jog_is_a_cycle = True
            await world.rig.apply(MoveTo(target_mm, 1))
            assert not (await poll_for(world, 1)).drive_alarm
        await world.rig.apply(StopDrive())
        stopped_mm = world.frame.truth.drive_position_mm
        board_of(world).answer(b"~")
        reading = await poll_for(world, 5)
        assert not reading.drive_alarm
        assert 0.03 < stopped_mm == world.frame.truth.drive_position_mm


@in_virtual_time
async def test_a_hard_limit_is_named_for_as_long_as_the_board_is_silent(tmp_path):
    async with connected(make_setup(tmp_path, GRBL)) as world:
        await world.rig.apply(MoveTo(0.1, 1))
        world.played_rig.panel.pressed.add("switches.forward_limit")
        assert "hard limit" in str((await world.rig.read()).drive_alarm)
        assert "silent after an alarm" in str(world.rig.take_events()[-1])
        await world.rig.apply(StopDrive())
        assert "hard limit" in str((await poll_for(world, 10)).drive_alarm)
        assert "hard limit" in str(world.rig.instruments["board"].health.problem)
        assert not world.frame.moving


@pytest.mark.parametrize("rate", [0.0003, 0.1])
@in_virtual_time
async def test_short_moves_keep_a_mean_rate_below_the_slowest_step_rate(tmp_path, rate):
    asked = {"profile": "sylvac", "link": "cell"}  # A cell that streams would send for hours.
    async with played(make_setup(tmp_path, GRBL, instruments__cell=asked)) as world:
        board_of(world).settings[100] = 200  # It then goes no slower than 0.37 mm/min.
        async with world.rig:
            gauges = SimpleNamespace(held={}, fresh={DRIVE_POSITION, SHEAR_FORCE}, travel_mm=0.0)
            planner = MotionPlanner(world.rig.setup.capabilities(), gauges, 5000)
            period_s = 0.06 / rate  # 0.001 mm
            for _ in range(200):
                reading = await world.rig.read()
                assert not reading.drive_alarm
                gauges.held = {DRIVE_POSITION: reading.drive_position_mm, SHEAR_FORCE: 0.0}
                if move := planner.run(rate, period_s):
                    await world.rig.apply(move)
                await asyncio.sleep(period_s)
            assert world.frame.truth.drive_position_mm == pytest.approx(0.2, abs=0.01)


@in_virtual_time
async def test_a_jog_keeps_its_mean_rate_below_the_slowest_step_rate(tmp_path):
    async with played(make_setup(tmp_path, GRBL)) as world:
        board_of(world).settings[100] = 200
        async with world.rig:
            began_s = world.clock.now()
            await jogging.travel(world.rig, 0.2, 0.1)
            assert world.clock.now() - began_s == pytest.approx(120, rel=0.1)


@in_virtual_time
async def test_a_motor_that_we_did_not_start_is_stopped_too(tmp_path):
    async with connected(make_setup(tmp_path, GRBL)) as world:
        world.frame.run(1)
        await world.rig.apply(StopDrive())
        assert not world.frame.moving
