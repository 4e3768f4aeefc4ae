"""A file that does not explain itself is settled in the preview, and its options serve the next one."""

from urllib.parse import unquote

from playwright.async_api import expect

from tests.lab.test_uploads import LOGGED
from tests.service.served import served
from tests.web.browser import PHONE, button, check_screen, choose, field, type_in, unfold


async def pick(page, text, name="log.csv"):
    await field(page, "File of curves").set_input_files(
        {"name": name, "mimeType": "", "buffer": text.encode()}
    )


async def open_a_test(page, service):
    await service.http.post("lab/jobs", json={"number": "J"})
    await service.http.post("lab/jobs/1/samples", json={"location": "BH1"})
    await service.http.post("lab/samples/1/tests")
    await page.goto(f"{service.address}#/tests/1")
    await button(page, "Upload curves").click()


async def test_columns_and_units_are_picked_in_the_preview_and_saved(tmp_path, page):
    async with served(tmp_path) as service:
        await open_a_test(page, service)
        await pick(page, LOGGED)
        preview = page.get_by_role("region", name="Preview")
        await expect(preview).to_contain_text("Choose the two columns.")
        await expect(field(page, "Shear column")).to_have_attribute("data-in-doubt", "")
        await expect(preview).to_contain_text("3: <b>Ch2")
        await choose(page, {"Displacement column": "2: Ch1", "Shear column": "3: <b>Ch2"})
        await type_in(page, {"Displacement unit": "mm", "Shear unit": "N", "Box's side or diameter, mm": 60})
        await type_in(page, {"Normal stress of each curve, kPa": 100, "Your name": "Technician A"})
        await unfold(page, "Save these options")
        await type_in(page, {"Save as": "Old frame"})
        await expect(preview).to_contain_text("It will be read as")
        await expect(preview.locator(".curves")).to_contain_text("75.0\u00a0kPa")
        await page.set_viewport_size(PHONE)
        await check_screen(page)
        await field(page, "No curve was stopped early").check()
        async with page.expect_request(lambda request: "/curves" in request.url) as sent:
            await button(page, "Upload").click()
        assert '"stopped_early":[]' in unquote((await sent.value).url)
        await expect(page.locator("#sources")).to_contain_text("log.csv")
        (stage,) = (await service.get("lab/tests/1"))["result"]["results"]["stages"]
        assert (stage["normal_stress_kpa"], round(stage["peak_shear_stress_kpa"], 6)) == (100, 75)

        await button(page, "Upload curves").click()
        await choose(page, {"Saved options": "Old frame"})
        await expect(field(page, "Box's side or diameter, mm")).to_have_value("60")
        await expect(field(page, "Normal stress of each curve, kPa")).to_have_value("")
        again = {"name": "old FRAME", "options": {"box_size": 100}}
        assert (await service.http.post("lab/import-options", json=again)).status_code == 409
        await unfold(page, "Save these options")
        await button(page, "Delete the saved options").click()
        await expect(field(page, "Save as")).to_have_value("Old frame")
        assert await service.get("lab/import-options") == []
