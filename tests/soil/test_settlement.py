import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.soil.settlement import is_only_creep_or_drift, primary_has_ended, settlement_has_stopped
from tests.soil.terzaghi import readings


@settings(max_examples=300)
@given(
    drainage_s=st.floats(200, 100_000),
    time_factor=st.floats(0.001, 0.848),
    primary_mm=st.floats(0.03, 2),
    bedding_mm=st.floats(0, 0.5),
    creep=st.floats(0, 0.3),
    noise_mm=st.sampled_from([0, 0.0005, 0.002]),
    step_mm=st.sampled_from([0.001, 0.006]),
    seed=st.integers(0, 1000),
)
def test_primary_never_ends_before_90_percent(drainage_s, time_factor, **soil):
    assert not primary_has_ended(*readings(time_factor * drainage_s, drainage_s, **soil))


@pytest.mark.parametrize("creep", [0, 0.05, 0.3])
@pytest.mark.parametrize("drainage_s", [200, 5000, 80_000])
@pytest.mark.parametrize("time_factor", [2, 10])
def test_primary_ends_although_creep_goes_on(creep, drainage_s, time_factor):
    assert primary_has_ended(*readings(time_factor * drainage_s, drainage_s, creep=creep))


@pytest.mark.parametrize("creep", [0, 0.002, 0.005, 0.01, 0.02, 0.1])
def test_a_sand_is_soon_let_go_however_it_creeps(creep):
    tries = [readings(end_s, 0.5, creep=creep, seed=end_s) for end_s in range(300, 1500, 30)]
    assert any(primary_has_ended(*tried) or settlement_has_stopped(*tried, 0.001) for tried in tries)


@pytest.mark.parametrize("drift_mm_per_h", [0, 0.03, -0.03, 0.2])
@pytest.mark.parametrize("creep", [0, 0.02, 0.1])
def test_creep_and_a_drifting_gauge_are_not_taken_for_primary(creep, drift_mm_per_h):
    def has_ended(end_s):
        time_s, mm = readings(end_s, 1, creep=creep, seed=end_s)
        return is_only_creep_or_drift(time_s, mm + drift_mm_per_h * time_s / 3600, 0.001)

    assert any(map(has_ended, range(300, 1800, 60)))


@settings(max_examples=200)
@given(
    drainage_s=st.floats(400, 100_000),
    time_factor=st.floats(0.01, 0.848),
    primary_mm=st.floats(0.2, 2),
    bedding_mm=st.floats(0, 0.5),
    creep=st.floats(0, 0.1),
    seed=st.integers(0, 1000),
)
def test_primary_is_not_taken_for_creep_or_drift(drainage_s, time_factor, **soil):
    assert not is_only_creep_or_drift(*readings(time_factor * drainage_s, drainage_s, **soil), 0.001)


def test_a_jolt_is_not_the_end_of_primary():
    time_s, mm = readings(1000, 20_000)
    assert not primary_has_ended(time_s, mm + 0.1 * (time_s > 150))


@pytest.mark.parametrize("end_s", [300, 3000, 30_000, 84_000])
def test_a_slow_clay_has_not_stopped(end_s):
    assert not settlement_has_stopped(*readings(end_s, 100_000, primary_mm=0.3), 0.001)


@pytest.mark.parametrize("time_s", [[], [0], [0, 1, 2, 3, 4, 5, 6], [9] * 20, [np.nan] * 20])
def test_too_little_to_say(time_s):
    assert not primary_has_ended(time_s, np.zeros(len(time_s)))
    assert not settlement_has_stopped(time_s, np.zeros(len(time_s)), 0.001)
