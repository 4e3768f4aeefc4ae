"""Drives beyond Modbus registers, against literal bytes from their sources, and what every drive promises."""

import asyncio

import pytest

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.signals import MoveTo, StopDrive
from shearpilot.devices.profiles import load_profile
from shearpilot.runtime.commissioning import jogging
from shearpilot.runtime.commissioning.checkup import check_rig
from shearpilot.simulator.faults import Fault
from tests.devices.rigs import (
    GRBL,
    MANUAL,
    MIXED,
    PLAIN,
    RATE_OUTPUT,
    TEXT_DRIVE,
    TIC,
    connected,
    frames,
    in_virtual_time,
    is_whole,
    make_setup,
    read_until,
    with_crc,
)

h = bytes.fromhex
every_drive = pytest.mark.parametrize(
    ("text", "changes"),
    [(GRBL, {}), (GRBL, TIC), (GRBL, TEXT_DRIVE), (PLAIN, {}), (PLAIN, RATE_OUTPUT), (MIXED, {})],
    ids=["grbl", "tic", "text", "plain", "rate-output", "modbus"],
)


def script(replies, link="board"):
    return lambda name, request: replies.get(request) if name == link else None


async def poll_for(world, seconds):
    until_s = world.clock.now() + seconds
    return await read_until(world.rig, lambda reading: reading.time_s > until_s, seconds + 9)


@pytest.mark.parametrize("queues", ["grbl", "text"])
@in_virtual_time
async def test_a_move_that_cannot_follow_the_queue_empties_it_first(tmp_path, queues):
    profile = (PROFILES_DIR / "generic-text-drive.toml").read_text("utf-8")
    (tmp_path / "text.toml").write_text(profile.replace("[drive]", "[drive]\nqueues_moves = true"))
    changes = {"instruments__board__profile": "text.toml"} if queues == "text" else {}
    async with connected(make_setup(tmp_path, GRBL, **changes)) as world:
        world.sent.clear()
        for target_mm in (0.1, 0.25, -0.05):
            await world.rig.apply(MoveTo(target_mm, 1))
            await poll_for(world, 1)
        # Grbl's one stop takes two looks. The text drive is also stopped before its first move.
        assert sum(frame.startswith((b"\x85", b"STOP")) for frame in frames(world, "board")) == 2
        await poll_for(world, 9)
        truth = world.frame.truth
        assert (truth.drive_position_mm, truth.max_position_mm) == pytest.approx((-0.05, 0.035), abs=0.005)


@in_virtual_time
async def test_a_text_drive(tmp_path):
    replies = {b"POS?\n": b"POS -3200\r\n"}
    async with connected(make_setup(tmp_path, GRBL, **TEXT_DRIVE), answer=script(replies)) as world:
        assert b"WATCHDOG 3000\n" in frames(world, "board")
        assert (await world.rig.read()).drive_position_mm == pytest.approx(-0.04)
        await world.rig.apply(MoveTo(0.1, 0.1))
        assert frames(world, "board")[-2:] == [b"SPEED 133.34\n", b"GOTO 8000\n"]
        replies[b"FAULT?\n"] = b"2\r\n"
        assert str((await world.rig.read()).drive_alarm) == "drive fault"
        replies |= {b"STOP\n": b"ERR\r\n"}
        with pytest.raises(RigError, match="answered 'STOP' with an error"):
            await world.rig.apply(StopDrive())
        replies.clear()


@in_virtual_time
async def test_a_plain_motor_on_a_waveshare_relay(tmp_path):
    setup = make_setup(tmp_path, PLAIN, plain_motor__watchdog_s=0.7, poll_period_s=0.2)
    async with connected(setup) as world:
        await world.rig.read()
        await world.rig.apply(MoveTo(-0.2, 1))
        sent = frames(world)
        assert sent.index(h("01 05 00 01 FF 00 DD FA")) < sent.index(h("01 05 02 00 00 07 8D B0"))
        reading = await poll_for(world, 20)
        assert (reading.drive_position_mm, reading.horizontal_mm) == pytest.approx((-0.2, -0.2), abs=0.005)
        assert h("01 05 00 00 00 00 CD CA") in frames(world)
        world.answer = script({with_crc(h("01 01 00 00 00 02")): h("01 01 01 41 91 B8")}, "bus")
        assert "relay is on" in str((await world.rig.read()).drive_alarm)
        world.answer = script({with_crc(h("01 02 00 00 00 03")): h("01 02 01 00 A1 88")}, "bus")
        assert str((await world.rig.read()).drive_alarm) == "the emergency stop is pressed"


