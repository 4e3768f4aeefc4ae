from playwright.async_api import expect

from shearpilot.record.reader import RunReader
from shearpilot.results.validation import figures, study
from tests.lab.filed import three_specimens
from tests.service.served import played, served
from tests.web.browser import answer, check_screen, link
from tests.web.test_lab import downloaded


async def test_a_validation_is_made_approved_and_used_by_the_next_test(page, tmp_path, monkeypatch):
    for module in (figures, study):
        monkeypatch.setattr(module, "MIN_SERIES", 1)
    three_specimens(tmp_path / "runs")
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/jobs")
        await link(page, "Validation").click()
        await answer(page, "Validate the method", "Start", {"Your name": "Administrator C"})
        await expect(page.get_by_text("Of 1 series replayed")).to_be_visible(timeout=60000)
        await expect(page.get_by_role("row", name="The result was right")).to_contain_text("1 of 1")
        await check_screen(page)
        assert (await downloaded(page, "Report")).startswith(b"%PDF")
        await answer(page, "Approve validation 1", "Approve", {"Why": "It meets our procedure 7."})
        await expect(page.get_by_text("New tests use validation 1")).to_be_visible()
        frozen = (await service.get("lab/validations/1"))["found"]
        run = (await service.start("box"))["run"]
        await service.command("box", "abort")
        await answer(page, "Withdraw validation 1", "Withdraw", {"Why": "A new frame."})
        await expect(page.get_by_text("No validation is approved")).to_be_visible()
    with RunReader(tmp_path / "runs" / run) as record:
        assert (record.plan.prediction.validation.number, frozen["prior_is_fitted"]) == (1, True)
        assert record.plan.prior_of(1).model_dump() == frozen["prior"]
