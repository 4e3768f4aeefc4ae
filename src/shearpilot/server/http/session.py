"""Signing in from a browser, which cannot add a header to a link."""

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, SecretStr

from shearpilot.core.schema import Settings
from shearpilot.core.shipped import VERSION
from shearpilot.server.http.access import VIEWER, Right, cookie_name, key_of, right_of
from shearpilot.server.http.requests import TheService, read_body, takes
from shearpilot.server.rig_service import RigService

REMEMBERED_S = 400 * 86_400  # a wall screen stays signed in, until the token is changed

router = APIRouter(tags=["session"])


class SignIn(Settings):
    token: SecretStr


class Session(BaseModel):
    pc: str
    version: str = VERSION
    may_operate: bool
    may_set_up_rigs: bool = False

    @classmethod
    def of(cls, service: RigService, right: Right) -> "Session":
        may_operate = right is Right.OPERATE
        return cls(
            pc=service.name,
            may_operate=may_operate,
            may_set_up_rigs=may_operate and bool(service.rig_files.folder),
        )


@router.get("/session", dependencies=VIEWER)
async def who_am_i(request: Request, service: TheService) -> Session:
    """This PC's name, and the caller's right."""
    return Session.of(service, right_of(request))


@router.post("/session", openapi_extra=takes(SignIn))
async def sign_in(request: Request, response: Response, service: TheService) -> Session:
    """Exchange a token for a cookie."""
    key = key_of((await read_body(SignIn, request, "sign-in")).token.get_secret_value().strip())
    right = request.app.state.access.right_of_key(key)
    if right is Right.NONE:
        raise HTTPException(401, "That is not one of this service's tokens.", {"WWW-Authenticate": "Bearer"})
    is_https = request.url.scheme == "https"
    response.set_cookie(
        cookie_name(request), key, REMEMBERED_S, secure=is_https, httponly=True, samesite="strict"
    )
    return Session.of(service, right)
