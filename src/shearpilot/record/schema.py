"""The tables of the record. A change that an older release would misread needs a step in migration.py."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.messages import Message

FORMAT_VERSION = 4
APPLICATION_ID = int.from_bytes(b"SHPL")

CHANNELS = ("shear_force_n", "normal_force_n", "horizontal_mm", "vertical_mm", "drive_position_mm")
RAW = ("raw_shear_force", "raw_normal_force", "raw_horizontal", "raw_vertical", "raw_drive_position")
DERIVED = ("displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "settlement_mm")
NUMBERS = ("time_s", "utc_s", *DERIVED, *CHANNELS, *RAW)
DIGEST_COLUMNS = ("time_s", "stage", "step", *DERIVED, *CHANNELS, *RAW)  # the numbers of the CSV export

# Every table but `documents` only grows, and has an `id` before these columns. They hold messages as text.
TABLES = {
    "readings": ("stage", "step", "phase", *NUMBERS, "notes"),
    "spans": ("stage", "step", "phase"),  # its id is that of the first reading with these values
    "estimates": ("time_s", "stage", "estimate"),
    "commands": ("time_s", "name", "details", "source"),
    "events": ("time_s", "kind", "message", "level", "code"),
    "outcomes": ("kind", "outcome"),
}
LOG_TEXT = "log"  # the documents of a followed log are called this, and the number of their last line
JSON_COLUMNS = frozenset({"notes", "estimate", "details", "outcome"})
# These end with the column `data`, which has their messages as data. A reading has that key in its notes.
WITH_DATA = ("documents", "estimates", "commands", "events", "outcomes")

_TEXT_COLUMNS = JSON_COLUMNS | {"phase", "name", "source", "kind", "message", "level", "code", "data"}
_TYPES = {"id": "INTEGER PRIMARY KEY", "stage": "INTEGER", "step": "INTEGER"}
_TYPES |= dict.fromkeys(_TEXT_COLUMNS, "TEXT")


def auxiliary_columns(names: Sequence[str]) -> tuple[str, ...]:
    """They follow the notes: one for each auxiliary sensor's value, and then one for each raw value."""
    values = [f"further_{number}" for number in range(1, len(names) + 1)]
    return (*values, *(f"raw_{value}" for value in values))


def create_table(connection: sqlite3.Connection, table: str, columns: Sequence[str]) -> None:
    typed = ", ".join(f"{column} {_TYPES.get(column, 'REAL')}" for column in columns)
    connection.execute(f"CREATE TABLE {table} ({typed})")


def create_record(connection: sqlite3.Connection, auxiliary_names: Sequence[str]) -> None:
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    connection.execute("CREATE TABLE documents (name TEXT PRIMARY KEY, json TEXT NOT NULL, data TEXT)")
    for table, columns in TABLES.items():
        if table == "readings":
            columns = (*columns, *auxiliary_columns(auxiliary_names))
        elif table in WITH_DATA:
            columns = (*columns, "data")
        create_table(connection, table, ("id", *columns))


def format_of(connection: sqlite3.Connection, path: Path) -> int:
    """Raises if this release cannot read the file."""
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID or version < 1:
        raise InputError(Message("record_not_a_record", path=path))
    if version > FORMAT_VERSION:
        raise InputError(Message("record_format_too_new", path=path, found=version, known=FORMAT_VERSION))
    return version


def read_only_uri(file: Path) -> str:
    # A network share's host must be part of the path: SQLite takes no authority in a URI.
    address = file.absolute().as_uri().removeprefix("file://")
    if not address.startswith("/"):
        address = f"//{address}"
    return f"file://{address}?mode=ro"
