"""What the routes take from a request, and how their answers are written."""

from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response
from pydantic import BaseModel

from shearpilot.core.schema import Model
from shearpilot.service.accounts.access import name_of
from shearpilot.service.encoding import decode
from shearpilot.service.rig_service import RigService
from shearpilot.service.tasks import BoundedThreads

MAX_BODY_BYTES = 256_000
SMALL_BODY_BYTES = 400  # as every command is
MAX_LARGE_BODIES_WAITING = 64
SCHEMAS = "#/components/schemas/{model}"

# Large bodies are checked in turn by one thread, so that a stop never waits behind them.
_LARGE_BODIES = BoundedThreads(1, MAX_LARGE_BODIES_WAITING, "to be checked")


async def _service_of(request: Request) -> RigService:
    service: RigService = request.app.state.service
    return service


TheService = Annotated[RigService, Depends(_service_of)]


async def _visit(service: TheService) -> None:
    service.note_visitor()
    await service.runs_are_known.wait()


VISIT = [Depends(_visit)]


async def read_body(model: type[Model], request: Request, source: str, if_empty: bytes = b"") -> Model:
    """Read here, not by FastAPI, so that a mistake is worded as it is for a file."""
    content = await read_bytes(request, MAX_BODY_BYTES)
    if len(content) <= SMALL_BODY_BYTES:
        return decode(model, content or if_empty, source)
    return await _LARGE_BODIES.run(lambda: decode(model, content, source))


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
    return f"{name} at {client}" if (name := name_of(request)) else client


def json_response(encoded: bytes, status: int = 200) -> Response:
    return Response(encoded, status, media_type="application/json")
