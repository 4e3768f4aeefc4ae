"""What stands in for scipy and numpy in a running test gives their values, to the last bit."""

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import grey_closing, median_filter

from shearpilot.soil.filters import median, quantile, running_median, with_dips_filled
from shearpilot.soil.monotone_curve import MonotoneCurve


def wandering(seed):
    """From two points up; every other one is rounded, so that it has ties and level parts."""
    rng = np.random.default_rng(seed)
    count = 2 + seed % 40
    y = np.cumsum(rng.normal(0.3, 1, count))
    return np.cumsum(rng.uniform(0.01, 2, count)), y.round() if seed // 40 % 2 else y


def test_the_monotone_curve_is_scipys_within_and_past_its_ends():
    for x, y in map(wandering, range(320)):
        at = np.append(x, np.linspace(x[0] - 1, x[-1] + 1, 50))
        assert np.array_equal(MonotoneCurve(x, y)(at), PchipInterpolator(x, y)(at))


def test_it_crosses_a_level_where_scipys_does():
    for x, y in map(wandering, range(80)):
        level = y.mean() + 0.001
        expected = PchipInterpolator(x, y).solve(level, extrapolate=False)
        assert MonotoneCurve(x, y).crossings(level) == pytest.approx(np.sort(expected), rel=1e-9)


def test_a_point_on_the_level_is_one_crossing():
    assert MonotoneCurve(np.arange(3.0), np.array([0.0, 1, 3])).crossings(1.0).tolist() == [1.0]


def test_the_medians_and_the_closing_are_the_libraries():
    for _, y in map(wandering, range(160)):
        assert median(y) == np.median(y)
        assert np.isnan(median(np.append(np.nan, y)))
        assert [quantile(y, share) for share in (0, 0.8, 1)] == np.quantile(y, [0, 0.8, 1]).tolist()
        if len(y) >= 5:
            assert np.array_equal(running_median(y, 5), median_filter(y, 5)[2:-2])
        for width in (5, 9, 61):
            assert np.array_equal(with_dips_filled(y, width), grey_closing(y, size=(width,), mode="nearest"))
