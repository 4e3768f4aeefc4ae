from dataclasses import replace

import pytest

from shearpilot.core.signals import Channel, FrameProperties, MoveTo, SetNormalForce, StopDrive
from shearpilot.plan.states import State
from tests.control.harness import RIG, Harness, make_plan, rig_without, text


def assert_faulted(test, cause):
    status = test.run().status
    assert status.state is State.FAULTED
    assert cause in str(status.reason)
    assert cause in test.messages("fault")[0]
    assert not test.frame.moving


def setting(name, value):
    return lambda reading: setattr(reading, name, value)


def test_the_force_limit_stops_the_motor_before_a_reading_crosses_it():
    test = Harness(make_plan(limits={"max_shear_force_n": 100}))
    assert_faulted(test, "at the limit of 100 N")
    assert 90 <= 3.6 * max(sample.shear_stress_kpa for sample in test.samples) < 98
    assert test.frame.truth.max_shear_force_n <= 100


def test_no_move_goes_past_the_travel_limit():
    test = Harness(rig=replace(RIG, max_travel_mm=1.0))
    assert_faulted(test, "travel limit")
    assert max(move.position_mm for move in test.of(MoveTo)) <= 1.0


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("drive_position_mm", 25.0, "outside its travel limits"),
        ("drive_position_mm", 0.9, "where it was not sent"),
        ("normal_force_n", 11_000.0, "past the limit"),
        ("shear_force_n", -1e9, "at the limit"),
        ("normal_force_n", 20.0, "normal load was lost"),
        ("normal_force_n", 400.0, "normal load is too high"),
        ("horizontal_mm", 9.0, "horizontal gauge jumped"),
        ("drive_alarm", text("overcurrent"), "overcurrent"),
    ],
)
def test_a_bad_value_stops_the_motor_at_once_and_is_a_fault_if_it_stays(name, value, cause):
    test = Harness().shear_to(0.5)
    test.tamper, commands = setting(name, value), len(test.of(MoveTo | SetNormalForce))
    assert not test.poll().frame.moving
    assert test.poll(15).status.state is State.FAULTED
    assert len(test.of(MoveTo | SetNormalForce)) == commands
    assert_faulted(test, cause)


@pytest.mark.parametrize("name", ["shear_force_n", "normal_force_n", "drive_position_mm"])
def test_a_value_that_stays_past_a_limit_is_a_fault_by_its_third_reading(name):
    test = Harness().shear_to(0.5)
    test.tamper = setting(name, 11_000.0)
    assert test.poll(3).status.state is State.FAULTED


def test_moves_shorten_so_that_the_force_limit_holds_even_if_the_readings_stop():
    """Each move is let run out unread, as if the PC had died on sending it."""
    test = Harness(make_plan({"rate_mm_per_min": 6}, limits={"max_shear_force_n": 100})).shear_to(0.0)
    while not test.controller.state.has_ended:
        test.poll().frame.advance_to(test.time_s + 2.9)
        test.time_s += 2
    assert 90 < test.frame.truth.max_shear_force_n <= 100


def test_a_drive_that_moves_during_a_pause():
    test = Harness().shear_to(0.5).command("pause")
    test.frame.move_to(5.0, 1.0)
    assert_faulted(test, "where it was not sent")
    assert test.frame.truth.max_position_mm < 0.8


def test_a_stalled_drive():
    test = Harness().shear_to(0.5)
    test.frame.stalled = True
    assert_faulted(test, "stalled")


@pytest.mark.parametrize("left_kpa", [20, 3, 1])
def test_a_drive_that_stalls_in_the_short_moves_of_a_release(left_kpa):
    test = Harness()
    test.run(lambda: test.stages and test.samples[-1].shear_stress_kpa < left_kpa)
    test.frame.stalled, stalled_s = True, test.time_s
    test.run()
    assert (test.status.state, "stalled" in str(test.status.reason)) == (State.FAULTED, True)
    assert test.time_s - stalled_s < 120


def test_a_stepper_that_stalls_but_keeps_counting():
    test = Harness().shear_to(0.5)
    test.frame.stalled = True
    test.tamper = lambda reading: setattr(reading, "drive_position_mm", test.of(MoveTo)[-1].position_mm)
    assert_faulted(test, "has not followed the drive")


def test_a_load_cell_wired_backwards_is_caught_before_the_peak():
    test = Harness()
    test.tamper = lambda reading: setattr(reading, "shear_force_n", -reading.shear_force_n)
    assert_faulted(test, "load cell's direction")
    assert test.frame.truth.max_position_mm < 0.3


