"""The status and the body that each kind of error gets."""

from typing import Any, Self

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from shearpilot.core.errors import (
    CommandRefusedError,
    InputError,
    NotFoundError,
    ShearpilotError,
    TooManyError,
)
from shearpilot.messages import Message
from shearpilot.service.accounts.access import (
    ForbiddenError,
    NotSignedInError,
    sign_ins_of,
    who_may_stop,
)


class TooLargeError(InputError):
    """The body of a request is over its limit."""


_STATUSES = {
    ForbiddenError: 403,
    NotFoundError: 404,
    CommandRefusedError: 409,
    TooLargeError: 413,
    TooManyError: 429,
    InputError: 422,
    ShearpilotError: 503,
}


class Problem(BaseModel):
    key: str | None = Field(description="Where in the body, such as stages[2].normal_stress_kpa")
    message: str
    code: str

    @classmethod
    def all_in(cls, message: Message) -> list[Self]:
        return [cls(key=p.field, message=p.text_without_field(), code=p.code) for p in message.problems()]


class ErrorResponse(BaseModel):
    detail: str
    code: str
    problems: list[Problem] = Field(description="The same, taken apart, so that each can stand by its field")

    @classmethod
    def of(cls, message: Message, **more: object) -> Self:
        return cls(detail=str(message), code=message.code, problems=Problem.all_in(message), **more)


class SignInNeeded(ErrorResponse):
    """The body of a 401, with what the sign-in screen shows."""

    has_accounts: bool
    are_records_unreadable: bool
    may_stop: bool = Field(description="A technician has signed in with this browser before")


def error_response(message: Message, status: int) -> Response:
    headers = {"Retry-After": "1"} if status == 429 else None
    return JSONResponse(ErrorResponse.of(message).model_dump(), status, headers)


async def _on_own_error(_: Request, error: ShearpilotError) -> Response:
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    return error_response(error.message, status)


async def _on_not_signed_in(request: Request, error: NotSignedInError) -> Response:
    sign_ins = sign_ins_of(request)
    body = SignInNeeded.of(
        error.message,
        has_accounts=sign_ins.are_on,
        are_records_unreadable=sign_ins.are_unreadable,
        may_stop=bool(who_may_stop(request)),
    )
    return JSONResponse(body.model_dump(), 401, {"WWW-Authenticate": "Bearer"})


async def _on_routing_error(_: Request, error: HTTPException) -> Response:
    response = error_response(Message("http_status", reason=error.detail), error.status_code)
    response.headers.update(error.headers or {})
    return response


async def _on_disconnect(_: Request, error: ClientDisconnect) -> Response:
    return error_response(Message("http_body_incomplete"), 400)


async def _on_unexpected_error(_: Request, error: Exception) -> Response:
    """The server then logs it."""
    return error_response(Message("service_unexpected_error"), 500)


HANDLERS: dict[Any, Any] = {
    ShearpilotError: _on_own_error,
    NotSignedInError: _on_not_signed_in,
    HTTPException: _on_routing_error,
    ClientDisconnect: _on_disconnect,
    Exception: _on_unexpected_error,
}
