"""Routes for saved plans and past runs."""

from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse
from starlette.types import Receive, Scope, Send

from shearpilot.control.operator import ResumeOptions
from shearpilot.control.plan import Plan
from shearpilot.files.export.formats import FORMATS
from shearpilot.service.headless.archive import RunSummary
from shearpilot.service.headless.documents import RigView
from shearpilot.service.headless.plans import SavedPlan
from shearpilot.service.headless.workshop import Download, discard
from shearpilot.service.http.access import OPERATOR, VIEWER
from shearpilot.service.http.requests import TheLab, json_response, read_body, source_of, takes
from shearpilot.service.mqtt.messages import encode

MEDIA_TYPES = {".pdf": "application/pdf", ".html": "text/html; charset=utf-8"} | {
    export.suffix: export.media_type for export in FORMATS.values()
}

router = APIRouter(tags=["plans and runs"], dependencies=VIEWER)


class _TemporaryFile(FileResponse):
    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            discard(Path(self.path))


@router.get("/plans")
async def list_plans(lab: TheLab) -> list[SavedPlan]:
    """The plan files in the service's folder of plans."""
    return await lab.plans.all()


@router.post("/plans/check", openapi_extra=takes(Plan))
async def check_plan(request: Request) -> dict[str, Any]:
    """Give the plan back with every default filled in, or say what is wrong with it. Nothing is saved."""
    return (await read_body(Plan, request, "plan")).document()


@router.get("/runs", response_model=list[RunSummary])
async def list_runs(lab: TheLab) -> Response:
    """Newest first."""
    return json_response(encode(await lab.runs()))


@router.get("/runs/{run}")
async def show_run(run: str, lab: TheLab) -> RunSummary:
    return await lab.run(run)


@router.post(
    "/runs/{run}/resume",
    dependencies=OPERATOR,
    response_model=RigView,
    openapi_extra=takes(ResumeOptions, required=False),
)
async def resume_run(run: str, request: Request, lab: TheLab) -> Response:
    """Carry on a rig's latest test after an interruption or a fault."""
    station = await lab.resume(
        run, await read_body(ResumeOptions, request, "resume", if_empty=b"{}"), source_of(request)
    )
    return json_response(station.views.rig_json())


@router.get("/runs/{run}/files/{file}", response_class=FileResponse)
async def download(run: str, file: Download, lab: TheLab) -> Response:
    """Made afresh from the record, even while the test runs."""
    path = await lab.workshop.download(file, lab.archive.folder / (await lab.run(run)).id)
    return _TemporaryFile(path, media_type=MEDIA_TYPES[Path(file).suffix], filename=f"{run}-{file}")
