"""The length that a curve's details are measured against.

A shear band is a few grains thick, so a soil can peak as early in a large box as in a small one. Every
curve therefore starts on the scale of a 60 mm box, and the scale grows only as the curve itself goes on.
"""

SMALL_BOX_LIMIT_MM = 6.0
SCALE_OF_REACH = 4.0


def length_scale_mm(failure_limit_mm: float, reach_mm: float = 0.0) -> float:
    return min(failure_limit_mm, max(SMALL_BOX_LIMIT_MM, SCALE_OF_REACH * reach_mm))
