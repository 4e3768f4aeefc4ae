"""A frame check in the page."""

from playwright.async_api import expect

from shearpilot.simulator.dummies import empty_box
from tests.service.served import played, served
from tests.web.browser import answer, button, check_screen, link


async def test_the_empty_box_is_checked_and_saved(tmp_path, page):
    async with played(tmp_path, "box") as frames, served(tmp_path, "box") as service:
        frames["box"].mount(empty_box())
        await page.goto(f"{service.address}#/rigs/box/calibrations")
        await expect(page.locator(".frame")).to_contain_text("Not checked")
        await link(page, "Check the frame").click()
        await answer(page, "Check the empty box", "Start", {"Side or diameter of the box, mm": 100})
        await expect(page.locator("#findings")).to_contain_text("Box friction: ")
        await check_screen(page)
        await button(page, "Save frame check").click()
        await expect(page.locator(".frame")).to_contain_text("Only the empty box is checked")
        await page.locator(".frame summary").click()
        await expect(page.locator(".frame details")).to_contain_text("100 mm box")
        await check_screen(page)
