"""The plan that is sent is the one on the screen, and no edit loses or invents a specimen's details."""

import random

import pytest
from playwright.async_api import expect
from pytest import approx

from shearpilot.importers.plans import load_plan
from shearpilot.messages.units import SI, US
from shearpilot.plan.model import Plan
from tests.service.served import played, served
from tests.web.browser import PHONE, answer, button, check_screen, choose, field, type_in, unfold

# As the first release saved them, with some details of the test that they came from.
EARLIER_TEST = """
box = { size_mm = 100 }
shear = { rate_mm_per_min = 0.1 }
project = { tester = "Earlier", checker = "Earlier", standard = "BS 1377" }
specimen = { height_mm = 33, preparation = "Earlier", soil_type = "silt" }
"""
SAVED = {
    "series": [(40, False), (80, True), (160, True)],
    "multistage": [(30, False), (60, False)],
    "mixed": [(25, True), (50, False), (75, True), (125, False)],
}
# It types and clicks as a person would, but within the page, which is much faster.
HANDS = """() => {
    const all = (root, selector) => [...root.querySelectorAll(selector)];
    const labels = (pattern, root = document) =>
        all(root, "label").filter((l) => pattern.test(l.textContent));
    const press = (name) =>
        all(document, "button").find((b) => (b.ariaLabel ?? b.textContent) === name).click();
    const turn = () => new Promise((done) => setTimeout(done));
    const tableOf = (stage) => stage === 1
        ? document
        : labels(RegExp(`^Stage ${stage} has a specimen`))[0].closest(".together");
    const control = (label, stage = 1) => labels(RegExp(`^${label}(,|$)`), tableOf(stage))[0]?.control;
    function set(target, value) {
        target.value = value;
        for (const kind of ["input", "change"]) target.dispatchEvent(new Event(kind, { bubbles: true }));
    }
    const [real, answered] = [fetch, {}];
    window.fetch = async (address, options) => {
        if (address.endsWith("/runs")) window.sent = JSON.parse(options.body).plan;
        if (options.method === "POST") return Response.json({ detail: "Not now." }, { status: 409 });
        answered[address] ??= await (await real(address, options)).json();
        return Response.json(answered[address]);
    };
    const hands = {
        press,
        type: (label, stage, text) => set(control(label, stage), text),
        tick: (stage) => tableOf(stage).querySelector("input").click(),
        choose: (label, value) => set(control(label), JSON.stringify(value)),
        units: (name) => set(document.querySelector("#units"), name),
        async plan(name) {
            while (document.querySelector("#saved").hidden) await turn();
            set(document.querySelector("#saved"), name);
            if (!document.querySelector("dialog")) return false;
            press("Use it");
            return true;
        },
    };
    window.edit = async ([what, ...how]) => {
        const wasAsked = await hands[what](...how);
        window.sent = null;
        await turn();
        press("Start test");
        await turn();
        const stages = labels(/^Stage \\d+,/).map((label, index) => {
            const [name, dry, height] = ["Specimen name", "Dry mass", "Height"]
                .map((label) => control(label, index + 1));
            const own = name &&
                { name: name.value, dry: dry.value, height: height.value, empty: height.placeholder };
            return { stress: label.control.value, own };
        });
        const [box, tester, checker] = ["Side or diameter", "Tester", "Checker"].map((l) => control(l).value);
        return { wasAsked, sent, screen: { stages, box, tester, checker } };
    };
}"""


@pytest.fixture
def saved_plans(tmp_path):
    (tmp_path / "plans").mkdir()
    for name, stages in SAVED.items():
        own = {True: "specimen = { height_mm = 34 }", False: ""}
        tables = [f"[[stages]]\nnormal_stress_kpa = {kpa}\n{own[is_fresh]}\n" for kpa, is_fresh in stages]
        (tmp_path / "plans" / f"{name}.toml").write_text(EARLIER_TEST + "".join(tables))


def number(text, unit):
    return approx(float(text) * unit.size, rel=1e-5) if text else None


def stages_on(screen, units):
    """Each stage's stress, and the name, dry mass and height of its specimen."""
    first, stages = screen["stages"][0]["own"], []
    for stage in screen["stages"]:
        if own := stage["own"]:
            height = own["height"] or (own["empty"] != "Not given" and first["height"])
            specimen = (own["name"], number(own["dry"], units.of("g")), number(height, units.length))
        stages.append((number(stage["stress"], units.stress), specimen))
    return stages


def stages_in(plan):
    specimens = [plan.specimen_of(place) for place in range(1, len(plan.stages) + 1)]
    return [
        (stage.normal_stress_kpa, (specimen.name, specimen.dry_mass_g, specimen.height_mm))
        for stage, specimen in zip(plan.stages, specimens, strict=True)
    ]


def starts_in(plan):
    return sorted({plan.first_stage_of_specimen(place) for place in range(1, len(plan.stages) + 1)})


def specimens_in(plan):
    return [stages_in(plan)[start - 1][1] for start in starts_in(plan)]


