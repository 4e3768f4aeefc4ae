"""Relaxation holds, and histories from a table."""

import numpy as np
import pytest
from pytest import approx

from shearpilot.control.preflight import check_plan, travel_needed_mm
from shearpilot.core.errors import InputError
from shearpilot.plan.states import Phase
from tests.control.harness import QUICK, RIG, Harness, make_plan, soil
from tests.runtime.running import run_plan


def with_history(**history):
    return make_plan(stages=[{"normal_stress_kpa": 100, "history": history}])


def followed(test, key):
    samples = test.samples_of(Phase.HISTORY)
    return np.array([(s.time_s - samples[0].time_s, getattr(s, key)) for s in samples], dtype=float).T


def test_the_stress_relaxes_while_the_displacement_is_held():
    hold = {"at_displacement_mm": 0.8, "duration_min": 20, "keep": "displacement"}
    test = Harness(make_plan({"holds": [hold]}), scenario=soil(creep_ratio=0.1)).run()
    held = [s for s in test.samples_of(Phase.SHEARING) if 0.8 <= (s.displacement_mm or 0) < 0.83]
    assert held[-1].time_s - held[0].time_s == approx(1200, abs=5)
    assert held[-5].shear_stress_kpa < 0.95 * held[0].shear_stress_kpa
    assert test.doubts == ""
    plain = Harness(scenario=soil(creep_ratio=0.1)).run()
    assert test.stages[1].largest_shear_stress_kpa == approx(
        plain.stages[1].largest_shear_stress_kpa, rel=0.02
    )


@pytest.mark.parametrize("backlash_mm", [0, 0.05])
def test_a_displacement_history_is_followed(backlash_mm):
    rows = [[0, 0], [1, 0.3], [2, 0.3], [3, -0.2], [5, 0.1]]
    test = Harness(with_history(displacement_mm=rows), scenario=soil(backlash_mm=backlash_mm)).run()
    time_s, at_mm = followed(test, "displacement_mm")
    wanted_mm = np.interp(time_s / 60, *np.array(rows).T)
    assert np.nanmax(np.abs(at_mm - wanted_mm)) < 0.02 + 2 * backlash_mm
    assert np.nanmax(np.abs(at_mm - wanted_mm)[-5:]) < 0.02  # what the backlash cost is made up
    assert (np.nanmax(at_mm), np.nanmin(at_mm)) == approx((0.3, -0.2), abs=0.01)
    assert test.stages[0].start_offset_mm == approx(0.1, abs=0.01)
    assert test.doubts == ""


def test_a_stress_history_is_followed_both_ways():
    rows = [[2, 30], [4, 30], [8, -20], [10, 0]]
    test = Harness(with_history(shear_stress_kpa=rows)).run()
    time_s, stress_kpa = followed(test, "shear_stress_kpa")
    assert np.nanmax(np.abs(stress_kpa - np.interp(time_s / 60, *np.array([[0, 0], *rows]).T))) < 3
    assert test.doubts == ""


def test_a_stress_that_the_specimen_cannot_carry_ends_the_history():
    test = Harness(with_history(shear_stress_kpa=[[5, 200]])).run()
    assert np.nanmax(followed(test, "displacement_mm")[1]) == approx(6, abs=0.05)
    assert "failed in its history" in test.doubts


def test_a_peak_that_was_passed_in_the_history_is_not_called_sound(tmp_path):
    stage = {"normal_stress_kpa": 100, "history": {"displacement_mm": [[4, 4.5], [6, 4]]}}
    plan = QUICK | {"stages": [stage], "shear": {"rate_mm_per_min": 2}}
    result = run_plan(tmp_path, plan=plan).results.stages[0]
    assert result.earlier_shear_stress_kpa > result.peak_shear_stress_kpa
    assert "stage_loaded_earlier" in [reason.code for reason in result.verdict_reasons]


@pytest.mark.parametrize(
    ("history", "reason"),
    [
        ({}, "exactly one"),
        ({"displacement_mm": [[1, 1], [1, 2]]}, "row 2 is no later"),
        ({"displacement_mm": [[0, 1], [1, 2]]}, "starts from 0"),
        ({"displacement_mm": [[5, -7]]}, "past the failure limit"),
        ({"displacement_mm": [[1, 1], [1.1, 5]]}, "row 2 is too fast"),
        ({"displacement_mm": [[1, 1], [1.01, 1]]}, "row 2 comes too soon"),
        ({"shear_stress_kpa": [[1, -5000]]}, "needs over 10000 N"),
    ],
)
def test_a_history_that_cannot_be_followed_is_refused(history, reason):
    with pytest.raises(InputError, match=reason):
        check_plan(with_history(**history), RIG)


def test_a_history_counts_towards_the_travel():
    assert travel_needed_mm(with_history(displacement_mm=[[5, -2], [10, 1]])) == (2, 7)
