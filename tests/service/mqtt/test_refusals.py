"""Brokers that speak only MQTT 3.1.1, and brokers that refuse a topic."""

import json
import signal
from pathlib import Path

import pytest

from shearpilot.messages import Message
from shearpilot.runtime.watch.runner import LogRunner
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.config import MqttSettings
from shearpilot.service.mqtt import broker as broker_module
from shearpilot.service.mqtt import connection, rejections
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.mqtt.channel import RigChannel
from shearpilot.service.mqtt.commands import NO_COMMANDS, CommandHandler
from shearpilot.service.watching import run_with_alarms
from tests.runtime.watch.frames import start_of
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.service.mqtt.old_broker import PUBLISH, SUBSCRIBE, WAYS_TO_REFUSE_5, proxied
from tests.service.served import served, write_rig
from tests.support import system_file

STATUS, EVENTS, READINGS, COMMAND = (
    f"shearpilot/box/{leaf}" for leaf in ("status", "events", "readings", "command")
)


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(broker_module, "FIRST_RETRY_S", 0.01)


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


def with_rights(folder, *topics):
    (folder / "acl").write_text("".join(f"topic {topic}\n" for topic in topics))
    return Mosquitto(folder, f"allow_anonymous true\nacl_file {folder / 'acl'}")


class Client:
    def __init__(self, url, folder, commands=False):
        async def obey(command, source):
            self.obeyed.append(command.action)

        self.obeyed, self.warnings = [], []
        self.broker = Broker(MqttSettings(url=url, commands=commands))
        self.broker.warn = self.warnings.append
        self.channel = RigChannel(self.broker, "box", CommandHandler(obey, folder / "ledger").answer)
        self.refused = lambda: [str(problem) for problem in self.channel.rejections.problems()]


@pytest.mark.parametrize("way", WAYS_TO_REFUSE_5)
async def test_a_broker_without_mqtt_5_is_published_to(mosquitto, tmp_path, monkeypatch, way):
    def new_client(*arguments, speaks_5):
        is_ignored = speaks_5 and WAYS_TO_REFUSE_5[way] is None  # Nothing else may be waited out.
        monkeypatch.setattr(broker_module, "ANSWER_WITHIN_S", 0.2 if is_ignored else 1000)
        return real_client(*arguments, speaks_5=speaks_5)

    real_client = Broker._client
    monkeypatch.setattr(Broker, "_client", new_client)
    async with subscribed(mosquitto.port) as seen, proxied(mosquitto.port, WAYS_TO_REFUSE_5[way]) as proxy:
        client = Client(proxy.url, tmp_path)
        async with client.channel:
            client.channel.publish("events", {"kind": "stop"})
            assert await until(lambda: seen.on(EVENTS)) == [{"kind": "stop"}]
        await until(lambda: not seen.on(STATUS)[-1]["online"])
    assert (client.broker.protocol, client.refused()) == ("3.1.1", [])


async def test_its_commands_are_refused_until_it_learns_mqtt_5(mosquitto, tmp_path):
    async with subscribed(mosquitto.port) as seen, proxied(mosquitto.port) as proxy:
        client = Client(proxy.url, tmp_path, commands=True)
        async with client.channel:
            await until(lambda: seen.on(STATUS))
            await seen.client.publish(COMMAND, bytes(connection.MAX_MESSAGE_BYTES + 1), qos=1)
            for retain in (False, True):
                answer = await seen.command("box", "abort", f"id-{retain}", retain=retain)
                assert answer == {
                    "id": f"id-{retain}",
                    "result": "refused",
                    "reason": str(NO_COMMANDS),
                    "code": NO_COMMANDS.code,
                }
            assert client.warnings == client.broker.problems() == [NO_COMMANDS]

            proxy.rejections_left = 0
            proxy.hang_up()
            await until(lambda: "retained command" in seen.on("shearpilot/box/ack")[-1]["reason"])
            assert (await seen.command("box", "pause", "new"))["result"] == "accepted"
    assert (client.obeyed, client.broker.problems()) == (["pause"], [])
    assert [status["online"] for status in seen.on(STATUS)][:3] == [True, False, True]  # the last will


async def test_a_broker_that_hangs_up_once_is_not_taken_for_an_old_one(mosquitto, tmp_path):
    async with proxied(mosquitto.port, b"") as proxy:
        proxy.rejections_left, client = 1, Client(proxy.url, tmp_path)
        async with client.channel:
            assert await until(lambda: client.broker.protocol) == "5"


async def test_a_wrong_account_on_an_old_broker_is_named(tmp_path):
    with Mosquitto(tmp_path, "allow_anonymous false") as mosquitto:
        async with proxied(mosquitto.port) as proxy, (client := Client(proxy.url, tmp_path)).channel:
            assert "Not authorized" in str(await until(lambda: client.broker.problem))


