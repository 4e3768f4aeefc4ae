"""One job in a process of its own. This module stays light, since that process loads it first."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing.context import SpawnContext
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from shearpilot.core.shutdown import end_with_parent

Answer = TypeVar("Answer")
NICENESS = 2  # much higher, and other programs would starve it


class Worker(SpawnContext):
    """A pool for one job, so that its memory is given back and its death or hanging harms no other.

    It is also the pool's context, since before Python 3.14 a pool cannot kill its own processes.
    """

    def __init__(self, is_urgent: bool, stays: bool = False) -> None:
        """One that `stays` takes more jobs, with its libraries loaded, until one fails or it is dismissed."""
        self._stays = stays
        self._processes: list[BaseProcess] = []
        self._is_killed = False
        self._dismissing = threading.Lock()
        self._pool: ProcessPoolExecutor | None = ProcessPoolExecutor(1, self, _prepare, (is_urgent,))

    @property
    def takes_jobs(self) -> bool:
        return self._pool is not None and all(process.is_alive() for process in self._processes)

    def Process(self, **arguments: Any) -> BaseProcess:  # type: ignore[override]
        self._processes.append(SpawnContext.Process(**arguments))
        return self._processes[-1]

    def run(self, job: Callable[[], Answer], within_s: float) -> Answer:
        """Raises what the job raises, TimeoutError, or BrokenProcessPool if the process has died."""
        has_failed = True
        try:
            with self._dismissing:
                if not self._pool:
                    raise BrokenExecutor
                future = self._pool.submit(job)
                if self._is_killed:  # while it was starting
                    self.kill()
            answer, has_failed = future.result(within_s), False
            return answer
        except TimeoutError:
            self.kill()
            raise
        finally:
            if has_failed or not self._stays:  # The remedy, such as a new font, may need a new process.
                self.dismiss()

    def dismiss(self) -> None:
        """Its process ends once it has no job."""
        with self._dismissing:
            pool, self._pool = self._pool, None
            if pool:  # A broken pool closes its pipes in a thread, which must not race this program's exit.
                pool.shutdown(wait=self._is_killed)

    def kill(self) -> None:
        self._is_killed = True
        for process in self._processes:
            if process.pid:
                process.kill()


def _prepare(is_urgent: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal's Ctrl+C is for the service to act on
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if sys.platform != "win32" and not is_urgent:
        os.nice(NICENESS)
    end_with_parent()
