"""A stretch of readings, thinned for plots and fits in one pass and bounded memory."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from shearpilot.record.schema import DERIVED
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.thinning import Indices, ThinnedRows, thin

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


def trace_of(pages: Iterable[Array], max_points: int = MAX_POINTS) -> Trace:
    """Keeps the first, the last and the largest stress, and points spread over both travel and time."""
    kept = ThinnedRows(len(COLUMNS), max_points, _spread)
    for page in pages:
        kept.extend(np.asarray(page, dtype=float))
    return Trace(*kept.rows.T.copy())


def extremes_of(pages: Iterable[Array], max_points: int = MAX_POINTS) -> Array:
    """Of rows of a time and a value, with no peak or dip lost. Gives a row of times and one of values."""
    kept = ThinnedRows(2, max_points, _extremes)
    for page in pages:
        kept.extend(page[np.isfinite(page[:, 1])])
    return kept.rows.T


def _spread(rows: Array, max_points: int) -> Indices:
    elapsed_s = np.maximum(rows[:, 0] - rows[0, 0], 0)
    # Root time keeps the start of a consolidation; travel keeps a curve that a long hold would crowd out.
    along = [elapsed_s, np.sqrt(elapsed_s), rows[:, _DISPLACEMENT]]
    return thin(along, max_points, largest_of=rows[:, _SHEAR_STRESS])


def _extremes(rows: Array, max_points: int) -> Indices:
    return thin([rows[:, 0] - rows[0, 0]], max_points, extremes_of=rows[:, 1])
