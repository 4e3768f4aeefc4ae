"""The lines of a log that another program is writing, each once, whatever happens to its file.

A logger may rename its file and start another, empty it, write it all again, or pad it with zero bytes.
None of that says anything of the soil, so it is all hidden here: the caller gets one unbroken text.
"""

import codecs
import os
import re
import time
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.ds7 import is_ds7
from shearpilot.importers.tables.text import file_text
from shearpilot.importers.tables.workbooks import is_workbook
from shearpilot.messages import Message

CHUNK_BYTES = 131_072
REMEMBERED_BYTES = 512
CONVINCING_ROWS = 5
COARSEST_FILE_TIME_S = 2.0
SLOW_LISTING_S = 0.02
LOG_SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".log", ".asc", ".prn", ".gds", ".lvm")

_NUMBER = re.compile(r'(?<![^\s,;|"])[-+]?\.?\d[\d.]*(?:[eE][-+]?\d+)?(?![^\s,;|"])')
_WORD = re.compile(r"[^\W\d_]{2,}")
_BYTE_ORDERS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


@dataclass(frozen=True)
class Bookmark:
    """How far a log has been read. Runs store it."""

    file: str = ""
    offset: int = 0  # just after a line's end
    last_bytes: str = ""  # before the offset, in hexadecimal
    modified_s: float = 0.0
    encoding: str | None = None  # None while all is ASCII


class NoLogYetError(FileNotFoundError):
    """The folder is there, but the frame has written nothing in it."""


def is_row(line: str) -> bool:
    numbers = len(_NUMBER.findall(line))
    return numbers >= 2 and numbers >= len(_WORD.findall(line))


def check_within(path: Path, folders: Sequence[Path]) -> None:
    """By its name first, so that no other PC is asked for a path that is not allowed."""
    named = Path(os.path.abspath(path))  # noqa: PTH100 (resolve would follow it)
    is_named_within = any(named.is_relative_to(os.path.abspath(folder)) for folder in folders)  # noqa: PTH100
    if not (is_named_within and any(path.resolve().is_relative_to(each.resolve()) for each in folders)):
        raise InputError(Message("log_not_allowed", "path", folders=list(folders)))


class _Repeats:
    """Drops the start of a file, as far as it repeats what was read before."""

    def __init__(self, hashes: "array[int]", last_row: str) -> None:
        self.is_over = False
        self._known, self._last_row = np.sort(np.array(hashes)), last_row
        self._held: list[str] = []
        self._known_in_a_row: set[str] = set()
        self._new_rows = 0
        self._is_copy = False

    def new_among(self, lines: list[str]) -> list[str]:
        hashes = np.fromiter(map(_hash, lines), np.int64, len(lines))
        places = np.searchsorted(self._known, hashes).clip(max=len(self._known) - 1)
        for index, is_known in enumerate((self._known[places] == hashes).tolist()):
            self._take(lines[index], is_known)
            if self._new_rows >= CONVINCING_ROWS:
                self.is_over = True
                return self._held + lines[index + 1 :]
        # One new row is enough, unless it may be a changed one in the middle of a copy.
        self.is_over = self._new_rows > 0 and not (self._is_copy or self._known_in_a_row)
        return self._held if self.is_over else []

    def _take(self, line: str, is_known: bool) -> None:
        self._held.append(line)
        if not is_row(line):
            return
        if line.split() == self._last_row.split():
            self._held, self._known_in_a_row, self._new_rows, self._is_copy = [], set(), 0, False
        elif not is_known:
            self._known_in_a_row.clear()
            self._new_rows += 1
        elif len(self._known_in_a_row) < CONVINCING_ROWS:
            self._known_in_a_row.add(line)
        else:
            self._held, self._new_rows, self._is_copy = [], 0, True


def _hash(line: str) -> int:
    return hash(line.replace(" ", ""))


