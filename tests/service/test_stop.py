"""Every way of moving a rig against every way of stopping it. The simulated motor is the judge."""

import asyncio
import json
import re
import signal
import sqlite3
import sys
import tomllib
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from itertools import product
from types import SimpleNamespace

import pytest

from shearpilot.core import pc_call
from shearpilot.core.clock import LoopClock
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.devices.calibration_log import log_path
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import load_rig
from shearpilot.devices.templates import rig_template
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.record.rows import MOVE_COMMAND
from shearpilot.runtime.owner import drive_name
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import NewRun
from shearpilot.runtime.timing import Timing
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import MANUAL, PLAIN, needs_terminals, patient, sand, write_rig
from tests.service.mosquitto import TIMEOUT_S, until
from tests.service.served import plan, played, served
from tests.steady_loop import RealClock
from tests.support import SHEARPILOT, free_port

SLOW = 0.5  # mm/min, so that nothing arrives by itself
TEST_SPEED = 10  # a test first waits for its load to settle


@pytest.fixture(autouse=True)
def _look_often(monkeypatch):
    """These only set how long the service takes to notice what a test has done."""
    monkeypatch.setattr("shearpilot.runtime.supervisor.KEEPING_PERIOD_S", 0.1)
    monkeypatch.setattr("shearpilot.runtime.keeper.TRIES_EVERY_S", 0.2)
    monkeypatch.setattr("shearpilot.runtime.bench.IDLE_PERIOD_S", 0.2)
    monkeypatch.setattr("shearpilot.service.web_process.FILES_LOOKED_AT_EVERY_S", 0.2)


def rig_file(folder, drive, speed=1):
    if drive == "stepper":
        return write_rig(
            folder,
            patient(rig_template(free_port(), 1)),
            name="box",
            poll_period_s=0.1 * speed,
            simulator__speed=speed,
        )
    profile = (PROFILES_DIR / "waveshare-relay.toml").read_text("utf-8")
    latching, count = re.subn(r", timed = {.*?}", "", profile)
    assert count
    (folder / "latching.toml").write_text(latching, "utf-8")
    changes = {
        "instruments__relays__profile": "latching.toml",
        "plain_motor__guarded_only_by_limit_switches": True,
        "simulator__motor_rate_mm_per_min": SLOW,
    }
    return write_rig(folder, PLAIN, name="box", simulator__speed=speed, **changes)


@asynccontextmanager
async def a_rig(folder, drive="stepper", speed=1):
    path, frame = rig_file(folder, drive, speed), sand().make_frame()
    rig = SimpleNamespace(path=path, frame=frame, is_deaf=False, stops=0, on_move=lambda position_mm: None)
    stop, move_to = frame.stop, frame.move_to

    def count_and_stop():
        rig.stops += 1
        return rig.is_deaf or stop()

    frame.stop = count_and_stop
    frame.move_to = lambda *move: rig.is_deaf or (rig.on_move(move[0]), move_to(*move))
    async with AsyncExitStack() as stack:
        playing = await stack.enter_async_context(play_rig(load_rig(path), frame, RealClock(speed)))

        def is_moving():
            playing.catch_up()
            return frame.moving

        def leave_running():
            if drive == "stepper":
                frame.run(SLOW)
            else:
                playing.panel.switch("plain_motor.run", True)

        rig.is_moving, rig.leave_running, rig.stack = is_moving, leave_running, stack
        yield rig


def by_hand(action, **keys):
    async def move(rig, service):
        answer = await service.http.post("rigs/box/bench", json={"action": action, **keys})
        assert answer.status_code == 200, answer.text

    return move


async def a_test(rig, service):
    await service.start("box", plan(SLOW))
    await until(lambda: confirm_until_it_moves(rig, service))


async def confirm_until_it_moves(rig, service):
    if (await service.get("rigs/box"))["prompt"]:
        rig.frame.hang(360)
        await service.command("box", "confirm")
    return rig.is_moving()


