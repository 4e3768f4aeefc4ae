import asyncio
import threading
from dataclasses import replace

import pytest

from shearpilot.core.errors import CommandRefusedError
from shearpilot.importers.log_file import Bookmark, LogFile
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import StageOutcome
from shearpilot.plan.states import State
from shearpilot.predict.stage import OnlinePredictor
from shearpilot.record.reader import RunReader
from shearpilot.results.load import load_results
from shearpilot.runtime.watch import caller, runner
from shearpilot.runtime.watch.reading import LogReader
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.config import MqttSettings
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.watching import run_with_alarms
from tests.runtime.watch.frames import (
    BARE_HEAD,
    HEAD,
    append,
    following,
    plan_keys,
    shear,
    start_of,
    stress_kpa,
)
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.service.webhook import webhook

BARE = "{mm:.2f},{kpa:.2f}"
SOURCE = Message("text", text="a test")


@pytest.fixture(autouse=True)
def quick_looks(monkeypatch):
    monkeypatch.setattr(runner, "LOOK_EVERY_S", 0.002)


def codes(stage):
    return [finding.code for finding in stage.findings]


async def results_of(folder, text, plan=None):
    async with following(start_of(folder, plan)) as test:
        await test.write(text)
        test.runner.wind_up(SOURCE, has_stopped=True)
    return load_results(folder / "run")


async def test_it_warns_then_calls_the_stop_where_the_predictor_does(tmp_path):
    predictor, told = OnlinePredictor(50), {}
    places = [n / 50 for n in range(130)]
    stop_mm = next(mm for mm in places if predictor.update(mm, round(stress_kpa(50, mm), 2)).stop)
    async with following(start_of(tmp_path)) as test:
        await test.write(HEAD + shear(50, 0, 0.98))
        for mm in places[50:]:
            told |= dict.fromkeys(await test.write(shear(50, mm, mm)), mm)
        assert test.runner.status().prompt.code == "watch_stop_now"
    assert told["stop_near"] < told["stop"] == pytest.approx(stop_mm, abs=0.021)


async def test_a_stage_that_is_stopped_late_is_judged_as_it_really_went(tmp_path, monkeypatch):
    monkeypatch.setattr(caller, "MIN_STILL_S", 0.0)
    async with following(start_of(tmp_path)) as test:
        await test.write(HEAD + shear(50, 0, 2.4))
        await until(lambda: test.runner.outcomes)
        assert test.runner.outcomes[0].basis == "predicted"
        assert "stop" in await test.write(shear(50, 2.42, 5.5))  # The logger was only slow.
        await test.write(shear(100, 0, 6))
        await until(lambda: test.runner.state is State.COMPLETED)
    first, last = (results := load_results(tmp_path / "run")).stages
    assert (first.basis, first.stop_displacement_mm) == ("measured", 5.5)
    (call,) = (finding.reason for finding in first.findings if finding.code == "watch_stopped")
    assert call.params["called_mm"] < 2.4
    assert (results.verdict, "stage_weakened" in codes(last)) == ("doubtful", True)


async def test_the_call_comes_back_if_the_box_moves_on_in_the_very_next_look(tmp_path, monkeypatch):
    def move_on(update):
        if isinstance(update, StageOutcome) and update.stop_displacement_mm < 2.5:
            append(test.path, shear(50, 2.42, 2.6))

    monkeypatch.setattr(caller, "MIN_STILL_S", 0.0)
    async with following(start_of(tmp_path)) as test:
        test.runner.listeners.append(move_on)
        await test.write(HEAD + shear(50, 0, 2.4))
        await until(lambda: test.runner.outcomes and test.runner.outcomes[0].stop_displacement_mm > 2.5)
    assert [event.kind for event in test.events].count("stop") == 2


async def test_only_the_newest_stop_of_a_backlog_is_urgent(tmp_path):
    async with following(start_of(tmp_path, plan_keys((50, 100, 200)))) as test:
        kinds = await test.write(HEAD + shear(50, 0, 2.4) + shear(100, 0, 2.6))
    assert [kind for kind in kinds if kind.startswith("stop")] == ["stop_missed", "stop"]


