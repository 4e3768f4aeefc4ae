"""Every change to the records, with who, when and why, and the value before it."""

import json
import sqlite3
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from shearpilot.lab.database import Connection, now
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as

Subject = Literal["laboratory", "job", "sample", "test", "account", "validation"]
Part = Literal["details", "specimen", "stage", "load", "test", "source", "state"]


class Author(NamedTuple):
    who: str | Message  # a person's name, or else where the request came from
    why: str = ""

    @property
    def name(self) -> str:
        """As it is stored, which is the same whoever is reading."""
        with reading_as("terminal"):
            return str(self.who)


class Cancellation(BaseModel):
    """Of a job, a sample or a test. Also the withdrawal of a certificate."""

    who: str
    at: str
    why: str


def cancellation_in(stored: str | None) -> Cancellation | None:
    return Cancellation.model_validate_json(stored) if stored else None


class Change(BaseModel):
    subject: Subject
    source: int | None = None
    part: Part
    number: int | None = None  # of the specimen, stage or load in its source
    key: str
    earlier: Any
    value: Any
    who: str
    at: str
    why: str
    origin: Message | None = Field(None, exclude=True)  # what `who` is the text of, if it is no name


def log_change(
    db: Connection,
    subject: tuple[Subject, int],
    author: Author,
    part: Part,
    key: str,
    values: tuple[object, object],
    source: int | None = None,
    number: int | None = None,
) -> None:
    """`values` are the earlier and the new."""
    earlier, value = map(json.dumps, values)
    origin = json.dumps(author.who.data()) if isinstance(author.who, Message) else None
    db.execute(
        "INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (*subject, source, part, number, key, earlier, value, author.name, now(), author.why, origin),
    )


def log_details(
    db: Connection, subject: tuple[Subject, int], author: Author, old: BaseModel, new: BaseModel
) -> None:
    before, after = old.model_dump(mode="json"), new.model_dump(mode="json")
    for key in (key for key in after if after[key] != before[key]):
        log_change(db, subject, author, "details", key, (before[key], after[key]))


def changes_of(db: Connection, subject: Subject, number: int) -> list[Change]:
    """Oldest first."""
    rows = db.execute(
        "SELECT * FROM changes WHERE subject = ? AND subject_id = ? ORDER BY id", (subject, number)
    )
    return list(map(_change, rows))


def _change(row: sqlite3.Row) -> Change:
    decoded = {key: json.loads(row[key] or "null") for key in ("earlier", "value", "origin")}
    return Change(**dict(row) | decoded)


def set_state(
    db: Connection, number: int, states: tuple[str, str], author: Author, **columns: str | None
) -> None:
    """The one place where a test goes from one state to another. A second check is logged, too."""
    if states[0] != states[1] or states[1] == "checked":
        log_change(db, ("test", number), author, "state", "state", states)
    assignments = ", ".join(f"{name} = ?" for name in ("state", *columns))
    db.execute(f"UPDATE tests SET {assignments} WHERE id = ?", (states[1], *columns.values(), number))
