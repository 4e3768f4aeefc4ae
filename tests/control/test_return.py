"""After a stage the shear load comes off, and nothing shears the specimen in reverse."""

from dataclasses import replace

import pytest
from pytest import approx

from shearpilot.core.signals import FrameProperties
from shearpilot.plan.states import Phase, State
from shearpilot.results.combined import combined
from shearpilot.results.report_data import open_report_data
from tests.control.harness import QUICK, RIG, Harness, make_plan, soil
from tests.runtime.running import run_plan

TO_2_MM = {"end": "displacement", "end_displacement_mm": 2}
RETURN = TO_2_MM | {"then": "return_to_zero"}


def reverse_fraction(test):
    reverse_kpa = -min(sample.shear_stress_kpa for sample in test.samples_of(Phase.RETURNING))
    return reverse_kpa / test.stages[0].largest_shear_stress_kpa


def stress_ratio(test):
    return test.frame.truth.shear_force_n / test.frame.truth.normal_force_n


@pytest.mark.parametrize(
    "shear",
    [TO_2_MM, RETURN, RETURN | {"reverse_stress_limit": 10}],
    ids=["default", "return", "all-the-way"],
)
@pytest.mark.parametrize(
    ("period_s", "backlash_mm", "stiffness"), [(1, 0, 2200), (1, 0.3, 2200), (5, 0, 3000)]
)
def test_the_shear_load_is_off_before_the_next_load_and_at_the_end(shear, period_s, backlash_mm, stiffness):
    rig = replace(RIG, poll_period_s=period_s, stale_after_s=3 * period_s)
    scenario = soil(backlash_mm=backlash_mm, stiffness_number=stiffness, reloading_stiffness_ratio=4)
    test = Harness(make_plan(shear | {"return_rate_mm_per_min": 1}), rig, scenario)
    test.poll().run(lambda: test.samples[-1].stage == 2)
    assert abs(stress_ratio(test)) < 0.015
    assert test.run().status.state is State.COMPLETED
    assert abs(stress_ratio(test)) < 0.015
    assert test.frame.truth.normal_force_n == approx(360, rel=0.01)


def test_a_release_does_not_load_the_specimen_in_reverse():
    test = Harness(make_plan(TO_2_MM)).run()
    assert reverse_fraction(test) < 0.05, "it looks only a little past zero for a backlash"
    assert 1.5 < test.stages[1].start_offset_mm < 2
    checked = replace(RIG, frame=FrameProperties(backlash_mm=0.0))
    assert reverse_fraction(Harness(make_plan(TO_2_MM), checked).run()) < 0.02, "or not at all"


def test_a_plan_can_keep_the_shear_load_on():
    test = Harness(make_plan(TO_2_MM | {"then": "hold"}, finish="hold")).run()
    assert not test.samples_of(Phase.RETURNING, 1) + test.samples_of(Phase.RETURNING, 2)
    assert stress_ratio(test) > 0.5


@pytest.mark.parametrize(("keys", "limit"), [({}, 0.5), ({"reverse_stress_limit": 0.3}, 0.3)])
def test_the_return_ends_at_its_limit(keys, limit):
    test = Harness(make_plan(RETURN | keys | {"return_rate_mm_per_min": 1})).run()
    assert limit - 0.1 < reverse_fraction(test) <= limit + 0.01
    assert test.stages[1].start_offset_mm > 0.5
    assert "short of zero" in test.messages("return")[0]


def test_it_never_goes_further_to_make_room():
    """As when a run of an earlier release, which counted on that, is resumed."""
    shear = RETURN | {"end": None, "end_displacement_mm": None, "return_rate_mm_per_min": 1}
    test = Harness(make_plan(shear), replace(RIG, max_travel_mm=3)).run()
    assert reverse_fraction(test) <= 0.51
    assert (test.status.state, test.stages[1].stop_reason) == (State.COMPLETED, "travel_limit")
    assert "travel ended with no clear peak" in test.doubts


