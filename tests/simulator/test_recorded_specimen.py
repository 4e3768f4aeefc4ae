import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.simulator.scenario import recorded_scenario
from shearpilot.soil.curve import Curve
from tests.simulator.handling import AREA_MM2, drive, load, wait


def playing(*normal_stresses_kpa):
    """Straight lines to 4 mm, of 10, 20, 30... kPa/mm, so that the stress tells which one is playing."""
    mm = np.linspace(0.5, 4, 8)
    curves = [Curve(mm, 10 * n * mm, None, stress) for n, stress in enumerate(normal_stresses_kpa, 1)]
    frame = recorded_scenario(curves, AREA_MM2).make_frame()
    load(frame, normal_stresses_kpa[0])
    return frame


def stress_at(frame, position_mm):
    return drive(frame, position_mm, steps=3)[1][-1]


@pytest.mark.parametrize("stresses", [(50, 100, 200), (100, 100, 100), (200, 100, 50)])
def test_one_curve_for_each_stage(stresses):
    frame = playing(*stresses)
    for number, stress_kpa in enumerate(stresses, 1):
        load(frame, stress_kpa)
        assert stress_at(frame, 2) == approx(20 * number)
        assert stress_at(frame, 0) == 0


def test_pauses_trims_and_small_unloadings_keep_the_curve():
    frame = playing(50, 100)
    stress_at(frame, 1)
    load(frame, 50.8)
    assert stress_at(frame, 2) == approx(20)
    assert stress_at(frame, 1.9) == approx(17)
    assert stress_at(frame, 3) == approx(30)


def test_after_a_release_the_next_curve_starts_where_the_box_is():
    frame = playing(50, 100)
    stress_at(frame, 3)
    assert stress_at(frame, 2) == approx(0, abs=1e-6)
    assert stress_at(frame, 3) == approx(20)


def test_a_held_stress_carries_on_along_the_next_curve():
    frame = playing(50, 100)
    stress_at(frame, 4.5)
    assert frame.recording_ended
    load(frame, 100)
    assert not frame.recording_ended
    assert stress_at(frame, 5) == approx(40 + 10)


def test_the_recording_ends_until_the_box_is_driven_back():
    frame = playing(50)
    stress_at(frame, 3.99)
    assert not frame.recording_ended
    assert stress_at(frame, 5) == approx(40)
    wait(frame, 100)
    assert frame.recording_ended
    stress_at(frame, 4.9)
    assert not frame.recording_ended


@pytest.mark.parametrize(("stress_kpa", "number"), [(50, 1), (100, 2)], ids=["second test", "series"])
def test_a_fresh_specimen_goes_by_its_normal_stress(stress_kpa, number):
    frame = playing(50, 100, 200)
    stress_at(frame, 2)
    load(frame, 0)
    stress_at(frame, 0)
    load(frame, stress_kpa)
    assert stress_at(frame, 1) == approx(10 * number)


def test_vertical_movement_adds_to_the_settlement():
    mm = np.linspace(0, 4, 9)
    frame = recorded_scenario([Curve(mm, 10 * mm, 7 - 0.1 * mm, 100)], AREA_MM2).make_frame()
    load(frame, 100)
    settlement_mm = frame.truth.vertical_mm
    assert 0.1 < settlement_mm < 1
    assert drive(frame, 2)[2][-1] == approx(settlement_mm - 0.2, abs=0.001)


@given(st.lists(st.tuples(st.integers(-2, 4), st.floats(-5, 200)), max_size=20))
def test_an_untidy_recording_is_never_overshot(steps):
    tenths, stress = np.array([(1, 5), (1, 9), (1, 12), *steps]).T
    frame = recorded_scenario([Curve(np.cumsum(tenths) / 10, stress, None, 100)], AREA_MM2).make_frame()
    load(frame, 100)
    played = drive(frame, 9, steps=45)[1]
    assert frame.recording_ended
    assert min(0, stress.min()) - 1e-9 <= played.min() <= played.max() <= stress.max() + 1e-9


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (Curve(np.zeros(9), np.arange(9.0), None, 100), "does not move forward"),
        (Curve(np.arange(9.0), -np.arange(9.0), None, 100), "does not move forward"),
        (Curve(np.arange(9.0), np.arange(9.0)), "normal stress"),
    ],
)
def test_curves_that_cannot_be_played(curve, message):
    with pytest.raises(InputError, match=message):
        recorded_scenario([curve], AREA_MM2)
