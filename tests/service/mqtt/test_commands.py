import asyncio
import json
import time
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import CommandRefusedError
from shearpilot.messages import Message
from shearpilot.service.mqtt.commands import CommandHandler
from tests.service.mosquitto import until


def payload(life_s=60, **keys):
    return json.dumps({"action": "pause", "id": "a-1", "expires_at": time.time() + life_s} | keys).encode()


def handler_and_obeyed(ledger):
    obeyed = []

    async def obey(command, source):
        obeyed.append((command.action, str(source)))

    return CommandHandler(obey, ledger), obeyed


async def test_a_command_runs_once_even_across_a_restart(tmp_path):
    ledger = tmp_path / "ledger"
    handler, obeyed = handler_and_obeyed(ledger)
    iso = (datetime.now(UTC) + timedelta(minutes=1)).isoformat()
    assert await handler.answer(payload(expires_at=iso), False) == {
        "id": "a-1",
        "result": "accepted",
        "reason": None,
        "code": None,
    }
    assert (await handler.answer(payload(), False))["result"] == "duplicate"
    assert obeyed == [("pause", "MQTT command a-1")]

    await until(lambda: ledger.exists() and ledger.read_text())
    handler, obeyed = handler_and_obeyed(ledger)
    assert (await handler.answer(payload(), False))["result"] == "duplicate"
    assert obeyed == []


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"life_s": -5}, "expired"),
        ({"life_s": 3600}, "ten minutes"),
        ({"expires_at": None}, "expires_at"),
        ({"expires_at": "2030-01-01T10:00:00"}, "timezone"),
        ({"id": "two\nlines"}, "id:"),
        ({"action": "dance"}, "action:"),
        ({"action": "set_rate"}, "rate_mm_per_min"),
    ],
)
async def test_a_bad_command_is_refused_with_the_reason(tmp_path, keys, reason):
    handler, obeyed = handler_and_obeyed(tmp_path / "ledger")
    answer = await handler.answer(payload(**keys), False)
    assert (answer["result"], obeyed) == ("refused", [])
    assert reason in str(answer["reason"])
    assert answer["code"] == answer["reason"].code


@pytest.mark.parametrize(
    "keys",
    [
        {"id": "a", "expires_at": 1},
        {"id": "a", "expires_at": "2999-01-01T00:00:00Z"},
        {"id": "a", "expires_at": "soon"},
        {"id": "a"},
        {"id": "caf\u00e9\n", "unknown": 1},
        {},
    ],
)
async def test_an_emergency_stop_needs_nothing_but_its_action(tmp_path, keys):
    handler, obeyed = handler_and_obeyed(tmp_path / "ledger")
    stop = json.dumps({"action": "emergency_stop"} | keys).encode()
    assert (await handler.answer(stop, False))["result"] == "accepted"
    await handler.answer(stop, False)
    assert [action for action, _ in obeyed] == ["emergency_stop"] * (1 if keys.get("id") == "a" else 2)


async def test_a_retained_stop_that_found_nothing_to_stop_never_stops_a_later_test(tmp_path, monkeypatch):
    async def refuse(command, source):
        raise CommandRefusedError(Message("mqtt_commands_off"))

    monkeypatch.setattr("shearpilot.service.mqtt.commands.MAX_IDS_KEPT", 1)
    ledger, stop = tmp_path / "ledger", payload(action="emergency_stop")
    assert (await CommandHandler(refuse, ledger).answer(stop, True))["result"] == "refused"
    await until(lambda: ledger.exists() and ledger.read_text())
    handler, obeyed = handler_and_obeyed(ledger)
    await handler.answer(payload(id="later"), False)
    assert (await handler.answer(stop, True))["result"] == "duplicate"
    assert obeyed == [("pause", "MQTT command later")]


@given(st.binary(max_size=60) | st.sampled_from([b"[" * 50_000, b"[]", b'{"id": "\\ud800"}', b'{"id": []}']))
def test_no_payload_breaks_the_handler(tmp_path, content):
    handler, obeyed = handler_and_obeyed(tmp_path / "ledger")
    assert (asyncio.run(handler.answer(content, False))["result"], obeyed) == ("refused", [])


async def test_an_unexpected_error_is_acknowledged_and_logged(tmp_path, caplog):
    async def fail(command, source):
        raise KeyError("a bug")

    answer = await CommandHandler(fail, tmp_path / "ledger").answer(payload(), False)
    assert (answer["result"], answer["code"]) == ("refused", "service_unexpected_error")
    assert "a bug" in caplog.text
