"""Peaks of curves that were stopped early, alone or with what later stages showed."""

from collections.abc import Sequence

import numpy as np

from shearpilot.predict.estimate import Estimate
from shearpilot.predict.methods import FEWEST_POINTS, estimator_named
from shearpilot.predict.prior import Prior
from shearpilot.predict.setting import Setting
from shearpilot.soil.curve import Curve


def estimate_curve(
    curve: Curve,
    *,
    failure_limit_mm: float,
    method: str = "robust",
    expected_peak_displacement_mm: float | None = None,
    prior: Prior | None = None,
) -> Estimate | None:
    """None if there is too little curve."""
    if len(curve) < FEWEST_POINTS:
        return None
    setting = Setting(failure_limit_mm, expected_peak_displacement_mm, prior or Prior())
    return estimator_named(method)(curve, setting, np.random.default_rng(0), None).estimate


def revise_stages(
    early: Sequence[Curve],
    measured: Sequence[Curve],
    *,
    failure_limit_mm: float,
    method: str = "robust",
    prior: Prior | None = None,
) -> list[Estimate | None]:
    """The peaks of the `early` stages, given the stages that were sheared to failure."""
    peaks_mm = [min(curve.peak_displacement_mm, failure_limit_mm) for curve in measured if len(curve)]
    hint_mm = float(np.median(peaks_mm)) if peaks_mm else None
    return [
        estimate_curve(
            curve,
            failure_limit_mm=failure_limit_mm,
            method=method,
            expected_peak_displacement_mm=hint_mm,
            prior=prior,
        )
        for curve in early
    ]
