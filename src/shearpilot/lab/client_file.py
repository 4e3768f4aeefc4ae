"""A job and its samples, from the client's AGS file."""

import datetime
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, Field

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.schema import validate
from shearpilot.importers.ags.groups import AgsRow, read_groups
from shearpilot.lab import jobs
from shearpilot.lab.database import Connection, require_not_cancelled
from shearpilot.lab.dates import is_possible
from shearpilot.lab.details import JobDetails, SampleDetails
from shearpilot.lab.history import Author, changes_of
from shearpilot.messages import Message
from shearpilot.messages.units import M_PER_FOOT
from shearpilot.plan.details import Project
from shearpilot.results.combined import sample_in_words

_KEYS = {"location": "LOCA_ID", "reference": "SAMP_REF", "type": "SAMP_TYPE", "id": "SAMP_ID"}
_METRES = {"m": 1.0, "ft": M_PER_FOOT}
_SHEAR_BOX = re.compile(r"(?i)shear\s*box|direct\s+shear|\bS?SBOX\b|\bSHB[GT]\b|17892.10|D\s?3080")


class ClientFile(NamedTuple):
    job: JobDetails
    samples: list[SampleDetails]
    to_shear: set[str]  # the identities of those that are scheduled for the shear box
    notes: Sequence[Message] = ()


class ImportedJob(BaseModel):
    job: jobs.Job
    added_samples: int
    known_samples: int
    added_tests: int
    notes: list[Message] = Field(description="What was not taken as the file has it")


def read_client_file(content: bytes, path: Path) -> ClientFile:
    groups = read_groups(content, path, ("PROJ", "SAMP", "LBST", "ABBR"))
    project, listed, schedule, codes = groups.values()
    needed = (*project.rows, *listed.rows, *schedule.rows)
    if bad := next((row for row in needed if row.problem and not row.is_padded), None):
        raise InputError(Message("job_file_bad_line", path=path, line=bad.line, problem=bad.problem))
    if len(project.rows) != 1 or not project.rows[0]["PROJ_ID"]:
        raise InputError(Message("job_file_without_project", path=path))
    if not (listed.rows or schedule.rows):
        raise InputError(Message("job_file_without_samples", path=path))
    row = project.rows[0]
    keys = {
        "number": row["PROJ_ID"],
        "name": row["PROJ_NAME"][:200],
        "client": row["PROJ_CLNT"][:200],
    }
    job = validate(JobDetails, keys, Message("job_file_line", path=path, line=row.line))
    meanings = {
        r["ABBR_CODE"]: r["ABBR_DESC"]
        for r in codes.rows
        if r["ABBR_HDNG"].upper() == "SAMP_TYPE" and not r.problem
    }
    samples: dict[str, SampleDetails] = {}
    asked: dict[str, list[str]] = {}
    for group in (listed, schedule):
        for row in group.rows:
            place = Message("job_file_line", path=path, line=row.line)
            sample = _sample(row, meanings.get(row["SAMP_TYPE"], ""), place)
            samples.setdefault(sample.identity, sample)
            asked.setdefault(sample.identity, []).extend(filter(None, [row["LBST_TEST"]]))
            if len(samples) > jobs.MAX_SAMPLES:
                raise InputError(Message("job_file_too_many_samples", path=path, maximum=jobs.MAX_SAMPLES))
    scheduled = {identity: "; ".join(dict.fromkeys(tests)) for identity, tests in asked.items()}
    return ClientFile(
        job,
        [sample.model_copy(update={"scheduled": scheduled[key][:500]}) for key, sample in samples.items()],
        {identity for identity, tests in scheduled.items() if _SHEAR_BOX.search(tests)},
        _notes_on_dates(listed.rows, path),
    )


def _notes_on_dates(rows: Sequence[AgsRow], path: Path) -> list[Message]:
    if left_out := [row for row in rows if row["SAMP_DTIM"] and not _day(row["SAMP_DTIM"])]:
        place = Message("job_file_line", path=path, line=left_out[0].line)
        return [
            Message(
                "job_file_dates_left_out", place=place, given=left_out[0]["SAMP_DTIM"], count=len(left_out)
            )
        ]
    return []


