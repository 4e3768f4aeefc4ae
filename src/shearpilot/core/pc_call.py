"""A name on which one process answers the other processes of its PC.

It listens on a loopback port, and leaves a card in a folder of that name: an empty file, named after the
port and a password. The password keeps out what can reach the port but not the files, such as a web page.
"""

import asyncio
import json
import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path
from typing import NamedTuple

from shearpilot.core.pc_lock import shared_folder
from shearpilot.messages import Message

GREETING = b"shearpilot\n"
SPEAKS_WITHIN_S = 2.0
UNFINISHED = "0-0.card"


class Answer(NamedTuple):
    problem: Message | None = None


@asynccontextmanager
async def answering(
    name: str, answer: Callable[[Message], Awaitable[Message | None]], is_finished: Callable[[], bool]
) -> AsyncIterator[None]:
    """For one process at a time. Unless it `is_finished` at the end, a card stays, as after a crash."""
    password, calls = secrets.token_hex(16), set[asyncio.Task[object] | None]()

    async def attend(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            writer.write(GREETING)
            line = await asyncio.wait_for(reader.readline(), SPEAKS_WITHIN_S)
            given, _, request = line.partition(b" ")
            if secrets.compare_digest(given, password.encode()):
                calls.add(asyncio.current_task())
                writer.write(_line(await answer(Message.from_data(json.loads(request)))))
        except (OSError, TimeoutError, ValueError):
            pass
        finally:
            calls.discard(asyncio.current_task())
            writer.close()

    server = await asyncio.start_server(attend, "127.0.0.1", 0)
    card = _folder(name) / f"{server.sockets[0].getsockname()[1]}-{password}.card"
    with suppress(OSError):  # With no card, a caller learns that nobody answers.
        for old in cards(name):
            old.unlink()
        card.parent.mkdir(exist_ok=True)
        card.touch()
        card.parent.chmod(0o777)
    try:
        yield
    finally:
        server.close()
        with suppress(OSError):
            if is_finished():
                card.unlink()
                card.parent.rmdir()
            else:
                card.replace(card.with_name(UNFINISHED))
        if unanswered := [call for call in calls if call]:
            await asyncio.wait(unanswered)


async def call(card: Path, request: Message | None) -> Answer | None:
    """The answer, or None if nobody is there. With no `request`, it only finds out whether anybody is."""
    port, _, password = card.stem.partition("-")
    if not _may_answer(card):
        return None
    with suppress(OSError, TimeoutError, ValueError, OverflowError):
        reader, writer = await asyncio.open_connection("127.0.0.1", int(port))
        with closing(writer):
            # After a crash the port may be another program's, so nothing is sent before the greeting.
            if await asyncio.wait_for(reader.readline(), SPEAKS_WITHIN_S) != GREETING:
                return None
            if request is None:
                return Answer()
            writer.write(f"{password} ".encode() + _line(request))
            if reply := await reader.readline():
                problem = json.loads(reply)
                return Answer(problem and Message.from_data(problem))
    return None


def cards(name: str) -> list[Path]:
    return list(_folder(name).glob("*-*.card"))


def _may_answer(card: Path) -> bool:
    return card.name != UNFINISHED and card.exists()


def _folder(name: str) -> Path:
    return shared_folder() / f"{name}.calls"


def _line(message: Message | None) -> bytes:
    return json.dumps(message.data() if message else None).encode() + b"\n"
