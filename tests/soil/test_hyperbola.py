import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import NoAnswerError
from shearpilot.soil.curve import Curve
from shearpilot.soil.hyperbola import fit_normalized_hyperbola
from tests.predict.curves import hyperbola


@given(st.floats(0.02, 0.95), st.floats(1, 2000), st.floats(0.5, 50))
def test_an_exact_hyperbola_is_recovered(a, peak_kpa, peak_mm):
    curve = hyperbola(np.linspace(0, peak_mm, 2000), a, peak_kpa, peak_mm)
    fit = fit_normalized_hyperbola(curve)
    assert (fit.a, fit.failure_ratio, fit.r_squared) == pytest.approx((a, 1 - a, 1), abs=1e-4)
    assert fit.a == pytest.approx(1 / (2 * fit.e50 - 1), rel=1e-3)
    assert fit.shear_stress_kpa(curve.displacement_mm) == pytest.approx(curve.shear_stress_kpa, rel=1e-3)


def test_readings_after_the_peak_do_not_count():
    rising = hyperbola(np.linspace(0, 5, 11))
    whole = Curve(np.r_[rising.displacement_mm, 6, 7], np.r_[rising.shear_stress_kpa, 60, 50])
    assert fit_normalized_hyperbola(whole) == fit_normalized_hyperbola(rising)


@pytest.mark.parametrize("stress_kpa", [[], [0, 0, 0, 0], [9, 8, 7, 6], [0, 9, 8, 7], [-4, -3, -2, -1]])
def test_no_rising_part_has_no_answer(stress_kpa):
    with pytest.raises(NoAnswerError, match="3 readings"):
        fit_normalized_hyperbola(Curve(np.arange(len(stress_kpa), dtype=float), np.array(stress_kpa, float)))
