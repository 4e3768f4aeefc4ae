"""Setting up rigs, and saving and checking plans, through the HTTP API."""

import tomllib
from unittest.mock import ANY

from pytest import approx

from shearpilot.devices.setup import load_rig
from shearpilot.importers.plans import load_plan
from tests.service.mosquitto import until
from tests.service.served import plan, played, served


def rig_keys(folder):
    return tomllib.loads((folder / "box.toml").read_text())


def files_in(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


async def test_a_rig_is_tried_saved_changed_and_served_again_after_a_restart(tmp_path):
    (elsewhere := tmp_path / "simulator").mkdir()
    async with played(elsewhere, "box"):
        rig = rig_keys(elsewhere)
        wrong = rig | {"horizontal_gauge": rig["horizontal_gauge"] | {"reversed": True}}
        async with served(tmp_path) as service:

            async def trial(keys, action="watch", until_true=lambda report: True):
                answer = await service.http.post(
                    "setup/trial", json={"rig": keys, "command": {"action": action}}
                )
                return until_true(report := answer.raise_for_status().json()) and report

            assert await service.get("rigs") == []
            assert "simulated-frame" in [
                p["profile"] for p in (await service.get("setup/choices"))["profiles"]
            ]
            assert len((await until(lambda: trial(wrong, until_true=lambda r: r["values"])))["values"]) == 5
            await trial(wrong, "try_directions")
            report = await until(lambda: trial(wrong, until_true=lambda r: r["directions"]))
            assert [d["role"] for d in report["directions"] if d["verdict"] == "wrong"] == [
                "horizontal_gauge"
            ]
            assert files_in(tmp_path) == files_in(elsewhere)

            assert (await service.http.post("rigs", json=wrong)).status_code == 201
            assert (await service.http.post("rigs", json=rig | {"name": "BOX"})).status_code == 409
            path = tmp_path / "saved-rigs" / "box.toml"
            path.write_text(f"# Bought in 2019\n{path.read_text()}")
            assert (await service.http.put("rigs/box/file", json=rig)).status_code == 200
            assert await service.get("rigs/box/file") == rig | {"id": ANY}
            assert path.read_text().startswith("# Bought in 2019")
            assert (
                load_rig(path).file.model_copy(update={"id": None}) == load_rig(elsewhere / "box.toml").file
            )
            await service.start("box")
            assert (await service.http.put("rigs/box/file", json=wrong)).status_code == 409
        (tmp_path / "saved-rigs" / "broken.toml").write_text("name = ")
        async with served(tmp_path) as service:
            box, broken = await service.get("rigs")
            assert (box["state"], broken["condition"]) == ("interrupted", "badly_configured")


async def test_a_request_names_no_file_outside_the_services_folders(tmp_path):
    (home := tmp_path / "home").mkdir()
    async with played(tmp_path, "box"), served(home, "../box") as service:
        rig, before = rig_keys(tmp_path), files_in(tmp_path)
        assert (await service.http.put("rigs/box/file", json=rig)).status_code == 409
        real = {key: value for key, value in rig.items() if key != "simulator"}
        for key, changes in {
            "name": {"name": "../other"},
            "instruments.frame.profile": {
                "instruments": {"frame": {"profile": "../../box.toml", "link": "network"}}
            },
            "links.network.port": {"links": {"network": {"kind": "modbus_rtu", "port": "../../box.toml"}}},
            "simulator.scenario": {"simulator": {"scenario": "../../box.toml"}},
            "shear_force.input": {"shear_force": {"instrument": "frame", "input": "none"}},
            "limits.max_travel_mm": {"limits": rig["limits"] | {"max_travel_mm": "far"}},
        }.items():
            answer = await service.http.post("rigs", json=real | {"name": "other"} | changes)
            assert (answer.status_code, answer.json()["problems"][0]["key"]) == (422, key)
        assert files_in(tmp_path) == before


async def test_a_plan_is_saved_as_an_ordinary_file_and_replaced_only_when_asked(tmp_path):
    history = {"displacement_mm": [[1, 0.5], [2, 0]]}
    keys = plan(
        name='"a" \\ b', residual={}, stages=[{"normal_stress_kpa": 50, "history": history, "specimen": {}}]
    )
    async with served(tmp_path) as service:
        body = {"name": "Sable lâche (2)", "plan": keys}
        assert (await service.http.post("plans", json=body)).json()["plan"] == keys
        assert load_plan(tmp_path / "plans" / "Sable lâche (2).toml").residual is not None
        assert (await service.http.post("plans", json=body | {"plan": plan()})).status_code == 409
        await service.http.post("plans", json=body | {"plan": plan(), "replace": True})
        assert [saved["plan"] for saved in await service.get("plans")] == [plan()]


async def test_a_plan_is_checked_against_the_rig_and_its_loads_and_duration_foreseen(tmp_path):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:

        async def check(keys):
            return (await service.http.post("rigs/box/plans/check", json=keys)).raise_for_status().json()

        preview = (await check(plan(0.5)))["preview"]
        assert (preview["duration_s"], preview["stages"][0]["normal_force_n"]) == approx((964.8, 360))
        problems = (await check(plan(90, stages=[{"normal_stress_kpa": 50}, {"normal_stress_kpa": 9000}])))[
            "problems"
        ]
        assert [p["key"] for p in problems] == ["stages[2].normal_stress_kpa", "shear.rate_mm_per_min"]
        problems = (await check(plan(box={"size_mm": 1}, specimen={"height_mm": "tall"})))["problems"]
        assert {p["key"] for p in problems} == {"box.size_mm", "specimen.height_mm"}
        path = tmp_path / "box.toml"
        path.write_text(path.read_text() + "calibration = { coefficients = [0, 1], date = 2020-02-01 }\n")
        assert (await check(plan()))["warnings"] == [
            "The calibration of vertical_gauge was due on 2021-01-31."
        ]


async def test_a_changed_plan_is_recorded_with_its_source_and_survives_a_resume(tmp_path):
    async with played(tmp_path, "box"):
        async with served(tmp_path, "box") as service:
            run = (await service.start("box"))["run"]
            await service.when_shearing("box")
            added = {"stage": {"normal_stress_kpa": 200}, "plan_revision": 0}
            assert (await service.command("box", "add_stage", **added)).json()["stage_count"] == 2
            assert (await service.command("box", "add_stage", **added)).status_code == 409
            await service.command("box", "set_failure_limit", failure_limit_mm=7)
            live = await service.get("rigs/box/live")
            assert [stage["normal_stress_kpa"] for stage in live["stages"]] == [100, 200]
            assert "Add stage 2 at 200 kPa, from HTTP client 127.0.0.1" in [
                e["message"] for e in live["events"]
            ]
            await service.command("box", "add_stage", stage={"normal_stress_kpa": 300, "specimen": {}})
            await service.command("box", "set_rate", rate_mm_per_min=0.04)
            stages = (await service.get("rigs/box/plan"))["stages"]
            assert {(s["rate_mm_per_min"], s["failure_limit_mm"]) for s in stages} == {(0.04, 7)}
            await service.command("box", "drop_stage", stage_number=3)
            channels = await service.get("rigs/box/channels")
            assert max(channels["normal_stress_kpa"]["values"]) == approx(100, abs=2)
        async with served(tmp_path, "box") as service:
            rig = (await service.http.post(f"runs/{run}/resume")).raise_for_status().json()
            assert (rig["stage_count"], rig["plan_revision"]) == (2, 4)
            assert [s["failure_limit_mm"] for s in (await service.get("rigs/box/plan"))["stages"]] == [7, 7]
