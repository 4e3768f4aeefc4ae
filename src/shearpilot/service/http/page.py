"""The web page's files. They hold no data, so they need no token."""

import mimetypes
from importlib.util import find_spec
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

WEB = Path(__file__).resolve().parent.parent / "web"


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
