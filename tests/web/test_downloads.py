"""A slow download shows how far it has come, and says what it leaves out."""

import shutil
import threading

from playwright.async_api import expect

from shearpilot.lab import deliveries
from tests.lab.filed import new_test
from tests.lab.test_deliveries import another_test
from tests.service.mosquitto import TIMEOUT_S
from tests.service.served import served
from tests.web.browser import PHONE, check_screen, link


async def test_a_jobs_file_shows_its_progress_and_names_a_test_that_it_leaves_out(
    tmp_path, page, monkeypatch
):
    first = new_test(tmp_path / "runs", sample={"location": "东1"})
    for filed in (first, another_test(first.lab, location="BH2")):
        filed.add_run(f"run-{filed.id}", 50, 100, 200)
    shutil.rmtree(tmp_path / "runs" / "run-1")
    seen, open_result = threading.Event(), deliveries.open_result
    monkeypatch.setattr(deliveries, "open_result", lambda *test: seen.wait(TIMEOUT_S) and open_result(*test))
    await page.set_viewport_size(PHONE)
    async with served(tmp_path) as service:
        await page.goto(f"{service.address}#/jobs/1")
        async with page.expect_download():
            await link(page, "AGS4").click()
            await expect(link(page, "0 of 2 tests")).to_be_visible()
            seen.set()
        await expect(page.locator("#toast")).to_contain_text("Test 1 (东1, at 2.5")
        await expect(page.locator("#toast")).to_contain_text("restore its run from a backup")
        await expect(link(page, "AGS4")).to_be_visible()
        await check_screen(page)
