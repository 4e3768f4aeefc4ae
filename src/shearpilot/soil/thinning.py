"""The one way of thinning readings: keep real ones, spread evenly, so that no pause crowds out the curve.

Readings are sorted into cells along something that advances, such as time or travel, and few are kept of each
cell. Cell widths are powers of two, so a later pass chooses among the points of an earlier one.

- Arrays that are at hand: `kept = thin([displacement_mm], 400, largest_of=stress_kpa)` gives their indices.
- A sensor against time, with no peak or dip lost: `thin([time_s], 800, extremes_of=values)`.
- Readings that go on arriving, singly or in pages, in bounded memory::

      line = ThinnedRows(3, 400, lambda rows, count: thin([rows[:, 0]], count, largest_of=rows[:, 1]))
      line.add((displacement_mm, stress_kpa, vertical_mm))  # None becomes NaN
      line.rows  # no more than 400, with the first and the newest
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from shearpilot.soil.curve import Array

Indices = NDArray[np.intp]
ALWAYS_KEPT = 3  # the first, the last and the largest


def thin(
    along: Sequence[Array],
    max_points: int,
    *,
    largest_of: Array | None = None,
    extremes_of: Array | None = None,
) -> Indices:
    """The indices to keep, in order. They are shared equally among `along`, each of which counts from 0.

    Each cell keeps its first reading, or those with the minimum and the maximum of `extremes_of`. The first
    and last readings are always kept, and so is the one with the maximum of `largest_of`.
    """
    count = len(along[0])
    if count <= max_points:
        return np.arange(count)
    always = [0, count - 1]
    if largest_of is not None:
        always.append(int(np.nan_to_num(largest_of, nan=-np.inf).argmax()))
    kept = [np.array(always)]
    cell_count = (max_points - ALWAYS_KEPT) // len(along)
    for progress in along:
        if extremes_of is None:
            kept.append(_first_in_each(_cells(progress, cell_count)))
            continue
        cells = _cells(progress, cell_count // 2 - 1)
        for values in (extremes_of, -extremes_of):
            ranked = np.lexsort((values, cells))  # NaN comes last
            kept.append(ranked[_first_in_each(cells[ranked])])
    return np.unique(np.concatenate(kept))


def _cells(progress: Array, count: int) -> Array:
    """The number of each reading's cell, from 0 to `count`. One that goes back stays in the furthest cell."""
    reach = np.maximum.accumulate(np.nan_to_num(progress, nan=0, posinf=0).clip(0))
    if not reach[-1]:
        return reach
    width = 2.0 ** np.ceil(np.log2(reach[-1] / max(count, 1)))
    return np.asarray(np.floor(reach / width))


def _first_in_each(cells: Array) -> Indices:
    return np.unique(cells, return_index=True)[1]


class ThinnedRows:
    """A table that thins itself as it grows. `choose` gets the rows and `max_points`, and calls `thin`."""

    def __init__(self, columns: int, max_points: int, choose: Callable[[Array, int], Indices]) -> None:
        self._rows: Array = np.empty((0, columns))
        self._waiting: list[Sequence[float | None]] = []
        self._max_points, self._choose = max_points, choose

    def add(self, row: Sequence[float | None]) -> None:
        """Cheap enough for every reading, since rows are thinned in batches."""
        self._waiting.append(row)
        if len(self._waiting) >= self._max_points:
            self._take_waiting()

    def extend(self, page: Array) -> None:
        self._take_waiting()
        self._rows = np.concatenate([self._rows, page])
        if len(self._rows) > self._max_points:
            self._rows = self._rows[self._choose(self._rows, self._max_points)]

    @property
    def rows(self) -> Array:
        self._take_waiting()
        return self._rows

    def _take_waiting(self) -> None:
        if self._waiting:
            page, self._waiting = np.array(self._waiting, dtype=float), []
            self.extend(page)
