"""A laboratory's mark and template, in the settings page."""

import io

from PIL import Image
from playwright.async_api import expect
from pypdf import PdfReader

from tests.service.served import served
from tests.web.browser import PHONE, answer, button, check_screen, field, link, type_in
from tests.web.test_lab import downloaded


async def send(page, opener, label, name, content):
    await button(page, opener).click()
    await field(page, label).set_input_files({"name": name, "mimeType": "", "buffer": content})
    await type_in(page, {"Your name": "Ann"})
    await button(page, "Save").click()


async def test_a_lab_changes_the_template_previews_it_and_goes_back(tmp_path, page):
    async with served(tmp_path) as service:
        await page.goto(service.address)
        await link(page, "Lab").click()
        await link(page, "Settings").click()
        Image.new("RGB", (90, 120), "purple").save(mark := io.BytesIO(), "PNG")
        await send(page, "Change the accreditation mark", "PNG or JPEG picture", "m.png", mark.getvalue())
        await expect(page.get_by_alt_text("The accreditation mark")).to_be_visible()
        standard = await downloaded(page, "Download the standard template")

        await send(page, "Upload a template", "Typst file", "own.typ", b"#nothing")
        await expect(page.locator("dialog")).to_contain_text("fails in line 1: unknown variable")
        await page.keyboard.press("Escape")
        assert not (await service.get("lab/settings"))["has_template"]

        await send(page, "Upload a template", "Typst file", "own.typ", standard + b"\nOur own words")
        await expect(page.locator("#letterhead")).to_contain_text("your own template")
        (preview,) = PdfReader(io.BytesIO(await downloaded(page, "Preview"))).pages
        assert all(words in preview.extract_text() for words in ("Our own words", "SIMULATED TEST"))
        await page.set_viewport_size(PHONE)
        await check_screen(page)
        await answer(page, "Use the standard template", "Use it")
        await expect(page.locator("#letterhead")).to_contain_text("use the standard template")
