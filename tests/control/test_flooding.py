"""A submerged specimen is flooded when the test asks, and is left until it has swelled or collapsed."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.plan.states import Phase, State
from tests.control.harness import RIG, Harness, make_plan, soil

CLAY = {"height_mm": 20, "soil_type": "lean_clay", "submerged": True}
SLOW_RIG = replace(RIG, poll_period_s=10, stale_after_s=30)


def flooded(scenario, specimen=CLAY, rig=SLOW_RIG, **tables):
    plan = make_plan({"rate_mm_per_min": 0.001}, specimen=specimen, consolidation={}, **tables)
    test = Harness(plan, rig, scenario)
    test.run(lambda: test.controller.state is State.WAITING).poll(20)
    assert (test.status.phase, "Flood the box" in str(test.status.prompt)) == (Phase.FLOODING, True)
    test.frame.flood()
    test.command("confirm").run(lambda: test.status.phase is Phase.SHEARING)
    assert not test.messages("warning") + test.messages("doubt") + test.messages("fault")
    return test.of(ConsolidationOutcome)


@pytest.mark.parametrize(
    ("when", "loads"),
    [("first_load", [(50, False), (50, True)]), ("seating_load", [(5, False), (5, True), (50, False)])],
)
def test_a_clay_swells_to_the_end(when, loads):
    outcomes = flooded("swelling-clay", inundation={"when": when})
    assert [(load.normal_stress_kpa, load.flooded) for load in outcomes] == loads
    true_mm = 20 * 0.04 * math.log10((10 + loads[0][0]) / (10 + 140))
    assert outcomes[1].settlement_mm == approx(true_mm, rel=0.08)


def test_a_sudden_collapse_is_no_fault_of_the_gauge():
    loess = soil(flooding_ratio=0.06, cv_m2_per_year=3000)
    flood = flooded(loess, CLAY | {"soil_type": "silty_sand"}, RIG)[1]
    assert flood.settlement_mm == approx(20 * 0.06 * math.log10(6), rel=0.03)
    assert flood.duration_s < 1800


@pytest.mark.parametrize("tables", [{"specimen": CLAY, "inundation": {"when": "before_test"}}, {}])
def test_nothing_is_asked_of_a_box_that_is_dry_or_already_flooded(tables):
    assert Harness(make_plan(**tables)).poll().status.next_manual_step is None


def test_a_sand_is_left_for_as_long_as_it_collapses():
    slow = soil(flooding_ratio=0.06, cv_m2_per_year=0.5)
    load, flood = flooded(slow, CLAY | {"soil_type": "clean_sand"})
    assert load.duration_s == approx(1800, rel=0.06)
    assert flood.analysis.t90_s == approx(5350, rel=0.15)  # by Terzaghi, for that cv
    assert flood.duration_s > 1.3 * flood.analysis.t90_s


def test_a_sand_whose_gauge_only_wanders_is_let_go_after_half_an_hour(monkeypatch):
    for name in ("primary_has_ended", "settlement_has_stopped", "is_only_creep_or_drift"):
        monkeypatch.setattr(f"shearpilot.control.steps.consolidate.{name}", lambda *readings: False)
    flood = flooded(soil(), CLAY | {"soil_type": "clean_sand"})[1]
    assert flood.duration_s == approx(1800, rel=0.06)
