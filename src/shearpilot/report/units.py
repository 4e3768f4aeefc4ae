"""The units in which a report shows its numbers. Everything arrives in SI, and is converted here alone."""

from dataclasses import dataclass

from shearpilot.core.errors import InputError
from shearpilot.results.figures import fixed, significant

MISSING = "–"
MM_PER_INCH = 25.4


@dataclass(frozen=True)
class Unit:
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
    stress: Unit
    length: Unit
    vertical: Unit
    depth: Unit
    rate: Unit
    density: Unit
    consolidation: Unit  # from m²/yr


ANGLE = Unit("°", 1, 1)
PERCENT = Unit("%", 1, 1)
MINUTES = Unit("min", 1 / 60, None)
GRAMS = Unit("g", 1, 2)
RATIO = Unit("", 1, 3)

SI = Units(
    stress=Unit("kPa", 1, 1),
    length=Unit("mm", 1, 2),
    vertical=Unit("mm", 1, 3),
    depth=Unit("m", 1, 2),
    rate=Unit("mm/min", 1, None),
    density=Unit("Mg/m³", 1, 2),
    consolidation=Unit("m²/yr", 1, None),
)
US = Units(
    stress=Unit("psf", 20.885434, 0),
    length=Unit("in", 1 / MM_PER_INCH, 3),
    vertical=Unit("in", 1 / MM_PER_INCH, 4),
    depth=Unit("ft", 1 / 0.3048, 1),
    rate=Unit("in/min", 1 / MM_PER_INCH, None),
    density=Unit("pcf", 62.42796, 1),
    consolidation=Unit("ft²/day", 1 / 0.3048**2 / 365.25, None),
)


def units_named(name: str) -> Units:
    try:
        return {"si": SI, "us": US}[name.lower()]
    except KeyError:
        raise InputError(f"Unknown units {name!r}. Give si or us.") from None
