"""Jobs, and their samples."""

import datetime
import sqlite3
from typing import Literal

from pydantic import BaseModel, Field

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.lab.database import Connection, require_not_cancelled, row_of, take_version
from shearpilot.lab.dates import days_of, require_possible
from shearpilot.lab.details import JobDetails, SampleDetails, SampleKey
from shearpilot.lab.history import Author, Cancellation, cancellation_in, log_change, log_details, set_state
from shearpilot.lab.tables import index_text
from shearpilot.messages import Message

MAX_SAMPLES, MAX_TESTS_OF_A_SAMPLE = 5000, 50


class Job(BaseModel):
    id: int
    version: int
    details: JobDetails
    cancelled: Cancellation | None = None


class LabSample(BaseModel):
    id: int
    version: int
    job: int
    details: SampleDetails
    cancelled: Cancellation | None = None
    client_key: SampleKey | None = Field(None, description="As the client's file had it, if one did")


def job(db: Connection, number: int) -> Job:
    return job_in(row_of(db, "jobs", number))


def sample(db: Connection, number: int) -> LabSample:
    return _sample(row_of(db, "samples", number))


def job_numbered(db: Connection, number: str) -> Job | None:
    row = db.execute("SELECT * FROM jobs WHERE number = ?", (number.strip(),)).fetchone()
    return job_in(row) if row else None


def samples_of(db: Connection, job_id: int) -> list[LabSample]:
    samples = map(_sample, db.execute("SELECT * FROM samples WHERE job = ?", (job_id,)))
    return sorted(samples, key=lambda one: (one.details.location, one.details.top_m or 0.0, one.id))


def add_job(db: Connection, details: JobDetails, author: Author) -> Job:
    _refuse_a_second(db, details, None)
    values = (details.model_dump_json(), details.number)
    made = job(db, db.execute("INSERT INTO jobs (details, number) VALUES (?, ?)", values).lastrowid or 0)
    log_change(db, ("job", made.id), author, "state", "added", (None, details.number))
    index_text(db, "jobs", made.id)
    return made


def change_job(db: Connection, number: int, version: int, details: JobDetails, author: Author) -> Job:
    _refuse_a_second(db, details, number)
    log_details(db, ("job", number), author, (before := job(db, number)).details, details)
    take_version(db, "jobs", number, version)
    values = (details.model_dump_json(), details.number, number)
    db.execute("UPDATE jobs SET details = ?, number = ? WHERE id = ?", values)
    index_text(db, "jobs", number)
    if details.facts() != before.details.facts():
        _check_again(db, "job", number, author)
    return job(db, number)


def add_sample(
    db: Connection, job_id: int, details: SampleDetails, author: Author, *, is_from_client: bool = False
) -> LabSample:
    require_not_cancelled(db, "jobs", job_id)
    if not is_from_client:
        _refuse_a_clients_key(db, job_id, details)
    _check_sample(db, job_id, details, None)
    if db.execute("SELECT count(*) FROM samples WHERE job = ?", (job_id,)).fetchone()[0] >= MAX_SAMPLES:
        raise CommandRefusedError(Message("job_sample_limit", maximum=MAX_SAMPLES))
    values = (details.model_dump_json(), job_id, details.identity)
    added = db.execute("INSERT INTO samples (details, job, identity) VALUES (?, ?, ?)", values)
    made = sample(db, added.lastrowid or 0)
    log_change(db, ("sample", made.id), author, "state", "added", (None, details.location))
    index_text(db, "samples", made.id)
    return made


def change_sample(
    db: Connection, number: int, version: int, details: SampleDetails, author: Author
) -> LabSample:
    before = sample(db, number)
    _check_sample(db, before.job, details, number)
    if not before.client_key:
        _refuse_a_clients_key(db, before.job, details)
    log_details(db, ("sample", number), author, before.details, details)
    take_version(db, "samples", number, version)
    values = (details.model_dump_json(), details.identity, number)
    db.execute("UPDATE samples SET details = ?, identity = ? WHERE id = ?", values)
    index_text(db, "samples", number)
    if details != before.details:
        _check_again(db, "sample", number, author)
    return sample(db, number)


def sample_like(db: Connection, job_id: int, details: SampleKey) -> LabSample | None:
    found = db.execute("SELECT * FROM samples WHERE job = ? AND identity = ?", (job_id, details.identity))
    return next(map(_sample, found), None)


def remember_client_key(db: Connection, number: int, key: SampleKey) -> None:
    stored = key.model_dump_json(include=set(SampleKey.model_fields))
    db.execute("UPDATE samples SET client_key = ? WHERE id = ?", (stored, number))


