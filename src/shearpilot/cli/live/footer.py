"""Lines fixed at the foot of a terminal, so that messages scroll and the operator can type above them."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console, RenderableType

_SAVE_CURSOR, _RESTORE_CURSOR = "\x1b7", "\x1b8"


class Footer:
    def __init__(self, console: Console, height: int) -> None:
        self._console, self._height = console, height

    @contextmanager
    def reserved(self) -> Iterator[None]:
        self._write("\n" * self._height + f"\x1b[{self._height}A")
        try:
            yield
        finally:
            self._write(f"{_SAVE_CURSOR}\x1b[r{_RESTORE_CURSOR}\x1b[J")

    def show(self, content: RenderableType) -> None:
        with self._console.capture() as rendered:
            self._console.print(content)
        scrolling = max(1, self._console.height - self._height)  # each time, as the window may be resized
        lines = rendered.get().splitlines()[: self._height]
        drawn = "".join(f"\x1b[{scrolling + row};1H\x1b[2K{line}" for row, line in enumerate(lines, 1))
        self._write(f"{_SAVE_CURSOR}\x1b[1;{scrolling}r{drawn}{_RESTORE_CURSOR}")

    def _write(self, codes: str) -> None:
        self._console.file.write(codes)
        self._console.file.flush()
