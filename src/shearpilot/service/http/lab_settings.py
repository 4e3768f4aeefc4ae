"""Routes for the laboratory's own details, and its accounts."""

from fastapi import APIRouter, Request, Response

from shearpilot.core.errors import NotFoundError
from shearpilot.lab import accounts, laboratory
from shearpilot.lab.accounts import Account, AccountChange
from shearpilot.lab.details import LabDetails
from shearpilot.lab.laboratory import Laboratory
from shearpilot.messages import Message
from shearpilot.messages.languages import LanguageCode
from shearpilot.report.templates import TEMPLATE, shipped
from shearpilot.service.accounts.access import ADMINISTRATOR, VIEWER, secret_of
from shearpilot.service.http.requests import (
    FILE_BODY,
    Route,
    TheCaller,
    TheService,
    Versioned,
    read_bytes,
)
from shearpilot.service.jobs import work

MAX_PICTURE_BYTES, MAX_TEMPLATE_BYTES = 5_000_000, 200_000

router = APIRouter(prefix="/lab", tags=["the laboratory"], dependencies=VIEWER, route_class=Route)


class LabChange(Versioned):
    details: LabDetails
    """All of them."""


@router.get("/settings")
async def show_laboratory(service: TheService) -> Laboratory:
    return await service.lab.read(laboratory.laboratory)


@router.put("/settings", dependencies=ADMINISTRATOR)
async def change_laboratory(body: LabChange, service: TheService, caller: TheCaller) -> Laboratory:
    author = caller.author(body.why)
    return await service.lab.write(laboratory.change_laboratory, body.version, body.details, author)


@router.get("/logo", response_class=Response)
async def show_logo(service: TheService) -> Response:
    if not (png := await service.lab.read(laboratory.lab_file, "logo")):
        raise NotFoundError(Message("http_no_logo"))
    return Response(png, media_type="image/png")


@router.put("/logo", dependencies=ADMINISTRATOR, openapi_extra=FILE_BODY)
async def change_logo(request: Request, service: TheService, caller: TheCaller) -> Laboratory:
    """A PNG or JPEG picture. An empty body takes the logo away."""
    picture = await read_bytes(request, MAX_PICTURE_BYTES)
    return await service.lab.write(laboratory.change_file, "logo", picture, caller.author())


@router.get("/mark", response_class=Response)
async def show_mark(service: TheService) -> Response:
    if not (png := await service.lab.read(laboratory.lab_file, "mark")):
        raise NotFoundError(Message("typeset_no_mark"))
    return Response(png, media_type="image/png")


@router.put("/mark", dependencies=ADMINISTRATOR, openapi_extra=FILE_BODY)
async def change_mark(request: Request, service: TheService, caller: TheCaller) -> Laboratory:
    """The accreditation mark, as a PNG or JPEG picture. An empty body takes it away."""
    picture = await read_bytes(request, MAX_PICTURE_BYTES)
    return await service.lab.write(laboratory.change_file, "mark", picture, caller.author())


@router.get("/template", response_class=Response)
async def show_template(service: TheService, standard: bool = False) -> Response:
    """The certificate's template that is in use, or the standard one."""
    own = None if standard else await service.lab.read(laboratory.lab_file, "template")
    return Response(own or shipped(TEMPLATE), media_type="text/plain")


@router.put("/template", dependencies=ADMINISTRATOR, openapi_extra=FILE_BODY)
async def change_template(request: Request, service: TheService, caller: TheCaller) -> Laboratory:
    """A Typst file, which is kept only if it sets an example. An empty body goes back to the standard one."""
    author = caller.author()
    if template := await read_bytes(request, MAX_TEMPLATE_BYTES):
        await service.jobs.run("template", work.try_template, service.archive.folder, template)
    return await service.lab.write(laboratory.change_file, "template", template, author)


@router.get("/example-certificate", response_class=Response)
async def show_example_certificate(service: TheService, language: LanguageCode = "en") -> Response:
    """A draft for a made-up test, with the laboratory's letterhead and template."""
    pdf = await service.jobs.run("example", work.example_certificate, service.archive.folder, language)
    return Response(pdf, media_type="application/pdf")


@router.get("/accounts", dependencies=ADMINISTRATOR)
async def list_accounts(service: TheService) -> list[Account]:
    return await service.lab.read(accounts.list_accounts)


@router.put("/accounts", status_code=204, dependencies=ADMINISTRATOR)
async def save_account(body: AccountChange, request: Request, service: TheService, caller: TheCaller) -> None:
    """The first must be an administrator's. From then on, everyone needs an account or a token."""
    await service.sign_ins.save(body, caller.author(), secret_of(request))
