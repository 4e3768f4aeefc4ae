"""Work beside the event loop's main line. None of it may fail silently, or take other work down with it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import Context, copy_context
from typing import Any, TypeVar

from shearpilot.core.errors import TooManyError
from shearpilot.messages import Message

Answer = TypeVar("Answer")

log = logging.getLogger(__name__)
_running: set[asyncio.Task[Any]] = set()  # the loop itself holds only weak references


def start_task(name: str, work: Coroutine[Any, Any, Answer]) -> asyncio.Task[Answer]:
    """Its failure is logged at once. It does not inherit the reader of a request that starts it."""
    task = asyncio.create_task(work, name=name, context=Context())
    _running.add(task)
    task.add_done_callback(_on_task_done)
    return task


def _on_task_done(task: asyncio.Task[Any]) -> None:
    _running.discard(task)
    if not task.cancelled() and (error := task.exception()):
        log.error("%s", Message("system_task_failed", task=task.get_name()), exc_info=error)


@contextmanager
def logging_failure(name: str) -> Iterator[None]:
    """For one turn of a loop, or one of several listeners, so that the others still have theirs."""
    try:
        yield
    except Exception:
        log.exception("%s", Message("system_task_failed", task=name))


def repeat(name: str, period_s: float, work: Callable[[], Awaitable[object]]) -> asyncio.Task[None]:
    async def loop() -> None:
        while True:
            await asyncio.sleep(period_s)
            with logging_failure(name):
                await work()

    return start_task(name, loop())


class BoundedThreads:
    """Threads for one kind of work, so that no other kind waits behind it."""

    def __init__(self, name: str, count: int, max_waiting: int) -> None:
        self._threads = ThreadPoolExecutor(count, name)
        self._max_waiting, self._waiting = max_waiting, 0

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def run(self, work: Callable[[], Answer]) -> Answer:
        if self._waiting >= self._max_waiting:
            raise TooManyError(Message("system_too_many_waiting", count=self._max_waiting))
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._threads.submit(copy_context().run, work))
        finally:
            self._waiting -= 1
