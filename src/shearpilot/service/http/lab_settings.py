"""Routes for the laboratory's own details, and its accounts."""

from fastapi import APIRouter, Request, Response

from shearpilot.core.errors import NotFoundError
from shearpilot.lab import accounts, laboratory
from shearpilot.lab.accounts import Account, AccountChange
from shearpilot.lab.details import LabDetails
from shearpilot.lab.laboratory import Laboratory
from shearpilot.messages import Message
from shearpilot.service.accounts.access import ADMINISTRATOR, VIEWER
from shearpilot.service.http.requests import (
    FILE_BODY,
    Route,
    TheCaller,
    TheService,
    Versioned,
    read_bytes,
)

MAX_LOGO_BYTES = 5_000_000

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
    if not (png := await service.lab.read(laboratory.logo)):
        raise NotFoundError(Message("http_no_logo"))
    return Response(png, media_type="image/png")


@router.put("/logo", dependencies=ADMINISTRATOR, openapi_extra=FILE_BODY)
async def change_logo(request: Request, service: TheService, caller: TheCaller) -> Laboratory:
    """A PNG or JPEG picture. An empty body takes the logo away."""
    picture = await read_bytes(request, MAX_LOGO_BYTES)
    return await service.lab.write(laboratory.change_logo, picture, caller.author())


@router.get("/accounts", dependencies=ADMINISTRATOR)
async def list_accounts(service: TheService) -> list[Account]:
    return await service.lab.read(accounts.list_accounts)


@router.put("/accounts", status_code=204, dependencies=ADMINISTRATOR)
async def save_account(body: AccountChange, service: TheService, caller: TheCaller) -> None:
    """The first must be an administrator's. From then on, everyone needs an account or a token."""
    await service.sign_ins.save(body, caller.author())
