"""Finds a curve that turns a corner and stays level, as it does at the end of a sensor's range.

An amplifier can clip ahead of its converter, so the level top may keep its noise. Soil rounds its peak off.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from shearpilot.soil.curve import Array

MIN_LEVEL_READINGS, MIN_NOISY_READINGS = 8, 16  # with fewer than the second, a curve's shape passes for noise
BAND_OVER_NOISE = 3.0
MAX_REPEATS = 0.85  # of the readings near the top. With more, it has no noise
HUM = 0.003  # of the top: polls turn mains hum into a wave that is too slow to show as noise
MIN_LOST_FRACTION = 0.1  # what the rise would have added over the level part. A rounded peak loses far less
APPROACH = 0.05  # the slope into the corner is that of this last fraction of the rise
# The slope into the corner, over the mean slope up to it. Hyperbolas fail at 0.05 to 0.2.
STEEPER_THAN_SOIL = 0.25


class LevelTop(NamedTuple):
    first: int  # its first and last readings
    last: int
    steepness: float
    is_exact: bool  # one value, among readings that hardly repeat

    @property
    def is_unlike_soil(self) -> bool:
        return self.is_exact or self.steepness > STEEPER_THAN_SOIL


def level_top(travel_mm: Array, values: Array) -> LevelTop | None:
    """The level part at the highest values, if a corner leads into it. The curve rises from about zero."""
    if len(values) < MIN_LEVEL_READINGS + 3:
        return None
    steps = np.abs(np.diff(values))
    # Among readings that are far apart, the smallest step is the curve's own.
    is_coarse = (steps == 0)[: values.argmax()].any()
    resolution = float(steps[steps > 0].min()) if is_coarse else 0.0
    near_top = values[values >= (1 - APPROACH) * values.max()]
    if values.max() <= 0 or len(near_top) < MIN_LEVEL_READINGS:
        return None
    changes = np.abs(np.diff(near_top))
    if changes.any() and (changes == 0).mean() < MAX_REPEATS:  # A slow sensor repeats each of its values.
        changes = changes[changes > 0]
    noise = float(np.median(changes))
    noise = max(noise, HUM * values.max()) if noise and len(near_top) >= MIN_NOISY_READINGS else 0.0
    smooth = uniform_filter1d(values, 2 * (len(near_top) // 32) + 1, mode="nearest")
    places = np.flatnonzero(smooth >= smooth.max() - BAND_OVER_NOISE * noise - 1e-9 * smooth.max())
    first, last = int(places[0]), int(places[-1])
    top = values[first : last + 1]
    level = float(np.median(top))
    reached = np.maximum.accumulate(values)  # A slip on the way up is no part of the corner.
    below = np.flatnonzero(reached[:first] < level - max(APPROACH * level, 3 * resolution, 6 * noise))
    if len(top) < MIN_LEVEL_READINGS or not len(below) or not _is_level(top, noise):
        return None
    start = int(below[-1])
    corner = start + int((values[start:] >= level - noise).argmax())
    rise_mm, all_mm = travel_mm[corner] - travel_mm[start], travel_mm[corner] - travel_mm[0]
    if rise_mm <= 0 or (not noise and not _is_exact(values)):
        return None
    slope = (level - reached[start]) / rise_mm
    lost = slope * (travel_mm[last] - travel_mm[corner])
    if lost < max(MIN_LOST_FRACTION * level, 20 * noise, 6 * resolution):
        return None
    return LevelTop(corner, last, float(slope * all_mm / level), _is_exact(values))


def _is_level(top: Array, noise: float) -> bool:
    """Over a rounded peak the middle is higher than the ends, and a hardening soil goes on rising."""
    quarters = [np.median(part) for part in np.array_split(top, 4)]
    return bool(np.ptp(quarters) <= 1.5 * noise)


def _is_exact(values: Array) -> bool:
    """A coarse logger repeats its values everywhere."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan))
    repeats = np.diff(starts, append=len(values))
    top = int(np.searchsorted(starts, values.argmax()))
    if top < 2:
        return False
    return bool(repeats[top] >= MIN_LEVEL_READINGS * np.delete(repeats[top - 2 : top + 2], 2).max())
