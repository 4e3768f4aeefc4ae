import pytest

from tests.web.browser import browser_page


@pytest.fixture
async def page():
    async with browser_page() as page:
        yield page
