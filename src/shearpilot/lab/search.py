"""Lists of tests. Each is read from an index, a page at a time."""

import datetime
import sqlite3
from typing import Literal

from pydantic import BaseModel, Field

from shearpilot.core.schema import Settings
from shearpilot.lab import jobs
from shearpilot.lab.database import Connection
from shearpilot.lab.details import Key, SampleDetails
from shearpilot.plan.outcomes import Verdict

ApprovalState = Literal["draft", "entered", "checked", "issued"]
_ROWS = """SELECT tests.*, jobs.number AS job_number, samples.details FROM tests {index}
    CROSS JOIN jobs ON jobs.id = tests.job CROSS JOIN samples ON samples.id = tests.sample"""


class Summary(BaseModel):
    """As the test stood when it was last entered, amended or checked."""

    verdict: Verdict | None
    cohesion_kpa: float | None
    friction_angle_deg: float | None
    has_predicted_peaks: bool
    simulated: bool


class ListedTest(BaseModel):
    id: int
    state: ApprovalState
    day: datetime.date = Field(description="When its first run began; until then, when it was added")
    job: int
    job_number: str
    sample: int
    details: SampleDetails
    tester: str | None
    summary: Summary | None


class Search(Settings):
    """Texts must match whole, in any letter case."""

    job: Key = ""
    """Its number."""
    location: Key = ""
    """The borehole or pit."""
    sample: Key = ""
    """Its identifier, or its number if it has none."""
    state: ApprovalState | None = None
    """Those that are "entered" wait to be checked."""
    since: datetime.date | None = None
    """The first day."""
    until: datetime.date | None = None
    """The last day."""
    skip: int = Field(0, ge=0, le=10**6)
    """For the next page of 50."""


def find_tests(db: Connection, search: Search) -> list[ListedTest]:
    """The latest first."""
    job = jobs.job_numbered(db, search.job) if search.job else None
    if search.job and job is None:
        return []
    terms = {
        "tests.job = ?": job and job.id,
        "location = ?": search.location,
        "label = ?": search.sample,
        "state = ?": search.state,
        "day >= ?": search.since and search.since.isoformat(),
        "day <= ?": search.until and search.until.isoformat(),
    }
    given = {term: value for term, value in terms.items() if value}
    # A job has the fewest tests, which SQLite cannot know.
    rows = _ROWS.format(index="INDEXED BY tests_by_job" if job else "")
    order = f"ORDER BY day DESC, tests.id DESC LIMIT {jobs.PAGE} OFFSET {search.skip}"
    return list(
        map(_listed, db.execute(f"{rows} WHERE {' AND '.join(given) or 1} {order}", [*given.values()]))
    )


def all_of_job(db: Connection, job_id: int) -> list[ListedTest]:
    rows = db.execute(f"{_ROWS.format(index='')} WHERE tests.job = ? ORDER BY tests.id", (job_id,))
    return list(map(_listed, rows))


def _listed(row: sqlite3.Row) -> ListedTest:
    summary = row["summary"] and Summary.model_validate_json(row["summary"])
    keys = dict(row) | {"details": SampleDetails.model_validate_json(row["details"]), "summary": summary}
    return ListedTest.model_validate(keys)
