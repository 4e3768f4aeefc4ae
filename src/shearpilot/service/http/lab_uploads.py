"""Routes for files from another frame: their preview, their upload, and the options saved for them."""

import asyncio
import re
from pathlib import PurePath
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import Settings
from shearpilot.importers.saved_options import FileOptions, NamedOptions
from shearpilot.lab import amending
from shearpilot.lab.upload_preview import UploadPreview
from shearpilot.lab.uploads import UploadedCurves, UploadOptions
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import decode
from shearpilot.service.http.lab_requests import FILE_BODY, Id, TheCaller
from shearpilot.service.http.lab_tests import view_response
from shearpilot.service.http.requests import TheService, json_response, read_body, read_bytes, takes
from shearpilot.service.rig_service import RigService
from shearpilot.service.views.result import FiledTestView

MAX_UPLOAD_BYTES = 30_000_000

router = APIRouter(prefix="/lab", tags=["uploads"], dependencies=VIEWER)
Options = Annotated[str, Query(max_length=4000, description="UploadOptions, as JSON")]


class OptionsToSave(Settings):
    name: str
    """It becomes the file's name."""
    options: FileOptions
    replace: bool = False
    """Whether options of that name may be overwritten."""


async def _read(
    job: Literal["upload", "preview"], options: str, request: Request, service: RigService
) -> tuple[bytes, bytes]:
    """The file, and what the job made of it."""
    given = decode(UploadOptions, options.encode(errors="replace"), "request")
    content = await read_bytes(request, MAX_UPLOAD_BYTES)
    ending = re.sub(r"[^.a-z0-9]", "", PurePath(given.name).suffix.lower())[:10]
    return content, await service.jobs.read_upload(content, ending, given.model_dump_json(), job)


@router.post("/preview", dependencies=OPERATOR, response_model=UploadPreview, openapi_extra=FILE_BODY)
async def preview_curves(options: Options, request: Request, service: TheService) -> Response:
    """What an upload with these options would give. Nothing is kept."""
    _, preview = await _read("preview", options, request, service)
    return json_response(preview)


@router.post(
    "/tests/{test}/curves", dependencies=OPERATOR, response_model=FiledTestView, openapi_extra=FILE_BODY
)
async def upload_curves(
    test: Id, version: int, options: Options, request: Request, service: TheService, caller: TheCaller
) -> Response:
    """A file from another frame. It is kept too."""
    content, read = await _read("upload", options, request, service)
    curves = UploadedCurves.model_validate_json(read)
    await service.lab.do(amending.add_upload, test, version, curves, content, caller.author())
    return await view_response(service, test)


@router.get("/import-options", response_model_exclude_none=True)
async def list_import_options(service: TheService) -> list[NamedOptions]:
    return await asyncio.to_thread(service.import_options.all)


@router.post(
    "/import-options",
    status_code=201,
    dependencies=OPERATOR,
    response_model_exclude_none=True,
    openapi_extra=takes(OptionsToSave),
)
async def save_import_options(request: Request, service: TheService) -> NamedOptions:
    body, saved = await read_body(OptionsToSave, request, "request"), service.import_options
    async with service.saving_import_options:
        if not body.replace and await asyncio.to_thread(saved.has, body.name):
            raise CommandRefusedError(f"name: there are options called {body.name} already.")
        return await asyncio.to_thread(saved.save, body.name, body.options)


@router.delete("/import-options/{name}", status_code=204, dependencies=OPERATOR)
async def delete_import_options(name: str, service: TheService) -> None:
    """Curves that were read with them stay as they are."""
    await asyncio.to_thread(service.import_options.delete, name)