async def test_a_resumed_test_has_each_reading_once_though_the_log_was_rotated_meanwhile(tmp_path):
    start, path = start_of(tmp_path), tmp_path / "log.csv"
    async with following(start) as test:
        await test.write(HEAD + shear(50, 0, 2.2) + shear(100, 0, 1) + "1.0")
    append(path, "2,57.77,100\n" + shear(100, 1.04, 2))
    path.rename(tmp_path / "log.csv.1")
    append(path, HEAD + shear(100, 2.02, 3))
    async with following(start, resume=True) as test:
        await test.write()
        assert "stop" in await test.write(shear(100, 3.02, 6))
        test.runner.submit(OperatorCommand(action="end_stage"), SOURCE)
    with RunReader(start.folder) as record:
        places = [(sample.stage, round(50 * sample.displacement_mm)) for _, sample in record.readings()]
        assert places == [(1, n) for n in range(111)] + [(2, n) for n in range(301)]
        assert (record.state, len(record.outcomes())) == (State.COMPLETED, 2)


async def test_an_earlier_test_in_the_log_is_left_out_unless_its_shear_goes_on(tmp_path):
    append(tmp_path / "log.csv", HEAD + shear(200, 0, 6) + shear(50, 0, 0.5))
    async with following(start_of(tmp_path, takes_old_readings=False)) as test:
        await test.write()
        assert await test.write(shear(50, 0.5, 0.5) * 3) == []
        assert await test.write(shear(50, 0.52, 0.7)) == ["stage"]
    assert load_results(tmp_path / "run").reading_count == 26 + 3 + 10


@pytest.mark.parametrize(("row", "head"), [(BARE, BARE_HEAD), ("{mm:.2f},{kpa:.2f},{normal}", HEAD)])
async def test_a_box_that_is_not_wound_back_begins_its_next_stage_where_it_stands(tmp_path, row, head):
    false_start = shear(50, 0, 0.2, row, change=lambda kpa: 2 * kpa)
    text = head + false_start + shear(50, 0, 2, row) + shear(100, 0, 6, row, gauge_mm=2)
    first, last = (results := await results_of(tmp_path, text)).stages
    assert (first.start_offset_mm, last.start_offset_mm) == (None, pytest.approx(2, abs=0.03))
    assert first.peak_shear_stress_kpa == pytest.approx(stress_kpa(50, 3.2), rel=0.05)
    assert (first.rate_mm_per_min, results.verdict) == (None, "sound")
    assert ("watch_unchecked_normal_stress" in results.unchecked_codes) == (row == BARE)


