"""Routes for past runs."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from pydantic import Field
from starlette.types import Receive, Scope, Send

from shearpilot.core.errors import ShearpilotError
from shearpilot.exporters.formats import FORMATS
from shearpilot.lab.database import Connection
from shearpilot.plan.commands import ResumeOptions
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import Route, TheService, TheSource, json_response
from shearpilot.service.jobs import work
from shearpilot.service.jobs.pool import discard
from shearpilot.service.stores.runs import RunSummary
from shearpilot.service.views.result import ResultView, view_of_run
from shearpilot.service.views.rig import RigView

MEDIA_TYPES = {
    ".pdf": "application/pdf",
    ".html": "text/html; charset=utf-8",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
    **{export.suffix: export.media_type for export in FORMATS.values()},
}

router = APIRouter(tags=["runs"], dependencies=VIEWER, route_class=Route)


class RunDetails(RunSummary):
    lab_test: int | None = Field(None, description="The lab's test that it is part of")


class _TemporaryFile(FileResponse):
    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            discard(Path(self.path))


def temporary_file(path: Path, name: str) -> Response:
    return _TemporaryFile(path, media_type=MEDIA_TYPES[Path(name).suffix], filename=name)


@router.get("/runs", response_model=list[RunSummary])
async def list_runs(service: TheService) -> Response:
    """Newest first."""
    return json_response(encode(await service.runs()))


@router.get("/runs/{run}")
async def show_run(run: str, service: TheService) -> RunDetails:
    def lab_test(db: Connection) -> int | None:
        row = db.execute("SELECT test FROM sources WHERE run = ? AND NOT is_removed", (run,)).fetchone()
        return row["test"] if row else None

    details = RunDetails(**dict(await service.run(run)))
    with suppress(ShearpilotError):  # A run can be looked at while the lab's records cannot.
        details.lab_test = await service.lab.read(lab_test)
    return details


@router.get("/runs/{run}/result", response_model=ResultView)
async def show_result(run: str, service: TheService) -> Response:
    """Its results with their curves, consolidation and events, and none of the lab's amendments."""
    known = (await service.run(run)).id
    return json_response(await service.lab.do(lambda lab: encode(view_of_run(lab, known))))


@router.post(
    "/runs/{run}/resume",
    dependencies=OPERATOR,
    response_model=RigView,
)
async def resume_run(
    run: str, service: TheService, source: TheSource, resume: ResumeOptions | None = None
) -> Response:
    """Carry on a rig's latest test after an interruption or a fault."""
    station = await service.resume(run, resume or ResumeOptions(), source)
    return json_response(station.rig_json())


@router.get("/runs/{run}/files/{file}", response_class=FileResponse)
async def download(
    run: str, file: work.RunFile, service: TheService, units: Literal["si", "us"] = "si"
) -> Response:
    """Made each time from the record, even while the test runs. `units` is for reports."""
    folder = service.archive.folder / (await service.run(run)).id
    path = await service.jobs.download(file, work.run_file, folder, file, units)
    return temporary_file(path, f"{run}-{file}")
