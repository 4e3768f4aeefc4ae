"""Makes backups on a schedule, and raises an alarm when one fails or is overdue."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import ClassVar, Literal

from pydantic import BaseModel

from shearpilot.core.errors import InputError, ShearpilotError, message_of
from shearpilot.core.tasks import start_task
from shearpilot.core.tomlfile import write_settings_text
from shearpilot.lab.backups.contents import MANIFEST, STATUS_FILE, Contents
from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA
from shearpilot.service.alarms.sending import Severity
from shearpilot.service.config import ServiceConfig, places_to_back_up
from shearpilot.service.encoding import codes_in
from shearpilot.service.jobs.worker import Worker

LOOK_EVERY_S = 10.0
RETRY_AFTER_S = 600.0
MAX_BACKUP_S = 6 * 3600.0  # What it has copied by then is not copied again.
OVERDUE_AFTER_PERIODS = 3
ALARM_AGAIN_AFTER_S = 24 * 3600.0
MAX_LISTED = 10

log = logging.getLogger(__name__)


class BackupStatus(BaseModel):
    state: Literal["off", "none_yet", "ok", "failed", "overdue"]
    made_at: datetime | None
    """When the last whole backup was made."""
    problems: list[Message]
    """Also damage that the backup found in the lab's own files."""

    problem_codes: ClassVar = codes_in("problems")


class _Last(BaseModel):
    """It is kept on the lab's own disk, so that a missing backup disk can be told from a new one."""

    folder: Path
    made_at: datetime | None = None
    has_begun: bool = False
    is_on_same_disk: bool = False
    errors: list[Message] = []
    warnings: list[Message] = []


class Backups:
    def __init__(
        self, config: ServiceConfig, folder: Path, alarm: Callable[[Message, list[Message], Severity], None]
    ) -> None:
        self._places, self._alarm = partial(places_to_back_up, config, folder), alarm
        self._file = folder / config.runs / STATUS_FILE
        self._period_s = config.backups.every_h * 3600
        self._last = config.backups.folder and _last_of(
            self._file, (folder / config.backups.folder).absolute()
        )
        # The last backup, or the start of the service: a PC that was off has changed nothing.
        self._waiting_since_s = time.monotonic()
        self._alarmed: tuple[str, float] | None = None

    def status(self) -> BackupStatus:
        if not (last := self._last):
            return BackupStatus(state="off", made_at=None, problems=[Message("backup_off")])
        problems = [*last.errors, *last.warnings][:MAX_LISTED]
        if last.is_on_same_disk:
            problems.append(Message("backup_on_same_disk", path=last.folder))
        if last.errors:
            return BackupStatus(state="failed", made_at=last.made_at, problems=problems)
        if (waited_s := time.monotonic() - self._waiting_since_s) > OVERDUE_AFTER_PERIODS * self._period_s:
            overdue = Message("backup_overdue", path=last.folder, for_h=waited_s / 3600)
            return BackupStatus(state="overdue", made_at=last.made_at, problems=[overdue, *problems])
        return BackupStatus(
            state="ok" if last.made_at else "none_yet", made_at=last.made_at, problems=problems
        )

    def keep_making(self) -> "asyncio.Task[None]":
        return start_task("backups", self._keep_making())

    async def _keep_making(self) -> None:
        """A backup that hangs, as on a lost network share, is still seen to be overdue."""
        while last := self._last:
            making = start_task("backup", self._make(last))
            try:
                while not (await asyncio.wait([making], timeout=min(LOOK_EVERY_S, self._period_s)))[0]:
                    self._raise_alarm()
            finally:
                making.cancel()
            self._raise_alarm()
            await asyncio.sleep(min(RETRY_AFTER_S, self._period_s) if last.errors else self._period_s)

    async def _make(self, last: _Last) -> None:
        worker = Worker(is_urgent=False)
        try:
            job = partial(_back_up, self._places, last.folder, last.has_begun)
            contents, last.is_on_same_disk = await asyncio.to_thread(worker.run, job, MAX_BACKUP_S)
        except (TimeoutError, BrokenExecutor):
            last.errors = [Message("backup_not_finished", path=last.folder)]
        except Exception as error:
            if not isinstance(error, ShearpilotError):
                log.exception("%s", Message("system_task_failed", task="backup"))
            last.errors = [message_of(error)]
        else:
            if found := [warning for warning in contents.warnings if warning not in last.warnings]:
                self._alarm(Message("alarm_backup_found_damage"), found[:MAX_LISTED], "warning")
            last.has_begun, last.errors, last.warnings = True, contents.errors, contents.warnings
            if not contents.errors:
                last.made_at, self._waiting_since_s = datetime.now(UTC), time.monotonic()
        finally:
            worker.kill()
        with suppress(InputError):  # The lab's own disk may be full.
            await asyncio.to_thread(write_settings_text, self._file, last.model_dump_json(context=AS_DATA))

    def _raise_alarm(self) -> None:
        status, now = self.status(), time.monotonic()
        if status.state in ("failed", "overdue"):
            if not self._alarmed or self._alarmed[0] != status.state or now > self._alarmed[1]:
                self._alarmed = (status.state, now + ALARM_AGAIN_AFTER_S)
                self._alarm(Message("alarm_backup", state=status.state), status.problems, "failure")
        elif self._alarmed:
            self._alarmed = None
            self._alarm(Message("alarm_backup", state="ok"), [Message("backup_made")], "success")


def _last_of(file: Path, folder: Path) -> _Last:
    with suppress(OSError, ValueError):
        if (last := _Last.model_validate_json(file.read_bytes())).folder == folder:
            return last
    return _Last(folder=folder)


def _back_up(places: Callable[[], dict[str, Path]], folder: Path, has_begun: bool) -> tuple[Contents, bool]:
    """With whether the backup is on the disk of the runs."""
    from shearpilot.lab.backups.making import back_up

    # A disk that is not mounted leaves an empty folder, in which a backup would fill the lab's own disk.
    if has_begun and not (folder / MANIFEST).exists():
        raise InputError(Message("backup_disk_missing", path=folder))
    contents = back_up(named := places(), folder)
    # A damaged certificate stays so. As a failure of every backup, it would hide a real one.
    lost = [error for error in contents.errors if error.code == "approval_certificate_damaged"]
    contents.errors = [error for error in contents.errors if error not in lost]
    contents.warnings[:0] = lost
    return contents, folder.stat().st_dev == named["runs"].stat().st_dev
