"""The one rounding rule. A half goes up, as people expect: 49.05 is 49.1, though its float is just below."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal, localcontext

ROUNDINGS = {"nearest": ROUND_HALF_UP, "down": ROUND_FLOOR, "up": ROUND_CEILING}
SMALLEST_WITHOUT_EXPONENT, LARGEST_WITHOUT_EXPONENT = 1e-7, 1e15


def fixed(value: float, decimals: int, rounding: str = "nearest") -> str:
    with localcontext(rounding=ROUNDINGS[rounding]):
        return f"{Decimal(str(value)):z.{decimals}f}"


def significant(value: float, figures: int = 3) -> str:
    """With its trailing zeros, and never in exponent form."""
    rounded = Context(figures, ROUND_HALF_UP).create_decimal(str(value))
    return fixed(float(rounded), max(0, figures - 1 - (rounded.adjusted() if rounded else 0)))


def short(value: float, figures: int = 6, rounding: str = "nearest") -> str:
    """Without trailing zeros. Round a maximum down and a minimum up, so that the number shown is allowed."""
    if not math.isfinite(value):
        return str(value)
    rounded = Context(figures, ROUNDINGS[rounding]).create_decimal(str(value)).normalize()
    if value and not SMALLEST_WITHOUT_EXPONENT <= abs(value) < LARGEST_WITHOUT_EXPONENT:
        return f"{rounded:e}"
    return f"{rounded:zf}"