async def a_trial(rig, service):
    keys = tomllib.loads(rig.path.read_text("utf-8"))

    async def send(**command):
        return await service.http.post("setup/trial", json={"rig": keys, "command": command})

    async def is_connected():
        return (await send(action="watch")).json()["connected"]

    await until(is_connected)
    assert (await send(action="try_directions", distance_mm=2)).status_code == 200
    assert (await service.get("rigs/box"))["by_hand"] == "try_directions"


async def a_terminals_jog(rig, service):
    words = ("jog", "--rig", str(rig.path), "--by", "2", "--rate", str(SLOW))
    rig.process = await asyncio.create_subprocess_exec(*SHEARPILOT, *words, stderr=asyncio.subprocess.PIPE)

    async def end():
        with suppress(ProcessLookupError):
            rig.process.kill()
        await rig.process.communicate()

    rig.stack.push_async_callback(end)


async def a_terminals_test(rig, service):
    start = NewRun(Plan.model_validate(plan(SLOW)), load_rig(rig.path), rig.path.parent / "terminal")
    runner = Runner(start, Timing(LoopClock(start.setup.speed)))
    running = asyncio.create_task(runner.run(stores_results=False))

    async def end():
        runner.interrupt("the end")
        await running

    def confirm():
        if runner.started.is_set() and runner.status().prompt:
            rig.frame.hang(360)
            runner.submit(OperatorCommand(action="confirm"), "the terminal")
        return rig.is_moving()

    rig.stack.push_async_callback(end)
    await until(confirm)


async def nobody(rig, service):
    await service.http.post("stop")  # The service's own first stop is then over.
    rig.leave_running()


MOVES = {
    "test": a_test,
    "jog": by_hand("jog", distance_mm=2, rate_mm_per_min=SLOW),
    "go_to": by_hand("go_to", position_mm=2, rate_mm_per_min=SLOW),
    "seat": by_hand("seat", force_n=4000),
    "unload": by_hand("unload", position_mm=2),
    "try_directions": by_hand("try_directions", distance_mm=2),
    "set-up": a_trial,
    "terminal's jog": a_terminals_jog,
    "terminal's test": a_terminals_test,
    "nobody": nobody,
}
STOPS = {
    "all": ("stop", None),
    "rig": ("rigs/box/commands", {"action": "emergency_stop"}),
    "bench": ("rigs/box/bench", {"action": "stop"}),
}


def every_pair():
    """The ways of stopping join before any drive is reached, so each two of the three meet once or more."""
    for (row, move), (column, stop) in product(enumerate(MOVES), enumerate(STOPS)):
        if (row + column) % 2 and sys.platform != "win32":
            yield "latching relay", move, stop
        else:
            yield "stepper", move, stop


@pytest.mark.parametrize(("drive", "move", "stop"), list(every_pair()))
async def test_a_stop_is_answered_once_the_motor_is_still(tmp_path, monkeypatch, drive, move, stop):
    monkeypatch.setattr("shearpilot.runtime.bench.JOG_RUNS_ON_S", 60)
    async with (
        a_rig(tmp_path, drive, TEST_SPEED if "test" in move else 1) as rig,
        served(tmp_path, "rig") as service,
    ):
        await MOVES[move](rig, service)
        await until(rig.is_moving)
        answer = await service.http.post(STOPS[stop][0], json=STOPS[stop][1])
        assert (answer.status_code, rig.is_moving()) == (200, False), answer.text
        stopped_mm = rig.frame.truth.drive_position_mm
        await service.when("box", lambda view: not view["by_hand"] and view["state"] != "running")
        if move == "terminal's jog":
            assert b"Stopped from HTTP client" in await rig.process.stderr.read()
        assert (rig.is_moving(), rig.frame.truth.drive_position_mm) == (False, stopped_mm)


