"""The support bundle, with a name or a secret planted wherever one can be."""

import asyncio
import json
import logging
from unittest.mock import patch

from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.devices.schema.rig import Calibration
from shearpilot.messages import Message
from shearpilot.runtime.commissioning import calibrating
from shearpilot.service.log import keep_journal, logging_to_stderr
from shearpilot.service.support.allowed import without_words
from tests.cli.commissioning import rig_in_a_thread
from tests.cli.in_process import invoke
from tests.devices.rigs import BUILT_IN, write_rig
from tests.service.served import plan, played, served
from tests.support import free_port

SECRET, NUMBER = "Zebrik", "77441"


def bundle_of(rig, *more):
    out = rig.with_name(f"{len(list(rig.parent.iterdir()))}.json")
    invoke("support", "--rig", rig, "--runs", rig.parent / "runs", "--out", out, *more)
    text = out.read_text(encoding="utf-8")
    assert SECRET.lower() not in text.lower() and rig.parent.name not in text
    return json.loads(text)


def test_the_wire_is_captured_and_nothing_moves_and_no_name_or_secret_is_kept(tmp_path):
    profile = (PROFILES_DIR / "simulated-frame.toml").read_text("utf-8")
    (tmp_path / f"{SECRET}.toml").write_text(profile.replace("Simulated shear frame", SECRET), "utf-8")
    changes = {"name": SECRET, "id": NUMBER, "instruments__frame__profile": f"{SECRET}.toml"}
    with rig_in_a_thread(tmp_path, **changes) as (rig, frame):
        pin = f'setup = [{{ address = 900, type = "uint32", value = {NUMBER} }}] # {SECRET}\n'
        rig.write_text(rig.read_text().replace("[instruments.frame]\n", f"[instruments.frame]\n{pin}"))
        calibrating.save(rig, "shear_force", Calibration(coefficients=[0, 1.09], reference=f"for {SECRET}"))
        with logging_to_stderr():
            keep_journal(tmp_path / "runs", "web")
            log = logging.getLogger("shearpilot.test")
            log.error(
                "%s %s", f"mailto://{SECRET}:{NUMBER}@x", Message("station_saved", path=rig, source=SECRET)
            )
            log.error(SECRET, exc_info=ValueError(SECRET))
        bundle = bundle_of(rig)
        assert (frame.truth.max_position_mm, frame.truth.normal_force_n) == (0, 0)
    assert bundle["rig"]["limits"]["max_shear_force_n"] == 10000
    assert bundle["calibrations_and_frame_checks"]["calibrations"][0]["coefficients"] == [0, 1.09]
    assert [m["code"] for entry in bundle["log"] for m in entry["messages"]] == ["station_saved"]
    assert bundle["log"][1]["traceback"] == ["ValueError"]
    assert {line.split()[2] for line in bundle["wire"]["frames"]} == {"<", ">"}
    assert [row["problem"] for row in bundle["wire"]["values"]] == [None] * 5
    assert f'"{NUMBER}"' not in json.dumps(bundle) and f": {NUMBER}" not in json.dumps(bundle)


def test_a_rig_that_does_not_answer_or_whose_file_is_wrong_still_gives_a_bundle(tmp_path):
    rig = write_rig(tmp_path, BUILT_IN, links__network__port=free_port())
    (instrument,) = bundle_of(rig)["wire"]["instruments"]
    assert instrument["problem"]["code"] == "link_cannot_connect"
    bundle = bundle_of(
        write_rig(tmp_path, BUILT_IN, **{SECRET: 1234, "links__network__host": f"{SECRET} pc"})
    )
    assert "links." in bundle["wire"]["problem"]["text"] and "1234" not in json.dumps(bundle)
    rig.write_text(f"{SECRET} = ")
    assert bundle_of(rig)["rig"]["problem"]["code"] == "toml_invalid"


async def test_a_running_test_is_left_alone_and_its_events_name_nobody(tmp_path):
    named = plan(name=SECRET, specimen={"name": SECRET}, project={"name": SECRET, "tester": SECRET})
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        await service.start("box", named)
        await service.when_shearing("box")
        stops, stop = [], frames["box"].stop
        frames["box"].stop = lambda: (stops.append(1), stop())
        with patch("shearpilot.service.support.bundle.run_until_signalled", asyncio.run):
            bundle = await asyncio.to_thread(bundle_of, tmp_path / "box.toml")
        assert (stops, (await service.get("rigs/box"))["state"]) == ([], "running")
    assert bundle["wire"]["frames"] == [] and "in use" in bundle["wire"]["problem"]["text"]
    assert bundle["runs"][0]["events"]


def test_text_on_the_wire_keeps_its_numbers_and_loses_its_words():
    said = (
        f"01A+0012.345\r<Idle|MPos:1.000>\n[VER:1.1h.2019:{SECRET}]\n[MSG:SSID=ab-1:IP=10.0.0.2]\n{SECRET} ok"
    )
    assert without_words(said) == "01A+0012.345\r<Idle|MPos:1.000>\n[VER:1.1]\n[hidden]\n****** ok"
