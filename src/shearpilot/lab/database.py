"""The one SQLite file that holds the lab's records. It is made when the first is written."""

import os
import shutil
import sqlite3
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError, RecordError
from shearpilot.core.sqlite_version import require_sqlite
from shearpilot.lab import migration
from shearpilot.lab.tables import APPLICATION_ID, FORMAT_VERSION, create
from shearpilot.messages import Message

LAB_FILE = "lab.sqlite"
ACCESS_FILE = "lab-access.json"  # of access_copy.py. It also shows that there have been records.
UNPACKING = ".upload-"  # begins the name of a folder, among the runs, in which a zip is being checked
SQLITE_HEADER_BYTES = 100
WAIT_S = 20.0
LOG_INDEX_BYTES = 32_768  # which SQLite needs beside the file before it can write
NEEDED_FEATURES = {
    "FTS5": "CREATE VIRTUAL TABLE words USING fts5(text, tokenize = trigram)",
    "JSON": "SELECT json('1')",
}
_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
Connection = sqlite3.Connection


class Lab:
    """Each use has a new connection, so any thread or process may have one."""

    def __init__(self, runs: Path) -> None:
        self.runs, self.path, self.access_path = runs, runs / LAB_FILE, runs / ACCESS_FILE
        self._log_path = runs / f"{LAB_FILE}-wal"

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """All that is read in it is of one moment."""
        if self._has_file():
            with self._transaction(self.path, "BEGIN") as db:
                if version := self._format_of(db):
                    if version < FORMAT_VERSION:
                        migration.show_as_present(db)
                    yield db
                    return
        with self._transaction(":memory:", "BEGIN") as db:
            create(db)
            yield db

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All of it reaches the disk, or none."""
        if not self._has_file():
            self._make_file()
        with self._transaction(self.path, "BEGIN IMMEDIATE") as db:
            version = self._format_of(db)
            if not version:
                create(db)
            elif version < FORMAT_VERSION:
                migration.migrate(db)
            yield db

    def lost(self, finding: Message) -> RecordError:
        return RecordError(
            Message("lab_lost", path=self.path, finding=finding, records=LAB_FILE, access=ACCESS_FILE)
        )

    def _has_file(self) -> bool:
        """False only for a new lab. SQLite itself would take a missing or emptied file for a new one."""
        traces = (self.access_path, self._log_path)  # An old log would corrupt a new file.
        has_had_records = any(map(os.path.lexists, traces))
        try:
            size = self.path.stat().st_size
        except FileNotFoundError:
            if has_had_records or self.path.is_symlink():
                raise self.lost(Message("lab_missing")) from None
            return False
        except OSError as error:
            raise self.lost(Message("lab_unreadable", cause=error.strerror)) from None
        if size < SQLITE_HEADER_BYTES:
            raise self.lost(Message("lab_emptied"))
        return True

    def _make_file(self) -> None:
        """It appears whole, so that an empty file is always a damaged one."""
        draft = self.runs / f".{uuid.uuid4().hex}.part"
        try:
            with self._transaction(draft, "BEGIN IMMEDIATE") as db:
                create(db)
            try:
                os.link(draft, self.path)  # Unlike a rename, it cannot replace what another writer has made.
            except OSError:
                if not self.path.exists():  # The disk has no links.
                    draft.rename(self.path)
        except OSError as error:
            raise RecordError(Message("lab_not_created", path=self.path, cause=error.strerror)) from None
        finally:
            with suppress(OSError):
                draft.unlink()

    @contextmanager
    def _transaction(self, place: Path | str, begin: str) -> Iterator[Connection]:
        try:
            is_reading = begin == "BEGIN"
            with closing(self._connect_to_read(place) if is_reading else _connect(place)) as db:
                if not is_reading:
                    self._format_of(db)  # Another program's file is left as it is.
                    for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
                        db.execute(f"PRAGMA {setting}")
                db.execute(begin)
                yield db
                db.execute("COMMIT")
        except sqlite3.Error as error:
            if feature := _missing_feature():
                raise RecordError(
                    Message("lab_sqlite_lacks", version=sqlite3.sqlite_version, feature=feature)
                ) from None
            if _code_of(error) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                raise self.lost(Message("lab_damaged", cause=error)) from None
            if _code_of(error) == sqlite3.SQLITE_FULL or self._is_disk_full():
                raise RecordError(Message("lab_disk_full", path=self.path)) from None
            raise RecordError(Message("lab_unusable", path=self.path, cause=error)) from None

    def _connect_to_read(self, place: Path | str) -> Connection:
        """Even a reader makes files beside the records. With no room for those, it does without."""
        db = _connect(place)
        try:
            db.execute("PRAGMA user_version")
        except sqlite3.Error as error:
            db.close()
            has_log = self._log_path.exists() and self._log_path.stat().st_size > 0
            if has_log or _code_of(error) not in _NO_ROOM:
                raise
            # The file holds every change, and nobody can write to it now.
            return _connect(f"{self.path.resolve().as_uri()}?immutable=1", is_uri=True)
        return db

    def _is_disk_full(self) -> bool:
        with suppress(OSError):
            return shutil.disk_usage(self.runs).free < LOG_INDEX_BYTES
        return False

    def _format_of(self, db: Connection) -> int:
        """0 if it has never had tables."""
        kind, version = (
            db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
        )
        if kind != APPLICATION_ID and db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise InputError(Message("lab_foreign_file", path=self.path))
        if version > FORMAT_VERSION:
            raise InputError(Message("lab_format_too_new", path=self.path, found=version))
        if not version and self.access_path.exists():
            raise self.lost(Message("lab_emptied"))
        return int(version)


def _connect(place: Path | str, is_uri: bool = False) -> Connection:
    require_sqlite()
    db = sqlite3.connect(place, timeout=WAIT_S, isolation_level=None, uri=is_uri)
    db.row_factory = sqlite3.Row
    db.create_function("searchable", -1, searchable, deterministic=True)
    return db


def _code_of(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _missing_feature() -> str | None:
    """One that SQLite can be built without."""
    with closing(sqlite3.connect(":memory:")) as db:
        for feature, statement in NEEDED_FEATURES.items():
            try:
                db.execute(statement)
            except sqlite3.OperationalError:
                return feature
    return None


def searchable(*texts: str | None) -> str:
    """With no letter case, accents or wide forms, so that "evry" finds "Évry"."""
    letters = unicodedata.normalize("NFKD", " ".join(filter(None, texts))).casefold()
    kept = "".join(letter for letter in letters if not _is_ignored(letter))
    return " ".join(unicodedata.normalize("NFC", kept.replace("\u0131", "i")).split())  # Turkish I


def _is_ignored(letter: str) -> bool:
    return bool(unicodedata.combining(letter)) or not (letter.isprintable() or letter.isspace())


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def row_of(db: Connection, table: str, number: int) -> sqlite3.Row:
    row: sqlite3.Row | None = None
    if 0 < number < 2**63:  # SQLite takes no larger number
        row = db.execute(f"SELECT * FROM {table} WHERE id = ?", (number,)).fetchone()
    if row is None:
        raise NotFoundError(Message("lab_not_found", table=table, number=number))
    return row


def take_version(db: Connection, table: str, number: int, version: int) -> None:
    """Refuses a change that was made to what someone else has changed since."""
    require_version(row_of(db, table, number)["version"], version)
    require_not_cancelled(db, table, number)
    db.execute(f"UPDATE {table} SET version = version + 1 WHERE id = ?", (number,))


def require_not_cancelled(db: Connection, table: str, number: int) -> None:
    if dict(row_of(db, table, number)).get("cancelled"):
        raise CommandRefusedError(Message("job_cancelled", kind=table.removesuffix("s")))


def require_version(present: int, seen: int) -> None:
    if present != seen:
        raise CommandRefusedError(Message("lab_changed_meanwhile"))
