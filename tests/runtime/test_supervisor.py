"""An unexpected error on one rig is logged and told, and the other rigs go on."""

from shearpilot.runtime.keeper import Keeper
from shearpilot.runtime.runner import Runner
from tests.service.mosquitto import until
from tests.service.served import played, served


def failing_on(rig, method, name_of):
    def replacement(self, *arguments):
        if name_of(self) == rig:
            raise ZeroDivisionError("a bug")
        return method(self, *arguments)

    return replacement


async def test_a_status_that_cannot_be_made_ends_nobodys_reports(tmp_path, monkeypatch, caplog):
    async with played(tmp_path, "good", "bad") as frames, served(tmp_path, "good", "bad") as service:
        for rig in ("bad", "good"):
            await service.start(rig)
        monkeypatch.setattr(Runner, "status", failing_on("bad", Runner.status, lambda r: r.setup.name))
        await until(lambda: "The status of bad failed unexpectedly" in caplog.text)
        so_far_mm = (await service.when_shearing("good"))["sample"]["displacement_mm"]
        await service.when_shearing("good", so_far_mm)

        assert (await service.command("bad", "abort")).is_success
        assert (await service.when_free("bad"))["state"] == "aborted"
        assert not frames["bad"].moving
    assert caplog.text.count("The status of bad failed unexpectedly") == 1


async def test_a_stop_that_fails_unexpectedly_names_its_rig_and_stops_the_others(tmp_path, monkeypatch):
    async with played(tmp_path, "good", "bad") as frames, served(tmp_path, "good", "bad") as service:
        await service.start("good")
        await service.when_shearing("good")
        monkeypatch.setattr(Keeper, "stop", failing_on("bad", Keeper.stop, lambda k: k.report.rig))
        answer = await service.http.post("stop")
        assert answer.status_code == 503
        assert "bad" in answer.json()["detail"] and "ZeroDivisionError" in answer.json()["detail"]
        assert not frames["good"].moving


async def test_idle_rigs_are_still_looked_after_when_one_look_fails(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("shearpilot.runtime.supervisor.KEEPING_PERIOD_S", 0.01)
    monkeypatch.setattr(Keeper, "look", failing_on("bad", Keeper.look, lambda k: k.report.rig))
    async with played(tmp_path, "bad"), served(tmp_path, "bad"):
        await until(lambda: caplog.text.count("(Looking after bad)") > 3)
