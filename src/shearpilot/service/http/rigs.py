"""Routes for the rigs: what they are doing, starting a test, and commands."""

from typing import Self

from fastapi import APIRouter, Request, Response
from pydantic import model_validator

from shearpilot.control.operator import OperatorCommand
from shearpilot.control.plan import Plan
from shearpilot.core.schema import Settings
from shearpilot.service.headless.documents import LiveView, RigView
from shearpilot.service.http.access import OPERATOR, VIEWER
from shearpilot.service.http.requests import TheLab, json_response, read_body, source_of, takes
from shearpilot.service.http.stream import EventStream

router = APIRouter(tags=["rigs"], dependencies=VIEWER)


class Start(Settings):
    plan: Plan | None = None
    """A plan, with the keys of a plan file."""
    saved_plan: str | None = None
    """Or the name of a plan in the service's folder of plans."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if (self.plan is None) == (self.saved_plan is None):
            raise ValueError("give exactly one of plan and saved_plan")
        return self


@router.get("/rigs", response_model=list[RigView])
async def list_rigs(lab: TheLab) -> Response:
    """This PC's rigs, then those of other PCs on the broker."""
    return json_response(lab.rigs_json())


@router.get("/stream", response_class=EventStream)
async def stream_rigs(lab: TheLab) -> Response:
    """Server-sent events, twice a second: the list of rigs."""
    return EventStream(lab, lab.rigs_json)


@router.get("/rigs/{name}", response_model=RigView)
async def show_rig(name: str, lab: TheLab) -> Response:
    return json_response(lab.station(name).views.rig_json())


@router.get("/rigs/{name}/live", response_model=LiveView)
async def show_rig_with_curves(name: str, lab: TheLab) -> Response:
    """The rig with its thinned curves, its stages and its latest events."""
    return json_response(lab.station(name).views.live_json())


@router.get("/rigs/{name}/stream", response_class=EventStream)
async def stream_rig_with_curves(name: str, lab: TheLab) -> Response:
    """Server-sent events, twice a second: the same as `live`."""
    return EventStream(lab, lab.station(name).views.live_json)


@router.post(
    "/rigs/{name}/runs",
    status_code=201,
    dependencies=OPERATOR,
    response_model=RigView,
    openapi_extra=takes(Start),
)
async def start_test(name: str, request: Request, lab: TheLab) -> Response:
    """Answers once the test has begun, or with the reason why it could not."""
    station = lab.station(name)
    start = await read_body(Start, request, "request")
    await station.start(start.plan or await lab.plans.named(str(start.saved_plan)), source_of(request))
    return json_response(station.views.rig_json(), 201)


@router.post(
    "/rigs/{name}/commands",
    dependencies=OPERATOR,
    response_model=RigView,
    openapi_extra=takes(OperatorCommand),
)
async def send_command(name: str, request: Request, lab: TheLab) -> Response:
    """Answers with the rig as the command left it."""
    station = lab.station(name)
    station.command(await read_body(OperatorCommand, request, "command"), source_of(request))
    return json_response(station.views.rig_json())
