"""The plan files that the service offers."""

import asyncio
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from shearpilot.control.plan import Plan
from shearpilot.core.errors import InputError
from shearpilot.files.plans import load_plan
from shearpilot.service.headless.refusals import NotFoundError

MOST_PLANS = 200


class SavedPlan(BaseModel):
    name: str
    plan: dict[str, Any] | None = None
    problem: str | None = None


class PlanShelf:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    async def all(self) -> list[SavedPlan]:
        return await asyncio.to_thread(lambda: [_saved(path) for path in self._paths().values()])

    async def named(self, name: str) -> Plan:
        paths = await asyncio.to_thread(self._paths)  # a client's text is looked up, never made into a path
        if name not in paths:
            raise NotFoundError(f"There is no saved plan {name!r:.80}. GET /api/v1/plans lists them.")
        return await asyncio.to_thread(load_plan, paths[name])

    def _paths(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self._folder.glob("*.toml"))[:MOST_PLANS]}


def _saved(path: Path) -> SavedPlan:
    try:
        return SavedPlan(name=path.stem, plan=load_plan(path).model_dump(mode="json", exclude_unset=True))
    except InputError as error:
        return SavedPlan(name=path.stem, problem=str(error))
