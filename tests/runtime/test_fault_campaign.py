from dataclasses import replace

import pytest

from benchmarks.fault_campaign import (
    RUNS_OF_A_CASE,
    clean_run,
    errors,
    is_false_alarm,
    play,
    run_one,
    wrong_values,
)
from benchmarks.fault_cases import case_of
from shearpilot.core.signals import Channel, Reading
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.played_rig import builtin_rig


@pytest.mark.parametrize("case", [0, 25, 305])
def test_runs_with_random_faults_are_right_or_say_that_they_are_not(case):
    assert (clean_run(case).violations, is_false_alarm(clean_run(case))) == ([], False)
    for seed in range(RUNS_OF_A_CASE * case + 6, RUNS_OF_A_CASE * (case + 1)):
        assert run_one(seed)[1] == [], seed


def test_a_slip_just_before_a_stop_is_no_false_alarm():
    assert not is_false_alarm(clean_run(68))


@pytest.mark.parametrize(
    ("seed", "after_s", "duration_s", "then"),
    [(235, 1.94, 0.858, "release"), (2730, 1.116, 1.952, "return_to_zero")],
)
def test_a_load_cell_that_restarts_while_the_force_changes_fast_leaves_doubt(seed, after_s, duration_s, then):
    case = case_of(seed // RUNS_OF_A_CASE)
    case = replace(case, plan=case.plan | {"shear": case.plan["shear"] | {"then": then}})
    at_s = after_s + [event.time_s for event in play(case, []).events if event.kind == "stage_ended"][1]
    run = play(case, [Fault(kind="restart", target="shear_force", at_s=at_s, duration_s=duration_s)])
    assert (run.results.verdict, run.violations) == ("doubtful", [])
    assert "may have restarted from zero" in str(run.results.stages[2].verdict_reasons[0])


def test_a_small_fall_just_before_a_stop_leaves_doubt():
    stop_s = [event.time_s for event in clean_run(350).events if event.kind == "stage_ended"][1]
    fall = Fault(kind="shifted_zero", target="shear_force", at_s=stop_s - 0.7, duration_s=6, amount=-3.3)
    results = play(case_of(350), [fall]).results
    assert results.verdict == "doubtful"
    assert "fell just before the stop" in str(results.verdict_reasons[0])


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
