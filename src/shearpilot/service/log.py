"""The service's log. A thread writes it, since a blocked terminal or pipe must not hold up the rigs."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Full, Queue

from shearpilot.core.text import printable
from shearpilot.messages.reader import reading_as

MAX_WAITING = 10_000
FLUSH_WITHIN_S = 2.0


class _Handler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: Queue[str] = Queue(MAX_WAITING)

    def emit(self, record: logging.LogRecord) -> None:
        try:
            with reading_as("terminal"):  # also while a page is being answered
                self.put(self.format(record))
        except Exception as error:  # handleError would write to a stream that may block
            self.put(f"{record.pathname}:{record.lineno}: {error!r}")

    def put(self, line: str) -> None:
        with suppress(Full):
            self.lines.put_nowait(line)


@contextmanager
def logging_to_stderr() -> Iterator[None]:
    def write_lines() -> None:
        while line := handler.lines.get():
            with suppress(OSError, ValueError):
                sys.stderr.write(printable(line) + "\n")
                sys.stderr.flush()

    handler = _Handler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.getLogger().addHandler(handler)
    logging.getLogger("shearpilot").setLevel(logging.INFO)
    writer = threading.Thread(target=write_lines, name="log", daemon=True)
    writer.start()
    try:
        yield
    finally:
        handler.put("")
        writer.join(FLUSH_WITHIN_S)
