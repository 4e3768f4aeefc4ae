"""A worker has one browser, so every async test here runs on the session's loop.

An async fixture must do so too: declare it with `fixture` from tests/web/browser.py.
"""

import inspect

import pytest

from tests.service.conftest import (  # noqa: F401
    _cheap_password_hashes,
    _describe_the_routes_once,
    _limits_that_a_busy_pc_cannot_reach,
)
from tests.web.browser import browser_page, chromium, fixture


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector, name, obj):
    if name.startswith("test_") and inspect.iscoroutinefunction(obj):
        pytest.mark.asyncio(loop_scope="session")(obj)


@pytest.fixture(autouse=True)
def _views_as_fresh_as_the_quick_polls(monkeypatch):
    monkeypatch.setattr("shearpilot.service.rigs.station.FRESH_FOR_S", 0.2)


@fixture(scope="session")
async def browser():
    async with chromium() as browser:
        yield browser


@fixture
async def page(browser):
    async with browser_page(browser) as page:
        yield page