@in_virtual_time
async def test_a_plain_motor_rests_before_it_turns_round(tmp_path):
    async with connected(make_setup(tmp_path, PLAIN)) as world:
        await world.rig.read()
        await world.rig.apply(MoveTo(0.2, 1))
        await poll_for(world, 3)
        world.sent.clear()
        await world.rig.apply(MoveTo(-0.1, 1))
        times_s = {frame[:6]: time_s for time_s, _, frame in reversed(world.sent)}
        assert times_s[h("01 05 00 01 FF 00")] - times_s[h("01 05 00 00 00 00")] >= 0.5


@in_virtual_time
async def test_a_contactor_that_sticks_fails_a_jog_and_the_check(tmp_path):
    async with connected(make_setup(tmp_path, PLAIN)) as world:
        assert (await check_rig(world.rig))["ok"]
        run = world.frame.run
        world.frame.run, world.frame.stop = lambda rate: rate and run(rate), lambda: None
        with pytest.raises(RigError, match="while its motor should be off"):
            await jogging.travel(world.rig, 0.2, 1)
        assert "while its motor should be off" in str((await check_rig(world.rig))["problems"][0])


TEXT_RELAYS = """name = "Relays"
protocol = "ascii"
accepted = "OK"
relays.f = { on = "F {timeout_ms}", off = "F 0", is_on = { request = "F?", yes = "1", no = "0" } }
relays.b = { on = "B {timeout_ms}", off = "B 0", is_on = { request = "B?", yes = "1", no = "0" } }
"""
COILS = 'name = "Coils"\nprotocol = "modbus"\nrelays = { f = { address = 0 }, b = { address = 1 } }\n'
WITH_A_WATCHDOG = COILS + 'relay_watchdog.arm = [{ address = 9, value = "timeout_s" }]\n'


def on_other_relays(folder, profile, **changes):
    (folder / "relays.toml").write_text(profile)
    motor = {
        key: {"instrument": "relays", "output": name} for key, name in (("run", "f"), ("run_backwards", "b"))
    }
    link = {"kind": "serial" if profile is TEXT_RELAYS else "modbus_rtu", "port": "relays.pty"}
    relays = {"profile": "relays.toml", "link": "relays"}
    return make_setup(
        folder,
        PLAIN,
        links__relays=link,
        instruments__relays=relays,
        plain_motor=motor,
        switches=None,
        **changes,
    )


@pytest.mark.parametrize("profile", [TEXT_RELAYS, WITH_A_WATCHDOG, COILS], ids=["text", "watchdog", "none"])
@in_virtual_time
async def test_only_a_hardware_time_out_stops_a_plain_motor_without_its_pc(tmp_path, profile):
    if profile is COILS:
        with pytest.raises(InputError, match=r"plain_motor\.run: .*guarded_only_by_limit_switches = true"):
            on_other_relays(tmp_path, profile)
    setup = on_other_relays(tmp_path, profile, plain_motor__guarded_only_by_limit_switches=profile is COILS)
    async with connected(setup, [Fault(kind="pulled_cable", at_s=30)]) as world:
        await jogging.travel(world.rig, -0.1, 1)
        assert world.frame.truth.horizontal_mm == pytest.approx(-0.1, abs=0.01)
        await read_until(world.rig, lambda reading: reading.time_s > 29, 30)
        await world.rig.apply(MoveTo(0.1, 1))
        await asyncio.sleep(120)
        world.played_rig.catch_up()
        assert (world.frame.truth.horizontal_mm < 0) == (profile is not COILS)


@every_drive
@in_virtual_time
async def test_without_its_pc_no_drive_runs_further_than_a_short_move(tmp_path, text, changes):
    async with connected(
        make_setup(tmp_path, text, **changes), [Fault(kind="pulled_cable", at_s=40)]
    ) as world:
        with pytest.raises(RigError):
            await jogging.travel(world.rig, 5, 1)
        await asyncio.sleep(600)
        world.played_rig.catch_up()
        assert 0.6 < world.frame.truth.drive_position_mm < 40 / 60 + 0.25


