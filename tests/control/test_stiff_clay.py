"""A load that settles too little to analyse is timed by what the specimen showed before."""

from dataclasses import replace

from pytest import approx

from shearpilot.control.controller import Controller
from shearpilot.control.steps.rates import StageRates
from shearpilot.messages.units import SI
from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.plan.states import Phase
from shearpilot.report.sections.conduct import procedure
from shearpilot.results.amended import Amendments, amended
from shearpilot.results.report_data import open_report_data
from shearpilot.soil.consolidation import analyse_consolidation
from tests.control.harness import RIG, Harness, make_plan, soil
from tests.runtime.running import run_plan
from tests.soil.terzaghi import readings

SLOW_RIG = replace(RIG, poll_period_s=60, stale_after_s=180)
CLAY = {"height_mm": 20, "soil_type": "lean_clay"}
STIFF = replace(soil(cv_m2_per_year=0.1, compression_ratio=0.004, swelling_ratio=0.002), poll_period_s=60)
TABLES = {
    "specimen": CLAY,
    "consolidation": {},
    "shear": {"rate_mm_per_min": 0.02, "end": "displacement", "end_displacement_mm": 0.3},
    "stages": [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 52}],
}


def load(stage, stress_kpa, drainage_s=None):
    analysis = drainage_s and analyse_consolidation(*readings(5 * drainage_s, drainage_s), 20)
    return ConsolidationOutcome(stage, stage, stress_kpa, 0, 600, 0.01, analysis)


def test_it_is_held_as_long_and_needs_as_long_to_drain_even_after_a_resume():
    test = Harness(make_plan(**TABLES), SLOW_RIG, STIFF)
    test.poll().run(lambda: test.samples[-1].stage == 2 and test.status.phase is Phase.CONSOLIDATING)
    old = test.controller
    checkpoint = replace(old.checkpoint, step=old.step.index, notes=vars(old.step.state))
    test.controller = Controller(old.plan, SLOW_RIG, checkpoint, old.outcomes)
    first, second = test.run().of(ConsolidationOutcome)
    assert (first.analysis.t90_s / 60, second.analysis) == (approx(445, rel=0.1), None)
    assert second.duration_s / first.analysis.t90_s == approx(1.55, abs=0.05)
    assert test.stages[1].time_to_drain_s == test.stages[0].time_to_drain_s


def test_the_report_and_an_amendment_go_by_the_earlier_load(tmp_path):
    run_plan(tmp_path, STIFF, TABLES)
    with open_report_data(tmp_path) as data:
        assert "Stage 2: the consolidation could not be analysed" in repr(list(procedure(data, SI)))
        picked = amended(data, Amendments(stages={2: {"peak_at_mm": 0.2}})).results.stages[1]
    assert "11 min, and drainage needs 5100 min" in str(picked.verdict_reasons[-1])


def test_the_rate_goes_by_the_last_load_that_was_analysed_on_the_same_specimen():
    stages = [{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)]
    plan = make_plan(
        {"rate_mm_per_min": "auto"},
        specimen=CLAY,
        stages=[*stages, {"normal_stress_kpa": 50, "specimen": {}}],
    )
    loads = (load(1, 50, 30_000), load(2, 100, 15_000), load(3, 200), load(4, 50))
    rates = [StageRates(plan, RIG, number).planned_mm_per_min(loads) for number in (1, 2, 3, 4)]
    assert rates == approx([0.00008, 0.00016, 0.00016, 0.002], rel=0.05)
