import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.predict.buffer import CAPACITY, thinned, up_to
from shearpilot.soil.curve import Curve


def kept(displacement_mm, stress_kpa=None, vertical_mm=None):
    displacement_mm = np.asarray(displacement_mm, dtype=float)
    return thinned(
        Curve(displacement_mm, 10 * displacement_mm if stress_kpa is None else stress_kpa, vertical_mm), 6
    )


def test_a_long_stage_keeps_its_beginning_in_fixed_memory():
    curve = kept(np.linspace(0, 100, 100_000))
    assert CAPACITY / 2 <= len(curve) <= CAPACITY
    assert curve.displacement_mm[[0, -1]] == pytest.approx([0, 100], abs=0.1)
    assert curve.shear_stress_kpa == pytest.approx(10 * curve.displacement_mm)


def test_readings_finer_than_the_gauge_are_averaged():
    rng, travel_mm = np.random.default_rng(0), np.linspace(0, 1, 50_000)
    curve = kept((travel_mm + rng.normal(0, 0.002, 50_000)).round(3), 50 + rng.normal(0, 1, 50_000))
    assert len(curve) == pytest.approx(100, abs=3)
    assert curve.shear_stress_kpa[:-1].std() < 0.1


def test_unloading_and_a_glitch_are_left_out():
    assert kept([0, 0.1, 0.2, 0.1, 0, 0.3, 9, 0.4]).displacement_mm == pytest.approx([0, 0.1, 0.2, 0.3, 0.4])


def test_sparse_readings_are_all_kept():
    assert kept([0, 0.5, 1, 2, 3.5]).displacement_mm == pytest.approx([0, 0.5, 1, 2, 3.5])


def test_gaps_in_the_vertical_gauge_are_bridged_unless_it_is_mostly_silent():
    steps = [0, 0.1, 0.2, 0.3]
    assert kept(steps, vertical_mm=np.array([0, np.nan, 2, 3])).vertical_mm == pytest.approx([0, 1, 2, 3])
    assert kept(steps, vertical_mm=np.array([0, np.nan, np.nan, np.nan])).vertical_mm is None


def test_a_cut_ends_between_readings():
    assert up_to(kept([0, 0.1, 0.2]), 0.15).shear_stress_kpa == pytest.approx([0, 1, 1.5])


@given(st.lists(st.floats(-0.05, 0.2), max_size=200))
def test_displacement_always_advances(steps_mm):
    assert (np.diff(kept(np.cumsum(steps_mm)).displacement_mm) > 0).all()
