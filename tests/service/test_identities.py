"""Changing, renaming and retiring a served rig, through the HTTP API."""

import re
import shutil
import tomllib

from shearpilot.devices.setup import load_rig
from tests.devices.test_calibration_log import RELEASED
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.service.served import plan, played, served, write_rig

POINTS = {"sensor": "horizontal_gauge", "points": [[0, 0], [1, 1.01], [2, 2.02]]}


async def gauge_of(service, rig):
    facts = await service.get(f"rigs/{rig}/facts")
    return next(each for each in facts["calibrations"] if each["sensor"] == "horizontal_gauge")


async def test_runs_and_calibrations_follow_a_new_name_and_never_go_to_a_namesake(tmp_path):
    (saved := tmp_path / "saved-rigs").mkdir()
    async with played(saved, "box"):
        keys = tomllib.loads((saved / "box.toml").read_text())
        async with served(tmp_path) as service:
            for _ in range(2):
                (await service.http.post("rigs/box/calibrations", json=POINTS)).raise_for_status()
            run = (await service.start("box"))["run"]
            assert (await service.http.post("rigs/box/rename", json={"name": "left"})).status_code == 409
            assert (await service.http.delete("rigs/box")).status_code == 409
            await service.command("box", "emergency_stop")
            await service.when_free("box")
            assert (await service.http.post("rigs/box/rename", json={"name": "left"})).json()[
                "resumable_run"
            ] == run
            assert len((await gauge_of(service, "left"))["history"]) == 1

            assert (await service.http.post("rigs", json=keys | {"id": "box"})).json()[
                "resumable_run"
            ] is None
            assert (await gauge_of(service, "box"))["history"] == []
            assert (await service.get("rigs/box/facts"))["warning_codes"] == ["rig_shares_part"]
            assert (await service.http.post("rigs/left/rename", json={"name": "BOX"})).status_code == 409
        async with served(tmp_path) as service:
            assert {rig["name"]: rig["resumable_run"] for rig in await service.get("rigs")} == {
                "left": run,
                "box": None,
            }
            await service.when("box", lambda rig: not rig["condition"])
            assert (await service.http.delete("rigs/box")).status_code == 204
            assert (await service.http.post(f"runs/{run}/resume")).json()["name"] == "left"
            assert (await service.http.post("stop")).json() == ["left"]
            await service.when("left", lambda rig: "start" in rig["actions"] and not rig["condition"])

            assert (await service.http.delete("rigs/left")).status_code == 204
            assert [path.name for path in saved.iterdir()] == ["retired"]
            assert (await service.http.post("rigs", json=keys)).json()["resumable_run"] is None
            assert (await service.http.post(f"runs/{run}/resume")).status_code == 409
            assert (await gauge_of(service, "box"))["history"] == []


async def test_a_plans_check_names_a_calibration_that_may_be_another_sensors(tmp_path):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        (await service.http.post("rigs/box/calibrations", json=POINTS)).raise_for_status()
        log = tmp_path / "box.calibrations.toml"
        log.write_text(re.sub(r'(rig|place) = "', r'\1 = "other ', log.read_text()))
        check = (await service.http.post("rigs/box/plans/check", json=plan())).json()
    assert [(each["key"], each["code"]) for each in check["problems"]] == [
        ("horizontal_gauge", "calibration_in_doubt")
    ]


async def test_a_released_rig_is_changed_by_a_script_and_its_leftovers_go_to_no_new_rig(tmp_path):
    saved = shutil.copytree(RELEASED, tmp_path / "saved-rigs")
    shutil.copy(saved / "rig.calibrations.toml", saved / "old.calibrations.toml")
    async with played(tmp_path, "box"):
        ours = tomllib.loads((tmp_path / "box.toml").read_text())
        path = saved / "rig.toml"
        path.write_text(path.read_text().replace("36061", str(ours["links"]["network"]["port"])))
        async with served(tmp_path, "box") as service:
            answer = await service.http.get("rigs/simulator/file")
            keys, version = answer.json(), {"If-Match": answer.headers["ETag"]}
            keys["shear_force"]["calibration"] = {"coefficients": [0, 2]}
            path.write_text(f"# By hand\n{path.read_text()}")
            answer = await service.http.put("rigs/simulator/file", json=keys, headers=version)
            assert (answer.status_code, answer.json()["code"]) == (409, "station_file_changed")
            (await service.http.put("rigs/simulator/file", json=keys)).raise_for_status()
            assert load_rig(path).sensors["shear_force"].scale(1) == 2

            (await service.http.post("rigs", json=ours | {"name": "old"})).raise_for_status()
            assert load_rig(saved / "old.toml").sensors["shear_force"].scale(1) == 1
            assert (await service.http.delete("rigs/box")).json()["code"] == "station_listed_in_settings"


async def test_a_followed_log_has_a_version_and_can_be_renamed_and_retired(tmp_path):
    async with served(tmp_path) as service:
        (await service.http.post("logs", json={"name": "frame"})).raise_for_status()
        answer = await service.http.get("rigs/frame/log")
        keys, version = answer.json(), {"If-Match": answer.headers["ETag"]}
        for seconds, status in ((77, 200), (88, 409)):
            changed = keys | {"alarm_after_idle_s": seconds}
            assert (
                await service.http.put("rigs/frame/log", json=changed, headers=version)
            ).status_code == status
        (await service.http.post("rigs/frame/rename", json={"name": "left"})).raise_for_status()
        assert await service.get("rigs/left/log") == keys | {"name": "left", "alarm_after_idle_s": 77}
        (await service.http.delete("rigs/left")).raise_for_status()
        assert await service.get("rigs") == list(service.web.logs.saved()) == []


async def test_the_broker_forgets_the_old_name(tmp_path):
    write_rig(tmp_path, "box")
    with Mosquitto(tmp_path) as broker:
        async with (
            subscribed(broker.port) as seen,
            served(tmp_path, "box", mqtt={"url": broker.url}) as service,
        ):
            await until(lambda: seen.messages)
            (await service.http.post("rigs/box/rename", json={"name": "left"})).raise_for_status()
            await until(lambda: seen.messages[-1].topic.value == "shearpilot/left/status")
            old = [each.payload for each in seen.messages if each.topic.value == "shearpilot/box/status"]
            assert old[-1] == b""  # which clears the retained status
