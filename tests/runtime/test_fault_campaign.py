from dataclasses import replace

import pytest

from benchmarks.fault_campaign import clean_run, errors, judge_faulted, judge_healthy, play, wrong_values
from benchmarks.fault_cases import could_be_shown
from benchmarks.frame_cases import case_of
from shearpilot.core.signals import Channel, Reading
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.frame_model import IDEAL_FRAME
from shearpilot.simulator.played_rig import builtin_rig
from shearpilot.simulator.scenario import load_scenario

CASE = 130


def sand_on_an_ideal_frame(then):
    case = case_of(0)
    shear = {"rate_mm_per_min": 1.5, "return_rate_mm_per_min": 4, "failure_limit_mm": 4, "then": then}
    stages = [{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)]
    return replace(
        case,
        scenario=replace(case.scenario, soil=load_scenario("dense-sand").soil, frame=IDEAL_FRAME),
        setup=builtin_rig(poll_period_s=0.5),
        plan=case.plan | {"shear": shear, "stages": stages, "corrections": {}},
        pause_at_s=1e6,
    )


def test_runs_with_random_faults_are_right_or_say_that_they_are_not():
    assert (judge_healthy(CASE)[0], clean_run(CASE).violations) == ("passed", [])
    for seed in range(CASE, CASE + 10):
        ending, reasons, run = judge_faulted(seed)
        assert ending != "sound_and_wrong" and not run.violations, (seed, reasons)


@pytest.mark.parametrize(
    ("after_s", "duration_s", "then"), [(1.94, 0.858, "release"), (1.116, 1.952, "return_to_zero")]
)
def test_a_load_cell_that_restarts_while_the_force_changes_fast_leaves_doubt(after_s, duration_s, then):
    case = sand_on_an_ideal_frame(then)
    at_s = after_s + [event.time_s for event in play(case).events if event.kind == "stage_ended"][1]
    run = play(case, [Fault(kind="restart", target="shear_force", at_s=at_s, duration_s=duration_s)])
    assert run.results.verdict != "sound" and not run.violations


@pytest.mark.parametrize(
    "seed",
    [200101, 200139, 200196, 220099, 200119],
    ids=["released-by-hand", "soft-unloading", "coarse-shear-cell", "coarse-normal-cell", "slips"],
)
def test_healthy_frames_that_are_hard_to_tell_from_faulty_ones(seed):
    assert judge_healthy(seed)[:2] == ("passed", [])


@pytest.mark.parametrize(
    "seed",
    [300346, 300507, 300072, 300689, 300825, 300195],
    ids=[
        "coarse-actuator",
        "broad-peak",
        "late-gauge",
        "whole-counts",
        "pushed-by-its-load",
        "end-of-backlash",
    ],
)
def test_healthy_frames_are_not_doubted_for_their_own_imperfections(seed):
    assert judge_healthy(seed)[:2] == ("passed", [])


def test_clipping_shows_where_a_reloaded_specimen_has_a_corner_of_its_own():
    run = play(case_of(401880), [Fault(kind="clipped", target="shear_force", amount=118.6)])
    assert [finding.reason.code for finding in run.sensor_doubts] == ["monitor_clipped"]
    assert "verdict_impossible_envelope" in run.results.verdict_reason_codes  # of 0.2°


def test_a_spent_specimen_is_searched_for_a_backlash_that_no_release_has_reached():
    drift = Fault(kind="shifted_zero", target="shear_force", at_s=72, ramp_s=470, amount=-40)
    assert {finding.reason.code for finding in play(case_of(401880), [drift]).sensor_doubts} == {
        "zero_drifted"
    }


def test_a_resume_does_not_push_on_at_the_force_limit():
    run = play(case_of(401560), limit_n=426.8)
    assert (run.results.reason.code, run.violations) == ("limit_shear_force", [])
    assert run.technician.resumes


def test_a_motor_that_is_run_by_hand_is_not_left_running_on_a_gauge_at_its_end():
    run = play(case_of(200270), [Fault(kind="clipped", target="horizontal_gauge", at_s=40)])
    assert ("has not followed" in str(run.results.reason), run.violations) == (True, [])


def test_a_late_load_cell_does_not_let_the_force_pass_its_limit():
    run = play(case_of(260028), limit_n=273)
    assert (run.results.reason.code, run.violations) == ("limit_shear_force", [])


def test_the_campaign_would_notice_a_wrong_result():
    clean = clean_run(CASE).results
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


@pytest.mark.parametrize(("compliance_mm_per_kn", "is_shown"), [(0.01, False), (1, True)])
def test_only_a_frame_that_deflects_could_show_a_drifting_gain(compliance_mm_per_kn, is_shown):
    case = replace(case_of(0), setup=builtin_rig())
    frame = case.scenario.frame.changed(compliance_mm_per_kn=compliance_mm_per_kn, hysteresis_fraction=0.02)
    case = replace(case, scenario=replace(case.scenario, frame=frame))
    gain = Fault(kind="changed_scale", target="shear_force", amount=1.2, ramp_s=100)
    assert could_be_shown(gain, case, 0.0) == is_shown
    assert could_be_shown(Fault(kind="shifted_zero", target="shear_force", amount=5, ramp_s=100), case, 0.0)
