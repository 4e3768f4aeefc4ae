"""Cuts readings into passes of the box: each a run of forward shear under one normal stress.

A `Track` settles the signs of one set of columns, and then gives the readings to its `Splitter`.
"""

import math
from array import array
from dataclasses import dataclass, field, replace

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_CURVES, MIN_POINTS
from shearpilot.importers.stages.readings import (
    DISPLACEMENT,
    LINE,
    NORMAL,
    SHEAR,
    UNLOADED_KPA,
    WIDTH,
    Origin,
    RowRun,
)
from shearpilot.importers.tables.rows import Source
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

MOVING_MM = 0.1  # less travel than this is no shear
JITTER_MM = 0.05
RETURNED_MM = 1.0  # going back by this, or by half the travel, ends a pass
STEP_FRACTION, STEP_KPA = 0.1, 3.0  # a change of normal stress beyond both is a new stage
CONFIRMING_READINGS = 3
CREEPING = 0.25  # of a pass's mean travel for each reading
BATCH, SHORTEST_BATCH = 4096, 64  # readings

Reading = list[float]
LOADED_KPA = 3.0
BACKWARDS_MM = 0.3  # a box may be wound back a little before the test


@dataclass
class Pass:
    origin: Origin
    went_back: bool  # nothing but a fall in displacement set it apart from the pass before
    flat: "array[float]" = field(default_factory=lambda: array("d"))

    def __len__(self) -> int:
        return len(self.flat) // WIDTH

    @property
    def last_mm(self) -> float:
        return self.flat[DISPLACEMENT - WIDTH]

    def readings(self, start: int = 0) -> Array:
        return self.view()[start:].copy()

    def view(self) -> Array:
        """The pass cannot grow while this is held."""
        return _rows(self.flat)


