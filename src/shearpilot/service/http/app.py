"""The routes put together, and the status that each kind of refusal gets."""

from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema
from starlette.requests import ClientDisconnect

from shearpilot import __version__
from shearpilot.control.operator import CommandRefusedError, OperatorCommand, ResumeOptions
from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.service.headless.lab import Lab
from shearpilot.service.headless.refusals import NotFoundError, TooManyError
from shearpilot.service.http import health, rigs, runs, session
from shearpilot.service.http.access import Access, Gate
from shearpilot.service.http.page import add_page
from shearpilot.service.http.requests import SCHEMAS
from shearpilot.service.http.settings import HttpSettings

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


def create_app(lab: Lab, settings: HttpSettings) -> FastAPI:
    app = FastAPI(
        title="shearpilot",
        version=__version__,
        docs_url=None,  # both viewers load from the internet
        redoc_url=None,
        responses={"4XX": {"model": Refusal, "description": "Refused, and nothing has changed"}},
    )
    app.state.lab = lab
    app.state.access = Access(settings)
    app.add_middleware(Gate, access=app.state.access)
    for kind in (ShearpilotError, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(kind, _refuse)
    for router in (rigs.router, runs.router, session.router):
        app.include_router(router, prefix="/api/v1")
    app.include_router(health.router)
    add_page(app)
    _describe_bodies(app.openapi())  # now, so that building it never holds up a running rig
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
