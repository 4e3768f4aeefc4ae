import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.core.errors import NoAnswerError
from shearpilot.soil.curve import Curve
from shearpilot.soil.softening import Softening, fit_softening
from tests.soil.huang import huang_curve


@pytest.mark.parametrize(
    ("peak_angle", "t", "residual_angle"),
    [(58, 0.3, 48.2), (39, 0.3, 29.5), (49, 0.13, 45.0), (53, 0.25, 44.9)],
)
def test_huangs_table_11_3_1(peak_angle, t, residual_angle):
    softening = Softening(100 * math.tan(math.radians(peak_angle)), 2, t, 4)
    assert softening.residual_friction_angle_deg(100) == approx(residual_angle, abs=0.05)
    assert softening.post_peak_friction_angle_deg(100, 2.0) == approx(peak_angle)
    assert softening.post_peak_friction_angle_deg(100, 1e4) == approx(residual_angle, abs=0.05)


@given(st.floats(0.05, 0.7), st.floats(1.5, 10))
def test_the_fit_recovers_a_versoria(t, ratio):
    softening = fit_softening(huang_curve(t, ratio, end_mm=2.4 * ratio))
    assert (softening.strength_loss, softening.displacement_ratio) == approx((t, ratio), rel=0.005)


def test_a_curve_cut_off_while_falling_gives_no_residual():
    with pytest.raises(NoAnswerError, match="still falling"):
        fit_softening(huang_curve(0.4, 6, end_mm=5))


@pytest.mark.parametrize("spike_kpa", [0, 20])
def test_noise_and_spikes_are_not_softening(spike_kpa):
    mm = np.linspace(0, 8, 800)
    stress = 100 * np.tanh(mm) + np.random.default_rng(1).normal(0, 1, 800)
    stress[400] += spike_kpa
    with pytest.raises(NoAnswerError, match="No softening"):
        fit_softening(Curve(mm, stress))
