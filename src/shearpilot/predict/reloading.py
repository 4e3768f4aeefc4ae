"""A specimen that has been sheared before is stiffer at first, and then bends sharply to an earlier peak."""

import math
from dataclasses import replace

import numpy as np

from shearpilot.predict.setting import Setting
from shearpilot.soil.curve import Curve
from shearpilot.soil.hyperbola import displacement_at_stress

SPAN = np.array([0.25, 0.6])  # of the stress ratio that the first curve reached: above the box's seating
# Fresh specimens differ by the first, and staged triaxial tests mostly by more than the second.
AS_STIFF, PLAINLY_STIFFER = 1.15, 1.7
SHARPER, EARLIER = 1.75, 0.5  # the prior's shape and peak displacement, for a plain reloading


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
    share, prior = reloading_fraction(curve, first), setting.prior
    if not share:
        return setting
    changes = {
        "shape": prior.shape * SHARPER**share,
        "peak_displacement_share": prior.peak_displacement_share * EARLIER**share,
    }
    return replace(setting, prior=prior.model_copy(update=changes))
