"""Signing in from a browser, which cannot add a header to a link."""

from contextlib import suppress
from typing import Self

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field, SecretStr, model_validator

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.schema import Settings
from shearpilot.core.shipped import VERSION
from shearpilot.lab.accounts import Account, AccountChange, Password, PersonName, Role
from shearpilot.lab.history import Author
from shearpilot.messages import Message
from shearpilot.service.accounts.access import (
    VIEWER,
    ForbiddenError,
    NotSignedInError,
    Right,
    account_of,
    cookie_name,
    key_of,
    right_of,
    secret_of,
    sign_ins_of,
    stop_cookie_name,
    who_may_stop,
)
from shearpilot.service.http.requests import Route, TheService
from shearpilot.service.rig_service import RigService

REMEMBERED_S = 400 * 86_400  # a wall screen stays signed in, until the token is changed

router = APIRouter(tags=["session"], route_class=Route)


class SignIn(Settings):
    token: SecretStr | None = None
    name: PersonName | None = None
    password: Password | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.name, self.password).count(None) != (0 if self.token is None else 2):
            raise InputError(Message("access_token_or_password_needed"))
        return self


class NewPassword(Settings):
    password: Password
    """The present one."""
    new_password: Password


class Session(BaseModel):
    pc: str
    version: str = VERSION
    may_operate: bool
    may_stop: bool = Field(False, description="Also in a browser that a technician has signed in with before")
    may_set_up_rigs: bool = False
    has_followed_logs: bool = Field(False, description="Among this PC's rigs")
    may_check: bool = False
    may_administer: bool = False
    has_accounts: bool = False
    may_sign_out: bool = Field(False, description="This browser has signed in, with an account or a token")
    name: str | None = Field(None, description="Of the account that is signed in")
    role: Role | None = None

    @classmethod
    def of(cls, request: Request, service: RigService, right: Right, account: Account | None) -> Self:
        return cls(
            pc=service.name,
            may_operate=right >= Right.OPERATE,
            may_stop=right >= Right.OPERATE or bool(who_may_stop(request)),
            may_set_up_rigs=right >= Right.OPERATE and bool(service.rig_files.folder),
            has_followed_logs=any(station.follows_a_log for station in service.stations.values()),
            may_check=right >= Right.CHECK,
            may_administer=right >= Right.ADMINISTER,
            has_accounts=service.sign_ins.are_on,
            may_sign_out=bool(account) or cookie_name(request) in request.cookies,
            name=account.name if account else None,
            role=account.role if account else None,
        )


@router.get("/session", dependencies=VIEWER)
async def who_am_i(request: Request, service: TheService) -> Session:
    """This PC's name, and the caller's rights."""
    return Session.of(request, service, right_of(request), account_of(request))


@router.post("/session")
async def sign_in(body: SignIn, request: Request, response: Response, service: TheService) -> Session:
    """Exchange a token, or a name and a password, for a cookie."""
    if body.name and body.password is not None:
        secret = await service.sign_ins.sign_in(body.name, body.password, _address_of(request))
        if not secret:
            raise NotSignedInError(Message("access_wrong_password"))
    else:
        secret = key_of(body.token.get_secret_value().strip() if body.token else "")
    right = request.app.state.access.right_of_secret(secret, service.sign_ins)
    if right is Right.NONE:
        raise NotSignedInError(Message("access_wrong_token"))
    _remember(request, response, cookie_name(request), secret)
    with suppress(ShearpilotError):  # A token must work without the lab's records.
        await _end_session(request, response)
    return Session.of(request, service, right, service.sign_ins.account_of(secret))


@router.delete("/session", status_code=204, dependencies=VIEWER)
async def sign_out(request: Request, response: Response) -> None:
    """A technician's browser keeps the right to Stop."""
    await _end_session(request, response)
    response.delete_cookie(cookie_name(request))


@router.put("/session/password", status_code=204, dependencies=VIEWER)
async def change_own_password(body: NewPassword, request: Request, service: TheService) -> None:
    """It signs the account's other browsers out."""
    if (account := account_of(request)) is None:
        raise ForbiddenError(Message("access_no_account"))
    if not await service.sign_ins.right_hash(account.name, body.password, _address_of(request)):
        raise ForbiddenError(Message("access_wrong_password"))
    change = AccountChange(**account.model_dump(), password=body.new_password)
    await service.sign_ins.save(change, Author(account.name), secret_of(request))


def _address_of(request: Request) -> str:
    return request.client.host if request.client else ""


async def _end_session(request: Request, response: Response) -> None:
    """Call it when the browser's cookie is deleted or replaced, so that its right to Stop is not lost."""
    sign_ins, secret = sign_ins_of(request), request.cookies.get(cookie_name(request), "")
    if sign_ins.who_may_stop(secret):
        _remember(request, response, stop_cookie_name(request), secret)
    await sign_ins.sign_out(secret)


def _remember(request: Request, response: Response, cookie: str, secret: str) -> None:
    # Behind a proxy, only the browser may know that it uses HTTPS.
    is_https = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(cookie, secret, REMEMBERED_S, secure=is_https, httponly=True, samesite="strict")
