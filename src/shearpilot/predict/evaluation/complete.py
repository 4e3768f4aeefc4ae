"""A test that was sheared to failure, so that its true peak is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from scipy.interpolate import PchipInterpolator

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.predict.buffer import POINTS_IN_THE_SCALE, thinned
from shearpilot.predict.methods import MIN_POINTS, SHORTEST_CURVE
from shearpilot.soil.curve import Curve
from shearpilot.soil.spikes import despiked

SOFTENING_OF_A_PEAK = 0.05
NEAR_THE_END = 0.95


@dataclass(frozen=True, eq=False)
class CompleteTest:
    curve: Curve  # evenly spaced, as a logger would have read it, and no further than the failure limit
    series: str  # tests of one soil share it; empty for a test that stands alone
    brittle: bool
    normal_stress_kpa: float
    failure_limit_mm: float
    peak_kpa: float
    peak_mm: float
    peaked: bool  # it softens afterwards, so a late stop does harm
    soil: str = ""
    box_mm: float | None = None  # its length, where that is stated

    @property
    def warnings(self) -> list[Message]:
        end_mm = float(self.curve.displacement_mm[-1])
        if self.peak_mm < NEAR_THE_END * end_mm or end_mm >= NEAR_THE_END * self.failure_limit_mm:
            return []
        return [Message("evaluation_still_rising", end_mm=end_mm)]


def complete_test(
    curve: Curve,
    series: str,
    brittle: bool,
    failure_limit_mm: float,
    soil: str = "",
    box_mm: float | None = None,
) -> CompleteTest:
    if not curve.normal_stress_kpa:
        raise NoAnswerError(Message("evaluation_no_normal_stress", name=curve.name))
    even = _evenly_spaced(thinned(curve, failure_limit_mm), curve.name, failure_limit_mm)
    clean = despiked(even)
    peak_kpa, peak_mm = clean.peak_shear_stress_kpa, clean.peak_displacement_mm
    if peak_kpa <= 0 or peak_mm < SHORTEST_CURVE * failure_limit_mm:
        raise _no_curve(curve.name, failure_limit_mm)
    lowest_after_kpa = clean.shear_stress_kpa[clean.displacement_mm >= peak_mm].min()
    peaked = bool(lowest_after_kpa <= (1 - SOFTENING_OF_A_PEAK) * peak_kpa)
    return CompleteTest(
        even,
        series,
        brittle,
        curve.normal_stress_kpa,
        failure_limit_mm,
        peak_kpa,
        peak_mm,
        peaked,
        soil,
        box_mm,
    )


def hint_mm(test: CompleteTest, archive: Sequence[CompleteTest]) -> float | None:
    """What the lab would have known from its other tests on the same soil."""
    others = [other.peak_mm for other in archive if other.series == test.series and other is not test]
    return median(others) if others and test.series else None


def _evenly_spaced(curve: Curve, name: str, limit_mm: float) -> Curve:
    if (curve.displacement_mm <= limit_mm).sum() < MIN_POINTS:
        raise _no_curve(name, limit_mm)
    vertical_mm = np.zeros(len(curve)) if curve.vertical_mm is None else curve.vertical_mm
    table = np.c_[curve.displacement_mm, curve.shear_stress_kpa, vertical_mm]
    if table[0, 0] > limit_mm / POINTS_IN_THE_SCALE:
        table = np.vstack([np.zeros(3), table])
    at_mm = np.linspace(0, limit_mm, POINTS_IN_THE_SCALE + 1)
    at_mm = at_mm[at_mm <= table[-1, 0]]
    stress, vertical = PchipInterpolator(table[:, 0], table[:, 1:])(at_mm.clip(table[0, 0])).T
    return Curve(
        at_mm, stress, None if curve.vertical_mm is None else vertical, curve.normal_stress_kpa, name
    )


def _no_curve(name: str, limit_mm: float) -> NoAnswerError:
    return NoAnswerError(Message("evaluation_no_rising_curve", name=name, limit_mm=limit_mm))
