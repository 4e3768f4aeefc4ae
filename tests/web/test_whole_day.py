"""From a service with no rig to a second finished test, with no terminal."""

import re
import tomllib

from playwright.async_api import expect

from shearpilot.core.clock import LoopClock
from shearpilot.devices.setup import load_rig
from shearpilot.devices.templates import rig_template
from shearpilot.simulator.played_rig import play_rig
from shearpilot.simulator.scenario import load_scenario
from tests.devices.rigs import patient
from tests.service.served import served
from tests.support import free_port
from tests.web.browser import (
    DESKTOP,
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

SPEED = 60


async def each_size(page):
    """It ends on the phone, where a button is the hardest to reach."""
    for size in (DESKTOP, PHONE):
        await page.set_viewport_size(size)
        yield size


async def check_each_screen(page):
    async for size in each_size(page):
        await check_screen(page, with_axe=size is PHONE)


def reading(page, role):
    return page.locator(".readings li", has_text=role).locator(".value")


async def set_up(page, port):
    await expect(page.get_by_role("heading", name="Set up a rig")).to_be_visible()
    await field(page, "This rig is the simulator, on this PC").check()
    await choose(page, {"Profile": "Simulated shear frame"})
    await expect(field(page, "Capacity of the shear load cell, N")).to_have_attribute("aria-required", "true")
    await type_in(
        page,
        {
            "Rig's name": "box-1",
            "Time between readings, s": 1,
            "Simulator's speed, ×": SPEED,
            "Network address": "127.0.0.1",
            "TCP port": 70000,
            "Instrument's name": "frame",
            "Capacity of the shear load cell, N": 5000,
            "Maximum shear force, N": 5000,
            "Maximum normal force, N": 5000,
            "Maximum rate, mm/min": 30,
            "Maximum travel, mm": "19,5",
        },
    )
    await expect(problem_beside(page, "TCP port")).to_contain_text("65535")
    await type_in(page, {"TCP port": port})
    await button(page, "Connect").click()
    await expect(reading(page, "Horizontal gauge")).to_contain_text("mm")
    await answer(page, "Try the directions", "Try them")
    await expect(page.locator(".directions li", has_text="Horizontal gauge")).to_have_attribute(
        "data-tone", "good"
    )
    await check_each_screen(page)
    await button(page, "Save rig").click()
    await expect(page.locator(".by-hand").locator("..").get_by_label("Instruments")).to_contain_text(
        "Answers"
    )
    await check_each_screen(page)


async def calibrate(page):
    await link(page, "Calibration").click()
    await link(page, "Calibrate the normal load cell").click()
    for count, (force_n, settled) in enumerate(
        {2000: r"^19[67]\d", 1000: r"^98\d", 0: r"^-?\d\."}.items(), 1
    ):
        await answer(page, "Set the load", "Set load", {"Normal load, N": force_n})
        await expect(reading(page, "Normal load cell")).to_have_text(re.compile(settled))
        await type_in(page, {"Known value, N": force_n})
        await button(page, "Take reading").click()
        await expect(page.locator("#take tbody tr")).to_have_count(count)
    await expect(page.locator(".residuals .point")).to_have_count(3)
    await type_in(page, {"Calibrated against": "Ring 7"})
    await check_each_screen(page)
    await button(page, "Save calibration").click()
    await expect(page.locator(".rows li", has_text="Normal load cell")).to_contain_text(
        re.compile("Due on .*Ring 7", re.DOTALL)
    )
    await unfold(page.locator(".rows li", has_text="Normal load cell"), "History")
    await check_each_screen(page)


async def start_a_test_and_abort_it(page):
    await link(page, "New test").click()
    await button(page, "Remove stage 3").click()
    await unfold(page, "Consolidation")
    await choose(page, {"Go on": "After the minimum time"})
    await type_in(page, {"Rate, mm/min": "0,02", "Minimum time under each load, min": "0,2"})
    await type_in(page, {"Specimen name": "First", "Stage 1, kPa": 80, "Stage 2, kPa": 160})
    await expect(page.locator("aside tbody")).to_contain_text("576\u00a0N")
    await answer(page, "Save plan", "Save", {"Plan's name": "Two stages"})
    await check_each_screen(page)
    await button(page, "Start test").click()
    await expect(page.locator("[data-text=finish]")).to_contain_text("Ends about")

    await link(page, "Stages").click()
    await button(page, "Add a stage").click()
    await type_in(page, {"Normal stress, kPa": 9000})
    async for size in each_size(page):
        await button(page, "Add stage").click()
        await expect(problem_beside(page, "Normal stress, kPa")).to_be_in_viewport()
        await expect(button(page, "Add stage")).to_have_attribute("aria-busy", "false")
        await check_screen(page, with_axe=size is PHONE)
    await type_in(page, {"Normal stress, kPa": 320})
    await button(page, "Add stage").click()
    await expect(page.locator(".rows")).to_contain_text("Stage 3 · 320")
    await check_each_screen(page)

    await link(page, "Test").click()
    await expect(page.locator("[data-text=stress]")).to_have_text(re.compile(r"^(2[2-9]|[3-9]\d)"))
    await check_each_screen(page)
    await answer(page, "Abort", "Abort test")


async def unload_and_run_another(page):
    await link(page, "New test").click()
    await choose(page, {"Saved plan": "Two stages"})
    await expect(field(page, "Specimen name")).to_have_value("")
    await type_in(page, {"Specimen name": "Second", "Rate, mm/min": 3})
    error = page.get_by_role("alert").filter(has_text="unload it")
    async for _ in each_size(page):
        await button(page, "Start test").click()
        await expect(button(page, "Start test")).to_have_attribute("aria-busy", "false")
        await expect(error).to_be_in_viewport(ratio=1)
    await expect(error).not_to_contain_text("shearpilot")
    await link(page, "Cancel").click()
    await answer(page, "Unload", "Unload now")
    await expect(page.locator("[data-text=byHand]")).to_contain_text("The rig is unloaded")
    await link(page, "New test").click()
    await expect(field(page, "Specimen name")).to_have_value("Second")
    await button(page, "Start test").click()
    await expect(page.locator(".pill")).to_have_text("Completed")
    await expect(page.locator(".rig .verdict")).to_contain_text("Verdict: ")
    await expect(page.locator("#envelope")).to_contain_text(re.compile("φ′.*with predicted peaks"))
    await check_each_screen(page)


async def test_a_rig_is_set_up_calibrated_run_changed_aborted_unloaded_and_run_again(tmp_path, page):
    (lab := tmp_path / "lab").mkdir()
    frame_port = free_port()
    (tmp_path / "rig.toml").write_text(patient(rig_template(frame_port, SPEED)))
    await page.set_viewport_size(PHONE)
    setup, frame = load_rig(tmp_path / "rig.toml"), load_scenario("dense-sand").make_frame()
    async with play_rig(setup, frame, LoopClock(SPEED)), served(lab) as service:
        await page.goto(service.address)
        await set_up(page, frame_port)
        await calibrate(page)
        await start_a_test_and_abort_it(page)
        await unload_and_run_another(page)
        await expect(page.locator(".stages b")).to_have_text([re.compile(r"· 80\s"), re.compile(r"· 160\s")])
        await expect(page.locator("[data-text=friction]")).to_have_text(re.compile(r"^(3[7-9]|4[0-6])\."))

    rig = tomllib.loads((lab / "saved-rigs" / "box-1.toml").read_text())
    assert (rig["limits"]["max_travel_mm"], rig["shear_drive"]["instrument"]) == (19.5, "frame")
