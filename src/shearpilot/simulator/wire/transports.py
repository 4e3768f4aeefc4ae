"""Stand-ins for a serial cable: a pseudo-terminal, and a pair of transports in memory."""

import asyncio
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.messages import Message


class _MemoryTransport(asyncio.Transport):
    def __init__(self, ends: tuple[asyncio.Protocol, asyncio.Protocol], closed: asyncio.Event) -> None:
        super().__init__()
        self._ends = ends  # its own, then the far one
        self._closed = closed  # shared with the far transport
        self._loop = asyncio.get_running_loop()

    def write(self, data: Any) -> None:
        if not self.is_closing():
            self._loop.call_soon(self._ends[1].data_received, data)

    def is_closing(self) -> bool:
        return self._closed.is_set()

    def close(self) -> None:
        if not self.is_closing():
            self._closed.set()
            for end in self._ends:
                self._loop.call_soon(end.connection_lost, None)

    abort = close


def join_in_memory(near: asyncio.Protocol, far: asyncio.Protocol) -> asyncio.Transport:
    closed = asyncio.Event()
    transport = _MemoryTransport((near, far), closed)
    near.connection_made(transport)
    far.connection_made(_MemoryTransport((far, near), closed))
    return transport


class _TerminalTransport(asyncio.WriteTransport):
    def __init__(self, descriptor: int) -> None:
        super().__init__()
        self._descriptor = descriptor

    def write(self, data: Any) -> None:
        with suppress(BlockingIOError):  # nobody is listening, and a real line would lose it too
            os.write(self._descriptor, data)

    def is_closing(self) -> bool:
        return False

    def close(self) -> None:
        """A serial port stays open when its cable is pulled."""


@contextmanager
def pseudo_terminal(path: Path, session: asyncio.Protocol) -> Iterator[None]:
    if sys.platform == "win32":
        raise InputError(Message("simulator_no_terminals", path=path))
    import tty

    loop = asyncio.get_running_loop()
    with ExitStack() as made:
        ours, theirs = os.openpty()
        made.callback(os.close, ours)
        made.callback(os.close, theirs)  # held open, or ours would fail between two clients
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        # Through /proc, a link left by a killed simulator leads nowhere, not to somebody's next terminal.
        by_process = Path(f"/proc/{os.getpid()}/fd/{theirs}")
        _link(path, by_process if by_process.exists() else Path(os.ttyname(theirs)))
        made.callback(path.unlink, missing_ok=True)
        session.connection_made(_TerminalTransport(ours))
        made.callback(session.connection_lost, None)
        loop.add_reader(ours, lambda: session.data_received(os.read(ours, 4096)))
        made.callback(loop.remove_reader, ours)
        yield


def _link(path: Path, target: Path) -> None:
    try:
        if path.is_symlink() and not path.exists():
            path.unlink()
        path.symlink_to(target)
    except FileExistsError:
        raise InputError(Message("simulator_port_exists", path=path)) from None
    except OSError as error:
        raise InputError(Message("simulator_port_not_made", path=path, reason=error.strerror)) from None
