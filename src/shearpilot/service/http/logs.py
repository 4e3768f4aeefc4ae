"""Routes for setting up a rig that is a followed log. Its tests use the routes of any rig."""

from fastapi import APIRouter, Response

from shearpilot.core.errors import CommandRefusedError
from shearpilot.messages import Message
from shearpilot.service.accounts.access import OPERATOR
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import Route, TheService, TheSource, TheStation, json_response
from shearpilot.service.http.setup import TheVersion, read_with_version
from shearpilot.service.rigs.log_station import LogStation
from shearpilot.service.rigs.logs import LogPlace, LogPreview, LogRig
from shearpilot.service.rigs.station import Station
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["followed logs"], dependencies=OPERATOR, route_class=Route)


@router.get("/logs/folders")
async def list_log_folders(service: TheService) -> list[str]:
    """Those in which a log may be followed."""
    return [str(folder) for folder in service.logs.allowed]


@router.post("/logs/preview", response_model=LogPreview)
async def preview_log(place: LogPlace, service: TheService) -> Response:
    """How the start of a log would be read. Nothing is saved."""
    return json_response(encode(await service.with_log_folders(lambda: service.logs.preview(place))))


@router.post("/logs", status_code=201, response_model=RigView)
async def add_log(rig: LogRig, service: TheService, source: TheSource) -> Response:
    """Serve a frame's log as a rig from now on."""
    return json_response((await service.add_log(rig, source)).rig_json(), 201)


@router.get("/rigs/{name}/log", response_model_exclude_none=True)
async def show_log(station: TheStation, response: Response) -> LogRig:
    """Its ETag is the version of its file."""
    return await read_with_version(LogRig, _of_a_log(station).saved.file, response)


@router.put("/rigs/{name}/log", response_model=RigView)
async def replace_log(
    station: TheStation, rig: LogRig, service: TheService, source: TheSource, if_match: TheVersion = None
) -> Response:
    """A test that can be resumed keeps the settings that it began with."""
    await service.change_log(_of_a_log(station), rig, source, if_match)
    return json_response(station.rig_json())


def _of_a_log(station: Station) -> LogStation:
    if not isinstance(station, LogStation):
        raise CommandRefusedError(Message("watch_not_a_log", rig=station.name))
    return station
