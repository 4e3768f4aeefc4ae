"""What waits to be committed, as one transaction."""

import sqlite3
from collections.abc import Mapping
from functools import cache
from itertools import chain

from shearpilot.record.layout import PACKED, PACKINGS, Layout
from shearpilot.record.packing import Number, Packer
from shearpilot.record.rows import NOTES_AT, Row, to_json

# Python lets go of its lock for each statement, and may wait 5 ms to get it back: so few, long statements.
MAX_VALUES_IN_A_STATEMENT = 12_000
MAX_USUAL_ROWS = 16


class Batch:
    """Rows get their ids here, so that those rescued to another file fit back in."""

    def __init__(self, layout: Layout, last_ids: Mapping[str, int]) -> None:
        self.layout = layout
        self._last_ids = dict(last_ids)
        self._span: Row = ()
        self._rows: dict[str, list[Row]] = {table: [] for table in layout.tables}
        self._documents: dict[str, object] = {}
        # The packer's rows are the numbers, the id, and a None for a number that follows nothing.
        place = (*layout.numbers, "id", None).index
        self._packer = Packer(
            [
                (place(number), place((*xs, None)[0]), place((*xs, None, None)[1]))
                for number, xs in layout.sources.items()
            ]
        )
        self._committed_packing: list[Row] = []

    def __len__(self) -> int:
        return sum(map(len, self._rows.values())) + len(self._documents)

    def add(self, table: str, row: Row) -> None:
        if table == "documents":
            self._documents[row[0]] = row[1]
        elif table == "readings":
            self._add_reading(row)
        else:
            self._append(table, row)

    def make_whole(self) -> None:
        """For another file, which lacks the packing that these readings began with."""
        if self._committed_packing:
            self._rows[PACKINGS][:0] = self._committed_packing

    def insert(self, connection: sqlite3.Connection) -> None:
        for table, rows in self._rows.items():
            start, width = 0, 1 + len(self.layout.tables[table])
            while left := len(rows) - start:
                count = min(left, MAX_VALUES_IN_A_STATEMENT // width)
                if count > MAX_USUAL_ROWS:  # A power of two, as each length is compiled and kept.
                    count = 1 << (count.bit_length() - 1)
                values = list(chain.from_iterable(rows[start : start + count]))
                connection.execute(_insert_statement(table, width, count), values)
                start += count
        for name, document in list(self._documents.items()):
            connection.execute("REPLACE INTO documents VALUES (?, ?)", (name, to_json(document)))

    def commit(self, connection: sqlite3.Connection) -> None:
        """All or nothing. After a failure the batch is whole, for another try."""
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            self.insert(connection)
        self._committed_packing = self._rows.get(PACKINGS, [])[-1:] or self._committed_packing
        self._rows = {table: [] for table in self._rows}
        self._documents = {}

    def _append(self, table: str, row: Row) -> None:
        row_id = self._last_ids[table] = self._last_ids[table] + 1
        self._rows[table].append((row_id, *row))

    def _add_reading(self, row: Row) -> None:
        row_id = self._last_ids[self.layout.readings_table] + 1
        if is_new_span := row[:3] != self._span:
            self._span = row[:3]
            self._rows["spans"].append((row_id, *self._span))
            self._packer.start_sampling()
        if not self.layout.is_packed:
            self._append("readings", row)
            return
        # As SQLite would give them back: it stores a NaN as NULL.
        numbers: list[Number] = [
            None if number is None or number != number else float(number)
            for number in (*row[3:NOTES_AT], *row[NOTES_AT + 1 :], row_id, None)
        ]
        if self._packer.learn_from(numbers) or is_new_span:
            self._append(PACKINGS, (*self._span, *chain.from_iterable(self._packer.constants)))
        unpacked, packed = self._packer.pack(numbers)
        self._append(PACKED, (self._last_ids[PACKINGS], unpacked, *packed[:-2], row[NOTES_AT]))


@cache
def _insert_statement(table: str, width: int, count: int) -> str:
    row = f"({', '.join('?' * width)})"
    # A commit that reported a failure may have reached the disk after all.
    return f"INSERT OR IGNORE INTO {table} VALUES {', '.join([row] * count)}"
