"""The service's log. A thread writes it, since a blocked terminal, pipe or disk must not delay the rigs.

Its text goes to standard error. A journal among the runs keeps the same entries as data, for `support`.
"""

import json
import logging
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from queue import Full, Queue

from shearpilot.core.errors import ShearpilotError
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as

MAX_WAITING = 10_000
FLUSH_WITHIN_S = 2.0
JOURNALS = "service-log"
MAX_JOURNAL_BYTES = 500_000  # One older file is kept too.


class _Handler(logging.Handler):
    def __init__(self, line_of: Callable[[logging.LogRecord], str], write: Callable[[str], None]) -> None:
        super().__init__()
        self._line_of, self._write = line_of, write
        self._lines: Queue[str] = Queue(MAX_WAITING)
        self._writer = threading.Thread(target=self._write_lines, name="log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            self._put(self._line_of(record))
        except Exception as error:  # handleError would write to a stream that may block
            self._put(f"{record.pathname}:{record.lineno}: {error!r}")

    def finish(self) -> None:
        logging.getLogger().removeHandler(self)
        self._put("")
        self._writer.join(FLUSH_WITHIN_S)

    def _put(self, line: str) -> None:
        with suppress(Full):
            self._lines.put_nowait(line)

    def _write_lines(self) -> None:
        while line := self._lines.get():
            with suppress(OSError, ValueError):
                self._write(line)


_handlers: list[_Handler] = []


@contextmanager
def logging_to_stderr() -> Iterator[None]:
    formatter = logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S")

    def text_of(record: logging.LogRecord) -> str:
        with reading_as("terminal"):  # also while a page is being answered
            return formatter.format(record)

    def write(line: str) -> None:
        sys.stderr.write(printable(line) + "\n")
        sys.stderr.flush()

    _add(_Handler(text_of, write))
    logging.getLogger("shearpilot").setLevel(logging.INFO)
    try:
        yield
    finally:
        while _handlers:
            _handlers.pop().finish()


def keep_journal(runs: Path, process: str) -> None:
    """For as long as this process is in `logging_to_stderr`."""
    if _handlers:
        _add(_Handler(_data_of, partial(_append, runs / JOURNALS / f"{process}.jsonl")))


def _add(handler: _Handler) -> None:
    _handlers.append(handler)
    logging.getLogger().addHandler(handler)


def _data_of(record: logging.LogRecord) -> str:
    """No text, since a library's or an error's own words may hold anything."""
    given = [each.message if isinstance(each, ShearpilotError) else each for each in record.args or ()]
    steps = []
    if error := record.exc_info and record.exc_info[1]:
        frames = traceback.walk_tb(error.__traceback__)
        steps = [
            *(f"{frame.f_globals.get('__name__')}:{line}" for frame, line in frames),
            type(error).__name__,
        ]
    entry = {
        "utc_s": record.created,
        "level": record.levelname,
        "where": f"{record.module}:{record.lineno}",
        "messages": [each.data() for each in given if isinstance(each, Message)],
        "traceback": steps,
    }
    return json.dumps(entry)


def _append(path: Path, line: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        file.write(line + "\n")
    if path.stat().st_size > MAX_JOURNAL_BYTES:
        path.replace(path.with_suffix(".jsonl.old"))
