"""The lab's records as the web side uses them: off the event loop."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from shearpilot.core.tasks import BoundedThreads
from shearpilot.lab.database import Connection, Lab

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
THREADS, MAX_WAITING = 3, 100


class LabService:
    def __init__(self, runs: Path) -> None:
        self.records = Lab(runs)
        self._threads = BoundedThreads("lab records", THREADS, MAX_WAITING)

    def close(self) -> None:
        self._threads.close()

    async def do(
        self,
        work: Callable[Concatenate[Lab, Arguments], Answer],
        *args: Arguments.args,
        **keys: Arguments.kwargs,
    ) -> Answer:
        return await self._threads.run(partial(work, self.records, *args, **keys))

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
