import sys

from tests.runtime.watch.frames import HEAD, append, plan_keys, shear
from tests.service.mosquitto import until
from tests.service.served import served
from tests.service.webhook import webhook


async def test_only_the_allowed_folders_can_be_read(tmp_path):
    (logs := tmp_path / "logs").mkdir()
    for folder in (tmp_path, logs):
        append(folder / "a.csv", HEAD + shear(50, 0, 1))
    outside = ["../a.csv", str(tmp_path / "a.csv"), f"{logs}-2/a.csv", "sub/../../a.csv"]
    if sys.platform != "win32":
        (logs / "link.csv").symlink_to(tmp_path / "a.csv")
        outside.append("link.csv")
    async with served(tmp_path) as service:
        for path in outside:
            for route, keys in {"logs/preview": {}, "logs": {"name": "frame"}}.items():
                answer = await service.http.post(route, json={"path": path} | keys)
                assert (answer.status_code, answer.json()["code"]) == (422, "log_not_allowed")
        append(logs / "n.csv", "Displacement (mm),Shear force (N)\n" + shear(50, 0, 1, "{mm},{kpa}"))
        of_forces = (await service.http.post("logs/preview", json={"path": "n.csv"})).json()
        assert (of_forces["problem"], "watch_preview_box" in of_forces["note_codes"]) == (None, True)
        (logs / "n.csv").unlink()
        preview = (await service.http.post("logs/preview", json={})).json()
    assert (preview["file"], preview["shears"][0]["normal_stress_kpa"]) == (str(logs / "a.csv"), 50)


async def test_a_followed_frame_is_called_and_never_said_to_be_stopped(tmp_path):
    with webhook() as hook:
        async with served(tmp_path, alarms={"urls": [hook.url]}) as service:
            http = service.http
            (await http.post("logs", json={"name": "frame", "path": "a.csv"})).raise_for_status()
            assert (await http.post("stop")).json() == []
            refused = await http.post("rigs/frame/runs", json={"plan": plan_keys(residual={})})
            assert (refused.status_code, refused.json()["problems"][0]["key"]) == (422, "residual")
            assert (await http.post("rigs/frame/bench", json={"action": "watch"})).status_code == 409

            await service.start("frame", plan_keys())
            await service.when("frame", lambda rig: rig["state"] == "running")
            await until(lambda: service.control._tests["frame"].runner.polls)
            append(tmp_path / "logs" / "a.csv", HEAD + shear(50, 0, 2.4))
            rig = await service.when("frame", lambda rig: rig["call"] == "stop")
            assert not {"emergency_stop", "pause"} & set(rig["actions"])
            for answer in (await http.post("stop"), await service.command("frame", "emergency_stop")):
                assert (answer.status_code, "frame" in answer.json()["detail"]) == (503, True)
            rig = (await service.command("frame", "end_stage")).json()
            assert (rig["state"], rig["stage"], rig["call"]) == ("running", 2, None)
            await until(lambda: any("stop the shear now" in alarm["title"] for alarm in hook.alarms))
