"""What the routes take from a request, and how their answers are written."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response
from pydantic import BaseModel

from shearpilot.core.errors import TooManyError
from shearpilot.core.schema import Model
from shearpilot.server.http.access import account_of
from shearpilot.server.mqtt.messages import decode
from shearpilot.server.rig_service import RigService

MAX_BODY_BYTES = 256_000
SMALL_BODY_BYTES = 400  # as every command is
MOST_LARGE_BODIES_WAITING = 64
SCHEMAS = "#/components/schemas/{model}"


class _LargeBodies:
    """They are checked in turn by one thread, so that a stop never waits behind them."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "bodies")
        self._waiting = 0

    async def decode(self, model: type[Model], content: bytes, source: str) -> Model:
        if self._waiting >= MOST_LARGE_BODIES_WAITING:
            raise TooManyError(f"{MOST_LARGE_BODIES_WAITING} requests are waiting to be checked. Try again.")
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._thread.submit(decode, model, content, source))
        finally:
            self._waiting -= 1


_LARGE_BODIES = _LargeBodies()


async def _service_of(request: Request) -> RigService:
    service: RigService = request.app.state.service
    return service


TheService = Annotated[RigService, Depends(_service_of)]


async def read_body(model: type[Model], request: Request, source: str, if_empty: bytes = b"") -> Model:
    """Read here, not by FastAPI, so that a mistake is worded as it is for a file."""
    content = await read_bytes(request, MAX_BODY_BYTES)
    if len(content) <= SMALL_BODY_BYTES:
        return decode(model, content or if_empty, source)
    return await _LARGE_BODIES.decode(model, content, source)


async def read_bytes(request: Request, most: int) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > most:
            limit = f"{most // 10**6} MB" if most >= 10**6 else f"{most // 1000} kB"
            raise HTTPException(413, f"The body is larger than the limit of {limit}.")
    return bytes(content)


def takes(model: type[BaseModel], required: bool = True) -> dict[str, Any]:
    """Tells OpenAPI of a body that `read_body` reads."""
    schema = {"$ref": SCHEMAS.format(model=model.__name__)}
    return {"requestBody": {"required": required, "content": {"application/json": {"schema": schema}}}}


def source_of(request: Request) -> str:
    client = f"HTTP client {request.client.host}" if request.client else "HTTP"
    return f"{account.name} at {client}" if (account := account_of(request)) else client


def json_response(encoded: bytes, status: int = 200) -> Response:
    return Response(encoded, status, media_type="application/json")
