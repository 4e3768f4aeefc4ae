"""The robust method's model: how well a candidate peak explains a curve, and how likely it was beforehand.

A candidate is a pair: ln(peak displacement / failure limit), and ln a. Every function takes arrays of them.
"""

import math

import numpy as np

from shearpilot.predict.prior import REFERENCE_STRESS_KPA, Prior
from shearpilot.predict.trend import Trend
from shearpilot.soil.curve import Array

# How far measured curves stray from the model's, in ln τ: a floor, and a share of the rise.
NEWEST_RISE_ERROR = (0.016, 0.1)
RISE_TO_PEAK_ERROR = (0.008, 0.067)
RISE_TO_PEAK_FREEDOM = 6
PEAK_DISPLACEMENT_ERROR = 0.12  # in its logarithm: a flat top has its largest reading almost anywhere
STALL_ODDS = 0.4  # that the box stalls, at a tenth of the failure limit and a stress ratio of 0.5
STALL_LENGTH = 0.04  # mean, as a share of the failure limit
# Whatever the prior says, the soil may be a soft clay: how often, its stress ratio, and the spread of that.
WEAK_SOIL = (0.2, 0.45, 0.4)
EARLIEST_PEAK = -0.2  # ln(peak displacement / reach)
LATEST_PEAK = 2.3  # ln(peak displacement / failure limit)
SHAPES = (-4.2, 0.5)  # ln a


def log_share_of_peak(displacement_mm: Array | float, peak_mm: Array, a: Array, slack_mm: float) -> Array:
    """ln(τ/τp) for τ/τp = u / (u + a·(1 − u)²): a hyperbola at first, and level at the peak, u = 1."""
    u = np.maximum(displacement_mm - slack_mm, 1e-9) / np.maximum(peak_mm - slack_mm, 1e-9)
    return np.asarray(-np.log1p(a * (1 - u) ** 2 / u))


def explain(trend: Trend, limit_mm: float, log_peak: Array, log_shape: Array) -> tuple[Array, Array]:
    """Each candidate's log-likelihood, and the rise of ln τ that it still expects."""
    peak_mm, a = limit_mm * np.exp(log_peak), np.exp(log_shape)
    then, now, failure = (
        log_share_of_peak(at_mm, peak_mm, a, trend.slack_mm)
        for at_mm in (trend.newest_from_mm, trend.reach_mm, np.minimum(peak_mm, limit_mm))
    )
    floor, share = NEWEST_RISE_ERROR
    error = math.hypot(floor + share * abs(trend.newest_rise), trend.rise_noise)
    sheared = np.exp(log_student((trend.newest_rise - (now - then)) / error, 4))
    # A stalled box draws a level line whatever the soil, so that reading says nothing of the peak.
    stress_ratio = trend.stress_kpa / trend.normal_stress_kpa if trend.normal_stress_kpa else 0.5
    odds = STALL_ODDS * (0.1 * limit_mm / trend.reach_mm * 0.5 / stress_ratio) ** 2
    odds *= math.exp(-trend.level_for_mm / (STALL_LENGTH * limit_mm))
    stalled = odds * np.exp(log_student(trend.newest_rise / (1.4 * error), 4)) / 1.4
    # A peak that lies behind was no higher than the readings.
    most = np.where(peak_mm < trend.reach_mm, math.log(trend.highest_kpa / trend.stress_kpa), np.inf)
    return np.log(sheared + stalled), np.clip(failure - now, 0, most)


def log_prior(
    prior: Prior,
    log_peak: Array,
    log_shape: Array,
    log_peak_kpa: Array,
    turn: Array | float,
    normal_kpa: Array | float | None,
) -> Array:
    offset = log_peak - math.log(prior.peak_displacement_share)
    density = -0.5 * (offset / prior.peak_displacement_spread) ** 2 - prior.dilatancy_weight * turn * offset
    density += log_student((log_shape - math.log(prior.shape)) / prior.shape_spread, 10)
    if normal_kpa is not None:
        density += _log_strength(prior, log_peak_kpa - np.log(normal_kpa), normal_kpa)
    return np.asarray(density)


def _log_strength(prior: Prior, log_ratio: Array, normal_kpa: Array | float) -> Array:
    usual_ratio = prior.stress_ratio * (normal_kpa / REFERENCE_STRESS_KPA) ** prior.stress_ratio_exponent
    share, weak_ratio, weak_spread = WEAK_SOIL
    usual = np.exp(log_student((log_ratio - np.log(usual_ratio)) / prior.stress_ratio_spread, 6))
    weak = np.exp(-0.5 * ((log_ratio - math.log(weak_ratio)) / weak_spread) ** 2)
    return np.asarray(np.log((1 - share) * usual / prior.stress_ratio_spread + share * weak / weak_spread))


def log_hint(log_peak: Array, log_expected: Array | float, spread: float) -> Array:
    """Specimens of one soil mostly peak alike, but now and then one is far off: hence Cauchy's tails."""
    return log_student((np.minimum(log_peak, 0) - np.minimum(log_expected, 0)) / spread, 1)


def rise_error(rise: Array) -> Array:
    floor, share = RISE_TO_PEAK_ERROR
    return floor + share * rise


def log_student(deviation: Array | float, freedom: float) -> Array:
    """Student's t, but for a constant."""
    return np.asarray(-(freedom + 1) / 2 * np.log1p(deviation**2 / freedom))
