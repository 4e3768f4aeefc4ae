from dataclasses import replace

import pytest

from benchmarks.fault_campaign import RUNS_OF_A_CASE, clean_run, errors, is_false_alarm, run_one, wrong_values
from shearpilot.core.signals import Channel, Reading
from shearpilot.simulator.played_rig import builtin_rig


@pytest.mark.parametrize("case", [0, 25, 68])
def test_runs_with_random_faults_are_right_or_say_that_they_are_not(case):
    assert (clean_run(case).violations, is_false_alarm(clean_run(case))) == ([], False)
    for seed in range(RUNS_OF_A_CASE * case + 6, RUNS_OF_A_CASE * (case + 1)):
        assert run_one(seed)[1] == [], seed


@pytest.mark.parametrize("seed", [235, 2730])
def test_a_load_cell_that_restarts_while_the_force_changes_fast_leaves_doubt(seed):
    ending, violations, run = run_one(seed)
    assert (ending, violations) == ("doubtful", [])
    assert "may have restarted from zero" in run.results.stages[2].verdict_reasons[0]


def test_the_campaign_would_notice_a_wrong_result():
    clean = clean_run(0).results
    first, *others = clean.stages
    higher = first.model_copy(update={"peak_shear_stress_kpa": 1.04 * first.peak_shear_stress_kpa})
    steeper = replace(clean.envelope, friction_angle_deg=clean.envelope.friction_angle_deg + 1.1)
    assert errors(clean, clean) == []
    assert (
        len(errors(clean.model_copy(update={"stages": (higher, *others), "envelope": steeper}), clean)) == 2
    )


def test_the_campaign_would_notice_a_wrong_value():
    served = {channel: [(0.0, 5.0), (100.0, 7.0)] for channel in Channel}
    readings = [Reading(0, 0, shear_force_n=5.0), Reading(1, 0, shear_force_n=7.0), Reading(2, 0)]
    assert wrong_values(readings, served, builtin_rig()) == [(1, Channel.SHEAR_FORCE, 7.0)]
