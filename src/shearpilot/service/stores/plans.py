"""The plan files in the service's folder of plans."""

import asyncio
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError
from shearpilot.core.file_names import check_file_name
from shearpilot.core.tomlfile import save_settings
from shearpilot.importers.plans import load_plan
from shearpilot.plan.model import Plan

MAX_PLANS = 200


class SavedPlan(BaseModel):
    name: str
    plan: dict[str, Any] | None = None
    problem: str | None = None


class SavedPlans:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._saving = asyncio.Lock()

    async def all(self) -> list[SavedPlan]:
        return await asyncio.to_thread(lambda: [_saved(path) for path in self._paths().values()])

    async def named(self, name: str) -> Plan:
        paths = await asyncio.to_thread(self._paths)  # a client's text is looked up, never made into a path
        if name not in paths:
            raise NotFoundError(f"There is no saved plan {name!r:.80}. GET /api/v1/plans lists them.")
        return await asyncio.to_thread(load_plan, paths[name])

    async def save(self, name: str, plan: Plan, replace: bool) -> SavedPlan:
        check_file_name(name)
        async with self._saving:
            return await asyncio.to_thread(self._save, name, plan, replace)

    def _save(self, name: str, plan: Plan, replace: bool) -> SavedPlan:
        paths = {known.casefold(): path for known, path in self._paths().items()}
        if (path := paths.get(name.casefold())) and not replace:
            raise CommandRefusedError(f"name: there is a plan called {path.stem} already.")
        if path is None and len(paths) >= MAX_PLANS:
            raise CommandRefusedError(f"There are {MAX_PLANS} saved plans, which is the limit. Replace one.")
        path = path or self._folder / f"{name}.toml"
        keys = plan.model_dump(
            mode="json", exclude_unset=True, exclude_none=True, exclude={"prediction": {"learned"}}
        )
        save_settings(path, keys)
        return _saved(path)

    def _paths(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self._folder.glob("*.toml"))[:MAX_PLANS]}


def _saved(path: Path) -> SavedPlan:
    try:
        return SavedPlan(name=path.stem, plan=load_plan(path).model_dump(mode="json", exclude_unset=True))
    except InputError as error:
        return SavedPlan(name=path.stem, problem=str(error))
