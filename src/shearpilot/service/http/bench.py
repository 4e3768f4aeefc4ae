"""Routes for a rig that has no test: its readings, moving it by hand, and its calibrations."""

import asyncio

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from shearpilot.devices.schema.rig import RigLimits
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.runtime.commissioning.connection import Mean
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import VISIT, TheService, json_response, read_body, source_of, takes
from shearpilot.service.rigs.calibrations import (
    CalibrationView,
    NewCalibration,
    SensorCalibrations,
    calibrations_of,
)
from shearpilot.service.rigs.station import Station
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["idle rigs"], dependencies=[*VIEWER, *VISIT])


class BenchView(BaseModel):
    rig: RigView
    bench: BenchReport
    measured: Mean | None = Field(None, description="In answer to measure and zero")


class RigFacts(BaseModel):
    limits: RigLimits
    has_actuator: bool
    can_move: bool = Field(True, description="False where the motor is run by hand")
    may_edit: bool = Field(description="Its file is in the service's own folders")
    calibrations: list[SensorCalibrations]


def _view(station: Station, measured: Mean | None = None) -> Response:
    return json_response(
        encode({"rig": station.rig(), "bench": station.idle.bench.report, "measured": measured})
    )


@router.get("/rigs/{name}/bench", response_model=BenchView)
async def show_bench(name: str, service: TheService) -> Response:
    """The idle rig's readings, if an operator has it connected."""
    return _view(service.station(name))


@router.post(
    "/rigs/{name}/bench", dependencies=OPERATOR, response_model=BenchView, openapi_extra=takes(BenchCommand)
)
async def use_bench(name: str, request: Request, service: TheService) -> Response:
    """Answers once a move is under way. A jog stops unless keep_jogging comes every half second."""
    station = service.station(name)
    command = await read_body(BenchCommand, request, "command")
    return _view(station, await station.use_bench(command, source_of(request)))


@router.get("/rigs/{name}/facts")
async def show_facts(name: str, service: TheService) -> RigFacts:
    """Its limits, and each sensor's calibration with its history and due date."""
    station = service.station(name)
    setup = await station.idle.setup()
    return RigFacts(
        limits=setup.file.limits,
        has_actuator=setup.load is not None,
        can_move=setup.file.manual_drive is None,
        may_edit=service.rig_files.may_edit(station.source),
        calibrations=await asyncio.to_thread(calibrations_of, setup, station.source.file),
    )


@router.post("/rigs/{name}/calibrations", dependencies=OPERATOR, openapi_extra=takes(NewCalibration))
async def calibrate(name: str, request: Request, service: TheService) -> CalibrationView:
    """Fit a calibration to known values, and keep it beside the rig's file. A running test keeps its own."""
    station = service.station(name)
    return await station.idle.calibrate(await read_body(NewCalibration, request, "calibration"))
