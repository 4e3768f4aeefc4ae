import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.soil.residual import StagePeak, Traverse, is_above_the_peak, is_residual, is_trend_steady


def first_steady(strengths):
    return next((n for n in range(1, len(strengths) + 1) if is_trend_steady(strengths[:n], 0.02)), None)


@given(excess=st.floats(0.05, 1.5), scale=st.floats(0.3, 8), power=st.floats(1, 2))
def test_steady_is_declared_only_near_the_strength_that_the_traverses_are_heading_for(excess, scale, power):
    strengths = 1 + excess / (1 + (np.arange(1, 200) / scale) ** power)
    count = first_steady(strengths.tolist())
    assert count is None or strengths[count - 1] < 1.06


def test_a_slow_fall_is_not_steady_though_each_traverse_agrees_with_the_last():
    assert first_steady([100 * 0.985**n for n in range(20)]) is None


@pytest.mark.parametrize("seed", range(5))
def test_a_level_series_is_soon_steady_in_spite_of_its_scatter(seed):
    assert first_steady(np.random.default_rng(seed).normal(50, 0.15, 30).tolist()) <= 6


@pytest.mark.parametrize(
    ("slope", "is_formed", "expected"), [(0, True, True), (-1, True, False), (0, False, False)]
)
def test_one_traverse_is_enough_only_if_it_is_level_on_a_formed_plane(slope, is_formed, expected):
    at_mm = np.linspace(0, 6, 100)
    traverse = Traverse.of(at_mm, 40 + slope * at_mm, np.full(100, 100.0))
    assert is_residual([100 * traverse.stress_ratio], traverse, is_formed, 0.02) is expected


@pytest.mark.parametrize(
    ("count", "change", "expected"),
    [(2, 0.005, True), (2, 0.02, False), (2, -0.02, False), (4, 0.02, True), (20, 0.05, False)],
)
def test_traverses_that_agree_are_not_enough_unless_they_end_level(count, change, expected):
    assert is_residual([70.0] * count, Traverse(0.7, 0.1, change), True, 0.02) is expected


@pytest.mark.parametrize(("normal_kpa", "max_kpa"), [(25, 40), (50, 40), (75, 55), (100, 70), (200, 140)])
def test_a_residual_strength_is_held_against_the_peak_at_its_own_normal_stress(normal_kpa, max_kpa):
    on_a_smaller_area = StagePeak(100, 110, 77)
    peaks = [on_a_smaller_area, StagePeak(50, 50, 40)]
    assert not is_above_the_peak(1.01 * max_kpa, normal_kpa, peaks)
    assert is_above_the_peak(1.03 * max_kpa, normal_kpa, peaks)


def test_a_peak_under_a_falling_normal_stress_sets_no_limit():
    assert not is_above_the_peak(60, 100, [StagePeak(100, 70, 30)])
