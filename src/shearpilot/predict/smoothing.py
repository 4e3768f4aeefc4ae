"""A measured curve without its slips, ripple and noise."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.spikes import END_POINTS

MIN_SLIP, SLIP_OVER_NOISE = 0.01, 5.0
LONGEST_SLIP = 0.02  # of the length scale
RIPPLE_FROM = (0.4, 0.15)  # of the displacement so far. The longer part is for a slower ripple
MIN_SWINGS = 6  # three whole waves. A parabola's own misfit swings three or four times
MIN_SWING, MAX_SWING = 0.7, 6.0  # of the ripple's median size. What is larger is the soil's, or a spike
MIN_STEPS = 2  # between repeated values. Fewer may be a stall
SKEW_OF_SLIPS = 1.0
SOILS_OWN_RIPPLE = 0.01  # of the strength, or a first guess at it. Measured curves have this much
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


def without_steps(curve: Curve) -> tuple[Curve, float]:
    """Join the places where a coarse load cell changed its reading, and give its step.

    Only there is the stress known. In between the curve looks level, as if the soil had failed.
    """
    displacement, stress = curve.displacement_mm, curve.shear_stress_kpa
    if not (step_kpa := _step_of(stress)):
        return curve, 0.0
    changes = np.flatnonzero(abs(np.diff(stress)) > 1e-6 * step_kpa)
    edges_mm, edges_kpa = ((values[changes] + values[changes + 1]) / 2 for values in (displacement, stress))
    level = np.interp(displacement, np.append(displacement[0], edges_mm), np.append(stress[0], edges_kpa))
    # Since the last change it has gone on, ever more slowly, and has not made a whole step.
    earlier = np.flatnonzero(abs(edges_kpa - edges_kpa[-1]) > 0.75 * step_kpa)
    if len(earlier):
        slope = (edges_kpa[-1] - edges_kpa[earlier[-1]]) / (edges_mm[-1] - edges_mm[earlier[-1]])
        since_mm = displacement[changes[-1] + 1 :] - edges_mm[-1]
        level[changes[-1] + 1 :] += step_kpa * np.tanh(slope * since_mm / step_kpa)
    level = level.clip(stress - step_kpa / 2, stress + step_kpa / 2)
    return replace(curve, shear_stress_kpa=level), step_kpa


def without_ripple(curve: Curve) -> tuple[Curve, float]:
    """Level out what swings about the curve's newest part, and give the size of what was taken off.

    Aliased mains hum is too slow for `noise_of` and `smoothed`. A soil's
    own bends do not swing to and fro so often, and its slips fall far faster than they rise.
    """
    displacement, stress = curve.displacement_mm, curve.shear_stress_kpa
    for from_fraction in RIPPLE_FROM:
        first = int(np.searchsorted(displacement, from_fraction * displacement[-1], side="right"))
        if len(curve) - first < 2 * MIN_SWINGS:
            continue
        ripple = _off_a_smooth_curve(displacement[first:], stress[first:])
        size_kpa = float(np.median(abs(ripple)))
        is_above = ripple[abs(ripple) > MIN_SWING * size_kpa] > 0
        swings = int((is_above[1:] != is_above[:-1]).sum())
        if swings < MIN_SWINGS or abs(ripple).max() > MAX_SWING * size_kpa:
            continue
        changes = np.diff(ripple)
        own_kpa = SOILS_OWN_RIPPLE * max(float(abs(stress).max()), (curve.normal_stress_kpa or 0) / 2)
        if size_kpa <= own_kpa or np.mean(changes**3) < -SKEW_OF_SLIPS * np.mean(changes**2) ** 1.5:
            break
        weight = 1 - (own_kpa / size_kpa) ** 2
        level = stress.copy()
        level[first:] -= weight * ripple
        return replace(curve, shear_stress_kpa=level), weight * size_kpa
    return curve, 0.0


def _step_of(stress_kpa: Array) -> float:
    """Of a load cell so coarse that it mostly repeats itself; otherwise 0."""
    repeated = stress_kpa[1:][abs(np.diff(stress_kpa)) <= 1e-9 * abs(stress_kpa[1:])]
    if 3 * len(repeated) < len(stress_kpa):
        return 0.0
    steps_kpa = np.diff(np.unique(repeated.round(6)))
    return float(steps_kpa.min()) if len(steps_kpa) >= MIN_STEPS else 0.0


def _off_a_smooth_curve(displacement_mm: Array, stress_kpa: Array) -> Array:
    """A parabola in the root of the displacement bends much as a soil does."""
    roots = np.sqrt(displacement_mm)
    basis = np.vander((roots - roots.mean()) / (roots[-1] - roots[0]), 3)
    return np.asarray(stress_kpa - basis @ np.linalg.solve(basis.T @ basis, basis.T @ stress_kpa))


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
