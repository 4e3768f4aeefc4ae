import numpy as np
import pytest

from shearpilot.monitor.frozen import FrozenWatch


def verdicts(values):
    watch = FrozenWatch()
    return [watch.is_frozen_at(value, is_shearing=True) for value in np.round(values).tolist()]


@pytest.mark.parametrize("noise", [0, 0.05, 0.15, 0.3, 0.6, 3])
@pytest.mark.parametrize("drift", [0, 0.001, 0.01, 0.1])
def test_a_working_sensor_is_never_taken_for_frozen(noise, drift):
    count = 20_000
    values = 500 + drift * np.arange(count) + np.random.default_rng(1).normal(0, noise, count)
    assert not any(verdicts(values))


def test_a_coarse_quiet_sensor_passes_over_a_peak():
    assert not any(verdicts(300 * np.sin(np.linspace(0, 3, 600))))


@pytest.mark.parametrize(("noise", "drift"), [(0.8, 0), (3, 0), (0.5, 9), (1, 1)])
def test_a_lively_sensor_that_goes_silent_is_frozen(noise, drift):
    values = 500 + drift * np.arange(200) + np.random.default_rng(1).normal(0, noise, 200)
    assert verdicts([500, 501, 500, *values, *[values[-1]] * 50])[-1]
