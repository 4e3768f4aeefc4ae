"""Peaks of curves that were stopped early: alone, and with what a specimen's other stages showed."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import geometric_mean, median

import numpy as np

from shearpilot.predict.buffer import thinned, up_to
from shearpilot.predict.estimate import TOO_LITTLE_CURVE, Estimate
from shearpilot.predict.methods import FEWEST_POINTS, check_method, fit_curve
from shearpilot.predict.prior import REFERENCE_STRESS_KPA, Prior
from shearpilot.predict.setting import Setting
from shearpilot.predict.smoothing import despiked
from shearpilot.predict.softening import failure_of
from shearpilot.soil.curve import Array, Curve

# How far another stage moves the prior's stress ratio towards its own.
MEASURED_STAGE_WEIGHT = 0.7
PREDICTED_STAGE_WEIGHT = 0.3
# An earlier stage's peak displacement is a cautious prediction, and was found at a lower normal stress.
LATER_THAN_EARLIER_STAGE = 1.3
EARLIER_STAGE_SPREAD = 0.9
MISS_SHARED = 0.3  # of the model's miss on a measured stage, the part taken to be the soil's own
LARGEST_MISS = 1.25
TRIAL_MOBILIZATIONS = (0.3, 0.9)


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
    """The setting of the next stage. The lab's own hint goes before theirs."""
    if method != "robust":
        return setting
    curves = [thinned(curve, setting.failure_limit_mm) for curve in earlier]
    estimates = [(curve, _estimate(curve, setting, method)) for curve in curves]
    known = [(curve, each) for curve, each in estimates if each and TOO_LITTLE_CURVE not in each.flags]
    if not known:
        return setting
    peaks_kpa = [(curve, each.peak_shear_stress_kpa) for curve, each in known]
    prior = _with_strengths(setting.prior, peaks_kpa, PREDICTED_STAGE_WEIGHT)
    if setting.expected_peak_displacement_mm is not None:
        return replace(setting, prior=prior)
    hint_mm = LATER_THAN_EARLIER_STAGE * median(each.peak_displacement_mm for _, each in known)
    return Setting(setting.failure_limit_mm, hint_mm, prior, EARLIER_STAGE_SPREAD)


def revise_stages(
    early: Sequence[Curve],
    measured: Sequence[Curve],
    *,
    failure_limit_mm: float,
    method: str = "robust",
    prior: Prior | None = None,
) -> list[Estimate | None]:
    """The peaks of the `early` stages, given the stages that were sheared to failure."""
    alone, method = Setting(failure_limit_mm, None, prior or Prior()), check_method(method)
    wholes = (despiked(up_to(thinned(curve, failure_limit_mm), failure_limit_mm)) for curve in measured)
    failed = [curve for curve in wholes if _has_a_strength(curve)]
    curves = [thinned(curve, failure_limit_mm) for curve in early]
    if not failed:
        return [_estimate(curve, alone, method) for curve in curves]
    peaks_kpa = [(curve, curve.peak_shear_stress_kpa) for curve in failed]
    hint_mm = median(curve.peak_displacement_mm for curve in failed)
    informed = Setting(
        failure_limit_mm, hint_mm, _with_strengths(alone.prior, peaks_kpa, MEASURED_STAGE_WEIGHT)
    )
    if method != "robust":
        return [_estimate(curve, informed, method) for curve in curves]
    return [_revised(curve, failed, alone, informed) for curve in curves]


def _has_a_strength(curve: Curve) -> bool:
    return (
        len(curve) >= FEWEST_POINTS and min(curve.peak_shear_stress_kpa, curve.peak_displacement_mm) > 0.001
    )


def _estimate(curve: Curve, setting: Setting, method: str) -> Estimate | None:
    if (curve.displacement_mm <= setting.failure_limit_mm).sum() < FEWEST_POINTS:
        return None
    return failure_of(curve, setting.failure_limit_mm) or fit_curve(method, curve, setting).estimate


def _revised(curve: Curve, failed: Sequence[Curve], alone: Setting, informed: Setting) -> Estimate | None:
    own, estimate = _estimate(curve, alone, "robust"), _estimate(curve, informed, "robust")
    if own is None or estimate is None or estimate.measured:
        return estimate
    # A soil may dilate under a low normal stress and contract under a high one, so its own curve counts half.
    low, peak_kpa, high = np.sqrt(_stresses(own) * _stresses(estimate)).tolist()
    mobilization = float(curve.displacement_mm[-1]) / estimate.peak_displacement_mm
    factor = _miss(failed, informed, mobilization) ** MISS_SHARED
    carried_kpa = min(peak_kpa, despiked(curve).peak_shear_stress_kpa)
    # The interval spans both the corrected and the plain estimate's, as the correction is itself unsure.
    return replace(
        estimate,
        peak_shear_stress_kpa=max(factor * peak_kpa, carried_kpa),
        peak_shear_stress_interval_kpa=(min(low, max(factor * low, carried_kpa)), max(high, factor * high)),
    )


def _stresses(estimate: Estimate) -> Array:
    low, high = estimate.peak_shear_stress_interval_kpa
    return np.array([low, estimate.peak_shear_stress_kpa, high])


def _miss(failed: Sequence[Curve], setting: Setting, mobilization: float) -> float:
    """The measured stages' true peaks over those predicted from that much of their curves."""
    mobilization = float(np.clip(mobilization, *TRIAL_MOBILIZATIONS))
    misses = []
    for whole in failed:
        peak_mm = whole.peak_displacement_mm
        trial_setting = replace(setting, expected_peak_displacement_mm=peak_mm)
        if trial := fit_curve("robust", up_to(whole, mobilization * peak_mm), trial_setting).estimate:
            misses.append(whole.peak_shear_stress_kpa / trial.peak_shear_stress_kpa)
    return float(np.clip(geometric_mean(misses or [1]), 1 / LARGEST_MISS, LARGEST_MISS))


def _with_strengths(prior: Prior, peaks_kpa: Sequence[tuple[Curve, float]], weight: float) -> Prior:
    ratios = [
        peak_kpa / normal_kpa / (normal_kpa / REFERENCE_STRESS_KPA) ** prior.stress_ratio_exponent
        for curve, peak_kpa in peaks_kpa
        if (normal_kpa := curve.normal_stress_kpa)
    ]
    shift = (geometric_mean(ratios) / prior.stress_ratio) ** weight if ratios else 1.0
    return prior.model_copy(update={"stress_ratio": shift * prior.stress_ratio})
