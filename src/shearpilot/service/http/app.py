"""The routes and the page, put together."""

import mimetypes
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

from shearpilot.core.shipped import VERSION
from shearpilot.lab.uploads import UploadOptions
from shearpilot.service.accounts.access import Access
from shearpilot.service.config import HttpSettings
from shearpilot.service.http import (
    bench,
    health,
    lab_documents,
    lab_jobs,
    lab_settings,
    lab_tests,
    lab_uploads,
    lab_validations,
    logs,
    page,
    plans,
    rigs,
    runs,
    session,
    setup,
)
from shearpilot.service.http.errors import HANDLERS, ErrorResponse, SignInNeeded
from shearpilot.service.http.gate import Gate
from shearpilot.service.http.repeats import Repeats
from shearpilot.service.rig_service import RigService

WEB = Path(__file__).resolve().parents[2] / "web"


def create_app(service: RigService, settings: HttpSettings) -> FastAPI:
    app = FastAPI(
        title="shearpilot",
        version=VERSION,
        docs_url=None,  # both viewers load from the internet
        redoc_url=None,
        responses={
            401: {"model": SignInNeeded, "description": "The caller must sign in"},
            "4XX": {"model": ErrorResponse, "description": "Refused, and nothing has changed"},
        },
        exception_handlers=HANDLERS,
    )
    app.state.service = service
    app.state.access = Access(settings)
    app.add_middleware(Repeats)
    app.add_middleware(Gate, access=app.state.access)  # the last added comes first
    app.include_router(rigs.stops, prefix="/api/v1")
    for routes in (
        rigs,
        bench,
        setup,
        logs,
        plans,
        runs,
        session,
        lab_jobs,
        lab_tests,
        lab_documents,
        lab_uploads,
        lab_settings,
        lab_validations,
    ):
        app.include_router(routes.router, prefix="/api/v1")
    app.include_router(health.router)
    app.include_router(page.router)
    add_page(app)
    _describe_upload_options(app.openapi())  # now, so that building it never delays a stop
    return app


def _describe_upload_options(openapi: dict[str, Any]) -> None:
    """They come as JSON in the address, where FastAPI sees only text."""
    schema = UploadOptions.model_json_schema(ref_template="#/components/schemas/{model}")
    inner = schema.pop("$defs", {})
    openapi["components"]["schemas"] = inner | {"UploadOptions": schema} | openapi["components"]["schemas"]


def add_page(app: FastAPI) -> None:
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise
    own_files = StaticFiles(directory=WEB)
    app.mount("/static", own_files)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def index(request: Request) -> Response:
        return await own_files.get_response("index.html", request.scope)
