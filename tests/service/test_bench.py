"""A rig with no test, through the HTTP API."""

import asyncio
import datetime

import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel
from shearpilot.devices.lock import hold_rig
from shearpilot.devices.setup import load_rig
from shearpilot.results.load import load_results
from shearpilot.simulator.dummies import steel_dummy
from tests.service.mosquitto import until
from tests.service.served import plan, played, served


@pytest.fixture
async def box(tmp_path, monkeypatch):
    monkeypatch.setattr("shearpilot.runtime.bench.IDLE_PERIOD_S", 0.1)
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        service.frame = frames["box"]
        yield service


async def bench(service, action, status=200, **keys):
    answer = await service.http.post("rigs/box/bench", json={"action": action, **keys})
    assert answer.status_code == status, answer.text
    return answer.json()


async def when(service, condition):
    async def look():
        report = (await bench(service, "watch"))["bench"]
        return condition(report) and report

    return await until(look)


async def done(service, action, **keys):
    await bench(service, action, **keys)
    return await when(service, lambda report: not report["doing"])


async def test_an_idle_rig_shows_its_values_and_gives_way_to_a_terminal(box, tmp_path):
    assert not (await box.get("rigs/box/bench"))["bench"]["connected"]
    await done(box, "set_load", force_n=400)
    report = await when(
        box, lambda r: any(v["role"] == "normal_force" and v["value"] > 390 for v in r["values"])
    )
    assert [(row["name"], row["problem"]) for row in report["instruments"]] == [("frame", None)]

    terminal = hold_rig(load_rig(tmp_path / "box.toml"))
    await asyncio.to_thread(terminal.__enter__)
    assert "in use" in (await when(box, lambda r: r["problem"] and not r["connected"]))["problem"]
    await bench(box, "jog", 422, distance_mm=1)
    with pytest.raises(InputError, match="in use"), hold_rig(load_rig(tmp_path / "box.toml")):
        pass
    terminal.__exit__(None, None, None)
    await when(box, lambda r: r["connected"] and not r["problem"])
    await box.start("box")
    await bench(box, "jog", 409, distance_mm=1)


@pytest.mark.parametrize("ending", ["silence", "release", "emergency stop", "stop all"])
async def test_a_jog_stops(box, ending):
    await bench(box, "jog", distance_mm=5, rate_mm_per_min=0.1)
    assert (await box.get("rigs/box"))["actions"] == ["emergency_stop"]
    assert (await box.http.post("rigs/box/runs", json={"plan": plan()})).status_code == 409

    async def has_gone_on():
        await bench(box, "keep_jogging")
        return box.frame.truth.drive_position_mm > (0.2 if ending == "silence" else 0.01)

    await until(has_gone_on)
    if ending == "release":
        await bench(box, "stop")
    elif ending == "emergency stop":
        assert (await box.command("box", "emergency_stop")).status_code == 200
    elif ending == "stop all":
        assert (await box.http.post("stop")).json() == ["box"]
    report = await when(box, lambda r: not r["doing"])
    assert ("nothing more was heard" in report["outcome"]) == (ending == "silence")
    await bench(box, "keep_jogging")  # a late one starts nothing
    assert not box.frame.moving
    assert box.frame.truth.drive_position_mm < 1
    assert not report["has_failed"]


async def test_moves_by_hand_keep_the_rigs_limits(box, tmp_path):
    assert "its travel limit" in (await done(box, "jog", distance_mm=-3, rate_mm_per_min=5))["outcome"]
    assert box.frame.truth.drive_position_mm == approx(-1, abs=0.002)
    for key, keys in (
        ("position_mm", {"action": "go_to", "position_mm": 30}),
        ("rate_mm_per_min", {"action": "go_to", "position_mm": 1, "rate_mm_per_min": 100}),
        ("force_n", {"action": "set_load", "force_n": 20_000}),
        ("distance_mm", {"action": "jog", "distance_mm": 6}),
    ):
        assert (await bench(box, status=422, **keys))["problems"][0]["key"] == key
    path = tmp_path / "box.toml"
    path.write_text(path.read_text().replace("max_shear_force_n = 10000", "max_shear_force_n = 150"))
    await done(box, "set_load", force_n=720)
    report = await done(box, "go_to", position_mm=5, rate_mm_per_min=0.3)
    assert report["has_failed"] and "at the limit of 150 N" in report["outcome"]
    assert box.frame.truth.max_shear_force_n < 200


@pytest.mark.parametrize("ending", ["stop", "nobody connected"])
async def test_a_frame_check_stops_and_saves_nothing(box, ending, monkeypatch):
    box.frame.mount(steel_dummy())
    if ending != "stop":
        monkeypatch.setattr("shearpilot.runtime.bench.MOVES_ON_ALONE_S", 0.5)
    await bench(box, "check_frame", frame={"in_the_box": "dummy", "box_size_mm": 60})
    if ending == "stop":
        await when(box, lambda report: box.frame.truth.max_shear_force_n > 200)
        await box.http.post("stop")
    else:
        bench_of_box = box.web.stations["box"].idle.bench
        await until(lambda: bench_of_box.report.outcome and not bench_of_box.report.doing)
    report = await when(box, lambda report: not report["doing"] and box.frame.truth.normal_force_n < 10)
    assert report["outcome"].startswith("Stopped") and "unload the rig" in report["outcome"]
    assert not box.frame.moving
    assert (await box.http.post("rigs/box/frame-checks")).status_code == 409


