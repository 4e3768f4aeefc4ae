"""What a rig's page and a result's page say, and where they lead."""

import asyncio
import json
from contextlib import closing

from playwright.async_api import expect

from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.record.writer import RunWriter
from shearpilot.service.mqtt.peers import Peers
from shearpilot.service.web_process import demo_plan
from tests.lab.filed import new_test
from tests.runtime.running import run_plan
from tests.service.served import plan, played, served
from tests.web.browser import button, field, link


def test_the_demo_gives_no_warning(tmp_path):
    finished = run_plan(tmp_path / "run", plan=demo_plan().model_dump(exclude_unset=True))
    assert [event.message for event in finished.of(Event) if event.level != "info"] == []
    assert finished.results.verdict == "sound"


def test_another_pcs_rig_offers_no_command():
    peers = Peers("pc-1", [])
    status = {"name": "box", "pc": "pc-2", "actions": ["start", "unload"]}
    peers.on_status("shearpilot/box/status", json.dumps(status).encode())
    assert [rig.actions for rig in peers.rigs()] == [()]


async def test_a_run_that_a_power_cut_left_running_ends_when_its_rig_starts_another(tmp_path):
    keys = plan(consolidation={"until": "time", "minimum_min": 600})
    async with played(tmp_path, "box"):
        async with served(tmp_path, "box") as service:
            run = (await service.start("box", keys))["run"]
        with closing(RunWriter.reopen(tmp_path / "runs" / run)) as writer:
            writer.set_state(State.RUNNING, None)
        async with served(tmp_path, "box") as service:
            assert (await service.get(f"runs/{run}/result"))["results"]["state"] == "running"
            await service.start("box", keys)
            assert (await service.get(f"runs/{run}/result"))["results"]["state"] == "interrupted"


async def test_a_rig_names_its_sample_and_its_hold_and_leads_to_its_test(tmp_path, page):
    keys = plan(0.5, stages=[{"normal_stress_kpa": 100}, {"normal_stress_kpa": 200}])
    keys["stages"][0]["holds"] = [{"at_displacement_mm": 0.1, "duration_min": 900}]
    keys["stages"][1]["rate_mm_per_min"] = 0.01
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await service.http.post("lab/jobs", json={"number": "J-7"})
        await service.http.post("lab/jobs/1/samples", json={"location": "BH1"})
        await service.http.post("lab/samples/1/tests")
        (await service.http.post("rigs/box/runs", json={"plan": keys, "test": 1})).raise_for_status()
        await page.goto(f"{service.address}#/rigs/box")
        await expect(page.locator("[data-text=test]")).to_contain_text("job J-7, BH1")
        await expect(page.locator("[data-text=phase]")).to_have_text("Holding")
        await service.command("box", "end_stage")
        rig = await service.when("box", lambda rig: (rig["stage"], rig["phase"]) == (2, "shearing"))
        assert not rig["holding"]

        await button(page, "Stop").click()
        await expect(page.locator(".rig .verdict")).to_contain_text("so far. The test can still be resumed")
        await link(page, "Go to test 1 in the lab").click()
        await expect(page.locator("[data-text=next]")).to_contain_text("Resume it on its rig")

        # What has been sent cannot be cancelled, and its late answer leaves the user where they went.
        sent = asyncio.Queue()
        await page.route("**/resume", lambda route: sent.put_nowait(route))
        await link(page, "Rigs").click()
        await button(page, "Resume").click()
        await button(page, "Resume test").click()
        await expect(button(page, "Cancel")).to_be_disabled()
        await link(page, "Runs").click()
        async with page.expect_response("**/resume"):
            await (await sent.get()).fulfill(json={"name": "box"})
        await expect(page.locator(".runs")).to_contain_text("Faulted")
        assert page.url.endswith("#/runs")


async def test_a_result_has_its_residual_points_and_a_long_list_its_pages(tmp_path, page):
    keys = plan(2, residual={"traverse_mm": 2, "max_traverses": 2}, specimen={"height_mm": 20})
    (residual,) = (await asyncio.to_thread(run_plan, tmp_path / "runs" / "a", plan=keys)).results.residuals
    async with served(tmp_path) as service:
        await page.goto(f"{service.address}#/runs")
        await expect(page.locator(".runs")).to_contain_text("Simulated")
        await page.locator(".runs h2 a").click()
        await expect(page.locator("#residuals")).to_contain_text(f"{residual.shear_stress_kpa:.1f}")
        await expect(page.locator("#envelope .point")).to_have_count(2)

        for number in range(51):
            await service.http.post("lab/jobs", json={"number": f"J-{number}"})
        await link(page, "Lab").click()
        await expect(page.locator("tbody tr")).to_have_count(50)
        await service.http.post("lab/jobs", json={"number": "Added meanwhile"})
        await button(page, "Show more").click()
        await expect(page.locator("tbody tr")).to_have_count(52)
        assert len(set(await page.locator("tbody th").all_text_contents())) == 52
        await expect(button(page, "Show more")).to_be_hidden()


async def test_a_doubtful_stage_is_shown_at_once_and_the_test_waits_for_a_decision(tmp_path, page):
    keys = plan(
        3, stages=[{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}], wait_after_stage="doubtful"
    )
    keys["stages"][0]["minimum_time_to_failure_min"] = 60
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await service.start("box", keys)
        await page.goto(f"{service.address}#/rigs/box")
        await expect(page.locator(".rig .verdict")).to_contain_text(
            "Stage 1 is doubtful: it may not have been"
        )
        rig = await service.when("box", lambda rig: rig["state"] == "waiting")
        assert (rig["stage_verdicts"], rig["stage"]) == ({"1": "doubtful"}, 1)
        await expect(page.locator("[data-text=notice]").first).to_contain_text("Confirm to go on")


async def test_a_doubtful_envelope_leads_to_the_plan_of_one_more_specimen(tmp_path, page):
    new_test(tmp_path / "runs").add_run("staged", 140, 180, 220)
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/tests/1")
        await expect(page.locator("[data-text=bound]")).to_contain_text("Lower bound")
        await button(page, "Test one more specimen").click()
        remedy = (await service.get("lab/tests/1"))["result"]["results"]["remedy"]
        await expect(field(page, "Stage 1, kPa")).to_have_value(f"{remedy['normal_stress_kpa']:g}")
        await expect(field(page, "Stage 2, kPa")).to_have_count(0)
