"""What waits to be committed as one transaction, and the rescue file for what its own disk will not take."""

import json
import os
import sqlite3
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from functools import cache
from itertools import chain
from pathlib import Path

from shearpilot.record.rows import Row
from shearpilot.record.schema import TABLES, create_record

# Python lets go of its lock for each statement, and may wait 5 ms to get it back: so few, long statements.
MAX_VALUES_IN_A_STATEMENT = 12_000
MAX_USUAL_ROWS = 16


class Batch:
    """Rows get their ids here, so that those rescued to another file fit back in."""

    def __init__(self, last_ids: Mapping[str, int]) -> None:
        self._last_ids = dict(last_ids)
        self._span: Row = ()
        self._rows: dict[str, list[Row]] = {table: [] for table in TABLES}
        self._documents: dict[str, Row] = {}

    def __len__(self) -> int:
        return sum(map(len, self._rows.values())) + len(self._documents)

    def add(self, table: str, row: Row) -> None:
        if table == "documents":
            self._documents[row[0]] = row
            return
        row_id = self._last_ids[table] = self._last_ids[table] + 1
        self._rows[table].append((row_id, *row))
        if table == "readings" and row[:3] != self._span:
            self._span = row[:3]
            self._rows["spans"].append((row_id, *self._span))

    def commit(self, connection: sqlite3.Connection) -> None:
        """All or nothing. After a failure the batch is whole, for another try."""
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            for table, rows in self._rows.items():
                _insert(connection, table, rows)
            connection.executemany("REPLACE INTO documents VALUES (?, ?, ?)", list(self._documents.values()))
        self._rows = {table: [] for table in TABLES}
        self._documents = {}


def _insert(connection: sqlite3.Connection, table: str, rows: Sequence[Row]) -> None:
    start = 0
    while left := len(rows) - start:
        width = len(rows[0])
        count = min(left, MAX_VALUES_IN_A_STATEMENT // width)
        if count > MAX_USUAL_ROWS:  # A power of two, as each length is compiled and kept.
            count = 1 << (count.bit_length() - 1)
        values = list(chain.from_iterable(rows[start : start + count]))
        connection.execute(_insert_statement(table, width, count), values)
        start += count


@cache
def _insert_statement(table: str, width: int, count: int) -> str:
    row = f"({', '.join('?' * width)})"
    # A commit that reported a failure may have reached the disk after all.
    return f"INSERT OR IGNORE INTO {table} VALUES {', '.join([row] * count)}"


def rescue_name(connection: sqlite3.Connection) -> str:
    """Each opening for writing has a name of its own, so that an old rescue is never applied twice."""
    (opening,) = connection.execute("SELECT json FROM documents WHERE name = 'opening'").fetchone()
    return f"shearpilot-rescue-{Path(json.loads(opening)).name}.sqlite"


def find_rescue(record: Path, name: str) -> Path | None:
    paths = (place / name for place in (record.parent, *_other_places()))
    return next(filter(os.path.isfile, paths), None)


def write_rescue(
    batch: Batch, name: str, auxiliary_names: Sequence[str], whole: sqlite3.Connection | None
) -> Path | None:
    """Save the batch, on top of a copy of `whole` if given. None if no place would take it."""
    for place in _other_places():
        path = place / name
        try:
            with closing(sqlite3.connect(path, isolation_level=None)) as connection:
                if whole:
                    whole.backup(connection)
                else:
                    create_record(connection, auxiliary_names)
                batch.commit(connection)
        except sqlite3.Error:
            with suppress(OSError):
                path.unlink()
        else:
            return path
    return None


def merge_rescued(connection: sqlite3.Connection) -> None:
    """From the file attached as `rescued`, which has the format of its record."""
    for (table,) in connection.execute("SELECT name FROM main.sqlite_master WHERE type = 'table'").fetchall():
        if connection.execute("SELECT 1 FROM rescued.sqlite_master WHERE name = ?", (table,)).fetchall():
            insert = "REPLACE" if table == "documents" else "INSERT OR IGNORE"
            connection.execute(f'{insert} INTO main."{table}" SELECT * FROM rescued."{table}"')


def _other_places() -> list[Path]:
    places = []
    for find in (tempfile.gettempdir, Path.home):
        with suppress(OSError, RuntimeError):  # a full disk can leave no usable temporary folder
            places.append(Path(find()))
    return places
