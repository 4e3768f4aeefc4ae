"""SHIM: its last caller is to use scipy directly."""

import numpy as np
from scipy.ndimage import grey_closing

from shearpilot.soil.curve import Array


def with_dips_filled(values: Array, width: int) -> Array:
    return np.asarray(grey_closing(values, size=(width,), mode="nearest"))
