"""The plan files in the service's folder of plans."""

import asyncio
import logging
import re
import unicodedata
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import unquote

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError
from shearpilot.core.tomlfile import save_settings
from shearpilot.importers.plans import load_plan
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.service.encoding import code_of

MAX_PLANS = 200
MAX_NAME_BYTES = 200
_NOT_FOR_A_FILE = re.compile(
    r"""[<>:"/\\|?*] | %(?=[0-9a-f]{2}) | ^\.
    | ^(?=(?:con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[\d¹²³])\ *(?:\.|$)).  # Windows' devices""",
    re.IGNORECASE | re.VERBOSE,
)

log = logging.getLogger(__name__)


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
        return await asyncio.to_thread(lambda: load_plan(self._path_of(name)))

    async def save(self, name: str, plan: Plan, replace: bool) -> SavedPlan:
        name = unicodedata.normalize("NFC", name.strip())
        is_text = not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
        if not (is_text and any(map(str.isalnum, name)) and len(_file_name(name).encode()) <= MAX_NAME_BYTES):
            raise InputError(Message("plan_bad_name", "name"))
        async with self._saving:
            return await asyncio.to_thread(self._save, name, plan, replace)

    async def delete(self, name: str, source: Message) -> None:
        async with self._saving:
            try:
                await asyncio.to_thread(lambda: self._path_of(name).unlink())
            except OSError as error:
                raise InputError(Message("plan_not_deleted", name=name, reason=error.strerror)) from None
        log.info("%s", Message("plan_deleted", name=name, source=source))

    def _save(self, name: str, plan: Plan, replace: bool) -> SavedPlan:
        paths = {known.casefold(): path for known, path in self._paths().items()}
        if (path := paths.get(name.casefold())) and not replace:
            raise CommandRefusedError(Message("service_plan_exists", "name", name=unquote(path.stem)))
        if path is None and len(paths) >= MAX_PLANS:
            raise CommandRefusedError(Message("service_too_many_plans", count=MAX_PLANS))
        path = path or self._folder / _file_name(name)
        of_one_run = {"prediction": {"learned", "validation"}}
        keys = plan.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude=of_one_run)
        save_settings(path, keys)
        return _saved(path)

    def _path_of(self, name: str) -> Path:
        """A client's text is looked up, and never made into a path."""
        if path := self._paths().get(name):
            return path
        raise NotFoundError(Message("service_no_such_plan", name=name))

    def _paths(self) -> dict[str, Path]:
        return {unquote(path.stem): path for path in sorted(self._folder.glob("*.toml"))[:MAX_PLANS]}


def _file_name(name: str) -> str:
    """What Windows or POSIX would not take is written as in a URL."""
    return _NOT_FOR_A_FILE.sub(lambda found: f"%{ord(found[0]):02X}", name) + ".toml"


def _saved(path: Path) -> SavedPlan:
    name = unquote(path.stem)
    try:
        return SavedPlan(name=name, plan=load_plan(path).model_dump(mode="json", exclude_unset=True))
    except InputError as error:
        return SavedPlan(name=name, problem=error.message)