def add_test(db: Connection, sample_id: int, author: Author) -> int:
    require_not_cancelled(db, "samples", sample_id)
    of = sample(db, sample_id)
    (count,) = db.execute("SELECT count(*) FROM tests WHERE sample = ?", (of.id,)).fetchone()
    if count >= MAX_TESTS_OF_A_SAMPLE:
        raise CommandRefusedError(Message("job_test_limit", maximum=MAX_TESTS_OF_A_SAMPLE))
    values = (of.id, of.job, datetime.date.today().isoformat())
    added = db.execute("INSERT INTO tests (sample, job, day) VALUES (?, ?, ?)", values)
    log_change(db, ("test", number := added.lastrowid or 0), author, "state", "state", (None, "draft"))
    return number


def delete_sample(db: Connection, number: int, author: Author) -> None:
    """One that was added by mistake."""
    require_not_cancelled(db, "samples", number)
    before = sample(db, number)
    if db.execute("SELECT 1 FROM tests WHERE sample = ?", (number,)).fetchone():
        raise CommandRefusedError(Message("job_sample_has_test"))
    db.execute("DELETE FROM samples WHERE id = ?", (number,))
    index_text(db, "samples", number)
    log_change(
        db, ("sample", number), author, "state", "deleted", (before.details.model_dump(mode="json"), None)
    )


def delete_test(db: Connection, number: int, author: Author) -> None:
    require_not_cancelled(db, "tests", number)
    if db.execute("SELECT 1 FROM sources WHERE test = ?", (number,)).fetchone():
        raise CommandRefusedError(Message("job_test_has_history"))
    db.execute("DELETE FROM tests WHERE id = ?", (number,))
    log_change(db, ("test", number), author, "state", "state", ("draft", None))


def _check_again(db: Connection, column: Literal["job", "sample"], number: int, author: Author) -> None:
    """The certificates show these details."""
    approved = f"{column} = ? AND state IN ('checked', 'issued')"
    for test in db.execute(f"SELECT id, state FROM tests WHERE {approved}", (number,)).fetchall():
        if not author.why:
            raise InputError(Message("job_change_needs_reason", "why", test=test["id"], state=test["state"]))
        set_state(db, test["id"], (test["state"], "entered"), author, checker=None, digest=None)
    db.execute(f"UPDATE tests SET version = version + 1 WHERE {column} = ?", (number,))


def _refuse_a_second(db: Connection, details: JobDetails, own_id: int | None) -> None:
    if (other := job_numbered(db, details.number)) and other.id != own_id:
        raise CommandRefusedError(
            Message("job_exists", "number", number=other.details.number, is_cancelled=bool(other.cancelled))
        )


def _check_sample(db: Connection, job_id: int, details: SampleDetails, own_id: int | None) -> None:
    require_possible(days_of(details))
    if (other := sample_like(db, job_id, details)) and other.id != own_id:
        raise CommandRefusedError(
            Message("job_sample_exists", "reference", is_cancelled=bool(other.cancelled))
        )
    same_id = """SELECT 1 FROM samples INDEXED BY samples_by_identifier
        WHERE job = ? AND id IS NOT ? AND json_extract(identity, '$[4]') = ?"""
    if details.id and db.execute(same_id, (job_id, own_id, details.id.casefold())).fetchone():
        raise CommandRefusedError(Message("job_sample_id_taken", "id", id=details.id))


def _refuse_a_clients_key(db: Connection, job_id: int, details: SampleDetails) -> None:
    """A corrected sample goes back to the client under its first key, so no other may have that key."""
    query = "SELECT * FROM samples WHERE job = ? AND json_extract(client_key, '$.top_m') IS ?"
    for other in map(_sample, db.execute(query, (job_id, details.top_m))):
        if other.client_key and other.client_key.identity == details.identity != other.details.identity:
            raise CommandRefusedError(Message("job_sample_is_clients", "reference"))


def job_in(row: sqlite3.Row) -> Job:
    details = JobDetails.model_validate_json(row["details"])
    return Job(
        id=row["id"], version=row["version"], details=details, cancelled=cancellation_in(row["cancelled"])
    )


def _sample(row: sqlite3.Row) -> LabSample:
    return LabSample(
        id=row["id"],
        version=row["version"],
        job=row["job"],
        details=SampleDetails.model_validate_json(row["details"]),
        cancelled=cancellation_in(row["cancelled"]),
        client_key=row["client_key"] and SampleDetails.model_validate_json(row["client_key"]),
    )
