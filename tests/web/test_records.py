"""Finding, withdrawing, cancelling and signing out, on a phone."""

import re

from playwright.async_api import expect

from tests.lab.filed import new_test
from tests.service.served import served
from tests.web.browser import PHONE, answer, button, check_screen, choose, field, link, type_in

ADA = {"name": "Ada", "password": "correct horse"}
SAMPLE = "Évry at 2.50\u00a0m, sample\u00a04"
WHY = {"Why": "The wrong sample"}


async def find_and_withdraw(page):
    await link(page, "To issue").click()
    await expect(page.get_by_role("region", name="Tests")).to_contain_text("Zoë")
    await link(page, "Jobs").click()
    await type_in(page, {"Find a job or a test": "建筑 evry"})
    await page.get_by_role("link", name=re.compile(r"^Test\s1")).click()
    await answer(page, "Issue", "Issue it")
    await expect(button(page, "Cancel the test")).to_have_count(0)
    await answer(page, "Withdraw", "Withdraw it", WHY)
    await expect(page.locator("#certificates")).to_contain_text(
        re.compile("Withdrawn by Ada.*The wrong sample")
    )
    await check_screen(page)


async def cancel_and_restore(page):
    amended = {"Tested by": "Zoë Ng", "Remarks for the certificate": "Roots"}
    await answer(page, "Amend the test", "Amend", amended | WHY)
    await expect(page.locator(".heading")).to_contain_text("Tested by Zoë Ng")
    await link(page, "Job J-7").click()
    await button(page, "Edit the job").click()
    await choose(page, {"Language of its documents": "German", "AGS4 version": "4.0.4"})
    await button(page, "Save").click()
    await answer(page, f"Cancel {SAMPLE}", "Mark it as cancelled", WHY)
    await expect(page.locator(".samples")).to_contain_text("Cancelled by Ada")
    await answer(page, "Cancel the job", "Mark it as cancelled", {"Why": "Sent in error"})
    await answer(page, "Restore the job", "Restore it", WHY)
    await answer(page, f"Restore {SAMPLE}", "Restore it", WHY)
    await button(page, f"Edit {SAMPLE}").click()
    await expect(page.locator("datalist option")).to_have_count(22)
    await page.keyboard.press("Escape")
    await button(page, f"New test of {SAMPLE}").dblclick()
    await answer(page, "Cancel the test", "Mark it as cancelled", WHY)
    await link(page, "Job J-7").click()
    await expect(page.locator(".samples .badge")).to_have_text(["Draft", "Cancelled"])
    results, buttons = [
        await page.locator(f".samples .{part}").bounding_box() for part in ("stack", "buttons")
    ]
    assert results["y"] + results["height"] <= buttons["y"]
    await check_screen(page)


async def test_a_mistake_is_found_and_taken_back_and_an_account_is_corrected(tmp_path, page):
    filed = new_test(tmp_path / "runs", job={"client": "中国建筑"}, sample={"location": "Évry"})
    filed.add_run("one", 50, project={"tester": "Zoë"})
    filed.enter()
    filed.check()
    await page.set_viewport_size(PHONE)
    async with served(tmp_path) as service:
        await service.http.put("lab/accounts", json=ADA | {"role": "administrator"})
        await page.goto(f"{service.address}#/jobs")
        await type_in(page, {"Name": ADA["name"], "Password": ADA["password"]})
        await button(page, "Sign in").click()
        await find_and_withdraw(page)
        await cancel_and_restore(page)

        await link(page, "Settings").click()
        await answer(page, "Edit the details", "Save", {"Footer of certificates": "Laboratory 17"})
        await answer(page, "Edit Ada", "Save", {"Name": "Ada King", "New password": "another long one"})
        await expect(page.locator("footer")).to_contain_text("Ada King")
        passwords = {"Present password": "another long one", "New password": "and a third one"}
        await answer(page, "Change my password", "Change it", passwords)
        await link(page, "Rigs").click()
        await button(page, "Sign out").click()
        await expect(field(page, "Password")).to_be_visible()
        await expect(button(page, "Sign out")).to_have_count(0)
    test = filed.test
    assert (test.remarks, test.laboratory.footer) == ("Roots", "Laboratory 17")
    assert (test.job.details.language, test.job.details.ags_version) == ("de", "4.0.4")
