"""Tells a logger's marker in the normal stress from a new load, which holds one value just as long.

The soil shows which it is: under a real change of load, the shear stress changes too.
"""

import re

import numpy as np
from numpy.typing import NDArray

from shearpilot.importers.stages.readings import UNLOADED_KPA
from shearpilot.importers.stages.splitter import STEP_FRACTION, STEP_KPA
from shearpilot.importers.tables.column import Mask
from shearpilot.soil.curve import Array, Curve

MAX_LEVELS = 5_000  # more are noise, and not loads
MIN_JUMP = 2.0  # times the normal stress beside it
MIN_RESPONSE = 1.25  # times the shear stress, under such a jump
LOADED_FROM = 0.25  # of the largest shear stress
MIN_STRESS_RATIO = 0.25  # of a stage that is really under 999.9 kPa


def is_usual_marker(value: float) -> bool:
    """All nines, or the end of a 16-bit range."""
    return re.fullmatch(r"9{3,}(\.9+)?|3276[78]|65535", f"{value:.10g}") is not None


def load_steps(normal_kpa: Array) -> NDArray[np.intp]:
    steps_kpa = np.diff(normal_kpa)
    found = np.flatnonzero((steps_kpa > STEP_KPA) | (steps_kpa < -STEP_KPA))
    return found[np.abs(steps_kpa[found]) > STEP_FRACTION * normal_kpa[found]] + 1


def marker_runs(normal_kpa: Array, shear_kpa: Array, starts: Mask) -> list[tuple[slice, float]]:
    """Each run of a marker, and the normal stress beside it. `starts` marks each stage's first reading."""
    if not 0 < len(steps := load_steps(normal_kpa)) <= MAX_LEVELS:
        return []
    size_kpa, found = np.abs(shear_kpa), []
    edges = np.union1d(np.r_[0, steps, len(normal_kpa)], np.flatnonzero(starts)).tolist()
    for index in np.flatnonzero(np.isin(edges[:-1], steps) | np.isin(edges[1:], steps)).tolist():
        run = slice(edges[index], edges[index + 1])
        before = slice(edges[index - 1], run.start) if index and not starts[run.start] else None
        after = slice(run.stop, edges[index + 2]) if run.stop < len(starts) and not starts[run.stop] else None
        if np.ptp(normal_kpa[run]):
            continue
        stays_on_before = before and _stays_on(size_kpa[before], size_kpa[run])
        stays_on_after = after and _stays_on(size_kpa[run], size_kpa[after])
        if (stays_on_before or stays_on_after) and _is_marker(normal_kpa, size_kpa, before, run, after):
            found.append((run, float(normal_kpa[run.start - 1 if stays_on_before else run.stop])))
    return found


def _stays_on(earlier_kpa: Array, later_kpa: Array) -> bool:
    """Whether the shear load is on from the one to the other."""
    last_kpa, least_kpa = earlier_kpa[-1], max(UNLOADED_KPA, LOADED_FROM * earlier_kpa.max())
    return bool(last_kpa > least_kpa and later_kpa[0] > 0.7 * last_kpa)


def _is_marker(
    normal_kpa: Array, shear_kpa: Array, before: slice | None, run: slice, after: slice | None
) -> bool:
    held_kpa, largest_kpa = normal_kpa[run.start], shear_kpa[run].max()
    # Not the largest afterwards, which may still be on its way down from a real load.
    beside_kpa = max(shear_kpa[before].max() if before else 0, np.median(shear_kpa[after]) if after else 0)
    has_risen = largest_kpa > MIN_RESPONSE * beside_kpa
    is_shear_held = not np.ptp(shear_kpa[run])  # the logger may mark both channels
    if is_usual_marker(held_kpa) and (is_shear_held or largest_kpa < MIN_STRESS_RATIO * held_kpa):
        return True
    if not (before and after):
        return False
    usual_kpa = normal_kpa[run.start - 1]
    if abs(normal_kpa[run.stop] - usual_kpa) > STEP_FRACTION * usual_kpa:
        return False
    if held_kpa > MIN_JUMP * usual_kpa or is_usual_marker(held_kpa):
        return not has_risen
    has_fallen = MIN_RESPONSE * shear_kpa[run].min() < shear_kpa[run.start - 1]
    return bool(MIN_JUMP * held_kpa < usual_kpa and not has_fallen)


def ignores_the_load(earlier: Curve, later: Curve) -> bool:
    """Whether one shear seems to run on through two stages, whose normal stresses are far apart."""
    lower, higher = sorted((earlier, later), key=lambda curve: curve.normal_stress_kpa or 0)
    return (
        (higher.normal_stress_kpa or 0) > 1.5 * (lower.normal_stress_kpa or 0)
        and _stays_on(earlier.shear_stress_kpa, later.shear_stress_kpa)
        and higher.peak_shear_stress_kpa < 1.15 * lower.peak_shear_stress_kpa
    )
