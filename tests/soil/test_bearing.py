from dataclasses import astuple, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.soil.bearing import BearingFactors, Footing, Ground, bearing_capacity, bearing_factors

WOURI = Ground(34.2, BearingFactors(27.7, 16.3, 16.9), 16.02, 16.02)
STRIP = Footing("strip", 1.5)


def test_ouagnis_example():
    capacity = bearing_capacity(WOURI, STRIP, depth_m=2, safety_factor=3)
    assert (capacity.ultimate_kpa, capacity.allowable_kpa) == approx((1673, 579), abs=0.5)


def test_factors():
    assert astuple(bearing_factors(28.96)) == approx((27.77, 16.37, 17.0), abs=0.02)
    assert astuple(bearing_factors(0)) == approx((5.14, 1, 0), abs=0.005)
    assert astuple(bearing_factors(0.001)) == approx((5.14, 1, 0), abs=0.005)


@pytest.mark.parametrize(
    ("footing", "sc", "s_gamma"),
    [
        (Footing("square", 1.5), 1.3, 0.8),
        (Footing("round", 1.5), 1.3, 0.6),
        (Footing("rectangular", 1.5, 3), 1.15, 0.8),
    ],
)
def test_shapes(footing, sc, s_gamma):
    by_hand = 34.2 * 27.7 * sc + 32.04 * 16.3 + 0.75 * 16.02 * 16.9 * s_gamma
    assert bearing_capacity(WOURI, footing, 2, 3).ultimate_kpa == approx(by_hand)


@pytest.mark.parametrize(
    ("water_table_m", "overburden", "unit_weight"),
    [
        (0, 2 * 10.19, 10.19),
        (1, 16.02 + 10.19, 10.19),
        (2.5, 32.04, (16.02 + 2 * 10.19) / 3),
        (3.5, 32.04, 16.02),
    ],
)
def test_water_table(water_table_m, overburden, unit_weight):
    ground = replace(WOURI, saturated_unit_weight_kn_m3=20, water_table_m=water_table_m)
    by_hand = 34.2 * 27.7 + overburden * 16.3 + 0.75 * unit_weight * 16.9
    assert bearing_capacity(ground, STRIP, 2, 3).ultimate_kpa == approx(by_hand)


@given(st.floats(0, 50), st.floats(0, 5), st.floats(0, 8))
def test_depth_helps_and_water_never_does(angle, depth_m, water_table_m):
    dry = replace(WOURI, factors=bearing_factors(angle))
    wet = replace(dry, water_table_m=water_table_m)
    here = bearing_capacity(wet, STRIP, depth_m, 3)
    assert (
        here.allowable_kpa < here.ultimate_kpa <= bearing_capacity(dry, STRIP, depth_m, 3).ultimate_kpa + 1e-6
    )
    assert bearing_capacity(dry, STRIP, depth_m + 1, 3).ultimate_kpa > here.ultimate_kpa
