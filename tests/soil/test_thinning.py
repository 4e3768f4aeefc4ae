import numpy as np

from shearpilot.soil.thinning import ThinnedRows, thin


def test_a_short_curve_is_kept_whole():
    assert thin([np.zeros(5)], 5).tolist() == [0, 1, 2, 3, 4]
    assert not len(thin([np.zeros(0)], 5))


def test_a_long_hold_does_not_crowd_out_the_curve_or_its_peak():
    travel_mm = np.r_[np.linspace(0, 3, 1000), np.full(50_000, 3.0), np.linspace(3, 6, 1000)]
    stress_kpa = np.ones_like(travel_mm)
    stress_kpa[[7, 30_000]] = np.nan, 2
    kept = thin([travel_mm], 100, largest_of=stress_kpa)
    assert len(kept) <= 100
    assert {0, 30_000, len(travel_mm) - 1} <= set(kept)
    assert np.diff(travel_mm[kept]).max() < 0.15


def test_no_peak_or_dip_is_lost_however_the_rows_arrive():
    values = np.random.default_rng(0).normal(size=20_000)
    values[[5, 1234, 9876, 15_000]] = np.nan, 50, -50, 40
    line = ThinnedRows(2, 200, lambda rows, count: thin([rows[:, 0]], count, extremes_of=rows[:, 1]))
    line.add((0, None))
    line.extend(np.c_[np.arange(1, 10_000), values[1:10_000]])
    for time_s in range(10_000, 20_000):
        line.add((time_s, values[time_s]))
    assert 50 < len(line.rows) <= 200
    assert {0, 1234, 9876, 15_000, 19_999} <= set(line.rows[:, 0])
    assert (np.diff(line.rows[:, 0]) > 0).all()


def test_a_box_that_never_moves_keeps_its_ends():
    assert thin([np.full(50, np.nan)], 10).tolist() == [0, 49]
