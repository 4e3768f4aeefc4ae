"""Fit a prior to an archive: the one under which unfinished curves best foretell their true peaks."""

import math
from collections.abc import Iterator, Sequence
from statistics import geometric_mean

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from shearpilot.core.errors import NoAnswerError
from shearpilot.predict import model
from shearpilot.predict.buffer import up_to
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.predict.prior import Prior
from shearpilot.predict.trend import read_trend
from shearpilot.soil.curve import Array

FEWEST_TESTS = 3
TESTS_PER_OBSERVATION = 4  # tests of one soil and one lab are far from independent
PEAKED_WEIGHT = 2.0  # a late stop harms only a specimen that softens
MOBILIZATIONS = np.linspace(0.15, 0.9, 6)
EARLIEST_CUT = 0.04  # of the failure limit
GRID = (24, 14)
SURPRISE_FLOOR = 1e-3  # so that no one test can decide the fit
NO_PEAK_BEYOND = 0.99  # of the failure limit

# Each field: its range, and a step that it takes real evidence to make from the start.
_LOGARITHMS = {
    "peak_displacement_share": (0.01, 10, 0.5),
    "peak_displacement_spread": (0.2, 3, 0.3),
    "stress_ratio": (0.05, 20, 0.4),
    "stress_ratio_spread": (0.2, 3, 0.3),
    "shape": (0.02, 1.5, 0.5),
    "shape_spread": (0.2, 3, 0.3),
}
_PLAIN = {"stress_ratio_exponent": (-1, 0.5, 0.15), "dilatancy_weight": (0, 30, 10)}


def fit_prior(archive: Sequence[CompleteTest], start: Prior) -> Prior:
    """A small archive moves the prior only a little from `start`. Brittle tests are left out."""
    tests = [test for test in archive if not test.brittle]
    cuts = [(cut, PEAKED_WEIGHT if test.peaked else 1.0) for test in tests for cut in _cuts(test)]
    if len(tests) < FEWEST_TESTS or not cuts:
        raise NoAnswerError(
            f"A prior needs {FEWEST_TESTS} tests that are not brittle. Add more to the index."
        )
    # Strengths were measured, so the search starts from theirs; from afar it would see only the weak soil.
    ratios = [start.stress_ratio, *(test.peak_kpa / test.normal_stress_kpa for test in tests)]
    start = start.model_copy(update={"stress_ratio": geometric_mean(ratios)})
    grids, importance = zip(*cuts, strict=True)
    log_peak, log_shape, log_peak_kpa, turn, normal_kpa, likelihood, *truths = np.stack(grids, axis=1)
    ranges = [(math.log(low), math.log(high), step) for low, high, step in _LOGARITHMS.values()]
    lows, highs, steps = np.array([*ranges, *_PLAIN.values()]).T
    centre = np.array(
        [math.log(getattr(start, n)) for n in _LOGARITHMS] + [getattr(start, n) for n in _PLAIN]
    )

    def prior_at(moves: Array) -> Prior:
        values = centre + moves * steps
        values[: len(_LOGARITHMS)] = np.exp(values[: len(_LOGARITHMS)])
        return Prior.model_construct(**dict(zip([*_LOGARITHMS, *_PLAIN], values.tolist(), strict=True)))

    def surprise(moves: Array) -> float:
        density = likelihood + model.log_prior(
            prior_at(moves), log_peak, log_shape, log_peak_kpa, turn[:, :1], normal_kpa[:, :1]
        )
        weights = np.exp(density - density.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        foretold = sum(np.log((weights * truth).sum(axis=1) + SURPRISE_FLOOR) for truth in truths)
        return float(
            0.5 * moves @ moves * TESTS_PER_OBSERVATION / len(tests)
            - np.average(foretold, weights=importance)
        )

    bounds = list(zip((lows - centre) / steps, (highs - centre) / steps, strict=True))
    best = minimize(surprise, np.zeros(len(centre)), method="L-BFGS-B", bounds=bounds, tol=1e-5)
    return Prior(**{name: round(value, 3) for name, value in prior_at(best.x)})


def _cuts(test: CompleteTest) -> Iterator[Array]:
    """For each cut of the test, on a grid of candidates, all that does not depend on the prior."""
    limit_mm = test.failure_limit_mm
    for cut_mm in MOBILIZATIONS * test.peak_mm:
        trend = read_trend(up_to(test.curve, cut_mm), limit_mm) if cut_mm >= EARLIEST_CUT * limit_mm else None
        if trend is None:
            continue
        peaks = np.linspace(math.log(cut_mm / limit_mm) + model.EARLIEST_PEAK, model.LATEST_PEAK, GRID[0])
        log_peak, log_shape = (
            axis.ravel() for axis in np.meshgrid(peaks, np.linspace(*model.SHAPES, GRID[1]))
        )
        likelihood, rise = model.explain(trend, limit_mm, log_peak, log_shape)
        error = model.rise_error(rise)
        missed = (math.log(test.peak_kpa / trend.stress_kpa) - rise) / error
        stress_truth = np.exp(model.log_student(missed, model.RISE_TO_PEAK_FREEDOM)) / error
        late = (log_peak - math.log(test.peak_mm / limit_mm)) / model.PEAK_DISPLACEMENT_ERROR
        no_peak = test.peak_mm > NO_PEAK_BEYOND * limit_mm
        displacement_truth = expit(1.7 * late) if no_peak else np.exp(-0.5 * late**2)
        known = (math.log(trend.stress_kpa) + rise, trend.dilatancy_turn, test.normal_stress_kpa)
        yield np.array(
            np.broadcast_arrays(log_peak, log_shape, *known, likelihood, stress_truth, displacement_truth)
        )
