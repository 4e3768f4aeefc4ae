"""Routes for plans: checking them, alone or against a rig, and saving them."""

import asyncio
from itertools import islice
from typing import Any, ClassVar

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from shearpilot.control.preflight import plan_problems
from shearpilot.control.preview import Preview, preview
from shearpilot.core.problems import MAX_PROBLEMS_LISTED
from shearpilot.core.schema import Settings
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.runtime.corrections import frame_check_warnings
from shearpilot.runtime.watch.stage import rate_warnings
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.encoding import codes_in, encode
from shearpilot.service.http.errors import Problem
from shearpilot.service.http.requests import Route, TheService, TheSource, TheStation, json_response
from shearpilot.service.rigs.calibrations import overdue
from shearpilot.service.rigs.log_station import LogStation
from shearpilot.service.stores.plans import SavedPlan

router = APIRouter(tags=["plans"], dependencies=VIEWER, route_class=Route)


class PlanToSave(Settings):
    name: str = Field(max_length=64)
    """It becomes the file's name, with %2F for a slash and so on."""
    plan: Plan
    """With the keys of a plan file."""
    replace: bool = False
    """Whether a plan of that name may be overwritten."""


class PlanCheck(BaseModel):
    problems: list[Problem] = Field([], description="While there are any, the test would be refused")
    warnings: list[Message] = []
    preview: Preview | None = None

    warning_codes: ClassVar = codes_in("warnings")


class _CheckRoute(Route):
    def refuse(self, problems: list[Message]) -> Response:
        """What is wrong with the plan is the answer here, and not an error."""
        return json_response(encode(_failed(problems)))


checks = APIRouter(route_class=_CheckRoute)


@router.get("/plans")
async def list_plans(service: TheService) -> list[SavedPlan]:
    """The plan files in the service's folder of plans."""
    return await service.plans.all()


@router.post("/plans", status_code=201, dependencies=OPERATOR)
async def save_plan(body: PlanToSave, service: TheService) -> SavedPlan:
    return await service.plans.save(body.name, body.plan, body.replace)


@router.delete("/plans/{name:path}", status_code=204, dependencies=OPERATOR)
async def delete_plan(name: str, service: TheService, source: TheSource) -> None:
    """Deletes its file. A run keeps its own copy of its plan."""
    await service.plans.delete(name, source)


@router.post("/plans/check")
async def check_plan(plan: Plan) -> dict[str, Any]:
    """Give the plan back with every default filled in, or say what is wrong with it. Nothing is saved."""
    return plan.document()


@checks.post("/rigs/{name}/plans/check")
async def check_plan_on_rig(station: TheStation, plan: Plan, service: TheService) -> PlanCheck:
    """What keeps a plan from running on this rig; or else its loads and its duration. Nothing moves."""
    if isinstance(station, LogStation):
        if problems := station.problems_of(plan):
            return _failed(problems[:MAX_PROBLEMS_LISTED])
        return PlanCheck(warnings=await asyncio.to_thread(rate_warnings, plan))
    return await asyncio.to_thread(_check, plan, await station.idle.setup(), service.warnings_of(station))


router.include_router(checks)


def _check(plan: Plan, setup: RigSetup, rig_warnings: list[Message]) -> PlanCheck:
    rig = setup.capabilities()
    problems = [
        Message("station_not_calibrated", sensor=Message("sensor_role", role=role))
        for role, sensor in setup.sensors.items()
        if not (sensor.calibrated or role in setup.doubts)
    ]
    problems += [doubt.at(role) for role, doubt in setup.doubts.items()]
    problems += islice(plan_problems(plan, rig), MAX_PROBLEMS_LISTED)
    if problems:
        return _failed(problems)
    foreseen = preview(plan, rig)
    late = [
        Message("station_calibration_overdue", sensor=Message("sensor_role", role=role), due=due)
        for role, due in overdue(setup).items()
    ]
    return PlanCheck(
        warnings=[*rig_warnings, *foreseen.warnings, *late, *frame_check_warnings(plan, setup)],
        preview=foreseen,
    )


def _failed(problems: list[Message]) -> PlanCheck:
    return PlanCheck(problems=[problem for message in problems for problem in Problem.all_in(message)])
