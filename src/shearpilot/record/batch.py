"""What waits to be committed as one transaction."""

import sqlite3
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain

from shearpilot.record.checksums import with_checksums
from shearpilot.record.rows import to_json
from shearpilot.record.schema import COUNTS, DOCUMENT_COLUMNS, DOCUMENT_TABLES, TABLES, Row, stored_columns

# Python lets go of its lock for each statement, and may wait 5 ms to get it back: so few, long statements.
MAX_VALUES_IN_A_STATEMENT = 12_000
MAX_USUAL_ROWS = 16


class Batch:
    """Rows get their ids here, so that those rescued to another file fit back in."""

    def __init__(self, counts: Mapping[str, int], auxiliary_names: Sequence[str]) -> None:
        self._counts, self._auxiliary_names = dict(counts), auxiliary_names
        self._span: Row = ()
        self._rows: dict[str, list[Row]] = {table: [] for table in TABLES}
        self._documents: dict[str, Row] = {}

    def __len__(self) -> int:
        return sum(map(len, self._rows.values())) + len(self._documents)

    def add(self, table: str, row: Row) -> None:
        if table == "documents":
            self._documents[row[0]] = row
            return
        row_id = self._counts[table] = self._counts[table] + 1
        self._rows[table].append((row_id, *row))
        if table == "readings" and row[:3] != self._span:
            self._span = row[:3]
            self._counts["spans"] += 1
            self._rows["spans"].append((row_id, *self._span))

    def write(self, connection: sqlite3.Connection, *documents: Row) -> None:
        """All or nothing, together with `documents`. The batch keeps its rows until `clear`."""
        counts = (COUNTS, to_json(self._counts), None)
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            for table, rows in self._rows.items():
                insert(connection, table, rows, stored_columns(table, self._auxiliary_names))
            save_documents(connection, [*self._documents.values(), counts, *documents])

    def clear(self) -> None:
        self._rows = {table: [] for table in TABLES}
        self._documents = {}


def save_documents(connection: sqlite3.Connection, rows: Sequence[Row]) -> None:
    for table in DOCUMENT_TABLES:
        insert(connection, table, rows, DOCUMENT_COLUMNS)


def insert(connection: sqlite3.Connection, table: str, rows: Sequence[Row], columns: Sequence[str]) -> None:
    """Adds each row's checksum."""
    start, width = 0, len(columns) + 1
    while left := len(rows) - start:
        count = min(left, MAX_VALUES_IN_A_STATEMENT // width)
        if count > MAX_USUAL_ROWS:  # A power of two, as each length is compiled and kept.
            count = 1 << (count.bit_length() - 1)
        values = list(chain.from_iterable(with_checksums(rows[start : start + count], columns)))
        connection.execute(_insert_statement(table, width, count), values)
        start += count


@cache
def _insert_statement(table: str, width: int, count: int) -> str:
    row = f"({', '.join('?' * width)})"
    # A commit that reported a failure may have reached the disk after all.
    verb = "REPLACE" if table in DOCUMENT_TABLES else "INSERT OR IGNORE"
    return f"{verb} INTO {table} VALUES {', '.join([row] * count)}"