def random_edit(rng, plan, units):
    count, start = len(plan.stages), rng.choice(starts_in(plan))
    edits = [
        ("type", "Specimen name", start, f"S{rng.randrange(1000)}"),
        ("type", "Dry mass", start, rng.randint(100, 999)),
        ("type", "Dry mass", starts_in(plan)[-1], rng.randint(100, 999)),
        ("type", "Height", start, rng.choice(["", rng.randint(1, 30)])),
        ("type", f"Stage {rng.randint(1, count)}", 1, rng.randint(20, 400)),
        ("choose", "Specimens", rng.choice(["one", "each", "each"])),
        ("plan", rng.choice(list(SAVED))),
        ("units", "us" if units is SI else "si"),
    ]
    if count < 6:
        edits.append(("press", "Add stage"))
    if count > 1:
        edits.append(("press", f"Remove stage {rng.choice([1, rng.randint(1, count)])}"))
        edits.append(("tick", rng.randint(2, count)))
    return rng.choice(edits)


def check_what_is_kept(edit, before, after, was_asked):
    old, new = stages_in(before), stages_in(after)
    match edit:
        case ("units", _):
            assert after == before
        case ("press", "Add stage"):
            assert new[:-1] == old
            assert after.stages[-1].specimen is None or new[-1][1][:2] == ("", None)
        case ("press", removal):
            del old[int(removal.split()[-1]) - 1]
            assert new == old
        case ("plan", name):
            assert [stress for stress, _ in new] == [stress for stress, _ in SAVED[name]]
            old, new = specimens_in(before), specimens_in(after)
            blank = ("", None, before.specimen.height_mm)
            assert new == (old + [blank] * len(new))[: len(new)]
            assert was_asked or all(specimen == blank for specimen in old[len(new) :])
        case ("choose" | "tick", *_):
            assert ([stress for stress, _ in new], new[0]) == ([stress for stress, _ in old], old[0])


async def test_random_edits(tmp_path, saved_plans, page):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/rigs/box/new")
        await choose(page, {"Soil type": "Clean sand"})
        await page.evaluate(HANDS)
        rng, units, edits = random.Random(29), SI, [("type", "Tester", 1, "Ada")]
        plan = Plan.model_validate((await page.evaluate("edit", edits[0]))["sent"])
        for _ in range(120):
            edits.append(edit := random_edit(rng, plan, units))
            if edit[0] == "units":
                units = US if units is SI else SI
            seen = await page.evaluate("edit", edit)
            before, plan, screen = plan, Plan.model_validate(seen["sent"]), seen["screen"]
            assert stages_in(plan) == stages_on(screen, units), edits[-5:]
            assert plan.box.size_mm == number(screen["box"], units.length)
            assert (plan.project.tester, plan.project.checker) == (screen["tester"], screen["checker"])
            assert (plan.specimen.soil_type, "Earlier" in plan.model_dump_json()) == ("clean_sand", False)
            check_what_is_kept(edit, before, plan, seen["wasAsked"])
    assert {edit[0] for edit in edits} == {"type", "choose", "plan", "units", "press", "tick"}


async def test_a_plan_is_saved_chosen_deleted_and_run_in_us_units(tmp_path, saved_plans, page):
    name = "0.25 mm/min: φ′?"
    await page.set_viewport_size(PHONE)
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await page.goto(f"{service.address}#/rigs/box/new")
        await choose(page, {"Units": "US"})
        await expect(field(page, "Side or diameter, in")).to_have_value("2.5")
        await expect(field(page, "Stage 3, psf")).to_have_value("4000")
        await choose(page, {"Specimens": "One per stage", "Soil type": "Clean sand"})
        await unfold(page, "Job and sample")
        await unfold(page, "Masses")
        await type_in(page, {"Rate, in/min": "0,25 mm/min", "Height, in": 1, "Tester": "Ada"})
        await type_in(page, {"Gap between the halves, in": "0.5 mm"})
        await field(page, "Dry mass, g").last.fill("103")
        for kind in ("One, multistage", "One per stage"):
            await choose(page, {"Specimens": kind})
        await answer(page, "Save plan", "Save", {"Plan's name": name})
        (path,) = (tmp_path / "plans").glob("0.25*")
        saved = load_plan(path)
        assert (saved.project.tester, specimens_in(saved)) == ("", [("", None, None)] * 3)

        await button(page, "Delete a plan").click()
        await choose(page, {"Plan": "mixed"})
        await check_screen(page)
        await button(page, "Delete it").click()
        await expect(field(page, "Saved plan").locator("option")).to_have_count(4)
        await choose(page, {"Saved plan": "multistage"})
        await expect(page.locator("dialog")).to_contain_text("about one specimen will be removed")
        await button(page, "Cancel").click()
        await choose(page, {"Saved plan": "series"})
        await expect(field(page, "Standard")).to_have_value("BS 1377")
        await expect(field(page, "Gap between the halves, in")).to_have_value("0.019685")
        await page.reload()
        await choose(page, {"Saved plan": name})
        await button(page, "Start test").dblclick()
        await expect(page.locator("[data-text=stage]")).to_have_text("Stage 1 of 3")
        run = Plan.model_validate(await service.get("rigs/box/plan"))
    assert stages_in(run) == [
        (approx(psf * US.stress.size), ("", dry_g, 25.4))
        for psf, dry_g in [(1000, None), (2000, None), (4000, 103)]
    ]
    assert (run.box.size_mm, run.box.gap_mm, run.shear.rate_mm_per_min) == (63.5, 0.5, 0.25)
    assert (run.project.tester, run.project.checker, run.project.standard) == ("Ada", "", "")
