"""Read-only queries on a record, wherever its rows are: the file, its log, or a rescue file."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.record.batch import find_rescue, rescue_name
from shearpilot.record.migration import READ_IN_PLACE, migrated_copy
from shearpilot.record.rows import Row
from shearpilot.record.schema import FORMAT_VERSION, format_of, read_only_uri

ROWS_IN_A_PAGE = 5000
LAST_ID = 2**63 - 1
_NEEDS_TO_WRITE = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_IOERR)


class RecordSource:
    """Connects anew for each query. So any thread may ask, and no slow reader holds up the writer's log."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._scratch = ExitStack()
        self._migrated: dict[str, bytes] = {}
        with self.explaining_damage():
            try:
                self._open(path)
            except sqlite3.Error as error:
                if error.sqlite_errorcode & 0xFF not in _NEEDS_TO_WRITE:
                    raise
                self._open(self._private_copy())  # SQLite must write an index in order to read a log

    def close(self) -> None:
        self._migrated.clear()
        self._scratch.close()

    def select(self, table: str, columns: Sequence[str], condition: str, *values: object) -> list[Row]:
        """The rows of the record, then those of its rescue file. A row may be in both."""
        rows: list[Row] = []
        with self.explaining_damage():
            for place in self._places_of(table):
                with _connect(place) as connection:
                    sql = f"SELECT {', '.join(columns)} FROM {table} WHERE {condition}"
                    rows += connection.execute(sql, values).fetchall()
        return rows

    def last_id(self, table: str) -> int:
        return max((row[0] for row in self.select(table, ["id"], "1 ORDER BY id DESC LIMIT 1")), default=0)

    def pages(
        self, table: str, columns: Sequence[str], first_id: int = 1, last_id: int = LAST_ID
    ) -> Iterator[list[Row]]:
        """The rows that are there now, in order and in lists of bounded length."""
        last_id = min(last_id, self.last_id(table))
        for start in range(first_id, last_id + 1, ROWS_IN_A_PAGE):
            between = ("id BETWEEN ? AND ?", start, min(start + ROWS_IN_A_PAGE - 1, last_id))
            if self._rescue:  # A commit that seemed stuck may have ended after its rows were rescued.
                by_id = {row[0]: row[1:] for row in self.select(table, ("id", *columns), *between)}
                rows = list(by_id.values())
            else:
                rows = self.select(table, columns, *between)
            if not rows:
                raise self.damaged(Message("record_rows_missing", table=table))
            yield rows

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
            self.stored_format = format_of(connection, self.path)
            self._file, self._rescue = file, find_rescue(self.path, rescue_name(connection))

    def _places_of(self, table: str) -> Sequence[Path | bytes]:
        if self.stored_format == FORMAT_VERSION or table in READ_IN_PLACE:
            return [self._file, self._rescue] if self._rescue else [self._file]
        if table not in self._migrated:
            self._migrated[table] = migrated_copy(table, self._file, self._rescue)
        return [self._migrated[table]]

    def _private_copy(self) -> Path:
        folder = Path(self._scratch.enter_context(tempfile.TemporaryDirectory()))
        for suffix in ("", "-wal", "-journal"):
            part = self.path.with_name(self.path.name + suffix)
            if part.exists():
                shutil.copyfile(part, folder / part.name)
        copy = folder / self.path.name
        with closing(sqlite3.connect(copy)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
        return copy


def _connect(place: Path | bytes) -> closing[sqlite3.Connection]:
    if isinstance(place, Path):
        return closing(sqlite3.connect(read_only_uri(place), uri=True))
    connection = sqlite3.connect(":memory:")
    connection.deserialize(place)
    return closing(connection)
