from dataclasses import replace

import numpy as np
import pytest

from shearpilot.core.signals import Channel, DeadWeights, MoveTo, SetNormalForce
from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.predict.estimate import Estimate
from shearpilot.simulator.scenario import recorded_scenario
from shearpilot.soil.curve import Curve
from tests.control.harness import RIG, Harness, codes, make_plan, rig_without, soil

ONE_STAGE = [{"normal_stress_kpa": 100}]
TO_1_MM = {"end": "displacement", "end_displacement_mm": 1}


def column(samples, name):
    return np.array([getattr(sample, name) for sample in samples])


def recordings(*curves):
    played = [Curve(*np.array(points, dtype=float).T, None, kpa, "made") for kpa, points in curves]
    return recorded_scenario(played, 3600)


def test_an_early_stage_stops_before_its_peak_and_the_last_goes_past_it():
    test = Harness().run()
    early, last = test.stages
    assert test.status.state is State.COMPLETED
    assert (early.stop_reason, early.basis) == ("target_mobilization", "predicted")
    assert early.estimate.peak_shear_stress_kpa > early.largest_shear_stress_kpa
    assert (last.stop_reason, last.basis) == ("peak_passed", "measured")
    assert early.stop_displacement_mm < last.largest_at_mm < last.stop_displacement_mm
    assert last.achieved_rate_mm_per_min == pytest.approx(1, rel=0.02)
    assert not test.frame.moving


def test_the_normal_load_is_trimmed_to_within_one_percent():
    shearing = Harness(make_plan(TO_1_MM)).run().samples_of(Phase.SHEARING, 2)
    assert column(shearing, "normal_stress_kpa").mean() == pytest.approx(100, rel=0.005)


def test_an_early_stage_that_passes_its_peak_counts_as_measured():
    brittle = [(0, 0), (0.2, 20), (0.4, 40), (0.6, 60), (0.65, 25), (6, 24)]
    plan = make_plan(prediction={"expected_peak_displacement_mm": 5})
    early = Harness(plan, scenario=recordings((50, brittle), (100, brittle))).run().stages[0]
    assert (early.stop_reason, early.basis) == ("peak_passed", "measured")
    assert early.largest_shear_stress_kpa == pytest.approx(60, rel=0.04)


def test_a_stage_that_runs_out_of_recording_ends_there_and_says_so():
    short = [(0, 0), (0.2, 10), (0.4, 19), (0.6, 27), (0.8, 34)]
    test = Harness(scenario=recordings((50, short), (100, short))).run()
    assert [stage.stop_reason for stage in test.stages] == ["recording_ended"] * 2
    assert test.stages[1].stop_displacement_mm == pytest.approx(0.8, abs=0.03)
    assert "stage_no_clear_peak" in codes(test.stages[1])
    assert "Stage 1 ran out of recording" in test.messages("stage_ended")[0]


@pytest.mark.parametrize(
    ("shear", "reason", "stop_mm", "basis"),
    [
        (TO_1_MM, "fixed_displacement", 1, "predicted"),
        ({"end": "displacement", "end_displacement_mm": 5}, "fixed_displacement", 5, "measured"),
        ({"end": "limit", "failure_limit_mm": 5.5}, "failure_limit", 5.5, "measured"),
    ],
)
def test_end_rules(shear, reason, stop_mm, basis):
    (stage,) = Harness(make_plan(shear, stages=ONE_STAGE)).run().stages
    assert (stage.stop_reason, stage.basis) == (reason, basis)
    assert stage.stop_displacement_mm == pytest.approx(stop_mm, abs=0.02)


def test_a_peak_drop_ends_the_stage_at_that_drop():
    test = Harness(make_plan({"peak_drop": 0.05}, stages=ONE_STAGE)).run()
    drop = 1 - test.samples_of(Phase.SHEARING)[-1].shear_stress_kpa / test.stages[0].largest_shear_stress_kpa
    assert 0.05 <= drop < 0.09


def test_load_steps_double_up_to_the_first_normal_stress():
    plan = make_plan(TO_1_MM, consolidation={"until": "time", "minimum_min": 0.5, "load_steps": 3})
    steps = Harness(plan).run().of(ConsolidationOutcome)
    assert [step.normal_stress_kpa for step in steps] == [12.5, 25, 50, 100]
    assert all(step.settlement_mm > 0 for step in steps)


def clay(shear, **consolidation):
    specimen = {"height_mm": 20, "soil_type": "lean_clay"}
    plan = make_plan(shear, specimen=specimen, consolidation=consolidation, stages=ONE_STAGE)
    return Harness(plan, replace(RIG, poll_period_s=10, stale_after_s=30), "soft-clay").shear_to(0)


