"""Finding jobs and tests, a page at a time. Text is found by any part, in SQLite's full-text indexes."""

import datetime
import sqlite3
from typing import Literal

from pydantic import BaseModel, Field

from shearpilot.core.schema import Settings
from shearpilot.lab import jobs
from shearpilot.lab.database import Connection, searchable
from shearpilot.lab.details import Key, SampleDetails, Words
from shearpilot.lab.history import Cancellation, cancellation_in
from shearpilot.plan.outcomes import Verdict

ApprovalState = Literal["draft", "entered", "checked", "issued", "cancelled"]
PAGE = 50
_DAY = "coalesce(tested_on, day)"
_ROWS = f"""SELECT tests.*, {_DAY} AS date, jobs.number AS job_number, samples.details FROM tests
    CROSS JOIN jobs ON jobs.id = tests.job CROSS JOIN samples ON samples.id = tests.sample"""


class Summary(BaseModel):
    """As the test stood when it was last entered, amended or checked."""

    verdict: Verdict | None
    cohesion_kpa: float | None
    friction_angle_deg: float | None
    has_predicted_peaks: bool
    simulated: bool
    tested_by: str = ""


class ListedTest(BaseModel):
    id: int
    state: ApprovalState
    day: datetime.date = Field(
        description="When it was tested: as amended, or when its first run began. Else when it was added"
    )
    job: int
    job_number: str
    sample: int
    details: SampleDetails
    tester: str | None = Field(description="Who entered it")
    summary: Summary | None
    cancelled: Cancellation | None


class Search(Settings):
    """A text matches any part, whatever its letter case and accents."""

    text: Words = ""
    """Each of its words must be in the test's number, its job's number, project or client, or its sample."""
    job: Key = ""
    """Its number."""
    location: Key = ""
    """The borehole or pit."""
    sample: Key = ""
    """Its identifier or its number."""
    state: ApprovalState | None = None
    """Those that are "entered" wait to be checked, and those that are "checked" wait to be issued."""
    since: datetime.date | None = None
    """The first day of testing."""
    until: datetime.date | None = None
    """The last day."""
    skip: int = Field(0, ge=0, le=10**6)
    """For the next page of 50."""


class _Query:
    """Conditions that must all hold. What a user has typed is only ever a bound value."""

    def __init__(self) -> None:
        self.conditions: list[str] = []
        self._values: dict[str, str] = {}

    def bound(self, value: object) -> str:
        name = f"value{len(self._values)}"
        self._values[name] = str(value)
        return f":{name}"

    def having(self, table: str, column: str, part: str) -> str:
        """The ids of the rows that have this part in that column of their text."""
        if len(part) < 3 or set(part) & set("*?["):  # The index holds runs of three letters.
            return f"(SELECT rowid FROM {table}_text WHERE instr({column}, {self.bound(part)}))"
        return f"(SELECT rowid FROM {table}_text WHERE {column} GLOB {self.bound(f'*{part}*')})"

    def page(self, db: Connection, rows: str, order: str, skip: int) -> sqlite3.Cursor:
        where = " AND ".join(f"({condition})" for condition in self.conditions) or "1"
        return db.execute(f"{rows} WHERE {where} ORDER BY {order} LIMIT {PAGE} OFFSET {skip}", self._values)


def find_jobs(db: Connection, text: str = "", starts_with: str = "", skip: int = 0) -> list[jobs.Job]:
    """The newest first; or, of those whose number starts so, in the order of their numbers."""
    query = _Query()
    for word in _words(text):
        in_job, in_sample = (query.having(table, "anything", word) for table in ("jobs", "samples"))
        query.conditions.append(f"id IN {in_job} OR id IN (SELECT job FROM samples WHERE id IN {in_sample})")
    if starts_with:
        first, last = query.bound(starts_with), query.bound(f"{starts_with}\U0010ffff")
        query.conditions.append(f"number BETWEEN {first} AND {last}")
    order = "number" if starts_with else "id DESC"
    return list(map(jobs.job_in, query.page(db, "SELECT * FROM jobs", order, skip)))


def find_tests(db: Connection, search: Search) -> list[ListedTest]:
    """The latest first."""
    query = _Query()
    for word in _words(search.text):
        in_job, in_sample = (query.having(table, "anything", word) for table in ("jobs", "samples"))
        in_number = f" OR instr(tests.id, {query.bound(word)})" if word.isdecimal() else ""
        query.conditions.append(f"tests.job IN {in_job} OR tests.sample IN {in_sample}{in_number}")
    for owner, column in (("job", "job"), ("sample", "location"), ("sample", "sample")):
        if part := searchable(getattr(search, column)):
            query.conditions.append(f"tests.{owner} IN {query.having(f'{owner}s', column, part)}")
    compared = {"state =": search.state, f"{_DAY} >=": search.since, f"{_DAY} <=": search.until}
    query.conditions += [f"{left} {query.bound(value)}" for left, value in compared.items() if value]
    return list(map(_listed, query.page(db, _ROWS, f"{_DAY} DESC, tests.id DESC", search.skip)))


def all_of_job(db: Connection, job_id: int) -> list[ListedTest]:
    """The cancelled ones too."""
    return list(map(_listed, db.execute(f"{_ROWS} WHERE tests.job = ? ORDER BY tests.id", (job_id,))))


def _words(text: str) -> list[str]:
    """A certificate's number is the job's and the test's, with a slash between them."""
    return list(dict.fromkeys(searchable(text).replace("/", " ").split()))


def _listed(row: sqlite3.Row) -> ListedTest:
    decoded = {
        "day": row["date"],
        "details": SampleDetails.model_validate_json(row["details"]),
        "summary": row["summary"] and Summary.model_validate_json(row["summary"]),
        "cancelled": cancellation_in(row["cancelled"]),
    }
    return ListedTest.model_validate(dict(row) | decoded)
