"""Routes for the rigs: what they are doing, starting a test, and commands."""

import asyncio
from collections.abc import AsyncIterator, Callable, MutableMapping
from contextlib import suppress
from typing import Any, Self

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field, model_validator
from starlette.types import Receive, Scope, Send

from shearpilot.core.errors import CommandRefusedError, InputError, TooManyError
from shearpilot.core.schema import Settings
from shearpilot.messages import Message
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
from shearpilot.service.http.requests import VISIT, Route, TheService, TheSource, TheStation, json_response
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.station import Station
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
            raise TooManyError(Message("http_too_many_streams", count=MAX_STREAMS))
        self._service = service
        super().__init__(self._events(document), status_code, {"X-Accel-Buffering": "no"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: MutableMapping[str, Any]) -> None:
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


router = APIRouter(tags=["rigs"], dependencies=[*VIEWER, *VISIT], route_class=Route)
# Open to a browser that may no longer look.
stops = APIRouter(tags=["rigs"], dependencies=STOPPER, route_class=Route)


class Start(Settings):
    plan: Plan | None = None
    """A plan, with the keys of a plan file."""
    saved_plan: str | None = None
    """Or the name of a plan in the service's folder of plans."""
    test: int | None = Field(None, ge=1)
    """The lab's test that the run is for. Its job and sample replace the plan's."""
    takes_old_readings: bool = False
    """For a followed log: all that it holds already is of this test. Else only a shear that goes on is."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if (self.plan is None) == (self.saved_plan is None):
            raise InputError(Message("http_one_plan_needed"))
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
async def show_rig(station: TheStation) -> Response:
    return json_response(station.rig_json())


@router.get("/rigs/{name}/live", response_model=LiveView)
async def show_rig_with_curves(station: TheStation) -> Response:
    """The rig with its thinned curves, its stages and its latest events."""
    return json_response(station.live_json())


@router.get("/rigs/{name}/stream", response_class=EventStream)
async def stream_rig_with_curves(station: TheStation, service: TheService) -> Response:
    """Server-sent events, twice a second: the same as `live`."""
    return EventStream(service, station.live_json)


@router.get("/rigs/{name}/plan")
async def show_plan(station: TheStation) -> dict[str, Any]:
    """That of the rig's latest test, with the operator's changes and every default."""
    return await asyncio.to_thread(_test_on(station).plan_document)


@router.get("/rigs/{name}/consolidation", response_model=list[ConsolidationView])
async def show_consolidation(station: TheStation) -> Response:
    """The latest six loads since the test was started or resumed, with their constructions."""
    return json_response(encode(await station.consolidations()))


@router.get("/rigs/{name}/channels", response_model=dict[str, ChannelView])
async def show_channels(station: TheStation) -> Response:
    """Each quantity of the rig's latest test against time."""
    return json_response(encode(_test_on(station).channels.views()))


def _test_on(station: Station) -> FollowedTest:
    if station.test is None:
        raise CommandRefusedError(Message("station_no_test_yet", rig=station.name))
    return station.test


@stops.post("/stop", responses={503: {"description": "A drive did not confirm. The detail names its rig"}})
async def stop_everything(service: TheService, source: TheSource) -> list[str]:
    """The emergency stop of all this PC's rigs. Answers with their names once every drive is still."""
    return await service.stop_everything(source)


@router.post(
    "/rigs/{name}/runs",
    status_code=201,
    dependencies=OPERATOR,
    response_model=RigView,
)
async def start_test(
    station: TheStation, body: Start, request: Request, service: TheService, source: TheSource
) -> Response:
    """Answers once the test has begun, or with the reason why it could not."""
    plan = body.plan or await service.plans.named(str(body.saved_plan))
    tester = account.name if (account := account_of(request)) else None
    # A saved plan's tester is an earlier test's.
    if tester and (body.saved_plan or not plan.project.tester):
        plan = plan.model_copy(update={"project": plan.project.model_copy(update={"tester": tester})})
    if body.test:
        await service.start_for_test(station, plan, body.test, tester, source, body.takes_old_readings)
    else:
        await station.start(plan, source, body.takes_old_readings)
    return json_response(station.rig_json(), 201)


@stops.post(
    "/rigs/{name}/commands",
    response_model=RigView,
)
async def send_command(
    station: TheStation, command: OperatorCommand, request: Request, service: TheService, source: TheSource
) -> Response:
    """Answers with the rig as the command left it."""
    require_right_to(command, request)
    await station.command(command, source)
    if not may_view(request):
        return json_response(encode({"name": station.name, "pc": service.name}))
    return json_response(station.rig_json())
