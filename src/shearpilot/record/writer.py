"""Records a test as it goes. Callers only queue; one thread commits."""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel

from shearpilot.core.errors import RecordError
from shearpilot.core.shipped import VERSION
from shearpilot.core.signals import Reading
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome, Sample
from shearpilot.plan.states import State
from shearpilot.predict.estimate import Estimate
from shearpilot.record.catalogue import next_sequence
from shearpilot.record.rescue import is_temporary
from shearpilot.record.rows import (
    OUTCOME_KINDS,
    RecordedCommand,
    Row,
    command_row,
    event_row,
    json_and_data,
    reading_row,
    with_stored_notes,
)
from shearpilot.record.schema import LOG_TEXT
from shearpilot.record.store import Store

COMMIT_PERIOD_S = 0.6  # so that one falls between two moves, which bring their own
CLOSE_TIMEOUT_S = 20.0

# One record at a time, so that a poll or a stop competes with one thread for Python's lock, not with each.
_ENCODING = threading.Lock()

log = logging.getLogger(__name__)


class RunWriter:
    """What is handed to this class is encoded later, on its thread: do not change it afterwards."""

    def __init__(self, store: Store) -> None:
        self.failure: Message | None = None
        self._encoding_failure: Message | None = None
        self._store = store
        self._batch = store.batch
        self._queue: deque[tuple[str, Any]] = deque()
        self._intake = self._queue  # or what is being gathered for one transaction
        self._flushes: deque[Future[None]] = deque()
        self._taking_flushes = threading.Lock()
        self._wake = threading.Event()
        self._closing = False
        self._frozen = False
        self._last_write = time.monotonic()
        self._thread = threading.Thread(target=self._commit_until_closed, name="record", daemon=True)
        self._thread.start()

    @classmethod
    def create(
        cls,
        folder: Path,
        *,
        plan: dict[str, Any],
        rig: dict[str, Any],
        about: dict[str, Any],
        durable: bool = True,
    ) -> Self:
        """Start a record. Without `durable` it survives the program's death, but not a power cut."""
        started: dict[str, object] = {
            "version": VERSION,
            "started_utc": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        started["sequence"] = next_sequence(folder.absolute().parent)
        state = {"state": State.READY, "reason": None}
        documents: dict[str, object] = {"plan": plan, "rig": rig, "about": about | started, "state": state}
        return cls(Store.create(folder, documents, durable))

    @classmethod
    def reopen(cls, folder: Path, *, durable: bool = True) -> Self:
        """Carry on a record, in the present format, with any rows that were rescued from a full disk."""
        return cls(Store.reopen(folder, durable))

    @property
    def folder(self) -> Path:
        return self._store.path.parent

    @property
    def backlog(self) -> int:
        return len(self._queue) + len(self._batch)

    @property
    def last_write_age_s(self) -> float:
        return time.monotonic() - self._last_write

    @property
    def has_gathered(self) -> bool:
        """Anything, within `together`."""
        return bool(self._intake)

    @contextmanager
    def together(self) -> Iterator[None]:
        """All that is added within it is committed in one transaction, or not at all."""
        if self._intake is not self._queue:
            yield
            return
        self._intake = deque()
        try:
            yield
        finally:
            gathered, self._intake = self._intake, self._queue
            self._queue.extend(gathered)

    def add_reading(self, reading: Reading, sample: Sample) -> None:
        self._intake.append(("readings", reading_row(reading, sample, self._store.auxiliary_names)))

    def add_log_text(self, last_line: int, text: str) -> None:
        """Lines of a followed log, as they were read."""
        self._intake.append(("documents", (f"{LOG_TEXT} {last_line:012}", {"text": text})))

    def add_estimate(self, time_s: float, stage: int, estimate: Estimate) -> None:
        self._intake.append(("estimates", (time_s, stage, estimate)))

    def add_command(self, time_s: float, name: str, details: dict[str, Any], source: Message | str) -> None:
        self._intake.append(("commands", RecordedCommand(time_s, name, dict(details), source)))

    def add_event(self, event: Event) -> None:
        self._intake.append(("events", event))

    def add_outcome(self, outcome: Outcome) -> None:
        self._intake.append(("outcomes", (OUTCOME_KINDS[type(outcome)], outcome)))

    def save_checkpoint(self, document: dict[str, Any]) -> None:
        self._intake.append(("documents", ("checkpoint", document)))

    def save_plan(self, plan: Plan) -> None:
        """As an operator has changed it. The one that the test began with is kept."""
        self._intake.append(("documents", ("changed_plan", plan)))

    def set_state(self, state: State, reason: Message | None = None) -> None:
        self._intake.append(("documents", ("state", {"state": state, "reason": reason})))

    def save_results(self, results: BaseModel | dict[str, Any]) -> None:
        """A dict holds each message as a Message, or as dumped with the context AS_DATA."""
        self._intake.append(("documents", ("results", results)))

    def limit_size(self, frozen: bool) -> None:
        """Forbid the file to grow, so that SQLite fails as it does on a full disk. For the simulator."""
        self._frozen = frozen

    def flush(self) -> Future[None]:
        """Commit now all that was queued before this call."""
        future: Future[None] = Future()
        self._flushes.append(future)
        self._wake.set()
        if self._closing and not self._thread.is_alive():
            _settle(self._take_flushes(), RecordError(Message("record_closed", path=self._store.path)))
        return future

    def close(self, timeout_s: float = CLOSE_TIMEOUT_S, *, seals: bool = True) -> None:
        """Commit the rest. What cannot be written is saved elsewhere, and a RecordError says where.

        Sealing checks every row once, which takes seconds on a long run, and saves each reader that time.
        """
        if self._closing:
            return
        self._closing = True
        self._wake.set()
        self._thread.join(timeout_s)
        is_stuck = self._thread.is_alive()
        self._drain()
        problem = self.failure or Message("record_disk_not_answering", path=self._store.path)
        count = len(self._batch)
        rescue = self._store.rescue(is_stuck=is_stuck) if count else None
        if not is_stuck:
            self._store.close(seals=seals and not count)
        error = None
        if rescue and not is_stuck and self._store.put_back():
            error = RecordError(Message("record_put_back", problem=problem))
        elif rescue and is_temporary(rescue):
            error = RecordError(Message("record_rows_rescued_for_now", problem=problem, rescue=rescue))
        elif rescue:
            error = RecordError(Message("record_rows_rescued", problem=problem, rescue=rescue))
        elif count:
            error = RecordError(Message("record_rows_lost", problem=problem, count=count))
        _settle(self._take_flushes(), error)
        if error:
            raise error

    def _commit_until_closed(self) -> None:
        is_last = False
        while not is_last:
            self._wake.wait(COMMIT_PERIOD_S)
            self._wake.clear()
            is_last = self._closing
            flushes = self._take_flushes()  # before the rows, so that each is answered with its own rows in
            self._drain()
            _settle(flushes, self._commit() if self._batch else None)

    def _commit(self) -> RecordError | None:
        try:
            self._store.commit(self._frozen)
        except Exception as error:  # whatever it is, this thread must go on, and tell the runner
            self.failure = Message("record_not_written", path=self._store.path, cause=error)
            return RecordError(self.failure)
        self._last_write = time.monotonic()
        if self._store.is_short_of_room:
            self.failure = Message("record_disk_full", path=self._store.path)
        else:
            self.failure = self._encoding_failure
        return None

    def _drain(self) -> None:
        with _ENCODING:
            for _ in range(len(self._queue)):
                table, item = self._queue.popleft()
                try:
                    self._batch.add(table, _row_of(table, item))
                except Exception as error:  # The other rows are still written, and the runner is told.
                    log.exception("Cannot encode a row of %s", table)
                    self._encoding_failure = Message("record_not_written", path=self._store.path, cause=error)
                    self.failure = self._encoding_failure

    def _take_flushes(self) -> list[Future[None]]:
        with self._taking_flushes:
            return [self._flushes.popleft() for _ in range(len(self._flushes))]


def _row_of(table: str, item: Any) -> Row:
    match table:
        case "readings":
            return with_stored_notes(item)
        case "commands":
            return command_row(item)
        case "events":
            return event_row(item)
        case _:
            *cells, document = item
            return (*cells, *json_and_data(document))


def _settle(flushes: list[Future[None]], error: RecordError | None) -> None:
    for future in flushes:
        if not future.set_running_or_notify_cancel():
            continue
        if error:
            future.set_exception(error)
        else:
            future.set_result(None)
