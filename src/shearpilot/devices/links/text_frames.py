"""Requests in text, and whole lines in reply. A cut line may still look like a number, so none is used."""

from collections.abc import Sequence


class LineQuestion:
    """Skips the request's echo, empty lines and banners."""

    def __init__(
        self, request: bytes, request_end: bytes, reply_end: bytes, banners: Sequence[bytes]
    ) -> None:
        self._request = request
        self._sent = request + request_end
        self._end = reply_end
        self._banners = tuple(banners)

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        for whole in bytes(received).split(self._end)[:-1]:
            line = whole.removeprefix(self._sent).strip(b"\r\n")
            if line and line != self._request and not line.startswith(self._banners):
                return line
        return None


class FixedLengthQuestion:
    def __init__(self, sent: bytes, length: int) -> None:
        self._sent = sent
        self._length = length

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        return self._sent

    def answer(self, received: bytearray) -> bytes | None:
        reply = bytes(received).removeprefix(self._sent)
        return reply if len(reply) >= self._length else None


class NextLine:
    """The next line of a stream whose start was heard too."""

    def __init__(self, end: bytes, banners: Sequence[bytes]) -> None:
        self._end = end
        self._banners = tuple(banners)

    def begin(self, received: bytearray) -> bytes:
        del received[: max(0, received.rfind(self._end))]
        return b""

    def answer(self, received: bytearray) -> bytes | None:
        lines = (line.strip(b"\r\n") for line in reversed(bytes(received).split(self._end)[1:-1]))
        return next((line for line in lines if line and not line.startswith(self._banners)), None)
