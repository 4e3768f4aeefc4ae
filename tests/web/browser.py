"""Headless Chromium, used as a person uses it: by what the page says, key by key."""

import os
import re
import shutil
from contextlib import asynccontextmanager, nullcontext
from functools import partial

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from tests.service.mosquitto import TIMEOUT_S
from tests.support import ROOT, system_program

OFFLINE = (
    "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"
)
DESKTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 700}
AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
# The page gives up on a request after as little as 4 s, which a busy PC can take.
PATIENT_REQUESTS = f"AbortSignal.timeout = AbortSignal.timeout.bind(AbortSignal, {1000 * TIMEOUT_S})"
# Its polls, and its checks of what is typed, wait up to a second. A test need not.
QUICK_POLLS = """{
    const [real, quicker] = [setTimeout, { 300: 100, 400: 100, 500: 250, 1000: 250 }];
    window.setTimeout = (work, ms, ...more) => real(work, quicker[ms] ?? ms, ...more);
}"""
expect.set_options(timeout=1000 * TIMEOUT_S)
fixture = partial(pytest_asyncio.fixture, loop_scope="session")


@asynccontextmanager
async def chromium():
    async with async_playwright() as playwright:
        # The same engine, without the cost of a window's tabs and bars.
        program = shutil.which("chromium-headless-shell") or system_program("chromium")
        async with await playwright.chromium.launch(executable_path=program, args=OFFLINE.split()) as browser:
            yield browser


@asynccontextmanager
async def browser_page(browser=None):
    """With cookies and storage of its own, in a new browser unless one is given."""
    errors, requested = [], []
    async with nullcontext(browser) if browser else chromium() as browser:
        page = await browser.new_page(viewport=DESKTOP)
        page.set_default_timeout(1000 * TIMEOUT_S)
        await page.add_init_script(f"{PATIENT_REQUESTS}; {QUICK_POLLS}")
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: re.search("Error|Policy", line.text) and errors.append(line.text))
        page.on("request", lambda request: requested.append(request.url))
        try:
            yield page
        finally:
            await page.close()
            assert errors == []
    assert all(re.match("(blob:)?http://127.0.0.1:", url) for url in requested)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def field(page, label):
    return page.get_by_label(label, exact=True).filter(visible=True)


def problem_beside(page, label):
    return field(page, label).locator("xpath=following-sibling::p")


async def type_in(page, texts):
    for label, text in texts.items():
        await field(page, label).click()
        keyboard = field(page, label).page.keyboard
        await keyboard.press("ControlOrMeta+a")
        await keyboard.type(str(text))


async def choose(page, choices):
    for label, words in choices.items():
        await field(page, label).select_option(label=words)


async def unfold(page, heading):
    await page.locator("summary", has_text=heading).click()


async def answer(page, opener, yes, texts=None):
    """Opens a dialog, fills it in, and waits until that is accepted."""
    await button(page, opener).click()
    await type_in(page.locator("dialog"), texts or {})
    await button(page.locator("dialog"), yes).click()
    await expect(page.locator("dialog")).to_have_count(0)


async def check_screen(page, has_stop=True, with_axe=True):
    """Stop can be pressed, nothing sticks out at the side, and axe-core finds nothing serious."""
    await page.evaluate("scrollTo(0, document.body.scrollHeight)")
    if has_stop:
        await expect(page.locator("#stop")).to_be_in_viewport(ratio=1)
        await page.locator("#stop").click(trial=True)
    assert await page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if not with_axe:
        return
    if not AXE.exists():
        if os.environ.get("CI"):
            pytest.fail("axe-core is not installed. Run `npm ci`.")
        return
    if not await page.evaluate("'axe' in window"):
        await page.evaluate(AXE.read_text(encoding="utf-8"))
    found = await page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert not serious, [(v["id"], v["nodes"][0]["html"], v["nodes"][0]["failureSummary"]) for v in serious]
