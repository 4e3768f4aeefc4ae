"""The page in headless Chromium."""

import json
import re

import pytest
from playwright.async_api import async_playwright, expect

from shearpilot.core.signals import Channel
from tests.server.mosquitto import PATIENCE_S
from tests.server.served import AWKWARD_NAME, played, served
from tests.support import system_program

OPERATE, VIEW = "operate-0123456789", "view-0123456789abc"
OFFLINE = (
    "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"
)
expect.set_options(timeout=1000 * PATIENCE_S)


@pytest.fixture
async def page():
    errors, requested = [], []
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=system_program("chromium"), args=OFFLINE.split()
        )
        page = await browser.new_page()
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: re.search("Error|Policy", line.text) and errors.append(line.text))
        page.on("request", lambda request: requested.append(request.url))
        yield page
        await browser.close()
    assert errors == []
    assert all(re.match("(blob:)?http://127.0.0.1:", url) for url in requested)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


async def test_a_test_is_started_from_the_form_watched_paused_and_downloaded(tmp_path, page):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(service.address)
        await page.get_by_role("link", name="New test").click()
        await page.get_by_label("Specimen name").fill(AWKWARD_NAME)
        await button(page, "Remove last").click()
        await page.get_by_label("Stage 2, kPa").fill("9000")
        await page.get_by_label("Rate, mm/min").fill("0.1")
        await page.get_by_label("Least consolidation").fill("0")
        await button(page, "Start test").click()
        await expect(page.locator("form .notice.bad")).to_contain_text("does not fit the rig")
        await page.get_by_label("Stage 2, kPa").fill("120")
        await button(page, "Start test").click()

        await expect(page.locator("[data-text=test]")).to_contain_text(AWKWARD_NAME)
        peak, curve = page.locator(".tiles .predicted"), page.locator("#curve .js-line").last
        await expect(peak).to_contain_text(re.compile(r"Predicted peak.*\d\s+kPa.*band"))
        await expect(page.locator("#curve")).to_contain_text("Planned stop")
        first_peak, first_curve = await peak.text_content(), await curve.get_attribute("d")
        await expect(peak).not_to_have_text(first_peak)
        await expect(curve).not_to_have_attribute("d", first_curve)

        await button(page, "Pause").click()
        await expect(page.locator(".pill")).to_have_text("Paused")
        await button(page, "Rate").click()
        await page.locator("dialog input").fill("3")
        await button(page, "Set rate").click()
        await expect(page.locator("#events")).to_contain_text("Set rate to 3")
        await button(page, "Continue").click()
        await expect(page.get_by_role("link", name="New test")).to_be_visible()
        await expect(page.locator(".pill")).to_have_text("Completed")
        await expect(page.locator(".rig .verdict")).to_contain_text("Verdict: ")
        await expect(page.locator("#envelope")).to_contain_text(re.compile("φ′.*with predicted peaks"))

        await page.get_by_role("link", name="Runs").click()
        await expect(page.locator(".runs")).to_contain_text(AWKWARD_NAME)
        async with page.expect_download() as download:
            await page.get_by_role("link", name="JSON").click()
        file = await download.value
        results = json.loads((await file.path()).read_text(encoding="utf-8"))
        assert file.suggested_filename.endswith("-run.json")
        assert [stage["normal_stress_kpa"] for stage in results["stages"]] == [
            50,
            120,
        ]
        assert await page.locator("main img").count() == 0


async def test_on_a_phone_it_signs_in_keeps_stop_in_view_and_shows_when_it_is_stale(tmp_path, page):
    async def sign_in(token):
        await page.get_by_label("Access token").fill(token)
        await button(page, "Sign in").click()

    await page.clock.install()
    await page.set_viewport_size({"width": 360, "height": 700})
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
        await button(page, "Abort").click()  # its question must not cover Stop either
        await page.locator(".results").scroll_into_view_if_needed()
        assert await page.evaluate("scrollY > 0 && document.documentElement.scrollWidth <= innerWidth")
        await expect(button(page, "Stop")).to_be_in_viewport(ratio=1)
        await button(page, "Stop").click()
        await expect(page.locator(".rig [data-text=notice]")).to_have_text("Emergency stop")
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
        await expect(page.locator("#toast")).to_contain_text("give it a new zero")
        await button(page, "Resume").click()
        await page.get_by_text("A sensor no longer reads as it did").click()
        await page.get_by_label("Horizontal gauge").select_option("new_zero")
        await button(page, "Resume test").click()
        await expect(page.locator("#events")).to_contain_text("was given a new zero (-")
        await expect(page.locator(".pill")).to_have_text("Running")
