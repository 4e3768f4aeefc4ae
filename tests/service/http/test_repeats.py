"""A changing request with an Idempotency-Key is carried out once, and a stop every time."""

import asyncio

import pytest

from shearpilot.service.http import repeats
from tests.service.served import plan, played, served

KEY = {"Idempotency-Key": "one"}


@pytest.fixture
async def service(tmp_path):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        yield service


async def test_a_start_is_made_once_and_a_stop_each_time(service):
    def start(**headers):
        return service.http.post("rigs/box/runs", json={"plan": plan()}, headers=KEY | headers)

    answers = [*await asyncio.gather(start(), start()), await start()]
    assert {(answer.status_code, answer.content) for answer in answers} == {(201, answers[0].content)}
    assert sorted(answer.headers.get("idempotent-replayed", "") for answer in answers) == ["", "true", "true"]
    assert (await start(Cookie="another=caller")).json()["code"] == "station_has_a_test_already"
    await service.when_shearing("box")

    for _ in range(2):
        paused = await service.http.post("rigs/box/commands", json={"action": "pause"}, headers=KEY)
        assert (paused.json()["state"], paused.headers.get("idempotent-replayed")) == ("paused", None)
        (await service.command("box", "continue")).raise_for_status()
    for _ in range(2):
        stopped = await service.http.post("stop", headers=KEY)
        assert (stopped.json(), stopped.headers.get("idempotent-replayed")) == (["box"], None)


async def test_only_successes_are_kept_and_only_so_many(tmp_path, monkeypatch):
    async def add_test(key):
        return await service.http.post("lab/samples/1/tests", headers={"Idempotency-Key": key})

    async def ids(*keys):
        return [(await add_test(key)).json()["id"] for key in keys]

    async with served(tmp_path) as service:
        assert (await add_test("a")).status_code == 404
        for number in ("J-1", "J-2"):  # Another body is another request.
            assert (await service.http.post("lab/jobs", json={"number": number}, headers=KEY)).is_success
        assert "J-2" in (await service.http.get("lab/jobs")).text
        await service.http.post("lab/jobs/1/samples", json={"location": "BH1"})
        assert await ids("a", "a", "b", "a") == [1, 1, 2, 1]
        for limit, value, expected in [
            ("MAX_ANSWERS", 1, [2, 3]),
            ("MAX_KEPT_BYTES", 1, [4, 5]),
            ("KEPT_FOR_S", 0, [6, 7]),
        ]:
            with monkeypatch.context() as patched:
                patched.setattr(repeats, limit, value)
                assert await ids("b", "a") == expected
        monkeypatch.setattr(repeats, "MAX_ANSWER_BYTES", 1)
        assert await ids("c") == [8]
        assert (await add_test("c")).json()["code"] == "http_already_done"
        assert await ids("d") == [9]
