"""Signing in from a browser, which cannot add a header to a link."""

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, SecretStr

from shearpilot import __version__
from shearpilot.core.schema import Settings
from shearpilot.service.http.access import VIEWER, Right, cookie_name, key_of, right_of
from shearpilot.service.http.requests import TheLab, read_body, takes

REMEMBERED_S = 400 * 86_400  # a wall screen stays signed in, until the token is changed

router = APIRouter(tags=["session"])


class SignIn(Settings):
    token: SecretStr


class Session(BaseModel):
    pc: str
    version: str = __version__
    may_operate: bool


@router.get("/session", dependencies=VIEWER)
async def who_am_i(request: Request, lab: TheLab) -> Session:
    """This PC's name, and the caller's right."""
    return Session(pc=lab.name, may_operate=right_of(request) is Right.OPERATE)


@router.post("/session", openapi_extra=takes(SignIn))
async def sign_in(request: Request, response: Response, lab: TheLab) -> Session:
    """Exchange a token for a cookie."""
    key = key_of((await read_body(SignIn, request, "sign-in")).token.get_secret_value().strip())
    right = request.app.state.access.right_of_key(key)
    if right is Right.NONE:
        raise HTTPException(401, "That is not one of this service's tokens.", {"WWW-Authenticate": "Bearer"})
    is_https = request.url.scheme == "https"
    response.set_cookie(
        cookie_name(request), key, REMEMBERED_S, secure=is_https, httponly=True, samesite="strict"
    )
    return Session(pc=lab.name, may_operate=right is Right.OPERATE)
