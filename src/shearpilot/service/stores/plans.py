"""The plan files in the service's folder of plans."""

import asyncio
from pathlib import Path
from typing import Any, ClassVar

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError
from shearpilot.core.file_names import check_file_name
from shearpilot.core.tomlfile import save_settings
from shearpilot.importers.plans import load_plan
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.service.encoding import code_of

MAX_PLANS = 200


class SavedPlan(BaseModel):
    name: str
    plan: dict[str, Any] | None = None
    problem: Message | None = None

    problem_code: ClassVar = code_of("problem")


class SavedPlans:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._saving = asyncio.Lock()

    async def all(self) -> list[SavedPlan]:
        return await asyncio.to_thread(lambda: [_saved(path) for path in self._paths().values()])

    async def named(self, name: str) -> Plan:
        paths = await asyncio.to_thread(self._paths)  # a client's text is looked up, never made into a path
        if name not in paths:
            raise NotFoundError(Message("service_no_such_plan", name=name))
        return await asyncio.to_thread(load_plan, paths[name])

    async def save(self, name: str, plan: Plan, replace: bool) -> SavedPlan:
        check_file_name(name)
        async with self._saving:
            return await asyncio.to_thread(self._save, name, plan, replace)

    def _save(self, name: str, plan: Plan, replace: bool) -> SavedPlan:
        paths = {known.casefold(): path for known, path in self._paths().items()}
        if (path := paths.get(name.casefold())) and not replace:
            raise CommandRefusedError(Message("service_plan_exists", "name", name=path.stem))
        if path is None and len(paths) >= MAX_PLANS:
            raise CommandRefusedError(Message("service_too_many_plans", count=MAX_PLANS))
        path = path or self._folder / f"{name}.toml"
        of_one_run = {"prediction": {"learned", "validation"}}
        keys = plan.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude=of_one_run)
        save_settings(path, keys)
        return _saved(path)

    def _paths(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self._folder.glob("*.toml"))[:MAX_PLANS]}


def _saved(path: Path) -> SavedPlan:
    try:
        return SavedPlan(name=path.stem, plan=load_plan(path).model_dump(mode="json", exclude_unset=True))
    except InputError as error:
        return SavedPlan(name=path.stem, problem=error.message)
