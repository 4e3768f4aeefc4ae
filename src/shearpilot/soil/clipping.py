"""Finds a curve that turns a corner and stays level, as it does at the end of a sensor's range.

An amplifier can clip ahead of its converter, so the level top may keep its noise. Soil rounds its peak off.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from shearpilot.soil.curve import Array

MIN_LEVEL_READINGS, MIN_NOISY_READINGS = 8, 16  # with fewer than the second, a curve's shape passes for noise
MIN_READINGS_AT_KNOWN_NOISE = 3
BAND_OVER_NOISE, LOST_OVER_NOISE = 3.0, 20.0
MAX_REPEATS = 0.85  # of the readings near the top. With more, it has no noise
HUM = 0.003  # of the top: polls turn mains hum into a wave that is too slow to show as noise
APPROACH, DEPARTURE = 0.05, 0.02  # of the top: the slopes at its two ends are those of so much rise and fall
# What the slopes at its ends would have added, as a fraction of the top. A rounded peak loses far less.
MIN_LOST, MIN_LOST_BETWEEN_CORNERS = 0.1, 0.025
# The slope into the corner, over the mean slope up to it. Hyperbolas fail at 0.05 to 0.2.
SOIL_STEEPNESS = 0.15
CLEAR_ROOF = 0.75  # the rounded peaks of measured curves reach 0.6


class LevelTop(NamedTuple):
    first: int  # its first and last readings
    last: int
    is_unlike_soil: bool  # If not, a soil that yields and then slides could have made it.


def level_top(travel_mm: Array, values: Array, known_noise: float | None = None) -> LevelTop | None:
    """The level part at the highest values, if a corner leads into it. The curve rises from about zero.

    `known_noise` is the sensor's usual change between two readings. With it, a shorter level shows.
    """
    min_readings = MIN_LEVEL_READINGS if known_noise is None else MIN_READINGS_AT_KNOWN_NOISE
    near_top = values[values >= (1 - APPROACH) * values.max(initial=0)]
    if len(values) < MIN_LEVEL_READINGS + 3 or values.max() <= 0 or len(near_top) < min_readings:
        return None
    noise = _noise(near_top, known_noise)
    smooth = uniform_filter1d(values, 2 * (len(near_top) // 32) + 1, mode="nearest")
    places = np.flatnonzero(smooth >= smooth.max() - BAND_OVER_NOISE * noise - 1e-9 * smooth.max())
    top = values[places[0] : places[-1] + 1]
    if len(top) < min_readings or not _is_level(top, noise, known_noise) or not (noise or _is_exact(values)):
        return None
    # Among readings that are far apart, the smallest step is the curve's own.
    steps = np.abs(np.diff(values))
    resolution = float(steps[steps > 0].min()) if (steps == 0)[: values.argmax()].any() else 0.0
    level, blur = float(np.median(top)), max(3 * resolution, 6 * noise)
    approach = max(APPROACH * level, blur)
    first, slope = _corner(travel_mm, values, level, noise, approach)
    from_end, slope_out = _corner(-travel_mm[::-1], values[::-1], level, noise, max(DEPARTURE * level, blur))
    last = len(values) - 1 - from_end if slope_out else int(places[-1])
    level_mm = travel_mm[last] - travel_mm[first]
    if not slope or last - first + 1 < min_readings:
        return None
    steepness = slope * (travel_mm[first] - travel_mm[0]) / (level - min(values[0], level / 2))
    roof = level_mm * slope * slope_out / (slope + slope_out)  # where the two slopes would meet
    is_clear = roof * steepness > CLEAR_ROOF * blur  # The sharper the corner, the less noise can mimic it.
    if is_clear and roof > MIN_LOST_BETWEEN_CORNERS * level and steepness > SOIL_STEEPNESS + APPROACH:
        return LevelTop(first, last, is_unlike_soil=True)
    # The longer the approach, the more of a hyperbola's steeper part it holds.
    is_unlike_soil = _is_exact(values) or steepness > SOIL_STEEPNESS + 2 * approach / level
    over_noise = LOST_OVER_NOISE if is_unlike_soil else MIN_LOST / HUM
    if (tail_mm := travel_mm[-1] - travel_mm[last]) > level_mm / 3:  # It comes down again, so less was lost.
        slope_out = slope_out or max(0.0, level - smooth[-1]) / tail_mm
        slope = min(slope, 1.4 * slope * slope_out / (slope + slope_out))
    is_long = slope * level_mm >= max(MIN_LOST * level, over_noise * noise, 6 * resolution)
    return LevelTop(first, last, is_unlike_soil) if is_long else None


def _noise(near_top: Array, known: float | None) -> float:
    minimum = 0.0 if known is None else max(known, HUM * near_top.max())
    if len(near_top) < MIN_NOISY_READINGS:
        return minimum
    changes = np.abs(np.diff(near_top))
    if changes.any() and (changes == 0).mean() < MAX_REPEATS:  # A slow sensor repeats each of its values.
        changes = changes[changes > 0]
    noise = float(np.median(changes))
    return max(noise, HUM * near_top.max()) if noise else minimum


def _corner(travel_mm: Array, values: Array, level: float, noise: float, depth: float) -> tuple[int, float]:
    """Where the curve first reaches the level, and its slope over the last `depth`. Zero if it has none."""
    reached = np.maximum.accumulate(values)  # A slip on the way up is no part of the corner.
    start, corner = np.searchsorted(reached, [level - depth, level - noise]).tolist()
    rise_mm = travel_mm[corner] - travel_mm[start - 1]
    return corner, float((level - reached[start - 1]) / rise_mm) if start and rise_mm > 0 else 0.0


def _is_level(top: Array, noise: float, known_noise: float | None) -> bool:
    """Over a rounded peak the middle is higher than the ends, and a hardening soil goes on rising."""
    quarters = [np.median(part) for part in np.array_split(top, min(4, len(top)))]
    return bool(np.ptp(quarters) <= max(1.5 * noise, 8 * (known_noise or 0.0) / len(top) ** 0.5))


def _is_exact(values: Array) -> bool:
    """A coarse logger repeats its values everywhere."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan))
    repeats = np.diff(starts, append=len(values))
    top = int(np.searchsorted(starts, values.argmax()))
    if top < 2:
        return False
    return bool(repeats[top] >= MIN_LEVEL_READINGS * np.delete(repeats[top - 2 : top + 2], 2).max())
