"""Lines from standard input, for a program that runs an event loop."""

import asyncio
import errno
import os
import threading
import time
from concurrent.futures import CancelledError
from contextlib import suppress

LONGEST_LINE = 1000


def typed_lines() -> asyncio.Queue[str]:
    """A pipe is read no faster than its lines are taken."""
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[str](maxsize=1)

    async def offer(line: bytes) -> None:
        await lines.put(line.decode(errors="replace").strip())

    def listen() -> None:
        rest = b""
        with suppress(OSError, RuntimeError, CancelledError):
            while received := _read():
                *whole, rest = (rest[-LONGEST_LINE:] + received).split(b"\n")
                for line in whole:
                    asyncio.run_coroutine_threadsafe(offer(line), loop).result()
            if rest:  # the input ended without a line end
                asyncio.run_coroutine_threadsafe(offer(rest), loop).result()

    threading.Thread(target=listen, name="keyboard", daemon=True).start()
    return lines


def _read() -> bytes:
    """Not from sys.stdin: a thread that holds its lock breaks the interpreter's exit."""
    while True:
        try:
            return os.read(0, LONGEST_LINE)
        except OSError as error:
            if error.errno != errno.EIO:
                raise
            time.sleep(0.5)  # in the background, until `fg`
