"""Runs a study's jobs on several cores, and tells how far it has come."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from functools import partial
from operator import call
from typing import Literal, NamedTuple, Self, TypeVar

from shearpilot.core.errors import ShearpilotError
from shearpilot.core.shutdown import end_with_parent, starting_children
from shearpilot.messages import Message

Answer = TypeVar("Answer")
Step = Literal["reading", "stages", "prior", "series"]
MAX_PROCESSES = 61  # Windows allows no more
WAKE_EVERY_S = 0.2


class Progress(NamedTuple):
    step: Step
    done: int
    total: int

    @property
    def message(self) -> Message:
        return Message("evaluation_progress", step=self.step, done=self.done, total=self.total)


def usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, MAX_PROCESSES)


class Workers:
    """With fewer than two processes, the jobs run in this one. Leaving its block ends every process."""

    def __init__(self, processes: int = 1, tell: Callable[[Progress], None] = lambda _: None) -> None:
        self.tell = tell
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())
        if processes > 1:
            self._pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _prepare)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if self._pool is None:
            return
        if error:  # Before Python 3.14 a pool cannot kill its own processes.
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
        self._pool.shutdown()

    def run(self, step: Step, jobs: Sequence[Callable[[], Answer]]) -> list[Answer]:
        """The answers, in the order of the jobs."""
        answers: list[Answer] = []
        try:
            if self._pool:
                with starting_children():
                    waits = [partial(_answer_of, self._pool.submit(call, job)) for job in jobs]
                jobs = waits
            for job in jobs:
                self.tell(Progress(step, len(answers), len(jobs)))
                answers.append(job())
        except BrokenExecutor:
            raise ShearpilotError(Message("evaluation_worker_died")) from None
        if jobs:
            self.tell(Progress(step, len(jobs), len(jobs)))
        return answers


def _answer_of(job: Future[Answer]) -> Answer:
    while not job.done():
        wait([job], WAKE_EVERY_S)  # On Windows, Ctrl+C does not end a wait.
    return job.result()


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent acts on it.
    end_with_parent()
