"""Requests in text, and whole lines in reply. A cut line may still look like a number, so none is used."""

from collections.abc import Callable, Iterator, Sequence

from shearpilot.devices.links.line import Request


class Banners:
    """The lines that an instrument sends unasked. From a drive, one means that it has restarted."""

    def __init__(self, starts: Sequence[bytes], on_seen: Callable[[], None] = lambda: None) -> None:
        self.starts = tuple(starts)
        self._on_seen = on_seen

    def look_in(self, received: bytearray) -> None:
        # What comes at power-on may have noise before it.
        if any(start in received for start in self.starts):
            self._on_seen()


class Statement(Request):
    """A command whose reply, if it has one, is not read."""

    def __init__(self, sent: bytes, pause_s: float) -> None:
        self._sent, self.pause_s = sent, pause_s

    def begin(self, received: bytearray) -> bytes:
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        return b""


class LineRequest(Request):
    """Skips the request's echo, empty lines and banners."""

    def __init__(self, request: bytes, request_end: bytes, reply_end: bytes, banners: Banners) -> None:
        self._request = request
        self._sent = request + request_end
        self._end = reply_end
        self._banners = banners

    def begin(self, received: bytearray) -> bytes:
        self._banners.look_in(received)
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        self._banners.look_in(received)
        return next(self._replies(bytes(received).split(self._end)[:-1]), None)

    def has_one_reply(self, received: bytearray) -> bool:
        return len(list(self._replies(bytes(received).split(self._end)))) == 1

    def _replies(self, lines: list[bytes]) -> Iterator[bytes]:
        for whole in lines:
            line = whole.removeprefix(self._sent).strip(b"\r\n")
            if line and line != self._request and not line.startswith(self._banners.starts):
                yield line


class FixedLengthRequest(Request):
    def __init__(self, sent: bytes, length: int) -> None:
        self._sent = sent
        self._length = length

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        reply = bytes(received).removeprefix(self._sent)
        return reply if len(reply) >= self._length else None

    def has_one_reply(self, received: bytearray) -> bool:
        return len(received.removeprefix(self._sent)) == self._length


class NextLine(Request):
    """The next line of a stream whose start was received too."""

    def __init__(self, end: bytes, banners: Banners) -> None:
        self._end = end
        self._banners = banners.starts

    def begin(self, received: bytearray) -> bytes:
        del received[: max(0, received.rfind(self._end))]
        return b""

    def answer(self, received: bytearray) -> bytes | None:
        lines = (line.strip(b"\r\n") for line in reversed(bytes(received).split(self._end)[1:-1]))
        return next((line for line in lines if line and not line.startswith(self._banners)), None)
