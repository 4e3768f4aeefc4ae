"""Routes that download the lab's documents, and the progress of every download."""

import json
from functools import partial
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel

from shearpilot.lab import approval, jobs
from shearpilot.lab.database import row_of
from shearpilot.lab.filed_test import certificates_of
from shearpilot.messages import Message
from shearpilot.service.accounts.access import VIEWER
from shearpilot.service.http.requests import Id, Route, TheService
from shearpilot.service.http.runs import temporary_file
from shearpilot.service.jobs import work

LEFT_OUT_HEADER = "Shearpilot-Left-Out"
MAX_REASONS, MAX_REASON_LETTERS = 2, 250  # A proxy may refuse headers of over 4 kB.

router = APIRouter(tags=["documents"], dependencies=VIEWER, route_class=Route)


class Download(BaseModel):
    file: str
    progress: Message | None = None
    fraction: float | None = None
    """Of the step that `progress` names."""


@router.get("/downloads")
async def list_downloads(service: TheService) -> list[Download]:
    """The first is being prepared, and the others wait for it."""
    return [
        Download(file=file, progress=progress.message, fraction=progress.done / progress.total)
        if progress and progress.total
        else Download(file=file)
        for file, progress in await service.jobs.downloads()
    ]


@router.get("/lab/jobs/{job}/files/{file}", response_class=FileResponse)
async def download_job(job: Id, file: work.JobFile, service: TheService) -> Response:
    """Each test as it now stands, with its state; or the latest revision of each certificate.

    The file names each test that it leaves out. The header Shearpilot-Left-Out then has their `count` and
    the first `reasons`, as JSON."""
    await service.lab.read(jobs.job, job)
    write = partial(work.job_file, service.archive.folder, job, file)
    path, left_out = await service.jobs.prepare_file(file, write)
    response = temporary_file(path, file)
    if left_out:
        reasons = [str(reason)[:MAX_REASON_LETTERS] for reason in left_out[:MAX_REASONS]]
        response.headers[LEFT_OUT_HEADER] = json.dumps({"count": len(left_out), "reasons": reasons})
    return response


@router.get("/lab/tests/{test}/certificates/{revision}", response_class=FileResponse)
async def download_certificate(test: Id, revision: Id, service: TheService) -> Response:
    """As it was issued."""
    pdf = await service.lab.read(approval.certificate_pdf, test, revision)
    certificate = (await service.lab.read(certificates_of, test))[revision - 1]
    return _pdf(pdf, certificate.file_name)


@router.get("/lab/tests/{test}/files/{file}", response_class=FileResponse)
async def download_test(
    test: Id, file: Literal["draft.pdf", "record.pdf"], service: TheService, units: Literal["si", "us"] = "si"
) -> Response:
    """The certificate as it would be, or the full report with every amendment."""
    await service.lab.read(row_of, "tests", test)
    name, runs = f"test-{test}-{file}", service.archive.folder
    if file == "draft.pdf":
        return _pdf(await service.jobs.certificate(runs, test), name)
    return temporary_file(await service.jobs.download(file, work.full_record, runs, test, units), name)


def _pdf(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/pdf", headers=headers)
