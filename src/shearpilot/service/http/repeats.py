"""Makes a changing request safe to repeat: with the same Idempotency-Key, it is carried out once."""

import asyncio
import hashlib
import re
import time
from collections import deque
from dataclasses import dataclass, field

from starlette import types
from starlette.datastructures import Headers
from starlette.responses import Response

from shearpilot.messages import Message
from shearpilot.service.http.errors import error_response
from shearpilot.service.http.requests import MAX_BODY_BYTES

KEPT_FOR_S = 3600.0
MAX_ANSWERS = 2000
MAX_KEPT_BYTES = 16_000_000
MAX_ANSWER_BYTES = 1_000_000
_STOP = re.compile(rb'"action"\s*:\s*"(emergency_stop|pause|abort|stop)"')
_OF_THE_CALLER = ("idempotency-key", "authorization", "cookie", "content-length")


@dataclass
class _Answer:
    status: int = 500
    headers: Headers = field(default_factory=Headers)
    body: bytes | None = b""  # None: too large to keep
    at_s: float = 0.0

    def take(self, message: types.Message) -> None:
        self.at_s = time.monotonic()
        if message["type"] == "http.response.start":
            self.status, self.headers = message["status"], Headers(raw=list(message.get("headers", [])))
        elif self.body is not None:
            body = self.body + message.get("body", b"")
            self.body = body if len(body) <= MAX_ANSWER_BYTES else None

    @property
    def is_worth_keeping(self) -> bool:
        """After an error, a repeat is a new attempt. A sign-in's secret is never kept."""
        return 200 <= self.status < 300 and "set-cookie" not in self.headers

    def again(self) -> Response:
        if self.body is None:
            return error_response(Message("http_already_done"), 409)
        return Response(self.body, self.status, {**self.headers, "Idempotent-Replayed": "true"})


class Repeats:
    """A repeat waits for the first request, and gets its answer. A stop is always carried out."""

    def __init__(self, app: types.ASGIApp) -> None:
        self._app = app
        self._under_way: dict[bytes, asyncio.Event] = {}
        self._answers: dict[bytes, _Answer] = {}  # the oldest first
        self._kept_bytes = 0

    async def __call__(self, scope: types.Scope, receive: types.Receive, send: types.Send) -> None:
        headers = Headers(scope=scope)
        if scope["method"] in ("GET", "HEAD") or not headers.get("idempotency-key"):
            return await self._app(scope, receive, send)
        head, receive = await _peek(receive)
        if scope["path"] == "/api/v1/stop" or _STOP.search(head):
            return await self._app(scope, receive, send)
        parts = (scope["method"], scope["path"], scope["query_string"], *map(headers.get, _OF_THE_CALLER))
        request = hashlib.sha256(repr(parts).encode() + head).digest()
        while first := self._under_way.get(request):
            await first.wait()
        self._forget_old_answers()
        if answer := self._answers.get(request):
            return await answer.again()(scope, receive, send)
        return await self._carry_out(request, scope, receive, send)

    async def _carry_out(
        self, request: bytes, scope: types.Scope, receive: types.Receive, send: types.Send
    ) -> None:
        async def keep_and_send(message: types.Message) -> None:
            answer.take(message)
            await send(message)

        answer = _Answer()
        self._under_way[request] = asyncio.Event()
        try:
            await self._app(scope, receive, keep_and_send)
        finally:
            self._under_way.pop(request).set()
            if answer.is_worth_keeping:
                self._answers[request] = answer
                self._kept_bytes += len(answer.body or b"")

    def _forget_old_answers(self) -> None:
        while self._answers:
            request, oldest = next(iter(self._answers.items()))
            is_full = len(self._answers) > MAX_ANSWERS or self._kept_bytes > MAX_KEPT_BYTES
            if not is_full and time.monotonic() - oldest.at_s < KEPT_FOR_S:
                return
            self._kept_bytes -= len(self._answers.pop(request).body or b"")


async def _peek(receive: types.Receive) -> tuple[bytes, types.Receive]:
    """The start of the body, and a `receive` that gives all of it. An upload is not read ahead further."""

    async def from_the_start() -> types.Message:
        return read.popleft() if read else await receive()

    read: deque[types.Message] = deque()
    head = bytearray()
    while len(head) < MAX_BODY_BYTES and (not read or read[-1].get("more_body")):
        read.append(await receive())
        head += read[-1].get("body", b"")
    return bytes(head[:MAX_BODY_BYTES]), from_the_start
