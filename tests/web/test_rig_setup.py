"""Set-up, calibration and the Bench in the page."""

import re
import shutil
import tomllib

from playwright.async_api import expect

from shearpilot.core.clock import LoopClock
from shearpilot.core.signals import Channel
from shearpilot.devices.setup import load_rig
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import make_setup, needs_terminals, sand
from tests.devices.test_calibration_log import RELEASED
from tests.service.served import played, served
from tests.web.browser import (
    PHONE,
    answer,
    button,
    check_screen,
    field,
    link,
    problem_beside,
    type_in,
    unfold,
)

LIMIT = "Maximum shear force, N"


async def test_set_up_marks_what_is_unsaved_undoes_nobodys_change_and_keeps_calibrations(tmp_path, page):
    (saved := tmp_path / "saved-rigs").mkdir()
    path, unsaved = saved / "box.toml", page.locator(".unsaved")
    shutil.copy(RELEASED / "rig.calibrations.toml", saved / "box.calibrations.toml")
    async with played(saved, "box"), served(tmp_path) as service:
        await page.goto(f"{service.address}#/rigs/box/setup")
        await expect(field(page, LIMIT)).to_have_value("10000")
        await expect(unsaved).to_be_hidden()
        await type_in(page, {LIMIT: 9})
        await link(page, "Calibration").click()
        await link(page, "Set-up").click()
        await expect(unsaved).to_be_visible()
        await expect(field(page, LIMIT).locator("..")).to_have_attribute("data-saved", "Saved: 10000")

        path.write_text(path.read_text().replace("max_shear_force_n = 10000", "max_shear_force_n = 2000"))
        await button(page, "Save rig").click()
        await expect(page.locator("aside")).to_contain_text("somebody has changed this rig's file")
        await check_screen(page)
        await button(page, "Discard changes").click()
        await expect(field(page, LIMIT)).to_have_value("2000")
        await expect(unsaved).to_be_hidden()

        await type_in(page, {"Instrument's name": "plc"})
        await unfold(page, "More about the vertical gauge")
        await type_in(page, {"Zero and slope, in mm": "0; 5"})
        await button(page, "Save rig").click()
        await expect(page.locator(".by-hand")).to_be_visible()
        await link(page, "Set-up").click()
        await answer(page, "Rename rig", "Rename", {"New name": "left"})
        await expect(page.locator("h1")).to_have_text("left")
        sensors = load_rig(path).sensors
        assert [sensors[role].scale.slope(0) for role in ("shear_force", "vertical_gauge")] == [1.09, 5]
        await answer(page, "Retire rig", "Retire it")
        assert await service.get("rigs") == []


async def test_on_a_phone_a_sensor_is_calibrated_and_restored_and_the_bench_stays_still(tmp_path, page):
    async def take(known, raw):
        frames["box"]._sensors[Channel.SHEAR_FORCE].offset = raw
        await type_in(page, {"Known value, N": known})
        await button(page, "Take reading").dblclick()
        await expect(field(page, "Known value, N")).to_have_value("")

    await page.set_viewport_size(PHONE)
    log = tmp_path / "box.calibrations.toml"
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/rigs/box/calibrate/shear_force")
        await type_in(page, {"Known value, N": "1,000\n"})
        await expect(problem_beside(page, "Known value, N")).to_contain_text("Is that 1000 or 1.000")
        await take("10 kg", 89.97)
        await take("0,5 kN", 458.7)
        await expect(page.locator("#take tbody th")).to_have_text(["98.0665 N", "500 N"])
        await expect(page.locator("#keep")).to_contain_text("This is a large change")
        await type_in(page, {"Calibrated against": "Ring 7\n"})
        await expect(page.locator("dialog")).to_have_count(0)
        await button(page, "Save calibration").dblclick()
        await expect(page.locator("dialog")).to_contain_text(re.compile("large change.*no spare point"))
        assert not log.exists()
        await button(page, "Save it").dblclick()
        cell = page.locator(".rows > li", has_text="Shear load cell")
        await unfold(cell, "History")
        assert len(tomllib.loads(log.read_text())["calibrations"]) == 1
        await check_screen(page)
        await answer(page, "Restore", "Restore it")
        assert load_rig(tmp_path / "box.toml").sensors["shear_force"].scale(354) == 354

        frames["box"]._sensors[Channel.SHEAR_FORCE].offset = 0
        await link(page, "Bench").click()
        await expect(page.locator(".at-hand dd").first).to_contain_text("N")
        jog, told = button(page, "Jog back"), page.locator(".answer")
        for rate, words in (("900", "60 mm/min"), ("fast", "Jog rate"), ("0,1", "Moving")):
            await type_in(page, {"Jog rate, mm/min": rate})
            await jog.hover()
            places = [await each.bounding_box() for each in (jog, button(page, "Seat the box"))]
            await page.mouse.down()
            await expect(told).to_contain_text(words)
            for part in (told, page.locator(".at-hand dd").first):
                await expect(part).to_be_in_viewport(ratio=1)
            now = [await each.bounding_box() for each in (jog, button(page, "Seat the box"))]
            assert all(abs(a["y"] - b["y"]) < 1.5 for a, b in zip(places, now, strict=True))
            await page.mouse.up()
        await check_screen(page)


@needs_terminals
async def test_a_simulator_on_serial_ports_is_added_by_the_paths_that_it_prints(tmp_path, page):
    (elsewhere := tmp_path / "simulator").mkdir()
    setup = make_setup(elsewhere)
    keys = setup.file.model_dump(mode="json", exclude_unset=True)
    async with play_rig(setup, sand().make_frame(), LoopClock()), served(tmp_path) as service:
        keys["links"]["bus"]["port"] = "elsewhere.pty"
        (await service.http.post("rigs", json=keys)).raise_for_status()
        await page.goto(f"{service.address}#/rigs/mixed/setup")
        bus = page.get_by_role("group", name="Connection 1")
        await type_in(bus, {"Serial port": elsewhere / "rig.toml"})
        await expect(problem_beside(bus, "Serial port")).to_contain_text("no simulator has a port there")
        await type_in(bus, {"Serial port": setup.links["bus"].place})
        await button(page, "Save rig").click()
        await expect(page.get_by_label("Instruments").locator("[data-tone=good]")).to_have_count(6)
