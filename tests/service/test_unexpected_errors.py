"""An unexpected error is logged, and stays with the rig or the turn that met it."""

import asyncio

import pytest

from shearpilot.core.tasks import repeat, start_task
from shearpilot.runtime import boundary
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.service.served import played, served
from tests.service.webhook import webhook


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


def fail(*_):
    raise ZeroDivisionError("a bug")


async def test_a_task_that_fails_is_logged_at_once_and_a_repeated_one_goes_on(caplog):
    turns = []

    async def turn():
        turns.append(None)
        fail()

    await asyncio.wait([start_task("the one task", turn())])
    await until(lambda: "the one task" in caplog.text)
    repeated = repeat("the repeated task", 0, turn)
    await until(lambda: len(turns) > 3)
    repeated.cancel()


async def test_a_rig_that_cannot_be_shown_hides_no_other_and_can_be_stopped(
    tmp_path, mosquitto, monkeypatch, caplog
):
    mqtt = {"url": mosquitto.url, "period_s": 0.1}
    async with (
        played(tmp_path, "bad", "good") as frames,
        served(tmp_path, "bad", "good", mqtt=mqtt) as service,
        subscribed(mosquitto.port) as seen,
    ):
        await service.start("bad")
        await service.when_shearing("bad")
        service.web.station("bad").test.rig_keys = fail
        view = await service.when("bad", lambda rig: rig["problem_code"] == "station_view_failed")
        assert (view["state"], view["actions"]) == ("running", ["emergency_stop"])
        assert [rig["name"] for rig in await service.get("rigs")] == ["bad", "good"]

        with monkeypatch.context() as patch:
            patch.setattr(service.web.station("bad"), "rig", fail)
            seen.messages.clear()
            await until(lambda: len(seen.on("shearpilot/good/status")) > 3)
        (await service.command("bad", "emergency_stop")).raise_for_status()
        assert not frames["bad"].moving
    assert "a bug" in caplog.text


async def test_a_failing_listener_or_curve_costs_no_alarm_and_the_rig_comes_free(tmp_path):
    with webhook() as hook:
        async with played(tmp_path, "box"), served(tmp_path, "box", alarms={"urls": hook.url}) as service:
            latest = service.web.station("box").latest
            latest.listeners.insert(0, fail)
            latest.end_listeners.insert(0, fail)
            await service.start("box")
            latest.test.channels.add = latest.test.take_results = fail
            await service.command("box", "abort")
            await service.when_free("box")
            await until(lambda: any("test aborted" in alarm["title"] for alarm in hook.alarms))


async def test_the_link_outlives_a_report_that_cannot_be_read(tmp_path, monkeypatch, caplog):
    receive = boundary.receive

    async def lose_greetings(reader):
        message = await receive(reader)
        return fail() if isinstance(message, boundary.Heartbeat) else message

    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        monkeypatch.setattr(boundary, "receive", lose_greetings)
        await until(lambda: "a bug" in caplog.text)
        assert (await service.http.post("stop")).json() == ["box"]
