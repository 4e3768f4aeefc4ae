"""What the routes take from a request, and how their answers are written."""

from collections.abc import Callable, Coroutine, Iterable
from contextlib import suppress
from typing import Annotated, Any

from fastapi import Depends, Path, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import BaseModel, Field
from starlette.datastructures import MutableHeaders

from shearpilot.core.errors import InputError, TooManyError
from shearpilot.core.problems import models_in, problems_of
from shearpilot.core.schema import Settings, invalid
from shearpilot.core.tasks import BoundedThreads
from shearpilot.lab.accounts import BY_TOKEN
from shearpilot.lab.details import Sentences
from shearpilot.lab.history import Author
from shearpilot.messages import Message
from shearpilot.service.accounts.access import account_of, sign_ins_of, source_of
from shearpilot.service.encoding import decode, parse
from shearpilot.service.http.errors import TooLargeError
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.station import Station

MAX_BODY_BYTES = 256_000
SMALL_BODY_BYTES = 400  # as every stop is
MAX_LARGE_BODIES_WAITING = 64
FILE_BODY = {
    "requestBody": {
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    }
}


Handler = Callable[[Request], Coroutine[Any, Any, Response]]

# Large bodies are checked in turn by one thread, so that a stop never waits behind them.
_LARGE_BODIES = BoundedThreads("large bodies", 1, MAX_LARGE_BODIES_WAITING)


class Route(APIRoute):
    """Limits the body that FastAPI validates, and words its problems as they are for a file."""

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()

        async def handle_in_our_words(request: Request) -> Response:
            try:
                return await (self._with_body(handle, request) if self.body_field else handle(request))
            except RequestValidationError as error:
                return self.refuse(self._problems_of(error))

        return handle_in_our_words

    def refuse(self, problems: list[Message]) -> Response:
        raise invalid(self._source, problems) from None

    @property
    def _source(self) -> str:
        """What an error calls the body: the name of its parameter."""
        if self.body_field and self.body_field.name != "body":
            return self.body_field.name
        return "request"

    async def _with_body(self, handle: Handler, request: Request) -> Response:
        content = await read_bytes(request, MAX_BODY_BYTES)
        # `curl -d` calls its body a form, and its stop must work. The gate has refused other sites' forms.
        MutableHeaders(scope=request.scope)["content-type"] = "application/json"
        if len(content) <= SMALL_BODY_BYTES:
            data = parse(content, self._source) if content else None
            return await handle(_JsonRequest(request, content, data))
        # FastAPI would validate on the event loop, for up to a second. So it first checks only the caller's
        # rights, with a stand-in that no model accepts, and then gets the model that the thread has made.
        with suppress(RequestValidationError):
            await handle(_JsonRequest(request, content, data=False))
        (model,) = _models_of(self.dependant.body_params)
        try:
            body = await _LARGE_BODIES.run(lambda: decode(model, content, self._source))
        except TooManyError:
            raise
        except InputError as error:
            return self.refuse(error.message.problems())
        return await handle(_JsonRequest(request, content, body))

    def _problems_of(self, error: RequestValidationError) -> list[Message]:
        """Those in the address come first, and those in the body only if there are none."""
        details = error.errors()
        if in_address := [detail for detail in details if detail["loc"][0] != "body"]:
            details, fields = in_address, self.dependant.query_params
            data = {detail["loc"][1]: detail["input"] for detail in details if len(detail["loc"]) > 1}
        elif details[0]["type"] == "missing" and len(details[0]["loc"]) == 1:
            return [Message("http_body_missing")]
        else:
            data, fields = error.body, self.dependant.body_params
        for detail in details:
            detail["loc"] = detail["loc"][1:]
        models = _models_of(fields) or [Settings]
        return problems_of(models[0], details, data)


def _models_of(parameters: Iterable[Any]) -> list[type[BaseModel]]:
    return [model for parameter in parameters for model in models_in(parameter.field_info.annotation)]


class _JsonRequest(Request):
    def __init__(self, request: Request, content: bytes, data: object) -> None:
        super().__init__(request.scope, request.receive)
        self._content, self._data = content, data

    async def body(self) -> bytes:
        return self._content

    async def json(self) -> object:
        return self._data


async def read_bytes(request: Request, max_bytes: int) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) <= max_bytes:
            continue
        if max_bytes >= 10**6:
            raise TooLargeError(Message("http_file_too_large", megabytes=max_bytes // 10**6))
        raise TooLargeError(Message("http_body_too_large", kilobytes=max_bytes // 1000))
    return bytes(content)


def json_response(encoded: bytes, status: int = 200) -> Response:
    return Response(encoded, status, media_type="application/json")


async def _service_of(request: Request) -> RigService:
    service: RigService = request.app.state.service
    return service


TheService = Annotated[RigService, Depends(_service_of)]


async def _station_of(name: str, service: TheService) -> Station:
    return service.station(name)


async def _source_of(request: Request) -> Message:
    return source_of(request)


async def _visit(service: TheService) -> None:
    service.note_visitor()
    await service.runs_are_known.wait()


TheStation = Annotated[Station, Depends(_station_of)]
TheSource = Annotated[Message, Depends(_source_of)]
Id = Annotated[int, Path(ge=1, lt=2**53)]
VISIT = [Depends(_visit)]


class Versioned(Settings):
    version: int = Field(ge=1)
    """As it was when you looked. A change to anything later is refused."""
    why: Sentences = ""
    """It is kept with the change."""


class Caller:
    """Who changes the lab's records."""

    def __init__(self, request: Request, by: str) -> None:
        self.name = " ".join(by.split())
        if account := account_of(request):
            self.name = account.name
        elif self.name and sign_ins_of(request).are_on:
            self.name += BY_TOKEN  # A name that is only typed must not pass for an account's.
        self._source = source_of(request)

    def author(self, why: str = "") -> Author:
        return Author(self.name or self._source, why)

    def named(self, why: str = "") -> Author:
        """For what a certificate shows."""
        if not self.name:
            raise InputError(Message("http_name_needed", "by"))
        return Author(self.name, why)


async def _caller(
    request: Request, by: Annotated[str, Query(max_length=80, description="Your name, with no account")] = ""
) -> Caller:
    return Caller(request, by)


TheCaller = Annotated[Caller, Depends(_caller)]
