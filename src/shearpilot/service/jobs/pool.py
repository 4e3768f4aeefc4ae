"""The queues of background jobs: results, reports, exports, uploads and the reading of long records."""

from __future__ import annotations

import asyncio
import json
import logging
import tempfile
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVarTuple, get_args

from shearpilot.core.errors import InputError, ShearpilotError, TooManyError, message_of
from shearpilot.core.progress import Progress, progress_to
from shearpilot.core.tasks import start_task
from shearpilot.messages import Message
from shearpilot.messages.reader import Audience, current_reader, reading_as
from shearpilot.messages.units import SYSTEMS
from shearpilot.service.jobs import work
from shearpilot.service.jobs.worker import Answer, Worker

if TYPE_CHECKING:  # A worker loads this module too.
    from shearpilot.lab.filed_test import Certificate
    from shearpilot.plan.commands import ResumeOptions
    from shearpilot.results.model import Results
    from shearpilot.service.views.followed import History

Queue = Literal["downloads", "requests", "certificates", "results", "resumes", "pictures", "validations"]
Arguments = TypeVarTuple("Arguments")

URGENT: tuple[Queue, ...] = ("results", "resumes")  # somebody at the rig waits for these
MAX_WAITING = 8
MAX_JOB_S = 1800
CERTIFICATE_WORKER_STAYS_S = 600
PROGRESS_EVERY_S = 0.2

log = logging.getLogger(__name__)


class BackgroundJobs:
    """The jobs of a queue run in turn. A job is a function that can be pickled, with its arguments."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="shearpilot-", ignore_cleanup_errors=True)
        # A thread starts each process and waits for it, so that the event loop never does.
        self._queues = {queue: ThreadPoolExecutor(1, queue) for queue in get_args(Queue)}
        self._workers: dict[Queue, Worker] = {}  # the latest of each
        self._dismissal: asyncio.TimerHandle | None = None
        self._requested = Counter[Queue]()
        self._downloads: dict[Path, str] = {}  # names, by the file in which each job writes its progress
        self._is_closed = False

    def close(self) -> None:
        self._is_closed = True
        for worker in tuple(self._workers.values()):
            worker.kill()
            worker.dismiss()
        if self._dismissal:
            self._dismissal.cancel()
        for thread in self._queues.values():
            thread.shutdown(wait=False, cancel_futures=True)
        self._scratch.cleanup()

    def scratch_file(self) -> Path:
        """A name that is not yet taken."""
        return Path(self._scratch.name, uuid.uuid4().hex)

    async def run(self, name: str, job: Callable[[*Arguments], Answer], *arguments: *Arguments) -> Answer:
        """For a request, such as an upload."""
        return await self._for_request("requests", name, partial(job, *arguments))

    async def certificate(
        self, runs: Path, test: int, to_issue: tuple[int, Certificate] | None = None
    ) -> bytes:
        """It waits for no download or upload."""
        self._keep_the_certificate_worker()
        return await self._for_request(
            "certificates", "certificate.pdf", partial(work.certificate, runs, test, to_issue)
        )

    def expect_certificate(self) -> None:
        """Loading the libraries takes longer than setting a certificate, so it is done beforehand."""
        if not self._dismissal:
            start_task(
                "certificate worker",
                self._try("certificates", "certificate.pdf", partial(work.load_typesetter)),
            )
        self._keep_the_certificate_worker()

    async def download(
        self, name: str, job: Callable[[*Arguments], bytes | Iterable[bytes]], *arguments: *Arguments
    ) -> Path:
        """A temporary file, for the caller to discard. It may be too large to pass through memory."""
        path, _ = await self.prepare_file(name, partial(_write, partial(job, *arguments)))
        return path

    async def prepare_file(self, name: str, write: Callable[[Path], Answer]) -> tuple[Path, Answer]:
        """The same, for a job that writes the file itself and has something to say about it."""
        path, progress_file = self.scratch_file(), self.scratch_file()
        self._downloads[progress_file] = name
        try:
            job = partial(_with_progress, progress_file, partial(write, path))
            return path, await self._for_request("downloads", name, job)
        except ShearpilotError as error:
            discard(path)
            if isinstance(error, InputError) and not isinstance(error, TooManyError):
                raise InputError(Message("service_job_failed", job=name, reason=error)) from None
            raise
        finally:
            del self._downloads[progress_file]
            discard(progress_file)

    async def downloads(self) -> list[tuple[str, Progress | None]]:
        """The names of those that are being prepared, in their turn, and how far each has come."""
        return [
            (name, await asyncio.to_thread(_progress_in, file))
            for file, name in list(self._downloads.items())
        ]

    async def prepare_resume(
        self, folder: Path, options: ResumeOptions, source: Message
    ) -> tuple[bytes, History | None]:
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

    def _keep_the_certificate_worker(self) -> None:
        def dismiss() -> None:
            self._dismissal = None
            self._queues["certificates"].submit(self._dismiss, "certificates")

        if self._dismissal:
            self._dismissal.cancel()
        self._dismissal = asyncio.get_running_loop().call_later(CERTIFICATE_WORKER_STAYS_S, dismiss)

    async def _for_request(self, queue: Queue, name: str, job: Callable[[], Answer]) -> Answer:
        """In the words of its reader."""
        if self._requested[queue] >= MAX_WAITING:
            raise TooManyError(Message("service_too_many_downloads", count=MAX_WAITING))
        reader = current_reader()
        self._requested[queue] += 1
        try:
            return await self._submit(
                queue, name, partial(_for_reader, reader.audience, reader.units.name, job)
            )
        finally:
            self._requested[queue] -= 1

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
            return await asyncio.wrap_future(self._queues[queue].submit(self._run, job, queue))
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

    def _run(self, job: Callable[[], Answer], queue: Queue) -> Answer:
        worker = self._workers.get(queue)
        if not (worker and worker.takes_jobs):
            worker = self._workers[queue] = Worker(queue in URGENT, stays=queue == "certificates")
        if self._is_closed:
            raise ShearpilotError(Message("service_shutting_down"))
        return worker.run(job, MAX_JOB_S)

    def _dismiss(self, queue: Queue) -> None:
        if worker := self._workers.get(queue):
            worker.dismiss()


def _for_reader(audience: Audience, units: str, job: Callable[[], Answer]) -> Answer:
    with reading_as(audience, SYSTEMS[units]):
        return job()


def _with_progress(file: Path, job: Callable[[], Answer]) -> Answer:
    due_s = 0.0

    def write(progress: Progress) -> None:
        nonlocal due_s
        if time.monotonic() >= due_s:
            due_s = time.monotonic() + PROGRESS_EVERY_S
            with suppress(OSError):  # The work matters more.
                file.write_text(json.dumps(progress), encoding="utf-8")

    with progress_to(write):
        return job()


def _progress_in(file: Path) -> Progress | None:
    try:
        return Progress(*json.loads(file.read_bytes()))
    except (OSError, ValueError):  # The job has told none yet, or is writing it now.
        return None


def _write(job: Callable[[], bytes | Iterable[bytes]], path: Path) -> None:
    content = job()
    with path.open("wb") as file:
        file.writelines([content] if isinstance(content, bytes) else content)


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