def test_a_load_cell_that_never_reads_zero_does_not_drive_the_box_past_zero():
    test = Harness(make_plan(TO_2_MM))
    test.run(lambda: test.stages)
    test.tamper = lambda reading: setattr(
        reading, "shear_force_n", 0.2 * reading.shear_force_n + 0.8 * held_n
    )
    held_n = test.frame.truth.shear_force_n
    test.run(lambda: test.samples[-1].stage == 2)
    assert test.frame.truth.min_position_mm > -0.05
    assert "did not come off after stage 1" in " ".join(test.messages("warning"))


def test_a_finished_specimen_is_driven_all_the_way_back_and_released_before_it_is_unloaded():
    test = Harness(make_plan(TO_2_MM, finish="unload"))
    test.run(lambda: len(test.stages) == 2 and test.status.phase is Phase.PREPARING)
    assert abs(stress_ratio(test)) < 0.015
    assert test.run().frame.truth.horizontal_mm == approx(0, abs=0.05)


@pytest.mark.parametrize(("limit", "verdict"), [(0.5, "sound"), (10, "doubtful")])
def test_the_results_say_where_a_stage_began_and_doubt_what_follows_a_large_reverse_stress(
    tmp_path, limit, verdict
):
    shear = RETURN | {"rate_mm_per_min": 1, "reverse_stress_limit": limit}
    run = run_plan(tmp_path, plan=QUICK | {"shear": shear})
    first, second = run.results.stages
    assert (first.reverse_shear_stress_kpa > 0.8 * first.peak_shear_stress_kpa) == (verdict == "doubtful")
    assert ("the return after stage 1" in " ".join(map(str, second.verdict_reasons))) == (
        verdict == "doubtful"
    )
    assert (second.verdict, run.runner.outcomes[-1].verdict) == (verdict, verdict)
    assert (first.start_offset_mm, second.start_offset_mm > 1) == (approx(0, abs=0.003), verdict == "sound")
    assert second.start_shear_stress_kpa == approx(0, abs=1.5)
    assert second.reverse_shear_stress_kpa is None


def after_a_history(to_mm, stage_mm, **shear):
    history = {"displacement_mm": [[1, to_mm]]}
    first = {
        "normal_stress_kpa": 50,
        "history": history,
        "end": "displacement",
        "end_displacement_mm": stage_mm,
    }
    return make_plan(shear | {"return_rate_mm_per_min": 1}, stages=[first, {"normal_stress_kpa": 100}])


@pytest.mark.parametrize("then", ["release", "return_to_zero"])
@pytest.mark.parametrize(("to_mm", "stage_mm"), [(-0.3, 0.25), (-0.3, 0.32), (-2, 0.8), (-2, 0.03)])
def test_the_load_comes_off_behind_zero_too(to_mm, stage_mm, then):
    test = Harness(after_a_history(to_mm, stage_mm, then=then))
    test.poll().run(lambda: test.samples[-1].stage == 2)
    assert abs(stress_ratio(test)) < 0.015
    assert not test.messages("warning")


def test_a_release_ends_at_the_travel_limit_and_says_so():
    test = Harness(after_a_history(-0.3, 0.25), replace(RIG, min_travel_mm=-0.5))
    test.run(lambda: test.stages)
    test.tamper = lambda reading: setattr(reading, "shear_force_n", held_n + 0.01 * reading.shear_force_n)
    held_n = test.frame.truth.shear_force_n
    test.run(lambda: test.samples[-1].stage == 2)
    assert test.frame.truth.min_position_mm == approx(-0.49, abs=0.01)
    assert "kPa is left. The drive is at the end of its travel" in test.messages("warning")[-1]


def test_a_load_that_is_left_at_the_end_is_a_warning_of_the_results(tmp_path, monkeypatch):
    monkeypatch.setattr("shearpilot.control.steps.drive_back.MAXIMUM_ATTEMPTS", 0)
    plan = QUICK | {"shear": {"rate_mm_per_min": 3}, "stages": [{"normal_stress_kpa": 100}]}
    (warning,) = run_plan(tmp_path, plan=plan).results.warnings
    assert str(warning).startswith("The shear load did not come off after stage 1: ")
    with open_report_data(tmp_path) as data:
        assert str(warning).replace("stage 1", "stage 2") in map(str, combined([data, data]).results.warnings)
