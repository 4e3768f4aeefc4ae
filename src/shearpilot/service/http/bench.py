"""Routes for a rig that has no test: its readings, moving it by hand, and its calibrations."""

import asyncio
from typing import Annotated, ClassVar

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from shearpilot.devices.schema.rig import RigLimits
from shearpilot.messages import Message
from shearpilot.messages.reader import current_reader
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.runtime.commissioning.calibrating import parse_known_value, sensor_role
from shearpilot.runtime.commissioning.connection import Mean
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import codes_in, encode
from shearpilot.service.http.requests import VISIT, Route, TheService, TheSource, TheStation, json_response
from shearpilot.service.rigs.calibrations import (
    CalibrationView,
    EarlierCalibration,
    FrameCheckView,
    NewCalibration,
    SensorCalibrations,
    calibrations_of,
    frame_checks_of,
)
from shearpilot.service.rigs.station import Station
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["idle rigs"], dependencies=[*VIEWER, *VISIT], route_class=Route)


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
    frame_checks: list[FrameCheckView] = Field(description="Newest first")
    warnings: list[Message] = Field(description="What it has in common with another rig")

    warning_codes: ClassVar = codes_in("warnings")


def _view(station: Station, measured: Mean | None = None) -> Response:
    return json_response(
        encode({"rig": station.rig(), "bench": station.idle.bench.report, "measured": measured})
    )


@router.get("/rigs/{name}/bench", response_model=BenchView)
async def show_bench(station: TheStation) -> Response:
    """The idle rig's readings, if an operator has it connected."""
    return _view(station)


@router.post("/rigs/{name}/bench", dependencies=OPERATOR, response_model=BenchView)
async def use_bench(station: TheStation, command: BenchCommand, source: TheSource) -> Response:
    """Answers once a move is under way. A jog stops unless keep_jogging comes every half second."""
    return _view(station, await station.use_bench(command, source))


@router.get("/rigs/{name}/facts")
async def show_facts(station: TheStation, service: TheService) -> RigFacts:
    """Its limits, each sensor's calibration with its history and due date, and its frame checks."""
    setup = await station.idle.setup()
    return RigFacts(
        limits=setup.file.limits,
        has_actuator=setup.load is not None,
        can_move=setup.file.manual_drive is None,
        may_edit=service.rig_files.may_edit(station.source),
        calibrations=await asyncio.to_thread(calibrations_of, setup, station.source.file),
        frame_checks=await asyncio.to_thread(frame_checks_of, setup, station.source.file),
        warnings=service.warnings_of(station),
    )


@router.get("/rigs/{name}/known-value")
async def read_known_value(
    station: TheStation,
    sensor: Annotated[str, Query(max_length=64)],
    text: Annotated[str, Query(max_length=200)],
) -> float:
    """A typed value, such as "10 kg" or "0,5 kN", in that sensor's own unit."""
    setup = await station.idle.setup()
    return parse_known_value(text, setup.sensors[sensor_role(setup, sensor)].unit, current_reader().units)


@router.post("/rigs/{name}/calibrations", dependencies=OPERATOR)
async def calibrate(station: TheStation, calibration: NewCalibration) -> CalibrationView:
    """Fit a calibration to known values, and keep it beside the rig's file. A running test keeps its own."""
    return await station.idle.calibrate(calibration)


@router.post("/rigs/{name}/calibrations/restore", dependencies=OPERATOR, status_code=204)
async def restore_calibration(station: TheStation, calibration: EarlierCalibration) -> None:
    """Use an entry of a sensor's history again. It is added to the history, with its own date."""
    await station.idle.restore(calibration)


@router.post("/rigs/{name}/frame-checks", dependencies=OPERATOR, status_code=204)
async def save_frame_check(station: TheStation) -> None:
    """Keep what the bench's check_frame has just found, beside the rig's file. Later tests use it."""
    await station.idle.save_frame_check()
