"""Turns every request to end the program into one call on the event loop, so that motors stop first."""

import asyncio
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any

from shearpilot.core import loops, windows
from shearpilot.core.errors import ShearpilotError
from shearpilot.core.loops import Result
from shearpilot.core.session_end import on_session_end
from shearpilot.messages import Message


@contextmanager
def on_shutdown_request(callback: Callable[[Message], object]) -> Iterator[None]:
    loop = asyncio.get_running_loop()
    with on_signals(lambda name: loop.call_soon_threadsafe(callback, name)):
        yield


@contextmanager
def on_signals(callback: Callable[[Message], object]) -> Iterator[None]:
    """`callback` gets the signal's name, as a user would say it, and perhaps in another thread.

    Windows may end the process as soon as the block is left, so leave it only when all is safe.
    """

    def request(number: int, frame: object) -> None:
        name = "Ctrl+C" if number == signal.SIGINT else signal.Signals(number).name
        callback(Message("system_signal", name=name))

    handlers: dict[int, Callable[[int, object], None] | int] = {
        signal.SIGINT: request,
        signal.SIGTERM: request,
    }
    if sys.platform == "win32":
        handlers[signal.SIGBREAK] = request
    else:
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
            handlers[signal.SIGHUP] = request
        # Ctrl+Z, or reading the terminal from the background, would freeze the program in mid-move.
        handlers |= dict.fromkeys((signal.SIGTSTP, signal.SIGTTIN), signal.SIG_IGN)
    before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        with on_session_end(callback, takes_keys=True):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def starting_children() -> Iterator[None]:
    """A process started within it does not get Ctrl+C, which would show a traceback while it loads.

    Nor do its own children. It stays so until it calls `accept_ctrl_c`.
    """
    if sys.platform == "win32":
        _ignore_ctrl_c_on_windows(True)
        try:
            yield
        finally:
            _ignore_ctrl_c_on_windows(False)
    else:
        resource_tracker.ensure_running()  # Starting it would unblock the signal.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def accept_ctrl_c() -> None:
    """From now on it reaches `on_signals`, and is ignored outside that."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        _ignore_ctrl_c_on_windows(False)
    else:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})


def _ignore_ctrl_c_on_windows(is_ignored: bool) -> None:
    if api := windows.api:
        api.SetConsoleCtrlHandler(None, is_ignored)


class SignalledError(ShearpilotError):
    """Ctrl+C, or the system asked the program to end."""


def run_until_signalled(main: Coroutine[Any, Any, Result]) -> Result:
    async def guarded() -> Result:
        task = asyncio.create_task(main)
        with on_shutdown_request(lambda name: task.cancel()):
            try:
                return await task
            except asyncio.CancelledError:
                raise SignalledError(Message("system_interrupted")) from None

    return loops.run(guarded())


def end_with_parent() -> None:
    """For a worker process, which must not outlive a parent that was killed."""

    def wait_and_exit() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    threading.Thread(target=wait_and_exit, name="parent", daemon=True).start()
