"""The tables of the record. A change that an older release would misread needs a step in migration.py."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.messages import Message

Row = tuple[Any, ...]

FORMAT_VERSION = 4
APPLICATION_ID = int.from_bytes(b"SHPL")

CHANNELS = ("shear_force_n", "normal_force_n", "horizontal_mm", "vertical_mm", "drive_position_mm")
RAW = ("raw_shear_force", "raw_normal_force", "raw_horizontal", "raw_vertical", "raw_drive_position")
DERIVED = ("displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "settlement_mm")
NUMBERS = ("time_s", "utc_s", *DERIVED, *CHANNELS, *RAW)
DIGEST_COLUMNS = ("time_s", "stage", "step", *DERIVED, *CHANNELS, *RAW)  # the numbers of the CSV export

# These tables only grow. Each has an `id` before these columns, and ends with the row's `checksum`.
TABLES = {
    "readings": ("stage", "step", "phase", *NUMBERS, "notes"),
    "spans": ("stage", "step", "phase"),  # its id is that of the first reading with these values
    "estimates": ("time_s", "stage", "estimate"),
    "commands": ("time_s", "name", "details", "source"),
    "events": ("time_s", "kind", "message", "level", "code"),
    "outcomes": ("kind", "outcome"),
}
DOCUMENT_TABLES = ("documents", "document_copies")  # No result can do without them, so each is kept twice.
DOCUMENT_COLUMNS = ("name", "json", "data")
COUNTS = "counts"  # the document that says how many rows each table has
LOG_TEXT = "log"  # the documents of a followed log are called this, and the number of their last line
JSON_COLUMNS = frozenset({"notes", "estimate", "details", "outcome"})
TEXT_COLUMNS = JSON_COLUMNS | {"phase", "name", "json", "source", "kind", "message", "level", "code", "data"}

_TYPES = {"id": "INTEGER PRIMARY KEY"} | dict.fromkeys(("stage", "step", "checksum"), "INTEGER")
_TYPES |= dict.fromkeys(TEXT_COLUMNS, "TEXT")


def auxiliary_columns(names: Sequence[str]) -> tuple[str, ...]:
    """They follow the notes: one for each auxiliary sensor's value, and then one for each raw value."""
    values = [f"further_{number}" for number in range(1, len(names) + 1)]
    return (*values, *(f"raw_{value}" for value in values))


def stored_columns(table: str, auxiliary_names: Sequence[str]) -> tuple[str, ...]:
    """All but the checksum. The column `data` has a row's messages as data; a reading's notes have theirs."""
    if table in DOCUMENT_TABLES:
        return DOCUMENT_COLUMNS
    if table == "readings":
        return "id", *TABLES[table], *auxiliary_columns(auxiliary_names)
    return ("id", *TABLES[table]) if table == "spans" else ("id", *TABLES[table], "data")


def create_table(connection: sqlite3.Connection, table: str, columns: Sequence[str]) -> None:
    typed = ", ".join(f"{column} {_TYPES.get(column, 'REAL')}" for column in (*columns, "checksum"))
    key = ", PRIMARY KEY (name)" if table in DOCUMENT_TABLES else ""
    connection.execute(f"CREATE TABLE {table} ({typed}{key})")


def create_seal_table(connection: sqlite3.Connection) -> None:
    connection.execute("CREATE TABLE seal (readings_digest TEXT, checksum INTEGER)")


def create_record(connection: sqlite3.Connection, auxiliary_names: Sequence[str]) -> None:
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    create_seal_table(connection)
    for table in (*DOCUMENT_TABLES, *TABLES):
        create_table(connection, table, stored_columns(table, auxiliary_names))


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