async def test_seating_takes_up_the_backlash_and_leaves_no_load(box):
    box.frame._train.backlash_mm = 0.4
    await done(box, "set_load", force_n=200)
    assert "seated" in (await done(box, "seat"))["outcome"]
    truth = box.frame.truth
    assert abs(truth.horizontal_mm) < 0.1 and truth.max_position_mm > 0.4
    assert truth.shear_force_n < 3


@pytest.mark.parametrize("ending", ["abort", "emergency_stop"])
async def test_a_stranded_rig_is_unloaded_to_where_its_specimen_began(box, tmp_path, ending):
    await done(box, "go_to", position_mm=2, rate_mm_per_min=10)
    run = (await box.start("box", plan(1)))["run"]
    await box.when_shearing("box", 0.5)
    await bench(box, "unload", 409)
    await box.command("box", ending)
    rig = await box.when_free("box")
    assert ("ends the chance to resume" in (rig["warning"] or "")) == (ending == "emergency_stop")
    assert "unload" in (await box.http.post("rigs/box/runs", json={"plan": plan()})).text

    assert (await box.command("box", "unload")).status_code == 422
    rig = (await bench(box, "unload"))["rig"]
    assert ("can no longer be resumed" in (rig["warning"] or "")) == (ending == "emergency_stop")
    rig = await box.when_free("box")
    truth = box.frame.truth
    assert (truth.drive_position_mm, truth.shear_force_n) == approx((2, 0), abs=0.01)
    assert truth.normal_force_n < 5
    assert (rig["state"], rig["resumable_run"]) == ("aborted", None)
    assert load_results(tmp_path / "runs" / run).state == "aborted"
    await box.start("box")


async def test_with_dead_weights_it_says_what_to_take_off(tmp_path):
    async with played(tmp_path, "box") as frames:
        path = tmp_path / "box.toml"
        weights = "[dead_weights]\nlever_ratio = 10\nhanger_load_kg = 0"
        path.write_text(path.read_text().replace('[normal_load]\ninstrument = "frame"', weights))
        frames["box"].hang(490)
        async with served(tmp_path, "box") as service:
            await done(service, "go_to", position_mm=0.5)
            await bench(service, "set_load", 422, force_n=0)
            assert (await done(service, "unload"))["outcome"].endswith("off the hanger: about 5.0 kg.")
            assert frames["box"].truth.drive_position_mm == approx(0, abs=0.002)


async def test_a_sensor_is_zeroed_and_calibrated_with_a_history_and_a_due_date(box):
    async def calibrate(status=200, **keys):
        answer = await box.http.post("rigs/box/calibrations", json={"sensor": "horizontal_gauge", **keys})
        assert answer.status_code == status, answer.text
        return answer.json()

    box.frame._sensors[Channel.SHEAR_FORCE].offset = 25.0
    await bench(box, "zero", sensor="shear_force")
    assert (await bench(box, "measure", sensor="shear_force"))["measured"]["value"] == approx(0, abs=0.6)

    box.frame._sensors[Channel.HORIZONTAL].scale, points = 0.5, []
    for known_mm in (0, 1, 2):
        await done(box, "go_to", position_mm=known_mm, rate_mm_per_min=10)
        points.append([(await bench(box, "measure", sensor="horizontal_gauge"))["measured"]["raw"], known_mm])
    bent = [*points[:2], [points[2][0], 2.5]]
    assert "off the fit" in (await calibrate(points=bent, save=False))["problem"]
    await calibrate(422, points=bent)
    assert (await calibrate(422, points=points, due="2020-01-01"))["problems"][0]["key"] == "due"
    assert max(map(abs, (await calibrate(points=points, reference="slip gauges"))["residuals"])) < 0.002
    assert (await bench(box, "measure", sensor="horizontal_gauge"))["measured"]["value"] == approx(
        2, abs=0.005
    )
    gauge = next(
        c for c in (await box.get("rigs/box/facts"))["calibrations"] if c["sensor"] == "horizontal_gauge"
    )
    assert [entry["reference"] for entry in gauge["history"]] == ["slip gauges"]
    assert gauge["current"]["due"] == str(datetime.date.today() + datetime.timedelta(365))


async def test_what_was_done_by_hand_is_not_told_again_after_a_test(tmp_path):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await bench(service, "unload")
        await service.when("box", lambda rig: "is unloaded" in (rig["by_hand_outcome"] or ""))
        await service.start("box")
        await service.command("box", "abort")
        await service.when_free("box")
        await service.http.post("rigs/box/bench", json={"action": "watch"})

        async def connected():
            return (bench := (await service.get("rigs/box/bench"))["bench"])["connected"] and bench

        assert (await until(connected))["outcome"] is None
