"""Every change to the records, with who, when and why, and the value before it."""

import json
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from shearpilot.lab.database import Connection, now

Subject = Literal["laboratory", "job", "sample", "test", "account"]
Part = Literal["details", "specimen", "stage", "load", "test", "source", "state"]


class Author(NamedTuple):
    who: str
    why: str = ""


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
    db.execute(
        "INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (*subject, source, part, number, key, earlier, value, author.who, now(), author.why),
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
    return [Change(**dict(row) | {key: json.loads(row[key]) for key in ("earlier", "value")}) for row in rows]


def set_state(
    db: Connection, number: int, states: tuple[str, str], author: Author, **columns: str | None
) -> None:
    """The one place where a test goes from one state to another. A second check is logged, too."""
    if states[0] != states[1] or states[1] == "checked":
        log_change(db, ("test", number), author, "state", "state", states)
    assignments = ", ".join(f"{name} = ?" for name in ("state", *columns))
    db.execute(f"UPDATE tests SET {assignments} WHERE id = ?", (states[1], *columns.values(), number))