@pytest.mark.parametrize("drive", ["stepper", pytest.param("latching relay", marks=needs_terminals)])
async def test_a_service_stops_a_motor_that_it_finds_running_or_that_a_crash_leaves_running(tmp_path, drive):
    async with a_rig(tmp_path, drive) as rig:
        rig.leave_running()
        await until(rig.is_moving)
        async with served(tmp_path, "rig") as service:
            await until(lambda: not rig.is_moving())
            await a_terminals_jog(rig, service)
            await service.when("box", lambda view: view["condition"] == "held_elsewhere" and rig.is_moving())
            rig.process.kill()
            rig.leave_running()
            stops = rig.stops
            await service.when("box", lambda view: not view["condition"] and not rig.is_moving())
            assert rig.stops > stops or drive != "stepper"  # A latching relay never stops by itself.


async def test_a_new_owner_stops_the_motor_before_anything_else(tmp_path):
    async with a_rig(tmp_path) as rig:
        rig.leave_running()
        async with Rig(load_rig(rig.path), LoopClock()):
            assert not rig.is_moving()


async def test_a_service_that_starts_leaves_a_terminals_move_alone(tmp_path):
    async with a_rig(tmp_path) as rig:
        await a_terminals_jog(rig, None)
        await until(rig.is_moving)
        async with served(tmp_path, "rig") as service:
            await service.when("box", lambda view: view["condition"] == "held_elsewhere")
            assert rig.is_moving()


