"""Reports and exports are made by another process. In this one they would hold up the rigs' polls."""

import asyncio
import logging
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Literal

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.service.headless.refusals import TooManyError

Download = Literal["report.pdf", "report.html", "results.json", "readings.csv", "run.json", "run.ags"]
Chore = Literal["history", "picture", "results.json"]

MOST_WAITING = 8
LONGEST_JOB_S = 1800

log = logging.getLogger(__name__)


class Workshop:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="shearpilot-", ignore_cleanup_errors=True)
        # Threads wait for the processes, since Windows' selector loop cannot.
        self._for_downloads = ThreadPoolExecutor(1, "downloads")
        self._for_chores = ThreadPoolExecutor(1, "chores")
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._waiting = 0

    def close(self) -> None:
        for threads in (self._for_downloads, self._for_chores):
            threads.shutdown(wait=False, cancel_futures=True)
        for process in tuple(self._processes):
            process.kill()
        self._scratch.cleanup()

    async def download(self, file: Download, folder: Path) -> Path:
        """A temporary file, for the caller to discard."""
        if self._waiting >= MOST_WAITING:
            raise TooManyError(f"{MOST_WAITING} downloads are being prepared. Try again when they are done.")
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._for_downloads.submit(self._make, file, folder))
        finally:
            self._waiting -= 1

    def chore(self, chore: Chore, folder: Path) -> "asyncio.Future[bytes]":
        """What it printed. No test depends on a chore, so a failure is only logged."""
        return asyncio.wrap_future(self._for_chores.submit(self._do_chore, chore, folder))

    def _do_chore(self, chore: Chore, folder: Path) -> bytes:
        try:
            printed = (path := self._make(chore, folder)).read_bytes()
        except (ShearpilotError, OSError) as error:
            log.warning("%s", error)
            return b""
        discard(path)
        return printed

    def _make(self, job: Download | Chore, folder: Path) -> Path:
        command = [sys.executable, "-P", "-m", "shearpilot.service.headless.worker", job, str(folder)]
        try:
            with tempfile.NamedTemporaryFile(dir=self._scratch.name, delete=False) as output:
                status, complaint = self._run(command, output.fileno())
        except OSError as error:
            raise ShearpilotError(f"{job} cannot be made ({error.strerror}). Check the disk.") from None
        if status:
            discard(Path(output.name))
            kind = InputError if status == InputError.exit_status else ShearpilotError
            raise kind(f"{job} cannot be made: {complaint}")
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
