"""The routes and the page put together, and the status that each kind of refusal gets."""

import mimetypes
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema
from starlette.requests import ClientDisconnect

from shearpilot.control.operator import CommandRefusedError, OperatorCommand, ResumeOptions
from shearpilot.core.errors import InputError, NotFoundError, ShearpilotError, TooManyError
from shearpilot.core.shipped import VERSION
from shearpilot.server.config import HttpSettings
from shearpilot.server.http import health, rigs, runs, session
from shearpilot.server.http.access import Access, Gate
from shearpilot.server.http.requests import SCHEMAS
from shearpilot.server.rig_service import RigService

WEB = Path(__file__).resolve().parent.parent / "web"
_STATUSES = {
    NotFoundError: 404,
    TooManyError: 429,
    CommandRefusedError: 409,
    InputError: 422,
    ShearpilotError: 503,
}
_BODIES = (OperatorCommand, ResumeOptions, rigs.Start, session.SignIn)


class Refusal(BaseModel):
    detail: str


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
        app.add_exception_handler(kind, _refuse)
    for router in (rigs.router, runs.router, session.router):
        app.include_router(router, prefix="/api/v1")
    app.include_router(health.router)
    add_page(app)
    _describe_bodies(app.openapi())  # now, so that building it never holds up a stop
    return app


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return JSONResponse({"detail": f"{first['loc'][-1]}: {first['msg']}."}, 422)
    status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 400)
    return JSONResponse({"detail": str(error)}, status, {"Retry-After": "1"} if status == 429 else None)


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
    async def page(request: Request) -> Response:
        return await own_files.get_response("index.html", request.scope)

    @app.get("/plotly.min.js", include_in_schema=False)
    async def plotting_library(request: Request) -> Response:
        return await plotly_files.get_response("plotly.min.js", request.scope)
