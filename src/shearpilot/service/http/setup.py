"""Routes for setting up a rig: what there is to choose from, trying it, and saving its file."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import Settings
from shearpilot.core.tomlfile import load_settings
from shearpilot.devices.links.ports import serial_ports
from shearpilot.devices.schema.rig import RigFile
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.service.accounts.access import OPERATOR
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import VISIT, TheService, json_response, read_body, source_of, takes
from shearpilot.service.rigs.files import ProfileChoice, written_keys
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["setting up"], dependencies=[*OPERATOR, *VISIT])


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


@router.post("/setup/check", status_code=204, openapi_extra=takes(RigFile))
async def check_rig_file(request: Request, service: TheService) -> None:
    """Say what is wrong with a rig's settings. Nothing is connected or saved."""
    await service.checked_rig(await read_body(RigFile, request, "rig"))


@router.post("/setup/trial", response_model=BenchReport, openapi_extra=takes(Trial))
async def try_rig(request: Request, service: TheService) -> Response:
    """Connect a rig that has not been saved. One is tried at a time, and `POST /stop` stops it."""
    trial = await read_body(Trial, request, "request")
    return json_response(encode(await service.try_rig(trial.rig, trial.command, source_of(request))))


@router.post("/rigs", status_code=201, response_model=RigView, openapi_extra=takes(RigFile))
async def add_rig(request: Request, service: TheService) -> Response:
    """Save a new rig file, and serve that rig from now on."""
    station = await service.add_rig(await read_body(RigFile, request, "rig"), source_of(request))
    return json_response(station.rig_json(), 201)


@router.get("/rigs/{name}/file")
async def show_rig_file(name: str, service: TheService) -> dict[str, Any]:
    if (path := service.station(name).source.file) is None:
        raise CommandRefusedError("A demo's rig has no file.")
    return written_keys(await asyncio.to_thread(load_settings, RigFile, path))


@router.put("/rigs/{name}/file", response_model=RigView, openapi_extra=takes(RigFile))
async def replace_rig_file(name: str, request: Request, service: TheService) -> Response:
    """Its comments are kept. A test that can be resumed keeps the settings that it began with."""
    station = service.station(name)
    await service.change_rig(station, await read_body(RigFile, request, "rig"), source_of(request))
    return json_response(station.rig_json())