def test_a_clay_is_sheared_after_the_end_of_primary_at_a_drained_rate():
    test = clay({"rate_mm_per_min": "auto"})
    (consolidation,) = test.of(ConsolidationOutcome)
    assert consolidation.duration_s > consolidation.analysis.t90_s
    assert 0.5 / test.status.rate_mm_per_min >= 199  # minutes to the earliest likely peak
    assert not test.messages("warning")


def test_a_rate_that_is_too_fast_and_a_consolidation_ended_early_are_warned_of():
    warnings = " ".join(clay({"rate_mm_per_min": 0.5}, minimum_min=1, maximum_min=2).messages("warning"))
    assert "had not shown after 2 min" in warnings
    assert "too fast for a drained test" in warnings


def test_a_fresh_specimen_is_mounted_unloaded_and_sheared_to_failure():
    stages = [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100, "specimen": {"name": "B"}}]
    test = Harness(make_plan(stages=stages))
    test.run(lambda: test.controller.state is State.WAITING).poll(500)
    assert "Mount the specimen B" in str(test.status.prompt)
    assert test.frame.truth.normal_force_n < 1
    assert test.frame.truth.horizontal_mm == pytest.approx(0, abs=0.05)
    assert [stage.basis for stage in test.command("confirm").run().stages] == ["measured", "measured"]


def test_dead_weights_are_asked_for_and_checked():
    test = Harness(make_plan(TO_1_MM, stages=ONE_STAGE), replace(RIG, dead_weights=DeadWeights(10, 4.5)))

    def asked():
        test.run(lambda: test.controller.state is State.WAITING)
        return str(test.status.prompt)

    assert "Hang 3.22 kg" in asked()  # (360 N / g - 4.5 kg) / 10
    test.frame.hang(250)
    test.command("confirm")
    assert "Hang 3.22 kg" in asked()
    assert "Check the weights" in test.messages("warning")[0]
    test.frame.hang(360)
    assert test.command("confirm").run().status.state is State.COMPLETED
    assert not test.of(SetNormalForce)


def test_constant_stiffness_follows_its_spring():
    spring = {"boundary": "constant_stiffness", "normal_stiffness_kpa_per_mm": 100, "end": "limit"}
    shearing = Harness(make_plan(spring, stages=ONE_STAGE)).run().samples_of(Phase.SHEARING)
    shearing = shearing[next(i for i, s in enumerate(shearing) if s.displacement_mm > 0.01) - 1 :]
    dilation_mm = shearing[0].vertical_mm - column(shearing, "vertical_mm")
    assert dilation_mm.max() > 0.1
    assert column(shearing, "normal_stress_kpa") == pytest.approx(100 + 100 * dilation_mm, abs=3)


@pytest.mark.parametrize(
    ("keys", "bound_kpa"),
    [
        ({"boundary": "constant_volume"}, 300),
        ({"boundary": "constant_volume", "max_normal_stress_ratio": 5}, 500),
        ({"boundary": "constant_stiffness", "normal_stiffness_kpa_per_mm": 100_000}, 300),
    ],
)
def test_a_steered_load_is_bounded_by_the_plan(keys, bound_kpa):
    test = Harness(make_plan(keys | {"end": "limit"}, stages=ONE_STAGE)).shear_to(0.01)
    stuck_mm = test.samples_of(Phase.SHEARING)[0].vertical_mm - 0.004

    def stick(reading):
        reading.vertical_mm = stuck_mm + 0.0003 * (-1) ** len(test.samples)

    test.tamper = stick
    assert test.run().status.state is State.FAULTED
    assert f"more than {bound_kpa} kPa" in str(test.status.reason)
    assert "max_normal_stress_ratio" in str(test.status.reason)
    assert 0.8 * bound_kpa < test.of(SetNormalForce)[-1].force_n / 3.6 < 1.05 * bound_kpa


def test_stress_control_ramps_the_shear_stress():
    ramp = {"control": "stress", "stress_rate_kpa_per_min": 6}
    test = Harness(make_plan(ramp, stages=ONE_STAGE)).run()
    rising = test.samples_of(Phase.SHEARING)[:600]
    assert column(rising, "shear_stress_kpa") == pytest.approx(0.1 * np.arange(600), abs=2)
    assert test.stages[0].basis == "measured"


def test_a_creep_hold_keeps_the_stress_for_its_time():
    holds = [{"at_shear_stress_kpa": 60, "duration_min": 5}]
    test = Harness(make_plan({"holds": holds}, stages=ONE_STAGE)).run()
    stresses = column(test.samples_of(Phase.SHEARING), "shear_stress_kpa")
    start = np.argmax(stresses >= 60)
    assert stresses[start : start + 300] == pytest.approx(60, abs=1.5)
    assert stresses[start + 330] > 65


