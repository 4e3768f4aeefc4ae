"""What the routes take from a request, and how their answers are written."""

from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response
from pydantic import BaseModel

from shearpilot.core.schema import Model
from shearpilot.service.headless.lab import Lab
from shearpilot.service.mqtt.messages import decode

MAX_BODY_BYTES = 256_000
SCHEMAS = "#/components/schemas/{model}"


async def _lab_of(request: Request) -> Lab:
    lab: Lab = request.app.state.lab
    return lab


TheLab = Annotated[Lab, Depends(_lab_of)]


async def read_body(model: type[Model], request: Request, source: str, if_empty: bytes = b"") -> Model:
    """Read here, not by FastAPI, so that a mistake is worded as it is for a file."""
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > MAX_BODY_BYTES:
            raise HTTPException(413, f"The body is larger than the limit of {MAX_BODY_BYTES // 1000} kB.")
    return decode(model, bytes(content) or if_empty, source)


def takes(model: type[BaseModel], required: bool = True) -> dict[str, Any]:
    """Tells OpenAPI of a body that `read_body` reads."""
    schema = {"$ref": SCHEMAS.format(model=model.__name__)}
    return {"requestBody": {"required": required, "content": {"application/json": {"schema": schema}}}}


def source_of(request: Request) -> str:
    return f"HTTP client {request.client.host}" if request.client else "HTTP"


def json_response(encoded: bytes, status: int = 200) -> Response:
    return Response(encoded, status, media_type="application/json")
