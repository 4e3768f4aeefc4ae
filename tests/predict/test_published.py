import numpy as np
import pytest
from scipy.optimize import curve_fit

from shearpilot.predict.estimate import AT_A_BOUND, NO_INTERVAL
from shearpilot.predict.published import expected_a, expected_b, search_peak
from shearpilot.predict.revise import estimate_curve
from shearpilot.soil.hyperbola import fit_hyperbola
from tests.predict.curves import hyperbola, soil


@pytest.mark.parametrize(
    ("e50", "a", "table_b", "b", "printed_b"),
    [(2, 0.334, 0.626, 0.627, 0.586), (4, 0.143, 0.851, 0.850, 0.751), (10, 0.053, 0.960, 0.954, 0.828)],
)
def test_equation_11_agrees_with_table_1_only_with_a_and_b_exchanged(e50, a, table_b, b, printed_b):
    found_a = expected_a(np.array(float(e50)))
    assert found_a == pytest.approx(a, abs=6e-4)
    assert expected_b(found_a) == pytest.approx(b, abs=6e-4)
    assert expected_b(found_a) == pytest.approx(table_b, abs=0.007)
    assert (found_a - 1.016) / -1.163 == pytest.approx(printed_b, abs=6e-4)


def test_one_regression_serves_every_candidate():
    curve, peak_kpa, peak_mm = soil(end_mm=2, points=201), 120, 4
    a, b = fit_hyperbola(curve.displacement_mm, curve.shear_stress_kpa)
    normalized = curve.displacement_mm / peak_mm, curve.shear_stress_kpa / peak_kpa
    literal, _ = curve_fit(lambda x, a, b: x / (a + b * x), *normalized, p0=(0.2, 0.8))
    assert (a * peak_kpa / peak_mm, b * peak_kpa) == pytest.approx(literal, rel=1e-4)


@pytest.mark.parametrize("fraction", [0.4, 0.6, 0.8])
def test_with_wide_bounds_the_search_misses_the_peak_of_an_exact_hyperbola(fraction):
    curve = hyperbola(np.linspace(0, 5 * fraction, 300))
    bounds = (curve.peak_shear_stress_kpa, 2 * curve.peak_shear_stress_kpa), (0.5, 20)
    for seed in range(3):
        found = search_peak(curve, bounds, np.random.default_rng(seed))
        assert found in [pytest.approx(dip, rel=0.02) for dip in ((107, 7.78), (111, 9.9), (118, 20))]


def test_the_bounds_decide_and_the_estimate_says_so():
    estimate = estimate_curve(hyperbola(np.linspace(0, 3, 300)), failure_limit_mm=6, method="published")
    assert estimate.peak_displacement_mm == pytest.approx(6, rel=0.01)
    assert estimate.flags == (NO_INTERVAL, AT_A_BOUND)
