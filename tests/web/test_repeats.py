"""A double click, or a second try after a lost answer, changes things once."""

from playwright.async_api import expect

from tests.service.served import served
from tests.web.browser import button

ADD_TESTS = """async () => {
    const { post } = await import("/static/api.js");
    const add = () => post("lab/samples/1/tests").then((test) => test.id, () => "lost");
    const later = (ms) => { const now = performance.now() + ms; performance.now = () => now; };
    const ids = [await add()];
    later(60000);
    ids.push(await add());
    later(60000);
    ids.push(...(await Promise.all([add(), add()])), await add());
    later(1000);
    return [...ids, await add()];
}"""


async def test_a_change_is_made_once(tmp_path, page):
    async def lose_the_answer(route):
        await route.fetch()
        await route.abort()

    async with served(tmp_path) as service:
        await service.http.post("lab/jobs", json={"number": "J"})
        await service.http.post("lab/jobs/1/samples", json={"location": "BH1"})
        await page.goto(f"{service.address}#/jobs/1")
        await button(page, "New test of BH1").dblclick()
        await expect(page).to_have_url(f"{service.address}#/tests/1")
        await page.route("**/samples/1/tests", lose_the_answer, times=1)
        assert await page.evaluate(ADD_TESTS) == ["lost", 2, 3, 3, 3, 4]
