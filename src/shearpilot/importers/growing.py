"""Follows a text log that another program is writing. Each look costs only what is new."""

import codecs
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.ds7 import is_ds7
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_LINE_CHARACTERS, MIN_POINTS, ReadOptions
from shearpilot.importers.stages.readings import OnProblem
from shearpilot.importers.stages.sheet import SheetReader
from shearpilot.importers.stages.splitter import Pass
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.headings import ColumnRole, read_heading
from shearpilot.importers.tables.rows import find_separator, split_lines
from shearpilot.importers.tables.sheets import text_source
from shearpilot.importers.tables.text import file_text
from shearpilot.importers.tables.workbooks import is_workbook
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

CHUNK_BYTES = 1_000_000
REMEMBERED_BYTES = 512
LINES_TO_JUDGE_BY = 40


class FileReplacedError(Exception):
    """The file no longer holds what was read from it."""


@dataclass(frozen=True)
class Growth:
    current: Pass
    before: Pass | None
    readings: Array  # the new ones


class GrowingLog:
    def __init__(self, path: Path, options: ReadOptions, notes: Notes, on_problem: OnProblem) -> None:
        self.path = path
        self.bytes_read = 0
        self.behind = False  # more than one look's worth was waiting
        self._options, self._notes, self._on_problem = options, notes, on_problem
        self._last_bytes = b""
        self._was_short = False
        self._head = b""  # all of the file, until its dialect is known
        self._reading: tuple[io.IncrementalNewlineDecoder, SheetReader] | None = None
        self._half_line = ""
        self._lines_read = 0
        self._handed_on: dict[int, tuple[int, int]] = {}  # by track: a pass, and a count of its readings

    def look(self) -> list[Growth]:
        """Raises OSError while the file is away or locked."""
        chunk = self._new_bytes()
        if chunk and self._reading is None:
            self._head += chunk
            self._reading, chunk = self._judge_dialect(), self._head
        if not chunk or self._reading is None:
            return []
        decoder, sheet = self._reading
        *lines, self._half_line = (self._half_line + decoder.decode(chunk).replace("\ufeff", "")).split("\n")
        if len(self._half_line) > MAX_LINE_CHARACTERS:
            lines.append(self._half_line)  # to raise the error
        sheet.scanner.feed_all(split_lines(lines, sheet.source, self._lines_read + 1))
        self._lines_read += len(lines)
        scanner = sheet.scanner
        if not scanner.blocks and scanner.rows_skipped >= MIN_POINTS and not _is_consolidating(sheet):
            raise sheet.no_table()
        if sheet.tracks or sum(len(b.lines) + len(b.misshapen) for b in scanner.blocks) >= MIN_POINTS:
            sheet.convert()
        return list(self._growth(sheet))

    @property
    def has_readings(self) -> bool:
        return self._reading is not None and any(track.count for track in self._reading[1].tracks)

    def box(self) -> FileBox | None:
        return self._reading[1].box_for(self._reading[1].scanner.blocks[-1]).box if self._reading else None

    def _new_bytes(self) -> bytes:
        # Opened afresh each time, so that the other program stays free to rename or delete it.
        with self.path.open("rb") as file:
            file.seek(self.bytes_read - len(self._last_bytes))
            again, chunk = file.read(len(self._last_bytes)), file.read(CHUNK_BYTES)
        self.behind = len(chunk) == CHUNK_BYTES
        if again != self._last_bytes:
            # Some programs save by writing the whole file again, so a short one is re-checked.
            if self._was_short or len(again) == len(self._last_bytes):
                raise FileReplacedError
            self._was_short = True
            return b""
        self._was_short = False
        self.bytes_read += len(chunk)
        self._last_bytes = (again + chunk)[-REMEMBERED_BYTES:]
        return chunk

    def _judge_dialect(self) -> tuple[io.IncrementalNewlineDecoder, SheetReader] | None:
        if is_workbook(self._head) or is_ds7(self._head):
            raise InputError(Message("log_not_text", file=self.path))
        file = file_text(self._head, self._options.encoding, self.path)
        lines = [line for line in file.text.split("\n")[:-1] if line.strip()]
        last = lines[-LINES_TO_JUDGE_BY:]
        with_numbers = [line for line in last if self._options.separator or find_separator([line])]
        # A title may hold numbers too, but seldom on several lines in a row.
        if len(with_numbers) < MIN_POINTS or (
            with_numbers[-MIN_POINTS:] != last[-MIN_POINTS:] and len(with_numbers) < 2 * MIN_POINTS
        ):
            if len(self._head) >= CHUNK_BYTES:
                raise InputError(Message("log_no_readings", file=self.path, options=["separator"]))
            return None
        separator = self._options.separator or find_separator(with_numbers[-2 * MIN_POINTS :]) or ","
        source = text_source(self.path, file, separator, self._notes)
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(file.encoding)("replace"), True)
        return decoder, SheetReader(source, self._options, self._notes, self._on_problem)

    def _growth(self, sheet: SheetReader) -> Iterator[Growth]:
        for number, track in enumerate(sheet.tracks):
            passes = track.splitter.passes
            first, count = self._handed_on.get(number, (0, 0))
            for index in range(first, len(passes)):
                start = count if index == first else 0
                if len(passes[index]) > start:
                    yield Growth(
                        passes[index], passes[index - 1] if index else None, passes[index].readings(start)
                    )
                self._handed_on[number] = index, len(passes[index])


def _is_consolidating(sheet: SheetReader) -> bool:
    """The table of the shear may yet follow one of time and settlement."""
    roles = {read_heading(0, str(cell)).role for _, cells in sheet.scanner.first_text for cell in cells}
    return ColumnRole.VERTICAL in roles and ColumnRole.SHEAR not in roles
