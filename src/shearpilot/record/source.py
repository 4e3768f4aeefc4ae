"""The whole rows of a record, wherever they are: the file, its log, or a rescue file.

A row that fails its checksum, or lies on a broken page, is left out. Ids have no gaps, and the document
`counts` has the last of each table, so whatever is left out is known.
"""

import json
import logging
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cached_property
from operator import itemgetter
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.progress import tell_progress
from shearpilot.core.sqlite_version import require_sqlite
from shearpilot.messages import Message
from shearpilot.record.checksums import sealed_digest, whole_rows
from shearpilot.record.migration import READ_IN_PLACE, migrated_copy
from shearpilot.record.rescue import find_rescue
from shearpilot.record.schema import (
    COUNTS,
    DOCUMENT_COLUMNS,
    DOCUMENT_TABLES,
    FORMAT_VERSION,
    TABLES,
    Row,
    format_of,
    read_only_uri,
    stored_columns,
)

ROWS_IN_A_PAGE = 2000
MIN_PAGES_FOR_PROGRESS = 50
LAST_ID = 2**63 - 1
MIN_ROW_BYTES = 8
_NEEDS_TO_WRITE = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_IOERR)
# Text that is not UTF-8 is an error of Python's, with no code.
_BROKEN = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_TOOBIG, 0)

Place = Path | bytes  # a file, or a database in memory

log = logging.getLogger(__name__)