@pytest.mark.parametrize(("is_old", "words"), [(False, "(not authorized)"), (True, "may be dropping")])
async def test_a_refused_publish_is_told_once_and_stands_until_it_is_allowed(
    tmp_path, monkeypatch, is_old, words
):
    def publish():
        client.channel.publish("events", {})
        client.channel.publish("readings", {})
        return client.refused()

    monkeypatch.setattr(connection, "HANDED_BACK_WITHIN_S", 0.5)
    with with_rights(tmp_path, "read #", f"write {STATUS}") as mosquitto:
        async with proxied(mosquitto.port) as proxy:
            client = Client(proxy.url if is_old else mosquitto.url, tmp_path)
            async with client.channel:
                await until(lambda: publish() and client.channel.rejections.count >= 4)
                (sentence,) = client.refused()
                assert all(part in sentence for part in (words, EVENTS, READINGS))
                assert [
                    sum(topic in told.params["topics"] for told in client.warnings)
                    for topic in (EVENTS, READINGS)
                ] == [
                    1,
                    1,
                ]
                (tmp_path / "acl").write_text("topic readwrite #\n")
                mosquitto.process.send_signal(signal.SIGHUP)
                await until(lambda: not publish())


@pytest.mark.parametrize("is_old", [False, True])
async def test_a_topic_that_makes_the_broker_hang_up_holds_up_no_other_and_loses_nothing(
    mosquitto, tmp_path, monkeypatch, is_old
):
    monkeypatch.setattr(rejections, "ASK_AGAIN_AFTER_S", 0.5)
    async with subscribed(mosquitto.port) as seen, proxied(mosquitto.port) as proxy:
        proxy.rejections_left = float("inf") if is_old else 0
        proxy.forbidden = {(PUBLISH, EVENTS), (SUBSCRIBE, COMMAND)}
        client = Client(proxy.url, tmp_path, commands=True)
        client.channel.publish("events", {"kind": "stop"})
        client.channel.publish("readings", {})
        async with client.channel:
            await until(lambda: seen.on(READINGS))
            assert [each.partition(" (it hangs up each time)")[0] for each in client.refused()] == [
                f"The MQTT broker refuses a subscription to {COMMAND}",
                f"The MQTT broker refuses messages to {EVENTS}",
            ]
            proxy.forbidden = set()
            await until(lambda: client.channel.publish("readings", {}) or not client.refused())
        assert await until(lambda: seen.on(EVENTS)) == [{"kind": "stop"}]


@pytest.mark.parametrize("is_old", [False, True])
async def test_the_service_shows_refused_subscriptions_in_its_log_health_and_rigs(tmp_path, caplog, is_old):
    """Mosquitto's ACL file grants every subscription, and only this plug-in refuses one."""
    rights = {"publishClientSend": True, "publishClientReceive": True, "subscribe": False}
    (tmp_path / "rights.json").write_text(json.dumps({"defaultACLAccess": rights}))
    plugin = system_file(Path("/usr/lib"), "*/mosquitto_dynamic_security.so")
    settings = f"allow_anonymous true\nplugin {plugin}\nplugin_opt_config_file {tmp_path / 'rights.json'}"
    write_rig(tmp_path, "box")
    with Mosquitto(tmp_path, settings) as mosquitto:
        async with proxied(mosquitto.port) as proxy:
            mqtt = {"url": proxy.url if is_old else mosquitto.url, "commands": True}
            async with served(tmp_path, "box", mqtt=mqtt) as service:
                rig = await service.when("box", lambda rig: len(rig["broker_problems"]) == 2 + 2 * is_old)
                health = await service.http.get(f"{service.address}healthz")
                metrics = (await service.http.get(f"{service.address}metrics")).text
    told = " ".join(rig["broker_problems"])
    assert "so no command arrives" in told and "so other PCs' rigs are not seen" in told
    assert all(sentence in caplog.text for sentence in rig["broker_problems"])
    assert (health.status_code, rig["problem"]) == (200, None)
    protocol = "3.1.1" if is_old else "5"
    mqtt_health = health.json()["mqtt"]
    assert mqtt_health.pop("problem_codes")[-1] == "mqtt_refused_subscribe"
    assert mqtt_health == {
        "status": "failing",
        "protocol": protocol,
        "problems": rig["broker_problems"],
    }
    assert f"shearpilot_mqtt_refused_total {2 + is_old}.0" in metrics


@pytest.mark.parametrize("is_old", [False, True])
async def test_watch_says_so_even_when_it_ends_at_once(tmp_path, monkeypatch, is_old):
    def end_once_connected():
        if broker.connected:
            runner.follower.tell("warning", Message("text", text="Odd row."))
            runner.interrupt(Message("text", text="Enough."))

    monkeypatch.setattr("shearpilot.service.mqtt.channel.FLUSH_WITHIN_S", 6)  # half of it is waited out
    (tmp_path / "log.csv").touch()
    runner, told = LogRunner(start_of(tmp_path)), []
    runner.after_look = end_once_connected
    with with_rights(tmp_path, f"readwrite {STATUS}") as mosquitto:
        async with proxied(mosquitto.port) as proxy:
            broker = Broker(MqttSettings(url=proxy.url if is_old else mosquitto.url))
            broker.warn = told.append
            await run_with_alarms(runner, Alarms([]), broker)
    assert EVENTS in told[-1].params["topics"]