class LogFile:
    """`path` is a file, or a folder whose newest log is meant. Nothing outside `within` is opened."""

    def __init__(
        self,
        path: Path,
        encoding: str | None = None,
        within: Sequence[Path] | None = None,
        bookmark: Bookmark | None = None,
    ) -> None:
        self.bookmark = self._at = bookmark or Bookmark()  # `_at` is ahead while repeats are being dropped
        self.behind = False  # another look will find more at once
        self._path, self._given_encoding, self._within = path, encoding, within
        self._hashes = array("q")
        self._last_row = self._half_line = self._half_line_before = ""
        self._repeats: _Repeats | None = None
        self._old_sizes: dict[Path, int] | None = None  # of a folder's logs from before this test
        self._left_sizes: dict[Path, int] = {}
        self._next_listing_s = 0.0

    @property
    def file(self) -> Path:
        return Path(self._at.file) if self._at.file else self._path

    def remember(self, lines: list[str]) -> None:
        """On resuming, give it the lines that it gave before."""
        self._hashes.extend(map(_hash, lines))
        self._last_row = next(filter(is_row, reversed(lines)), self._last_row)

    def look(self) -> list[str]:
        """The whole lines that are new. Raises OSError while the log is away or locked."""
        self.behind = False
        if not self._at.file:
            self._at = replace(self._at, file=str(self._first_file()))
        try:
            lines = self._read()
        except FileNotFoundError:
            if not (self._follow_the_move() or self._go_to_next_file()):
                raise
            return []
        if lines is None:
            if not self._follow_the_move():
                self._begin(self.file)
            return []
        if not lines:
            self._go_to_next_file()
        if self._repeats:
            lines = self._repeats.new_among(lines)
            if not self._repeats.is_over:
                return []
        self._repeats, self.bookmark = None, self._at
        self.remember(lines)
        return lines

    def _read(self) -> list[str] | None:
        """None if the file no longer holds what was read from it."""
        self._check(self.file)
        at, before = self._at, bytes.fromhex(self._at.last_bytes)
        # Opened again each time, so that the other program stays free to rename or delete it.
        with self.file.open("rb") as file:
            file.seek(at.offset - len(before))
            if file.read(len(before)) != before:
                return None
            chunk, status = file.read(CHUNK_BYTES), os.fstat(file.fileno())
            file.seek(max(0, status.st_size - 2))
            is_padded = not any(file.read(2))
        if not at.offset and (is_workbook(chunk) or is_ds7(chunk)):
            raise InputError(Message("log_not_text", file=self.file))
        encoding = _BYTE_ORDERS.get(chunk[:2]) if not at.offset else None
        encoding = encoding or at.encoding or self._given_encoding
        end = _end_of_lines(chunk, encoding)
        text, encoding = self._decoded(chunk[:end], encoding)
        self._half_line = chunk[end:].decode(encoding or "ascii", "ignore").strip("\0") or self._half_line
        if end and end == len(chunk):
            self._half_line = ""
        if not end and len(chunk) == CHUNK_BYTES and not is_padded:
            end = len(chunk) if any(chunk[:2]) or not any(chunk) else chunk.index(chunk.lstrip(b"\0")) & ~1
        self.behind = bool(end) and len(chunk) == CHUNK_BYTES
        last_bytes = (before + chunk[:end])[-REMEMBERED_BYTES:].hex()
        self._at = Bookmark(at.file, at.offset + end, last_bytes, status.st_mtime, encoding)
        if before.rstrip(b"\0").endswith(b"\r"):
            text = text.removeprefix("\n")
        return self._joined(re.split("\r\n|\r|\n", text)[:-1])

    def _decoded(self, content: bytes, encoding: str | None) -> tuple[str, str | None]:
        if not self._hashes and content.strip(b"\0"):  # It refuses what is no text, and an unknown encoding.
            file_text(content if encoding else content.replace(b"\0", b""), encoding, self.file)
        if encoding is None and not content.isascii():
            with suppress(InputError):
                encoding = file_text(content.replace(b"\0", b""), None, self.file).encoding
        return re.sub("[\0\x1a\ufeff]+", "", content.decode(encoding or "ascii", "replace")), encoding

    def _joined(self, lines: list[str]) -> list[str]:
        """A row may be cut in two by the change of file."""
        if lines and self._half_line_before:
            whole, self._half_line_before = self._half_line_before + lines[0], ""
            usual, joined, alone = (len(_NUMBER.findall(line)) for line in (self._last_row, whole, lines[0]))
            if joined == usual and is_row(whole) and (alone < usual or not lines[0].startswith(whole[:1])):
                lines[0] = whole
        return lines

    def _check(self, file: Path) -> None:
        if self._within is not None:
            check_within(file, self._within)
        if file.exists() and not file.is_file():
            raise InputError(Message("import_not_a_file", file=file))

    def _begin(self, file: Path) -> None:
        self._left_sizes[self.file] = _size_of(self.file)
        self._at = Bookmark(str(file), encoding=self._at.encoding)
        self._half_line_before, self._half_line = self._half_line, ""
        self._repeats = _Repeats(self._hashes, self._last_row) if self._last_row else None
        self.behind = True

    def _first_file(self) -> Path:
        if self._within is not None:
            check_within(self._path, self._within)
        if not self._path.is_dir():
            self._path.stat()
            return self._path
        logs = self._logs_in_the_folder()
        if self._old_sizes is None:
            self._old_sizes = {file: status.st_size for file, status in logs[:-1]}
        if not logs:
            raise NoLogYetError
        return logs[-1 if self._old_sizes else 0][0]

    def _follow_the_move(self) -> bool:
        """To where the file was renamed or copied, since rows may have reached it after the last look."""
        at, before = self._at, bytes.fromhex(self._at.last_bytes)
        if self._repeats or not self._last_row:
            return False
        for other, status in reversed(self._files_in(self.file.parent)):
            if status.st_mtime < at.modified_s - COARSEST_FILE_TIME_S:
                break
            with suppress(OSError, InputError):
                self._check(other)
                with other.open("rb") as file:
                    file.seek(at.offset - len(before))
                    if other != self.file and any(before) and file.read(len(before)) == before:
                        self._left_sizes[self.file] = 0
                        self._at, self.behind = replace(at, file=str(other)), True
                        return True
        return False

    def _go_to_next_file(self) -> bool:
        following = next(self._newer_logs() if self._path.is_dir() else self._rest_of_the_rotation(), None)
        if following:
            self._begin(following)
        return following is not None

    def _rest_of_the_rotation(self) -> Iterator[Path]:
        if self.file == self._path:
            return
        for file, status in self._files_in(self._path.parent):
            is_rotated = re.fullmatch(rf"{re.escape(self._path.name)}[-._][-\d_.]+", file.name)
            if is_rotated and file != self.file and status.st_mtime > self._at.modified_s > 0:
                yield file
        if _size_of(self._path):
            yield self._path

    def _newer_logs(self) -> Iterator[Path]:
        """An old log counts only once it is written again. Somebody may have just opened and saved it."""
        if (started_s := time.monotonic()) < self._next_listing_s:
            return
        logs = self._logs_in_the_folder()
        if (took_s := time.monotonic() - started_s) > SLOW_LISTING_S:
            self._next_listing_s = started_s + 10 * min(took_s, 1.0)
        if self._old_sizes is None:
            self._old_sizes = {file: s.st_size for file, s in logs if s.st_mtime < self.bookmark.modified_s}
        for file, status in logs:
            if file in self._left_sizes:
                has_news = status.st_size != self._left_sizes[file]
            else:
                has_news = file not in self._old_sizes or status.st_size < self._old_sizes[file] / 2
            if has_news and file != self.file and self._has_rows(file):
                yield file

    def _has_rows(self, file: Path) -> bool:
        with suppress(OSError, InputError):
            self._check(file)
            with file.open("rb") as opened:
                head = opened.read(CHUNK_BYTES).replace(b"\0", b"").decode("ascii", "replace")
            return any(map(is_row, head.splitlines()))
        return False

    def _logs_in_the_folder(self) -> list[tuple[Path, os.stat_result]]:
        return [each for each in self._files_in(self._path) if each[0].suffix.lower() in LOG_SUFFIXES]

    @staticmethod
    def _files_in(folder: Path) -> list[tuple[Path, os.stat_result]]:
        """Oldest first, and without links."""
        files = []
        with os.scandir(folder) as entries:
            for entry in entries:
                with suppress(OSError):
                    if entry.is_file(follow_symlinks=False) and not entry.name.startswith((".", "~")):
                        files.append((Path(entry.path), entry.stat()))
        return sorted(files, key=lambda each: (each[1].st_mtime, each[0]))


def _size_of(file: Path) -> int:
    try:
        return file.stat().st_size
    except OSError:
        return 0


def _end_of_lines(chunk: bytes, encoding: str | None) -> int:
    """What follows is half a line, or padding, and is read again."""
    end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
    if not (end and encoding and re.match("utf.?16", encoding, re.IGNORECASE)):
        return end
    units = np.frombuffer(chunk[: len(chunk) & ~1], ">u2" if encoding.lower().endswith("be") else "<u2")
    return 2 * (int(np.flatnonzero((units == ord("\n")) | (units == ord("\r"))).max(initial=-1)) + 1)
