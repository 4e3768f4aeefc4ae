"""A framed panel on the last lines of a terminal, under text that goes on scrolling.

It is drawn with the terminal's own codes: a library's layout would cost more than the test itself.
"""

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Literal, TextIO

Style = Literal["", "bold", "dim", "cyan", "yellow", "bold yellow", "bold red"]
Row = tuple[str, Style]

ROWS = 4
HEIGHT = ROWS + 2
_CODES = {"bold": "1", "dim": "2"}
_COLOURS = {"red": "31", "yellow": "33", "cyan": "36"}
_SAVE_CURSOR, _RESTORE_CURSOR = "\x1b7", "\x1b8"
_NO_WRAPPING, _WRAPPING = "\x1b[?7l", "\x1b[?7h"
_IN_ASCII = str.maketrans("╭╮╰╯─│━…", "++++-|=~")


def takes_codes(terminal: TextIO) -> bool:
    if not terminal.isatty() or os.environ.get("TERM", "").lower() in ("dumb", "unknown"):
        return False
    if sys.platform == "win32":
        from rich.console import detect_legacy_windows

        return not detect_legacy_windows()
    return True


class Footer:
    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._codes = _CODES if os.environ.get("NO_COLOR") else _CODES | _COLOURS
        self._has_unicode = terminal.encoding.lower().startswith("utf")

    @contextmanager
    def reserved(self) -> Iterator[None]:
        self._write("\n" * HEIGHT + f"\x1b[{HEIGHT}A")
        try:
            yield
        finally:
            self._write(f"{_SAVE_CURSOR}\x1b[r{_RESTORE_CURSOR}\x1b[J")

    def print_above(self, text: str, style: Style) -> None:
        self._write(f"{self._styled(text, style)}\n")

    def show(self, title: str, rows: Sequence[Row | float], hint: str) -> None:
        """A number among the rows is a bar, full at 1."""
        columns, height = self._size()  # each time, as the window may be resized
        width, scrolling = max(1, columns - 4), max(1, height - HEIGHT)
        lines = [
            f"╭─{f' {_cut(title, width - 2)} ':─<{width}}─╮",
            # The terminal places the right edge, since some characters are two columns wide.
            *(f"│ {self._row(row, width)}\x1b[{columns}G│" for row in rows),
            f"╰─{f' {_cut(hint, width - 2)} ' if hint else '':─^{width}}─╯",
        ]
        drawn = "".join(f"\x1b[{scrolling + row};1H\x1b[2K{line}" for row, line in enumerate(lines, 1))
        drawn = drawn if self._has_unicode else drawn.translate(_IN_ASCII)
        self._write(f"{_SAVE_CURSOR}\x1b[1;{scrolling}r{_NO_WRAPPING}{drawn}{_WRAPPING}{_RESTORE_CURSOR}")

    def _row(self, row: Row | float, width: int) -> str:
        if isinstance(row, tuple):
            return self._styled(_cut(row[0], width), row[1])
        done = round(width * min(max(row, 0.0), 1.0))
        return self._styled("━" * done, "cyan") + self._styled("─" * (width - done), "dim")

    def _styled(self, text: str, style: Style) -> str:
        codes = ";".join(self._codes[word] for word in style.split() if word in self._codes)
        return f"\x1b[{codes}m{text}\x1b[0m" if codes else text

    def _size(self) -> os.terminal_size:
        with suppress(OSError):
            if all(size := os.get_terminal_size(self._terminal.fileno())):
                return size
        return shutil.get_terminal_size()

    def _write(self, codes: str) -> None:
        self._terminal.write(codes)
        self._terminal.flush()


def _cut(text: str, width: int) -> str:
    text = text.replace("\n", " ")
    return text if len(text) <= width else text[: max(0, width - 1)] + "…"
