"""The page in headless Chromium."""

import json
import re

from playwright.async_api import expect
from pytest import approx

from shearpilot.core.signals import Channel
from tests.service.mosquitto import until
from tests.service.served import AWKWARD_NAME, plan, played, served
from tests.web.browser import (
    PHONE,
    answer,
    button,
    check_screen,
    choose,
    field,
    link,
    problem_beside,
    type_in,
    unfold,
)

OPERATE, VIEW = "operate-0123456789", "view-0123456789abc"


async def test_a_test_is_started_from_the_form_watched_paused_and_downloaded(tmp_path, page):
    async def shear_on_to(displacement_mm):
        """Otherwise it creeps, so that the stage lasts however slow the browser is."""
        await service.when_shearing("box", 0)
        (await service.command("box", "set_rate", rate_mm_per_min=0.3)).raise_for_status()
        await until(lambda: frames["box"].truth.horizontal_mm > displacement_mm)
        (await service.command("box", "set_rate", rate_mm_per_min=0.001)).raise_for_status()

    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        await page.goto(service.address)
        await page.get_by_role("link", name="New test").click()
        await expect(field(page, "Soil type")).to_have_value("")
        await button(page, "Remove stage 3").click()
        await unfold(page, "Consolidation")
        await type_in(page, {"Specimen name": AWKWARD_NAME, "Minimum time under each load, min": 0})
        await expect(problem_beside(page, "Rate, mm/min")).to_contain_text("give the soil type")
        await type_in(page, {"Stage 2, kPa": 9000, "Rate, mm/min": "0.001"})
        await expect(problem_beside(page, "Stage 2, kPa")).to_contain_text("Lower it to 2777 kPa")
        await type_in(page, {"Stage 2, kPa": "1,200"})
        await page.reload()
        await expect(problem_beside(page, "Stage 2, kPa")).to_contain_text("1200 or 1.2?")
        await type_in(page, {"Stage 2, kPa": 120})
        await button(page, "Start test").click()

        await expect(page.locator("[data-text=test]")).to_contain_text(AWKWARD_NAME)
        await shear_on_to(0.4)
        peak, curve = page.locator(".tiles .predicted"), page.locator("#curve path.line").last
        await expect(peak).to_contain_text(re.compile(r"Predicted peak.*\d\s+kPa.*band"))
        await expect(page.locator("#curve")).to_contain_text("Planned stop")
        first_peak, first_curve = await peak.text_content(), await curve.get_attribute("d")
        await shear_on_to(0.7)
        await expect(peak).not_to_have_text(first_peak)
        await expect(curve).not_to_have_attribute("d", first_curve)

        await button(page, "Pause").click()
        await expect(page.locator(".pill")).to_have_text("Paused")
        await answer(page, "Rate", "Set rate", {"Rate, mm/min": "0.15"})
        assert (await service.get("rigs/box"))["rate_mm_per_min"] == 0.15
        await choose(
            page, {"Upper plot": "Consolidation, root time", "Lower plot": "Stress ratio against time"}
        )
        await expect(page.locator("#curve")).to_contain_text("Root of time")
        await expect(page.locator("#vertical path.line")).to_have_count(1)

        await choose(page, {"Units": "US"})
        await expect(page.locator(".stages")).to_contain_text("Stage 1 · 1044\u00a0psf")
        await answer(page, "Rate", "Set rate", {"Rate, in/min": "0,001"})
        await expect(page.locator("#events")).to_contain_text("rate to 0.001 in/min")
        await choose(page, {"Units": "SI"})
        await button(page, "Continue").click()
        await expect(page.locator(".pill")).to_have_text("Running")

        await page.get_by_role("link", name="Runs").click()
        await expect(page.locator(".runs")).to_contain_text(AWKWARD_NAME)
        async with page.expect_download() as download:
            await page.get_by_role("link", name="JSON").click()
        file = await download.value
        results = json.loads((await file.path()).read_text(encoding="utf-8"))
        assert file.suggested_filename.endswith("-run.json")
        assert AWKWARD_NAME in json.dumps(results).replace('\\"', '"')
        assert await page.locator("main img").count() == 0
        await check_screen(page)


