"""What the page offers and promises while a test runs is what then happens."""

import re

from playwright.async_api import expect

from tests.service.served import plan, played, served
from tests.web.browser import PHONE, answer, button, check_screen, field, link


def with_weights_and_no_load_cell(path):
    text = re.sub(r"\n\[normal_(load|force)\]\n(.+\n)+", "\n", path.read_text())
    path.write_text(f"{text}\n[dead_weights]\nlever_ratio = 10\nhanger_load_kg = 0\n")


async def test_stages_are_changed_between_loads_of_weights(tmp_path, page):
    stages = [{"normal_stress_kpa": kpa, "end": "mobilization"} for kpa in (50, 100, 200)]
    stages[1] |= {"end": "displacement", "end_displacement_mm": 0.3}
    stages[2] |= {"rate_mm_per_min": 1, "target_mobilization": 0.5, "end": "limit"}
    shear = {"rate_mm_per_min": 2, "target_mobilization": 0.4, "failure_limit_mm": 1}
    keys = plan(stages=stages, shear=shear, finish="unload", wait_after_stage="always")
    tile, dialog = page.locator("[data-text=normal]"), page.locator("dialog")
    await page.set_viewport_size(PHONE)
    async with played(tmp_path, "box") as frames:
        with_weights_and_no_load_cell(tmp_path / "box.toml")
        async with served(tmp_path, "box") as service:
            run = (await service.start("box", keys))["run"]
            await page.goto(f"{service.address}#/rigs/box")
            await expect(tile).to_have_text("Normal stress 0.0 kPa · going to 50.0 kPa")

            await link(page, "Stages").click()
            await button(page, "Alter stage 3").click()
            await field(page, "Rate, mm/min").fill("")
            await expect(field(page, "Rate, mm/min")).to_have_attribute("placeholder", "2 (as in the plan)")
            await dialog.locator("summary", has_text="More").click()
            await field(page, "Target mobilization, %").fill("")
            await button(page, "Alter stage").click()
            await expect(dialog).to_have_count(0)
            altered = (await service.get("rigs/box/plan"))["stages"][2]
            assert (altered["rate_mm_per_min"], altered["target_mobilization"]) == (2, 0.4)
            await answer(page, "Drop stage 3", "Drop stage")
            await expect(page.locator(".rows li")).to_have_count(2)

            # The promise was true when the question was opened, and is no longer.
            await button(page, "Drop stage 2").click()
            await expect(dialog).to_contain_text("Stage 1 goes to failure in its place.")
            frames["box"].hang(180)
            await service.command("box", "confirm")
            await service.when("box", lambda rig: rig["prompt_code"] == "prompt_decide")
            await button(page, "Drop stage").click()
            await expect(dialog.get_by_role("alert")).to_contain_text("would be unloaded without failing")
            await check_screen(page)
            await button(page, "Cancel").click()
            await expect(page.locator("[data-text=notice]")).to_contain_text("Confirm to go on")
            await button(page, "Drop stage 2").click()
            await expect(dialog).to_contain_text("The specimen will be unloaded without failing.")
            await button(page, "Drop stage").click()
            await expect(page.locator(".rows li")).to_have_count(1)

            await button(page, "Stop").click()
            await service.when_free("box")
            await page.goto(f"{service.address}#/runs/{run}")
            await answer(page, "Resume", "Resume test")
            await button(page, "Done, go on").click()
            await expect(page.locator("[data-text=notice]")).to_have_text("The weights can be taken off")
            await expect(tile).to_have_text("Last normal stress 50.0 kPa")