def test_a_gauge_mounted_backwards():
    test = Harness()
    test.tamper = lambda reading: setattr(reading, "horizontal_mm", -reading.horizontal_mm)
    assert_faulted(test, "against the drive")
    assert test.frame.truth.max_position_mm < 0.6


@pytest.mark.parametrize("channel", [Channel.SHEAR_FORCE, Channel.NORMAL_FORCE, Channel.HORIZONTAL])
def test_a_frozen_sensor(channel):
    # With no frame check, a gauge that stands while the force rises could be on a proving ring.
    rig = replace(RIG, frame=FrameProperties(compliance_mm_per_kn=0.3))
    test = Harness(make_plan({"rate_mm_per_min": 0.5}), rig).shear_to(0.5)
    test.frame.freeze(channel)
    assert_faulted(test, "frozen")
    assert test.frame.truth.max_position_mm < 0.8


def test_a_frozen_gauge_on_a_frame_that_was_never_checked():
    test = Harness(make_plan({"rate_mm_per_min": 0.5})).shear_to(0.5)
    test.frame.freeze(Channel.HORIZONTAL)
    assert_faulted(test, "frozen")
    assert test.frame.truth.max_position_mm < 0.9


def test_a_frozen_vertical_gauge_that_has_little_noise():
    test = Harness(make_plan({"rate_mm_per_min": 0.5})).shear_to(0.5)
    test.frame.freeze(Channel.VERTICAL)
    assert "vertical gauge stood still" in test.run().doubts


def test_a_load_cell_that_was_dead_from_the_start():
    test = Harness(make_plan(stages=[{"normal_stress_kpa": 50}]))
    test.tamper = setting("shear_force_n", 0.0)
    assert_faulted(test, "carries no shear load")
    test = Harness(make_plan(stages=[{"normal_stress_kpa": 50}]))
    test.tamper = setting("shear_force_n", 10.0)
    assert_faulted(test, "shear force is frozen")


def test_a_dead_normal_load_cell_cannot_make_the_actuator_overload_the_specimen():
    test = Harness()
    test.tamper = setting("normal_force_n", 150.0)
    assert_faulted(test, "normal load was not reached")
    assert test.frame.truth.max_normal_force_n <= 1.15 * 180


@pytest.mark.parametrize("channel", Channel)
def test_a_stale_sensor_suspends_the_test_until_it_is_back(channel):
    test = Harness().shear_to(0.5)
    test.tamper = setting(channel, None)
    assert test.poll(5).status.state is State.SUSPENDED
    assert (test.status.reason.code, test.status.reason.params["sensor"]) == ("monitor_stale", channel.label)
    assert not test.frame.moving
    test.poll(60).tamper = None
    assert test.run().status.state is State.COMPLETED


@pytest.mark.parametrize("value", [float("nan"), 1e6])
def test_an_implausible_value_stops_the_motor_at_once_and_is_not_used(value):
    test = Harness().shear_to(0.5)
    test.tamper = setting("vertical_mm", value)
    assert test.poll().status.state is State.SUSPENDED
    assert test.samples[-1].vertical_mm is None
    assert_faulted(test, "implausible")


def test_no_move_is_sent_without_a_force_reading():
    test = Harness(rig=rig_without(stale_after_s=100.0)).shear_to(0.5)
    test.tamper, moves = setting("shear_force_n", None), len(test.of(MoveTo))
    assert len(test.poll(50).of(MoveTo)) == moves


def test_outside_trouble_suspends_and_then_faults():
    test = Harness().shear_to(0.5)
    test.trouble = text("the disk is full")
    assert test.poll().status.state is State.SUSPENDED
    assert_faulted(test, "the disk is full")


def test_a_pc_that_slept_does_not_make_up_for_lost_time():
    test = Harness().shear_to(0.5)
    test.time_s += 3600
    sent = len(test.outputs)
    test.poll(10)
    assert next(o for o in test.outputs[sent:] if isinstance(o, MoveTo | StopDrive)) == StopDrive()
    assert test.messages("gap") == ["No readings for 3601 s"]
    assert test.frame.truth.horizontal_mm < 0.5 + RIG.max_move_mm + 11 / 60


def test_the_normal_load_is_not_trimmed_while_another_sensor_is_in_trouble():
    def sag_with_no_gauge(reading):
        reading.normal_force_n -= 2
        reading.horizontal_mm = None

    test = Harness().shear_to(0.5)
    test.tamper = sag_with_no_gauge
    sent = len(test.run(lambda: test.status.state is State.SUSPENDED).of(SetNormalForce))
    assert len(test.poll(20).of(SetNormalForce)) == sent
    assert test.status.state is State.SUSPENDED
