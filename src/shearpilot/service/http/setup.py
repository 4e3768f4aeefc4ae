"""Routes for setting up a rig: what there is to choose from, trying it, and saving its file."""

import asyncio
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Header, Response
from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import Model, Settings
from shearpilot.core.tomlfile import load_settings
from shearpilot.devices.links.ports import serial_ports
from shearpilot.devices.schema.common import Name
from shearpilot.devices.schema.rig import RigFile
from shearpilot.messages import Message
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.service.accounts.access import OPERATOR
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import VISIT, Route, TheService, TheSource, TheStation, json_response
from shearpilot.service.rigs.files import ProfileChoice, version_of, written_keys
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["setting up"], dependencies=[*OPERATOR, *VISIT], route_class=Route)
TheVersion = Annotated[
    str | None, Header(max_length=100, description="The ETag that came with the settings that were edited")
]


class Choices(BaseModel):
    profiles: list[ProfileChoice]
    serial_ports: list[dict[str, str]]


class Trial(Settings):
    rig: RigFile
    """With the keys of a rig file. It is not saved."""
    command: BenchCommand = BenchCommand(action="watch")
    """watch, try_directions or disconnect."""


class NewName(Settings):
    name: Name
    """What the rig is to be called."""


async def read_with_version(model: type[Model], path: Path, response: Response) -> Model:
    """The version is read first, so that it is never newer than the settings."""
    response.headers["ETag"] = await asyncio.to_thread(version_of, path)
    return await asyncio.to_thread(load_settings, model, path)


@router.get("/setup/choices")
async def list_choices(service: TheService) -> Choices:
    """The shipped profiles and the lab's own, and this PC's serial ports."""
    return await asyncio.to_thread(
        lambda: Choices(profiles=service.rig_files.profiles(), serial_ports=serial_ports())
    )


@router.post("/setup/check", status_code=204)
async def check_rig_file(rig: RigFile, service: TheService) -> None:
    """Say what is wrong with a rig's settings. Nothing is connected or saved."""
    await service.checked_rig(rig)


@router.post("/setup/trial", response_model=BenchReport)
async def try_rig(body: Trial, service: TheService, source: TheSource) -> Response:
    """Connect a rig that has not been saved. One is tried at a time, and `POST /stop` stops it."""
    return json_response(encode(await service.try_rig(body.rig, body.command, source)))


@router.post("/rigs", status_code=201, response_model=RigView)
async def add_rig(rig: RigFile, service: TheService, source: TheSource) -> Response:
    """Save a new rig file, and serve that rig from now on."""
    station = await service.add_rig(rig, source)
    return json_response(station.rig_json(), 201)


@router.get("/rigs/{name}/file")
async def show_rig_file(station: TheStation, response: Response) -> dict[str, Any]:
    """Its ETag is the version of the file."""
    if station.follows_a_log:
        raise CommandRefusedError(Message("watch_has_no_bench", rig=station.name))
    if (path := station.source.file) is None:
        raise CommandRefusedError(Message("station_demo_has_no_file"))
    return written_keys(await read_with_version(RigFile, path, response))


@router.put("/rigs/{name}/file", response_model=RigView)
async def replace_rig_file(
    station: TheStation, rig: RigFile, service: TheService, source: TheSource, if_match: TheVersion = None
) -> Response:
    """Its comments are kept. A test that can be resumed keeps the settings that it began with.

    With If-Match, the answer is 409 if the file has been changed since.
    """
    await service.change_rig(station, rig, source, if_match)
    return json_response(station.rig_json())


@router.post("/rigs/{name}/rename", response_model=RigView)
async def rename_rig(station: TheStation, body: NewName, service: TheService, source: TheSource) -> Response:
    """Its calibrations, frame checks and runs follow it. Its URLs and MQTT topics change."""
    return json_response((await service.rename(station, body.name, source)).rig_json())


@router.delete("/rigs/{name}", status_code=204)
async def retire_rig(station: TheStation, service: TheService, source: TheSource) -> None:
    """Stop serving it, and move its files to the folder `retired` among the saved rigs. Its runs stay."""
    await service.retire(station, source)
