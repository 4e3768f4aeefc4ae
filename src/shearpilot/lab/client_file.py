"""A job and its samples, from the client's AGS file."""

import datetime
import re
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.schema import validate
from shearpilot.importers.ags.groups import AgsRow, read_groups
from shearpilot.lab import jobs
from shearpilot.lab.database import Connection
from shearpilot.lab.details import JobDetails, SampleDetails
from shearpilot.lab.history import Author, changes_of
from shearpilot.messages import Message
from shearpilot.messages.units import M_PER_FOOT

_KEYS = {"location": "LOCA_ID", "reference": "SAMP_REF", "type": "SAMP_TYPE", "id": "SAMP_ID"}
_METRES = {"m": 1.0, "ft": M_PER_FOOT}
_SHEAR_BOX = re.compile(r"(?i)shear\s*box|direct\s+shear|\bS?SBOX\b|\bSHB[GT]\b|17892.10|D\s?3080")


class ClientFile(NamedTuple):
    job: JobDetails
    samples: list[SampleDetails]
    to_shear: set[str]  # the identities of those that are scheduled for the shear box


class ImportedJob(BaseModel):
    job: jobs.Job
    added_samples: int
    known_samples: int
    added_tests: int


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
    )


def add_client_file(db: Connection, file: ClientFile, author: Author) -> ImportedJob:
    """It only adds. What the lab has typed or corrected stays."""
    job = jobs.job_numbered(db, file.job.number) or jobs.add_job(db, file.job, author)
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
    added_samples = added_tests = 0
    for details in file.samples:
        if not (sample := jobs.sample_like(db, job.id, details)):
            sample, added_samples = jobs.add_sample(db, job.id, details, author), added_samples + 1
        has_test = db.execute("SELECT 1 FROM tests WHERE sample = ?", (sample.id,)).fetchone()
        if details.identity in file.to_shear and not has_test:
            jobs.add_test(db, sample.id, author)
            added_tests += 1
    known = len(file.samples) - added_samples
    return ImportedJob(job=job, added_samples=added_samples, known_samples=known, added_tests=added_tests)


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
        return datetime.date.fromisoformat(text[:10])
    except ValueError:
        return None
