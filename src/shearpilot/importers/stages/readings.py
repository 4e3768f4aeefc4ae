"""The readings of one curve's columns, in runs that share a stage's name."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import quoted
from shearpilot.importers.tables import words as vocabulary
from shearpilot.importers.tables.columns import Layout
from shearpilot.importers.tables.headings import Heading
from shearpilot.importers.tables.numbers import Cell, is_blank, is_failed_reading, is_number
from shearpilot.importers.tables.scanner import Block
from shearpilot.importers.tables.units import fold
from shearpilot.importers.tables.values import Values
from shearpilot.soil.curve import Array

LINE, DISPLACEMENT, SHEAR, VERTICAL, NORMAL = range(5)  # the columns of an array of readings
UNLOADED_KPA = 1.0

Mask = NDArray[np.bool_]
OnProblem = Callable[[InputError], None]


@dataclass(frozen=True)
class Origin:
    """What the file says of some readings. A change of `label` or `title` begins a new stage."""

    label: str = ""
    title: tuple[str, ...] = ()
    stated_kpa: float | None = None
    stated_at: int = 0  # tells one statement of a stress from another

    def same_stage(self, other: "Origin") -> bool:
        return (self.label, self.title) == (other.label, other.title)


@dataclass(frozen=True)
class RowRun:
    origin: Origin
    readings: Array | None  # None for a phase other than shearing. NaN where a channel is missing


class ColumnReader:
    """Reads one layout, block after block. A blank in a label or a slow channel repeats the cell above."""

    def __init__(self, layout: Layout, values: Values, on_problem: OnProblem) -> None:
        self.layout, self._values, self._on_problem = layout, values, on_problem
        self._labels: list[Heading] | None = None
        self._last_label: dict[int, str] = {}
        self._last_value: dict[str, float] = {}

    def runs(self, block: Block, origin: Origin) -> Iterator[RowRun]:
        values, layout = self._values, self.layout
        values.require_units(block, (layout.x, "displacement"), (layout.y, "shear"))
        if layout.warning:
            values.notes.warn(layout.warning)
        spans = self._spans(block)
        shearing = np.zeros(len(block.lines), bool)
        for label, span in spans:
            shearing[span] = self._is_shearing(label)
        x = values.required(block, layout.x, "displacement")
        y = values.required(block, layout.y, "shear")
        kept = self._whole_rows(block, x, y, shearing)
        vertical = self._channel(block, layout.vertical, "vertical", kept)
        normal = np.abs(self._channel(block, layout.normal, "normal", kept))
        readings = np.column_stack([np.array(block.lines), x, y, vertical * self._vertical_sign(), normal])
        for label, span in spans:
            if self._is_shearing(label):
                yield RowRun(replace(origin, label=label), readings[span][kept[span]])
                continue
            place = values.source.place(block.lines[span.start], block.lines[span.stop - 1])
            values.notes.add(f"Left out {quoted(label)}, {place}: not shearing.")
            if not vocabulary.PAUSED.among(vocabulary.words_of(label)):
                yield RowRun(origin, None)

    def _is_shearing(self, label: str) -> bool:
        words = vocabulary.words_of(label)
        if vocabulary.SHEAR.among(words):
            return not {"pre", "return", "reverse"} & set(words)
        if self.layout.own_export and words:
            return False
        return not (vocabulary.NOT_SHEARING.among(words) or vocabulary.PAUSED.among(words))

    def _spans(self, block: Block) -> list[tuple[str, slice]]:
        count = len(block.lines)
        if self._labels is None:
            self._labels = [h for h in self.layout.labels if _names_stages(h, block.cells[h.column])]
            for heading in self._labels:
                self._values.notes.add(f"Stage or phase: {heading}.")
        if not self._labels:
            return [("", slice(0, count))]
        spans, start = [], 0
        columns = [self._filled(heading.column, block.cells[heading.column]) for heading in self._labels]
        for parts, rows in groupby(zip(*columns, strict=True)):
            end = start + sum(1 for _ in rows)
            spans.append((" ".join(parts).strip(), slice(start, end)))
            start = end
        return spans

    def _filled(self, column: int, cells: list[Cell]) -> Iterator[str]:
        for cell in cells:
            if cell != "":
                self._last_label[column] = _plain_label(cell)
            yield self._last_label.get(column, "")

    def _whole_rows(self, block: Block, x: Array, y: Array, shearing: Mask) -> Mask:
        whole = np.isfinite(x) & np.isfinite(y) & shearing
        found = np.flatnonzero(whole)
        first, last = (found[0], found[-1]) if len(found) else (len(whole), len(whole))
        halves = []
        for index in np.flatnonzero(shearing & ~whole).tolist():
            x_cell, y_cell = (block.cells[h.column][index] for h in (self.layout.x, self.layout.y))
            heading, cell, other = (
                (self.layout.x, x_cell, y) if np.isnan(x[index]) else (self.layout.y, y_cell, x)
            )
            if is_blank(y_cell) and (is_blank(x_cell) or self.layout.shares_x):
                continue
            if is_blank(cell) and self.layout.own_export:
                continue
            at_rest = index < first and abs(other[index]) <= (UNLOADED_KPA if other is y else 0.01)
            if is_blank(cell) and (at_rest or index > last):
                halves.append(block.lines[index])
            elif index <= last or is_failed_reading(cell) or is_number(x_cell) or str(cell)[0].isdigit():
                self._on_problem(self._values.not_a_number(block, heading, index))
        if halves:
            place = self._values.source.place(halves[0], halves[-1])
            self._values.notes.warn(
                f"Left out {len(halves)} half-filled rows beyond the ends of a curve, {place}."
            )
        return whole

    def _channel(self, block: Block, heading: Heading | None, quantity: str, kept: Mask) -> Array:
        absent = np.full(len(kept), np.nan)
        if heading is None:
            return absent
        values, cells = self._values.converted(block, heading, quantity), block.cells[heading.column]
        if values is None:
            if not (quantity == "normal" and self._values.options.normal_stresses_kpa):
                self._values.notes.warn(
                    f"Left out {heading}: its unit is unclear, or needs the box size. "
                    f"Give --{quantity}-unit or --box-size."
                )
            return absent
        gaps = np.flatnonzero(np.isnan(values) & kept).tolist()
        for index in gaps:
            if not is_blank(cells[index]):
                remedy = f" --{quantity}-column none leaves the column out."
                self._on_problem(self._values.not_a_number(block, heading, index, remedy))
        if 0 < len(gaps) < kept.sum():
            self._values.notes.add(f"An empty cell in {heading} takes the value before it.")
        values = np.concatenate([[self._last_value.get(quantity, np.nan)], values])
        values = values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]
        self._last_value[quantity] = values[-1]
        return values[1:]

    def _vertical_sign(self) -> int:
        heading, sense = self.layout.vertical, self._values.options.vertical_positive
        if heading is None:
            return 1
        reason = "as --vertical-positive says"
        if sense is None:
            named = [w for w in heading.words if w in vocabulary.COMPRESSION or w in vocabulary.DILATION]
            sense = "dilation" if named and named[0] in vocabulary.DILATION else "compression"
            reason = "by its heading" if named else "by assumption; --vertical-positive changes that"
        self._values.notes.add(f"A rising vertical reading means {sense}, {reason}.")
        return 1 if sense == "compression" else -1


@lru_cache(maxsize=1024)
def _plain_label(cell: Cell) -> str:
    """So that a label that was typed a little differently begins no stage."""
    return " ".join(re.findall(r"[^\W_]+", fold(cell))) if isinstance(cell, str) else f"{cell:g}"


def _names_stages(heading: Heading, cells: list[Cell]) -> bool:
    """A column named "Step" may only number the readings, and one named "Status" may only say OK."""
    if vocabulary.STATE.among(heading.words):
        words = {word for cell in set(cells[:100_000]) for word in vocabulary.words_of(str(cell))}
        return vocabulary.SHEAR.among(words) or vocabulary.NOT_SHEARING.among(words)
    changes = sum(1 for _ in groupby(cell for cell in cells if cell != ""))
    return changes <= max(2, len(cells) / 2)
