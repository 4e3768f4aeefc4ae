"""Medians and filters over a moving window, with the values that scipy and numpy give.

Theirs would load scipy and numpy's masked arrays, and nearly double a running test's memory.
"""

import math

import numpy as np

from shearpilot.soil.curve import Array


def median(values: Array) -> float:
    """NaN if any value is. Several times quicker than numpy's own."""
    ordered, middle = values.copy(), len(values) // 2
    ordered.sort()
    if math.isnan(ordered[-1]):
        return math.nan
    return float(ordered[middle] if len(values) % 2 else (ordered[middle - 1] + ordered[middle]) / 2)


def quantile(values: Array, fraction: float) -> float:
    """Of finite values, in a straight line between the two nearest."""
    ordered, (rank, part) = np.sort(values), divmod((len(values) - 1) * fraction, 1)
    below, above = ordered[int(rank)], ordered[min(int(rank) + 1, len(values) - 1)]
    return float(below + (above - below) * part if part < 0.5 else above - (above - below) * (1 - part))


def running_median(values: Array, width: int) -> Array:
    """Of each whole window of an odd width, so the result is shorter by `width` - 1."""
    return np.sort(_windows(values, width), axis=1)[:, width // 2]


def with_dips_filled(values: Array, width: int) -> Array:
    """Each dip that is narrower than an odd `width` is filled level: a morphological closing."""
    highest = _windows(np.pad(values, width // 2, "edge"), width).max(axis=1)
    return np.asarray(_windows(np.pad(highest, width // 2, "edge"), width).min(axis=1))


def _windows(values: Array, width: int) -> Array:
    """As rows that overlap in memory."""
    return np.ndarray((len(values) - width + 1, width), float, np.array(values, float), strides=(8, 8))
