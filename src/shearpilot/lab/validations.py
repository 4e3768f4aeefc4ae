"""The lab's validations. One is stored once and never changed; its approval is a matter of its history."""

import hashlib
import logging
from typing import Literal

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError, RecordError, ShearpilotError
from shearpilot.core.shipped import VERSION
from shearpilot.lab.database import Connection, Lab, now, row_of
from shearpilot.lab.history import Author, Change, changes_of, log_change
from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA
from shearpilot.plan.model import UsedValidation
from shearpilot.results.validation.model import Validation

ValidationState = Literal["draft", "approved", "superseded", "withdrawn"]
MAX_LISTED = 10  # besides the one that is approved

log = logging.getLogger(__name__)


class FiledValidation(BaseModel):
    id: int
    made_by: str
    made_at: str
    state: ValidationState
    changes: list[Change]
    """Its approval, and what ended that: each with who, when and why."""
    found: Validation

    @property
    def as_used(self) -> UsedValidation | None:
        """What a run records of it. None if it was never approved."""
        if not self.changes:
            return None
        return UsedValidation(number=self.id, approved_at=self.changes[0].at, prior=self.found.prior)


def next_number(db: Connection) -> int:
    return int(db.execute("SELECT coalesce(max(id), 0) + 1 FROM validations").fetchone()[0])


def add_validation(db: Connection, number: int, found: Validation, pdf: bytes, author: Author) -> None:
    document = found.model_dump_json(context=AS_DATA, round_trip=True)
    values = (number, author.name, now(), document, hashlib.sha256(pdf).hexdigest(), pdf)
    db.execute("INSERT INTO validations VALUES (?, ?, ?, ?, ?, ?)", values)


def validation(db: Connection, number: int) -> FiledValidation:
    row, changes = row_of(db, "validations", number), changes_of(db, "validation", number)
    return FiledValidation(
        id=number,
        made_by=row["made_by"],
        made_at=row["made_at"],
        state=changes[-1].value if changes else "draft",
        changes=changes,
        found=Validation.model_validate_json(row["document"]),
    )


def latest_validations(db: Connection) -> list[FiledValidation]:
    """The newest first."""
    numbers = {
        row[0] for row in db.execute("SELECT id FROM validations ORDER BY id DESC LIMIT ?", (MAX_LISTED,))
    }
    return [validation(db, number) for number in sorted(numbers | set(ever_approved(db)), reverse=True)]


def ever_approved(db: Connection) -> list[int]:
    """In the order of their approval."""
    query = "SELECT subject_id FROM changes WHERE subject = 'validation' GROUP BY subject_id ORDER BY min(id)"
    return [row[0] for row in db.execute(query)]


def approved_validation(db: Connection) -> FiledValidation | None:
    last = [validation(db, number) for number in ever_approved(db)[-1:]]
    return next((each for each in last if each.state == "approved"), None)


def for_new_test(lab: Lab) -> UsedValidation | None:
    """Unreadable records do not delay a mounted specimen. Its certificate then names no validation."""
    try:
        with lab.reading() as db:
            approved = approved_validation(db)
    except ShearpilotError as error:
        log.error("%s", Message("validation_unreadable", cause=error))
        return None
    return approved.as_used if approved else None


def report_pdf(db: Connection, number: int) -> bytes:
    row = row_of(db, "validations", number)
    pdf: bytes = row["pdf"]
    if hashlib.sha256(pdf).hexdigest() != row["sha256"]:
        raise RecordError(Message("validation_report_damaged", number=number))
    return pdf


def approve(db: Connection, number: int, author: Author) -> FiledValidation:
    """It supersedes the one that was approved until now."""
    found = _in_state(db, number, "draft", author).found
    if not found.is_conclusive:
        raise CommandRefusedError(Message("validation_no_decision"))
    if found.version != VERSION:
        raise CommandRefusedError(Message("validation_of_other_version", version=found.version))
    if earlier := approved_validation(db):
        log_change(db, ("validation", earlier.id), author, "state", "state", ("approved", "superseded"))
    log_change(db, ("validation", number), author, "state", "state", ("draft", "approved"))
    return validation(db, number)


def withdraw(db: Connection, number: int, author: Author) -> FiledValidation:
    _in_state(db, number, "approved", author)
    log_change(db, ("validation", number), author, "state", "state", ("approved", "withdrawn"))
    return validation(db, number)


def _in_state(db: Connection, number: int, needed: ValidationState, author: Author) -> FiledValidation:
    filed = validation(db, number)
    if filed.state != needed:
        raise CommandRefusedError(Message("validation_wrong_state", number=number, state=filed.state))
    if not author.why.strip():
        raise InputError(Message("validation_needs_reason", "why"))
    return filed
