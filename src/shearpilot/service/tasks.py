"""Threads for one kind of work, so that no other kind waits behind it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from shearpilot.core.errors import TooManyError

Answer = TypeVar("Answer")


class BoundedThreads:
    def __init__(self, count: int, max_waiting: int, waiting_for: str) -> None:
        self._threads = ThreadPoolExecutor(count, waiting_for)
        self._refusal = f"{max_waiting} requests are waiting {waiting_for}. Try again."
        self._room = max_waiting

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def run(self, work: Callable[[], Answer]) -> Answer:
        if not self._room:
            raise TooManyError(self._refusal)
        self._room -= 1
        try:
            return await asyncio.wrap_future(self._threads.submit(work))
        finally:
            self._room += 1