@pytest.mark.parametrize(
    ("rows", "keys", "code"),
    [
        (shear(100, 0, 6, change=lambda kpa: kpa + 6), {}, "curves_not_zeroed"),
        (shear(100, 0, 6, change=lambda kpa: min(kpa, 60)), {}, "curves_clipped"),
        (shear(50, 0, 6), {}, "stage_normal_stress_off"),
        (shear(100, 0, 6), {"shear": {"rate_mm_per_min": 5}}, "stage_undrained"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
async def test_what_is_wrong_with_a_log_makes_its_stage_doubtful(tmp_path, rows, keys, code):
    (stage,) = (await results_of(tmp_path, HEAD + rows, plan_keys((100,), **keys))).stages
    assert (stage.verdict, code in codes(stage)) == ("doubtful", True)


async def test_a_log_that_states_another_box_is_doubtful(tmp_path):
    results = await results_of(tmp_path, "Box area: 100 cm2\n" + HEAD + shear(100, 0, 2), plan_keys((100,)))
    assert "watch_other_box" in codes(results.stages[0])


async def test_a_last_stage_that_is_still_rising_is_not_measured(tmp_path):
    results = await results_of(tmp_path, HEAD + shear(100, 0, 1.5), plan_keys((100,)))
    assert (results.stages[0].basis, results.state) == ("predicted", State.INTERRUPTED)


async def test_a_stage_can_be_sent_on_to_failure_but_nothing_is_paused(tmp_path):
    async with following(start_of(tmp_path)) as test:
        assert "stop" in await test.write(HEAD + shear(50, 0, 2.4))
        with pytest.raises(CommandRefusedError):
            test.runner.submit(OperatorCommand(action="pause"), SOURCE)
        with pytest.raises(CommandRefusedError):  # Its stop has been called, so nothing would fail.
            test.runner.submit(OperatorCommand(action="drop_stage", stage_number=2), SOURCE)
        test.runner.submit(OperatorCommand(action="shear_to_failure"), SOURCE)
        assert "stop" not in await test.write(shear(50, 2.42, 3))
        assert "stop" in await test.write(shear(50, 3.02, 6))


async def test_a_folder_with_no_log_yet_is_not_called_missing(tmp_path):
    (folder := tmp_path / "logs").mkdir()
    reader, said = (
        LogReader(replace(start_of(tmp_path).setup, path=folder), None, Bookmark(), lambda: False),
        [],
    )
    await reader.look(said.append)
    folder.rmdir()
    await reader.look(said.append)
    assert [message.code for message in said] == ["watch_no_log_yet", "watch_file_unreadable"]


async def test_a_share_that_hangs_raises_an_alarm_and_loses_nothing(tmp_path, monkeypatch):
    answers, look = threading.Event(), LogFile.look
    monkeypatch.setattr("shearpilot.runtime.watch.reading.SLOW_LOOK_S", 0.05)
    monkeypatch.setattr(caller, "UNREADABLE_AFTER_S", 0.0)
    async with following(start_of(tmp_path)) as test:
        await test.write(HEAD + shear(50, 0, 1))
        monkeypatch.setattr(LogFile, "look", lambda file: answers.wait() and look(file))
        await until(lambda: test.runner.state is State.SUSPENDED)
        assert (test.events[-1].kind, test.events[-1].code) == ("idle", "watch_file_not_answering")
        append(test.path, shear(50, 1.02, 2.4))
        answers.set()
        assert "stop" in await test.write()
        assert test.runner.state is State.RUNNING


async def test_a_quiet_log_and_the_stop_reach_the_broker_and_the_alarm(tmp_path):
    append(path := tmp_path / "log.csv", HEAD + shear(50, 0, 1))
    with Mosquitto(tmp_path) as mosquitto, webhook() as hook:
        async with subscribed(mosquitto.port) as subscriber:
            followed = runner.LogRunner(start_of(tmp_path, alarm_after_idle_s=0.1))
            broker = Broker(MqttSettings(url=mosquitto.url))
            task = asyncio.create_task(run_with_alarms(followed, Alarms([hook.url]), broker))
            await until(lambda: hook.alarms)
            append(path, shear(50, 1.02, 2.4))
            (stop,) = await until(
                lambda: [event for event in subscriber.on("shearpilot/box/events") if event["kind"] == "stop"]
            )
            followed.interrupt(SOURCE)
            await task
    assert (stop["stage"], stop["stop_reason"], stop["basis"]) == (1, "target_mobilization", "predicted")
    titles = [alarm["title"] for alarm in hook.alarms]
    assert titles == ["box: the log has stopped growing", "box: stop the shear now"]


async def test_an_end_by_error_raises_an_alarm(tmp_path):
    append(tmp_path / "log.csv", "Displacement,Shear\n" + shear(50, 0, 1, BARE))
    with webhook() as hook:
        await run_with_alarms(runner.LogRunner(start_of(tmp_path)), Alarms([hook.url]), None)
    assert "Nothing will say when to stop" in hook.alarms[0]["message"]


@pytest.mark.parametrize(("travel_mm", "stages_begun"), [(0.5, 1), (1.5, 2)])
async def test_bringing_the_drive_up_to_the_box_is_no_stage_unless_it_goes_far(
    tmp_path, travel_mm, stages_begun
):
    async with following(start_of(tmp_path)) as test:
        await test.write(HEAD + shear(50, 0, 2.2) + shear(50, 0, travel_mm, change=lambda _: 0))
        assert len(test.runner.follower.progress.stages) == stages_begun
        await test.write(shear(100, 0, 0.5, gauge_mm=travel_mm))
        assert bool(test.runner.follower.marks.doubts) == (stages_begun == 2)
