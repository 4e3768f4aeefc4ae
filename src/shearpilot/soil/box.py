"""The area of a shear box, and what is left of it as the halves slide apart."""

import math
from typing import Literal

Shape = Literal["square", "round"]


def initial_area_mm2(shape: Shape, size_mm: float) -> float:
    """`size_mm` is the side of a square box or the diameter of a round one."""
    return size_mm**2 if shape == "square" else math.pi * size_mm**2 / 4


def contact_area_mm2(shape: Shape, size_mm: float, displacement_mm: float) -> float:
    """The area where soil still bears on soil. Zero once the halves have parted."""
    offset = min(abs(displacement_mm) / size_mm, 1.0)
    if shape == "square":
        return size_mm**2 * (1 - offset)
    return size_mm**2 / 2 * (math.acos(offset) - offset * math.sqrt(1 - offset**2))
