"""The one validation that may be under way, and how far it has come."""

import asyncio
import json
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import ClassVar

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, ShearpilotError
from shearpilot.core.tasks import start_task
from shearpilot.lab.history import Author
from shearpilot.messages import Message
from shearpilot.results.validation.workers import Progress
from shearpilot.service.encoding import code_of
from shearpilot.service.jobs import work
from shearpilot.service.jobs.pool import BackgroundJobs


class ValidationJob(BaseModel):
    is_running: bool = False
    progress: Message | None = None
    fraction: float | None = None
    """Of the step that `progress` names."""
    made: int | None = None
    """The number of the validation, once it is stored."""
    problem: Message | None = None

    progress_code: ClassVar = code_of("progress")
    problem_code: ClassVar = code_of("problem")


class Validating:
    def __init__(self, runs: Path, jobs: BackgroundJobs) -> None:
        self._runs, self._jobs = runs, jobs
        self._job = ValidationJob()
        self._progress_file = jobs.scratch_file()  # The job's process writes it.

    def start(self, fits_prior: bool, author: Author) -> ValidationJob:
        if self._job.is_running:
            raise CommandRefusedError(Message("validation_under_way"))
        self._job, self._progress_file = ValidationJob(is_running=True), self._jobs.scratch_file()
        start_task("validation", self._run(fits_prior, author))
        return self._job

    async def status(self) -> ValidationJob:
        if (job := self._job).is_running:
            with suppress(OSError, ValueError):  # It is being written, so the last word stands.
                step = Progress(*json.loads(await asyncio.to_thread(self._progress_file.read_bytes)))
                job.progress, job.fraction = step.message, step.done / step.total
        return self._job

    async def _run(self, fits_prior: bool, author: Author) -> None:
        ending = ValidationJob()
        try:
            job = partial(work.validation, self._runs, fits_prior, author, self._progress_file)
            ending.made = await self._jobs.validate(job)
        except ShearpilotError as error:
            ending.problem = error.message
        finally:
            self._job = ending
