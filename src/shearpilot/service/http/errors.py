"""The status and the body that each kind of refusal gets."""

import re

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from shearpilot.core.errors import (
    CommandRefusedError,
    InputError,
    NotFoundError,
    ShearpilotError,
    TooManyError,
)

_STATUSES = {
    NotFoundError: 404,
    TooManyError: 429,
    CommandRefusedError: 409,
    InputError: 422,
    ShearpilotError: 503,
}
# What a message may have before its key: the name of the body, or of the check.
_PREAMBLE = re.compile(
    r"(request|plan|command|rig|calibration|sign-in|specimen|stage|load|test|"
    r"the changed plan|the plan does not fit the rig \S+):\s+"
)
_KEY = re.compile(r"([a-z][\w-]*(?:\.[\w-]+|\[\d+\])*): ")


class Problem(BaseModel):
    key: str | None = Field(description="Where in the body, such as stages[2].normal_stress_kpa")
    message: str


class Refusal(BaseModel):
    detail: str
    problems: list[Problem] = Field(
        [], description="The same, taken apart, so that each can stand by its field"
    )


def problems_in(message: str) -> list[Problem]:
    problems = []
    for line in message.split("\n  "):
        keys = []
        while found := _PREAMBLE.match(line + " ") or _KEY.match(line):
            keys += [found[1]] if found.re is _KEY else []
            line = line[found.end() :]
        if line:
            problems.append(Problem(key=".".join(keys) or None, message=line))
    return problems


async def refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        error = InputError(f"{first['loc'][-1]}: {first['msg']}.")
    status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 400)
    refusal = Refusal(detail=str(error), problems=problems_in(str(error)) if status in (409, 422) else [])
    headers = {"Retry-After": "1"} if status == 429 else None
    return JSONResponse(refusal.model_dump(exclude_defaults=True), status, headers)
