"""Taking a mistake back: a certificate is withdrawn, and a test, sample or job is cancelled.

Each needs a reason, and erases nothing. What was cancelled can be restored.
"""

from typing import Literal

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError
from shearpilot.lab.database import (
    Connection,
    now,
    require_not_cancelled,
    require_version,
    row_of,
    take_version,
)
from shearpilot.lab.filed_test import certificates_of
from shearpilot.lab.history import Author, Cancellation, log_change, set_state
from shearpilot.messages import Message

Kind = Literal["job", "sample", "test"]
_OWNERS: dict[Kind, tuple[Kind, ...]] = {"job": (), "sample": ("job",), "test": ("job", "sample")}


def withdraw(db: Connection, test: int, version: int, revision: int, author: Author) -> None:
    """The test becomes a draft again, and may be issued in a further revision."""
    withdrawal = _signed(author)
    take_version(db, "tests", test, version)
    certificates = certificates_of(db, test)
    if revision > len(certificates):
        raise NotFoundError(Message("approval_no_such_certificate", test=test, revision=revision))
    certificate = certificates[revision - 1]
    if certificate.withdrawn or revision < len(certificates):
        raise CommandRefusedError(Message("approval_certificate_not_in_force", title=certificate.title))
    db.execute("INSERT INTO withdrawals VALUES (?, ?, ?)", (test, revision, withdrawal))
    log_change(db, ("test", test), author, "state", "certificate", (certificate.title, "withdrawn"))
    states = (row_of(db, "tests", test)["state"], "draft")
    set_state(db, test, states, author, checker=None, digest=None, summary=None)


def cancel(db: Connection, kind: Kind, number: int, version: int, author: Author) -> None:
    """With all that belongs to it."""
    cancellation = _signed(author)
    take_version(db, f"{kind}s", number, version)
    _mark(db, kind, number, (None, cancellation), author)


def restore(db: Connection, kind: Kind, number: int, version: int, author: Author) -> None:
    """With all that was cancelled together with it. A test comes back as a draft."""
    _signed(author)
    row = row_of(db, f"{kind}s", number)
    require_version(row["version"], version)
    if not row["cancelled"]:
        raise CommandRefusedError(Message("job_not_cancelled", kind=kind))
    for owner in _OWNERS[kind]:
        require_not_cancelled(db, f"{owner}s", row[owner])
    _mark(db, kind, number, (row["cancelled"], None), author)


def _signed(author: Author) -> str:
    if not author.why:
        raise InputError(Message("job_reason_needed", "why"))
    return Cancellation(who=author.name, at=now(), why=author.why).model_dump_json()


def _mark(
    db: Connection, kind: Kind, number: int, marks: tuple[str | None, str | None], author: Author
) -> None:
    """Gives it and its parts the second mark, where they have the first."""
    before, after = marks
    for part, owners in _OWNERS.items():
        if part != kind and kind not in owners:
            continue
        column = "id" if part == kind else kind
        marked = db.execute(
            f"""UPDATE {part}s SET cancelled = ?, version = version + 1
            WHERE {column} = ? AND cancelled IS ? RETURNING *""",
            (after, number, before),
        )
        for row in marked.fetchall():
            if part != "test":
                log_change(db, (part, row["id"]), author, "details", "cancelled", (bool(before), bool(after)))
                continue
            _require_no_certificate(db, row["id"])
            states = (row["state"], "cancelled" if after else "draft")
            set_state(db, row["id"], states, author, checker=None, digest=None, summary=None)


def _require_no_certificate(db: Connection, test: int) -> None:
    for latest in certificates_of(db, test)[-1:]:
        if not latest.withdrawn:
            raise CommandRefusedError(Message("job_certificate_in_force", test=test, title=latest.title))
