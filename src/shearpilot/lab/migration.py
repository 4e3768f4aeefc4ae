"""Brings the lab's records from format 1 to format 2. No other module knows format 1.

Format 2 stores two things as data: where a change came from if nobody gave a name, and an upload's warnings.
An earlier warning is a string, and is read as a message that is only text. It also adds validations.
"""

import sqlite3

# Format 1 had only the text "HTTP client ADDRESS" in `who`, which must not reach a client's documents.
_ORIGIN = """CASE WHEN who GLOB 'HTTP client *' THEN json_object(
    'code', 'source_http', 'params', json_object('name', NULL, 'address', substr(who, 13))) END"""


def migrate(db: sqlite3.Connection, new_table: str, its_guards: list[str]) -> None:
    """In the caller's transaction. No column that was there is changed."""
    (guard,) = db.execute("SELECT sql FROM sqlite_master WHERE name = 'no_update_of_changes'").fetchone()
    db.execute("ALTER TABLE changes ADD COLUMN origin TEXT")
    db.execute("DROP TRIGGER no_update_of_changes")
    db.execute(f"UPDATE changes SET origin = {_ORIGIN} WHERE {_ORIGIN} NOT NULL")
    for statement in (guard, f"CREATE {new_table}", *its_guards):
        db.execute(statement)


def show_as_present(db: sqlite3.Connection, new_table: str) -> None:
    """For this connection only. The file may be a backup, or in use by an older program."""
    db.execute(f"CREATE TEMP VIEW changes AS SELECT *, {_ORIGIN} AS origin FROM main.changes")
    db.execute(f"CREATE TEMP {new_table}")
