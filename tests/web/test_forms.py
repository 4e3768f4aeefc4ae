"""The forms and the numbers follow the models and the unit table, and messages are shown as they come."""

import json
import random
import re

import pytest
from playwright.async_api import expect

from shearpilot.messages.catalogue import bundle_of
from shearpilot.messages.numbers import short
from shearpilot.messages.units import SYSTEMS
from shearpilot.service.http.page import SCRIPT
from tests.service.served import played, served
from tests.support import ROOT
from tests.web.browser import button, choose, field, problem_beside, type_in, unfold

SOURCE = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "src/shearpilot/web").rglob("*.js"))
SCHEMAS = json.loads(re.search(r"SCHEMAS = (.*);", SCRIPT)[1])
# The keys that a form has for itself, and does not send as they are.
OWN_KEYS = {
    "by",
    "file",
    "known",
    "name",
    "none_stopped",
    "rig",
    "save_as",
    "saved",
    "series",
    "side_by_side",
}
NAMING = "field|within|optional|each|addButton|ifThere|source|specOf|choicesOf"


def test_a_form_names_no_key_that_the_schema_lacks():
    named = set(re.findall(rf'\b(?:{NAMING})\(\s*"([^"]*)"', SOURCE))
    named |= set(re.findall(r'"([A-Z][a-z]\w+\.[a-z]\w+)"', SOURCE))
    known = {f"{model}.{key}" for model, schema in SCHEMAS.items() for key in schema.get("properties", ())}
    assert len(named) > 150
    assert named - known == OWN_KEYS
    assert set(re.findall(r'keysOf\("(\w+)"', SOURCE)) <= set(SCHEMAS)


def test_the_codes_that_the_page_reads_are_in_the_catalogue():
    lists = re.findall(r"const (?:NAME_THE_SWITCH|STATE_REASONS) = \[([^]]*)]", SOURCE)
    codes = re.findall(r'"(\w+)"', " ".join(lists))
    assert len(lists) == 2
    assert [code for code in codes if not bundle_of(code.partition("_")[0]).has_message(code)] == []


def test_no_script_takes_a_message_apart():
    texts = "message|detail|reason|outcome|problem|warning|prompt|note|remark"
    methods = "replace|replaceAll|match|includes|startsWith|endsWith|slice|split|search|to[A-Z]\\w+Case"
    assert re.findall(rf"\b(?:{texts})\??\.(?:{methods})\(", SOURCE) == []
    assert (
        re.findall(rf"\b(?:test|exec|inWords)\([\w.?]*\b(?:{texts})\)|\b(?:{texts}) [!=]== [\"`]", SOURCE)
        == []
    )


def seeded_values():
    """Halves at each decimal place, where rounding rules differ, and values of every size."""
    rng = random.Random(25)
    halves = [float(f"{rng.randrange(-99999, 99999)}5e-{rng.randint(1, 6)}") for _ in range(150)]
    spread = [rng.uniform(-1, 1) * 10 ** rng.randint(-9, 9) for _ in range(150)]
    return [49.05, 1.005, 0.0, -0.04, 999.5, 0.09995, 1e-8, 2e15, *halves, *spread]


async def test_the_page_shows_each_number_as_python_does(tmp_path, page):
    show = """async ([system, cases]) => {
        const { chooseUnits, figure, rounded } = await import("/static/units.js");
        chooseUnits(system);
        const both = ([value, unit]) => [figure(value, unit), rounded(value, unit)];
        return JSON.stringify(JSON.parse(cases).map(both));
    }"""
    async with served(tmp_path) as service:
        await page.goto(service.address)
        for name, units in SYSTEMS.items():
            cases, wanted = [], []
            for unit in (*units.table, "V"):
                shown = units.of(unit)
                for value in {each * size for each in seeded_values() for size in (1, shown.size)}:
                    cases.append((value, unit))
                    wanted.append([shown.text(value), shown.after(short(shown.convert(value), 4))])
            texts = await page.evaluate(show, [name, json.dumps(cases)])
            assert json.loads(texts.replace("\u00a0", " ")) == wanted


