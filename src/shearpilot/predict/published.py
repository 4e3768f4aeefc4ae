"""Toledo Arcic and Engel (2025): the peak at which the fitted and the expected a and b agree."""

from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from shearpilot.core.errors import NoAnswerError
from shearpilot.predict.estimate import AT_A_BOUND, NO_INTERVAL, Estimate
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.hyperbola import displacement_at_stress, fit_hyperbola

HINT_RANGE = 0.25
EARLIEST_PEAK = 1 / 12  # of the failure limit: 0.5 mm in a 60 mm box

Bounds = tuple[tuple[float, float], tuple[float, float]]  # of the peak's stress and its displacement


def expected_a(e50: Array) -> Array:
    """Eq. 9 with Table 1."""
    return np.where(e50 <= 5, 294.77 / (25.62 * e50) ** 1.777 + 0.064, 3.64 / (5.041 * e50) ** 1.082 + 0.001)


def expected_b(a: Array) -> Array:
    """Eq. 11 with a and b exchanged: as printed, it contradicts the paper's own Table 1."""
    return -1.163 * a + 1.016


def fit_published(curve: Curve, setting: Setting, rng: np.random.Generator, _: Array | None) -> FitResult:
    if curve.peak_shear_stress_kpa <= 0:
        return FitResult(None)
    bounds = search_bounds(curve, setting)
    try:
        peak_kpa, peak_mm = search_peak(curve, bounds, rng)
    except NoAnswerError:
        return FitResult(None)
    on_bound = np.isclose([[peak_kpa], [peak_mm]], bounds, rtol=0.005, atol=0).any()
    flags = (NO_INTERVAL, AT_A_BOUND) if on_bound else (NO_INTERVAL,)
    return FitResult(Estimate(peak_kpa, peak_mm, (peak_kpa, peak_kpa), (peak_mm, peak_mm), flags, False))


def search_bounds(curve: Curve, setting: Setting) -> Bounds:
    limit_mm, hint_mm = setting.failure_limit_mm, setting.expected_peak_displacement_mm
    if hint_mm is None:
        displacements = (EARLIEST_PEAK * limit_mm, limit_mm)
    else:
        hint_mm = min(hint_mm, limit_mm)
        displacements = ((1 - HINT_RANGE) * hint_mm, min((1 + HINT_RANGE) * hint_mm, limit_mm))
    # E50 exists only if the readings reach half the candidate peak.
    return (curve.peak_shear_stress_kpa, 2 * curve.peak_shear_stress_kpa), displacements


def search_peak(curve: Curve, bounds: Bounds, rng: np.random.Generator) -> tuple[float, float]:
    """Normalizing only rescales a fitted hyperbola, so one regression serves every candidate."""
    displacement, stress = np.maximum(curve.displacement_mm, 0), curve.shear_stress_kpa
    a, b = fit_hyperbola(displacement, stress)

    def mismatch(candidates: Array) -> Any:  # scipy's types do not know that a whole population is scored
        peak_kpa, peak_mm = candidates
        half_way_mm = displacement_at_stress(displacement, stress, peak_kpa / 2)
        a_expected = expected_a(0.5 * peak_mm / np.maximum(half_way_mm, 1e-9))
        a_fitted, b_fitted = a * peak_kpa / peak_mm, b * peak_kpa
        return ((a_fitted - a_expected) ** 2 + (b_fitted - expected_b(a_expected)) ** 2) / 2

    best = differential_evolution(
        mismatch, bounds, maxiter=60, rng=rng, polish=False, vectorized=True, updating="deferred"
    )
    return float(best.x[0]), float(best.x[1])
