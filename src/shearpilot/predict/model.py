"""The robust method's model: how well a candidate peak explains a curve, and how likely it was beforehand.

A candidate is a pair: ln(peak displacement / failure limit), and ln a. Every function takes arrays of them.
"""

import math
from typing import NamedTuple

import numpy as np

from shearpilot.predict.buffer import SMALL_BOX_LIMIT_MM
from shearpilot.predict.prior import Prior, stress_level
from shearpilot.predict.trend import Trend
from shearpilot.soil.curve import Array

# How far measured curves stray from the model's, in ln τ: a floor, and a fraction of the rise.
NEWEST_RISE_ERROR = (0.014, 0.09)
RISE_TO_PEAK_ERROR = (0.01, 0.1)
ERROR_OVER_RIPPLE = 4.0  # what hum or coarse steps add to that error, measured by adding them to curves
RISE_TO_PEAK_FREEDOM = 6
PEAK_DISPLACEMENT_ERROR = 0.14  # in its logarithm: a flat top has its largest reading almost anywhere
STALL_ODDS = 0.4  # that the box stalls, at a tenth of the length scale and a stress ratio of 0.5
STALL_LENGTH = 0.04  # mean, as a fraction of the length scale
# Of commercial tests: the peak displacement goes with these powers of the strength and the normal stress.
PEAK_WITH_STRENGTH, PEAK_WITH_NORMAL_STRESS = -0.49, 0.16
# A soil that turns to dilation under most of its stress seldom peaks later than so many times as far.
PEAK_AFTER_THE_TURN, TURN_SPREAD = 3.0, 0.5
TELLING_TURN = (0.7, 0.85)  # the stress at the turn, over the highest: from no evidence to full evidence
HINT_SPREAD = 0.3  # of ln(peak displacement), between specimens of one soil
LATE_STOP_COST = 0.25  # passing the target costs as much as having to extrapolate ln τ this far
MIN_RISK = 0.1
EARLIEST_PEAK = -0.2  # ln(peak displacement / reach)
LATEST_PEAK = 2.3  # ln(peak displacement / failure limit)
SHAPES = (-4.2, 0.5)  # ln a


class Expectation(NamedTuple):
    """What the prior makes of a curve so far. For many curves at once, each value is a column."""

    log_peak: Array | float  # of a soil of the usual strength
    early_range: Array | float  # how far below log_peak a large box's peak is just as likely
    log_latest_by_turn: Array | float
    turn_weight: Array | float
    earliness: Array | float  # how steeply the density falls with log_peak
    log_strength: Array | float | None  # the present stress over the usual peak; None with no normal stress


def log_fraction_of_peak(
    displacement_mm: Array | float, peak_mm: Array, a: Array, backlash_mm: float
) -> Array:
    """ln(τ/τp) for τ/τp = u / (u + a·(1 − u)²): a hyperbola at first, and level at the peak, u = 1."""
    u = np.maximum(displacement_mm - backlash_mm, 1e-6) / np.maximum(peak_mm - backlash_mm, 1e-6)
    return np.asarray(np.log(u / (u + a * (1 - u) ** 2)))


