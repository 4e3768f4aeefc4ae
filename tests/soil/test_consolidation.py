import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.core.errors import NoAnswerError
from shearpilot.soil.consolidation import analyse_consolidation
from tests.soil.terzaghi import degree_of_consolidation, readings

HEIGHT_MM = 20.35  # 20 mm halfway through primary consolidation


def cv_of(drainage_s):
    return 0.01**2 / drainage_s * 365.25 * 86400


@given(st.floats(300, 50_000), st.floats(5, 30), st.integers(0, 1000))
def test_both_constructions_recover_cv(drainage_s, time_factor, seed):
    result = analyse_consolidation(*readings(time_factor * drainage_s, drainage_s, seed=seed), HEIGHT_MM)
    assert result.cv_root_time_m2_per_year == approx(cv_of(drainage_s), rel=0.05)
    assert result.t100_s == approx(np.pi / 4 * drainage_s, rel=0.05)
    assert (result.start_of_primary_mm, result.end_of_primary_mm) == approx((0.1, 0.6), abs=0.01)
    assert result.cv_log_time_m2_per_year == approx(cv_of(drainage_s), rel=0.05)
    json.dumps(asdict(result), allow_nan=False)


def test_the_usual_readings_of_a_dial():
    time_s = 60 * np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
    mm = 0.1 + 0.5 * degree_of_consolidation(time_s / 2000) + 0.02 * np.log10(np.maximum(1, time_s / 2500))
    result = analyse_consolidation(time_s, mm.round(3), HEIGHT_MM)
    assert result.cv_root_time_m2_per_year == approx(cv_of(2000), rel=0.06)
    assert result.cv_log_time_m2_per_year == approx(cv_of(2000), rel=0.06)
    assert result.secondary_mm_per_decade == approx(0.02, rel=0.1)


def test_log_time_waits_for_secondary_compression():
    result = analyse_consolidation(*readings(1300, 1000), HEIGHT_MM)
    assert result.cv_log_time_m2_per_year is result.log_time_t100_s is None
    assert (result.t50_s, result.t90_s) == approx((197, 848), rel=0.05)


def test_swelling_and_a_missing_height():
    time_s, mm = readings(8000, 1000)
    result = analyse_consolidation(time_s, -mm, None)
    assert (result.t90_s, result.end_of_primary_mm) == approx((848, -0.6), rel=0.05)
    assert result.cv_root_time_m2_per_year is result.cv_log_time_m2_per_year is None


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "case",
    [
        {"drainage_s": 1},
        {"drainage_s": 1, "creep": 0.05},
        {"drainage_s": 1000, "primary_mm": 0, "noise_mm": 0.003},
        {"drainage_s": 1000, "primary_mm": 0, "noise_mm": 0},
        {"drainage_s": 10_000},
        {"drainage_s": 500, "primary_mm": 0.02, "bedding_mm": 0.5},
    ],
    ids=["sand", "creep alone", "noise", "stuck gauge", "unfinished", "slight bend"],
)
def test_no_primary_consolidation_is_no_answer(case, seed):
    with pytest.raises(NoAnswerError, match="No primary consolidation"):
        analyse_consolidation(*readings(3600, **case, seed=seed), 20)


def test_too_few_readings():
    with pytest.raises(NoAnswerError, match="too few"):
        analyse_consolidation([0, 10], [0, 0.1], 20)
