"""Routes for plans: checking them, alone or against a rig, and saving them."""

import asyncio
from itertools import islice
from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from shearpilot.control.preflight import plan_problems
from shearpilot.control.preview import Preview, preview
from shearpilot.core.errors import InputError, TooManyError
from shearpilot.core.problems import MAX_PROBLEMS_LISTED
from shearpilot.core.schema import Settings
from shearpilot.devices.setup import RigSetup
from shearpilot.plan.model import Plan
from shearpilot.service.accounts.access import OPERATOR, VIEWER
from shearpilot.service.http.errors import Problem, problems_in
from shearpilot.service.http.requests import TheService, read_body, takes
from shearpilot.service.rigs.calibrations import overdue
from shearpilot.service.stores.plans import SavedPlan

router = APIRouter(tags=["plans"], dependencies=VIEWER)


class PlanToSave(Settings):
    name: str
    """It becomes the file's name."""
    plan: Plan
    """With the keys of a plan file."""
    replace: bool = False
    """Whether a plan of that name may be overwritten."""


class PlanCheck(BaseModel):
    problems: list[Problem] = Field([], description="While there are any, the test would be refused")
    warnings: list[str] = []
    preview: Preview | None = None


@router.get("/plans")
async def list_plans(service: TheService) -> list[SavedPlan]:
    """The plan files in the service's folder of plans."""
    return await service.plans.all()


@router.post("/plans", status_code=201, dependencies=OPERATOR, openapi_extra=takes(PlanToSave))
async def save_plan(request: Request, service: TheService) -> SavedPlan:
    body = await read_body(PlanToSave, request, "request")
    return await service.plans.save(body.name, body.plan, body.replace)


@router.post("/plans/check", openapi_extra=takes(Plan))
async def check_plan(request: Request) -> dict[str, Any]:
    """Give the plan back with every default filled in, or say what is wrong with it. Nothing is saved."""
    return (await read_body(Plan, request, "plan")).document()


@router.post("/rigs/{name}/plans/check", openapi_extra=takes(Plan))
async def check_plan_on_rig(name: str, request: Request, service: TheService) -> PlanCheck:
    """What keeps a plan from running on this rig; or else its loads and its duration. Nothing moves."""
    setup = await service.station(name).idle.setup()
    try:
        plan = await read_body(Plan, request, "plan")
    except TooManyError:
        raise
    except InputError as error:
        return PlanCheck(problems=problems_in(str(error)))
    return await asyncio.to_thread(_check, plan, setup)


def _check(plan: Plan, setup: RigSetup) -> PlanCheck:
    rig = setup.capabilities()
    messages = [
        f"{role} has no calibration. Calibrate it first"
        for role, s in setup.sensors.items()
        if not s.calibrated
    ]
    if messages := [*messages, *islice(plan_problems(plan, rig), MAX_PROBLEMS_LISTED)]:
        return PlanCheck(problems=[problem for message in messages for problem in problems_in(f"{message}.")])
    foreseen = preview(plan, rig)
    late = [f"The calibration of {role} was due on {due}." for role, due in overdue(setup).items()]
    return PlanCheck(warnings=[*foreseen.warnings, *late], preview=foreseen)
