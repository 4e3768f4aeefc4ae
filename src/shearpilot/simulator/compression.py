"""Settlement under the normal load: at once, by Terzaghi's consolidation, and by secondary creep."""

import math
from itertools import pairwise

from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.simulator.lags import Lags, log_time_creep
from shearpilot.soil.consolidation import MM2_PER_S_IN_M2_PER_YEAR

SEATING_STRESS_KPA = 10.0  # keeps the logarithm of stress finite at no load
IMMEDIATE_FRACTION_OF_SWELLING = 0.3


def _terzaghi_terms() -> list[tuple[float, float]]:
    """(weight, time factor) of the series for the degree of consolidation, its fast terms in groups."""
    roots = [(math.pi * (2 * index + 1) / 2) ** 2 for index in range(2000)]
    terms = []
    for first, last in pairwise((0, 1, 2, 3, 5, 9, 17, 40, 2000)):
        weight = sum(2 / root for root in roots[first:last])
        terms.append(
            (weight, math.exp(-sum(2 / root * math.log(root) for root in roots[first:last]) / weight))
        )
    total = sum(weight for weight, _ in terms)
    return [(weight / total, time_factor) for weight, time_factor in terms]


_TERZAGHI = _terzaghi_terms()


class Compressibility(Settings):
    """How a specimen settles. The defaults are those of a sand."""

    cv_m2_per_year: float = Field(default=10_000.0, ge=1e-3, le=1e6)
    """The coefficient of consolidation, with drainage at the top and the bottom."""
    compression_ratio: float = Field(default=0.015, gt=0, le=0.4)
    """Vertical strain for a tenfold of stress, on first loading."""
    swelling_ratio: float = Field(default=0.005, gt=0, le=0.4)
    """The same on unloading and reloading."""
    secondary_ratio: float = Field(default=0.02, ge=0, le=0.5)
    """Secondary settlement for a tenfold of time, as a fraction of the primary settlement."""
    flooding_ratio: float = Field(default=0.0, ge=0, le=0.2)
    """Vertical strain on flooding, for a tenfold between the normal stress and the swelling pressure."""
    swelling_pressure_kpa: float = Field(default=0.0, ge=0, le=10_000)
    """A flooded soil swells under a lower normal stress than this, and collapses under a higher one."""


class Compression:
    """The logarithm of effective stress diffuses, so each load step settles along Terzaghi's curve."""

    def __init__(self, soil: Compressibility, height_mm: float) -> None:
        drainage_time_s = (height_mm / 2) ** 2 / (soil.cv_m2_per_year * MM2_PER_S_IN_M2_PER_YEAR)
        self._drainage = Lags([(weight, factor * drainage_time_s) for weight, factor in _TERZAGHI])
        self._soaking = Lags([(weight, factor * drainage_time_s) for weight, factor in _TERZAGHI])
        self._soil = soil
        self._flooding_mm: float | None = None  # in the end
        self._creep = log_time_creep(soil.secondary_ratio, 10 * drainage_time_s)
        elastic_mm = height_mm * min(soil.swelling_ratio, soil.compression_ratio)
        self._immediate_mm = elastic_mm * IMMEDIATE_FRACTION_OF_SWELLING
        self._swelling_mm = elastic_mm - self._immediate_mm
        self._plastic_mm = height_mm * soil.compression_ratio - elastic_mm
        self._height_mm = height_mm
        self._max_decades = 0.0
        self.effective_stress_kpa = 0.0
        self.settlement_mm = 0.0

    def flood(self) -> None:
        if self._flooding_mm is None:
            soil = self._soil
            excess = (SEATING_STRESS_KPA + self.effective_stress_kpa) / (
                SEATING_STRESS_KPA + soil.swelling_pressure_kpa
            )
            self._flooding_mm = self._height_mm * soil.flooding_ratio * math.log10(excess)

    def step(self, step_s: float, normal_stress_kpa: float, vertical_mm: float) -> None:
        """`vertical_mm` is all the height lost so far, in shear too."""
        applied_decades = math.log10(1 + normal_stress_kpa / SEATING_STRESS_KPA)
        # A thinner specimen drains sooner. Rounded, so that the lags seldom see a new length of step.
        thinning = max(0.3, round(1 - vertical_mm / self._height_mm, 3))
        decades = self._drainage.follow(applied_decades, step_s / thinning**2)
        self._max_decades = max(self._max_decades, decades)
        primary_mm = self._swelling_mm * decades + self._plastic_mm * self._max_decades
        secondary_mm = self._creep.follow(primary_mm, step_s)
        self.settlement_mm = self._immediate_mm * applied_decades + primary_mm + secondary_mm
        if self._flooding_mm:
            self.settlement_mm += self._soaking.follow(self._flooding_mm, step_s / thinning**2)
        self.effective_stress_kpa = SEATING_STRESS_KPA * (10**decades - 1)
