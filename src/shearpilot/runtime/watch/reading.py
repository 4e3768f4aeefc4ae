"""Reads a followed log off the event loop, and hands on what is new in it."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from shearpilot.importers.growing import GrowingLog, Growth
from shearpilot.importers.log_file import Bookmark, LogFile, NoLogYetError
from shearpilot.importers.tables.box import FileBox
from shearpilot.messages import Message
from shearpilot.runtime.watch.start import LogSetup

Answer = TypeVar("Answer")
SLOW_LOOK_S = 3.0
LINES_READ_AGAIN_AT_A_TIME = 5000


def in_own_thread(work: Callable[[], Answer]) -> "asyncio.Future[Answer]":
    """A network share may hang forever. That must cost no shared thread, and must not delay the exit."""
    answer: Future[Answer] = Future()
    answer.set_running_or_notify_cancel()

    def run() -> None:
        try:
            answer.set_result(work())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=run, name="log", daemon=True).start()
    return asyncio.wrap_future(answer)


class Look(NamedTuple):
    lines: list[str]
    growths: list[Growth]
    box: FileBox | None  # to take for the plan, or to check the plan by


class LogReader:
    def __init__(
        self,
        setup: LogSetup,
        within: tuple[Path, ...] | None,
        bookmark: Bookmark,
        needs_box: Callable[[], bool],
    ) -> None:
        self.file = LogFile(setup.path, setup.options.encoding, within, bookmark)
        self.log = GrowingLog(setup.path, setup.options)
        self._is_box_given, self._needs_box = setup.is_box_given, needs_box
        self._notes_told = 0

    async def look(self, on_trouble: Callable[[Message], None]) -> Look | None:
        """None if the file cannot be read. `on_trouble` is told why, and also while it does not answer."""
        looking = in_own_thread(lambda: self._parsed(self.file.look()))
        while not (await asyncio.wait([looking], timeout=SLOW_LOOK_S))[0]:
            on_trouble(Message("watch_file_not_answering", path=self.file.file))
        try:
            return looking.result()
        except NoLogYetError:
            on_trouble(Message("watch_no_log_yet", path=self.file.file))
        except OSError as error:
            on_trouble(Message("watch_file_unreadable", path=self.file.file, cause=error.strerror))
        return None

    async def read_again(self, texts: list[str]) -> AsyncIterator[Look]:
        """The text that a record holds. It is used up, to free its memory."""

        def parse(lines: list[str]) -> Look:
            self.file.remember(lines)
            return self._parsed(lines)

        lines: list[str] = []
        while texts:
            lines += texts.pop(0).split("\n")
            if len(lines) >= LINES_READ_AGAIN_AT_A_TIME or not texts:
                yield await in_own_thread(partial(parse, lines))
                lines = []
        self._notes_told = len(self.log.notes.lines)

    def new_notes(self) -> Iterator[tuple[Message, bool]]:
        """On how the log is being read, each with whether it is a warning."""
        notes = self.log.notes
        new, self._notes_told = notes.lines[self._notes_told :], len(notes.lines)
        for note in new:
            if note.code != "table_not_shearing":
                yield note, note in notes.warnings

    def _parsed(self, lines: list[str]) -> Look:
        growths = self.log.feed(lines, self.file.bookmark.encoding)
        if not (growths and self._needs_box()):
            return Look(lines, growths, None)
        return Look(lines, growths, self.log.stated_box() if self._is_box_given else self.log.box())
