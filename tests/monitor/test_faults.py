"""Every sensor against every fault: the result is right, or the test says that it may not be."""

from dataclasses import replace
from functools import cache

import pytest

from shearpilot.core.signals import SENSOR_NAMES, Channel, DeadWeights, MoveTo, SetNormalForce
from shearpilot.plan.states import Phase, State
from shearpilot.simulator.faults import Fault
from tests.control.harness import RIG, Harness, make_plan, rig_without, soil, text

ONE_STAGE = {"stages": [{"normal_stress_kpa": 100}]}
AT_REST_S, IN_SHEAR_S = 25, 70
SIZES = {
    "shear_force": 60,
    "normal_force": 60,
    "horizontal_gauge": 0.5,
    "vertical_gauge": 0.4,
    "shear_drive": 0.5,
}


def with_faults(*faults, rig=RIG, shear=None, **tables):
    test = Harness(make_plan(shear, **ONE_STAGE | tables), rig, soil(faults=faults))
    test.held_fits = None if "stages" in tables else []
    return test


@cache
def true_peak_kpa():
    return with_faults().run().stages[0].largest_shear_stress_kpa


def until(test, time_s):
    return test.run(lambda: test.time_s >= time_s)


@pytest.mark.parametrize("at_s", [AT_REST_S, IN_SHEAR_S])
@pytest.mark.parametrize("duration_s", [None, 4])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("sensor", SENSOR_NAMES)
def test_a_spike_or_a_burst_is_left_out_and_marked(sensor, sign, duration_s, at_s):
    spike = Fault(kind="spike", target=sensor, at_s=at_s, duration_s=duration_s, amount=sign * SIZES[sensor])
    test = until(with_faults(spike), at_s)
    assert not test.frame.moving
    (stage,) = test.run().stages
    assert stage.largest_shear_stress_kpa == pytest.approx(true_peak_kpa(), rel=0.005)
    assert (stage.verdict, [str(finding.reason) for finding in stage.findings]) == (
        "sound",
        [f"left out 1 spike of the {SENSOR_NAMES[sensor].label}"],
    )
    assert [s.doubted for s in test.samples if s.doubted] == [(SENSOR_NAMES[sensor],)] * (duration_s or 1)


def test_a_lone_spike_past_the_force_limit_does_not_end_the_test():
    test = with_faults(Fault(kind="spike", at_s=IN_SHEAR_S, amount=1e6)).run()
    assert test.stages[0].largest_shear_stress_kpa == pytest.approx(true_peak_kpa(), rel=0.005)


def test_a_storm_of_spikes_is_doubtful():
    test = with_faults(*(Fault(kind="spike", at_s=40 + 5 * n, amount=300) for n in range(25))).run()
    assert "spikes of the shear force" in test.doubts


@pytest.mark.parametrize(
    ("kind", "amount"),
    [("shifted_zero", "size"), ("restart", None), ("changed_scale", 0.1), ("changed_scale", 3)],
)
@pytest.mark.parametrize("sensor", SENSOR_NAMES)
def test_a_step_in_shear_is_a_fault_before_anything_acts_on_it(sensor, kind, amount):
    amount = 3 * SIZES[sensor] if amount == "size" else amount
    test = until(with_faults(Fault(kind=kind, target=sensor, at_s=IN_SHEAR_S, amount=amount)), IN_SHEAR_S - 1)
    commands, force_n = len(test.of(MoveTo | SetNormalForce)), test.frame.truth.normal_force_n
    assert not test.poll().frame.moving
    assert test.run().status.state is State.FAULTED
    assert sensor.split("_")[0 if sensor != "shear_drive" else 1] in str(test.status.reason)
    assert "Check" in str(test.status.reason)
    assert len(test.of(MoveTo | SetNormalForce)) == commands
    assert test.frame.truth.normal_force_n == pytest.approx(force_n, rel=0.005)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("sensor", SENSOR_NAMES)
def test_a_step_at_rest_is_a_fault(sensor, sign):
    test = with_faults(Fault(kind="shifted_zero", target=sensor, at_s=AT_REST_S, amount=sign * SIZES[sensor]))
    assert test.run().status.state is State.FAULTED
    assert test.frame.truth.max_position_mm == 0


