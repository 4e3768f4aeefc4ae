"""What a whole curve shows of its load cell, wherever it was recorded."""

import numpy as np

from shearpilot.messages import Message
from shearpilot.soil.clipping import level_top
from shearpilot.soil.curve import Curve

MAX_PRELOAD_FRACTION, MIN_PRELOAD_KPA = (
    0.02,
    0.5,
)  # of the normal stress: more cannot be told from a wrong zero
AT_REST_MM = 0.002
NOISE_FROM_READINGS = 50  # with fewer, the curve's own bending would pass for noise


def curve_doubts(curve: Curve, *, is_fresh: bool) -> list[Message]:
    """Each makes the stage doubtful. A later stage of a specimen is not fresh, and may begin under load."""
    doubts = []
    if is_fresh and _starts_off_zero(curve):
        doubts.append(Message("curves_not_zeroed", stress_kpa=curve.shear_stress_kpa[0]))
    if (top := level_top(curve.displacement_mm, curve.shear_stress_kpa)) and top.is_unlike_soil:
        doubts.append(Message("curves_clipped", peak_kpa=curve.peak_shear_stress_kpa))
    return doubts


def is_off_zero(shear_stress_kpa: float, normal_stress_kpa: float) -> bool:
    """Of a specimen that has not been sheared yet."""
    return abs(shear_stress_kpa) > max(MAX_PRELOAD_FRACTION * normal_stress_kpa, MIN_PRELOAD_KPA)


def _starts_off_zero(curve: Curve) -> bool:
    first_kpa = float(curve.shear_stress_kpa[0])
    if first_kpa > 0 and curve.displacement_mm[0] > AT_REST_MM:
        return False  # The soil may have taken that load already.
    # The median second difference of white noise is 1.65 standard deviations.
    bends_kpa = np.abs(np.diff(curve.shear_stress_kpa, 2))
    if len(curve) >= NOISE_FROM_READINGS and abs(first_kpa) < 2 * np.median(bends_kpa):
        return False
    return is_off_zero(first_kpa, curve.normal_stress_kpa or curve.peak_shear_stress_kpa)
