"""The record, open for writing by this process alone."""

import json
import os
import shutil
import sqlite3
import time
import uuid
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from shearpilot.core.errors import InputError, RecordError
from shearpilot.messages import Message
from shearpilot.record.batch import Batch, find_rescue, merge_rescued, rescue_name, write_rescue
from shearpilot.record.folder import LOCK, RECORD, RESERVE, record_path, refuse_if_occupied
from shearpilot.record.migration import migrate
from shearpilot.record.rows import json_and_data, to_json
from shearpilot.record.schema import TABLES, create_record
from shearpilot.record.source import RecordSource

WAIT_FOR_READERS_S = 3.0
NO_PAGE_LIMIT = 2**30 - 1
RESERVE_BYTES = 4_000_000
MAX_KEPT_LOG_BYTES = 16_000_000  # a migration can make the log as large as the record


class Store:
    def __init__(self, path: Path, durable: bool, first_documents: dict[str, Any] | None = None) -> None:
        self.path = path.absolute()
        self._reserve = Reserve(self.path.with_name(RESERVE)) if durable else None
        self._frozen = False
        with ExitStack() as self._held:
            self._lock()
            self._connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
            self._held.callback(self._connection.close)
            self._connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
            self._connection.execute("PRAGMA fullfsync = ON")  # macOS does not reach the platter without it
            self._connection.execute("PRAGMA cache_size = -256")
            self._connection.execute("PRAGMA journal_mode = WAL")
            self._connection.execute(f"PRAGMA journal_size_limit = {MAX_KEPT_LOG_BYTES}")
            self._begin(first_documents)
            if self._reserve:
                self._held.callback(self._reserve.release)
                self._reserve.take()
            if self.is_short_of_room:
                raise RecordError(Message("record_disk_nearly_full"))
            held = self._held.pop_all()
        self._held = held

    @classmethod
    def create(cls, folder: Path, documents: dict[str, object], durable: bool) -> Self:
        refuse_if_occupied(folder)
        path = folder / RECORD
        try:
            folder.mkdir(parents=True, exist_ok=True)
            try:
                path.touch(exist_ok=False)  # of two programs that race, only one gets past this
            except FileExistsError:
                raise InputError(Message("record_exists", folder=folder)) from None
            with ExitStack() as undo:
                undo.callback(path.unlink)
                store = cls(path, durable, documents)
                undo.pop_all()
        except (OSError, sqlite3.Error, RecordError) as error:
            raise InputError(Message("record_not_created", folder=folder, cause=_cause(error))) from None
        return store

    @classmethod
    def reopen(cls, folder: Path, durable: bool) -> Self:
        # The source refuses what is not a record before anything is written.
        with closing(RecordSource(record_path(folder))) as source, source.explaining_damage():
            try:
                return cls(source.path, durable)
            except (OSError, sqlite3.Error, RecordError) as error:
                raise InputError(Message("record_not_reopened", folder=folder, cause=_cause(error))) from None

    @property
    def is_short_of_room(self) -> bool:
        return self._reserve is not None and not self._reserve.is_held

    def new_batch(self) -> Batch:
        last = "SELECT coalesce(max(id), 0) FROM {}"
        return Batch({table: self._connection.execute(last.format(table)).fetchone()[0] for table in TABLES})

    def commit(self, batch: Batch, frozen: bool) -> None:
        if frozen != self._frozen:
            # SQLite raises a limit that is too low to the present size.
            self._connection.execute(f"PRAGMA max_page_count = {1 if frozen else NO_PAGE_LIMIT}")
            self._frozen = frozen
        if not self.path.exists():  # POSIX would go on writing to a file that nobody can open
            raise RecordError(Message("record_moved"))
        try:
            batch.commit(self._connection)
        except sqlite3.Error:
            if not (self._reserve and self._reserve.is_held):
                raise
            self._reserve.release()
            batch.commit(self._connection)
        if self._reserve and self.is_short_of_room:
            self._reserve.take()

    def rescue(self, batch: Batch, *, is_stuck: bool) -> Path | None:
        has_vanished = not is_stuck and not os.path.lexists(self.path)
        whole = self._connection if has_vanished else None
        return write_rescue(batch, self._rescue_name, self.auxiliary_names, whole)

    def close(self) -> None:
        """Fold the log into the one file. If that cannot be done, the log stays beside it, and is read."""
        if self._reserve:
            self._reserve.release()
        deadline = time.monotonic() + WAIT_FOR_READERS_S
        while time.monotonic() < deadline:
            try:
                self._connection.execute("PRAGMA journal_mode = DELETE")
            except sqlite3.Error as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    time.sleep(0.005)
                    continue
            break
        self._held.close()

    def _lock(self) -> None:
        lock = FileLock(self.path.with_name(LOCK), timeout=0, thread_local=False)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(Message("record_in_use", folder=self.path.parent)) from None
        self._held.callback(_unlock, lock)

    def _begin(self, first_documents: dict[str, Any] | None) -> None:
        """One transaction makes the record, or takes back its rescued rows and migrates it."""
        db = self._connection
        rescue = None if first_documents else find_rescue(self.path, rescue_name(db))
        if rescue:
            db.execute("ATTACH ? AS rescued", (str(rescue),))
        with db:
            db.execute("BEGIN IMMEDIATE")
            if first_documents:
                create_record(db, tuple(first_documents["about"].get("further_sensors", ())))
                for name, document in first_documents.items():
                    db.execute("INSERT INTO documents VALUES (?, ?, ?)", (name, *json_and_data(document)))
            if rescue:
                merge_rescued(db)
            migrate(db)
            db.execute("REPLACE INTO documents VALUES ('opening', ?, NULL)", (to_json(uuid.uuid4().hex),))
            (about,) = db.execute("SELECT json FROM documents WHERE name = 'about'").fetchone()
        if rescue:
            db.execute("DETACH rescued")
            with suppress(OSError):
                rescue.unlink()
        self.auxiliary_names: tuple[str, ...] = tuple(json.loads(about).get("further_sensors", ()))
        self._rescue_name = rescue_name(db)


def _cause(error: Exception) -> object:
    return getattr(error, "strerror", None) or error


def _unlock(lock: FileLock) -> None:
    # Deleted while held, so that it is never somebody else's. Windows refuses, and filelock deletes it there.
    with suppress(OSError):
        Path(lock.lock_file).unlink()
    lock.release()


class Reserve:
    """Room on the disk, given up when it is full so that the test can still be stopped and recorded."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_held = False

    def take(self) -> None:
        """Set the space aside, if as much again would be left."""
        self.release()
        try:
            if shutil.disk_usage(self._path.parent).free >= 2 * RESERVE_BYTES:
                self._path.write_bytes(os.urandom(RESERVE_BYTES))  # zeros take no room on some file systems
                self.is_held = True
        except OSError:
            self.release()

    def release(self) -> None:
        self.is_held = False
        with suppress(OSError):
            self._path.unlink()
