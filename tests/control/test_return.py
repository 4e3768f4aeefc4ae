"""Driving back must not shear the specimen the other way."""

from dataclasses import replace

import pytest

from shearpilot.control.states import Phase, State
from tests.control.harness import QUICK, RIG, Harness, make_plan
from tests.runner.running import run_plan

TO_2_MM = {"end": "displacement", "end_displacement_mm": 2}


def reverse_share(test):
    reverse_kpa = -min(sample.shear_stress_kpa for sample in test.samples_of(Phase.RETURNING))
    return reverse_kpa / test.stages[0].largest_shear_stress_kpa


@pytest.mark.parametrize("limit", [0.3, 0.7])
def test_the_return_ends_at_its_limit(limit):
    test = Harness(make_plan(TO_2_MM | {"reverse_stress_limit": limit, "return_rate_mm_per_min": 1})).run()
    assert limit - 0.1 < reverse_share(test) <= limit + 0.01
    assert test.stages[1].start_offset_mm > 0.5
    assert "short of zero" in test.messages("return")[0]


def test_it_ends_sooner_before_a_lower_normal_stress():
    stages = [{"normal_stress_kpa": 100}, {"normal_stress_kpa": 50}]
    assert reverse_share(Harness(make_plan(TO_2_MM, stages=stages)).run()) <= 0.36


def test_it_goes_on_until_the_next_stage_has_room():
    test = Harness(make_plan(TO_2_MM), replace(RIG, max_travel_mm=6.5)).run()
    assert test.status.state is State.COMPLETED
    assert test.stages[1].start_offset_mm < 0.25


def test_the_last_stage_is_driven_all_the_way_back():
    test = Harness(make_plan(TO_2_MM, finish="unload")).run()
    assert test.frame.truth.horizontal_mm == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("limit", "verdict", "flag"), [(0.7, "sound", "short of zero"), (10, "doubtful", "the other way")]
)
def test_the_results_give_the_reverse_stress_and_doubt_what_follows_a_large_one(
    tmp_path, limit, verdict, flag
):
    shear = TO_2_MM | {"rate_mm_per_min": 1, "reverse_stress_limit": limit}
    first, second = run_plan(tmp_path, plan=QUICK | {"shear": shear}).results.stages
    assert (first.reverse_shear_stress_kpa > 0.8 * first.peak_shear_stress_kpa) == (verdict == "doubtful")
    assert flag in " ".join(first.flags)
    assert ("the return after stage 1" in " ".join(second.verdict_reasons)) == (verdict == "doubtful")
    assert second.reverse_shear_stress_kpa is None
