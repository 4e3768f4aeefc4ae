"""Each stage is judged, and the verdict told, as soon as it ends."""

import pytest
from pytest import approx

from shearpilot.control.stage_verdict import EndedStage, peak_findings
from shearpilot.plan.outcomes import Finding
from shearpilot.plan.states import State
from shearpilot.predict.estimate import Estimate
from tests.control.harness import QUICK, RIG, Harness, make_plan, soil, text
from tests.results.finished_runs import soil_curve, stage_outcome
from tests.runtime.running import run_plan

TOO_FAST = {"minimum_time_to_failure_min": 30}
THREE = [{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)]


def until_it_waits(test):
    return test.run(lambda: test.controller.state is State.WAITING)


def test_a_lost_stage_is_told_before_the_next_load_goes_on():
    test = Harness(make_plan(TOO_FAST))
    (told,) = test.run(lambda: test.stages).messages("verdict")
    assert told.startswith("Stage 1 is doubtful: it may not have been drained")
    assert test.frame.truth.max_normal_force_n < 200
    assert test.run().status.state is State.COMPLETED


def test_a_test_can_wait_for_a_decision_with_the_shear_load_off():
    test = until_it_waits(Harness(make_plan(TOO_FAST, stages=THREE, wait_after_stage="doubtful"))).poll(200)
    assert str(test.status.prompt).startswith("Stage 1 is doubtful")
    truth = test.frame.truth
    assert (truth.shear_force_n, truth.normal_force_n) == approx((0, 180), abs=4)
    slower = {"normal_stress_kpa": 100, "minimum_time_to_failure_min": 1}
    test.command("drop_stage", stage_number=3).command("alter_stage", stage_number=2, stage=slower)
    until_it_waits(test.command("confirm"))
    assert (test.status.state, [s.verdict for s in test.stages]) == (State.COMPLETED, ["doubtful", "sound"])


@pytest.mark.parametrize(
    ("shear", "wait", "state"),
    [
        ({}, "doubtful", State.COMPLETED),
        (TOO_FAST, "invalid", State.COMPLETED),
        ({}, "always", State.WAITING),
    ],
)
def test_it_waits_only_for_the_verdicts_that_were_asked_for(shear, wait, state):
    assert until_it_waits(Harness(make_plan(shear, wait_after_stage=wait))).status.state is state


def test_a_stage_that_is_ended_just_past_its_peak_is_measured_and_casts_doubt_on_the_next():
    peak_mm = soil().soil.peak_displacement_mm(50)
    first = {"normal_stress_kpa": 50, "end": "displacement", "end_displacement_mm": 1.17 * peak_mm}
    early, last = Harness(make_plan(stages=[first, THREE[1]])).run().stages
    assert (early.basis, early.verdict, last.verdict) == ("measured", "doubtful", "doubtful")
    assert [doubt.affects for doubt in early.doubts] == ["later"]
    assert early.largest_shear_stress_kpa == approx(soil().soil.peak_kpa(50), rel=0.01)
    assert "stage 1 sheared the specimen past its peak" in str(last.verdict_reasons[0])


@pytest.mark.parametrize("fraction", [0.5, 0.85])
def test_the_results_estimate_again_how_far_an_early_stage_went(tmp_path, fraction):
    stop_mm = fraction * soil().soil.peak_displacement_mm(50)
    first = {"normal_stress_kpa": 50, "end": "displacement", "end_displacement_mm": stop_mm}
    plan = QUICK | {"shear": {"rate_mm_per_min": 1}, "stages": [first, THREE[1]]}
    early, last = run_plan(tmp_path, plan=plan).results.stages
    assert (early.mobilization, last.mobilization) == (approx(fraction, abs=0.12), None)


def past_its_peak(normal_kpa, times=1.3):
    end_mm = times * soil().soil.peak_displacement_mm(normal_kpa)
    return {"normal_stress_kpa": normal_kpa, "end": "displacement", "end_displacement_mm": end_mm}


@pytest.mark.parametrize(
    ("changes", "harm"),
    [
        ({}, "stage 1 sheared the specimen past its peak"),
        (
            {"strength_loss": 0, "residual_friction_angle_deg": None, "dilation_onset": 1},
            "stage 1 probably took the specimen",
        ),
    ],
)
def test_a_lost_specimen_is_told_and_waited_for_at_the_end_of_the_stage_that_lost_it(changes, harm):
    plan = make_plan(stages=[past_its_peak(50, 1.6), THREE[1]], wait_after_stage="doubtful")
    test = until_it_waits(Harness(plan, RIG, soil(**changes)))
    (told,) = test.messages("verdict")
    assert told.startswith(f"Stage 1 makes what follows doubtful: {harm}")
    assert str(test.status.prompt).startswith(told)
    assert test.frame.truth.max_normal_force_n < 200


def test_the_harm_is_held_against_the_later_stages_alone_in_the_results(tmp_path):
    plan = QUICK | {"shear": {"rate_mm_per_min": 1}, "stages": [past_its_peak(50), THREE[1]]}
    assert [s.verdict for s in run_plan(tmp_path, plan=plan).results.stages] == ["sound", "doubtful"]


def test_passing_the_peak_harms_nothing_when_the_next_stage_has_a_new_specimen():
    stages = [past_its_peak(50), THREE[1] | {"specimen": {"name": "B"}}]
    test = Harness(make_plan(stages=stages))
    assert test.run(lambda: test.stages).messages("verdict") == ["Stage 1: checks passed so far."]


def test_an_early_stage_that_will_be_found_undrained_is_told_so_at_once():
    stopped = Estimate(41.7, 0.44, (38.3, 48.0), (0.25, 1.34))
    keys = {"estimate": stopped, "duration_s": 320, "time_to_drain_s": 600, "achieved_rate_mm_per_min": 0.05}
    outcome = stage_outcome(1, soil_curve(50, 0.26), **keys)
    (finding,) = peak_findings(EndedStage(outcome), [])
    assert finding.code == "stage_undrained"


def test_a_doubt_of_a_sensor_that_bears_only_on_later_stages_is_told_at_once():
    test = Harness(make_plan(wait_after_stage="doubtful"))
    test.controller.monitor.findings.add(
        Finding("doubtful", text("the shear stress stepped"), affects="later")
    )
    prompt = until_it_waits(test).status.prompt
    assert str(prompt).startswith("Stage 1 makes what follows doubtful: the shear stress stepped.")