class RecordSource:
    """Connects again for each query. So any thread may ask, and no slow reader delays the writer's log."""

    def __init__(self, path: Path) -> None:
        require_sqlite()
        self.path = path
        self.rescue: Path | None = None
        self.has_left_out_rows = False  # of those that have been asked for
        self._scratch = ExitStack()
        self._migrated: dict[str, bytes] = {}
        self._passed = {table: bytearray() for table in TABLES}  # by id: 1 if it needs no second check
        self._has_used_a_copy = False
        with self.explaining_damage():
            try:
                self._open(path)
            except sqlite3.Error as error:
                if _code_of(error) not in _NEEDS_TO_WRITE:
                    raise
                self._open(self._private_copy())  # SQLite must write an index in order to read a log

    def close(self) -> None:
        self._migrated.clear()
        self._scratch.close()

    @cached_property
    def auxiliary_names(self) -> tuple[str, ...]:
        with self.explaining_damage():
            return tuple(json.loads(self.stored_json("about")["about"]).get("further_sensors", ()))

    @cached_property
    def sealed_digest(self) -> str | None:
        """Of the readings, if the record is whole and no byte has changed since it was closed."""
        if not self._has_checksums or self.rescue:
            return None
        with self.explaining_damage(), suppress(sqlite3.Error), _connect(self._file) as connection:
            return sealed_digest(connection, self._file)
        return None

    def has_broken_pages(self) -> bool:
        with self.explaining_damage(), closing(sqlite3.connect(read_only_uri(self._file), uri=True)) as db:
            return _select(db, "PRAGMA quick_check(1)") != [("ok",)]

    def documents(self, pattern: str) -> dict[str, Row]:
        """The JSON and the data of each whose name matches a GLOB pattern. Raises if one is lost."""
        found: dict[str, Row] = {}
        with self.explaining_damage():
            for connection in self._connections_to("documents"):
                found |= self._documents_in(connection, pattern)
        return found

    def stored_json(self, *names: str) -> dict[str, str]:
        """Of those documents that are there, in the file's own format. Quick, since nothing is migrated."""
        found: dict[str, str] = {}
        with self.explaining_damage():
            for file in filter(None, (self._file, self.rescue)):
                with _connect(file) as connection:
                    for name in names:
                        found |= self._stored_json(connection, name)
        return found

    def required(self, name: str) -> Row:
        if (row := self.documents(name).get(name)) is None:
            raise self.damaged(Message("record_document_missing", name=name))
        return row

    def counts(self) -> dict[str, int]:
        """How many rows were written to each table."""
        return {table: self.count(table) for table in TABLES}

    def count(self, table: str) -> int:
        with self.explaining_damage():
            if self._has_checksums:
                with suppress(InputError):  # `damage` names it
                    return int(json.loads(self.required(COUNTS)[0])[table])
            sql = f"SELECT {'count(*)' if table == 'spans' else 'id'} FROM {table} ORDER BY id DESC LIMIT 1"
            found = [row[0] for db in self._connections_to(table) for row in db.execute(sql).fetchall()]
            size = sum(part.stat().st_size for part in self._parts(self._file, self.rescue))
            return min(max(found, default=0), size // MIN_ROW_BYTES)  # A damaged id may be vast.

    def pages(
        self,
        table: str,
        columns: Sequence[str],
        first_id: int = 1,
        last_id: int = LAST_ID,
        backwards: bool = False,
    ) -> Iterator[list[Row]]:
        """The whole rows that are there now, in lists of bounded length. Each list is in order."""
        last_id = min(last_id, self.count(table))
        starts = range(first_id, last_id + 1, ROWS_IN_A_PAGE)
        for start in reversed(starts) if backwards else starts:
            with self.explaining_damage():
                rows = self._page(table, columns, start, min(start + ROWS_IN_A_PAGE - 1, last_id))
            if table == "readings" and len(starts) > MIN_PAGES_FOR_PROGRESS:
                tell_progress("readings", start - first_id, last_id - first_id + 1)
            if rows:
                yield rows

    def span_starts(self) -> list[Row]:
        """The id, stage, step and phase of the first reading of each span."""
        columns, count = stored_columns("spans", ()), self.count("spans")
        starts: set[Row] = set()
        with self.explaining_damage():
            for connection in self._connections_to("spans"):
                rows = self._checked(connection, "spans", columns, "1")
                starts.update(row[: len(columns)] for row in rows or ())
        if len(starts) >= count:
            return sorted(starts)
        self._note_use_of_a_copy()
        firsts: dict[int, Row] = {}
        last: Row = ()
        for page in self.pages("readings", columns):
            for row in page:
                if row[1:] != last:
                    firsts[row[0]], last = row, row[1:]
        return list(firsts.values())

    @contextmanager
    def explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except OSError as error:
            raise InputError(Message("record_unreadable", path=self.path, cause=error.strerror)) from None
        except (sqlite3.Error, ValueError, TypeError, KeyError, AttributeError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB:
                raise InputError(Message("record_not_a_record", path=self.path)) from None
            raise self.damaged(str(error).partition("\n")[0]) from None

    def damaged(self, cause: Message | str) -> InputError:
        return InputError(Message("record_damaged", path=self.path, cause=cause))

    def _open(self, file: Path) -> None:
        with _connect(file) as connection:
            self._file, self.stored_format = file, format_of(connection, self.path)
            self._has_checksums = self.stored_format == FORMAT_VERSION
            opening = self._stored_json(connection, "opening")["opening"]
        self.rescue = find_rescue(self.path, json.loads(opening))

    def _stored_json(self, connection: sqlite3.Connection, name: str) -> dict[str, str]:
        if self._has_checksums:
            return {key: row[0] for key, row in self._documents_in(connection, name).items()}
        return dict(connection.execute("SELECT name, json FROM documents WHERE name = ?", (name,)))

    def _documents_in(self, connection: sqlite3.Connection, pattern: str) -> dict[str, Row]:
        tables = DOCUMENT_TABLES if self._has_checksums else DOCUMENT_TABLES[:1]
        listed = ", ".join(self._with_checksum(DOCUMENT_COLUMNS))
        condition = "name GLOB ?" if "*" in pattern else "name = ?"
        copies = [_select(connection, f"SELECT {listed} FROM {t} WHERE {condition}", pattern) for t in tables]
        rows = list({row for copy in copies for row in copy or ()})
        whole = whole_rows(rows, DOCUMENT_COLUMNS) if self._has_checksums else rows
        found = {row[0]: row[1:3] for row in whole}
        if all(copy is None for copy in copies) or any(len(copy or ()) > len(found) for copy in copies):
            raise self.damaged(Message("record_document_lost", name=None if "*" in pattern else pattern))
        if len(whole) < len(rows) or None in copies:
            self._note_use_of_a_copy()
        return found

    def _page(self, table: str, columns: Sequence[str], first_id: int, last_id: int) -> list[Row]:
        count, passed = last_id - first_id + 1, self._passed[table]
        # Checking the seal reads the whole file, so a few rows use it only if that has been done.
        uses_seal = count == ROWS_IN_A_PAGE or "sealed_digest" in vars(self)
        is_known = passed.count(1, first_id, last_id + 1) == count or (uses_seal and self.sealed_digest)
        if is_known and not self.rescue:  # Reading only the columns that are needed is much faster.
            sql = f"SELECT {', '.join(columns)} FROM {table} WHERE id BETWEEN ? AND ?"
            for connection in self._connections_to(table):
                if (rows := _select(connection, sql, first_id, last_id)) and len(rows) == count:
                    return rows
        stored = stored_columns(table, self.auxiliary_names)
        by_id: dict[int, Row] = {}
        for connection in self._connections_to(table):
            by_id |= self._salvaged(connection, table, stored, first_id, last_id)
        if len(by_id) == count:
            passed.extend(bytes(max(0, last_id + 1 - len(passed))))
            passed[first_id : last_id + 1] = b"\1" * count
        else:
            self.has_left_out_rows = True
        rows = list(map(itemgetter(*map(stored.index, columns)), map(by_id.__getitem__, sorted(by_id))))
        return rows if len(columns) > 1 else [(cell,) for cell in rows]

    def _salvaged(
        self, connection: sqlite3.Connection, table: str, columns: Sequence[str], first_id: int, last_id: int
    ) -> dict[int, Row]:
        """A broken page or id ends a query early, so halves are tried until only the lost rows are left."""
        rows = self._checked(connection, table, columns, "id BETWEEN ? AND ?", first_id, last_id)
        found = {row[0]: row for row in rows or () if first_id <= row[0] <= last_id}
        is_elsewhere = self.rescue and rows == []
        if len(found) <= last_id - first_id and first_id < last_id and not is_elsewhere:
            middle = (first_id + last_id) // 2
            for first, last in ((first_id, middle), (middle + 1, last_id)):
                if not found.keys() >= set(range(first, last + 1)):
                    found |= self._salvaged(connection, table, columns, first, last)
        return found

    def _checked(
        self, connection: sqlite3.Connection, table: str, columns: Sequence[str], condition: str, *ids: int
    ) -> list[Row] | None:
        listed = ", ".join(self._with_checksum(columns))
        rows = _select(connection, f"SELECT {listed} FROM {table} WHERE {condition}", *ids)
        if rows is None:
            return None
        if self._has_checksums:
            return whole_rows(rows, columns)
        return [row for row in rows if row[1] is not None]

    def _with_checksum(self, columns: Sequence[str]) -> Sequence[str]:
        return (*columns, "checksum") if self._has_checksums else columns

    def _note_use_of_a_copy(self) -> None:
        if not self._has_used_a_copy:
            self._has_used_a_copy = True
            log.warning("%s", Message("record_copy_used", path=self.path))

    def _connections_to(self, table: str) -> Iterator[sqlite3.Connection]:
        """To the record, and then to its rescue file. A row may be in both."""
        if self.rescue and not self.rescue.exists():  # It has been joined to the record meanwhile.
            self.rescue = None
        places: list[Place] = [self._file, self.rescue] if self.rescue else [self._file]
        if not (self._has_checksums or table in READ_IN_PLACE):
            if table not in self._migrated:
                self._migrated[table] = migrated_copy(table, self._file, self.rescue)
            places = [self._migrated[table]]
        for place in places:
            with _connect(place) as connection:
                yield connection

    def _private_copy(self) -> Path:
        folder = Path(self._scratch.enter_context(tempfile.TemporaryDirectory()))
        for part in self._parts(self.path):
            shutil.copyfile(part, folder / part.name)
        copy = folder / self.path.name
        with closing(sqlite3.connect(copy)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
        return copy

    @staticmethod
    def _parts(*files: Path | None) -> list[Path]:
        parts = (Path(f"{file}{suffix}") for file in files if file for suffix in ("", "-wal", "-journal"))
        return [part for part in parts if part.exists()]


def _select(connection: sqlite3.Connection, sql: str, *values: object) -> list[Row] | None:
    """None if it meets a broken page or cell."""
    try:
        return connection.execute(sql, values).fetchall()
    except (MemoryError, UnicodeDecodeError):  # A cell may claim any length, and an error may quote it.
        return None
    except sqlite3.DatabaseError as error:
        if _code_of(error) not in _BROKEN:
            raise
        return None


def _code_of(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _connect(place: Place) -> closing[sqlite3.Connection]:
    if isinstance(place, Path):
        connection = sqlite3.connect(read_only_uri(place), uri=True)
        connection.execute("PRAGMA writable_schema = ON")  # or SQLite would refuse all of a truncated file
    else:
        connection = sqlite3.connect(":memory:")
        connection.deserialize(place)
    return closing(connection)
