"""Fritsch and Butland's piecewise cubic, which passes through every point and overshoots none.

It gives the values of scipy's PchipInterpolator, whose import would double a running test's memory.
"""

import numpy as np

from shearpilot.soil.curve import Array

HALVINGS = 60  # of an interval, which leaves less than a float can show


class MonotoneCurve:
    """Through two or more points, with `x` increasing. The first and last cubics go on past the ends."""

    def __init__(self, x: Array, y: Array) -> None:
        self._x, self._y = x, y
        widths = np.diff(x)
        chords = np.diff(y) / widths
        self._slopes = slopes = _slopes_at_points(widths, chords)
        bends = (slopes[:-1] + slopes[1:] - 2 * chords) / widths
        self._squares, self._cubes = (chords - slopes[:-1]) / widths - bends, bends / widths

    def __call__(self, at: Array) -> Array:
        piece = (np.searchsorted(self._x, at, side="right") - 1).clip(0, len(self._x) - 2)
        along = at - self._x[piece]
        straight = self._y[piece] + self._slopes[piece] * along
        return np.asarray(
            straight + self._squares[piece] * along**2 + self._cubes[piece] * (along**2 * along)
        )

    def crossings(self, level: float) -> Array:
        """Every x at which it has that value, in order. Between two points there is one at most."""
        sides = np.sign(self._y - level)
        crossed = np.flatnonzero(sides[:-1] * sides[1:] < 0)
        before, after = self._x[crossed], self._x[crossed + 1]
        for _ in range(HALVINGS):
            middle = (before + after) / 2
            is_before = np.sign(self(middle) - level) == sides[crossed]
            before, after = np.where(is_before, middle, before), np.where(is_before, after, middle)
        return np.sort(np.append(after, self._x[sides == 0]))


def _slopes_at_points(widths: Array, chords: Array) -> Array:
    """Level where the points turn, and elsewhere a weighted harmonic mean of the chords on either side."""
    if len(chords) == 1:
        return np.repeat(chords, 2)
    slopes = np.zeros(len(chords) + 1)
    left = np.flatnonzero(np.sign(chords[:-1]) * np.sign(chords[1:]) > 0)
    right = left + 1
    of_left, of_right = 2 * widths[right] + widths[left], widths[right] + 2 * widths[left]
    slopes[right] = 1 / ((of_left / chords[left] + of_right / chords[right]) / (of_left + of_right))
    slopes[0], slopes[-1] = _slope_at_end(widths, chords), _slope_at_end(widths[::-1], chords[::-1])
    return slopes


def _slope_at_end(widths: Array, chords: Array) -> float:
    """That of a parabola through the three nearest points, held to what cannot overshoot."""
    slope = ((2 * widths[0] + widths[1]) * chords[0] - widths[0] * chords[1]) / (widths[0] + widths[1])
    low, high = sorted((0.0, 3 * chords[0]))
    return float(min(max(slope, low), high))