class Splitter:
    """Works in one sweep, holding back only the readings in doubt, so that it can follow a growing log."""

    def __init__(self) -> None:
        self.passes: list[Pass] = []
        self.resting: list[tuple[int, int]] = []  # the first and last lines of what was left out
        self.strays: list[tuple[int, int]] = []
        self._origin = Origin()
        self._open: Pass | None = None
        self._held = array("d")
        self._went_back = False
        self._lowest_mm = math.inf  # of the held readings
        self._stepped = 0  # held readings in a row under another normal stress
        self._start_mm = self._last_kpa = 0.0
        self._front_mm = self._anchor_mm = self._anchor_kpa = 0.0

    def add(self, run: RowRun) -> None:
        if run.readings is None or not run.origin.same_stage(self._origin):
            self.close()
        self._origin = run.origin
        if run.readings is not None:
            self._take(run.readings)

    def close(self) -> None:
        if self._open is not None:
            still = not self._stepped and self._lowest_mm >= self._front_mm - JITTER_MM
            self._end_pass(self._open, keep_all=still)
        _note(self.resting, self._release())
        self._went_back = False

    def _take(self, readings: Array) -> None:
        for start in range(0, len(readings), BATCH):
            batch = readings[start : start + BATCH]
            at_once = self._wait_at_once if self._open is None else self._shear_at_once
            if len(batch) < SHORTEST_BATCH or not at_once(batch):
                for reading in batch.tolist():
                    (self._wait if self._open is None else self._shear)(reading)

    def _wait_at_once(self, batch: Array) -> bool:
        """As `_wait` would take them, unless the box begins to move among them."""
        at_mm = batch[:, DISPLACEMENT]
        if (at_mm - np.minimum(self._lowest_mm, np.minimum.accumulate(at_mm))).max() >= MOVING_MM:
            return False
        self._hold(batch)
        return True

    def _shear_at_once(self, batch: Array) -> bool:
        """As `_shear` would take them, unless the box goes back or the normal stress steps among them."""
        assert self._open is not None
        at_mm, normal_kpa = batch[:, DISPLACEMENT], np.append(batch[:, NORMAL], self._anchor_kpa)
        front_mm = np.maximum.accumulate(np.append(self._front_mm, at_mm))[:-1]
        is_steady = np.isnan(normal_kpa).all() or np.ptp(normal_kpa) <= _min_step(normal_kpa.min())
        if not is_steady or self._lowest_mm < front_mm[0] - JITTER_MM or (at_mm < front_mm - JITTER_MM).any():
            return False
        advancing = np.flatnonzero(at_mm > front_mm)
        if len(advancing):
            self._take_back(self._open)
            reach_mm = at_mm[advancing]
            while (beyond := reach_mm - self._anchor_mm > JITTER_MM)[-1] and not np.isnan(self._anchor_kpa):
                anchor = batch[advancing[beyond.argmax()]]
                self._anchor_mm, self._anchor_kpa = float(anchor[DISPLACEMENT]), float(anchor[NORMAL])
            self._open.flat.frombytes(batch[: advancing[-1]].tobytes())
            self._accept(self._open, batch[advancing[-1]].tolist())
            batch = batch[advancing[-1] + 1 :]
        self._hold(batch)
        self._stepped = 0
        return True

    def _hold(self, batch: Array) -> None:
        self._held.frombytes(batch.tobytes())
        self._lowest_mm = float(batch[:, DISPLACEMENT].min(initial=self._lowest_mm))

    def _wait(self, reading: Reading) -> None:
        self._held.extend(reading)
        self._lowest_mm = min(self._lowest_mm, reading[DISPLACEMENT])
        if reading[DISPLACEMENT] - self._lowest_mm < MOVING_MM:
            return
        held = self._release()
        start = _start_of_shear(held)
        _note(self.resting, held[:start])
        self._open = Pass(self._origin, self._went_back)
        self.passes.append(self._open)
        self._start_mm, self._anchor_mm = float(held[start, DISPLACEMENT]), -math.inf
        for first in range(start, len(held), BATCH):
            for earlier in held[first : first + BATCH].tolist():
                self._accept(self._open, earlier)
        self._front_mm, self._anchor_kpa = reading[DISPLACEMENT], reading[NORMAL]

    def _shear(self, reading: Reading) -> None:
        current, at_mm = self._open, reading[DISPLACEMENT]
        assert current is not None
        stepped = abs(reading[NORMAL] - self._anchor_kpa) > _min_step(self._anchor_kpa)
        if self._moves_on(current, reading) and not stepped:
            if self._held:
                self._take_back(current)
            self._accept(current, reading)
            return
        self._held.extend(reading)
        self._lowest_mm = min(self._lowest_mm, at_mm)
        self._stepped = self._stepped + 1 if stepped else 0
        limit_mm = self._front_mm - max(JITTER_MM, min(RETURNED_MM, (self._front_mm - self._start_mm) / 2))
        returned = self._lowest_mm < limit_mm and self._has_stayed_behind()
        if returned or self._stepped >= CONFIRMING_READINGS:
            self._went_back = not stepped
            self._end_pass(current, keep_all=False)
            self._take(self._release())

    def _moves_on(self, current: Pass, reading: Reading) -> bool:
        return reading[DISPLACEMENT] > self._front_mm

    def _has_stayed_behind(self) -> bool:
        last_mm = self._held[-WIDTH * CONFIRMING_READINGS :][DISPLACEMENT::WIDTH]
        return len(last_mm) == CONFIRMING_READINGS and max(last_mm) < self._front_mm - JITTER_MM / 2

    def _take_back(self, current: Pass) -> None:
        """The pass goes on, so the held readings were noise, a pause or a slip of the gauge."""
        behind_mm = self._front_mm - JITTER_MM
        if self._lowest_mm >= behind_mm:
            current.flat.extend(self._held)
            self._forget()
            return
        held = self._release()
        is_behind = held[:, DISPLACEMENT] < behind_mm
        _note(self.strays, held[is_behind])
        current.flat.frombytes(held[~is_behind].tobytes())

    def _accept(self, current: Pass, reading: Reading) -> None:
        current.flat.extend(reading)
        self._front_mm, self._last_kpa = reading[DISPLACEMENT], reading[SHEAR]
        # Tied to travel, it follows an area correction but not a load that rises while the box stands.
        if self._front_mm - self._anchor_mm > JITTER_MM or math.isnan(self._anchor_kpa):
            self._anchor_mm, self._anchor_kpa = self._front_mm, reading[NORMAL]

    def _end_pass(self, current: Pass, *, keep_all: bool) -> None:
        held = _rows(self._held)
        in_place = np.abs(held[:, DISPLACEMENT] - self._front_mm) <= JITTER_MM
        belongs = keep_all | (in_place & (held[:, SHEAR] >= self._last_kpa) & (not self._stepped))
        kept = int(np.append(belongs, False).argmin())
        current.flat.frombytes(held[:kept].tobytes())
        self._held, self._open = self._held[WIDTH * kept :], None

    def _release(self) -> Array:
        held = _rows(self._held)
        self._forget()
        return held

    def _forget(self) -> None:
        self._held, self._lowest_mm, self._stepped = array("d"), math.inf, 0


def is_standing(moved_mm: float, readings: int, pace_mm: float) -> bool:
    """The gauge of a stopped box still flickers and creeps while the soil relaxes."""
    return moved_mm < min(JITTER_MM, CREEPING * pace_mm * readings)


def _rows(flat: "array[float]") -> Array:
    return np.frombuffer(flat).reshape(-1, WIDTH)