async def test_on_a_phone_it_signs_in_keeps_stop_in_view_and_shows_when_it_is_stale(tmp_path, page):
    async def sign_in(token):
        await type_in(page, {"Access token": token})
        await button(page, "Sign in").click()

    await page.clock.install()
    await page.set_viewport_size(PHONE)
    async with served(
        tmp_path, demo_pace=0.1, http={"operate_token": OPERATE, "view_token": VIEW}
    ) as service:
        await page.goto(f"{service.address}#/rigs/demo-1")
        await sign_in("wrong")
        await expect(page.locator("form .notice.bad")).to_contain_text("not one of")
        await sign_in(VIEW)
        await expect(page.locator(".pill")).to_have_text("Running")
        await expect(button(page, "Pause")).to_be_hidden()
        await expect(button(page, "Stop")).to_be_disabled()

        await page.context.clear_cookies()
        await sign_in(OPERATE)
        await button(page, "Rate").click()
        await check_screen(page)
        await button(page, "Stop").click()
        await expect(page.locator("dialog")).to_have_count(0)
        await expect(page.locator(".rig [data-text=notice]")).to_have_text("Faulted: emergency stop")
        await expect(page.locator(".rig .verdict")).to_contain_text("Verdict: invalid")
        await expect(page.locator("#lost")).to_be_hidden()
    await page.clock.fast_forward(5000)
    await expect(page.locator("#lost")).to_contain_text("What you see is old")
    await expect(page.locator(".tiles")).to_have_css("opacity", "0.4")


async def test_a_knocked_gauge_is_explained_and_given_a_new_zero(tmp_path, page):
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        await service.start("box")
        await service.when_shearing("box")
        await page.goto(f"{service.address}#/rigs/box")
        frames["box"]._sensors[Channel.HORIZONTAL].offset = 2.0
        await expect(page.locator("[data-text=notice]")).to_contain_text("whether the gauge was knocked")
        await button(page, "Resume").click()
        await button(page, "Resume test").click()
        await expect(page.locator("dialog")).to_contain_text("give it a new zero")
        await choose(page, {"Horizontal gauge": "Give it a new zero"})
        await type_in(page, {"Maximum normal stress ratio": 5})
        await button(page, "Resume test").click()
        await expect(page.locator("dialog")).to_contain_text("can only be raised")  # at constant load
        await page.get_by_label("Maximum normal stress ratio").fill("")
        await button(page, "Resume test").click()
        await expect(page.locator("#events")).to_contain_text("was given a new zero (-")
        await expect(page.locator(".pill")).to_have_text("Running")


async def test_a_jog_lasts_while_its_key_is_down_and_ends_when_the_page_is_lost(tmp_path, page, monkeypatch):
    monkeypatch.setattr("shearpilot.runtime.bench.JOG_RUNS_ON_S", 4)  # A busy browser's words come late.
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:

        async def jog_past(position_mm):
            await button(page, "Jog forward").focus()
            await page.keyboard.down("Space")
            await until(lambda: frames["box"].truth.drive_position_mm > position_mm)

        async def outcome():
            bench = (await service.get("rigs/box/bench"))["bench"]
            return not bench["doing"] and bench["outcome"]

        await page.goto(f"{service.address}#/rigs/box/bench")
        await type_in(page, {"Jog rate, mm/min": "0,03"})
        await jog_past(0.25)  # for longer than one word from the page lasts
        await page.keyboard.up("Space")
        assert await until(outcome) == "Stopped."
        await jog_past(frames["box"].truth.drive_position_mm + 0.02)
        await page.route("**/api/**", lambda route: route.abort())
        assert "nothing more was heard" in await until(outcome)
        assert frames["box"].truth.drive_position_mm < 2


