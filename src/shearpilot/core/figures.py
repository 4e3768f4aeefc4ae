"""Numbers as text, rounded as reports and exports give them."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal, localcontext


def fixed(value: float, decimals: int) -> str:
    """A half goes up, as people expect: 49.05 is 49.1, though its binary form lies just below."""
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(str(value)):z.{decimals}f}"


def significant(value: float, figures: int = 3) -> str:
    """Never in exponent form."""
    rounded = f"{value:.{figures - 1}e}"
    return fixed(float(rounded), max(0, figures - 1 - int(rounded.partition("e")[2] or 0)))


def stages_named(numbers: Sequence[int]) -> str:
    *others, last = map(str, numbers)
    return f"Stages {', '.join(others)} and {last}" if others else f"Stage {last}"


def at_most(limit: float, figures: int) -> str:
    """An upper limit, rounded so that the number shown keeps it."""
    return f"{float(Context(figures, ROUND_FLOOR).create_decimal(str(limit))):g}"


def at_least(limit: float, figures: int) -> str:
    """The same for a lower limit."""
    return f"{float(Context(figures, ROUND_CEILING).create_decimal(str(limit))):g}"
