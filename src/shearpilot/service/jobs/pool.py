"""Results, reports, exports and the reading of long records, each in a process of low priority."""

import asyncio
import logging
import os
import pickle
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Literal

from shearpilot.core.errors import InputError, ShearpilotError, TooManyError
from shearpilot.plan.commands import ResumeOptions
from shearpilot.results.model import Results
from shearpilot.service.views.followed import History

Download = Literal["report.pdf", "report.html", "results.json", "readings.csv", "run.json", "run.ags"]
LabFile = Literal[
    "certificate.pdf",
    "draft.pdf",
    "record.pdf",
    "job.ags",
    "job.xlsx",
    "certificates.zip",
    "upload",
    "preview",
]
Queue = Literal["downloads", "results", "resumes", "pictures"]

MAX_WAITING = 8
LONGEST_JOB_S = 1800

log = logging.getLogger(__name__)


class BackgroundJobs:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="shearpilot-", ignore_cleanup_errors=True)
        self._queues: dict[Queue, ThreadPoolExecutor] = {}
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._downloads = 0
        self._is_closed = False

    def close(self) -> None:
        self._is_closed = True
        for threads in self._queues.values():
            threads.shutdown(wait=False, cancel_futures=True)
        for process in tuple(self._processes):
            process.kill()
        self._scratch.cleanup()

    async def download(self, file: Download | LabFile, folder: Path, *arguments: str) -> Path:
        """A temporary file, for the caller to discard."""
        if self._downloads >= MAX_WAITING:
            raise TooManyError(f"{MAX_WAITING} downloads are being prepared. Try again when they are done.")
        self._downloads += 1
        try:
            return await self.submit("downloads", file, folder, *arguments)
        finally:
            self._downloads -= 1

    async def read_upload(
        self, content: bytes, ending: str, options: str, job: Literal["upload", "preview"] = "upload"
    ) -> bytes:
        """Its curves or its preview, as JSON."""
        with tempfile.TemporaryDirectory(dir=self._scratch.name, ignore_cleanup_errors=True) as folder:
            await asyncio.to_thread((path := Path(folder, f"uploaded-file{ending}")).write_bytes, content)
            return take(await self.download(job, path, options))

    async def prepare_resume(
        self, folder: Path, options: ResumeOptions, source: str
    ) -> tuple[bytes, History]:
        """A pickled RunStart for the control process, and the curves so far."""
        path = await self.submit("resumes", "resume", folder, options.model_dump_json(), source)
        start, history = pickle.loads(take(path))
        return start, history

    async def history(self, folder: Path) -> History | None:
        printed = await self._try("resumes", "history", folder)
        return pickle.loads(printed) if printed else None

    async def results(self, folder: Path) -> Results | None:
        """Those of a run that has ended for good are also stored in it."""
        printed = await self._try("results", "results", folder)
        return Results.model_validate_json(printed) if printed else None

    async def draw_picture(self, folder: Path) -> None:
        await self._try("pictures", "picture", folder)

    async def submit(self, queue: Queue, job: str, folder: Path, *arguments: str) -> Path:
        """The jobs of a queue run in turn. Gives the temporary file that this one wrote."""
        if self._is_closed:
            raise ShearpilotError("The service is shutting down.")
        # Threads wait for the processes, since Windows' selector loop cannot.
        threads = self._queues.get(queue) or self._queues.setdefault(queue, ThreadPoolExecutor(1, queue))
        return await asyncio.wrap_future(threads.submit(self._make, job, folder, arguments))

    async def _try(self, queue: Queue, job: str, folder: Path) -> bytes:
        """No test depends on these, so a failure is only logged."""
        try:
            return take(await self.submit(queue, job, folder))
        except (ShearpilotError, OSError) as error:
            if not self._is_closed:
                log.warning("%s", error)
            return b""

    def _make(self, job: str, folder: Path, arguments: tuple[str, ...]) -> Path:
        command = [sys.executable, "-P", "-m", "shearpilot.service.jobs.work", job, str(folder), *arguments]
        try:
            with tempfile.NamedTemporaryFile(dir=self._scratch.name, delete=False) as output:
                status, complaint = self._run(command, output.fileno())
        except OSError as error:
            raise ShearpilotError(f"{job} cannot be made ({error.strerror}). Check the disk.") from None
        if status:
            discard(Path(output.name))
            kind = InputError if status == InputError.exit_status else ShearpilotError
            raise kind(complaint if job in ("resume", "upload") else f"{job} cannot be made: {complaint}")
        return Path(output.name)

    def _run(self, command: list[str], output: int) -> tuple[int, str]:
        settings = os.environ | {"PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(command, stdin=DEVNULL, stdout=output, stderr=PIPE, env=settings) as job:
            self._processes.add(job)
            try:
                lines = job.communicate(timeout=LONGEST_JOB_S)[1].decode(errors="replace").splitlines()
            except subprocess.TimeoutExpired:
                job.kill()
                lines = ["it took too long. Use the export command."]
            finally:
                self._processes.discard(job)
        return job.returncode, lines[-1] if lines else "its process was ended."


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def take(path: Path) -> bytes:
    content = path.read_bytes()
    discard(path)
    return content
