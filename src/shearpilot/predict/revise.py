"""Peaks of curves that were stopped early: alone, and with what a specimen's other stages showed."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from shearpilot.predict.buffer import thinned, up_to
from shearpilot.predict.estimate import BRITTLE, LEVELLED_OFF, TOO_LITTLE_CURVE, Estimate
from shearpilot.predict.failure import failure_mm, failure_of
from shearpilot.predict.methods import MIN_POINTS, check_method, fit_curve
from shearpilot.predict.model import PEAK_WITH_NORMAL_STRESS
from shearpilot.predict.prior import Prior, stress_level
from shearpilot.predict.reliability import judged
from shearpilot.predict.reloading import EARLIER, allowing_for_reloading, reloading_fraction
from shearpilot.predict.setting import Setting
from shearpilot.predict.smoothing import despiked, strength_reached_mm
from shearpilot.soil.curve import Array, Curve

PREDICTED_STAGE_WEIGHT = 0.3  # how far it moves the prior's stress ratio towards its own
NEAR_THE_LIMIT = 0.9
SPREAD_IN_A_SAMPLE = 0.1  # of the stress ratio, about its trend with the normal stress


def estimate_curve(
    curve: Curve,
    *,
    failure_limit_mm: float,
    method: str = "robust",
    expected_peak_displacement_mm: float | None = None,
    prior: Prior | None = None,
) -> Estimate | None:
    """None if there is too little curve."""
    setting = Setting(failure_limit_mm, expected_peak_displacement_mm, prior or Prior())
    return _estimate(thinned(curve, failure_limit_mm), setting, check_method(method))


def after_earlier_stages(setting: Setting, earlier: Sequence[Curve], method: str) -> Setting:
    """The setting of the next stage. The lab's own hint goes before a peak that one of them showed."""
    if method != "robust":
        return setting
    curves = [thinned(curve, setting.failure_limit_mm) for curve in earlier]
    estimates = [(c, _estimate(c, allowing_for_reloading(setting, c, curves[0]), method)) for c in curves]
    known = [(curve, each) for curve, each in estimates if each and TOO_LITTLE_CURVE not in each.flags]
    peaks_kpa = [(curve.normal_stress_kpa, each.peak_shear_stress_kpa) for curve, each in known]
    seen_mm = [failure_mm(curve, setting.failure_limit_mm) for curve, each in known if each.measured]
    hint_mm = setting.expected_peak_displacement_mm or median(seen_mm or [0]) or None
    return Setting(
        setting.failure_limit_mm, hint_mm, setting.prior.with_strengths(peaks_kpa, PREDICTED_STAGE_WEIGHT)
    )


def revise_stages(
    early: Sequence[Curve],
    measured: Sequence[Curve],
    *,
    failure_limit_mm: float,
    method: str = "robust",
    prior: Prior | None = None,
) -> list[Estimate | None]:
    """The peaks of the `early` stages, in their order, given the stages that were sheared to failure."""
    cold, method = Setting(failure_limit_mm, None, prior or Prior()), check_method(method)
    wholes = (despiked(up_to(thinned(curve, failure_limit_mm), failure_limit_mm)) for curve in measured)
    failed = [curve for curve in wholes if _has_a_strength(curve)]
    curves = [thinned(curve, failure_limit_mm) for curve in early]
    if method != "robust":
        hint_mm = median(strength_reached_mm(curve) for curve in failed) if failed else None
        return [_estimate(curve, Setting(failure_limit_mm, hint_mm), method) for curve in curves]
    return [_revised(curve, failed, allowing_for_reloading(cold, curve, curves[0])) for curve in curves]


def _has_a_strength(curve: Curve) -> bool:
    return len(curve) >= MIN_POINTS and min(curve.peak_shear_stress_kpa, curve.peak_displacement_mm) > 0.001


def _estimate(curve: Curve, setting: Setting, method: str) -> Estimate | None:
    if (curve.displacement_mm <= setting.failure_limit_mm).sum() < MIN_POINTS:
        return None
    return failure_of(curve, setting.failure_limit_mm) or fit_curve(method, curve, setting).estimate


def _revised(curve: Curve, failed: Sequence[Curve], alone: Setting) -> Estimate | None:
    own = _estimate(curve, alone, "robust")
    if own and LEVELLED_OFF in own.flags:
        reached_mm = strength_reached_mm(despiked(curve))
        early_mm, late_mm = own.peak_displacement_interval_mm
        interval_mm = (min(early_mm, reached_mm), late_mm)
        return replace(own, peak_displacement_mm=reached_mm, peak_displacement_interval_mm=interval_mm)
    if own is None or own.measured or not failed:
        return own
    prior = alone.prior.with_strengths([(w.normal_stress_kpa, w.peak_shear_stress_kpa) for w in failed], 1)
    if any(whole.normal_stress_kpa for whole in failed):
        prior = prior.model_copy(update={"stress_ratio_spread": SPREAD_IN_A_SAMPLE})
    hint_mm = median(_expected_peak_mm(curve, whole, alone.failure_limit_mm) for whole in failed)
    informed = _estimate(curve, Setting(alone.failure_limit_mm, hint_mm, prior), "robust") or own
    # A soil may dilate under a low normal stress and contract under a high one, so its own curve counts half.
    low, peak_kpa, high = np.sqrt(_stresses(own) * _stresses(informed)).tolist()
    flags = tuple(dict.fromkeys([*informed.flags, *(flag for flag in own.flags if flag == BRITTLE)]))
    return judged(
        replace(
            informed, peak_shear_stress_kpa=peak_kpa, peak_shear_stress_interval_kpa=(low, high), flags=flags
        )
    )


def _expected_peak_mm(curve: Curve, whole: Curve, limit_mm: float) -> float:
    """Where a stage would have peaked, by one that was sheared to failure."""
    peak_mm = strength_reached_mm(whole)
    # One that was still rising at the limit has no peak to scale.
    if curve.normal_stress_kpa and whole.normal_stress_kpa and peak_mm < NEAR_THE_LIMIT * limit_mm:
        ratio = float(stress_level(curve.normal_stress_kpa) / stress_level(whole.normal_stress_kpa))
        peak_mm *= ratio**PEAK_WITH_NORMAL_STRESS
    return float(peak_mm / EARLIER ** reloading_fraction(whole, curve))


def _stresses(estimate: Estimate) -> Array:
    low, high = estimate.peak_shear_stress_interval_kpa
    return np.array([low, estimate.peak_shear_stress_kpa, high])
