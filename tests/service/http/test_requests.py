"""How a body is read, how an error is given, and whom an answer is worded for."""

import asyncio
import threading

import pytest

from shearpilot.core.tasks import BoundedThreads, start_task
from shearpilot.messages.reader import current_reader, reading_as
from shearpilot.messages.units import US
from shearpilot.service.http import requests
from tests.service.mosquitto import TIMEOUT_S, until
from tests.service.served import plan, played, served

PAGE = {"Shearpilot-Audience": "page", "Shearpilot-Units": "us"}
STOP = b'{"action": "emergency_stop"}'


@pytest.fixture
async def service(tmp_path):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        yield service


async def test_a_problem_has_its_key_and_code_and_is_worded_for_its_reader(service):
    bad = plan(stages=[{"normal_stress_kpa": 100}, {"normal_stress_kpa": -1}])
    script = (await service.http.post("plans/check", json=bad)).json()
    (problem,) = script["problems"]
    assert (problem["key"], problem["code"]) == ("stages[2].normal_stress_kpa", "value_out_of_range")
    assert script["detail"] == f"plan: stages[2].normal_stress_kpa: {problem['message']}"

    page = await service.http.post("rigs/box/plans/check", json=bad, headers=PAGE)
    (problem,) = page.raise_for_status().json()["problems"]
    assert (problem["key"], problem["message"].endswith(" psf.")) == ("stages[2].normal_stress_kpa", True)

    for method, path, status, key, code in [
        ("GET", "nowhere", 404, None, "http_status"),
        ("PATCH", "stop", 405, None, "http_status"),
        ("GET", "lab/jobs?skip=-1", 422, "skip", "value_out_of_range"),
        ("GET", "lab/tests/x", 422, "test", "value_not_whole"),
        ("POST", "lab/preview", 422, "options", "value_missing"),
        ("POST", "plans", 422, None, "http_body_missing"),
    ]:
        answer = await service.http.request(method, path)
        (problem,) = answer.json()["problems"]
        assert (answer.status_code, problem["key"], problem["code"]) == (status, key, code)
    other_site = await service.http.post("stop", headers={"Origin": "http://other.example"})
    assert other_site.json()["code"] == "access_other_origin"


async def test_a_cached_view_is_each_readers_own(service):
    await service.start("box", plan(1, limits={"max_shear_force_n": 100}))
    await service.when_free("box")
    page, script = [(await service.http.get("rigs/box", headers=h)).json() for h in (PAGE, {})]
    assert page["reason_code"] == script["reason_code"] is not None
    assert ("lbf" in page["reason"], "lbf" in script["reason"]) == (True, False)
    result = (await service.http.get(f"runs/{page['run']}/result", headers=PAGE)).json()
    assert all("kPa" not in heading for heading in result["stage_table"]["headings"])
    assert all(event["code"] for event in (await service.get("rigs/box/live"))["events"])


async def test_a_thread_has_the_requests_reader_and_a_task_that_outlives_it_does_not():
    async def reader():
        return current_reader()

    with reading_as("page", US):
        assert await BoundedThreads("test", 1, 1).run(current_reader) == ("page", US)
        task = start_task("test", reader())
    assert await task == current_reader()


async def test_a_stop_is_taken_whatever_its_client_calls_it(service):
    for content, headers in [
        (STOP, {}),
        (STOP, {"Content-Type": "application/x-www-form-urlencoded"}),
        (b"\xef\xbb\xbf" + STOP, {"Content-Type": "text/plain", "Shearpilot-Units": "cubits"}),
    ]:
        (await service.http.post("rigs/box/commands", content=content, headers=headers)).raise_for_status()


async def test_a_stop_passes_a_large_body_that_is_being_checked(service, monkeypatch):
    began, may_end, decode = threading.Event(), threading.Event(), requests.decode

    def decode_slowly(*arguments):
        began.set()
        may_end.wait(TIMEOUT_S)
        return decode(*arguments)

    monkeypatch.setattr(requests, "decode", decode_slowly)
    monkeypatch.setattr(requests, "_LARGE_BODIES", BoundedThreads("test", 1, max_waiting=1))
    large = plan(stages=[{"normal_stress": 50}] * 50)
    check = asyncio.create_task(service.http.post("rigs/box/plans/check", json=large))
    await until(began.is_set)
    assert (await service.http.post("plans/check", json=large)).status_code == 429
    assert (await service.http.post("rigs/other/plans/check", json=large)).status_code == 404
    (await service.command("box", "emergency_stop")).raise_for_status()
    assert not check.done()
    may_end.set()
    assert (await check).json()["problems"][0]["key"] == "stages[1].normal_stress"


async def test_a_large_body_is_checked_only_for_a_caller_who_has_the_right(tmp_path):
    good, token = plan(stages=[{"normal_stress_kpa": 50}] * 50), "t" * 20
    async with served(tmp_path, http={"operate_token": token}) as service:
        assert (await service.http.post("plans/check", content="[" * 1000)).status_code == 401
        answer = await service.http.post(
            "plans/check", json=good, headers={"Authorization": f"Bearer {token}"}
        )
        assert len(answer.json()["stages"]) == 50
