"""Routes for the lab's jobs and samples, and for finding tests."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel

from shearpilot.lab import cancelling, jobs, search
from shearpilot.lab.database import Connection
from shearpilot.lab.details import JobDetails, SampleDetails
from shearpilot.lab.jobs import Job, LabSample
from shearpilot.lab.search import ListedTest, Search
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.http.requests import (
    Id,
    Route,
    TheCaller,
    TheService,
    Versioned,
)

router = APIRouter(prefix="/lab", tags=["jobs and samples"], dependencies=VIEWER, route_class=Route)


class JobView(BaseModel):
    job: Job
    samples: list[LabSample]
    tests: list[ListedTest]


class JobChange(Versioned):
    details: JobDetails
    """All of them."""


class SampleChange(Versioned):
    details: SampleDetails
    """All of them."""


class Added(BaseModel):
    id: int


@router.get("/jobs")
async def list_jobs(
    service: TheService,
    text: Annotated[str, Query(max_length=200)] = "",
    starts_with: Annotated[str, Query(max_length=80)] = "",
    skip: Annotated[int, Query(ge=0, le=10**6)] = 0,
) -> list[Job]:
    """Fifty at a time: the newest, those that have each word of `text`, or those whose number starts so."""
    return await service.lab.read(search.find_jobs, text, starts_with.strip(), skip)


@router.post("/jobs", status_code=201, dependencies=OPERATOR)
async def add_job(body: JobDetails, service: TheService, caller: TheCaller) -> Job:
    return await service.lab.write(jobs.add_job, body, caller.author())


@router.get("/jobs/{job}")
async def show_job(job: Id, service: TheService) -> JobView:
    def whole(db: Connection) -> JobView:
        return JobView(
            job=jobs.job(db, job), samples=jobs.samples_of(db, job), tests=search.all_of_job(db, job)
        )

    return await service.lab.read(whole)


@router.put("/jobs/{job}", dependencies=OPERATOR)
async def change_job(job: Id, body: JobChange, service: TheService, caller: TheCaller) -> Job:
    return await service.lab.write(jobs.change_job, job, body.version, body.details, caller.author(body.why))


@router.post("/jobs/{job}/samples", status_code=201, dependencies=OPERATOR)
async def add_sample(job: Id, body: SampleDetails, service: TheService, caller: TheCaller) -> LabSample:
    return await service.lab.write(jobs.add_sample, job, body, caller.author())


@router.put("/samples/{sample}", dependencies=OPERATOR)
async def change_sample(sample: Id, body: SampleChange, service: TheService, caller: TheCaller) -> LabSample:
    author = caller.author(body.why)
    return await service.lab.write(jobs.change_sample, sample, body.version, body.details, author)


@router.post("/jobs/{job}/cancel", status_code=204, dependencies=OPERATOR)
async def cancel_job(job: Id, body: Versioned, service: TheService, caller: TheCaller) -> None:
    """With its samples and tests. It needs a reason, and erases nothing."""
    await service.lab.write(cancelling.cancel, "job", job, body.version, caller.named(body.why))


@router.post("/jobs/{job}/restore", status_code=204, dependencies=OPERATOR)
async def restore_job(job: Id, body: Versioned, service: TheService, caller: TheCaller) -> None:
    """With what was cancelled together with it."""
    await service.lab.write(cancelling.restore, "job", job, body.version, caller.named(body.why))


@router.post("/samples/{sample}/cancel", status_code=204, dependencies=OPERATOR)
async def cancel_sample(sample: Id, body: Versioned, service: TheService, caller: TheCaller) -> None:
    """With its tests. It needs a reason, and erases nothing."""
    await service.lab.write(cancelling.cancel, "sample", sample, body.version, caller.named(body.why))


@router.post("/samples/{sample}/restore", status_code=204, dependencies=OPERATOR)
async def restore_sample(sample: Id, body: Versioned, service: TheService, caller: TheCaller) -> None:
    """With the tests that were cancelled together with it."""
    await service.lab.write(cancelling.restore, "sample", sample, body.version, caller.named(body.why))


@router.post("/samples/{sample}/tests", status_code=201, dependencies=OPERATOR)
async def add_test(sample: Id, service: TheService, caller: TheCaller) -> Added:
    return Added(id=await service.lab.write(jobs.add_test, sample, caller.author()))


@router.delete("/samples/{sample}", status_code=204, dependencies=OPERATOR)
async def delete_sample(sample: Id, service: TheService, caller: TheCaller) -> None:
    """Only one that has no test."""
    await service.lab.write(jobs.delete_sample, sample, caller.author())


@router.delete("/tests/{test}", status_code=204, dependencies=OPERATOR)
async def delete_test(test: Id, service: TheService, caller: TheCaller) -> None:
    """Only one that has never had a run or curves."""
    await service.lab.write(jobs.delete_test, test, caller.author())


@router.get("/tests")
async def find_tests(wanted: Annotated[Search, Query()], service: TheService) -> list[ListedTest]:
    """Fifty at a time, the latest first."""
    return await service.lab.read(search.find_tests, wanted)
