"""A file beside many runs that saves opening each of them. It may be deleted at any time."""

import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import TypeAdapter

from shearpilot.core.shipped import VERSION
from shearpilot.messages.message import AS_DATA

Item = TypeVar("Item")


class Index(Generic[Item]):
    """Its first line is a checksum, so one that is damaged, half written or another release's is not used."""

    def __init__(self, name: str, kind: type[Item]) -> None:
        self._name, self._kind = name, kind

    def load(self, folder: Path) -> list[Item]:
        with suppress(OSError, ValueError):
            checksum, text = (folder / self._name).read_bytes().split(b"\n", 1)
            if checksum == _checksum(text):
                return self._items.validate_json(text)
        return []

    def save(self, folder: Path, items: Iterable[Item]) -> None:
        with suppress(OSError, ValueError):
            text = self._items.dump_json(list(items), context=AS_DATA)
            (folder / self._name).write_bytes(_checksum(text) + b"\n" + text)

    @cached_property
    def _items(self) -> TypeAdapter[list[Item]]:
        return TypeAdapter(list[self._kind])  # type: ignore[name-defined]


def _checksum(text: bytes) -> bytes:
    return f"{VERSION} {zlib.crc32(text)}".encode()
