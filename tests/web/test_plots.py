"""A plot is read, picked and zoomed with the mouse and with the keyboard."""

from playwright.async_api import expect

from tests.service.served import served
from tests.web.browser import button, check_screen

DRAW = """async (plot) => {
    const { draw } = await import("/static/plots/draw.js");
    const target = Object.assign(document.createElement("div"), { className: "plot" });
    Object.assign(target.style, { width: "600px", height: "400px" });
    document.querySelector("main").replaceChildren(target);
    window.picked = [];
    draw(target, plot, { canZoom: true, onPick: (series, x) => picked.push([series.name, x]) });
}"""
PLOT = {
    "across": {"title": "Displacement", "unit": "mm"},
    "up": {"title": "Shear stress", "unit": "kPa"},
    "series": [
        {"name": "<b>Curve", "x": [0, 1, 2, 3, 4], "y": [0, 30, None, 45, 40], "colour": "red"},
        {"name": "Peak", "x": [2], "y": [20], "colour": "red", "marker": "circle"},
    ],
}


async def test_a_plot_is_read_picked_and_zoomed(tmp_path, page):
    plot, readout, ticks = page.locator(".plot"), page.locator(".readout"), page.locator(".plot text.before")
    async with served(tmp_path) as service:
        await page.goto(f"{service.address}#/runs")
        await page.evaluate(DRAW, PLOT)
        await expect(ticks).to_have_text(["0", "10", "20", "30", "40", "50"])
        assert (await plot.locator(".line").get_attribute("d")).count("M") == 2  # a gap is not bridged
        await check_screen(page)

        await plot.focus()
        for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
            await page.keyboard.press(key)
        await expect(readout).to_have_text("<b>Curve: 45 kPa at 3 mm")
        await plot.locator(".point").click()
        await expect(readout).to_have_text("Peak: 20 kPa at 2 mm")

        async def drag(across, down):
            point = await plot.locator(".point").bounding_box()
            await page.mouse.move(point["x"] - 40, point["y"] - 40)
            await page.mouse.down()
            await page.mouse.move(point["x"] - 40 + across, point["y"] - 40 + down, steps=2)
            await page.mouse.up()
            return (await plot.locator(".point").bounding_box())["x"] - point["x"]

        await drag(90, 90)
        await expect(ticks.first).to_have_text("14")
        assert round(await drag(30, 0)) == 30
        await button(page, "Reset").click()
        await button(page, "Zoom in").click()
        await expect(ticks.first).to_have_text("15")
        assert await page.evaluate("picked") == [["<b>Curve", 3], ["Peak", 2]]

        await page.evaluate(
            DRAW, PLOT | {"across": {"title": "Time", "unit": "min", "isLog": True, "include": [0.1, 99]}}
        )
        await expect(plot.locator("text").first).to_have_text("0.1")
        for series in (
            [],
            [{"x": [1, 1], "y": [0, 0], "colour": "red"}],
            [{"x": [None], "y": [None], "colour": "red"}],
        ):
            await page.evaluate(DRAW, PLOT | {"series": series})
            await expect(plot.locator(".x-title")).to_have_text("Displacement, mm")
            assert "NaN" not in await plot.inner_html()
