import asyncio
import json
import sqlite3
from contextlib import closing

import pytest

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import ShearpilotError
from shearpilot.devices.setup import load_rig
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.states import State
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.service.jobs.work import RunFile, run_file
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.played_link import PlayedLink
from shearpilot.simulator.wire.timeline import Timeline
from tests.devices.rigs import BUILT_IN, sand
from tests.devices.rigs import write_rig as write_rig_file
from tests.record.runs import renew_checksums
from tests.runtime.running import run_plan
from tests.service.mosquitto import until
from tests.service.served import AWKWARD_NAME, SPEED, plan, played, served, write_rig
from tests.service.webhook import webhook


def titles(hook):
    return [alarm["title"].partition(": ")[2] for alarm in hook.alarms]


async def test_one_rigs_fault_raises_one_alarm_and_leaves_the_others_running(tmp_path):
    write_rig(tmp_path, "unplugged")
    with webhook() as hook:
        async with (
            played(tmp_path, "good", "weak"),
            served(tmp_path, "good", "weak", "unplugged", alarms={"urls": hook.url}) as service,
        ):
            await service.start("good")
            await service.start(
                "weak", plan(1, limits={"max_shear_force_n": 100}, specimen={"name": AWKWARD_NAME})
            )
            answer = await service.http.post("rigs/unplugged/runs", json={"plan": plan()})
            assert (answer.status_code, "unplugged" in answer.json()["detail"]) == (503, True)

            assert (await service.when_free("weak"))["state"] == "faulted"
            so_far_mm = (await service.when_shearing("good"))["sample"]["displacement_mm"]
            await service.when_shearing("good", so_far_mm)
            assert [rig["state"] for rig in await service.get("rigs")] == ["running", "faulted", "idle"]
    assert titles(hook) == ["fault", "test interrupted"]
    assert f"Specimen: {AWKWARD_NAME}" in hook.alarms[0]["message"]


async def test_a_manual_step_and_the_end_raise_alarms_and_the_final_results_are_shown(tmp_path, monkeypatch):
    monkeypatch.setattr("tests.service.served.draw_picture", None)  # so that it is not left out
    stages = [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100, "specimen": {"name": "second"}}]
    shear = {"rate_mm_per_min": 3, "failure_limit_mm": 2}
    with webhook() as hook:
        async with (
            played(tmp_path, "box"),
            served(tmp_path, "box", alarms={"urls": [hook.url]}) as service,
        ):
            await service.start("box", plan(stages=stages, shear=shear))
            waiting = await service.when("box", lambda rig: "confirm" in rig["actions"])
            await until(lambda: len(hook.alarms) == 2)
            assert waiting["stage_verdicts"] == {"1": "sound"}
            assert waiting["prompt"] in hook.alarms[1]["message"]
            late = await service.command("box", "confirm", prompt_id=waiting["prompt_id"] + 1)
            assert (late.status_code, waiting["prompt"] in late.json()["detail"]) == (409, True)
            await service.command("box", "confirm", prompt_id=waiting["prompt_id"])
            rig = await service.when_free("box")
            (run,) = await service.get("runs")
            await until((tmp_path / "runs" / run["id"] / "results.png").exists)
    assert titles(hook) == [
        "Stage 1: checks passed so far",
        "waiting for you",
        "Stage 2: checks passed so far",
        "test completed",
    ]
    assert (run["state"], run["envelope"]) == ("completed", rig["envelope"])
    assert (run["verdict"], rig["verdict"], rig["stage_verdicts"]) == (
        "sound",
        "sound",
        {"1": "sound", "2": "sound"},
    )
    assert hook.alarms[-1]["message"].startswith("Verdict: CHECKS PASSED.")
    assert f"φ' = {rig['envelope']['friction_angle_deg']:.1f}°" in hook.alarms[-1]["message"]


@pytest.mark.parametrize("is_long", [False, True])
async def test_after_a_restart_the_latest_test_is_offered_and_resumes_with_its_curve(
    tmp_path, monkeypatch, is_long
):
    if is_long:
        monkeypatch.setattr("shearpilot.service.jobs.work.MAX_READINGS_TO_WAIT_FOR", 0)
    async with played(tmp_path, "box") as frames:
        async with served(tmp_path, "box") as service:
            earlier = (await service.start("box"))["run"]
            await service.command("box", "emergency_stop")
            await service.when_free("box")
            run = (await service.start("box"))["run"]
            await service.when_shearing("box", 0.05)
        assert not frames["box"].moving
        (tmp_path / "runs/damaged").mkdir()
        (tmp_path / "runs/damaged/run.sqlite").write_text("not a record")

        async with served(tmp_path, "box") as service:
            rig = await service.get("rigs/box")
            assert (rig["state"], rig["resumable_run"], rig["actions"]) == (
                "interrupted",
                run,
                ["start", "resume", "unload"],
            )
            listed = [(r["id"], r["state"], r["resumable"]) for r in await service.get("runs")]
            assert listed == [
                (run, "interrupted", True),
                (earlier, "faulted", False),
                ("damaged", "unreadable", False),
            ]
            assert (await service.http.post(f"runs/{earlier}/resume")).status_code == 409
            assert not frames["box"].moving

            (await service.http.post(f"runs/{run}/resume")).raise_for_status()
            await service.when_shearing("box", frames["box"].truth.horizontal_mm + 0.02)
            for _ in range(200 if is_long else 1):  # A long run's curves follow.
                first_mm = (await service.get("rigs/box/live"))["curves"][0]["displacement_mm"][0]
                if first_mm < 0.01:
                    break
                await asyncio.sleep(0.05)
            assert first_mm < 0.01
            assert (await service.get(f"runs/{run}"))["state"] == "running"
    with RunReader(tmp_path / "runs" / run) as record:
        assert [str(command.source) for command in record.commands("resume")] == ["HTTP client 127.0.0.1"]


