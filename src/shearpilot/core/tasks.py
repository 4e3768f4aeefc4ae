"""Background tasks whose failure is always logged."""

import asyncio
import logging
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager
from typing import Any

log = logging.getLogger(__name__)


@contextmanager
def logging_failure(what: str) -> Iterator[None]:
    """For one round of a loop that serves many rigs, and must go on whatever one of them does."""
    try:
        yield
    except Exception:
        log.exception("%s failed unexpectedly.", what)


class Tasks:
    """Holds each task until it ends, since the event loop does not."""

    def __init__(self) -> None:
        self._running: set[asyncio.Task[Any]] = set()

    def start(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        task = asyncio.create_task(work, name=getattr(work, "__qualname__", None))
        self._running.add(task)
        task.add_done_callback(self._on_done)
        return task

    def cancel(self) -> None:
        for task in self._running:
            task.cancel()

    def _on_done(self, task: asyncio.Task[Any]) -> None:
        self._running.discard(task)
        if not task.cancelled():
            with logging_failure(task.get_name()):
                task.result()