async def test_the_form_makes_every_kind_of_plan_from_the_keyboard(tmp_path, page):
    async def press(target):
        await target.focus()
        await page.keyboard.press("Space")

    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/rigs/box/new")
        await expect(page.locator("summary").last).to_be_in_viewport()  # the usual test fits one screen
        await choose(page, {"Soil type": "Clean sand", "Specimens": "One per stage"})
        await press(button(page, "Remove stage 3"))
        for heading in ("Masses", "Constant volume", "Creep", "Residual", "Tables", "Stage 2 alone"):
            await press(page.locator("summary", has_text=heading))
        await field(page, "Wet mass, g").last.press_sequentially("131,5")
        await press(field(page, "Follow a table before shearing"))
        await type_in(page, {"Minutes and displacement, mm": "min;mm\n1;0,2\n2;x"})
        await expect(problem_beside(page, "Minutes and displacement, mm")).to_contain_text("Line 3")
        await field(page, "Minutes and displacement, mm").press("Backspace")
        await page.keyboard.type("-0,1")
        await press(page.locator("summary", has_text="Tables"))
        await choose(page, {"During shear": "Constant stiffness"})
        await press(button(page, "Add a hold"))
        await choose(page, {"Keep": "The displacement: relaxation"})
        await press(field(page, "Slow two-way cycles before shearing"))
        await press(field(page, "Measure it after each specimen's last stage"))
        await type_in(
            page,
            {
                "Normal stiffness, kPa/mm": 150,
                "Or at displacement, mm": "0,5",
                "Hold for, min": 30,
                "Number of cycles": 3,
                "Turn at displacement, mm": ".1",
                "Normal stresses, kPa": "100; 50,5",
            },
        )
        await check_screen(page)
        await press(button(page, "Start test"))
        await expect(page.locator("[data-text=needsYou]")).to_contain_text("Needs you about")
        made = await service.get("rigs/box/plan")

    first, second = made["stages"]
    assert (made["specimen"]["wet_mass_g"], second["specimen"]["wet_mass_g"]) == (None, 131.5)
    assert (first["history"], second["history"]["displacement_mm"]) == (None, [[1, 0.2], [2, -0.1]])
    assert (first["boundary"], first["normal_stiffness_kpa_per_mm"]) == ("constant_stiffness", 150)
    assert (first["holds"][0]["keep"], first["cycles"]["amplitude_mm"]) == ("displacement", 0.1)
    assert made["residual"]["normal_stresses_kpa"] == [100, 50.5]


async def test_a_running_test_is_changed_and_its_consolidation_constructed(tmp_path, page):
    keys = plan(
        specimen={"height_mm": 20, "soil_type": "silt"},
        consolidation={"until": "time", "minimum_min": 600},
        stages=[{"normal_stress_kpa": stress} for stress in (50, 100, 200)],
    )
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await service.start("box", keys)
        await page.goto(f"{service.address}#/rigs/box/stages")
        await answer(
            page, "Alter stage 3", "Alter stage", {"Normal stress, kPa": 250, "Rate, mm/min": "0,04"}
        )
        await expect(page.locator(".rows")).to_contain_text("250")
        await answer(page, "Drop stage 2", "Drop stage")
        await answer(page, "Raise the failure limit", "Raise it", {"Failure limit, mm": 7})
        await answer(page, "Extend the consolidation", "Extend", {"Longer by, min": 900})
        stages = (await service.get("rigs/box/plan"))["stages"]
        changed = [
            [s[key] for key in ("normal_stress_kpa", "rate_mm_per_min", "failure_limit_mm")] for s in stages
        ]
        assert changed == [[50, 0.05, 7], [250, 0.04, 7]]
        rig = await service.get("rigs/box")
        assert rig["sample"]["time_s"] + rig["phase_remaining_s"] == approx(60 * 1500, rel=0.01)
        await link(page, "Test").click()
        await expect(page.locator("#curve")).to_contain_text("Drained rate at most")
        await link(page, "Rigs").click()
        await expect(page.locator(".card")).to_contain_text("Ends about")
        await check_screen(page)
        await button(page, "Stop all").click()
        await expect(page.locator(".card")).to_contain_text("Faulted: emergency stop")
