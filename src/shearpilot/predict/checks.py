"""Refuse arguments that no shear test could have."""

import math
from numbers import Real

from shearpilot.core.errors import InputError

LARGEST = 1e9
SMALLEST = 1e-6


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not -LARGEST < float(value) < LARGEST:
        raise InputError(f"{name} should be a finite number of less than {LARGEST:g}, not {value!r:.60}.")
    return float(value)


def positive(name: str, value: object, at_most: float = math.inf) -> float:
    checked = number(name, value)
    if not SMALLEST <= checked <= at_most:
        ceiling = f" and at most {at_most:g}" if at_most < math.inf else ""
        raise InputError(f"{name} should be above 0{ceiling}, not {checked:g}.")
    return checked
