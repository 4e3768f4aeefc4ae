"""The units in which a report shows its numbers. Everything arrives in SI, and is converted here alone."""

from dataclasses import dataclass

from shearpilot.core.errors import InputError
from shearpilot.core.figures import fixed, significant

MISSING = "–"
MM_PER_INCH = 25.4


@dataclass(frozen=True)
class ShownUnit:
    symbol: str
    per_si: float
    decimals: int | None  # None: three significant figures

    def number(self, value: float | None) -> str:
        if value is None:
            return MISSING
        shown = value * self.per_si
        return significant(shown) if self.decimals is None else fixed(shown, self.decimals)

    def text(self, value: float | None) -> str:
        return MISSING if value is None else f"{self.number(value)} {self.symbol}"

    def range(self, interval: tuple[float, float] | None) -> str:
        return MISSING if interval is None else " to ".join(map(self.number, interval))

    def heading(self, quantity: str) -> str:
        return f"{quantity} ({self.symbol})"


@dataclass(frozen=True)
class Units:
    stress: ShownUnit
    length: ShownUnit
    vertical: ShownUnit
    depth: ShownUnit
    rate: ShownUnit
    density: ShownUnit
    consolidation: ShownUnit  # from m²/yr


ANGLE = ShownUnit("°", 1, 1)
PERCENT = ShownUnit("%", 1, 1)
MINUTES = ShownUnit("min", 1 / 60, None)
GRAMS = ShownUnit("g", 1, 2)
RATIO = ShownUnit("", 1, 3)

SI = Units(
    stress=ShownUnit("kPa", 1, 1),
    length=ShownUnit("mm", 1, 2),
    vertical=ShownUnit("mm", 1, 3),
    depth=ShownUnit("m", 1, 2),
    rate=ShownUnit("mm/min", 1, None),
    density=ShownUnit("Mg/m³", 1, 2),
    consolidation=ShownUnit("m²/yr", 1, None),
)
US = Units(
    stress=ShownUnit("psf", 20.885434, 0),
    length=ShownUnit("in", 1 / MM_PER_INCH, 3),
    vertical=ShownUnit("in", 1 / MM_PER_INCH, 4),
    depth=ShownUnit("ft", 1 / 0.3048, 1),
    rate=ShownUnit("in/min", 1 / MM_PER_INCH, None),
    density=ShownUnit("pcf", 62.42796, 1),
    consolidation=ShownUnit("ft²/day", 1 / 0.3048**2 / 365.25, None),
)


def units_named(name: str) -> Units:
    try:
        return {"si": SI, "us": US}[name.lower()]
    except KeyError:
        raise InputError(f"Unknown units {name!r}. Give si or us.") from None
