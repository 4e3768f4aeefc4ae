"""A measured curve as a smooth function of displacement."""

from bisect import bisect_right

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from shearpilot.soil.curve import Curve, forward_only

UNLOADING_STIFFNESS_RATIO = 3.0  # over the secant stiffness at half the peak


class Recording:
    """Starts at the origin, passes through each reading that broke new ground, and never overshoots one."""

    def __init__(self, curve: Curve) -> None:
        curve = forward_only(curve)
        vertical = (
            np.zeros(len(curve)) if curve.vertical_mm is None else curve.vertical_mm - curve.vertical_mm[0]
        )
        moved = curve.displacement_mm > 0
        knots_mm = np.append(0.0, curve.displacement_mm[moved])
        values = np.vstack([(0.0, 0.0), np.column_stack([curve.shear_stress_kpa, vertical])[moved]])
        self._cubics = PchipInterpolator(knots_mm, values).c.transpose(1, 2, 0)
        self._knots_mm: list[float] = knots_mm.tolist()
        self._max_kpa = np.maximum.accumulate(values[:, 0])
        self.normal_stress_kpa = curve.normal_stress_kpa
        self.length_mm = self._knots_mm[-1]
        half_kpa = curve.peak_shear_stress_kpa / 2
        self.unloading_kpa_per_mm = (
            UNLOADING_STIFFNESS_RATIO * half_kpa / max(self.reaches_mm(half_kpa), 1e-3)
        )

    def at(self, displacement_mm: float) -> tuple[float, float]:
        """The shear stress and the vertical movement. Past the end they stay as they were there."""
        displacement_mm = min(displacement_mm, self.length_mm)
        index = min(bisect_right(self._knots_mm, displacement_mm), len(self._cubics)) - 1
        along = displacement_mm - self._knots_mm[index]
        stress, vertical = (
            ((a * along + b) * along + c) * along + d for a, b, c, d in self._cubics[index].tolist()
        )
        return stress, vertical

    def reaches_mm(self, stress_kpa: float) -> float:
        """Where the curve first carries this stress; its start if it never does."""
        index = int(np.searchsorted(self._max_kpa, stress_kpa, side="right"))
        if stress_kpa <= 0 or index == len(self._knots_mm):
            return 0.0
        low_mm, high_mm = self._knots_mm[index - 1 : index + 1]
        if self.at(high_mm)[0] <= stress_kpa:  # by rounding alone
            return high_mm
        return float(brentq(lambda mm: self.at(mm)[0] - stress_kpa, low_mm, high_mm))
