"""The default estimator: a posterior over the peak, sampled by differential evolution."""

import math
from collections.abc import Callable

import numpy as np

from shearpilot.predict import model
from shearpilot.predict.estimate import (
    AT_A_BOUND,
    BRITTLE,
    FALLEN,
    LEVELLED_OFF,
    NO_PEAK_EXPECTED,
    TOO_LITTLE_CURVE,
    Estimate,
    judged,
)
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.predict.trend import LEVEL_FRACTION, Trend, read_trend
from shearpilot.soil.curve import Array, Curve

MEMBERS = 1024  # in single precision, so many cost little more than a few
WARM_GENERATIONS = 6
COLD_GENERATIONS = 48
JITTER = 0.03
HOP_FRACTION = 0.2
# The model is wider than its errors at the stop: these tails leave out a tenth of measured peaks.
STRESS_TAILS = (0.05, 0.15)
DISPLACEMENT_TAIL = 0.05
MAX_EXTRAPOLATION = 1.8  # the interval's top over the highest reading
BRITTLE_STRESS_RATIO = 1.7
BRITTLE_WIDENING = 1.5
SEATED_BEYOND = 0.12  # of the length scale
SEATED_STRESS_RATIO = 0.5
RISE_AFTER_LEVELLING = 0.1
# Drawn once, since drawing them for each fit would be a good part of its cost.
_DRAWS = np.random.default_rng(0)
_NORMAL_DRAWS = _DRAWS.standard_normal(MEMBERS * COLD_GENERATIONS // 2, np.float32)
_STUDENT_DRAWS = _DRAWS.standard_t(model.RISE_TO_PEAK_FREEDOM, len(_NORMAL_DRAWS)).astype(np.float32)


def fit_robust(
    curve: Curve, setting: Setting, rng: np.random.Generator, population: Array | None
) -> FitResult:
    limit_mm, hint_mm = setting.failure_limit_mm, setting.expected_peak_displacement_mm
    trend = read_trend(curve, limit_mm)
    if trend is None:
        return FitResult(None)
    if trend.has_levelled and not trend.has_fallen:
        return FitResult(_levelled(trend, limit_mm), population)
    bounds = [[math.log(trend.reach_mm / limit_mm) + model.EARLIEST_PEAK, model.LATEST_PEAK], model.SHAPES]
    lowest, highest = np.array(bounds, np.float32).T[:, :, None]
    expected = model.expect(setting.prior, trend)

    def log_posterior(members: Array) -> Array:
        log_peak, log_shape = inside = np.minimum(np.maximum(members, lowest), highest)
        density, rise = model.explain(trend, limit_mm, log_peak, log_shape)
        density += model.log_prior(setting.prior, expected, log_peak, log_shape, rise)
        if hint_mm is not None:
            density += model.log_hint(log_peak, math.log(hint_mm / limit_mm))
        density[(inside != members).any(axis=0)] = -np.inf
        return density

    generations = WARM_GENERATIONS
    if population is None:
        population, generations = rng.uniform(lowest, highest, (2, MEMBERS)), COLD_GENERATIONS
    history = evolve(log_posterior, population.astype(np.float32).clip(lowest, highest), generations, rng)
    log_peak, log_shape = np.hstack(list(history[generations // 2 :: 2]))
    return FitResult(_summarize(trend, limit_mm, log_peak, log_shape, rng), history[-1])


def evolve(
    log_density: Callable[[Array], Array], population: Array, generations: int, rng: np.random.Generator
) -> Array:
    """Samples a density by differential evolution: members move by the differences between others.

    `population` is (parameter, member). Returns every generation, as (generation, parameter, member).
    """
    parameters, members = population.shape
    # The draws are most of a fit's memory, hence small types and no copies.
    partners = rng.integers(members, size=(generations, 2, members), dtype=np.int32)
    # A whole difference carries a member from one mode to another; a part of it explores the same mode.
    scales = np.where(np.arange(members) < HOP_FRACTION * members, 1.0, 0.6).astype(population.dtype)
    jitters = rng.random((generations, parameters, members), np.float32)
    jitters -= 0.5
    jitters *= 2 * JITTER
    thresholds = rng.random((generations, members), np.float32)
    np.log(np.subtract(1, thresholds, out=thresholds), out=thresholds)
    history = np.empty((generations, parameters, members), population.dtype)
    density = log_density(population)
    for generation, (first, second) in enumerate(partners):
        difference = population.take(first, axis=1) - population.take(second, axis=1)
        trial = population + scales * difference + jitters[generation]
        trial_density = log_density(trial)
        accepted = trial_density > density + thresholds[generation]
        history[generation] = population = np.where(accepted, trial, population)
        density = np.where(accepted, trial_density, density)
    return history


def _levelled(trend: Trend, limit_mm: float) -> Estimate:
    """No prior has a say here."""
    peak_kpa, reach_mm = trend.highest_kpa, trend.reach_mm
    stresses = (0.99 * peak_kpa, (1 + RISE_AFTER_LEVELLING) * peak_kpa)
    displacements = ((1 - LEVEL_FRACTION) * reach_mm, max(limit_mm, reach_mm))
    flags = (LEVELLED_OFF, BRITTLE) if _looks_brittle(trend, peak_kpa) else (LEVELLED_OFF,)
    return judged(Estimate(peak_kpa, reach_mm, stresses, displacements, flags))


def _summarize(
    trend: Trend, limit_mm: float, log_peak: Array, log_shape: Array, rng: np.random.Generator
) -> Estimate:
    """The sample, with the model's own error added, as an estimate."""
    _, rise = model.explain(trend, limit_mm, log_peak, log_shape)
    start = rng.integers(len(_NORMAL_DRAWS) - len(rise))
    error = np.hypot(model.rise_error(rise), model.ERROR_OVER_RIPPLE * trend.ripple)
    rise += error * _STUDENT_DRAWS[start : start + len(rise)]
    rises = _quantiles(rise, [STRESS_TAILS[0], 0.5, 1 - STRESS_TAILS[1]])
    already_carried_kpa = trend.highest_kpa * np.array([0.99, 1, 1.01])
    low, peak_kpa, high = np.maximum(trend.stress_kpa * np.exp(rises), already_carried_kpa).tolist()
    brittle = _looks_brittle(trend, peak_kpa)
    # Passing the peak of a cemented soil costs the whole specimen.
    is_cemented = peak_kpa > BRITTLE_STRESS_RATIO * (trend.normal_stress_kpa or peak_kpa)
    risk = min(
        float(model.risk_to_take(0.0 if is_cemented else float(np.mean(rise**2)))), 1 - DISPLACEMENT_TAIL
    )
    scattered = log_peak + model.PEAK_DISPLACEMENT_ERROR * _NORMAL_DRAWS[start : start + len(rise)]
    fractions = np.exp(_quantiles(scattered, [DISPLACEMENT_TAIL, risk, 1 - DISPLACEMENT_TAIL]))
    early, peak_mm, late = (limit_mm * np.minimum(fractions, 1)).tolist()
    raised = {
        TOO_LITTLE_CURVE: high > MAX_EXTRAPOLATION * trend.highest_kpa,
        BRITTLE: brittle,
        FALLEN: trend.has_fallen,
        NO_PEAK_EXPECTED: peak_mm == limit_mm,
        AT_A_BOUND: peak_kpa == trend.highest_kpa or peak_mm < trend.reach_mm,
    }
    if brittle:
        low, high = min(low, trend.highest_kpa), BRITTLE_WIDENING * high
    flags = tuple(flag for flag, applies in raised.items() if applies)
    return judged(Estimate(peak_kpa, peak_mm, (low, high), (early, late), flags))


def _quantiles(sample: Array, fractions: list[float]) -> Array:
    """Members of the sample. Where a fraction falls between two, the higher."""
    # np.quantile gives the same, and would take a tenth of a fit's time.
    return np.sort(sample)[[-math.ceil(len(sample) * (1 - fraction)) for fraction in fractions]].astype(float)


def _looks_brittle(trend: Trend, peak_kpa: float) -> bool:
    """Stronger than friction explains, or still stiffening when an ordinary soil has begun to yield."""
    normal_kpa = trend.normal_stress_kpa or peak_kpa
    seated = trend.reach_mm > SEATED_BEYOND * trend.scale_mm
    seated = seated and trend.stress_kpa > SEATED_STRESS_RATIO * normal_kpa
    stiffening = trend.newest_rise > math.log(trend.reach_mm / trend.newest_from_mm)
    return peak_kpa > BRITTLE_STRESS_RATIO * normal_kpa or (seated and stiffening)
