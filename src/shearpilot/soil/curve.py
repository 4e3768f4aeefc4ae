"""One shear curve, wherever it came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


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

    @property
    def peak_shear_stress_kpa(self) -> float:
        """The largest reading."""
        return float(self.shear_stress_kpa.max())

    @property
    def peak_displacement_mm(self) -> float:
        return float(self.displacement_mm[self.shear_stress_kpa.argmax()])
