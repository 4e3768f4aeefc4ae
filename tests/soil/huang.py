"""A curve straight from Huang's equations."""

import numpy as np

from shearpilot.soil.curve import Curve


def huang_curve(t, ratio, end_mm):
    """Peak of 100 kPa at 2 mm."""
    mm = np.append(np.linspace(0, 2, 41), np.linspace(2, end_mm, 200)[1:])
    x = (mm - 2) / (2 * ratio - 2)
    return Curve(mm, np.where(mm <= 2, 100 * mm / (0.4 + 0.8 * mm), 100 * (1 - t + t**3 / (t**2 + x**2))))
