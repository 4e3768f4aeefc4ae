import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.core.clock import SteppedClock
from shearpilot.core.signals import Channel
from shearpilot.simulator.faults import Fault, JumpingClock
from tests.simulator.handling import SAND, drive, frame_with, load, wait


def test_the_motor_keeps_its_rate_and_stops():
    frame = frame_with()
    frame.move_to(1, 0.5)
    frame.advance_to(60)
    assert frame.moving
    assert frame.truth.horizontal_mm == approx(0.5)
    frame.advance_to(1000)
    assert (frame.moving, frame.truth.drive_position_mm) == (False, 1)
    frame.move_to(-1, 1)
    wait(frame, 90)
    frame.stop()
    wait(frame, 90)
    frame.advance_to(0)
    assert not frame.moving
    assert (frame.truth.min_position_mm, frame.truth.max_position_mm) == approx((-0.5, 1))


def test_the_actuator_lags_and_needs_trimming_but_weights_are_exact():
    frame = frame_with()
    frame.set_normal_force(100)
    wait(frame, 1)
    assert 50 < frame.truth.normal_force_n < 90
    wait(frame, 60)
    assert 95 < frame.truth.normal_force_n < 99
    frame.hang(50)
    assert frame.truth.normal_force_n == 50


@given(st.lists(st.floats(0, 400), max_size=20))
def test_how_often_it_is_asked_hardly_matters(times_s):
    frames = frame_with(), frame_with()
    for frame, stops in zip(frames, ([], sorted(times_s)), strict=True):
        frame.set_normal_force(100)
        frame.advance_to(100)
        frame.move_to(4, 1)
        for time_s in [*stops, 400]:
            frame.advance_to(time_s)
    assert frames[0].truth.shear_force_n == approx(frames[1].truth.shear_force_n, rel=0.002)
    assert frames[0].truth.vertical_mm == approx(frames[1].truth.vertical_mm, abs=0.002)


def test_noise_is_seeded_small_and_in_steps():
    first, again, other = (
        [f.measure(Channel.VERTICAL) for _ in range(200)] for f in (frame_with(seed=s) for s in (1, 1, 2))
    )
    assert first == again != other
    assert 0 < np.std(first) < 0.0005
    assert len(set(first)) < 8


def test_taking_the_load_off_mounts_a_fresh_specimen():
    frame = frame_with()
    peaks = []
    for _ in range(2):
        load(frame, 100)
        peaks.append(drive(frame, 8)[1].max())
        frame.set_normal_force(0)
        wait(frame, 20)
        assert not drive(frame, 0)[1].any()
    assert peaks == approx([SAND.peak_kpa(100)] * 2, rel=0.005)


def test_a_lost_load_comes_back_on_the_same_specimen():
    frame = frame_with(faults=[Fault(kind="lost_load", at_s=5000, duration_s=100)])
    load(frame, 100)
    drive(frame, 12)
    frame.advance_to(5050)
    assert frame.truth.normal_force_n < 0.1
    frame.advance_to(6000)
    assert drive(frame, 18)[1].max() == approx(SAND.residual_kpa(100), rel=0.03)


def test_a_stall_within_one_long_step():
    frame = frame_with(faults=[Fault(kind="stall", at_s=30, duration_s=60)])
    frame.move_to(5, 1)
    frame.advance_to(120)
    assert frame.truth.horizontal_mm == approx(1)


def test_a_frozen_sensor_repeats_itself():
    frame = frame_with(
        faults=[Fault(kind="frozen_sensor", target="horizontal_gauge", at_s=30, duration_s=60)]
    )
    frame.move_to(5, 1)
    frame.advance_to(80)
    assert len({frame.measure(Channel.HORIZONTAL) for _ in range(20)}) == 1
    assert frame.measure(Channel.HORIZONTAL) == approx(0.5, abs=0.003)
    frame.advance_to(120)
    assert frame.measure(Channel.HORIZONTAL) == approx(2, abs=0.003)


@pytest.mark.parametrize(("time_s", "jump_s"), [(5, 0), (15, -7200), (25, 0)])
async def test_only_utc_jumps(time_s, jump_s):
    steady = SteppedClock()
    steady.utc = lambda: 1e9
    clock = JumpingClock(
        steady, [Fault(kind="clock_jump", at_s=10, duration_s=10, amount=-7200), Fault(kind="stall")]
    )
    await clock.sleep_until(time_s)
    assert (clock.now(), clock.utc()) == (time_s, 1e9 + jump_s)
