"""From an empty service, beside a frame that only writes a log, to an issued certificate."""

import asyncio
import io
import re

from playwright.async_api import expect
from pypdf import PdfReader

from shearpilot.record.reader import RunReader
from tests.runtime.watch.frames import HEAD, append, shear
from tests.service.served import served
from tests.support import free_port
from tests.web.browser import PHONE, answer, button, check_screen, choose, link, type_in
from tests.web.test_lab import downloaded

COUNT_BEEPS = """{
  const start = OscillatorNode.prototype.start;
  window.beeps = 0;
  OscillatorNode.prototype.start = function (at) { window.beeps++; start.call(this, at); };
}"""


class Frame:
    """Its program writes a row for each 0.02 mm."""

    def __init__(self, path):
        self.path, self.rows, self._at = path, 0, 0
        self._normal_kpa = None

    @property
    def is_in_first_stage(self):
        return self.rows == self._at

    def load(self, normal_kpa):
        self._normal_kpa, self._at = normal_kpa, 0

    def shear(self, rows):
        append(self.path, shear(self._normal_kpa, self._at / 50, (self._at + rows - 1) / 50))
        self._at, self.rows = self._at + rows, self.rows + rows

    async def shear_until_shown(self, notice, max_mm):
        while not await notice.count() and self._at / 50 < max_mm:
            self.shear(2)
            await asyncio.sleep(0.1)
        await expect(notice).to_be_visible()


async def add_the_log(page, frame):
    await page.get_by_role("link", name=re.compile("follow a frame")).click()
    await type_in(page, {"Rig's name": "frame-1", "Log file, or folder of logs": "../elsewhere.csv"})
    await expect(page.locator(".problem", has_text="only logs in")).to_be_visible()
    append(frame.path, HEAD + shear(300, 0, 6))  # yesterday's test
    await type_in(page, {"Log file, or folder of logs": frame.path.name})
    await expect(page.locator("aside tbody")).to_contain_text("300")
    await check_screen(page)
    await button(page, "Save rig").click()
    await expect(page.locator("#stop")).to_be_hidden()


async def start_from_a_sample(page):
    await link(page, "Lab").click()
    await link(page, "Settings").click()
    await answer(
        page, "Edit the details", "Save", {"Laboratory's name": "Soils", "Your name": "Technician A"}
    )
    await link(page, "Jobs").click()
    await answer(page, "New job", "Add job", {"Job number": "J1"})
    await answer(page, "Add a sample", "Add sample", {"Borehole or pit": "BH1"})
    await button(page, "New test of BH1").click()
    await button(page, "Start a run").click()
    await expect(page.get_by_label("All that the log holds")).to_be_visible()
    await choose(page, {"Soil type": "Clean sand"})
    await type_in(page, {"Rate, mm/min": 5})
    await expect(page.locator("aside")).to_contain_text("too fast for a drained test")
    await type_in(page, {"Rate, mm/min": 0.1, "Height, mm": 20})
    await expect(page.locator("aside h2")).to_have_text("Ready to follow the log")
    await button(page, "Start test").click()
    await expect(page.locator("#events")).to_contain_text("They are left out")


async def obey_the_call(page, frame, max_mm):
    await frame.shear_until_shown(page.locator(".call[data-call=get_ready]"), max_mm - 0.6)
    await frame.shear_until_shown(call := page.locator(".call[data-call=stop]"), max_mm)
    assert (await call.bounding_box())["height"] > PHONE["height"] / 3
    if frame.is_in_first_stage:
        await check_screen(page, has_stop=False)
    await button(call, "It has stopped").click()
    await expect(call).to_have_count(0)


async def test_a_closed_frames_log_becomes_a_certificate_through_a_restart(tmp_path, page):
    port, frame = free_port(), Frame(tmp_path / "logs" / "shear.csv")
    await page.add_init_script(COUNT_BEEPS)
    async with served(tmp_path, http={"port": port}):
        await page.goto(f"http://127.0.0.1:{port}/")
        await add_the_log(page, frame)
        await start_from_a_sample(page)
        await page.set_viewport_size(PHONE)
        frame.load(50)
        frame.shear(75)
        await obey_the_call(page, frame, 2.4)
        frame.load(100)
        frame.shear(40)
        await expect(page.locator("[data-text=displacement]")).to_contain_text("0.78")
    frame.shear(35)  # The frame does not wait.
    async with served(tmp_path, http={"port": port}):
        await expect(page.locator("[data-text=displacement]")).to_contain_text("1.48")
        await obey_the_call(page, frame, 2.4)
        frame.load(200)
        frame.shear(275)
        await obey_the_call(page, frame, 6.4)
        await expect(page.locator(".rig .verdict")).to_contain_text("checks passed")
        await link(page, "Go to test 1 in the lab").click()
        await answer(page, "Enter", "Enter it")
        await answer(page, "Check", "It is checked", {"Your name": "Checker B"})
        await answer(page, "Issue", "Issue it")
        pages = PdfReader(io.BytesIO(await downloaded(page, "Revision 1"))).pages
    text = " ".join(" ".join(each.extract_text() for each in pages).split())
    for words in ("2 of 3 peaks predicted", "Specimen 1 1 1", "Multistage", "run by its own program"):
        assert words in text
    assert await page.evaluate("beeps") >= 3 * (2 + 4)
    (folder,) = (tmp_path / "runs").glob("frame-1-*")
    with RunReader(folder) as record:
        assert record.reading_count() == frame.rows
        assert abs(record.stored_results()["envelope"]["friction_angle_deg"] - 33) < 1