@every_drive
@in_virtual_time
async def test_a_move_that_is_dropped_without_a_word_is_sent_again(tmp_path, text, changes):
    async with connected(make_setup(tmp_path, text, **changes)) as world:
        await world.rig.read()
        await world.rig.apply(MoveTo(0.1, 1))
        await poll_for(world, 0.3)
        world.frame.stop()
        world.played_rig.panel.timeline.watchdog_tripped = text is PLAIN  # Its relay has dropped.
        await poll_for(world, 12)
        was_feed_hold = text is GRBL and not changes  # Nothing else makes Grbl drop a jog.
        assert world.frame.truth.drive_position_mm == pytest.approx(
            0.005 if was_feed_hold else 0.1, abs=0.006
        )


@pytest.mark.parametrize("changes", [{}, TIC, TEXT_DRIVE], ids=["grbl", "tic", "text"])
@in_virtual_time
async def test_a_board_that_restarts_between_a_reading_and_a_move_is_not_sent_far(tmp_path, changes):
    restart = Fault(kind="restart", target="shear_drive", at_s=60)
    async with connected(make_setup(tmp_path, GRBL, **changes), [restart]) as world:
        await jogging.travel(world.rig, 3, 6)
        await world.clock.sleep_until(61)
        with pytest.raises(RigError, match="restarted"):
            await world.rig.apply(MoveTo(3.1, 6))
        assert "restarted" in str((await world.rig.read()).drive_alarm)
        await read_until(world.rig, is_whole)
        with pytest.raises(RigError, match="more than a short move"):
            await world.rig.apply(MoveTo(3.1, 6))
        assert world.frame.truth.max_position_mm == pytest.approx(3)


@pytest.mark.parametrize(("text", "changes"), [(MIXED, {}), (GRBL, TIC), (GRBL, TEXT_DRIVE)])
@in_virtual_time
async def test_a_drive_can_be_made_to_count_from_where_it_stands(tmp_path, text, changes):
    async with connected(make_setup(tmp_path, text, **changes)) as world:
        await jogging.travel(world.rig, 0.4, 6)
        await jogging.set_zero(world.rig)
        await jogging.travel(world.rig, 0.1, 6)
        assert world.frame.truth.drive_position_mm == pytest.approx(0.5)
        world.frame.hang(3000)
        await jogging.travel(world.rig, 0.3, 6)
        with pytest.raises(RigError, match="under load"):
            await jogging.set_zero(world.rig)


@in_virtual_time
async def test_a_limit_switch_bars_one_way_and_the_emergency_stop_both(tmp_path):
    async with connected(make_setup(tmp_path, PLAIN)) as world:
        pressed = world.played_rig.panel.pressed
        pressed.add("switches.forward_limit")
        with pytest.raises(RigError, match="forward limit switch is pressed"):
            await jogging.travel(world.rig, 0.1, 1)
        await jogging.travel(world.rig, -0.1, 1)
        pressed.add("switches.emergency_stop")
        with pytest.raises(RigError, match="emergency stop is pressed"):
            await jogging.travel(world.rig, -0.2, 1)
        truth = world.frame.truth
        assert (truth.min_position_mm, truth.max_position_mm) == pytest.approx((-0.1, 0), abs=0.01)


@in_virtual_time
async def test_an_enable_line_comes_on_before_the_first_move_and_stays_on(tmp_path):
    setup = make_setup(
        tmp_path,
        instruments__io={"profile": "waveshare-relay", "link": "bus", "address": 9},
        shear_drive__enable={"instrument": "io", "output": "relay3"},
        switches__emergency_stop={"instrument": "io", "input": "di1"},
    )
    async with connected(setup, [Fault(kind="dropped_reply", target="io", at_s=20, duration_s=5)]) as world:
        panel = world.played_rig.panel
        assert not panel.is_closed("shear_drive.enable")
        await jogging.travel(world.rig, 0.1, 6)
        assert "cannot be read" in str(
            (await read_until(world.rig, lambda r: r.switch_problem, 30)).switch_problem
        )
        with pytest.raises(RigError, match="emergency stop cannot be read"):
            await world.rig.apply(MoveTo(0.2, 6))
        await read_until(world.rig, lambda reading: not reading.switch_problem)
        panel.switch("shear_drive.enable", False)
        assert "enable line has dropped" in str((await world.rig.read()).drive_alarm)
        await jogging.travel(world.rig, 0.2, 6)
    assert panel.is_closed("shear_drive.enable")