@pytest.mark.parametrize(
    ("sensor", "amount", "at_s", "doubt"),
    [
        ("shear_force", 10, AT_REST_S, "with the drive at rest"),
        ("shear_force", 15, IN_SHEAR_S, "stepped by +"),
        ("shear_force", -15, IN_SHEAR_S, "rose as before"),
        ("shear_force", -90, IN_SHEAR_S, "rose as before"),
        ("normal_force", -12, IN_SHEAR_S, "normal force jumped"),
        ("horizontal_gauge", -0.03, IN_SHEAR_S, "horizontal gauge jumped"),
        ("vertical_gauge", 0.05, IN_SHEAR_S, "vertical gauge stepped"),
        ("vertical_gauge", -0.05, AT_REST_S, "vertical gauge jumped"),
    ],
)
def test_a_step_that_soil_could_have_made_leaves_the_stage_doubtful(sensor, amount, at_s, doubt):
    test = with_faults(Fault(kind="shifted_zero", target=sensor, at_s=at_s, amount=amount)).run()
    assert (test.status.state, test.stages[0].verdict) == (State.COMPLETED, "doubtful")
    assert doubt in test.doubts
    assert any(doubt in message for message in test.messages("doubt"))


def test_a_large_step_up_makes_its_stage_invalid_and_the_later_ones_doubtful():
    stages = [
        {"normal_stress_kpa": 100, "end": "displacement", "end_displacement_mm": 1},
        {"normal_stress_kpa": 200},
    ]
    test = with_faults(Fault(kind="shifted_zero", at_s=IN_SHEAR_S - 25, amount=80), stages=stages).run()
    assert [stage.verdict for stage in test.stages] == ["invalid", "doubtful"]


def test_a_step_on_the_way_back_puts_the_next_stage_in_doubt():
    test = with_faults(stages=[{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}])
    test.run(lambda: len(test.samples_of(Phase.RETURNING)) > 6)
    test.tamper = lambda reading: setattr(reading, "shear_force_n", reading.shear_force_n + 20)
    assert [stage.verdict for stage in test.run().stages] == ["sound", "doubtful"]
    assert "on the way back" in test.doubts


def test_a_fall_across_an_outage_is_not_taken_for_a_broken_specimen():
    test = until(with_faults(Fault(kind="shifted_zero", at_s=IN_SHEAR_S + 1, amount=-120)), IN_SHEAR_S)
    test.tamper = lambda reading: setattr(reading, "shear_force_n", None)
    test.poll(2).tamper = None
    assert "shear force jumped" in str(test.run().status.reason)


@pytest.mark.parametrize(
    ("factor", "is_fault"), [(1 / 25.4, True), (0.5, True), (0.75, False), (1.25, False)]
)
def test_a_gauge_whose_scale_changes_at_its_zero_is_shown_up_by_the_drive(factor, is_fault):
    test = with_faults(
        Fault(kind="changed_scale", target="horizontal_gauge", at_s=AT_REST_S, amount=factor)
    ).run()
    assert (test.status.state is State.FAULTED) == is_fault
    assert "drive" in str(test.status.reason or test.doubts)


def test_a_normal_load_cell_that_is_wrong_from_the_start_disagrees_with_the_actuator():
    test = with_faults(Fault(kind="changed_scale", target="normal_force", amount=0.93)).run()
    assert "actuator disagree by 9 %" in test.doubts


def test_a_normal_load_cell_that_drifts_between_stages():
    test = with_faults(stages=[{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}])
    test.run(lambda: test.stages).run(lambda: test.samples[-1].phase is Phase.LOADING)
    test.tamper = lambda reading: setattr(reading, "normal_force_n", 1.035 * reading.normal_force_n)
    assert "has drifted 3 %" in test.run().doubts


