"""An operator changes a running test."""

import itertools

import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel, DeadWeights, DriveAbilities
from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.plan.states import Phase, State
from tests.control.harness import Harness, make_plan, rig_without, soil


def stages(*stresses_kpa):
    return [{"normal_stress_kpa": kpa} for kpa in stresses_kpa]


def endings(test):
    return [(stage.normal_stress_kpa, stage.basis) for stage in test.stages]


def test_a_stage_added_at_the_end_takes_over_the_shearing_to_failure():
    test = Harness().shear_to(0.3, stage=2)
    test.command("add_stage", stage={"normal_stress_kpa": 200}).run()
    assert endings(test) == [(50, "predicted"), (100, "predicted"), (200, "measured")]
    planned = Harness(make_plan(stages=stages(50, 100, 200))).run()
    for stage, same in zip(test.stages, planned.stages, strict=True):
        assert stage.largest_shear_stress_kpa == approx(same.largest_shear_stress_kpa, rel=0.03)


def test_dropping_the_last_stage_shears_the_one_before_to_failure():
    test = Harness(make_plan(stages=stages(50, 100, 200))).shear_to(0.5, stage=2)
    test.command("drop_stage", stage_number=3).run()
    assert endings(test) == [(50, "predicted"), (100, "measured")]
    assert test.stages[1].largest_shear_stress_kpa == approx(soil().soil.peak_kpa(100), rel=0.02)


def test_a_stage_is_put_in_between_and_another_altered():
    test = Harness().shear_to(0.2)
    test.command("add_stage", stage={"normal_stress_kpa": 75}, stage_number=2)
    test.command("alter_stage", stage_number=3, stage={"normal_stress_kpa": 150, "rate_mm_per_min": 2}).run()
    assert [(s.normal_stress_kpa, s.rate_mm_per_min) for s in test.stages] == [(50, 1), (75, 1), (150, 2)]


def test_an_altered_rate_is_not_hidden_by_an_earlier_change_of_rate():
    test = (
        Harness(make_plan(stages=stages(50, 100, 200))).shear_to(0.2).command("set_rate", rate_mm_per_min=3)
    )
    test.command("alter_stage", stage_number=3, stage={"normal_stress_kpa": 200, "rate_mm_per_min": 2}).run()
    assert [stage.rate_mm_per_min for stage in test.stages] == [3, 3, 2]


def test_dropping_a_specimens_first_stage_keeps_the_specimen():
    series = [*stages(50), {"normal_stress_kpa": 100, "specimen": {"name": "B"}}, *stages(200)]
    test = Harness(make_plan(stages=series)).shear_to(0.2).command("drop_stage", stage_number=2)
    assert test.controller.plan.specimen_of(2).name == "B"
    assert test.controller.plan.full_stages[0].end == "peak_drop"


def test_an_early_stage_goes_on_to_failure():
    test = Harness().shear_to(0.8).command("shear_to_failure")
    test.run(lambda: test.stages)
    assert (test.stages[0].basis, test.stages[0].stop_reason) == ("measured", "peak_passed")
    assert test.stages[0].largest_shear_stress_kpa == approx(soil().soil.peak_kpa(50), rel=0.02)


def test_a_raised_failure_limit_finds_the_peak_beyond_the_old_one():
    plan = make_plan({"failure_limit_mm": 1.5}, stages=stages(100))
    short, test = Harness(plan).run(), Harness(plan).shear_to(1.4)
    test.command("set_failure_limit", failure_limit_mm=8).run()
    assert short.stages[0].largest_shear_stress_kpa < 0.95 * soil().soil.peak_kpa(100)
    assert test.stages[0].largest_shear_stress_kpa == approx(soil().soil.peak_kpa(100), rel=0.02)
    assert test.stages[0].stop_reason == "peak_passed"


@pytest.mark.parametrize("until", ["time", "end_of_primary"])
def test_a_consolidation_is_extended(until):
    plan = make_plan(consolidation={"until": until, "minimum_min": 0.5, "maximum_min": 10})
    test = Harness(plan).poll(20).command("extend_consolidation", duration_min=15)
    test.shear_to(0.1)
    assert test.of(ConsolidationOutcome)[0].duration_s == approx(60 * 15.5, abs=5)
    note = test.of(ConsolidationOutcome)[0].note
    assert note is None or note.code != "consolidation_timed_out"


