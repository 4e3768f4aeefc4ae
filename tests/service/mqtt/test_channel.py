import asyncio
import subprocess

import pytest

from shearpilot.core import loops
from shearpilot.plan.outcomes import Event
from shearpilot.service.config import MqttSettings
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.mqtt.channel import MAX_QUEUED, RigChannel
from shearpilot.service.mqtt.commands import CommandHandler
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.support import system_program

STATUS = "shearpilot/box/status"


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def obeyed():
    return []


@pytest.fixture
def channel(mosquitto, obeyed, tmp_path):
    async def obey(command, source):
        obeyed.append(command.action)

    handler = CommandHandler(obey, tmp_path / "ledger")
    return RigChannel(Broker(MqttSettings(url=mosquitto.url), pc="pc-1"), "box", handler.answer)


async def test_what_is_published_just_before_leaving_arrives_and_then_the_rig_is_offline(mosquitto, channel):
    async with subscribed(mosquitto.port) as seen:
        async with channel:
            channel.publish("events", Event(1.5, "fault", "Overload", "error"))
        await until(lambda: len(seen.on(STATUS)) == 2)
    assert seen.on("shearpilot/box/events") == [
        {"time_s": 1.5, "kind": "fault", "message": "Overload", "level": "error"}
    ]
    assert [status["online"] for status in seen.on(STATUS)] == [True, False]


async def test_commands_work_and_the_status_is_back_after_the_broker_restarts(mosquitto, channel, obeyed):
    async with channel:
        channel.publish("status", {"state": "running"})
        await until(lambda: not channel.outbox)
        mosquitto.kill()
        mosquitto.start()
        async with subscribed(mosquitto.port) as seen:
            assert (await until(lambda: seen.on(STATUS)))[0]["state"] == "running"
            assert (await seen.command("box", "pause", "a"))["result"] == "accepted"
    assert obeyed == ["pause"]


async def test_a_retained_command_is_refused_whether_stored_or_live(mosquitto, channel, obeyed):
    async with subscribed(mosquitto.port) as seen:
        stored = asyncio.create_task(seen.command("box", "abort", "stored", retain=True))
        await until(lambda: seen.on("shearpilot/box/command"))
        async with channel:
            assert "retained" in (await stored)["reason"]
            assert "retained" in (await seen.command("box", "abort", "live", retain=True))["reason"]
    assert obeyed == []


async def test_a_retained_stop_acts_once_however_often_the_broker_sends_it(mosquitto, obeyed, tmp_path):
    async def obey(command, source):
        obeyed.append(command.action)

    handler = CommandHandler(obey, tmp_path / "ledger")
    async with subscribed(mosquitto.port) as seen:
        await seen.client.publish("shearpilot/box/command", '{"action": "emergency_stop"}', 1, retain=True)
        for result in ("accepted", "duplicate"):
            seen.messages.clear()
            async with RigChannel(Broker(MqttSettings(url=mosquitto.url)), "box", handler.answer):
                assert (await until(lambda: seen.on("shearpilot/box/ack")))[0]["result"] == result
    assert obeyed == ["emergency_stop"]


async def test_the_queue_is_bounded_while_the_broker_is_away_and_the_newest_arrive(mosquitto, channel):
    mosquitto.kill()
    for number in range(5000):
        channel.publish("events", {"number": number})
        channel.publish("readings", {"number": number})
    assert len(channel.outbox) == MAX_QUEUED + 1
    assert channel.outbox.dropped == 5000 - MAX_QUEUED
    mosquitto.start()
    async with subscribed(mosquitto.port) as seen, channel:
        await until(lambda: len(seen.messages) == MAX_QUEUED + 2)
    assert [event["number"] for event in seen.on("shearpilot/box/events")] == list(range(4500, 5000))
    assert seen.on("shearpilot/box/readings") == [{"number": 4999}]


def test_it_runs_on_the_selector_loop_that_windows_needs(mosquitto, channel):
    async def publish():
        async with channel:
            channel.publish("events", {})
            await until(lambda: not channel.outbox)
        return asyncio.get_running_loop()

    assert isinstance(loops.run(publish()), asyncio.SelectorEventLoop)


async def test_a_rig_named_with_wildcards_stays_one_level(mosquitto):
    async with (
        subscribed(mosquitto.port) as seen,
        RigChannel(Broker(MqttSettings(url=mosquitto.url)), "a/+/#"),
    ):
        assert (await until(lambda: seen.on("shearpilot/a%2F%2B%2F%23/status")))[0]["name"] == "a/+/#"


async def test_tls_and_a_password_are_both_checked(tmp_path, monkeypatch, caplog):
    certify = (
        f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=lab -keyout {tmp_path}/key"
    )
    certify += f" -out {tmp_path}/cert -addext subjectAltName=IP:127.0.0.1"
    for command in (
        [system_program("openssl"), *certify.split()],
        [system_program("mosquitto_passwd"), "-c", "-b", tmp_path / "passwords", "lab", "right-secret"],
    ):
        await asyncio.to_thread(subprocess.run, command, check=True, capture_output=True)
    settings = f"certfile {tmp_path}/cert\nkeyfile {tmp_path}/key\npassword_file {tmp_path}/passwords"

    async def problem(**keys):
        url = f"mqtts://lab@127.0.0.1:{mosquitto.port}"
        broker = Broker(MqttSettings(url=url, **keys), folder=tmp_path)
        async with RigChannel(broker, "box"):
            await until(lambda: broker.connected or broker.problem)
        return broker.problem and str(broker.problem)

    monkeypatch.setenv("SHEARPILOT_MQTT_PASSWORD", "right-secret")
    with Mosquitto(tmp_path, settings) as mosquitto:
        assert await problem(ca_file="cert") is None
        assert "Not authorized" in await problem(ca_file="cert", password="wrong-secret")
        assert "certificate verify failed" in await problem()
    assert "No link" in caplog.text
    assert "secret" not in caplog.text
