import asyncio
from unittest.mock import Mock

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.predict.stage import OnlinePredictor
from shearpilot.runtime.watch.stage import AdviceSettings
from shearpilot.runtime.watch.watcher import Watcher
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.config import MqttSettings
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.watching import Following, Patience
from tests.importers.samples import DISPLACEMENT_MM, PLAIN, STRESS_KPA, rows, write
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.service.webhook import webhook


def watcher_of(path, stresses=(100, 200), **settings):
    return Watcher(path, ReadOptions(normal_stresses_kpa=stresses), AdviceSettings(**settings))


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def kinds(notices):
    return [notice.kind for notice in notices if notice.kind != "note"]


def test_it_stops_where_the_predictor_does(tmp_path):
    predictor = OnlinePredictor(100)
    stop_mm = next(d for d, t in zip(DISPLACEMENT_MM, STRESS_KPA, strict=True) if predictor.update(d, t).stop)
    watcher, told = watcher_of(path := write(tmp_path, PLAIN)), {}
    for line, at_mm in zip(rows(shift=12).splitlines(keepends=True), DISPLACEMENT_MM, strict=True):
        append(path, line)
        told[at_mm] = kinds(watcher.look())
    assert [at_mm for at_mm, said in told.items() if "stop" in said] == [stop_mm]
    assert watcher.stages[0].document()["stop_displacement_mm"] == stop_mm


def test_only_the_newest_stage_of_a_backlog_is_urgent(tmp_path):
    watcher = watcher_of(write(tmp_path, PLAIN + rows() + rows(times=2)))
    assert kinds(watcher.look()) == ["stage", "stop_missed", "stage", "stop"]


def test_the_last_stage_goes_on_to_failure(tmp_path):
    watcher = watcher_of(write(tmp_path, PLAIN + rows()), last_stage=1, failure_limit_mm=5)
    watcher.look()
    result = watcher.stages[0].document()
    assert (result["basis"], result["peak_shear_stress_kpa"]) == ("measured", 70)


def test_a_replaced_file_is_the_next_stage_but_a_retitled_one_is_not(tmp_path):
    watcher = watcher_of(path := write(tmp_path, PLAIN + rows()))
    assert kinds(watcher.look()) == ["stage", "stop"]
    write(tmp_path, "Saved again\n" + PLAIN + rows())
    assert kinds(watcher.look()) == []
    path.unlink()
    assert kinds(watcher.look() + watcher.look()) == ["warning"]
    write(tmp_path, PLAIN + rows(times=2))
    assert kinds(watcher.look() + watcher.look()) == ["stage", "stop"]
    assert [stage.normal_stress_kpa for stage in watcher.stages] == [100, 200]


def test_a_false_start_keeps_its_stage(tmp_path):
    false_start = "".join(f"{d:.2f},{100 * d:.0f}\n" for d in np.arange(0, 0.2, 0.03))
    watcher = watcher_of(write(tmp_path, PLAIN + false_start + rows(count=4)))
    watcher.look()
    assert [(stage.number, stage.normal_stress_kpa) for stage in watcher.stages] == [(1, 100)]


def test_the_normal_stress_comes_from_the_log_or_is_asked_for(tmp_path):
    watcher = watcher_of(write(tmp_path, "normal_stress_kpa," + PLAIN + rows("75,{d},{t}", count=5)), None)
    watcher.look()
    assert watcher.stages[0].normal_stress_kpa == 75
    with pytest.raises(InputError, match="--normal-stress"):
        watcher_of(write(tmp_path, PLAIN + rows()), None).look()


async def test_the_stop_reaches_the_broker_and_the_alarm(tmp_path):
    path = write(tmp_path, PLAIN)
    with Mosquitto(tmp_path) as mosquitto, webhook() as hook:
        async with subscribed(mosquitto.port) as subscriber:
            broker = Broker(MqttSettings(url=mosquitto.url))
            following = Following(watcher_of(path), "box-1", Mock(), Alarms([hook.url]), broker)
            task = asyncio.create_task(following.run(Patience(until_stop=True, alarm_after_idle_s=0.1)))
            await until(lambda: hook.alarms)
            append(path, rows())
            await task
            await until(lambda: len(subscriber.on("shearpilot/box-1/events")) == 3)
            estimates = await until(lambda: subscriber.on("shearpilot/box-1/estimate"))
    assert [event["kind"] for event in subscriber.on("shearpilot/box-1/events")] == ["idle", "stage", "stop"]
    assert estimates[0]["basis"] == "predicted"
    assert [alarm["title"] for alarm in hook.alarms] == [
        "box-1: the log has stopped growing",
        "box-1: stop the shear now",
    ]


async def test_an_end_by_error_raises_an_alarm(tmp_path):
    with webhook() as hook, pytest.raises(InputError):
        watcher = watcher_of(write(tmp_path, "Displacement,Shear\n" + rows()))
        await Following(watcher, "box-1", Mock(), Alarms([hook.url]), None).run(Patience())
    assert "Nothing will say when to stop" in hook.alarms[0]["message"]