@in_virtual_time
async def test_a_plain_motor_whose_gauge_does_not_follow_is_stopped(tmp_path):
    async with connected(
        make_setup(tmp_path, PLAIN), [Fault(kind="frozen_sensor", target="horizontal_gauge")]
    ) as world:
        with pytest.raises(RigError, match="gauge has stayed"):
            await jogging.travel(world.rig, 10, 1)
        assert world.frame.truth.drive_position_mm < 2.1


@in_virtual_time
async def test_a_frame_that_is_run_by_hand_is_read_and_never_moved(tmp_path):
    async with connected(make_setup(tmp_path, PLAIN, **MANUAL)) as world:
        world.frame.run(1)
        reading = await poll_for(world, 6)
        assert reading.drive_position_mm == reading.horizontal_mm == pytest.approx(0.1, abs=0.01)
        with pytest.raises(InputError, match="run by hand"):
            jogging.require_movable(world.rig.setup)


def test_travel_is_kept_short_of_where_a_count_wraps(tmp_path):
    oriental = {"instruments__motor__profile": "oriental-motor-az", "links__bus__parity": "even"}
    rig = make_setup(tmp_path, **oriental).capabilities()
    assert (rig.min_travel_mm, rig.max_travel_mm) == (-1, pytest.approx(900 * 0.02 - 0.5))
    assert (
        make_setup(tmp_path, **oriental, shear_drive__mm_per_revolution=0.1).capabilities().max_travel_mm
        == 20
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("generic-text-drive", "GOTO {target}", "GOTO", "drive: move must hold {target} and {speed}"),
        ("generic-text-drive", 'request = "POS?", ', "", "drive: position needs a request"),
        ("generic-text-drive", " {timeout_ms}", " 3000", "watchdog must hold {timeout_ms}"),
        ("grbl", 'axis = "X"', 'axis = "A"', "drive.axis: should be 'X', 'Y' or 'Z'"),
        (
            "pololu-tic",
            "counts_per_revolution = 1600",
            "",
            "give either counts_per_revolution or mm_per_count",
        ),
        (
            "waveshare-relay",
            'table = "discrete" }',
            'table = "discrete", mask = 4 }',
            "switches.di1: .* one bit",
        ),
        ("arduino", "\n[inputs", 'reply = "{force}"\n[inputs', "reply must hold the names of inputs"),
    ],
)
def test_a_bad_profile_is_refused_with_its_key(tmp_path, name, old, new, message):
    (tmp_path / "bad.toml").write_text(
        (PROFILES_DIR / f"{name}.toml").read_text("utf-8").replace(old, new), "utf-8"
    )
    with pytest.raises(InputError, match=f"(?s)bad.toml:.*{message}"):
        load_profile("bad.toml", tmp_path)


@pytest.mark.parametrize(
    ("text", "changes", "message"),
    [
        (GRBL, {"poll_period_s": 0.1}, "poll_period_s: Grbl 1.1 cannot be read so often"),
        (GRBL, {"shear_drive": None}, "shear_drive: missing"),
        (PLAIN, {"manual_drive": {}}, r"either \[plain_motor\] or \[manual_drive\]"),
        (PLAIN, {"horizontal_gauge": None}, "horizontal_gauge: missing"),
        (PLAIN, {"plain_motor__reverse__output": "relay1"}, "plain_motor.run already switches this output"),
        (
            PLAIN,
            {"switches__forward_limit__input": "di9"},
            "switches.forward_limit.input: .* Choose from: di1",
        ),
        (PLAIN, RATE_OUTPUT | {"limits__max_rate_mm_per_min": 6}, "reaches only 5"),
    ],
)
def test_a_bad_rig_is_refused_with_its_key(tmp_path, text, changes, message):
    with pytest.raises(InputError, match=message):
        make_setup(tmp_path, text, **changes)