@pytest.mark.parametrize(
    ("key", "name", "amplitude"), [("mm", "displacement_mm", 0.3), ("kpa", "shear_stress_kpa", 30)]
)
def test_slow_cycles_turn_at_their_amplitude(key, name, amplitude):
    cycles = {"rate_mm_per_min": 0.3, "cycles": {"count": 3, f"amplitude_{key}": amplitude}}
    test = Harness(make_plan(cycles, stages=ONE_STAGE)).shear_to(0)
    swing = column(test.samples_of(Phase.CYCLING), name) / amplitude
    assert (swing.min(), swing.max()) == pytest.approx((-1, 1), abs=0.08)
    sides = np.sign(swing[abs(swing) > 0.9])
    assert np.count_nonzero(np.diff(sides)) >= 5
    assert test.frame.truth.horizontal_mm == pytest.approx(0, abs=0.02)


def test_corrections_for_area_compliance_and_friction():
    corrections = {
        "area": True,
        "horizontal_compliance_mm_per_kn": 0.5,
        "vertical_compliance_mm_per_kn": 0.2,
        "box_friction_n": 20,
    }
    test = Harness(make_plan(stages=ONE_STAGE, corrections=corrections)).shear_to(3)
    truth, sample = test.frame.truth, test.samples[-1]
    area_mm2 = 60 * (60 - sample.displacement_mm)
    assert sample.displacement_mm == pytest.approx(truth.horizontal_mm - truth.shear_force_n / 2000, abs=0.01)
    assert sample.shear_stress_kpa == pytest.approx(1000 * (truth.shear_force_n - 20) / area_mm2, abs=0.5)
    assert sample.normal_stress_kpa == pytest.approx(1000 * truth.normal_force_n / area_mm2, abs=0.5)
    assert sample.vertical_mm == pytest.approx(truth.vertical_mm - 0.2 * 0.36, abs=0.005)


def test_a_rig_with_only_a_drive_and_a_load_cell_runs_a_test():
    bare = rig_without(Channel.HORIZONTAL, Channel.VERTICAL, Channel.NORMAL_FORCE)
    assert [stage.basis for stage in Harness(rig=bare).run().stages] == ["predicted", "measured"]


@pytest.mark.parametrize("rate", [0.002, 0.3, 7])
def test_the_rate_is_steady_and_no_move_is_long(rate):
    test = Harness(make_plan({"rate_mm_per_min": rate}, stages=ONE_STAGE)).shear_to(0)
    start_mm, polls = test.frame.truth.horizontal_mm, min(2000, int(120 / rate))
    for _ in range(polls):
        assert test.of(MoveTo)[-1].position_mm - test.frame.truth.drive_position_mm <= RIG.max_move_mm + 1e-3
        test.poll()
    assert test.frame.truth.horizontal_mm - start_mm == pytest.approx(rate * polls / 60, rel=0.02)


def test_time_remaining_counts_down_to_about_the_truth():
    test = Harness(make_plan(TO_1_MM)).shear_to(0.5)
    now_s, remaining_s = test.time_s, test.status.test_remaining_s
    assert test.run().time_s - now_s == pytest.approx(remaining_s, rel=0.15)


def test_what_casts_doubt_on_a_stage_stays_with_its_result():
    holds = [{"at_shear_stress_kpa": 400, "duration_min": 1}]
    stages = [{"normal_stress_kpa": 100, "holds": holds}, {"normal_stress_kpa": 50}]
    stages[1]["cycles"] = {"count": 1, "amplitude_kpa": 90}
    first, second = (
        " ".join(str(f.reason) for f in s.findings)
        for s in Harness(make_plan(TO_1_MM, stages=stages)).run().stages
    )
    assert "1 of its holds not done" in first
    assert "overconsolidated" in second
    assert "failed in cycling" in second


def test_a_fit_that_ends_after_the_stop_changes_nothing():
    test = Harness().shear_to(0.5)
    before, test.held_fits = test.of(Estimate), []
    test.run(lambda: test.held_fits).command("end_stage")
    test.time_s += test.rig.poll_period_s
    test.controller.update(test.read())
    assert test.controller.has_work_after_a_stop
    (fit,) = test.held_fits
    fit.accept(fit.work())
    test.poll()
    assert test.of(Estimate) == before
    assert test.stages[0].estimate == before[-1]


@pytest.mark.parametrize(("width", "reason"), [(0.2, "narrow_interval"), (0.02, "target_mobilization")])
def test_a_stage_may_end_on_its_interval_but_never_goes_past_its_peak_for_it(width, reason):
    stages = [
        {"normal_stress_kpa": 50, "end": "interval", "interval_width": width},
        {"normal_stress_kpa": 100},
    ]
    test = Harness(make_plan(stages=stages))
    (stage,) = test.run(lambda: test.stages).stages
    assert (stage.stop_reason, stage.basis) == (reason, "predicted")
    assert (stage.estimate.interval_width <= width) != ("stage_interval_not_reached" in codes(stage))
    assert stage.stop_displacement_mm < 1.05 * soil().soil.peak_displacement_mm(50)
