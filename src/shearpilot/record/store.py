"""The record, open for writing by this process alone."""

import os
import shutil
import sqlite3
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from shearpilot.core.errors import InputError, RecordError
from shearpilot.core.sqlite_version import require_sqlite
from shearpilot.messages import Message
from shearpilot.record.batch import Batch, insert, save_documents
from shearpilot.record.checksums import write_seal
from shearpilot.record.folder import DAMAGED_RECORD, LOCK, RECORD, RESERVE, record_path, refuse_if_occupied
from shearpilot.record.migration import migrate
from shearpilot.record.rescue import Rescue, delete_rescue, is_own, merge_rescued, new_opening
from shearpilot.record.rows import json_and_data, to_json
from shearpilot.record.schema import COUNTS, FORMAT_VERSION, TABLES, Row, create_record, stored_columns
from shearpilot.record.source import RecordSource
from shearpilot.record.survey import survey

WAIT_FOR_READERS_S = 3.0
RESCUE_EVERY_S = 1.0
NO_PAGE_LIMIT = 2**30 - 1
RESERVE_BYTES = 4_000_000
MAX_KEPT_LOG_BYTES = 16_000_000  # a migration can make the log as large as the record


class Store:
    def __init__(self, path: Path, durable: bool, first_documents: dict[str, Any] | None = None) -> None:
        self.path = path.absolute()
        self._reserve = Reserve(self.path.with_name(RESERVE)) if durable else None
        self._frozen = False
        self._rescue: Rescue  # once it has begun
        self._rescue_due = 0.0
        with ExitStack() as self._held:
            self._lock()
            self._device = self.path.stat().st_dev
            rescued = None if first_documents else self._prepare()
            self._connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
            self._held.callback(self._connection.close)
            self._connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
            self._connection.execute("PRAGMA fullfsync = ON")  # macOS does not reach the platter without it
            self._connection.execute("PRAGMA cache_size = -256")
            self._connection.execute("PRAGMA journal_mode = WAL")
            self._connection.execute(f"PRAGMA journal_size_limit = {MAX_KEPT_LOG_BYTES}")
            self._begin(first_documents, rescued)
            if self._reserve:
                self._held.callback(self._reserve.release)
                self._reserve.take()
            if self.is_short_of_room:
                raise RecordError(Message("record_disk_nearly_full"))
            held = self._held.pop_all()
        self._held = held

    @classmethod
    def create(cls, folder: Path, documents: dict[str, object], durable: bool) -> Self:
        require_sqlite()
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

    def commit(self, frozen: bool) -> None:
        """After a failure the batch keeps its rows for another try, and the rescue file has them too."""
        try:
            self._write(frozen)
        except Exception:
            if time.monotonic() > self._rescue_due:
                self.rescue(is_stuck=False)
                self._rescue_due = time.monotonic() + RESCUE_EVERY_S
            raise
        self.batch.clear()
        if self._reserve and self.is_short_of_room:
            self._reserve.take()

    def rescue(self, *, is_stuck: bool) -> Path | None:
        """Where the batch was saved, if any place would take it."""
        has_vanished = not is_stuck and not os.path.lexists(self.path)
        is_saved = self._rescue.save(self.batch, self._connection if has_vanished else None)
        return self._rescue.path if is_saved else None

    def close(self, seals: bool = False) -> None:
        """Fold the log into the one file. If that cannot be done, the log stays beside it, and is read."""
        if self._reserve:
            self._reserve.release()
        deadline = time.monotonic() + WAIT_FOR_READERS_S
        while time.monotonic() < deadline:
            try:
                self._connection.execute("PRAGMA journal_mode = DELETE")
                if seals:
                    self._seal()
            except sqlite3.Error as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    time.sleep(0.005)
                    continue
            break
        self._held.close()

    def put_back(self) -> bool:
        """Once closed: whether a record that had vanished is in its place again, from the rescue file."""
        return not os.path.lexists(self.path) and self._rescue.put_back(self.path, self._device)

    def _write(self, frozen: bool) -> None:
        if frozen != self._frozen:
            # SQLite raises a limit that is too low to the present size.
            self._connection.execute(f"PRAGMA max_page_count = {1 if frozen else NO_PAGE_LIMIT}")
            self._frozen = frozen
        if not self.path.exists():  # POSIX would go on writing to a file that nobody can open
            raise RecordError(Message("record_moved"))
        # The commit that outdates a rescue file also drops it, so that no crash can come between the two.
        opening = new_opening(self.path) if self._rescue.path else None
        documents = [_opening_row(opening)] if opening else []
        try:
            self.batch.write(self._connection, *documents)
        except sqlite3.Error:
            if not (self._reserve and self._reserve.is_held):
                raise
            self._reserve.release()
            self.batch.write(self._connection, *documents)
        if opening:
            self._rescue.discard()
            self._rescue = Rescue(opening, self.auxiliary_names)

    def _seal(self) -> None:
        """It only saves later readers time, so a failure is no error."""
        with suppress(InputError, OSError), closing(RecordSource(self.path)) as source:
            found = survey(source)
            if not (found.damage or source.rescue):
                write_seal(self._connection, self.path, found.readings_digest)

    def _lock(self) -> None:
        lock = FileLock(self.path.with_name(LOCK), timeout=0, thread_local=False)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(Message("record_in_use", folder=self.path.parent)) from None
        self._held.callback(_unlock, lock)

    def _prepare(self) -> Path | None:
        """Rebuilds a record with a broken page, which SQLite cannot write past. Gives its rescue file."""
        with closing(RecordSource(self.path)) as source:
            if source.stored_format == FORMAT_VERSION and source.has_broken_pages():
                _rebuild(source)
            return source.rescue

    def _begin(self, first_documents: dict[str, Any] | None, rescued: Path | None) -> None:
        """One transaction makes the record, or takes back its rescued rows and migrates it."""
        db, opening = self._connection, new_opening(self.path)
        if rescued:
            db.execute("ATTACH ? AS rescued", (str(rescued),))
        with db:
            db.execute("BEGIN IMMEDIATE")
            if first_documents:
                create_record(db, tuple(first_documents["about"].get("further_sensors", ())))
                documents = first_documents | {COUNTS: dict.fromkeys(TABLES, 0)}
                save_documents(db, [(name, *json_and_data(each)) for name, each in documents.items()])
            if rescued:
                merge_rescued(db)
            migrate(db)
            db.execute("DELETE FROM main.seal")
            save_documents(db, [_opening_row(opening)])
        if rescued:
            db.execute("DETACH rescued")
            if is_own(rescued, self.path):
                delete_rescue(rescued)
        with closing(RecordSource(self.path)) as source:
            self.auxiliary_names = source.auxiliary_names
            self.batch = Batch(source.counts(), self.auxiliary_names)
        self._rescue = Rescue(opening, self.auxiliary_names)


def _opening_row(opening: str) -> Row:
    return "opening", to_json(opening), None


def _rebuild(source: RecordSource) -> None:
    """From its whole rows. What was lost is still counted, so it is still named. The old file is kept."""
    record = source.path
    part = record.with_name(f"{record.name}.part")
    part.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(part, isolation_level=None)) as db, db:
            db.execute("BEGIN")
            create_record(db, source.auxiliary_names)
            spans = source.span_starts()
            counts = (COUNTS, to_json(source.counts() | {"spans": len(spans)}), None)
            save_documents(db, [*((name, *row) for name, row in source.documents("*").items()), counts])
            for table in TABLES:
                columns = stored_columns(table, source.auxiliary_names)
                for page in [spans] if table == "spans" else source.pages(table, columns):
                    insert(db, table, page, columns)
        for suffix in ("", "-wal"):
            if os.path.lexists(f"{record}{suffix}"):
                shutil.copyfile(f"{record}{suffix}", record.with_name(DAMAGED_RECORD + suffix))
        for suffix in ("-wal", "-shm"):
            Path(f"{record}{suffix}").unlink(missing_ok=True)
        part.replace(record)
    finally:
        part.unlink(missing_ok=True)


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
