"""Routes for the rigs: what they are doing, starting a test, and commands."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any, Self

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field, model_validator
from starlette.types import Message, Receive, Scope, Send

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import Settings
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.service.accounts.access import (
    OPERATOR,
    STOPPER,
    VIEWER,
    account_of,
    may_view,
    require_right_to,
)
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import VISIT, TheService, json_response, read_body, source_of, takes
from shearpilot.service.rig_service import RigService
from shearpilot.service.views.consolidation import ConsolidationView
from shearpilot.service.views.curves import ChannelView
from shearpilot.service.views.followed import FollowedTest
from shearpilot.service.views.rig import LiveView, RigView

MAX_STREAMS = 32
PERIOD_S = 0.5
STALLED_AFTER_S = 30.0


class EventStream(StreamingResponse):
    media_type = "text/event-stream"

    def __init__(self, service: RigService, document: Callable[[], bytes], status_code: int = 200) -> None:
        if service.streams >= MAX_STREAMS:
            raise HTTPException(429, f"{MAX_STREAMS} streams are open, which is the limit. Close one.")
        self._service = service
        super().__init__(self._events(document), status_code, {"X-Accel-Buffering": "no"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: Message) -> None:
            async with asyncio.timeout(STALLED_AFTER_S):
                await send(message)

        self._service.streams += 1
        try:
            with suppress(TimeoutError):
                await super().__call__(scope, receive, send_in_time)
        finally:
            self._service.streams -= 1

    async def _events(self, document: Callable[[], bytes]) -> AsyncIterator[bytes]:
        while not self._service.has_closed:
            self._service.note_visitor()
            yield b"data: %b\n\n" % document()
            await asyncio.sleep(PERIOD_S)


router = APIRouter(tags=["rigs"], dependencies=[*VIEWER, *VISIT])
stops = APIRouter(tags=["rigs"], dependencies=STOPPER)  # open to a browser that may no longer look


class Start(Settings):
    plan: Plan | None = None
    """A plan, with the keys of a plan file."""
    saved_plan: str | None = None
    """Or the name of a plan in the service's folder of plans."""
    test: int | None = Field(None, ge=1)
    """The lab's test that the run is for. Its job and sample replace the plan's."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if (self.plan is None) == (self.saved_plan is None):
            raise ValueError("give exactly one of plan and saved_plan")
        return self


@router.get("/rigs", response_model=list[RigView])
async def list_rigs(service: TheService) -> Response:
    """This PC's rigs, then those of other PCs on the broker."""
    return json_response(service.rigs_json())


@router.get("/stream", response_class=EventStream)
async def stream_rigs(service: TheService) -> Response:
    """Server-sent events, twice a second: the list of rigs."""
    return EventStream(service, service.rigs_json)


@router.get("/rigs/{name}", response_model=RigView)
async def show_rig(name: str, service: TheService) -> Response:
    return json_response(service.station(name).rig_json())


@router.get("/rigs/{name}/live", response_model=LiveView)
async def show_rig_with_curves(name: str, service: TheService) -> Response:
    """The rig with its thinned curves, its stages and its latest events."""
    return json_response(service.station(name).live_json())


@router.get("/rigs/{name}/stream", response_class=EventStream)
async def stream_rig_with_curves(name: str, service: TheService) -> Response:
    """Server-sent events, twice a second: the same as `live`."""
    return EventStream(service, service.station(name).live_json)


@router.get("/rigs/{name}/plan")
async def show_plan(name: str, service: TheService) -> dict[str, Any]:
    """That of the rig's latest test, with the operator's changes and every default."""
    return await asyncio.to_thread(_test_on(service, name).plan_document)


@router.get("/rigs/{name}/consolidation", response_model=list[ConsolidationView])
async def show_consolidation(name: str, service: TheService) -> Response:
    """The latest six loads since the test was started or resumed, with their constructions."""
    return json_response(encode(await service.station(name).consolidations()))


@router.get("/rigs/{name}/channels", response_model=dict[str, ChannelView])
async def show_channels(name: str, service: TheService) -> Response:
    """Each quantity of the rig's latest test against time."""
    return json_response(encode(_test_on(service, name).channels.views()))


def _test_on(service: RigService, name: str) -> FollowedTest:
    if test := service.station(name).test:
        return test
    raise CommandRefusedError(f"No test has run on {name} since the service was started.")


@stops.post("/stop", responses={503: {"description": "A drive did not confirm. The detail names its rig"}})
async def stop_everything(request: Request, service: TheService) -> list[str]:
    """The emergency stop of all this PC's rigs. Answers with their names once every drive is still."""
    return await service.stop_everything(source_of(request))


@router.post(
    "/rigs/{name}/runs",
    status_code=201,
    dependencies=OPERATOR,
    response_model=RigView,
    openapi_extra=takes(Start),
)
async def start_test(name: str, request: Request, service: TheService) -> Response:
    """Answers once the test has begun, or with the reason why it could not."""
    station = service.station(name)
    start = await read_body(Start, request, "request")
    plan, account = start.plan or await service.plans.named(str(start.saved_plan)), account_of(request)
    if start.test:
        await service.start_for_test(
            station, plan, start.test, account.name if account else None, source_of(request)
        )
    else:
        await station.start(plan, source_of(request))
    return json_response(station.rig_json(), 201)


@stops.post(
    "/rigs/{name}/commands",
    response_model=RigView,
    openapi_extra=takes(OperatorCommand),
)
async def send_command(name: str, request: Request, service: TheService) -> Response:
    """Answers with the rig as the command left it."""
    station = service.station(name)
    command = await read_body(OperatorCommand, request, "command")
    require_right_to(command, request)
    await station.command(command, source_of(request))
    if not may_view(request):
        return json_response(encode({"name": name, "pc": service.name}))
    return json_response(station.rig_json())