@pytest.mark.parametrize(
    ("action", "keys", "reason"),
    [
        ("drop_stage", {"stage_number": 1}, "stage 1 has begun"),
        ("drop_stage", {"stage_number": 3}, "there is no stage 3"),
        ("add_stage", {"stage": stages(60)[0], "stage_number": 1}, "stage 1 has begun"),
        ("add_stage", {"stage": stages(9000)[0]}, "9000 kPa needs"),
        ("add_stage", {"stage": stages(200)[0] | {"rate_mm_per_min": 500}}, "too fast"),
        ("add_stage", {"stage": stages(200)[0], "plan_revision": 1}, "changed meanwhile"),
        ("alter_stage", {"stage_number": 2, "stage": stages(90)[0] | {"end": "displacement"}}, "needs end_d"),
        ("alter_stage", {"stage_number": 2, "stage": stages(100)[0]}, "already so"),
        ("set_failure_limit", {"failure_limit_mm": 5}, "only be raised"),
        ("set_failure_limit", {"failure_limit_mm": 12}, "needs 19.2 mm of travel, and the drive has 10.0"),
        ("shear_to_failure", {"stage_number": 2}, "not being sheared"),
        ("extend_consolidation", {"duration_min": 5}, "no consolidation"),
    ],
)
def test_a_change_that_cannot_be_made_changes_nothing(action, keys, reason):
    test = Harness(rig=rig_without(max_travel_mm=10)).shear_to(0.05)
    plan = test.controller.plan
    with pytest.raises(InputError, match=reason):
        test.command(action, **keys)
    assert test.controller.plan is plan
    assert test.poll(3).status.phase is Phase.SHEARING


def test_a_change_that_would_undo_the_present_step_is_too_late():
    test = Harness(make_plan({"then": "return_to_zero"}))
    test.run(lambda: test.status.phase is Phase.RETURNING)
    with pytest.raises(InputError, match="too late"):
        test.command("drop_stage", stage_number=2, unload_unfailed=True)
    assert test.run().status.state is State.COMPLETED


def test_a_specimen_is_left_unfailed_only_on_purpose():
    test = Harness(make_plan(wait_after_stage="always"))
    test.run(lambda: test.status.state is State.WAITING)
    fresh = {"normal_stress_kpa": 100, "specimen": {}}
    for action, keys in {
        "drop_stage": {},
        "alter_stage": {"stage": fresh},
        "add_stage": {"stage": fresh},
    }.items():
        with pytest.raises(InputError, match="unloaded without failing"):
            test.command(action, stage_number=2, **keys)
    test.command("drop_stage", stage_number=2, unload_unfailed=True).command("confirm").run()
    assert (test.status.state, endings(test)) == (State.COMPLETED, [(50, "predicted")])


@pytest.mark.parametrize(
    ("drive", "reason"),
    [
        (DriveAbilities("plain", sets_rate=False), "one speed"),
        (DriveAbilities("plain", True, True, 0.6), "0.6 mm"),
    ],
)
def test_a_rate_that_the_motor_cannot_give_is_refused(drive, reason):
    test = Harness(rig=rig_without(drive=drive)).poll()
    assert ("set_rate" in test.status.changes) == drive.sets_rate
    with pytest.raises(InputError, match=reason):
        test.command("set_rate", rate_mm_per_min=0.5)
    assert test.status.overrides.rate_mm_per_min is None


def test_weights_count_from_when_they_are_confirmed():
    test = Harness(rig=rig_without(Channel.NORMAL_FORCE, dead_weights=DeadWeights(10, 0)))
    for before_kpa, after_kpa in [(0, 50), (50, 100)]:
        test.run(lambda: test.status.state is State.WAITING)
        assert test.status.sample.normal_stress_kpa == test.poll().samples[-1].normal_stress_kpa == before_kpa
        test.frame.hang(3.6 * after_kpa)
        assert test.command("confirm").poll().status.sample.normal_stress_kpa == approx(after_kpa)


def test_the_time_remaining_is_steady_and_names_the_next_manual_step():
    series = [*stages(50, 100, 200), {"normal_stress_kpa": 100, "specimen": {"name": "B"}}]
    test, left_s = Harness(make_plan(stages=series, consolidation={"minimum_min": 0.5})), []
    first = test.poll().status
    assert str(first.next_manual_step) == "Mount the specimen B"
    while test.poll().status.state is State.RUNNING:
        left_s.append((test.status.test_remaining_s, test.status.next_manual_step_s))
    assert max(abs(after[0] / before[0] - 1) for before, after in itertools.pairwise(left_s)) < 0.02
    assert first.next_manual_step_s == approx(test.time_s, rel=0.3)
    assert left_s[len(left_s) // 2][1] == approx(test.time_s / 2, rel=0.3)
