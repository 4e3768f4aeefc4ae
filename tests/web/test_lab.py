"""From the client's AGS file to a revised certificate, with no terminal."""

import asyncio
import io
import re

from playwright.async_api import expect
from pypdf import PdfReader

from tests.exporters.ags4_check import checked_tables
from tests.lab.test_jobs import AGS4
from tests.runtime.running import run_plan
from tests.service.served import plan, played, served
from tests.support import SHARED
from tests.web.browser import PHONE, answer, button, check_screen, choose, field, link, type_in, unfold

REAL_FILE = SHARED / "lab-files" / "project-ags4.ags"
CLIENTS_FILE = REAL_FILE.read_bytes() if REAL_FILE.exists() else AGS4.replace('"05","UT"', '"5","B"').encode()
SAMPLE = "BH01 at 3.00\u00a0m, sample\u00a0B\u00a05"
PASSWORD = "a long password"


async def downloaded(page, name):
    async with page.expect_download() as download:
        await link(page, name).click()
    return (await (await download.value).path()).read_bytes()


async def take_in_the_job(page):
    await link(page, "Lab").click()
    await link(page, "Settings").click()
    lab = {"Laboratory's name": "Soils laboratory", "Your name": "Technician A"}
    await button(page, "Edit the details").click()
    await field(page, "Whoever ran, amended or entered a test may not check it").check()
    await type_in(page, lab)
    await button(page, "Save").click()
    await link(page, "Jobs").click()
    await button(page, "Read an AGS file").click()
    await field(page, "AGS file").set_input_files({"name": "job.ags", "mimeType": "", "buffer": CLIENTS_FILE})
    await button(page, "Read it").click()
    await expect(button(page, f"New test of {SAMPLE}")).to_be_visible()
    await check_screen(page)
    await button(page, f"New test of {SAMPLE}").click()


async def shear_three_specimens(page):
    await expect(page).to_have_url(re.compile("tests"))
    address = page.url
    await button(page, "Start a run").click()
    for _ in range(2):
        await button(page, "Remove stage 2").click()
    await unfold(page, "Consolidation")
    await type_in(page, {"Rate, mm/min": 4, "Height, mm": 20, "Minimum time under each load, min": 0})
    await choose(page, {"Go on": "After the minimum time"})
    await button(page, "Start test").click()
    await expect(page.locator(".pill")).to_have_text("Completed")
    await page.goto(address)
    for stress in (100, 200):
        await button(page, "File a run").click()
        await field(page, "Run").select_option(f'"at-{stress}"')
        await button(page, "File it").click()
        await expect(page.locator("#sources")).to_contain_text(f"at-{stress}")
    await answer(page, "Amend specimen 2", "Amend", {"Wet mass, g": "144,0", "Dry mass, g": 120})
    await expect(page.locator("#specimens")).to_contain_text("20.0\u00a0%")
    await answer(page, "Enter", "Enter it")


async def check_issue_and_revise(page):
    await link(page, "To check").click()
    await page.get_by_role("link", name=re.compile(r"^Test\s\d")).click()
    await button(page, "Check").click()
    await button(page, "It is checked").click()
    await expect(page.locator("dialog")).to_contain_text("someone else must check it")
    await type_in(page, {"Your name": "Checker B"})
    await button(page, "It is checked").click()
    await answer(page, "Issue", "Issue it")
    first, strength = await downloaded(page, "Revision 1"), page.locator(".strength")
    await check_screen(page)

    before, plot = await strength.text_content(), page.locator("#curve .plot")
    await plot.scroll_into_view_if_needed()
    peak = await page.locator("#curve .point").last.bounding_box()
    await page.mouse.move(peak["x"] + 44, peak["y"] + 12)
    await page.mouse.move(peak["x"] + 45, peak["y"] + 12)
    await expect(page.locator("#curve .readout")).to_be_visible()
    await page.mouse.click(peak["x"] + 45, peak["y"] + 12)
    await expect(page.locator("dialog h2")).to_have_text("Amend stage 3")
    await type_in(page, {"Why": "The client's criterion", "Your name": "Technician A"})
    await button(page.locator("dialog"), "Amend").click()
    await expect(strength).not_to_have_text(before)
    await page.set_viewport_size(PHONE)
    await answer(page, "Check", "It is checked", {"Your name": "Checker B"})
    await answer(page, "Issue", "Issue it", {"What revision 2 corrects": "The peak of stage 3"})
    await unfold(page, "Amendments and history")
    await check_screen(page)
    assert await downloaded(page, "Revision 1") == first
    return " ".join(
        PdfReader(io.BytesIO(await downloaded(page, "Revision 2"))).pages[0].extract_text().split()
    )


async def test_a_clients_file_becomes_a_checked_certificate_and_its_revision(tmp_path, page):
    for stress in (100, 200):  # as if sheared before the job was read in
        keys = plan(4, specimen={"height_mm": 20}, stages=[{"normal_stress_kpa": stress}])
        await asyncio.to_thread(run_plan, tmp_path / "runs" / f"at-{stress}", plan=keys)
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(service.address)
        await take_in_the_job(page)
        await shear_three_specimens(page)
        certificate = await check_issue_and_revise(page)
        await page.get_by_role("link", name=re.compile("^Job J")).click()
        (sample,) = checked_tables(await downloaded(page, "AGS4"), tmp_path)["SAMP"]
        started = next(run for run in await service.get("runs") if run["rig"] == "box")

        await link(page, "Settings").click()
        await answer(page, "Add an account", "Save", {"Name": "Lab manager", "Password": PASSWORD})
        await button(page, "Sign out").click()
        await type_in(page, {"Name": "lab manager", "Password": PASSWORD})
        await button(page, "Sign in").click()
        await expect(page.locator("#accounts")).to_contain_text("Administrator")

    for words in ("SIMULATED TEST", "BH01", "revision 1. The peak of stage 3", "The client's criterion"):
        assert words in certificate
    assert [sample[key] for key in ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE")] == [
        "BH01",
        "3.00",
        "5",
        "B",
    ]
    assert "BH01, at 3 m, sample B 5" in started["sample"]
