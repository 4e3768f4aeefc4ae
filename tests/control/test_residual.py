from dataclasses import replace

import numpy as np
from pytest import approx

from shearpilot.plan.outcomes import ResidualOutcome, ShearPlaneOutcome
from shearpilot.plan.states import Phase
from tests.control.harness import RIG, Harness, make_plan, soil

SLOW_RIG = replace(RIG, poll_period_s=4, stale_after_s=12)
SAND = {"height_mm": 20, "soil_type": "clean_sand"}
AUTO = {"rate_mm_per_min": "auto", "return_rate_mm_per_min": None}


def angle_deg(residual):
    return np.degrees(np.arctan(residual.shear_stress_kpa / residual.normal_stress_kpa))


def test_fast_reversals_form_the_plane_and_after_a_rest_a_slow_traverse_measures_it():
    slow_to_soften = soil(residual_friction_angle_deg=20, residual_displacement_ratio=8)
    test = Harness(make_plan(AUTO, specimen=SAND, residual={}), SLOW_RIG, slow_to_soften).run()
    (plane,), residuals = test.of(ShearPlaneOutcome), test.of(ResidualOutcome)
    assert (plane.steady, plane.rate_mm_per_min) == (True, 1)
    assert [(r.normal_stress_kpa, r.steady, r.traverses, r.findings) for r in residuals] == [
        (100, True, 1, ()),
        (50, True, 1, ()),
    ]
    assert [angle_deg(residual) for residual in residuals] == approx([20, 20], abs=0.4)
    rest = [s for s in test.samples_of(Phase.CONSOLIDATING, 2) if plane.step < s.step < residuals[0].step]
    assert rest[-1].time_s - rest[0].time_s > 100
    assert abs(rest[-1].shear_stress_kpa) < 2


def test_a_measuring_traverse_that_is_too_fast_is_a_finding():
    stages = [{"normal_stress_kpa": 100}]
    plan = make_plan(AUTO, specimen=SAND, stages=stages, residual={"rate_mm_per_min": 1})
    (residual,) = Harness(plan, SLOW_RIG).run().of(ResidualOutcome)
    assert [finding.verdict for finding in residual.findings] == ["doubtful"]
    assert "too fast to drain; the fastest is 0.42 mm/min" in str(residual.findings[0].reason)


def test_with_no_fast_reversals_every_traverse_measures():
    test = Harness(make_plan({"rate_mm_per_min": 4}, residual={"max_fast_reversals": 0})).run()
    first, second = test.of(ResidualOutcome)
    assert not test.of(ShearPlaneOutcome)
    assert (first.steady, first.traverses >= 4, second.steady) == (True, True, True)
    assert [angle_deg(first), angle_deg(second)] == approx([32, 32], abs=0.5)


def test_traverses_go_on_while_the_strength_is_above_the_peak():
    stages = [{"normal_stress_kpa": 100, "failure_limit_mm": 1}]
    residual = {"traverse_mm": 6, "max_fast_reversals": 5, "max_traverses": 5}
    plan = make_plan({"rate_mm_per_min": 4}, stages=stages, residual=residual)
    test = Harness(plan, RIG, soil(residual_friction_angle_deg=45)).run()
    (stage,), (plane,), (residual,) = test.stages, test.of(ShearPlaneOutcome), test.of(ResidualOutcome)
    assert residual.shear_stress_kpa > 1.05 * stage.largest_shear_stress_kpa
    assert (plane.reversals, plane.steady, residual.traverses, residual.steady) == (5, False, 5, False)
