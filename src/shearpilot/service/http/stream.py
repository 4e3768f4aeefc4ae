"""Server-sent events. Each client is sent the newest document, so a slow one builds up no queue."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import suppress

from fastapi import HTTPException
from fastapi.responses import StreamingResponse
from starlette.types import Message, Receive, Scope, Send

from shearpilot.service.headless.lab import Lab

MOST_STREAMS = 32
PERIOD_S = 0.5
STALLED_AFTER_S = 30.0


class EventStream(StreamingResponse):
    media_type = "text/event-stream"

    def __init__(self, lab: Lab, document: Callable[[], bytes], status_code: int = 200) -> None:
        if lab.streams >= MOST_STREAMS:
            raise HTTPException(429, f"{MOST_STREAMS} streams are open, which is the limit. Close one.")
        self._lab = lab
        super().__init__(self._events(document), status_code, {"X-Accel-Buffering": "no"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: Message) -> None:
            async with asyncio.timeout(STALLED_AFTER_S):
                await send(message)

        self._lab.streams += 1
        try:
            with suppress(TimeoutError):
                await super().__call__(scope, receive, send_in_time)
        finally:
            self._lab.streams -= 1

    async def _events(self, document: Callable[[], bytes]) -> AsyncIterator[bytes]:
        while not self._lab.has_closed:
            yield b"data: %b\n\n" % document()
            await asyncio.sleep(PERIOD_S)
