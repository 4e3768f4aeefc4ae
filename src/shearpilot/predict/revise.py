"""Peaks of curves that were stopped early: alone, and with what a specimen's other stages showed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from shearpilot.predict.buffer import thinned, up_to
from shearpilot.predict.estimate import BRITTLE, LEVELLED_OFF, TOO_LITTLE_CURVE, Estimate, judged
from shearpilot.predict.failure import failure_mm, failure_of
from shearpilot.predict.methods import MIN_POINTS, check_method, fit_curve
from shearpilot.predict.model import PEAK_WITH_NORMAL_STRESS
from shearpilot.predict.prior import Prior, stress_level
from shearpilot.predict.setting import Setting
from shearpilot.predict.smoothing import strength_reached_mm
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.hyperbola import displacement_at_stress
from shearpilot.soil.spikes import despiked

PREDICTED_STAGE_WEIGHT = 0.3  # how far it moves the prior's stress ratio towards its own
NEAR_THE_LIMIT = 0.9
SPREAD_IN_A_SAMPLE = 0.1  # of the stress ratio, about its trend with the normal stress

# A specimen that has been sheared before is stiffer at first, and then bends sharply to an earlier peak.
SPAN = np.array([0.25, 0.6])  # of the stress ratio that the first curve reached: above the box's seating
# Fresh specimens differ by the first, and staged triaxial tests mostly by more than the second.
AS_STIFF, PLAINLY_STIFFER = 1.15, 1.7
SHARPER, EARLIER = 1.75, 0.5  # the prior's shape and peak displacement, for a plain reloading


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


def reloading_fraction(curve: Curve, first: Curve) -> float:
    """From 0 to 1, by how much stiffer a curve is than the specimen's first. Some soils keep no memory."""
    if len(curve) < 2 or len(first) < 2 or not (curve.normal_stress_kpa and first.normal_stress_kpa):
        return 0.0
    levels = SPAN * first.peak_shear_stress_kpa / first.normal_stress_kpa
    if not 0 < levels[-1] < curve.peak_shear_stress_kpa / curve.normal_stress_kpa:
        return 0.0
    first_mm, own_mm = (
        float(
            np.ptp(displacement_at_stress(each.displacement_mm, each.shear_stress_kpa, levels * normal_kpa))
        )
        for each, normal_kpa in ((first, first.normal_stress_kpa), (curve, curve.normal_stress_kpa))
    )
    if min(first_mm, own_mm) <= 0:  # One began above the span, under load.
        return 0.0
    return min(max(math.log(first_mm / own_mm / AS_STIFF, PLAINLY_STIFFER / AS_STIFF), 0.0), 1.0)


def allowing_for_reloading(setting: Setting, curve: Curve, first: Curve) -> Setting:
    fraction, prior = reloading_fraction(curve, first), setting.prior
    if not fraction:
        return setting
    changes = {
        "shape": prior.shape * SHARPER**fraction,
        "peak_displacement_share": prior.peak_displacement_share * EARLIER**fraction,
    }
    return replace(setting, prior=prior.model_copy(update=changes))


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
