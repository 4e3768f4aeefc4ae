"""Routes for files from another frame or PC: their preview, their upload, and the options saved for them."""

import asyncio
import re
import shutil
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path, PurePath
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from shearpilot.core.errors import CommandRefusedError, InputError, ShearpilotError, TooManyError
from shearpilot.core.schema import Settings
from shearpilot.core.tasks import start_task
from shearpilot.importers.saved_options import FileOptions, NamedOptions
from shearpilot.lab import amending, validations
from shearpilot.lab.client_file import ImportedJob, add_client_file, read_client_file
from shearpilot.lab.database import UNPACKING, Lab
from shearpilot.lab.filed_test import read_test
from shearpilot.lab.run_upload import file_unpacked_run
from shearpilot.lab.upload_preview import UploadPreview
from shearpilot.lab.uploads import UploadOptions
from shearpilot.messages import Message
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import decode
from shearpilot.service.http.errors import TooLargeError
from shearpilot.service.http.lab_tests import view_response
from shearpilot.service.http.requests import (
    FILE_BODY,
    Id,
    Route,
    TheCaller,
    TheService,
    json_response,
)
from shearpilot.service.jobs import work
from shearpilot.service.views.result import FiledTestView

MAX_UPLOAD_BYTES, MAX_ZIP_BYTES = 30_000_000, 300_000_000
MAX_AT_ONCE, MAX_ARRIVING_S = 8, 600
ABANDONED_AFTER_S = 86_400
_turns = asyncio.Semaphore(MAX_AT_ONCE)  # It is never waited for.

router = APIRouter(prefix="/lab", tags=["uploads"], dependencies=VIEWER, route_class=Route)
Options = Annotated[str, Query(max_length=4000, description="UploadOptions, as JSON")]
Why = Annotated[str, Query(max_length=500, description="Needed if the run names another sample")]


class OptionsToSave(Settings):
    name: str
    """It becomes the file's name."""
    options: FileOptions
    replace: bool = False
    """Whether options of that name may be overwritten."""


@asynccontextmanager
async def _received(
    request: Request, ending: str, max_bytes: int = MAX_UPLOAD_BYTES, within: Path | None = None
) -> AsyncIterator[Path]:
    """The body as a file, in a temporary folder of its own. None is held in memory while it waits."""
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated) > max_bytes:
        await _discard(request, max_bytes)
        raise _too_large(max_bytes)
    if _turns.locked():
        await _discard(request, max_bytes)
        raise TooManyError(Message("upload_too_many", count=MAX_AT_ONCE))
    async with _turns:
        try:
            with tempfile.TemporaryDirectory(
                prefix=UNPACKING, dir=within, ignore_cleanup_errors=True
            ) as folder:
                with (path := Path(folder, f"uploaded-file{ending}")).open("wb") as file:
                    async with asyncio.timeout(MAX_ARRIVING_S):
                        async for chunk in _chunks(request, max_bytes):
                            await asyncio.to_thread(file.write, chunk)
                yield path
        except TimeoutError:
            raise InputError(Message("upload_too_slow", within_min=MAX_ARRIVING_S / 60)) from None
        except OSError as error:
            raise ShearpilotError(Message("upload_not_stored", reason=error.strerror)) from None


async def _chunks(request: Request, max_bytes: int) -> AsyncIterator[bytes]:
    size = 0
    async for chunk in request.stream():
        if (size := size + len(chunk)) > max_bytes:
            raise _too_large(max_bytes)
        yield chunk


async def _discard(request: Request, max_bytes: int) -> None:
    """A client that is still sending would miss the answer. One that asks first need send nothing."""
    if request.headers.get("expect", "").lower() != "100-continue":
        with suppress(TimeoutError):
            async with asyncio.timeout(MAX_ARRIVING_S):
                async for _ in _chunks(request, max_bytes):
                    pass


def _too_large(max_bytes: int) -> TooLargeError:
    return TooLargeError(Message("http_file_too_large", megabytes=max_bytes // 10**6))


def _decoded(options: str) -> tuple[UploadOptions, str]:
    """With the file's ending, as far as it is safe in a name."""
    given = decode(UploadOptions, options.encode(errors="replace"), "request")
    return given, re.sub(r"[^.a-z0-9]", "", PurePath(given.name).suffix.lower())[:10]


def _remove_abandoned(runs: Path) -> None:
    """What a service that was killed had begun to unpack."""
    for folder in runs.glob(f"{UNPACKING}*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > ABANDONED_AFTER_S:
                shutil.rmtree(folder)


@router.post("/jobs/import", dependencies=OPERATOR, openapi_extra=FILE_BODY, tags=["jobs and samples"])
async def import_job(
    request: Request,
    service: TheService,
    caller: TheCaller,
    name: Annotated[str, Query(max_length=200)] = "file",
) -> ImportedJob:
    """From a client's AGS file: its project, samples and schedule. A second import only adds what is new."""

    def read_and_add(lab: Lab, path: Path) -> ImportedJob:
        file = read_client_file(path.read_bytes(), Path(name))
        with lab.writing() as db:
            return add_client_file(db, file, caller.author(f"From {name}"))

    async with _received(request, ".ags") as path:
        return await service.lab.do(read_and_add, path)


@router.post("/preview", dependencies=OPERATOR, response_model=UploadPreview, openapi_extra=FILE_BODY)
async def preview_curves(options: Options, request: Request, service: TheService) -> Response:
    """What an upload with these options would give. Nothing is kept."""
    given, ending = _decoded(options)
    async with _received(request, ending) as path:
        validation = await service.lab.do(validations.for_new_test)
        return json_response(await service.jobs.run("upload", work.preview_json, path, given, validation))


@router.post(
    "/tests/{test}/curves", dependencies=OPERATOR, response_model=FiledTestView, openapi_extra=FILE_BODY
)
async def upload_curves(
    test: Id, version: int, options: Options, request: Request, service: TheService, caller: TheCaller
) -> Response:
    """A file from another frame. It is kept too."""
    given, ending = _decoded(options)
    async with _received(request, ending) as path:
        last = await service.lab.do(amending.last_upload, test, version)
        validation = await service.lab.do(validations.for_new_test)
        upload = await service.jobs.run("upload", work.uploaded_curves, path, given, last, validation)
        content = await asyncio.to_thread(path.read_bytes)
        await service.lab.do(amending.add_upload, test, version, upload, content, caller.author())
    return await view_response(service, test)


@router.post(
    "/tests/{test}/run-folder", dependencies=OPERATOR, response_model=FiledTestView, openapi_extra=FILE_BODY
)
async def upload_run(
    test: Id, version: int, request: Request, service: TheService, caller: TheCaller, why: Why = ""
) -> Response:
    """A run's folder from another PC, as a zip. It joins this service's runs, and is filed in the test."""
    runs = service.archive.folder
    await asyncio.to_thread(_remove_abandoned, runs)
    async with _received(request, ".zip", MAX_ZIP_BYTES, runs) as path:
        await service.lab.do(read_test, test, version)
        folder = path.with_name("run")
        name = await service.jobs.run("upload", work.unpacked_run, runs, path, folder)
        await service.lab.do(file_unpacked_run, test, version, folder, name, caller.author(why.strip()))
    start_task("picture of an uploaded run", service.jobs.draw_picture(runs / name))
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
