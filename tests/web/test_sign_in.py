"""Stop on the sign-in screen."""

from playwright.async_api import expect

from tests.service.served import served
from tests.web.browser import PHONE, button, check_screen, type_in

ADA = {"name": "Ada", "password": "correct horse"}


async def test_stop_works_on_the_sign_in_screen_until_it_is_revoked(tmp_path, page):
    async def sign_in():
        await type_in(page, {"Name": ADA["name"], "Password": ADA["password"]})
        await button(page, "Sign in").click()

    await page.set_viewport_size(PHONE)
    async with served(tmp_path, demo_pace=0.1) as service:
        await service.http.put("lab/accounts", json=ADA | {"role": "administrator"})
        await service.http.post("session", json=ADA)
        await page.goto(f"{service.address}#/settings")
        await expect(page.locator("form")).to_contain_text("Stop needs a sign-in")
        await sign_in()
        await button(page, "Sign out").click()
        await expect(page.locator("form")).to_contain_text("Stop works in this browser")
        await check_screen(page)
        await page.locator("#stop").click()
        await service.when("demo-1", lambda rig: rig["state"] != "running")
        await expect(page.locator("#toast")).to_contain_text("demo-1")

        await sign_in()
        await expect(button(page, "Revoke Stop from Ada")).to_be_visible()
        await check_screen(page)
        await button(page, "Revoke Stop from Ada").click()
        await button(page, "Revoke").click()
        await expect(page.locator("form")).to_contain_text("Stop needs a sign-in")

        service.web.lab.records.path.write_bytes(b"")
        await service.web.sign_ins.reload()
        await page.reload()
        await expect(page.locator("form")).to_contain_text("Restore a backup")
        await check_screen(page)
