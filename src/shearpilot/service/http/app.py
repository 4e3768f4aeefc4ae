"""The routes and the page, put together."""

import mimetypes
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from pydantic.json_schema import models_json_schema
from starlette.requests import ClientDisconnect

from shearpilot.core.errors import ShearpilotError
from shearpilot.core.shipped import VERSION
from shearpilot.lab.accounts import AccountChange
from shearpilot.lab.uploads import UploadOptions
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.runtime.bench_commands import BenchCommand
from shearpilot.service.accounts.access import Access, Gate, NotSignedInError, SignInNeeded, ask_to_sign_in
from shearpilot.service.config import HttpSettings
from shearpilot.service.http import (
    bench,
    health,
    lab_jobs,
    lab_requests,
    lab_settings,
    lab_tests,
    lab_uploads,
    page,
    plans,
    rigs,
    runs,
    session,
    setup,
)
from shearpilot.service.http.errors import Refusal, refuse
from shearpilot.service.http.requests import SCHEMAS
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.calibrations import NewCalibration

WEB = Path(__file__).resolve().parents[2] / "web"
_BODIES = (
    OperatorCommand,
    ResumeOptions,
    BenchCommand,
    NewCalibration,
    plans.PlanToSave,
    rigs.Start,
    session.SignIn,
    session.NewPassword,
    setup.Trial,
    SignInNeeded,
    AccountChange,
    UploadOptions,
    lab_jobs.JobChange,
    lab_jobs.SampleChange,
    lab_requests.Versioned,
    lab_settings.LabChange,
    lab_tests.Amend,
    lab_tests.Check,
    lab_tests.FileRun,
    lab_tests.Issue,
    lab_uploads.OptionsToSave,
)


def create_app(service: RigService, settings: HttpSettings) -> FastAPI:
    app = FastAPI(
        title="shearpilot",
        version=VERSION,
        docs_url=None,  # both viewers load from the internet
        redoc_url=None,
        responses={"4XX": {"model": Refusal, "description": "Refused, and nothing has changed"}},
    )
    app.state.service = service
    app.state.access = Access(settings)
    app.add_middleware(Gate, access=app.state.access)
    for kind in (ShearpilotError, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(kind, refuse)
    app.add_exception_handler(NotSignedInError, ask_to_sign_in)
    app.include_router(rigs.stops, prefix="/api/v1")
    for routes in (rigs, bench, setup, plans, runs, session, lab_jobs, lab_tests, lab_uploads, lab_settings):
        app.include_router(routes.router, prefix="/api/v1")
    app.include_router(health.router)
    app.include_router(page.router)
    add_page(app)
    _describe_bodies(app.openapi())  # now, so that building it never holds up a stop
    return app


def _describe_bodies(openapi: dict[str, Any]) -> None:
    _, bodies = models_json_schema([(model, "validation") for model in _BODIES], ref_template=SCHEMAS)
    openapi["components"]["schemas"].update(bodies["$defs"])


def add_page(app: FastAPI) -> None:
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise
    plotly = find_spec("plotly")  # found, not imported: only its copy of plotly.js is used
    assert plotly and plotly.origin
    own_files = StaticFiles(directory=WEB)
    plotly_files = StaticFiles(directory=Path(plotly.origin).parent / "package_data")
    app.mount("/static", own_files)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def index(request: Request) -> Response:
        return await own_files.get_response("index.html", request.scope)

    @app.get("/plotly.min.js", include_in_schema=False)
    async def plotting_library(request: Request) -> Response:
        return await plotly_files.get_response("plotly.min.js", request.scope)
