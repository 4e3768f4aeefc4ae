"""Packs a reading's numbers into small whole ones, from which plain arithmetic gives back every bit.

    value = (curve * x + slope) * x + offset + count * step / divisor

x is the value that it follows, such as a force's raw value. Only the count is stored with each reading.
The constants are fitted to the latest readings, and a value that they do not give exactly is stored as it
is. So a poor fit costs room, and never changes a value.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

Number = float | None
Point = tuple[float, float]  # x, and the value

LARGEST_COUNT = 2.0**47  # SQLite takes as much room for a larger one as for any real number
SAMPLE_SIZE = 16
LONGEST_STRIDE = 64  # between the readings of a sample
# Adding this and taking it away rounds to a whole number, and raises nothing on an infinity or a NaN.
_ROUNDER = 1.5 * 2**52


class Constants(NamedTuple):
    curve: float = 0.0
    slope: float = 0.0
    offset: float = 0.0
    step: float = 1.0
    divisor: float = 1.0


class Packer:
    """A row is a list of numbers. `sources` gives, for each that is packed, its place and the two places
    where its x may be: the first of them that has a value counts, and otherwise x is 0."""

    def __init__(self, sources: Sequence[tuple[int, int, int]]) -> None:
        self._sources = sources
        self._use([Constants()] * len(sources))
        self.start_sampling()

    def start_sampling(self) -> None:
        """Fit again soon: a new step brings new zeros."""
        self._sample: list[list[Number]] = []
        self._stride = self._wait = 1

    def pack(self, row: list[Number]) -> tuple[int, list[Number]]:
        """A bit for each number that is left as it is, and the row with counts in place of the others."""
        unpacked, packed = 0, row.copy()
        for bit, place, first, second, curve, slope, offset, step, divisor in self._columns:
            if (value := row[place]) is None:
                continue
            if (x := row[first]) is None:
                x = row[second] or 0.0
            base = (curve * x + slope) * x + offset
            count = (value - base) * divisor / step + _ROUNDER - _ROUNDER
            if base + count * step / divisor == value and abs(count) < LARGEST_COUNT:
                packed[place] = count
            else:
                unpacked |= bit
        return unpacked, packed

    def learn_from(self, row: list[Number]) -> bool:
        """Whether the constants have changed."""
        self._wait -= 1
        if self._wait:
            return False
        self._wait = self._stride
        self._sample.append(row)
        if len(self._sample) < SAMPLE_SIZE:
            return False
        earlier = self.constants
        self._use([_refitted(self._points(*at), now) for at, now in zip(self._sources, earlier, strict=True)])
        self._sample, self._stride = [], min(4 * self._stride, LONGEST_STRIDE)
        return self.constants != earlier

    def _use(self, constants: list[Constants]) -> None:
        self.constants = constants
        pairs = enumerate(zip(self._sources, constants, strict=True))
        self._columns = [(1 << bit, *places, *each) for bit, (places, each) in pairs]

    def _points(self, place: int, first: int, second: int) -> list[Point]:
        pairs = ((row[second] if row[first] is None else row[first], row[place]) for row in self._sample)
        return [(x or 0.0, y) for x, y in pairs if y is not None and abs(y) + abs(x or 0.0) < 1e30]


def _refitted(points: list[Point], present: Constants) -> Constants:
    """Others must save half a byte a reading, since they too have to be stored."""
    best, least = present, _size(points, present, math.inf) - len(points) / 2
    for candidate in _candidates(points) if least > 0 else ():
        if (size := _size(points, candidate, least)) < least:
            best, least = candidate, size
    return best


def _size(points: list[Point], constants: Constants, enough: float) -> float:
    """In bytes, as SQLite stores them. Gives up at `enough`."""
    curve, slope, offset, step, divisor = constants
    size = 0
    for x, value in points:
        base = (curve * x + slope) * x + offset
        count = (value - base) * divisor / step + _ROUNDER - _ROUNDER
        if not (base + count * step / divisor == value and abs(count) < LARGEST_COUNT):
            size += 8
        elif count:
            size += int(count).bit_length() // 8 + 1
        if size >= enough:
            break
    return size


def _candidates(points: list[Point]) -> Iterator[Constants]:
    # A quarter of the least binary digit, to leave room for smaller values.
    grain = 0.25 / min(max(value.as_integer_ratio()[1] for _, value in points), 2**80)
    if any(x for x, _ in points):
        for curve, slope, offset in _curves_through(points):
            if math.isfinite(curve + slope + offset):
                yield Constants(curve, slope, offset, grain)
                if not curve:  # a clock's times are coarser than a float, and a line through them must be too
                    yield Constants(0.0, slope - slope % grain, offset - offset % grain, grain)
        return
    yield Constants(offset=points[-1][1], step=grain)  # a nominal value
    yield Constants(step=grain)  # a float32
    for digits in range(9):
        yield Constants(divisor=float(10**digits))  # a number sent as text
        yield Constants(step=1 / 10**digits)  # a register
    values = sorted({value for _, value in points})
    if gaps := [high - low for low, high in pairwise(values)]:
        yield Constants(step=_rounded(min(gaps)))  # a register with a scale of its own


def _curves_through(points: list[Point]) -> Iterator[tuple[float, float, float]]:
    x, y = points[-1]
    yield 0.0, 1.0, y - x
    ordered = sorted(dict(points).items())
    (x0, y0), (x1, y1), (x2, y2) = ordered[0], ordered[len(ordered) // 2], ordered[-1]
    yield 0.0, y0 / x0 if abs(x0) > abs(x2) else y2 / (x2 or 1.0), 0.0
    if x0 < x2:
        slope = (y2 - y0) / (x2 - x0)
        yield 0.0, _rounded(slope), _rounded(y0 - _rounded(slope) * x0)  # as a rig file has them
        yield 0.0, slope, y0 - slope * x0
        if x1 < x2:
            curve = (slope - (y1 - y0) / (x1 - x0)) / (x2 - x1)
            slope -= curve * (x0 + x2)
            yield curve, slope, y0 - (curve * x0 + slope) * x0


def _rounded(number: float) -> float:
    return float(f"{number:.9g}")
