"""Fit a prior to an archive: the one under which its stages stop in time, and predict their peaks.

It runs the predictor's own model on a grid of candidates, and blurs the stop so that the score is smooth.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import fields

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.predict import model
from shearpilot.predict.buffer import up_to
from shearpilot.predict.evaluation.closed_loop import GOOD_ERROR, ON_TARGET_WITHIN, Trial
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.predict.prior import Prior
from shearpilot.predict.trend import Trend, read_trend
from shearpilot.soil.curve import Array

MIN_TESTS = 3
TRIAL = Trial()
CUTS = np.geomspace(0.03, TRIAL.target_mobilization, 26)  # of the failure limit
PEAKS, SHAPES = 14, 6  # of the grid
SHARPNESS_OF_THE_STOP = 4.0
ON_TARGET_WEIGHT, BEFORE_PEAK_WEIGHT, LOG_SCORE_WEIGHT = 0.25, 0.5, 0.15  # beside a good stage's 1
SURPRISE_FLOOR = 0.01  # so that no one test can decide the fit
COST_OF_A_STEP = 0.15  # in tests
NO_PEAK_BEYOND = 0.99  # of the failure limit

# Each field: its range, and a step that it takes real evidence to make from the start.
_LOGARITHMS = {
    "peak_displacement_share": (0.01, 10, 0.35),
    "peak_displacement_spread": (0.2, 3, 0.15),
    "stress_ratio": (0.05, 20, 0.2),
    "stress_ratio_spread": (0.05, 3, 0.3),
    "shape": (0.02, 1.5, 0.3),
    "shape_spread": (0.2, 3, 0.3),
}
_PLAIN = {"stress_ratio_exponent": (-1, 0.5, 0.05), "dilatancy_weight": (0, 30, 5)}


def fit_prior(
    archive: Sequence[CompleteTest], start: Prior, kept: Collection[str] = (), copies: float = 1
) -> Prior:
    """A small archive moves the prior only a little from `start`. Brittle tests are left out.

    The fields in `kept` do not move. `copies` is how many of the tests stand for each one that was run.
    """
    require_enough_for_a_prior(archive)
    tests = [test for test in archive if not test.brittle]
    cut_tests = [(test, trends) for test in tests if (trends := _trends(test))]
    if not cut_tests:
        raise NoAnswerError(Message("prior_too_few_tests", minimum=MIN_TESTS))
    if "stress_ratio" not in kept:  # Strengths were measured, so the search starts from theirs.
        start = start.with_strengths([(t.normal_stress_kpa, t.peak_kpa) for t in tests], 1 - 1 / len(tests))
    stages, names = _Stages(cut_tests), [name for name in (*_LOGARITHMS, *_PLAIN) if name not in kept]

    def prior_at(moves: Array) -> Prior:
        values = {}
        for name, move in zip(names, moves.tolist(), strict=True):
            (low, high, step), value = (_LOGARITHMS | _PLAIN)[name], getattr(start, name)
            moved = value * math.exp(move * step) if name in _LOGARITHMS else value + move * step
            values[name] = min(max(moved, low), high)
        return start.model_copy(update=values)

    def cost(moves: Array) -> float:
        return float(
            COST_OF_A_STEP * copies / len(tests) * (moves @ moves) / 2 - stages.score(prior_at(moves))
        )

    best = minimize(cost, np.zeros(len(names)), method="L-BFGS-B", tol=1e-4, options={"eps": 1e-3})
    return Prior(**{name: round(value, 3) for name, value in prior_at(best.x)})


def require_enough_for_a_prior(archive: Sequence[CompleteTest]) -> None:
    if sum(not test.brittle for test in archive) < MIN_TESTS:
        raise NoAnswerError(Message("prior_too_few_tests", minimum=MIN_TESTS))


def _trends(test: CompleteTest) -> list[Trend]:
    cuts_mm = [mm for mm in CUTS * test.failure_limit_mm if mm < 1.15 * test.peak_mm]
    return [trend for mm in cuts_mm if (trend := read_trend(up_to(test.curve, mm), test.failure_limit_mm))]


class _Stages:
    """All that does not depend on the prior, with a row for each cut of each test."""

    def __init__(self, cut_tests: Sequence[tuple[CompleteTest, list[Trend]]]) -> None:
        cuts = [(test, trend) for test, trends in cut_tests for trend in trends]
        columns = {f.name: np.array([[getattr(trend, f.name)] for _, trend in cuts]) for f in fields(Trend)}
        self._trends = Trend(**columns)  # type: ignore[arg-type]
        self._grids = np.stack([_grid(test, trend) for test, trend in cuts], axis=1)
        self._mobilization = np.array([trend.reach_mm / test.peak_mm for test, trend in cuts])
        self._rise = np.array([math.log(test.peak_kpa / trend.stress_kpa) for test, trend in cuts])
        counts = np.array([len(trends) for _, trends in cut_tests])
        self._is_cut = np.arange(counts.max()) < counts[:, None]
        self._is_last = np.arange(counts.max()) == counts[:, None] - 1

    def score(self, prior: Prior) -> float:
        log_peak, log_shape, likelihood, rise, is_past_target, *truths = self._grids
        expected = model.expect(prior, self._trends)
        density = likelihood + model.log_prior(prior, expected, log_peak, log_shape, rise)
        weights = np.exp(density - density.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)

        def mean(values: Array) -> Array:
            return np.asarray(np.einsum("ij,ij->i", weights, values))

        beyond_risk = logit(mean(is_past_target).clip(1e-6, 1 - 1e-6)) - logit(
            model.risk_to_take(mean(rise**2))
        )
        hazard = np.where(self._is_last, 1, self._by_test(expit(SHARPNESS_OF_THE_STOP * beyond_risk)))
        stops_here = hazard * np.cumprod(np.c_[np.ones(len(hazard)), 1 - hazard[:, :-1]], axis=1)
        merit = (stops_here * self._by_test(self._merit(mean(rise)))).sum(axis=1)
        counted = self._by_test(1.0 * (abs(self._mobilization - TRIAL.target_mobilization) < 0.33))
        log_score = self._by_test(np.log([mean(truth) + SURPRISE_FLOOR for truth in truths]).sum(axis=0))
        log_score = (counted * log_score).sum(axis=1) / np.maximum(counted.sum(axis=1), 1)
        return float(np.mean(merit + LOG_SCORE_WEIGHT * log_score))

    def _merit(self, rise: Array) -> Array:
        def before(mobilization: float) -> Array:
            return np.asarray(expit((mobilization - 0.96 * self._mobilization) / 0.04))  # between two cuts

        target = TRIAL.target_mobilization
        is_close = expit((GOOD_ERROR - abs(np.expm1(rise - self._rise))) / 0.015)
        is_on_target = before(target + ON_TARGET_WITHIN) * (1 - before(target - ON_TARGET_WITHIN))
        merit = before(TRIAL.latest_good_stop) * is_close + ON_TARGET_WEIGHT * is_on_target
        return np.asarray(merit + BEFORE_PEAK_WEIGHT * before(0.95))

    def _by_test(self, values: Array) -> Array:
        table = np.zeros(self._is_cut.shape)
        table[self._is_cut] = values
        return table


def _grid(test: CompleteTest, trend: Trend) -> Array:
    limit_mm, log_reach = test.failure_limit_mm, math.log(trend.reach_mm / test.failure_limit_mm)
    along, log_shape = (
        axis.ravel() for axis in np.meshgrid((np.arange(PEAKS) + 0.5) / PEAKS, np.linspace(-3.6, 0.2, SHAPES))
    )
    earliest = log_reach + model.EARLIEST_PEAK
    log_peak = earliest + (model.LATEST_PEAK - earliest) * (along + along**2) / 2  # finest where stops are
    likelihood, rise = model.explain(trend, limit_mm, log_peak, log_shape)

    def is_before(log_displacement: float) -> Array:
        return np.asarray(expit(1.7 * (log_displacement - log_peak) / model.PEAK_DISPLACEMENT_ERROR))

    error, log_true_peak = model.rise_error(rise), math.log(test.peak_mm / limit_mm)
    missed = (math.log(test.peak_kpa / trend.stress_kpa) - rise) / error
    stress_truth = np.exp(model.log_student(missed, model.RISE_TO_PEAK_FREEDOM)) / error
    displacement_truth = np.exp(-0.5 * ((log_peak - log_true_peak) / model.PEAK_DISPLACEMENT_ERROR) ** 2)
    if test.peak_mm > NO_PEAK_BEYOND * limit_mm:
        displacement_truth = 1 - is_before(log_true_peak)
    is_past_target = is_before(log_reach - math.log(TRIAL.target_mobilization))
    likelihood += np.log(1 + 2 * along)
    return np.array([log_peak, log_shape, likelihood, rise, is_past_target, stress_truth, displacement_truth])
