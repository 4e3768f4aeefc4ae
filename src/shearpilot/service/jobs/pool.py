"""The queues of background jobs: results, reports, exports, uploads and the reading of long records."""

from __future__ import annotations

import asyncio
import logging
import tempfile
import uuid
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVarTuple, get_args

from shearpilot.core.errors import InputError, ShearpilotError, TooManyError, message_of
from shearpilot.messages import Message
from shearpilot.messages.reader import Audience, current_reader, reading_as
from shearpilot.messages.units import SYSTEMS
from shearpilot.service.jobs import work
from shearpilot.service.jobs.worker import Answer, Worker

if TYPE_CHECKING:  # A worker loads this module too.
    from shearpilot.plan.commands import ResumeOptions
    from shearpilot.results.model import Results
    from shearpilot.service.views.followed import History

Queue = Literal["downloads", "results", "resumes", "pictures", "validations"]
Arguments = TypeVarTuple("Arguments")

URGENT: tuple[Queue, ...] = ("results", "resumes")  # somebody at the rig waits for these
MAX_WAITING = 8
MAX_JOB_S = 1800

log = logging.getLogger(__name__)


class BackgroundJobs:
    """The jobs of a queue run in turn. A job is a function that can be pickled, with its arguments."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="shearpilot-", ignore_cleanup_errors=True)
        # A thread starts each process and waits for it, so that the event loop never does.
        self._queues = {queue: ThreadPoolExecutor(1, queue) for queue in get_args(Queue)}
        self._workers: set[Worker] = set()
        self._requested = 0
        self._is_closed = False

    def close(self) -> None:
        self._is_closed = True
        for worker in tuple(self._workers):
            worker.kill()
        for thread in self._queues.values():
            thread.shutdown(wait=False, cancel_futures=True)
        self._scratch.cleanup()

    def scratch_file(self) -> Path:
        """A name that is not yet taken."""
        return Path(self._scratch.name, uuid.uuid4().hex)

    async def run(self, name: str, job: Callable[[*Arguments], Answer], *arguments: *Arguments) -> Answer:
        """For a request, and in the words of its reader."""
        if self._requested >= MAX_WAITING:
            raise TooManyError(Message("service_too_many_downloads", count=MAX_WAITING))
        reader = current_reader()
        for_reader = partial(_for_reader, reader.audience, reader.units.name, partial(job, *arguments))
        self._requested += 1
        try:
            return await self._submit("downloads", name, for_reader)
        finally:
            self._requested -= 1

    async def download(
        self, name: str, job: Callable[[*Arguments], bytes | Iterable[bytes]], *arguments: *Arguments
    ) -> Path:
        """A temporary file, for the caller to discard. It may be too large to pass through memory."""
        path = self.scratch_file()
        try:
            await self.run(name, _write, path, partial(job, *arguments))
        except InputError as error:
            discard(path)
            if isinstance(error, TooManyError):
                raise
            raise InputError(Message("service_job_failed", job=name, reason=error)) from None
        except ShearpilotError:
            discard(path)
            raise
        return path

    async def prepare_resume(
        self, folder: Path, options: ResumeOptions, source: Message
    ) -> tuple[bytes, History]:
        return await self._submit("resumes", "resume", partial(work.prepare_resume, folder, options, source))

    async def validate(self, job: Callable[[], int]) -> int:
        """It takes minutes, so it has a queue to itself."""
        return await self._submit("validations", "validation", job)

    async def history(self, folder: Path) -> History | None:
        return await self._try("resumes", "history", partial(work.history, folder))

    async def results(self, folder: Path) -> Results | None:
        return await self._try("results", "results", partial(work.results, folder))

    async def draw_picture(self, folder: Path) -> None:
        await self._try("pictures", "picture", partial(work.draw_picture, folder))

    async def _try(self, queue: Queue, name: str, job: Callable[[], Answer]) -> Answer | None:
        """No test depends on these, so a failure is only logged."""
        try:
            return await self._submit(queue, name, job)
        except ShearpilotError as error:
            if not self._is_closed:
                log.warning("%s", error)
            return None

    async def _submit(self, queue: Queue, name: str, job: Callable[[], Answer]) -> Answer:
        if self._is_closed:
            raise ShearpilotError(Message("service_shutting_down"))
        try:
            return await asyncio.wrap_future(self._queues[queue].submit(self._run, job, queue in URGENT))
        except ShearpilotError:
            raise
        except TimeoutError:
            reason = Message("service_job_timed_out")
        except BrokenExecutor:
            reason = Message("service_job_killed")
        except OSError as error:
            reason = Message("service_job_disk_error", reason=error.strerror or error)
        except Exception as error:
            log.exception("%s", Message("system_task_failed", task=name))
            reason = message_of(error)
        raise ShearpilotError(Message("service_job_failed", job=name, reason=reason))

    def _run(self, job: Callable[[], Answer], is_urgent: bool) -> Answer:
        worker = Worker(is_urgent)
        self._workers.add(worker)
        try:
            if self._is_closed:
                raise ShearpilotError(Message("service_shutting_down"))
            return worker.run(job, MAX_JOB_S)
        finally:
            self._workers.discard(worker)


def _for_reader(audience: Audience, units: str, job: Callable[[], Answer]) -> Answer:
    with reading_as(audience, SYSTEMS[units]):
        return job()


def _write(path: Path, job: Callable[[], bytes | Iterable[bytes]]) -> None:
    content = job()
    with path.open("wb") as file:
        file.writelines([content] if isinstance(content, bytes) else content)


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