def test_a_quiet_normal_load_cell_that_freezes_cannot_wind_the_load_up():
    test = with_faults()
    test.tamper = lambda reading: setattr(
        reading, "normal_force_n", min(357.0, round(reading.normal_force_n, -1))
    )
    assert "frozen at 357 N while its set point changes" in str(test.run().status.reason)
    assert test.frame.truth.max_normal_force_n < 1.03 * 360


@pytest.mark.parametrize(
    ("boundary", "state"), [("constant_load", State.COMPLETED), ("constant_volume", State.FAULTED)]
)
def test_a_quiet_vertical_gauge_that_freezes_is_shown_up_by_the_travel(boundary, state):
    test = with_faults(shear={"boundary": boundary})
    test.tamper = lambda reading: setattr(reading, "vertical_mm", 0.25)
    assert test.run().status.state is state
    assert "Check that it is free" in str(test.status.reason or test.doubts)


def test_a_load_cell_that_freezes_for_a_moment_does_not_end_a_predicted_stage():
    stages = [{"normal_stress_kpa": 100}, {"normal_stress_kpa": 200}]
    usual_mm = with_faults(stages=stages).run().stages[0].stop_displacement_mm
    test = with_faults(Fault(kind="frozen_sensor", at_s=100, duration_s=7), stages=stages)
    assert test.run(lambda: test.stages).stages[0].stop_displacement_mm > 0.9 * usual_mm


def test_a_stage_that_ends_on_a_sensor_gone_quiet_is_doubtful():
    test = with_faults(shear={"end": "displacement", "end_displacement_mm": 1}).shear_to(0.8)
    test.frame.freeze(Channel.NORMAL_FORCE)
    assert "may have been frozen" in test.run().doubts


def test_a_zeroed_vertical_gauge_does_not_steer_the_load():
    test = with_faults(
        Fault(kind="restart", target="vertical_gauge", at_s=IN_SHEAR_S), shear={"boundary": "constant_volume"}
    )
    force_n = until(test, IN_SHEAR_S - 1).frame.truth.normal_force_n
    assert "vertical gauge jumped" in str(test.run().status.reason)
    assert test.frame.truth.normal_force_n == pytest.approx(force_n, rel=0.05)


@pytest.mark.parametrize("mm_per_min", [6, 0.2])
def test_a_drive_that_moves_before_its_first_command_is_stopped(mm_per_min):
    test = until(with_faults(), 10)
    test.frame.move_to(4, mm_per_min)
    assert "where it was not sent" in str(test.run().status.reason)
    assert test.frame.truth.max_position_mm < 0.11


def test_a_drive_that_goes_on_to_an_old_target_long_after_its_stop():
    test = with_faults(shear={"rate_mm_per_min": 6}).shear_to(0.5).command("pause").poll(10)
    test.frame.move_to(test.of(MoveTo)[-1].position_mm, 1)
    assert "where it was not sent" in str(test.poll(40).status.reason)


def test_a_spike_as_the_zeros_are_taken_does_not_become_the_zero():
    test = with_faults(Fault(kind="spike", target="horizontal_gauge", at_s=0, amount=2)).run()
    assert test.status.state is State.COMPLETED
    assert test.stages[0].start_offset_mm == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(("lost", "verdict", "fraction"), [(0.15, "doubtful", 0.85), (0.01, "sound", 0.99)])
def test_a_weight_that_comes_off_is_measured_and_flagged(lost, verdict, fraction):
    rig = replace(RIG, dead_weights=DeadWeights(10, 0))
    test = with_faults(Fault(kind="lost_load", at_s=50, amount=lost), rig=rig)
    test.run(lambda: test.status.prompt).frame.hang(360)
    (stage,) = test.command("confirm").run().stages
    assert (stage.verdict, stage.load_share) == (verdict, pytest.approx(fraction, abs=0.003))
    assert ("not the planned 100 kPa" in test.doubts) == (verdict != "sound")


def test_a_set_point_that_has_changed_or_cannot_be_read_stops_the_test():
    rig = rig_without(Channel.NORMAL_FORCE)
    changed, unread = with_faults(rig=rig).shear_to(0.3), with_faults(rig=rig).shear_to(0.3)
    changed.tamper = lambda reading: setattr(reading, "set_point_fault", text("the set point is 0 N"))
    unread.tamper = lambda reading: setattr(reading, "set_point_problem", text("no reply"))
    assert (changed.poll().status.state, unread.poll(5).status.state) == (State.FAULTED, State.SUSPENDED)


