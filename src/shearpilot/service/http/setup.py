"""Routes for setting up a rig: what there is to choose from, trying it, and saving its file."""

import asyncio
from typing import Any

from fastapi import APIRouter, Response
from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import Settings
from shearpilot.core.tomlfile import load_settings
from shearpilot.devices.links.ports import serial_ports
from shearpilot.devices.schema.rig import RigFile
from shearpilot.messages import Message
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.service.accounts.access import OPERATOR
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import VISIT, Route, TheService, TheSource, TheStation, json_response
from shearpilot.service.rigs.files import ProfileChoice, written_keys
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["setting up"], dependencies=[*OPERATOR, *VISIT], route_class=Route)


class Choices(BaseModel):
    profiles: list[ProfileChoice]
    serial_ports: list[dict[str, str]]


class Trial(Settings):
    rig: RigFile
    """With the keys of a rig file. It is not saved."""
    command: BenchCommand = BenchCommand(action="watch")
    """watch, try_directions or disconnect."""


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
async def show_rig_file(station: TheStation) -> dict[str, Any]:
    if station.follows_a_log:
        raise CommandRefusedError(Message("watch_has_no_bench", rig=station.name))
    if (path := station.source.file) is None:
        raise CommandRefusedError(Message("station_demo_has_no_file"))
    return written_keys(await asyncio.to_thread(load_settings, RigFile, path))


@router.put("/rigs/{name}/file", response_model=RigView)
async def replace_rig_file(
    station: TheStation, rig: RigFile, service: TheService, source: TheSource
) -> Response:
    """Its comments are kept. A test that can be resumed keeps the settings that it began with."""
    await service.change_rig(station, rig, source)
    return json_response(station.rig_json())
