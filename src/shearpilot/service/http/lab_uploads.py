"""Routes for files from another frame: their preview, their upload, and the options saved for them."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import Settings
from shearpilot.importers.saved_options import FileOptions, NamedOptions
from shearpilot.lab import amending
from shearpilot.lab.upload_preview import UploadPreview
from shearpilot.lab.uploads import UploadOptions
from shearpilot.messages import Message
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import decode
from shearpilot.service.http.lab_tests import view_response
from shearpilot.service.http.requests import (
    FILE_BODY,
    Id,
    Route,
    TheCaller,
    TheService,
    json_response,
    read_bytes,
)
from shearpilot.service.jobs import work
from shearpilot.service.views.result import FiledTestView

MAX_UPLOAD_BYTES = 30_000_000

router = APIRouter(prefix="/lab", tags=["uploads"], dependencies=VIEWER, route_class=Route)
Options = Annotated[str, Query(max_length=4000, description="UploadOptions, as JSON")]


class OptionsToSave(Settings):
    name: str
    """It becomes the file's name."""
    options: FileOptions
    replace: bool = False
    """Whether options of that name may be overwritten."""


async def _upload_in(request: Request, options: str) -> tuple[bytes, UploadOptions]:
    given = decode(UploadOptions, options.encode(errors="replace"), "request")
    return await read_bytes(request, MAX_UPLOAD_BYTES), given


@router.post("/preview", dependencies=OPERATOR, response_model=UploadPreview, openapi_extra=FILE_BODY)
async def preview_curves(options: Options, request: Request, service: TheService) -> Response:
    """What an upload with these options would give. Nothing is kept."""
    content, given = await _upload_in(request, options)
    preview = await service.jobs.read_upload(work.preview_json, content, given)
    return json_response(preview)


@router.post(
    "/tests/{test}/curves", dependencies=OPERATOR, response_model=FiledTestView, openapi_extra=FILE_BODY
)
async def upload_curves(
    test: Id, version: int, options: Options, request: Request, service: TheService, caller: TheCaller
) -> Response:
    """A file from another frame. It is kept too."""
    content, given = await _upload_in(request, options)
    curves = await service.jobs.read_upload(work.uploaded_curves, content, given)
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
)
async def save_import_options(body: OptionsToSave, service: TheService) -> NamedOptions:
    saved = service.import_options
    async with service.saving_import_options:
        if not body.replace and await asyncio.to_thread(saved.has, body.name):
            raise CommandRefusedError(Message("service_options_exist", "name", name=body.name))
        return await asyncio.to_thread(saved.save, body.name, body.options)


@router.delete("/import-options/{name}", status_code=204, dependencies=OPERATOR)
async def delete_import_options(name: str, service: TheService) -> None:
    """Curves that were read with them stay as they are."""
    await asyncio.to_thread(service.import_options.delete, name)