def _start_of_shear(held: Array) -> int:
    """The last reading at rest, after any return and consolidation."""
    displacement_mm, shear_kpa, normal_kpa = held[:, DISPLACEMENT], held[:, SHEAR], held[:, NORMAL]
    returning = np.flatnonzero(
        displacement_mm[: displacement_mm.argmin()] > displacement_mm.min() + JITTER_MM
    )
    first = int(displacement_mm.argmin()) if len(returning) else 0
    since = displacement_mm[first:]
    # At rest, a reading is no further on than the one halfway back to the first.
    last = first + int(np.flatnonzero(since <= since[np.arange(len(since)) // 2])[-1])
    rest_kpa = np.median(shear_kpa[first : (first + last) // 2 + 1])
    last = first + int(np.flatnonzero(shear_kpa[first : last + 1] <= rest_kpa + UNLOADED_KPA).max(initial=0))
    loading = np.flatnonzero(np.abs(normal_kpa[:-1] - normal_kpa[-1]) > _min_step(normal_kpa[-1]))
    loaded = int(loading[-1]) + 1 if len(loading) > 1 else 0
    return max(last if last - first >= 2 else first, min(loaded, len(held) - 2))


def _min_step(normal_kpa: float) -> float:
    return max(STEP_KPA, STEP_FRACTION * normal_kpa)


def _note(spans: list[tuple[int, int]], readings: Array) -> None:
    if len(readings):
        first, last = int(readings[0, LINE]), int(readings[-1, LINE])
        spans.append((min(first, last), max(first, last)))


class Track:
    def __init__(self, source: Source, notes: Notes) -> None:
        self.source = source
        self.splitter = Splitter()
        self.count = 0
        self.gaps: list[Array] = []  # the readings that were left out because a value is missing
        self._notes = notes
        self._signs: Array | None = None
        self._waiting: list[RowRun] = []
        self._ends = np.empty((0, WIDTH))  # the first reading, and each column's extremes

    def add(self, run: RowRun) -> None:
        self._waiting.append(run)
        if run.readings is not None and len(run.readings):
            self.count += len(run.readings)
            if self._signs is None:
                ends = [(column[0], column.min(), column.max()) for column in run.readings.T]
                both = np.concatenate([self._ends, np.transpose(ends)])
                self._ends = np.array([both[0], both.min(axis=0), both.max(axis=0)])
        if self._signs is not None or self._has_moved():
            self._pass_on()

    def finish(self) -> None:
        self._pass_on()
        self.splitter.close()

    def missing(self) -> Array:
        """The gaps, with the signs of the passes."""
        return np.concatenate([np.empty((0, WIDTH)), *self.gaps]) * (
            1 if self._signs is None else self._signs
        )

    def _has_moved(self) -> bool:
        if self.count < MIN_POINTS:
            return False
        first, low, high = self._ends
        forward_mm, back_mm = (high - first)[DISPLACEMENT], (first - low)[DISPLACEMENT]
        return bool((forward_mm > MOVING_MM or back_mm > BACKWARDS_MM) and (high - low)[SHEAR] > LOADED_KPA)

    def _pass_on(self) -> None:
        if self._signs is None and self.count:
            self._signs = self._settle_signs()
        for run in self._waiting:
            if run.readings is not None and self._signs is not None and self._signs.min() < 0:
                run = replace(run, readings=run.readings * self._signs)
            self.splitter.add(run)
        self._waiting.clear()
        if len(self.splitter.passes) > MAX_CURVES:
            line = int(self.splitter.passes[MAX_CURVES].flat[0])
            raise InputError(
                Message(
                    "curves_too_many_passes",
                    at=self.source.at(line),
                    maximum=MAX_CURVES,
                    options=["displacement_column"],
                )
            )

    def _settle_signs(self) -> Array:
        waiting = [run.readings for run in self._waiting if run.readings is not None]
        displacement_mm, shear_kpa = (
            np.concatenate([readings[:, column] for readings in waiting])
            if waiting[1:]
            else waiting[0][:, column]
            for column in (DISPLACEMENT, SHEAR)
        )
        signs = np.ones(WIDTH)
        if _first_swing(shear_kpa) < 0:
            signs[SHEAR] = -1
            self._notes.add(Message("curves_shear_sign_changed"))
        if _first_swing(displacement_mm - np.median(displacement_mm[:3])) > 0 or len(shear_kpa) < MIN_POINTS:
            return signs
        falls = np.mean(np.diff(displacement_mm) <= 0) > 0.9
        if falls and abs(shear_kpa[-1]) < abs(shear_kpa[0]) and displacement_mm[-1] > -MOVING_MM:
            self._waiting = [
                replace(run, readings=None if run.readings is None else run.readings[::-1])
                for run in reversed(self._waiting)
            ]
            self._notes.warn(Message("curves_newest_first"))
        else:
            signs[DISPLACEMENT] = -1
            self._notes.add(Message("curves_displacement_sign_changed"))
        return signs


def _first_swing(values: Array) -> int:
    """The sign of the first readings that are far from zero. Later ones may be a reversal."""
    size = np.abs(values)
    minimum = np.quantile(size, 0.9, method="lower", overwrite_input=True) / 2
    far = values[(values >= minimum) | (values <= -minimum)]
    return -1 if np.median(far[:5]) < 0 else 1
