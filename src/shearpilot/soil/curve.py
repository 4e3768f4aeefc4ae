"""One shear curve, wherever it came from: its forward readings, how it ends, and the mean of several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message

Array = NDArray[np.float64]

ENDING_FRACTION = 0.2  # of the displacement
LEVEL_WITHIN = 0.03
NEAR_THE_END = 0.85  # of the displacement
MAX_MEAN_POINTS = 200


@dataclass(frozen=True, eq=False)
class Curve:
    """The shear phase of one stage, in the order of its readings. Compression is positive."""

    displacement_mm: Array
    shear_stress_kpa: Array
    vertical_mm: Array | None = None
    normal_stress_kpa: float | None = None
    name: str = ""

    def __len__(self) -> int:
        return len(self.displacement_mm)

    def only(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "Curve":
        """With those of its readings."""
        return replace(
            self,
            displacement_mm=self.displacement_mm[chosen],
            shear_stress_kpa=self.shear_stress_kpa[chosen],
            vertical_mm=None if self.vertical_mm is None else self.vertical_mm[chosen],
        )

    @property
    def peak_shear_stress_kpa(self) -> float:
        """The largest reading."""
        return float(self.shear_stress_kpa.max())

    @property
    def peak_displacement_mm(self) -> float:
        return float(self.displacement_mm[self.shear_stress_kpa.argmax()])

    @property
    def ends_at_its_largest(self) -> bool:
        """Or nearly, so that it shows no peak."""
        return self.peak_displacement_mm > NEAR_THE_END * float(self.displacement_mm.max())


def forward_only(curve: Curve) -> Curve:
    """The readings that broke new ground. Of several at one displacement, the largest."""
    displacement, stress = curve.displacement_mm, curve.shear_stress_kpa
    forward = np.flatnonzero((displacement >= 0) & (displacement >= np.maximum.accumulate(displacement)))
    ranked = forward[np.lexsort((-stress[forward], displacement[forward]))]
    kept = ranked[np.unique(displacement[ranked], return_index=True)[1]]
    if len(kept) < 3 or stress[kept].max() <= 0:
        raise NoAnswerError(Message("curve_not_forward", name=curve.name or None))
    return curve.only(kept)


@dataclass(frozen=True)
class Ending:
    shear_stress_kpa: float
    change: float  # over the last fifth of the displacement, as a fraction of the peak
    at_peak: bool

    @property
    def rising(self) -> bool:
        """Towards a peak not yet reached, and not just out of a dip after one."""
        return self.at_peak and self.change > LEVEL_WITHIN

    @property
    def level(self) -> bool:
        return abs(self.change) <= LEVEL_WITHIN


def ending_of(curve: Curve) -> Ending:
    curve = forward_only(curve)
    displacement = np.linspace(1 - ENDING_FRACTION, 1, 200) * curve.displacement_mm[-1]
    stress = np.interp(displacement, curve.displacement_mm, curve.shear_stress_kpa)
    rise_kpa = np.polyfit(np.linspace(0, 1, len(stress)), stress, 1)[0]
    at_peak = bool(curve.peak_displacement_mm >= displacement[0])
    return Ending(float(np.median(stress[-50:])), float(rise_kpa / curve.peak_shear_stress_kpa), at_peak)


@dataclass(frozen=True, eq=False)
class MeanCurve:
    curve: Curve
    standard_deviation_kpa: Array
    tests: Sequence[Curve]


def mean_curve(curves: Sequence[Curve]) -> MeanCurve:
    """The mean shear stress at each displacement that all the curves reached."""
    if len(curves) < 2:
        raise NoAnswerError(Message("curve_mean_needs_two"))
    tests = [forward_only(curve) for curve in curves]
    start_mm, end_mm = max(t.displacement_mm[0] for t in tests), min(t.displacement_mm[-1] for t in tests)
    if start_mm >= end_mm:
        raise NoAnswerError(Message("curve_no_common_range"))
    # No finer than the finest test, or a fit would count points that nobody measured.
    count = max(2, *(int(np.sum(t.displacement_mm <= end_mm)) for t in tests))
    displacement = np.linspace(start_mm, end_mm, min(count, MAX_MEAN_POINTS))
    stresses = np.array([np.interp(displacement, t.displacement_mm, t.shear_stress_kpa) for t in tests])
    known_kpa = [t.normal_stress_kpa for t in tests if t.normal_stress_kpa]
    normal_kpa = float(np.mean(known_kpa)) if known_kpa else None
    mean = Curve(displacement, stresses.mean(axis=0), None, normal_kpa, f"Mean of {len(tests)} tests")
    return MeanCurve(mean, stresses.std(axis=0, ddof=1), curves)
