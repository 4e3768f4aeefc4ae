"""The tables of one record. Format 3 packs its readings, and `readings` is a view that unpacks them."""

import json
import sqlite3
from typing import Any, Self

from shearpilot.record.packing import Constants
from shearpilot.record.schema import APPLICATION_ID, CHANNELS, JSON_COLUMNS, NUMBERS, RAW, TABLES

PACKED, PACKINGS = "packed_readings", "packings"
MAX_PACKED = 52  # their bits in `unpacked` must fit a float

# What each number follows, in an order in which they can be unpacked. Of two, the first that has a value.
_SOURCES: dict[str, tuple[str, ...]] = {
    "time_s": ("id",),
    "utc_s": ("time_s",),
    **dict.fromkeys(RAW, ()),
    **{channel: (raw,) for channel, raw in zip(CHANNELS, RAW, strict=True)},
    "displacement_mm": ("horizontal_mm", "drive_position_mm"),
    "shear_stress_kpa": ("shear_force_n",),
    "normal_stress_kpa": ("normal_force_n",),
    "settlement_mm": ("vertical_mm",),
}
_TYPES = dict.fromkeys(("stage", "step", "packing", "unpacked"), "INTEGER") | dict.fromkeys(
    ("phase", "name", "source", "kind", "message", "level", *JSON_COLUMNS), "TEXT"
)


class Layout:
    """A record that began in format 1 or 2 is not packed, and is carried on as it began."""

    def __init__(self, auxiliary_names: tuple[str, ...] = (), *, is_packed: bool = True) -> None:
        self.is_packed, self.auxiliary_names = is_packed, auxiliary_names
        values = [f"further_{number}" for number in range(1, len(auxiliary_names) + 1)]
        self.auxiliary_columns = (*values, *(f"raw_{value}" for value in values))
        self.numbers = (*NUMBERS, *self.auxiliary_columns)
        sources = dict(_SOURCES)
        for value in values:
            sources |= {f"raw_{value}": (), value: (f"raw_{value}",)}
        self.sources = dict(list(sources.items())[:MAX_PACKED])  # in the order of their bits
        self.constants = tuple(f"{number}_{part}" for number in self.sources for part in Constants._fields)
        self.readings_table = PACKED if is_packed else "readings"
        self.tables = dict(TABLES)
        if is_packed:
            del self.tables["readings"]
            self.tables[PACKINGS] = (*TABLES["spans"], *self.constants)
            self.tables[PACKED] = ("packing", "unpacked", *map(self.stored_name, self.numbers), "notes")

    @classmethod
    def of(cls, connection: sqlite3.Connection) -> Self:
        if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (PACKED,)).fetchall():
            return cls(is_packed=False)
        about = connection.execute("SELECT json FROM documents WHERE name = 'about'").fetchone()
        return cls.for_run(json.loads(about[0]) if about else {})

    @classmethod
    def for_run(cls, about: Any) -> Self:
        return cls(tuple(dict(about).get("further_sensors", ())))

    def stored_name(self, number: str) -> str:
        """So that nobody takes a count for the value."""
        return f"packed_{number}" if number in self.sources else number

    def create(self, connection: sqlite3.Connection) -> None:
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute("CREATE TABLE documents (name TEXT PRIMARY KEY, json TEXT NOT NULL)")
        for table, columns in self.tables.items():
            typed = ", ".join(f"{column} {_TYPES.get(column, 'REAL')}" for column in columns)
            connection.execute(f"CREATE TABLE {table} (id INTEGER PRIMARY KEY, {typed})")
        if self.is_packed:
            connection.execute(f"CREATE VIEW readings AS {self._unpacking_query()}")

    def _unpacking_query(self) -> str:
        """Each layer adds the numbers that follow those below it. SQLite runs the layers as one query."""
        query = f"SELECT {PACKED}.id AS id, {', '.join((*self.tables[PACKINGS], *self.tables[PACKED][1:]))}"
        query += f"\nFROM {PACKED} LEFT JOIN {PACKINGS} ON {PACKINGS}.id = packing"
        known = {"id"}
        while layer := [n for n, xs in self.sources.items() if n not in known and known.issuperset(xs)]:
            added = ",\n".join(f"{self._unpacked(number)} AS {number}" for number in layer)
            query = f"SELECT *,\n{added}\nFROM ({query})"
            known.update(layer)
        return f"SELECT id, {', '.join((*TABLES['readings'], *self.auxiliary_columns))}\nFROM ({query})"

    def _unpacked(self, number: str) -> str:
        """The arithmetic of packing.py, operation for operation."""
        base, stored = f"{number}_offset", self.stored_name(number)
        if sources := self.sources[number]:
            x = f"coalesce({', '.join(sources)}, 0)"
            base = f"({number}_curve * {x} + {number}_slope) * {x} + {base}"
        bit = 1 << list(self.sources).index(number)
        value = f"{base} + {stored} * {number}_step / {number}_divisor"
        return f"CASE WHEN unpacked & {bit} THEN {stored} ELSE {value} END"
