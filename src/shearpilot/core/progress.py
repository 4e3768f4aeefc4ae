"""How far a long piece of work has come. The work counts, and an edge that wants to show it listens."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple, TypeVar

from shearpilot.messages import Message

Item = TypeVar("Item")
Counted = Literal["tests", "curves", "readings", "runs", "files"]


class Progress(NamedTuple):
    of: Counted
    done: int
    total: int

    @property
    def message(self) -> Message:
        return Message("progress_count", of=self.of, done=self.done, total=self.total)


_listener: ContextVar[Callable[[Progress], object] | None] = ContextVar("progress", default=None)


@contextmanager
def progress_to(listener: Callable[[Progress], object] | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell_progress(of: Counted, done: int, total: int) -> None:
    if listener := _listener.get():
        listener(Progress(of, done, total))


def counted(of: Counted, items: Collection[Item]) -> Iterator[Item]:
    for done, item in enumerate(items):
        tell_progress(of, done, len(items))
        yield item
