"""Cuts readings into passes of the box: each a run of forward shear under one normal stress."""

import math
from array import array
from dataclasses import dataclass, field

import numpy as np

from shearpilot.importers.stages.readings import (
    DISPLACEMENT,
    LINE,
    NORMAL,
    SHEAR,
    UNLOADED_KPA,
    Origin,
    RowRun,
)
from shearpilot.soil.curve import Array

MOVING_MM = 0.1  # less travel than this is no shear
JITTER_MM = 0.05
RETURNED_MM = 1.0  # going back by this, or by half the travel, ends a pass
STEP_SHARE, STEP_KPA = 0.1, 3.0  # a change of normal stress beyond both is a new stage
CONFIRMING_READINGS = 3

Reading = list[float]


@dataclass
class Pass:
    origin: Origin
    went_back: bool  # nothing but a fall in displacement set it apart from the pass before
    flat: "array[float]" = field(default_factory=lambda: array("d"))

    def __len__(self) -> int:
        return len(self.flat) // 5

    def readings(self, start: int = 0) -> Array:
        return np.array(self.flat[5 * start :]).reshape(-1, 5)


class Splitter:
    """Works in one sweep, holding back only the readings in doubt, so that it can follow a growing log."""

    def __init__(self) -> None:
        self.passes: list[Pass] = []
        self.resting: list[tuple[int, int]] = []  # the first and last lines of what was left out
        self.strays: list[tuple[int, int]] = []
        self._origin = Origin()
        self._open: Pass | None = None
        self._held: list[Reading] = []
        self._went_back = False
        self._lowest_mm = math.inf  # of the held readings
        self._stepped = 0  # held readings in a row under another normal stress
        self._start_mm = self._last_kpa = 0.0
        self._front_mm = self._anchor_mm = self._anchor_kpa = 0.0

    def add(self, run: RowRun) -> None:
        if run.readings is None or not run.origin.same_stage(self._origin):
            self.close()
        self._origin = run.origin
        if run.readings is None:
            return
        for start in range(0, len(run.readings), 10_000):  # as lists, they take ten times the memory
            for reading in run.readings[start : start + 10_000].tolist():
                (self._wait if self._open is None else self._shear)(reading)

    def close(self) -> None:
        if self._open is not None:
            still = not self._stepped and self._lowest_mm >= self._front_mm - JITTER_MM
            self._end_pass(self._open, keep_all=still)
        _note(self.resting, self._held)
        self._release()
        self._went_back = False

    def _wait(self, reading: Reading) -> None:
        self._held.append(reading)
        self._lowest_mm = min(self._lowest_mm, reading[DISPLACEMENT])
        if reading[DISPLACEMENT] - self._lowest_mm < MOVING_MM:
            return
        held = self._release()
        start = _start_of_shear(held)
        _note(self.resting, held[:start])
        self._open = Pass(self._origin, self._went_back)
        self.passes.append(self._open)
        self._start_mm, self._anchor_mm = held[start][DISPLACEMENT], -math.inf
        for earlier in held[start:]:
            self._accept(self._open, earlier)
        self._front_mm, self._anchor_kpa = reading[DISPLACEMENT], reading[NORMAL]

    def _shear(self, reading: Reading) -> None:
        current, at_mm = self._open, reading[DISPLACEMENT]
        assert current is not None
        stepped = _differs(reading[NORMAL], self._anchor_kpa)
        if at_mm > self._front_mm and not stepped:
            if self._held:
                self._take_back(current)
            self._accept(current, reading)
            return
        self._held.append(reading)
        self._lowest_mm = min(self._lowest_mm, at_mm)
        self._stepped = self._stepped + 1 if stepped else 0
        limit_mm = self._front_mm - max(JITTER_MM, min(RETURNED_MM, (self._front_mm - self._start_mm) / 2))
        returned = self._lowest_mm < limit_mm and self._has_stayed_behind()
        if returned or self._stepped >= CONFIRMING_READINGS:
            self._went_back = not stepped
            self._end_pass(current, keep_all=False)
            for held in self._release():
                (self._wait if self._open is None else self._shear)(held)

    def _has_stayed_behind(self) -> bool:
        last = self._held[-CONFIRMING_READINGS:]
        return len(last) == CONFIRMING_READINGS and all(
            reading[DISPLACEMENT] < self._front_mm - JITTER_MM / 2 for reading in last
        )

    def _take_back(self, current: Pass) -> None:
        """The pass goes on, so the held readings were noise, a pause or a slip of the gauge."""
        behind_mm = self._front_mm - JITTER_MM
        held = self._release()
        _note(self.strays, [reading for reading in held if reading[DISPLACEMENT] < behind_mm])
        for reading in held:
            if reading[DISPLACEMENT] >= behind_mm:
                current.flat.extend(reading)

    def _accept(self, current: Pass, reading: Reading) -> None:
        current.flat.extend(reading)
        self._front_mm, self._last_kpa = reading[DISPLACEMENT], reading[SHEAR]
        # Tied to travel, it follows an area correction but not a load that rises while the box stands.
        if self._front_mm - self._anchor_mm > JITTER_MM or math.isnan(self._anchor_kpa):
            self._anchor_mm, self._anchor_kpa = self._front_mm, reading[NORMAL]

    def _end_pass(self, current: Pass, *, keep_all: bool) -> None:
        kept = 0
        for reading in self._held:
            in_place = abs(reading[DISPLACEMENT] - self._front_mm) <= JITTER_MM
            if not (keep_all or (in_place and reading[SHEAR] >= self._last_kpa and not self._stepped)):
                break
            current.flat.extend(reading)
            kept += 1
        del self._held[:kept]
        self._open = None

    def _release(self) -> list[Reading]:
        held, self._held = self._held, []
        self._lowest_mm, self._stepped = math.inf, 0
        return held


def _start_of_shear(held: list[Reading]) -> int:
    """The last reading at rest, after any return and consolidation."""
    displacement_mm = np.array([reading[DISPLACEMENT] for reading in held])
    returning = np.flatnonzero(
        displacement_mm[: displacement_mm.argmin()] > displacement_mm.min() + JITTER_MM
    )
    first = int(displacement_mm.argmin()) if len(returning) else 0
    since = displacement_mm[first:]
    # At rest, a reading is no further on than the one halfway back to the first.
    last = first + int(np.flatnonzero(since <= since[np.arange(len(since)) // 2])[-1])
    rest_kpa = np.median([reading[SHEAR] for reading in held[first : (first + last) // 2 + 1]])
    while last > first and held[last][SHEAR] > rest_kpa + UNLOADED_KPA:
        last -= 1
    loading = np.flatnonzero([_differs(reading[NORMAL], held[-1][NORMAL]) for reading in held[:-1]])
    loaded = int(loading[-1]) + 1 if len(loading) > 1 else 0
    return max(last if last - first >= 2 else first, min(loaded, len(held) - 2))


def _differs(normal_kpa: float, known_kpa: float) -> bool:
    return abs(normal_kpa - known_kpa) > max(STEP_KPA, STEP_SHARE * known_kpa)


def _note(spans: list[tuple[int, int]], readings: list[Reading]) -> None:
    if readings:
        first, last = int(readings[0][LINE]), int(readings[-1][LINE])
        spans.append((min(first, last), max(first, last)))
