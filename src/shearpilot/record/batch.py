"""What waits to be committed, as one transaction."""

import sqlite3
from collections.abc import Mapping
from functools import cache
from itertools import chain

from shearpilot.record.rows import Row, to_json
from shearpilot.record.schema import TABLES

# Python lets go of its lock for each statement, and may wait 5 ms to get it back: so few, long statements.
MOST_ROWS_IN_A_STATEMENT = 512


class Batch:
    """Rows get their ids here, so that those rescued to another file fit back in."""

    def __init__(self, last_ids: Mapping[str, int]) -> None:
        self._last_ids = dict(last_ids)
        self._span: Row = ()
        self._rows: dict[str, list[Row]] = {table: [] for table in TABLES}
        self._documents: dict[str, object] = {}

    def __len__(self) -> int:
        return sum(map(len, self._rows.values())) + len(self._documents)

    def add(self, table: str, row: Row) -> None:
        if table == "documents":
            self._documents[row[0]] = row[1]
            return
        row_id = self._last_ids[table] = self._last_ids[table] + 1
        self._rows[table].append((row_id, *row))
        if table == "readings" and row[:3] != self._span:
            self._span = row[:3]
            self._rows["spans"].append((row_id, *self._span))

    def insert(self, connection: sqlite3.Connection) -> None:
        for table, rows in self._rows.items():
            start = 0
            while left := len(rows) - start:
                count = min(MOST_ROWS_IN_A_STATEMENT, 1 << (left.bit_length() - 1))
                values = list(chain.from_iterable(rows[start : start + count]))
                connection.execute(_insert_statement(table, count), values)
                start += count
        for name, document in list(self._documents.items()):
            connection.execute("REPLACE INTO documents VALUES (?, ?)", (name, to_json(document)))

    def commit(self, connection: sqlite3.Connection) -> None:
        """All or nothing. After a failure the batch is whole, for another try."""
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            self.insert(connection)
        self._rows = {table: [] for table in TABLES}
        self._documents = {}


@cache
def _insert_statement(table: str, count: int) -> str:
    row = f"(?{', ?' * len(TABLES[table])})"
    # A commit that reported a failure may have reached the disk after all.
    return f"INSERT OR IGNORE INTO {table} VALUES {', '.join([row] * count)}"