async def test_a_test_that_a_crash_interrupted_raises_an_alarm_when_the_service_is_back(tmp_path):
    write_rig(tmp_path, "box")
    record = RunWriter.create(tmp_path / "runs/lost", plan=plan(), rig={}, about={"rig_name": "box"})
    record.set_state(State.RUNNING)
    record.close()
    with webhook() as hook:
        async with served(tmp_path, "box", alarms={"urls": hook.url}) as service:
            assert (await service.get("rigs/box"))["resumable_run"] == "lost"
    assert titles(hook) == ["test interrupted"]
    assert "stopped without warning. It can be resumed" in hook.alarms[0]["message"]


async def test_a_test_that_ended_just_before_the_service_did_gets_its_results_when_that_is_back(tmp_path):
    write_rig(tmp_path, "box")
    await asyncio.to_thread(run_plan, tmp_path / "runs/late", plan=plan(3))
    with closing(sqlite3.connect(tmp_path / "runs/late/run.sqlite")) as record, record:
        record.execute("DELETE FROM documents WHERE name = 'results'")
    renew_checksums(tmp_path / "runs/late")
    async with served(tmp_path, "box", real_jobs=True) as service:
        await until((tmp_path / "runs/late/results.png").exists)
        assert "may not have been drained" in (await service.get("runs/late"))["verdict_reasons"][0]


async def test_a_stop_while_a_test_is_starting_keeps_it_from_beginning(tmp_path):
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        station = service.web.station("box")
        starting = asyncio.create_task(station.start(Plan(**plan()), Message("source_demo")))
        await asyncio.sleep(0)
        assert station.rig().state == "starting"
        await station.command(OperatorCommand(action="emergency_stop"), Message("source_demo"))
        with pytest.raises(ShearpilotError, match="not started"):
            await starting
        assert (await service.get("rigs/box"))["state"] == "idle"
        assert frames["box"].truth.max_normal_force_n == 0


def test_each_download_is_of_its_kind_and_writes_nothing_into_the_run(tmp_path):
    details = {"project": {"id": "J1"}, "sample": {"location": "BH1", "top_m": 1}}
    run_plan(tmp_path / "run", plan=plan(3, **details))
    files = {file: b"".join(run_file(tmp_path / "run", file)) for file in RunFile.__args__}
    assert files["report.pdf"].startswith(b"%PDF")
    assert b"<html" in files["report.html"]
    assert files["run.ags"].startswith(b'"GROUP"')
    assert json.loads(files["results.json"])["reading_count"] == files["readings.csv"].count(b"\n") - 1
    assert json.loads(files["run.json"])
    assert not list((tmp_path / "run").glob("report.*"))


async def test_two_served_rigs_share_a_bus_and_one_ends_without_the_other(tmp_path):
    """Both frames answer on one socket, each for its own unit."""
    frames, sessions = {}, []

    class Bus(asyncio.Protocol):
        def connection_made(self, transport):
            self.transport, self.ends = transport, []
            sessions.append(self)
            for each in links:
                self.ends.append(each.connect_in_memory(_Replies(transport)))

        def data_received(self, data):
            self.ends[data[0] - 1].write(data)

    async with await asyncio.get_running_loop().create_server(Bus, "127.0.0.1", 0) as bus:
        link = {"kind": "modbus_rtu", "port": f"socket://127.0.0.1:{bus.sockets[0].getsockname()[1]}"}
        links = []
        for unit, name in enumerate("ab", 1):
            keys = {"name": name, "links__network": link, "instruments__frame__address": unit}
            path = write_rig_file(tmp_path, BUILT_IN, simulator__speed=SPEED, **keys).rename(
                tmp_path / f"{name}.toml"
            )
            frames[name], setup = sand().make_frame(), load_rig(path)
            links.append(
                PlayedLink("network", setup, Panel(setup, Timeline(frames[name], LoopClock(SPEED))), ())
            )
        async with served(tmp_path, "a", "b") as service:
            await service.start("a")
            connections = len(sessions)  # The stop that the service sends as it starts may have had its own.
            await service.start("b")
            await service.when_shearing("a")
            at_mm = (await service.when_shearing("b"))["sample"]["displacement_mm"]
            await service.command("a", "emergency_stop")
            await service.when("a", lambda rig: "resume" in rig["actions"])
            assert (await service.when_shearing("b", at_mm + 0.05))["state"] == "running"
            assert (frames["a"].moving, len(sessions)) == (False, connections)


class _Replies(asyncio.Protocol):
    def __init__(self, transport):
        self.data_received = transport.write
