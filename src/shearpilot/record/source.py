"""Read-only queries on a record, wherever its rows are: the file, its log, or a rescue file."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from struct import Struct

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.record.layout import Layout
from shearpilot.record.rescue import find_rescue, rescue_name
from shearpilot.record.rows import Row
from shearpilot.record.schema import check_format, not_a_record
from shearpilot.soil.curve import Array

ROWS_IN_A_PAGE = 5000
LAST_ID = 2**63 - 1
_NEEDS_TO_WRITE = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_IOERR)


class RecordSource:
    """Connects anew for each query. So any thread may ask, and no slow reader holds up the writer's log."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._scratch = ExitStack()
        with self.explaining_damage():
            try:
                self._open(path)
            except sqlite3.Error as error:
                if error.sqlite_errorcode & 0xFF not in _NEEDS_TO_WRITE:
                    raise
                self._open(self._private_copy())  # SQLite must write an index in order to read a log

    def close(self) -> None:
        self._scratch.close()

    def query(self, sql: str, values: Sequence[object] | dict[str, object] = ()) -> list[Row]:
        """The rows of the record, then those of its rescue file."""
        rows: list[Row] = []
        with self.explaining_damage():
            for file in self._files:
                with _connect(file) as connection:
                    rows += connection.execute(sql, values).fetchall()
        return rows

    def last_id(self, table: str) -> int:
        table = self.layout.readings_table if table == "readings" else table
        return max(int(row[0]) for row in self.query(f"SELECT coalesce(max(id), 0) FROM {table}"))

    def pages(
        self, table: str, columns: Sequence[str], first_id: int = 1, last_id: int = LAST_ID
    ) -> Iterator[list[Row]]:
        """The rows that are there now, in order and in lists of bounded length."""
        last_id = min(last_id, self.last_id(table))
        for start in range(first_id, last_id + 1, ROWS_IN_A_PAGE):
            between = (start, min(start + ROWS_IN_A_PAGE - 1, last_id))
            rows = self.query(f"SELECT {', '.join(columns)} FROM {table} WHERE id BETWEEN ? AND ?", between)
            if len(self._files) > 1:  # a commit that seemed stuck may have ended after its rows were rescued
                ids = self.query(f"SELECT id FROM {table} WHERE id BETWEEN ? AND ?", between)
                rows = list(dict(zip(ids, rows, strict=False)).values())
            if not rows:
                raise self._damaged(f"rows are missing from {table}")
            yield rows

    def numbers(self, table: str, columns: Sequence[str], first_id: int, last_id: int) -> Array:
        """Those rows as one array, with NaN for NULL.

        SQLite hands a row to a function in half the time that a cursor takes to fetch it."""
        packed = bytearray()
        keep, pack = packed.extend, Struct(f"{1 + len(columns)}d").pack
        cells = ", ".join(f"ifnull({column}, -1e308)" for column in columns)
        for file in self._files:
            with self.explaining_damage(), _connect(file) as connection:
                connection.create_function("keep", -1, lambda *row: keep(pack(*row)))
                select = f"SELECT count(keep(id, {cells})) FROM {table} WHERE id BETWEEN ? AND ?"
                connection.execute(select, (first_id, last_id)).fetchall()
        if not packed:
            raise self._damaged(f"rows are missing from {table}")
        rows = np.frombuffer(packed).reshape(-1, 1 + len(columns))
        rows[(rows < -9e307) & (rows > -np.inf)] = np.nan
        return rows[np.unique(rows[:, 0], return_index=True)[1], 1:]  # a rescued row may be in both files

    @contextmanager
    def explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read ({error.strerror}). Check the path.") from None
        except (sqlite3.Error, ValueError, TypeError, KeyError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB:
                raise not_a_record(self.path) from None
            raise self._damaged(str(error).partition("\n")[0]) from None

    def _damaged(self, why: str) -> InputError:
        return InputError(
            f"{self.path}: the record is damaged ({why}). Copy the run's whole folder again from its source."
        )

    def _open(self, file: Path) -> None:
        with _connect(file) as connection:
            check_format(connection, self.path)
            self.layout = Layout.of(connection)
            rescued = find_rescue(self.path, rescue_name(connection))
        self._files = [file, rescued] if rescued else [file]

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


def _connect(file: Path) -> closing[sqlite3.Connection]:
    # A network share's host must be part of the path: SQLite takes no authority in a URI.
    address = file.absolute().as_uri().removeprefix("file://")
    return closing(sqlite3.connect(f"file://{'' if address[0] == '/' else '//'}{address}?mode=ro", uri=True))
