"""A stretch of readings, thinned for plots and fits in one pass and bounded memory."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from shearpilot.record.schema import DERIVED
from shearpilot.soil.curve import Array, Curve

COLUMNS = ("time_s", *DERIVED)
MAX_POINTS = 2000
_DISPLACEMENT, _SHEAR_STRESS = COLUMNS.index("displacement_mm"), COLUMNS.index("shear_stress_kpa")


@dataclass(frozen=True, eq=False)
class Trace:
    """Real readings, never averages. NaN where one had no value."""

    time_s: Array
    displacement_mm: Array
    shear_stress_kpa: Array
    normal_stress_kpa: Array
    settlement_mm: Array  # since the specimen was mounted

    def __len__(self) -> int:
        return len(self.time_s)

    def curve(self, normal_stress_kpa: float, name: str) -> Curve:
        """The readings that have both a displacement and a stress; vertical movement from the first."""
        whole = np.isfinite(self.displacement_mm) & np.isfinite(self.shear_stress_kpa)
        gauged = np.isfinite(self.settlement_mm)
        vertical_mm = None
        if gauged.any():
            settlement_mm = self.settlement_mm[gauged]
            vertical_mm = np.interp(self.time_s[whole], self.time_s[gauged], settlement_mm - settlement_mm[0])
        return Curve(
            self.displacement_mm[whole], self.shear_stress_kpa[whole], vertical_mm, normal_stress_kpa, name
        )


def thin(pages: Iterable[Array], max_points: int = MAX_POINTS) -> Trace:
    """Keep the first, the last and the largest stress, and points spread over both travel and time."""
    kept = np.empty((0, len(COLUMNS)))
    for page in pages:
        kept = np.concatenate([kept, np.array(page, dtype=float)])
        if len(kept) > max_points:
            kept = kept[_spread(kept, max_points)]
    return Trace(*kept.T.copy())


def extremes(points: Array, stretch: int) -> Array:
    """Of rows of a time and a value, those with the least and the largest value in each stretch."""
    points = points[np.isfinite(points[:, 1])]
    chosen = {
        start + int(pick(points[start : start + stretch, 1]))
        for start in range(0, len(points), stretch)
        for pick in (np.argmin, np.argmax)
    }
    return points[sorted(chosen)]


def _spread(rows: Array, max_points: int) -> list[int]:
    elapsed_s = np.maximum(rows[:, 0] - rows[0, 0], 0)
    reach_mm = np.maximum.accumulate(_finite(rows[:, _DISPLACEMENT]))
    cells = (max_points - 3) // 3
    stress_kpa = np.nan_to_num(rows[:, _SHEAR_STRESS], nan=-np.inf)
    chosen = {0, int(stress_kpa.argmax()), len(rows) - 1}
    # Root time keeps the start of a consolidation; travel keeps a curve that a long hold would crowd out.
    for progress in (elapsed_s, np.sqrt(elapsed_s), reach_mm):
        if progress.max() > 0:
            # Cell widths are powers of two, so that a later pass picks among the points of an earlier one.
            width = 2.0 ** np.ceil(np.log2(progress.max() / cells))
            chosen.update(np.unique(np.floor(progress / width), return_index=True)[1].tolist())
    return sorted(chosen)


def _finite(displacement_mm: Array) -> Array:
    return np.maximum(np.nan_to_num(displacement_mm, nan=0, posinf=0), 0)
