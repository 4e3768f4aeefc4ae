"""Brings the lab's records from format 1 to the present one. No other module knows format 1.

Whatever `tables.py` makes and the file lacks is added, so a new table or index needs nothing here. A new
column needs a line in `_NEW_COLUMNS`. An earlier warning of an upload is a string, and is read as plain text.
"""

import re
import sqlite3
from collections.abc import Iterator

from shearpilot.lab import tables

# Format 1 had only the text "HTTP client ADDRESS" in `who`, which must not reach a client's documents.
_ORIGIN = """CASE WHEN who GLOB 'HTTP client *' THEN json_object(
    'code', 'source_http', 'params', json_object('name', NULL, 'address', substr(who, 13))) END"""
# Of a sample that came from a client's file: its details, with every later change taken back.
_CLIENT_KEY = """(SELECT json_patch(details, (
        SELECT json_group_object(key, json(earlier)) FROM main.changes WHERE id IN (
            SELECT min(id) FROM main.changes
            WHERE subject = 'sample' AND subject_id = samples.id AND part = 'details' GROUP BY key)))
    FROM main.changes WHERE subject = 'sample' AND subject_id = samples.id AND key = 'added'
    AND why GLOB 'From *')"""
_TESTED_ON = """(SELECT json_extract(value, '$') FROM main.changes
    WHERE subject = 'test' AND subject_id = tests.id AND key = 'tested_on' ORDER BY id DESC LIMIT 1)"""

_NEW_COLUMNS = {  # All are text. Each has its value for a row of format 1.
    "changes": {"origin": _ORIGIN},
    "jobs": {"cancelled": "NULL"},
    "samples": {"cancelled": "NULL", "client_key": _CLIENT_KEY},
    "tests": {"cancelled": "NULL", "tested_on": _TESTED_ON},
}
_DROPPED_COLUMNS = {"tests": ("location", "label")}  # copies of the sample's, for the search


def migrate(db: sqlite3.Connection) -> None:
    """In the caller's transaction. Indexes and triggers are made again."""
    remade = "SELECT type, name FROM sqlite_master WHERE type IN ('index', 'trigger') AND sql NOT NULL"
    for kind, name in db.execute(remade).fetchall():
        db.execute(f'DROP {kind} "{name}"')
    for table, columns in _NEW_COLUMNS.items():
        for column, value in columns.items():
            db.execute(f"ALTER TABLE {table} ADD COLUMN {column} TEXT")
            db.execute(f"UPDATE {table} SET {column} = {value} WHERE {value} NOT NULL")
    for table, dropped in _DROPPED_COLUMNS.items():
        for column in dropped:
            db.execute(f"ALTER TABLE {table} DROP COLUMN {column}")
    for statement in _missing(db):
        db.execute(statement)
    for table in tables.TEXT_OF:
        tables.index_text(db, table)
    db.execute(f"PRAGMA user_version = {tables.FORMAT_VERSION}")


def show_as_present(db: sqlite3.Connection) -> None:
    """For this connection only. The file may be a backup, or in use by an older program."""
    for statement in _missing(db):
        if statement.startswith("CREATE TABLE"):
            db.execute(statement.replace("CREATE", "CREATE TEMP", 1))
    for table, columns in _NEW_COLUMNS.items():
        added = ", ".join(f"{value} AS {column}" for column, value in columns.items())
        db.execute(f"CREATE TEMP VIEW {table} AS SELECT *, {added} FROM main.{table}")
    for table, query in tables.TEXT_OF.items():
        db.execute(f"CREATE TEMP VIEW {table}_text AS {query}")


def _missing(db: sqlite3.Connection) -> Iterator[str]:
    present = {name for (name,) in db.execute("SELECT name FROM main.sqlite_master")}
    for statement in tables.STATEMENTS:
        made = re.match(r"CREATE [A-Z ]+ ([a-z_]+)", statement)
        if made and made[1] not in present:
            yield statement
