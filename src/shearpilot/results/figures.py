"""Numbers as text, rounded as reports and exports give them."""


def fixed(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}"


def significant(value: float, figures: int = 3) -> str:
    """Never in exponent form."""
    rounded = f"{value:.{figures - 1}e}"
    return fixed(float(rounded), max(0, figures - 1 - int(rounded.partition("e")[2] or 0)))
