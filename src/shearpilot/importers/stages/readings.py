"""The readings of one curve's columns, in runs that share a stage's name."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import excerpt
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.columns import Layout
from shearpilot.importers.tables.headings import Heading
from shearpilot.importers.tables.numbers import Cell, Mask, gaps_in, is_number
from shearpilot.importers.tables.scanner import Block
from shearpilot.importers.tables.units import fold
from shearpilot.importers.tables.values import Values
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

WIDTH = 5  # of an array of readings
LINE, DISPLACEMENT, SHEAR, VERTICAL, NORMAL = range(WIDTH)  # its columns
UNLOADED_KPA = 1.0

OnProblem = Callable[[InputError], None]
Screen = Callable[[Array, Mask, Mask, float], None]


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

    def __init__(self, layout: Layout, values: Values, on_problem: OnProblem, screen: Screen) -> None:
        self.layout, self._values, self._on_problem = layout, values, on_problem
        self._labels: list[Heading] | None = None
        self._last_label: dict[int, str] = {}
        self._last_value: dict[int, float] = {}
        self._screen = screen
        self._gaps: list[Array] = []

    def runs(self, block: Block, origin: Origin) -> Iterator[RowRun]:
        values, layout = self._values, self.layout
        values.require_units(block, (layout.x, "displacement"), (layout.y, "shear"))
        if layout.warning:
            values.notes.warn(layout.warning)
        spans = self._spans(block)
        shearing, starts = np.zeros((2, len(block.lines)), bool)
        for label, span in spans:
            shearing[span], starts[span.start] = self._is_shearing(label), span.start > 0
        readings = np.empty((len(block.lines), WIDTH), order="F")
        readings[:, LINE] = block.lines
        readings[:, DISPLACEMENT] = values.required(block, layout.x, "displacement")
        readings[:, SHEAR] = values.required(block, layout.y, "shear")
        whole = self._whole_rows(block, readings, shearing)
        readings[:, VERTICAL] = self._channel(block, layout.vertical, "vertical", whole)
        readings[:, NORMAL] = self._channel(block, layout.normal, "normal", whole)
        readings[:, VERTICAL] *= self._vertical_sign()
        np.abs(readings[:, NORMAL], out=readings[:, NORMAL])
        self._screen(readings, whole, starts, values.factor(block, layout.y, "shear") or 1.0)
        kept = whole & ~np.isnan(readings[:, DISPLACEMENT]) & ~np.isnan(readings[:, SHEAR])
        self._note_gaps(readings[whole & ~kept])
        for channel, heading in ((VERTICAL, layout.vertical), (NORMAL, layout.normal)):
            if heading:
                self._fill(readings[:, channel], channel)
        for label, span in spans:
            if self._is_shearing(label):
                rows = readings[span] if kept[span].all() else readings[span][kept[span]]
                yield RowRun(replace(origin, label=label), rows)
                continue
            place = values.source.place(block.lines[span.start], block.lines[span.stop - 1])
            values.notes.add(Message("table_not_shearing", label=excerpt(label), place=place))
            if not vocabulary.PAUSED.among(vocabulary.words_of(label)):
                yield RowRun(origin, None)

    def take_gaps(self) -> list[Array]:
        """The readings that the curves lack, with NaN for what is missing."""
        gaps, self._gaps = self._gaps, []
        return gaps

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
                self._values.notes.add(Message("heading_stage_column", column=heading.label))
        if not self._labels:
            return [("", slice(0, count))]
        changes = [dict(self._changes(h.column, block.cells[h.column])) for h in self._labels]
        spans: list[tuple[str, slice]] = []
        starts, parts = sorted(set().union(*changes)), [""] * len(changes)
        for start, end in pairwise([*starts, count]):
            parts = [changed.get(start, part) for changed, part in zip(changes, parts, strict=True)]
            spans.append((" ".join(parts).strip(), slice(start, end)))
        return spans

    def _changes(self, column: int, cells: list[Cell]) -> Iterator[tuple[int, str]]:
        """The first row, and each row at which the label changes."""
        row = 0
        for cell, same in groupby(cells):
            last = self._last_label.get(column, "")
            self._last_label[column] = label = last if cell == "" else _plain_label(cell)
            if label != last or not row:
                yield row, label
            row += len(list(same))

    def _whole_rows(self, block: Block, readings: Array, shearing: Mask) -> Mask:
        layout, x, y = self.layout, readings[:, DISPLACEMENT], readings[:, SHEAR]
        no_x, no_y = np.isnan(x) & shearing, np.isnan(y) & shearing
        whole = shearing & ~no_x & ~no_y
        if not (no_x.any() or no_y.any()):
            return whole
        x_cells, y_cells = block.cells[layout.x.column], block.cells[layout.y.column]
        (blank_x, corrupt_x), (blank_y, corrupt_y) = gaps_in(x_cells, no_x), gaps_in(y_cells, no_y)
        begun, ended = np.maximum.accumulate(whole), ~np.maximum.accumulate(whole[::-1])[::-1]
        ended &= begun
        for index in np.flatnonzero(corrupt_x | corrupt_y).tolist():
            heading, cell = (layout.x, x_cells[index]) if corrupt_x[index] else (layout.y, y_cells[index])
            # Under a shorter curve there may be a footer.
            if not ended[index] or is_number(x_cells[index]) or str(cell)[0].isdigit():
                self._on_problem(self._values.not_a_number(block, heading, index))
        missing = (no_x | no_y) & ~corrupt_x & ~corrupt_y
        if layout.own_export:
            missing &= ~blank_x & ~blank_y
        is_absent = no_y & (no_x | layout.shares_x)  # the row may be there for another curve or channel
        missing &= ~(is_absent & (ended | (~begun & blank_y)))  # padding
        if missing.any():
            notes, lines = self._values.notes, readings[missing, LINE]
            columns = [h.label for h, no in ((layout.x, no_x), (layout.y, no_y)) if (no & missing).any()]
            places = self._values.source.places(lines)
            notes.warn(Message("table_missing_readings", count=len(lines), columns=columns, places=places))
            gaps = readings[missing & ~(is_absent & (layout.shares_x | (blank_x & blank_y)))]
            # Empty cells after a curve only show that it has ended.
            gaps[np.isin(gaps[:, LINE], readings[blank_y, LINE]), DISPLACEMENT] = np.nan
            self._note_gaps(gaps)
        return whole

    def _note_gaps(self, readings: Array) -> None:
        if len(readings):
            self._gaps.append(readings)

    def _channel(self, block: Block, heading: Heading | None, quantity: str, whole: Mask) -> Array | float:
        if heading is None:
            return np.nan
        values, notes = self._values.converted(block, heading, quantity), self._values.notes
        if values is None:
            if not (quantity == "normal" and self._values.options.normal_stresses_kpa):
                hint = self._values.source.encoding_hint
                notes.warn(
                    Message("heading_channel_left_out", column=heading.label, quantity=quantity, hint=hint)
                )
            return np.nan
        gaps = np.isnan(values) & whole
        blank, corrupt = gaps_in(block.cells[heading.column], gaps)
        for index in np.flatnonzero(corrupt).tolist():
            self._on_problem(self._values.not_a_number(block, heading, index, quantity))
        is_guessed = quantity == "normal" and not self._values.options.normal_column
        if is_guessed and NORMAL not in self._last_value and _is_a_short_list(values[whole]):
            options = ["normal_column", "stage_column"]
            at = self._values.source.at(block.line)
            self._on_problem(
                InputError(Message("table_summary_beside", at=at, column=heading.label, options=options))
            )
            return np.nan
        is_slow = self.layout.own_export or 2 * blank.sum() > whole.sum()  # it is not meant to be in each row
        if is_slow and 0 < blank.sum() < whole.sum():
            notes.add(Message("table_slow_channel", column=heading.label))
        if len(lines := np.frombuffer(block.lines, np.int64)[gaps & ~corrupt & ~(blank & is_slow)]):
            places = self._values.source.places(lines.astype(float))
            notes.warn(Message("table_missing_values", count=len(lines), column=heading.label, places=places))
        return values

    def _fill(self, values: Array, channel: int) -> None:
        if np.isnan(values[0]):
            values[0] = self._last_value.get(channel, np.nan)
        if (gaps := np.isnan(values)).any():
            values[:] = values[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(values))))]
        self._last_value[channel] = values[-1]

    def _vertical_sign(self) -> int:
        heading, sense = self.layout.vertical, self._values.options.vertical_positive
        if heading is None:
            return 1
        basis = "option"
        if sense is None:
            named = [w for w in heading.words if w in vocabulary.COMPRESSION or w in vocabulary.DILATION]
            sense = "dilation" if named and named[0] in vocabulary.DILATION else "compression"
            basis = "heading" if named else "assumption"
        self._values.notes.add(Message("heading_vertical_sign", sense=sense, basis=basis))
        return 1 if sense == "compression" else -1


def _is_a_short_list(values: Array) -> bool:
    """Several different values at the top of an otherwise empty column: a summary beside the readings."""
    count = int(np.isnan(values).argmax()) if len(values) else 0
    if not 2 <= count <= len(values) / 2 or not np.isnan(values[count:]).all():
        return False
    return bool(np.ptp(values[:count]) > 0.1 * np.abs(values[:count]).max())


@lru_cache(maxsize=1024)
def _plain_label(cell: Cell) -> str:
    """So that a label that was typed a little differently begins no stage."""
    return " ".join(re.findall(r"[^\W_]+", fold(cell))) if isinstance(cell, str) else f"{cell:g}"


def _names_stages(heading: Heading, cells: list[Cell]) -> bool:
    """A column named "Step" may only number the readings, and one named "Status" may only say OK."""
    if vocabulary.STATE.among(heading.words):
        words = {word for cell in set(cells[:100_000]) for word in vocabulary.words_of(str(cell))}
        return vocabulary.SHEAR.among(words) or vocabulary.NOT_SHEARING.among(words)
    changes = sum(1 for _ in groupby(cell for cell, _ in groupby(cells) if cell != ""))
    return changes <= max(2, len(cells) / 2)
