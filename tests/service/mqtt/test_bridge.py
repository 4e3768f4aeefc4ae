import json

import pytest

from shearpilot.record.reader import RunReader
from shearpilot.service.mqtt import peers
from shearpilot.service.mqtt.peers import Peers
from tests.service.mosquitto import Mosquitto, subscribed, until
from tests.service.served import AWKWARD_NAME, plan, played, served, write_rig

PUBLIC_TOPICS = {
    f"shearpilot/box/{leaf}" for leaf in ("status", "readings", "estimate", "events", "command", "ack")
}
SAMPLE_KEYS = (
    "time_s stage step phase displacement_mm shear_stress_kpa normal_stress_kpa vertical_mm doubted run utc_s"
)


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


async def test_the_public_topics_carry_a_test_and_commands_are_off_unless_enabled(tmp_path, mosquitto):
    mqtt = {"url": mosquitto.url, "period_s": 0.1}
    async with (
        subscribed(mosquitto.port) as seen,
        played(tmp_path, "box"),
        served(tmp_path, "box", mqtt=mqtt) as service,
    ):
        await service.start("box", plan(0.5, specimen={"name": AWKWARD_NAME}))
        estimate = (await until(lambda: seen.on("shearpilot/box/estimate")))[0]
        assert (estimate["basis"], estimate["stage"]) == ("predicted", 1)
        assert "are off" in (await seen.command("box", "abort", "a"))["reason"]
        assert (await service.get("rigs/box"))["state"] == "running"

        assert {message.topic.value for message in seen.messages} == PUBLIC_TOPICS
        assert set(seen.on("shearpilot/box/readings")[-1]) == {*SAMPLE_KEYS.split(), "further"}
        async with subscribed(mosquitto.port) as latecomer:
            (retained,) = await until(lambda: [message for message in latecomer.messages if message.retain])
        assert json.loads(retained.payload)["specimen_name"] == AWKWARD_NAME


async def test_killing_the_broker_changes_nothing_in_the_record_and_commands_work_after(tmp_path, mosquitto):
    """The demo's simulator steps in time with its runner, so two runs can be compared reading by reading."""
    mqtt = {"url": mosquitto.url, "commands": True, "period_s": 0.1}
    a_plan = plan(shear={"rate_mm_per_min": 0.5, "end": "mobilization"})

    def recorded(rig):
        with RunReader(tmp_path / "runs" / rig["run"]) as record:
            return (
                [sample for _, sample in record.readings()],
                record.commands(),
                record.estimates(),
                record.outcomes(),
            )

    async with served(tmp_path, demo_pace=25, mqtt=mqtt) as service:
        await service.command("demo-1", "abort")
        await service.start("demo-2", a_plan)
        undisturbed = recorded(await service.when_free("demo-2"))

        await service.start("demo-2", a_plan)
        runner = service.control._tests["demo-2"].runner
        first_broker = mosquitto.process  # On a busy machine, the test may be past that poll already.
        runner.listeners.append(lambda _: runner.polls >= 50 and first_broker.kill())
        await until(lambda: service.web.bridge.broker.problem)
        first_broker.wait()
        mosquitto.start()
        assert recorded(await service.when_free("demo-2")) == undisturbed

        await service.start("demo-2", plan(0.001))
        async with subscribed(mosquitto.port) as seen:
            await until(lambda: any(s["state"] == "running" for s in seen.on("shearpilot/demo-2/status")))
            assert (await seen.command("demo-2", "pause", "after"))["result"] == "accepted"
        assert (await service.get("rigs/demo-2"))["state"] == "paused"


async def test_another_pcs_rigs_are_listed_read_only_until_it_leaves(tmp_path, mosquitto):
    async def other(condition):
        async def look():
            return next(
                (rig for rig in await here.get("rigs") if rig["pc"] == "pc-2" and condition(rig)), None
            )

        return await until(look)

    for name in ("mine", "theirs"):
        write_rig(tmp_path, name)
    async with served(tmp_path, "mine", mqtt={"url": mosquitto.url}) as here:
        async with served(tmp_path, "theirs", name="pc-2", mqtt={"url": mosquitto.url}):
            rig = await other(lambda rig: rig["online"])
            assert (rig["name"], rig["read_only"], rig["actions"]) == ("theirs", True, [])
            assert "belongs to pc-2" in (await here.command("theirs", "abort")).json()["detail"]
        assert (await other(lambda rig: rig["problem"]))["state"] == "offline"


async def test_a_command_is_refused_while_another_pc_has_a_rig_of_that_name(tmp_path, mosquitto):
    write_rig(tmp_path, "box")
    async with (
        subscribed(mosquitto.port) as seen,
        served(tmp_path, "box", mqtt={"url": mosquitto.url, "commands": True}) as service,
    ):
        await until(lambda: seen.on("shearpilot/box/status"))
        await seen.client.publish("shearpilot/box/status", '{"name": "box", "pc": "pc-2"}', retain=True)
        await until(lambda: service.web.bridge.peers.namesake_of("box"))
        assert "both would obey" in (await seen.command("box", "abort", "a"))["reason"]


def test_a_malformed_status_is_ignored_and_a_silent_pc_is_marked(monkeypatch):
    heard = Peers("pc-1", [])
    for payload in (
        b"\xff",
        b"[]",
        b'{"name": "a", "pc": "x", "sample": 1}',
        b'{"name": "other", "pc": "x"}',
    ):
        heard.on_status("shearpilot/a/status", payload)
    assert heard.rigs() == []
    for number in range(2 * peers.MAX_PEERS):
        heard.on_status(f"shearpilot/{number}/status", json.dumps({"name": str(number), "pc": "x"}).encode())
    assert [rig.problem for rig in heard.rigs()] == [None] * peers.MAX_PEERS
    monkeypatch.setattr(peers, "SILENT_AFTER_S", -1)
    assert "Nothing heard from x" in str(heard.rigs()[0].problem)