def add_client_file(db: Connection, file: ClientFile, author: Author) -> ImportedJob:
    """It only adds. What the lab has typed or corrected stays."""
    job = _known_job(db, file.job) or jobs.add_job(db, file.job, author)
    require_not_cancelled(db, "jobs", job.id)
    if job.details.name and file.job.name and not _was_ever_called(db, job, file.job.name):
        raise CommandRefusedError(
            Message(
                "job_file_other_title",
                "file",
                number=job.details.number,
                here=job.details.name,
                there=file.job.name,
            )
        )
    known, added_tests = _known_samples(jobs.samples_of(db, job.id), file.samples), 0
    notes = list(file.notes)
    for details in file.samples:
        sample = known.get(details.identity) or _add_sample(db, job.id, details, author)
        if not sample.client_key or sample.client_key.identity != details.identity:
            jobs.remember_client_key(db, sample.id, details)
            if sample.details.identity != details.identity:
                there, here = _in_words(details), _in_words(sample.details)
                notes.append(Message("job_file_sample_differs", there=there, here=here))
        has_test = db.execute("SELECT 1 FROM tests WHERE sample = ?", (sample.id,)).fetchone()
        if details.identity in file.to_shear and not (has_test or sample.cancelled):
            jobs.add_test(db, sample.id, author)
            added_tests += 1
    return ImportedJob(
        job=job,
        added_samples=len(file.samples) - len(known),
        known_samples=len(known),
        added_tests=added_tests,
        notes=notes,
    )


def _known_job(db: Connection, listed: JobDetails) -> jobs.Job | None:
    """By its number; or, if the lab has changed that, by its first number together with its title."""
    if job := jobs.job_numbered(db, listed.number):
        return job
    first_numbered_so = db.execute(
        """SELECT subject_id FROM changes WHERE subject = 'job' AND key = 'added'
        AND json_extract(value, '$') = ? COLLATE NOCASE""",
        (listed.number,),
    )
    candidates = (jobs.job(db, number) for (number,) in first_numbered_so.fetchall())
    return next((job for job in candidates if _was_ever_called(db, job, listed.name)), None)


def _known_samples(own: list[jobs.LabSample], listed: list[SampleDetails]) -> dict[str, jobs.LabSample]:
    """By their identities in the file. The client's own key counts first, since the lab may have corrected
    a sample. Its identifier counts last, since the client may have."""
    by_key = {sample.details.identity: sample for sample in own}
    by_key |= {sample.client_key.identity: sample for sample in own if sample.client_key}
    known = {one.identity: by_key[one.identity] for one in listed if one.identity in by_key}
    taken = {sample.id for sample in known.values()}
    by_id = {(s.client_key or s.details).id.casefold(): s for s in own if s.id not in taken}
    for one in listed:
        if one.id and one.identity not in known and (sample := by_id.pop(one.id.casefold(), None)):
            known[one.identity] = sample
    return known


def _add_sample(db: Connection, job_id: int, details: SampleDetails, author: Author) -> jobs.LabSample:
    try:
        return jobs.add_sample(db, job_id, details, author, is_from_client=True)
    except CommandRefusedError as error:
        problem = Message.from_data(error.message.data() | {"field": None})
        raise CommandRefusedError(
            Message("text_at", "file", place=_in_words(details), message=problem)
        ) from None


def _in_words(details: SampleDetails) -> str:
    return sample_in_words(Project(), details.as_sample())


def _was_ever_called(db: Connection, job: jobs.Job, name: str) -> bool:
    earlier = (change.earlier for change in changes_of(db, "job", job.id) if change.key == "name")
    return name in (job.details.name, *earlier)


def _sample(row: AgsRow, type_meaning: str, place: Message) -> SampleDetails:
    keys: dict[str, object] = {key: row[heading] for key, heading in _KEYS.items()}
    if depth := row["SAMP_TOP"]:
        if (metres := _METRES.get(row.units.get("SAMP_TOP", "").lower())) is None:
            raise InputError(Message("job_file_depth_unit", place=place))
        try:
            keys["top_m"] = round(metres * float(depth.replace(",", ".")), 4)
        except ValueError:
            raise InputError(Message("job_file_bad_depth", place=place, given=depth)) from None
    words = {"description": row["SAMP_DESC"][:500], "condition": row["SAMP_COND"][:200]}
    keys |= words | {"type_meaning": type_meaning[:200], "sampled_on": _day(row["SAMP_DTIM"])}
    return validate(SampleDetails, keys, place)


def _day(text: str) -> datetime.date | None:
    """A date in another order than ISO's is left out, and not guessed."""
    try:
        day = datetime.date.fromisoformat(text[:10])
    except ValueError:
        return None
    return day if is_possible(day) else None