def explain(trend: Trend, limit_mm: float, log_peak: Array, log_shape: Array) -> tuple[Array, Array]:
    """Each candidate's log-likelihood, and the rise of ln τ that it still expects."""
    peak_mm, a = limit_mm * np.exp(log_peak), np.exp(log_shape)
    at_mm = np.empty((3, len(peak_mm)), peak_mm.dtype)
    at_mm[0], at_mm[1], at_mm[2] = trend.newest_from_mm, trend.reach_mm, np.minimum(peak_mm, limit_mm)
    then, now, failure = log_fraction_of_peak(at_mm, peak_mm, a, trend.backlash_mm)
    floor, fraction = NEWEST_RISE_ERROR
    error = math.hypot(floor + fraction * abs(trend.newest_rise), trend.rise_noise)
    sheared = (1 + ((trend.newest_rise - now + then) / (2 * error)) ** 2) ** -2.5  # Student's t, of 4 degrees
    # A stalled box draws a level line whatever the soil, so that reading says nothing of the peak.
    stress_ratio = trend.stress_kpa / trend.normal_stress_kpa if trend.normal_stress_kpa else 0.5
    odds = STALL_ODDS * (0.1 * trend.scale_mm / trend.reach_mm * 0.5 / stress_ratio) ** 2
    odds *= math.exp(-trend.level_for_mm / (STALL_LENGTH * trend.scale_mm))
    stalled = odds * (1 + (trend.newest_rise / (2.8 * error)) ** 2) ** -2.5 / 1.4
    rise = np.maximum(failure - now, 0)
    # A peak that lies behind was no higher than the readings.
    max_rise = math.log(trend.highest_kpa / trend.stress_kpa)
    np.minimum(rise, max_rise, out=rise, where=peak_mm < trend.reach_mm)
    return np.log(sheared + (stalled + 1e-30)), rise


def expect(prior: Prior, trend: Trend) -> Expectation:
    log_peak: Array | float = math.log(prior.peak_displacement_share)
    log_strength = None
    if (normal_kpa := trend.normal_stress_kpa) is not None:
        log_peak += PEAK_WITH_NORMAL_STRESS * np.log(stress_level(normal_kpa), dtype=np.float32)
        usual_kpa = normal_kpa * prior.usual_stress_ratio(normal_kpa)
        log_strength = np.log(trend.stress_kpa / usual_kpa, dtype=np.float32)
    turn_weight = np.interp(trend.turn_stress_fraction, TELLING_TURN, (0, min(1, prior.dilatancy_weight)))
    return Expectation(
        log_peak=log_peak,
        early_range=np.log(np.maximum(trend.limit_mm / SMALL_BOX_LIMIT_MM, 1), dtype=np.float32) / 2,
        log_latest_by_turn=np.log(PEAK_AFTER_THE_TURN * trend.turn_mm / trend.limit_mm, dtype=np.float32),
        turn_weight=np.asarray(turn_weight, np.float32),
        earliness=prior.dilatancy_weight * trend.dilation,
        log_strength=log_strength,
    )


def log_prior(prior: Prior, expected: Expectation, log_peak: Array, log_shape: Array, rise: Array) -> Array:
    density = log_student((log_shape - math.log(prior.shape)) / prior.shape_spread, 10)
    offset = log_peak - expected.log_peak
    if expected.log_strength is not None:
        log_strength = expected.log_strength + rise
        offset = offset - PEAK_WITH_STRENGTH * np.maximum(log_strength, 0)  # a weak soil is no reason to wait
        density = density + log_student(log_strength / prior.stress_ratio_spread, 3)
    offset = np.minimum(offset + expected.early_range, np.maximum(offset, 0))
    density = density + log_student(offset / prior.peak_displacement_spread, 4)
    beyond_turn = np.maximum(log_peak - expected.log_latest_by_turn, 0)
    density = density + expected.turn_weight * log_student(beyond_turn / TURN_SPREAD, 4)
    return density - expected.earliness * log_peak


def risk_to_take(mean_square_rise: Array | float) -> Array:
    """The chance of being past the target at which stopping costs less than going on."""
    return np.maximum(mean_square_rise / (mean_square_rise + LATE_STOP_COST**2), MIN_RISK)


def log_hint(log_peak: Array, log_expected: float) -> Array:
    """Specimens of one soil mostly peak alike, but now and then one is far off: hence Cauchy's tails."""
    return log_student((np.minimum(log_peak, 0) - min(log_expected, 0)) / HINT_SPREAD, 1)


def rise_error(rise: Array) -> Array:
    floor, fraction = RISE_TO_PEAK_ERROR
    return floor + fraction * rise


def log_student(deviation: Array | float, freedom: float) -> Array:
    """Student's t, but for a constant."""
    return np.asarray(-(freedom + 1) / 2 * np.log(1 + deviation**2 / freedom))
