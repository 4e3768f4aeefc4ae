"""Settlement against time, in a fixed number of points however long it takes."""

import math

import numpy as np

from shearpilot.soil.curve import Array

MOST_POINTS = 300
FIRST_WIDTH = 0.05  # in root seconds


class SettlementSeries:
    """Means over bins of equal width in root time, which is how the early readings are plotted."""

    def __init__(self) -> None:
        self._width = FIRST_WIDTH
        self._bins: dict[int, list[float]] = {}  # count, sum of root time, sum of settlement

    def add(self, elapsed_s: float, settlement_mm: float) -> None:
        root = math.sqrt(elapsed_s)
        self._merge(int(root / self._width), [1.0, root, settlement_mm])
        if len(self._bins) > MOST_POINTS:
            narrow, self._bins, self._width = self._bins, {}, 2 * self._width
            for place, sums in narrow.items():
                self._merge(place // 2, sums)

    def arrays(self) -> tuple[Array, Array]:
        """Time and settlement."""
        count, root, settlement = np.array(list(self._bins.values()), dtype=float).reshape(-1, 3).T
        return (root / count) ** 2, settlement / count

    def _merge(self, place: int, sums: list[float]) -> None:
        total = self._bins.setdefault(place, sums)
        if total is not sums:
            total[0] += sums[0]
            total[1] += sums[1]
            total[2] += sums[2]
