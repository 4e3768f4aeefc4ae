"""The default estimator: a posterior over the peak, sampled by differential evolution."""

import math
from collections.abc import Callable

import numpy as np

from shearpilot.predict import model
from shearpilot.predict.estimate import AT_A_BOUND, BRITTLE, NO_PEAK_EXPECTED, TOO_LITTLE_CURVE, Estimate
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.predict.trend import Trend, read_trend
from shearpilot.soil.curve import Array, Curve

MEMBERS = 512
WARM_GENERATIONS = 12
COLD_GENERATIONS = 80
# A late stop damages the specimen, while an early one only widens the interval.
CAUTIOUS_QUANTILE = 0.32
# The model is wider than its errors at the stop: these tails leave out a tenth of measured peaks.
STRESS_TAIL = 0.11
DISPLACEMENT_TAIL = 0.05
MOST_EXTRAPOLATION = 1.8  # the interval's top over the highest reading
BRITTLE_STRESS_RATIO = 1.7
BRITTLE_WIDENING = 1.5
SEATED_BEYOND = 0.12  # of the failure limit
SEATED_STRESS_RATIO = 0.5


def fit_robust(
    curve: Curve, setting: Setting, rng: np.random.Generator, population: Array | None
) -> FitResult:
    limit_mm, hint_mm = setting.failure_limit_mm, setting.expected_peak_displacement_mm
    trend = read_trend(curve, limit_mm)
    if trend is None:
        return FitResult(None)
    lowest = np.array([[math.log(trend.reach_mm / limit_mm) + model.EARLIEST_PEAK], [model.SHAPES[0]]])
    highest = np.array([[model.LATEST_PEAK], [model.SHAPES[1]]])

    def log_posterior(members: Array) -> Array:
        log_peak, log_shape = inside = members.clip(lowest, highest)
        density, rise = model.explain(trend, limit_mm, log_peak, log_shape)
        log_peak_kpa = math.log(trend.stress_kpa) + rise
        density += model.log_prior(
            setting.prior, log_peak, log_shape, log_peak_kpa, trend.dilatancy_turn, trend.normal_stress_kpa
        )
        if hint_mm is not None:
            density += model.log_hint(log_peak, math.log(hint_mm / limit_mm), setting.hint_spread)
        return np.where((inside == members).all(axis=0), density, -np.inf)

    if population is None:
        history = evolve(log_posterior, rng.uniform(lowest, highest, (2, MEMBERS)), COLD_GENERATIONS, rng)
    else:
        history = evolve(log_posterior, population.clip(lowest, highest), WARM_GENERATIONS, rng)
    log_peak, log_shape = np.hstack(list(history[len(history) // 2 :: 2]))
    return FitResult(_summarize(trend, limit_mm, log_peak, log_shape, rng), history[-1])


def _summarize(
    trend: Trend, limit_mm: float, log_peak: Array, log_shape: Array, rng: np.random.Generator
) -> Estimate:
    """The sample, with the model's own error added, as an estimate."""
    _, rise = model.explain(trend, limit_mm, log_peak, log_shape)
    rise += model.rise_error(rise) * rng.standard_t(model.RISE_TO_PEAK_FREEDOM, len(rise))
    rises = np.quantile(rise, [STRESS_TAIL, 0.5, 1 - STRESS_TAIL])
    already_carried_kpa = trend.highest_kpa * np.array([0.99, 1, 1.01])
    low, peak_kpa, high = np.maximum(trend.stress_kpa * np.exp(rises), already_carried_kpa).tolist()
    scattered = log_peak + model.PEAK_DISPLACEMENT_ERROR * rng.standard_normal(len(log_peak))
    shares = np.exp(np.quantile(scattered, [DISPLACEMENT_TAIL, CAUTIOUS_QUANTILE, 1 - DISPLACEMENT_TAIL]))
    early, peak_mm, late = (limit_mm * np.minimum(shares, 1)).tolist()
    brittle = _looks_brittle(trend, peak_kpa, limit_mm)
    raised = {
        TOO_LITTLE_CURVE: high > MOST_EXTRAPOLATION * trend.highest_kpa,
        BRITTLE: brittle,
        NO_PEAK_EXPECTED: peak_mm == limit_mm,
        AT_A_BOUND: peak_kpa == trend.highest_kpa or peak_mm < trend.reach_mm,
    }
    if brittle:
        low, high = min(low, trend.highest_kpa), BRITTLE_WIDENING * high
    flags = tuple(flag for flag, applies in raised.items() if applies)
    return Estimate(peak_kpa, peak_mm, (low, high), (early, late), flags)


def _looks_brittle(trend: Trend, peak_kpa: float, limit_mm: float) -> bool:
    """Stronger than friction explains, or still stiffening when an ordinary soil has begun to yield."""
    normal_kpa = trend.normal_stress_kpa or peak_kpa
    seated = trend.reach_mm > SEATED_BEYOND * limit_mm and trend.stress_kpa > SEATED_STRESS_RATIO * normal_kpa
    stiffening = trend.newest_rise > math.log(trend.reach_mm / trend.newest_from_mm)
    return peak_kpa > BRITTLE_STRESS_RATIO * normal_kpa or (seated and stiffening)


JITTER = 0.02
HOP_SHARE = 0.2


def evolve(
    log_density: Callable[[Array], Array], population: Array, generations: int, rng: np.random.Generator
) -> Array:
    """Every generation, as (generation, parameter, member). `population` is (parameter, member)."""
    parameters, members = population.shape
    partners = rng.integers(members, size=(generations, 2, members))
    # A whole difference carries a member from one mode to another; a part of it explores the same mode.
    scales = np.where(rng.random((generations, members)) < HOP_SHARE, 1.0, 0.6)
    jitters = JITTER * rng.standard_normal((generations, parameters, members))
    thresholds = -rng.standard_exponential((generations, members))
    history = np.empty((generations, parameters, members))
    density = log_density(population)
    for generation, (first, second) in enumerate(partners):
        difference = population.take(first, axis=1) - population.take(second, axis=1)
        trial = population + scales[generation] * difference + jitters[generation]
        trial_density = log_density(trial)
        accepted = trial_density > density + thresholds[generation]
        history[generation] = population = np.where(accepted, trial, population)
        density = np.where(accepted, trial_density, density)
    return history