def test_the_drive_waits_for_an_overdue_fit_and_then_gives_up():
    test = Harness().shear_to(0.5)
    test.held_fits = []
    assert "prediction is overdue" in str(test.poll(30).status.reason)
    assert (test.status.state, test.frame.moving) == (State.SUSPENDED, False)
    assert test.frame.truth.max_position_mm < 0.7
    (fit,), test.held_fits = test.held_fits, None
    fit.accept(fit.work())
    test.shear_to(0.9).held_fits = []
    assert test.run().status.state is State.FAULTED
    assert test.frame.truth.max_position_mm < 1.1


def test_a_drive_that_runs_away_while_the_test_is_suspended_is_stopped_again():
    test = with_faults().shear_to(0.5)
    test.tamper = lambda reading: setattr(reading, "vertical_mm", 1e6)
    test.poll(2).frame.move_to(4, 6)
    assert not test.poll(2).frame.moving


def test_a_load_that_really_dips_is_not_taken_for_a_spike():
    test = with_faults(Fault(kind="lost_load", at_s=IN_SHEAR_S, duration_s=2, amount=0.6)).run()
    assert "normal load was lost" in test.doubts


def test_a_small_step_just_as_the_drive_stops_is_not_taken_for_relaxation():
    test = with_faults(
        shear={"then": "hold"}, stages=[{"normal_stress_kpa": 100}, {"normal_stress_kpa": 200}]
    )
    test.run(lambda: test.stages).tamper = lambda r: setattr(r, "shear_force_n", 0.95 * r.shear_force_n)
    assert "with the drive at rest" in test.run().doubts


def test_a_load_cell_that_comes_back_at_zero_is_doubted_though_the_drive_could_explain_it():
    test = with_faults(
        shear={"then": "return_to_zero"}, stages=[{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}]
    )
    test.run(lambda: test.samples_of(Phase.RETURNING)).tamper = lambda r: setattr(r, "shear_force_n", None)
    tare_n = test.poll(5).frame.truth.shear_force_n
    test.tamper = lambda r: setattr(r, "shear_force_n", r.shear_force_n - tare_n)
    assert "may have restarted" in test.run().doubts


def test_a_load_cell_that_is_frozen_until_the_specimen_has_broken_hides_its_peak():
    test = with_faults().shear_to(0.5)
    frozen_n = test.poll().samples[-1].shear_stress_kpa * 3.6
    test.tamper = lambda r: setattr(r, "shear_force_n", frozen_n)
    test.poll(9).tamper = lambda r: setattr(r, "shear_force_n", 0.6 * r.shear_force_n)
    assert "stood still and then jumped" in test.run().doubts


def test_with_no_gauge_a_count_that_freezes_and_catches_up_is_doubtful():
    test = with_faults(rig=rig_without(Channel.HORIZONTAL, poll_period_s=0.5)).shear_to(0.5)
    test.frame.freeze(Channel.DRIVE_POSITION)
    test.poll(18).frame.unfreeze(Channel.DRIVE_POSITION)
    assert "count jumped" in test.run().doubts


def test_a_lost_load_is_remembered_though_its_first_reading_caught_only_the_start():
    test, shares = with_faults().shear_to(0.5), iter([0.97, *[0.2] * 7, 0.985])
    test.tamper = lambda r: setattr(r, "normal_force_n", r.normal_force_n * next(shares, 1))
    assert "normal load was lost" in test.run().doubts


def test_a_fall_at_rest_just_as_a_slip_is_made_up_is_not_taken_for_a_spike():
    test = with_faults().shear_to(1.5)
    shares = iter([0.92] * 9 + [1.0])
    test.tamper = lambda reading: setattr(
        reading, "shear_force_n", reading.shear_force_n * next(shares, 0.92)
    )
    assert "stepped by -" in test.run().doubts