async def test_a_drive_that_does_not_confirm_is_named_and_gets_its_stop_when_it_is_back(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("shearpilot.runtime.keeper.TRIES_EVERY_S", 0)
    path, frame = rig_file(tmp_path, "stepper"), sand().make_frame()
    frame.run(SLOW)
    async with played(tmp_path, "other"), served(tmp_path, "rig", "other") as service:
        await service.when("box", lambda view: view["condition"] == "unreachable")
        answer = await service.http.post("stop")
        assert answer.status_code == 503
        assert re.fullmatch(
            r"Rig box did not confirm the stop \(frame: cannot connect.*own switch. Stopped: other.",
            answer.json()["detail"],
        )
        async with play_rig(load_rig(path), frame, RealClock(1)):
            await service.when("box", lambda view: not view["condition"])
            assert not frame.moving


async def test_a_drive_that_comes_back_while_its_bench_is_watched_gets_the_stop(tmp_path):
    path, frame = rig_file(tmp_path, "stepper"), sand().make_frame()
    frame.run(SLOW)
    async with served(tmp_path, "rig") as service:
        await by_hand("watch")(None, service)
        await service.when("box", lambda view: view["condition"] == "unreachable")
        async with play_rig(load_rig(path), frame, RealClock(1)):
            await service.when("box", lambda view: not view["condition"])
            assert not frame.moving and (await service.get("rigs/box/bench"))["bench"]["connected"]


@needs_terminals
async def test_a_terminal_that_was_frozen_gets_the_stop_that_it_missed(tmp_path, monkeypatch):
    monkeypatch.setattr("shearpilot.runtime.keeper.CONFIRMS_WITHIN_S", 0)
    async with a_rig(tmp_path) as rig, served(tmp_path, "rig") as service:
        await a_terminals_jog(rig, service)
        await until(rig.is_moving)
        rig.process.send_signal(signal.SIGSTOP)
        looks, call = [], pc_call.call
        monkeypatch.setattr(pc_call, "call", lambda *given: looks.append(given) or call(*given))
        await until(lambda: looks)  # This one is answered only after the stop, and must not cancel it.
        assert (await service.http.post("stop")).status_code == 503
        rig.process.send_signal(signal.SIGCONT)
        assert b"Stopped from HTTP client" in await asyncio.wait_for(rig.process.stderr.read(), TIMEOUT_S)


async def test_a_terminal_is_still_reached_after_the_rigs_file_has_changed(tmp_path):
    async with a_rig(tmp_path) as rig, served(tmp_path, "rig") as service:
        await a_terminals_jog(rig, service)
        await service.when("box", lambda view: view["condition"] == "held_elsewhere" and rig.is_moving())
        rig_file(tmp_path, "stepper")  # with another port
        await service.web.look_at_rig_files()
        assert ((await service.http.post("stop")).status_code, rig.is_moving()) == (200, False)


async def test_a_test_whose_drive_ignores_the_stop_is_not_called_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr("shearpilot.runtime.owner.CONFIRMS_WITHIN_S", 0.3)
    async with a_rig(tmp_path, speed=TEST_SPEED) as rig, served(tmp_path, "rig") as service:
        await a_test(rig, service)
        rig.frame.run(SLOW)
        rig.is_deaf = True
        assert (await service.command("box", "emergency_stop")).status_code == 503
        rig.is_deaf = False
        await until(lambda: not rig.is_moving())


async def test_a_pause_sends_a_stop_and_does_not_wait_for_the_move_to_run_out(tmp_path):
    async with a_rig(tmp_path, speed=TEST_SPEED) as rig, served(tmp_path, "rig") as service:
        await a_test(rig, service)
        stops = rig.stops
        await service.command("box", "pause")
        await until(lambda: rig.stops > stops)
        assert (await service.get("rigs/box"))["state"] == "paused"


async def test_each_move_is_on_disk_before_it_reaches_the_drive(tmp_path):
    found = []

    def look_up(position_mm):
        with closing(sqlite3.connect(tmp_path / "terminal" / "run.sqlite")) as record:
            rows = record.execute("select details from commands where name = ?", [MOVE_COMMAND])
            found.append(any(abs(json.loads(row)["position_mm"] - position_mm) < 0.001 for (row,) in rows))

    async with a_rig(tmp_path, speed=TEST_SPEED) as rig:
        rig.on_move = look_up
        await a_terminals_test(rig, None)
        await until(lambda: len(found) >= 5)
    assert all(found)


async def test_a_motor_that_is_run_by_hand_is_never_called_stopped(tmp_path):
    write_rig(tmp_path, PLAIN, name="box", **MANUAL)
    async with served(tmp_path, "rig") as service:
        answer = await service.http.post("stop")
        assert answer.status_code == 503 and "run by hand" in answer.text
        assert not (await service.get("rigs/box"))["condition"]


async def test_a_rig_with_a_mistake_in_its_calibrations_is_shown_and_can_be_stopped(tmp_path):
    (saved := tmp_path / "saved-rigs").mkdir()
    async with a_rig(saved) as rig:
        log_path(rig.path).write_text("[[shear_force")
        async with served(tmp_path) as service:
            view = await service.get("rigs/box")
            assert view["condition"] == "badly_configured"
            assert log_path(rig.path).name in view["condition_reason"]
            await nobody(rig, service)
            assert (await service.http.post("stop")).json() == ["box"] and not rig.is_moving()
            log_path(rig.path).unlink()
            await service.when("box", lambda view: not view["condition"])


@pytest.mark.parametrize("move", ["go_to", "seat", "unload"])
async def test_a_move_by_hand_goes_on_only_while_somebody_is_connected(tmp_path, monkeypatch, move):
    monkeypatch.setattr("shearpilot.runtime.bench.MOVES_ON_ALONE_S", 0.6)
    monkeypatch.setattr("shearpilot.service.rig_service.VISITS_TOLD_EVERY_S", 0)
    async with a_rig(tmp_path) as rig, served(tmp_path, "rig") as service:
        await MOVES[move](rig, service)
        past_s = asyncio.get_running_loop().time() + 0.8
        await service.when("box", lambda view: asyncio.get_running_loop().time() > past_s and rig.is_moving())
        await until(lambda: not rig.is_moving())
        view = await service.when("box", lambda view: not view["by_hand"])
        assert "nobody was connected" in view["by_hand_outcome"]


async def test_only_a_caller_who_can_read_the_owners_card_is_obeyed(tmp_path):
    async with a_rig(tmp_path, speed=TEST_SPEED) as rig:
        await a_terminals_test(rig, None)
        (card,) = pc_call.cards(drive_name(load_rig(rig.path)))
        reader, writer = await asyncio.open_connection("127.0.0.1", int(card.name.partition("-")[0]))
        writer.write(b'a-wrong-password {"code": "source_terminal", "params": {}}\n')
        assert await reader.read() == pc_call.GREETING and rig.is_moving()
        writer.close()
