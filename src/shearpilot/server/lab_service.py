"""The lab's records as the web side uses them: off the event loop, with heavy files made by a job."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from shearpilot.core.errors import TooManyError
from shearpilot.lab.database import Connection, Lab

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
THREADS, MOST_WAITING = 3, 100


class LabService:
    def __init__(self, runs: Path) -> None:
        self.records = Lab(runs)
        self._threads = ThreadPoolExecutor(THREADS, "lab")  # its own, so that a start never waits for them
        self._waiting = 0

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def do(
        self,
        work: Callable[Concatenate[Lab, Arguments], Answer],
        *args: Arguments.args,
        **keys: Arguments.kwargs,
    ) -> Answer:
        if self._waiting >= MOST_WAITING:
            raise TooManyError(f"{MOST_WAITING} requests are waiting for the lab's records. Try again.")
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._threads.submit(partial(work, self.records, *args, **keys)))
        finally:
            self._waiting -= 1

    async def read(
        self,
        work: Callable[Concatenate[Connection, Arguments], Answer],
        *args: Arguments.args,
        **keys: Arguments.kwargs,
    ) -> Answer:
        def in_one_reading(lab: Lab) -> Answer:
            with lab.reading() as db:
                return work(db, *args, **keys)

        return await self.do(in_one_reading)

    async def write(
        self,
        work: Callable[Concatenate[Connection, Arguments], Answer],
        *args: Arguments.args,
        **keys: Arguments.kwargs,
    ) -> Answer:
        def in_one_writing(lab: Lab) -> Answer:
            with lab.writing() as db:
                return work(db, *args, **keys)

        return await self.do(in_one_writing)
