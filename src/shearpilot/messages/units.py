"""The one unit table. The program works in SI, and a value is converted only as it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from shearpilot.messages.languages import current_language
from shearpilot.messages.numbers import fixed, significant

MISSING = "–"
MM_PER_INCH = 25.4
KG_PER_POUND = 0.45359237
M_PER_FOOT = 0.3048
N_PER_POUND = 4.4482216152605
KPA_PER_PSF = N_PER_POUND / M_PER_FOOT**2 / 1000


class Quantity(NamedTuple):
    """For a value whose unit is not fixed. Otherwise the unit is in its name, as in peak_kpa."""

    value: float
    unit: str


@dataclass(frozen=True)
class ShownUnit:
    symbol: str
    size: float  # in the program's own unit
    decimals: int | None  # None: three significant figures

    def convert(self, value: float) -> float:
        """Twelve figures hide the error of the division, which could put a half on the wrong side."""
        return float(f"{value / self.size:.12g}")

    def number(self, value: float | None) -> str:
        if value is None:
            return MISSING
        shown = self.convert(value)
        text = significant(shown) if self.decimals is None else fixed(shown, self.decimals)
        return current_language().number(text)

    def after(self, number: str) -> str:
        return f"{number}{self.symbol}" if self.symbol in ("", "°") else f"{number} {self.symbol}"

    def text(self, value: float | None) -> str:
        return MISSING if value is None else self.after(self.number(value))

    def range(self, interval: tuple[float, float] | None) -> str:
        return MISSING if interval is None else current_language().to.join(map(self.number, interval))

    def heading(self, quantity: str) -> str:
        return f"{quantity} ({self.symbol})"


ANGLE = ShownUnit("°", 1, 1)
PERCENT = ShownUnit("%", 1, 1)
FRACTION = ShownUnit("%", 0.01, 0)
MINUTES = ShownUnit("min", 60, None)  # of a time in seconds
GRAMS = ShownUnit("g", 1, 2)
RATIO = ShownUnit("", 1, 3)

# How a name ends, the unit that this stands for, its decimals, and how it is shown in US units.
_TABLE: tuple[tuple[str, str, int | None, ShownUnit | None], ...] = (
    ("mm_per_min", "mm/min", None, ShownUnit("in/min", MM_PER_INCH, None)),
    ("kpa_per_min", "kPa/min", None, ShownUnit("psf/min", KPA_PER_PSF, None)),
    ("kpa_per_mm", "kPa/mm", None, ShownUnit("psf/in", KPA_PER_PSF / MM_PER_INCH, None)),
    ("mm_per_kn", "mm/kN", None, ShownUnit("in/kip", MM_PER_INCH / N_PER_POUND, None)),
    ("m2_per_year", "m²/yr", None, ShownUnit("ft²/day", M_PER_FOOT**2 * 365.25, None)),
    ("mg_m3", "Mg/m³", 2, ShownUnit("pcf", KG_PER_POUND / M_PER_FOOT**3 / 1000, 1)),
    ("kpa", "kPa", 1, ShownUnit("psf", KPA_PER_PSF, 0)),
    ("mm", "mm", 2, ShownUnit("in", MM_PER_INCH, 3)),
    ("m", "m", 2, ShownUnit("ft", M_PER_FOOT, 1)),
    ("n", "N", 0, ShownUnit("lbf", N_PER_POUND, 1)),
    ("kg", "kg", 2, ShownUnit("lb", KG_PER_POUND, 2)),
    ("g", "g", 2, None),
    ("deg", "°", 1, None),
    ("percent", "%", 1, None),
    ("fraction", "fraction", 0, None),
    ("s", "s", 0, None),
    ("min", "min", None, None),
    ("h", "h", 1, None),
)


@dataclass(frozen=True, eq=False)
class Units:
    name: str
    table: Mapping[str, ShownUnit]  # by the program's own unit

    def of(self, unit: str) -> ShownUnit:
        """A unit that the table lacks, such as that of a lab's own sensor, is shown as it is."""
        return self.table.get(unit) or ShownUnit(unit, 1, None)

    @property
    def stress(self) -> ShownUnit:
        return self.table["kPa"]

    @property
    def length(self) -> ShownUnit:
        return self.table["mm"]

    @property
    def vertical(self) -> ShownUnit:
        return replace(self.length, decimals=(self.length.decimals or 0) + 1)

    @property
    def depth(self) -> ShownUnit:
        return self.table["m"]

    @property
    def rate(self) -> ShownUnit:
        return self.table["mm/min"]

    @property
    def density(self) -> ShownUnit:
        return self.table["Mg/m³"]

    @property
    def consolidation(self) -> ShownUnit:
        return self.table["m²/yr"]


SI = Units("si", {unit: ShownUnit(unit, 1, places) for _, unit, places, _ in _TABLE} | {"fraction": FRACTION})
US = Units("us", {unit: us or SI.table[unit] for _, unit, _, us in _TABLE})
SYSTEMS = {units.name: units for units in (SI, US)}


@lru_cache(maxsize=4096)
def unit_in_name(name: str) -> str | None:
    """The unit of a key or a parameter: "kPa" for normal_stress_kpa."""
    for ending, unit, _, _ in _TABLE:
        if name.endswith(f"_{ending}") and not name.endswith(f"_per_{ending}"):
            return unit
    return None