@pytest.mark.parametrize(
    ("units", "force", "length", "backlash", "largest_box"),
    [("SI", "N", "mm", "1", "2000 mm"), ("US", "lbf", "in", "0.0393701", "78.74 in")],
)
async def test_defaults_and_bounds_are_in_the_unit_of_their_field(
    tmp_path, page, units, force, length, backlash, largest_box
):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/rigs/box/new")
        await choose(page, {"Units": units})
        await unfold(page, "Prediction, corrections and limits")
        await expect(field(page, "Target mobilization, %")).to_have_attribute("placeholder", "60")
        await expect(field(page, f"Maximum backlash, {length}")).to_have_attribute("placeholder", backlash)
        problems = {
            "Target mobilization, %": (5, "Should be at least 10 %."),
            f"Maximum shear force, {force}": (0, f"Should be greater than 0 {force}."),
            f"Side or diameter, {length}": (9000, f"Should be at most {largest_box}."),
        }
        await type_in(page, {label: typed for label, (typed, _) in problems.items()})
        for label, (_, text) in problems.items():
            await expect(problem_beside(page, label)).to_have_text(text)
        await choose(page, {"Units": "US" if units == "SI" else "SI"})
        await expect(page.locator(".problem", has_text="greater than")).to_have_text(
            "Should be greater than 0 lbf." if units == "SI" else "Should be greater than 0 N."
        )


async def test_a_new_choice_or_default_needs_no_change_to_a_script(tmp_path, page):
    script = f"""{SCRIPT}
        SCHEMAS.Specimen.properties.soil_type.anyOf[0].enum.push("fibrous_peat");
        SCHEMAS.Shear.properties.end.anyOf[0].enum.push("at_dawn");
        SCHEMAS.Box.properties.shape.default = "round";
        SCHEMAS.Plan.properties.stages.maxItems = 3;
    """
    await page.route(
        "**/generated.js", lambda route: route.fulfill(body=script, content_type="text/javascript")
    )
    async with served(tmp_path, demo_pace=0.1) as service:
        await page.goto(f"{service.address}#/rigs/demo-2/new")
        await expect(field(page, "Box shape")).to_have_value('"round"')
        await expect(button(page, "Add stage")).to_be_disabled()
        await unfold(page, "How stages and the test end")
        await choose(page, {"Soil type": "Fibrous peat", "A stage ends": "At dawn"})


async def test_what_is_typed_is_read_whole_or_refused(tmp_path, page):
    ask = """async () => {
        const { ask } = await import("/static/forms/dialog.js");
        const { field } = await import("/static/forms/fields.js");
        const parts = [
            field("BenchCommand.force_n", "Force"),
            field("Measured.date", "Day"),
            field("PlanToSave.name", "Name"),
        ];
        ask({ title: "Type", detail: "", yes: "Send", parts }, async (values) => (window.sent = values));
    }"""
    async with served(tmp_path) as service:
        await page.goto(f"{service.address}#/runs")
        await expect(page.get_by_text("No test has run yet.")).to_be_visible()
        await page.evaluate(ask)
        await type_in(page, {"Force, N": "10 mm", "Name": "x" * 65})
        await field(page, "Day").press_sequentially("0304")
        await button(page, "Send").click()
        await expect(problem_beside(page, "Force, N")).to_contain_text("one of: N, kN, kgf, lbf.")
        await expect(problem_beside(page, "Day")).to_contain_text("Finish this date")
        await field(page, "Day").fill("2026-03-04")
        await type_in(page, {"Force, N": "0,5 kN"})
        await button(page, "Send").click()
        assert await page.evaluate("sent") == {"force_n": 500, "date": "2026-03-04", "name": "x" * 65}
