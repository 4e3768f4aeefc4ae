"""The shear box, whose area turns forces into stresses."""

import math
from dataclasses import dataclass

from shearpilot.files.options import BoxShape


@dataclass(frozen=True)
class Box:
    shape: BoxShape
    length_mm: float  # along the shear; the diameter of a circular box
    width_mm: float

    @property
    def area_mm2(self) -> float:
        return self.length_mm * self.width_mm * (math.pi / 4 if self.shape == "circular" else 1)
