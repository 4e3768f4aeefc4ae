"""Turns the lines of a growing log into passes of the box. Each call costs only what is new."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_TEXT_ROWS, MIN_POINTS, NO_OPTIONS, ReadOptions
from shearpilot.importers.stages.readings import DISPLACEMENT, LINE, NORMAL, SHEAR, WIDTH
from shearpilot.importers.stages.sheet import SheetReader
from shearpilot.importers.stages.splitter import (
    CONFIRMING_READINGS,
    LOADED_KPA,
    Pass,
    Reading,
    Splitter,
    is_standing,
)
from shearpilot.importers.tables.box import FileBox, find_box
from shearpilot.importers.tables.headings import ColumnRole, read_heading
from shearpilot.importers.tables.rows import find_separator, split_lines
from shearpilot.importers.tables.scanner import Block
from shearpilot.importers.tables.sheets import text_source
from shearpilot.importers.tables.text import FileText
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

LINES_TO_JUDGE_BY = 40
MAX_BAD_ROWS_TOLD = 20
UNLOADED, RELOADED = 0.2, 0.7  # of the shear stress before
RELAXED = 0.99


@dataclass(frozen=True)
class Growth:
    table: int  # counted from 0. A new one begins where the columns change
    current: Pass
    before: Pass | None
    readings: Array  # the new ones

    @property
    def first_line(self) -> int:
        return int(self.current.flat[LINE])


class _LogSplitter(Splitter):
    """Where a log has no normal stress and names no stage, taking the shear load off ends a pass too.

    What is handed on cannot be taken back, so a stress that falls at rest is held until the box moves on.
    """

    _unloaded = 0  # readings in a row

    @property
    def is_in_a_pass(self) -> bool:
        return self._open is not None

    def _says_no_stage(self, normal_kpa: float) -> bool:
        return math.isnan(normal_kpa) and not (self._origin.label or self._origin.title)

    def _shear_at_once(self, batch: Array) -> bool:
        largest_kpa = max(self._last_kpa, batch[:, SHEAR].max())
        if batch[-1, SHEAR] < RELAXED * largest_kpa:
            return False
        may_unload = self._unloaded or batch[:, SHEAR].min() < UNLOADED * largest_kpa
        return not (may_unload and self._says_no_stage(batch[0, NORMAL])) and super()._shear_at_once(batch)

    def _moves_on(self, current: Pass, reading: Reading) -> bool:
        moved_mm = reading[DISPLACEMENT] - self._front_mm
        if moved_mm <= 0 or reading[SHEAR] >= self._last_kpa:
            return moved_mm > 0
        pace_mm = (self._front_mm - self._start_mm) / len(current)
        return not is_standing(moved_mm, len(self._held) // WIDTH + 1, pace_mm)

    def _end_pass(self, current: Pass, *, keep_all: bool) -> None:
        super()._end_pass(current, keep_all=False)

    def _shear(self, reading: Reading) -> None:
        is_low = reading[SHEAR] < (RELOADED if self._unloaded else UNLOADED) * self._last_kpa
        if not (is_low and self._last_kpa > 2 * LOADED_KPA and self._says_no_stage(reading[NORMAL])):
            self._unloaded = 0
            super()._shear(reading)
            return
        self._held.extend(reading)
        self._unloaded += 1
        if self._open is not None and self._unloaded >= CONFIRMING_READINGS:
            self._unloaded = 0
            self._end_pass(self._open, keep_all=False)
            self._take(self._release())


class LogSheet(SheetReader):
    def _begin(self, block: Block) -> None:
        known = len(self.tracks)
        super()._begin(block)
        for track in self.tracks[known:]:
            track.splitter = _LogSplitter()


class GrowingLog:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.line_count = 0
        self.notes = Notes()  # how it is being read
        self._path, self._options = path, options
        self._head: list[str] = []  # all the lines, until their dialect is known
        self._sheet: SheetReader | None = None
        self._bad_rows = 0
        self._handed_on: dict[int, tuple[int, int]] = {}  # by track: a pass, and a count of its readings

    def feed(self, lines: list[str], encoding: str | None = None) -> list[Growth]:
        self.line_count += len(lines)
        if lines and self._sheet is None:
            self._head += lines
            self._sheet, lines = self._judge_dialect(encoding), self._head
        if not lines or (sheet := self._sheet) is None:
            return []
        self._head, scanner = [], sheet.scanner
        scanner.feed_all(split_lines(lines, sheet.source, self.line_count - len(lines) + 1))
        if not scanner.blocks and scanner.rows_skipped >= MIN_POINTS and not _is_consolidating(sheet):
            raise sheet.no_table()
        if sheet.tracks or sum(len(b.lines) + len(b.malformed) for b in scanner.blocks) >= MIN_POINTS:
            sheet.convert()
        return list(self._growth(sheet))

    @property
    def reading_count(self) -> int:
        return sum(track.count for track in self._sheet.tracks) if self._sheet else 0

    @property
    def is_shearing(self) -> bool:
        """False once the readings show that the newest pass is over."""
        splitter = self._sheet.tracks[-1].splitter if self._sheet and self._sheet.tracks else None
        return isinstance(splitter, _LogSplitter) and splitter.is_in_a_pass

    def box(self) -> FileBox | None:
        sheet = self._sheet
        return sheet.box_for(sheet.scanner.blocks[-1]).box if sheet and sheet.scanner.blocks else None

    def stated_box(self) -> FileBox | None:
        """The one that the log's own newest title states, whatever the options say."""
        blocks = self._sheet.scanner.blocks if self._sheet else []
        mark = self._sheet.values.mark if self._sheet else None
        return next(
            filter(None, (find_box(block.title, NO_OPTIONS, mark).box for block in blocks[::-1])), None
        )

    def _judge_dialect(self, encoding: str | None) -> SheetReader | None:
        last = [line for line in self._head if line.strip()][-LINES_TO_JUDGE_BY:]
        with_numbers = [line for line in last if self._options.separator or find_separator([line])]
        # A title may hold numbers too, but seldom on several lines in a row.
        if len(with_numbers) < MIN_POINTS or (
            with_numbers[-MIN_POINTS:] != last[-MIN_POINTS:] and len(with_numbers) < 2 * MIN_POINTS
        ):
            if len(self._head) >= MAX_TEXT_ROWS:
                raise InputError(Message("log_no_readings", file=self._path, options=["separator"]))
            return None
        separator = self._options.separator or find_separator(with_numbers[-2 * MIN_POINTS :]) or ","
        encoding = encoding or "utf-8"
        file = FileText("", encoding, not self._options.encoding and not encoding.startswith("utf"))
        source = text_source(self._path, file, separator, self.notes)
        return LogSheet(source, self._options, self.notes, self._skip_row)

    def _skip_row(self, problem: InputError) -> None:
        self._bad_rows += 1
        if self._bad_rows >= MAX_BAD_ROWS_TOLD and not self.reading_count:
            raise problem
        if self._bad_rows <= MAX_BAD_ROWS_TOLD or self._bad_rows % 1000 == 0:
            self.notes.warn(Message("log_bad_row", count=self._bad_rows, problem=problem))

    def _growth(self, sheet: SheetReader) -> Iterator[Growth]:
        for number, track in enumerate(sheet.tracks):
            passes = track.splitter.passes
            first, count = self._handed_on.get(number, (0, 0))
            for index in range(first, len(passes)):
                start, before = count if index == first else 0, passes[index - 1] if index else None
                if len(passes[index]) > start:
                    yield Growth(number, passes[index], before, passes[index].readings(start))
                self._handed_on[number] = index, len(passes[index])


def _is_consolidating(sheet: SheetReader) -> bool:
    """The table of the shear may yet follow one of time and settlement."""
    roles = {read_heading(0, str(cell)).role for _, cells in sheet.scanner.first_text for cell in cells}
    return ColumnRole.VERTICAL in roles and ColumnRole.SHEAR not in roles
