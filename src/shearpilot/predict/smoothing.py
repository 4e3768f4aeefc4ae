"""A measured curve without its slips and noise."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.spikes import END_POINTS

MIN_SLIP, SLIP_OVER_NOISE = 0.01, 5.0
LONGEST_SLIP = 0.02  # of the length scale
NEAR_THE_TOP = 0.95
WIDEST_PEAK = 1.5  # where a top ends, over where it begins. A wider one is a plateau
PLATEAU_POINTS = 9  # averaged
PLATEAU_OVER_NOISE = 5.0  # the highest of many noisy points is about three above their level


def without_slips(curve: Curve, scale_mm: float) -> Curve:
    """Leave out the short dips that begin with a sudden fall: a slip, or relaxation while the drive stood."""
    displacement, stress = curve.displacement_mm, curve.shear_stress_kpa
    if len(curve) < END_POINTS:
        return curve
    min_fall_kpa = np.maximum(MIN_SLIP * np.abs(stress[:-2]), SLIP_OVER_NOISE * noise_of(stress))
    kept = np.ones(len(curve), dtype=bool)
    for start in np.flatnonzero(stress[:-2] - np.minimum(stress[1:-1], stress[2:]) > min_fall_kpa).tolist():
        back = np.flatnonzero(stress[start + 2 :] >= stress[start])
        end = start + 2 + int(back[0]) if len(back) else len(curve)
        if kept[start] and displacement[end - 1] - displacement[start] <= LONGEST_SLIP * scale_mm:
            kept[start + 1 : end] = False
    if kept.sum() < END_POINTS:
        return curve
    vertical = None if curve.vertical_mm is None else curve.vertical_mm[kept]
    return replace(
        curve, displacement_mm=displacement[kept], shear_stress_kpa=stress[kept], vertical_mm=vertical
    )


def noise_of(values: Array) -> float:
    """Standard deviation of one reading, from third differences, which a smooth curve hardly has."""
    if len(values) <= 2 * END_POINTS:
        return 0.0
    return float(np.median(np.abs(np.diff(values, 3)))) / 3.0


def strength_reached_mm(curve: Curve) -> float:
    """At its peak, or where its plateau begins, within noise. On a plateau the highest is anywhere."""
    stress = curve.shear_stress_kpa
    if len(curve) <= 2 * END_POINTS:
        return curve.peak_displacement_mm
    level = np.convolve(stress, np.full(PLATEAU_POINTS, 1 / PLATEAU_POINTS), "valid")
    # From the top on, because a coarse curve's own bend would pass for noise.
    top = stress[int((stress >= NEAR_THE_TOP * stress.max()).argmax()) :]
    within_kpa = PLATEAU_OVER_NOISE * noise_of(top) / PLATEAU_POINTS**0.5
    places = np.flatnonzero(level >= level.max() - within_kpa) + PLATEAU_POINTS // 2
    first_mm, last_mm = curve.displacement_mm[places[[0, -1]]].tolist()
    is_a_peak = level[-1] < level.max() - 2 * within_kpa and last_mm < WIDEST_PEAK * first_mm
    return curve.peak_displacement_mm if is_a_peak else min(first_mm, curve.peak_displacement_mm)


def smoothed(displacement_mm: Array, columns: Array, at_mm: Array, width_mm: float) -> Array:
    """Local straight lines through each column, which have no lag at the curve's end."""
    if np.diff(displacement_mm).max() > 1.5 * width_mm:
        between = np.arange(displacement_mm[0], displacement_mm[-1], width_mm / 2)
        filled = np.union1d(displacement_mm, between)
        columns = PchipInterpolator(displacement_mm, columns)(filled)
        displacement_mm = filled
    offsets = (displacement_mm - at_mm.clip(displacement_mm[0])[:, None]) / width_mm
    squares = offsets**2
    weights = np.exp(-0.5 * np.minimum(squares, 80.0))
    total, lean, scatter = (
        terms.sum(axis=1, keepdims=True) for terms in (weights, weights * offsets, weights * squares)
    )
    return np.asarray((weights * (scatter - lean * offsets)) @ columns / (total * scatter - lean**2))
