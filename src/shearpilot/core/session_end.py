"""Windows ends a process as soon as it has told it of a closed console, a log-off or a shutdown.

Python's signal handlers run too late for that. So the thread that brings the news passes it on, and is
then held until the rigs are safe. Windows allows about five seconds.
"""

import atexit
import ctypes
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import wintypes
from dataclasses import dataclass, field
from functools import cache

from shearpilot.core import windows
from shearpilot.messages import Message

CLOSED, LOG_OFF = Message("system_console_closed"), Message("system_log_off")
SHUTDOWN, ASKED = Message("system_shutdown"), Message("system_asked_to_close")
SESSION_ENDS = (CLOSED, LOG_OFF, SHUTDOWN, ASKED)

_KEYS = {0: Message("system_signal", name="Ctrl+C"), 1: Message("system_signal", name="Ctrl+Break")}
_CONSOLE_EVENTS = {2: CLOSED, 5: LOG_OFF, 6: SHUTDOWN}
_WM_CLOSE, _WM_QUIT, _WM_ENDSESSION = 0x10, 0x12, 0x16
_ENDSESSION_CLOSEAPP, _ENDSESSION_LOGOFF = 0x1, 0x8000_0000
_FIRST_TO_BE_TOLD = 0x3FF  # before the console and any launcher, whose end would be ours
_NAME = "shearpilot"

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Listener:
    callback: Callable[[Message], object]
    takes_keys: bool
    is_done: threading.Event = field(default_factory=threading.Event)


@contextmanager
def on_session_end(callback: Callable[[Message], object], *, takes_keys: bool = False) -> Iterator[None]:
    """`callback` gets the cause, in another thread. The process then lives until the block is left.

    With `takes_keys` it gets Ctrl+C too, which on Windows does not wake a waiting event loop.
    """
    if windows.api is None:
        yield
        return
    session, listener = _session(windows.api), _Listener(callback, takes_keys)
    with session.lock:
        session.listeners.append(listener)
    try:
        yield
    finally:
        with session.lock:
            session.listeners.remove(listener)
        listener.is_done.set()


class _Session:
    """One for the life of the process: taking a console handler away waits for any call of it."""

    def __init__(self, api: windows.Api) -> None:
        self.listeners: list[_Listener] = []
        self.lock = threading.Lock()
        self._api = api
        number = wintypes.DWORD()
        is_known = api.ProcessIdToSessionId(os.getpid(), ctypes.pointer(number))
        self._is_service = bool(is_known) and number.value == 0
        # Windows keeps only the addresses of these two.
        self._handler = api.console_handler(self._on_console)
        self._procedure = api.window_procedure(self._on_window)
        api.SetProcessShutdownParameters(_FIRST_TO_BE_TOLD, 0)
        if not api.SetConsoleCtrlHandler(self._handler, True):
            log.warning("Closing the console will not stop the motor (Windows error %d).", api.last_error())
        is_open = threading.Event()
        self._thread = threading.Thread(target=self._keep_window, args=[is_open], name="window", daemon=True)
        self._thread.start()
        is_open.wait()
        atexit.register(self._close_window)

    def _on_console(self, event: int) -> bool:
        """True keeps the event from Python's own handler."""
        if event in _KEYS:
            return bool(self._tell(_KEYS[event]))
        return event in _CONSOLE_EVENTS and self._end(_CONSOLE_EVENTS[event])

    def _on_window(self, window: int, message: int, is_ending: int, flags: int) -> int:
        if message == _WM_CLOSE:  # from taskkill, or a service wrapper
            self._tell(ASKED)
        elif message != _WM_ENDSESSION:
            return int(self._api.DefWindowProcW(window, message, is_ending, flags))
        elif is_ending:  # until now, another program could have called it off
            other = ASKED if flags & _ENDSESSION_CLOSEAPP else SHUTDOWN
            self._end(LOG_OFF if flags & _ENDSESSION_LOGOFF else other)
        return 0

    def _end(self, cause: Message) -> bool:
        if cause == LOG_OFF and self._is_service:  # it is told of anybody's, and outlives them all
            return True
        told = self._tell(cause)
        for listener in told:
            listener.is_done.wait()
        return bool(told)

    def _tell(self, cause: Message) -> list[_Listener]:
        with self.lock:
            told = [listener for listener in self.listeners if listener.takes_keys or cause in SESSION_ENDS]
            for listener in told:
                listener.callback(cause)
        return told

    def _keep_window(self, is_open: threading.Event) -> None:
        """Once a process has loaded user32, as Python does, only a window is told of a log-off or a shutdown.

        It is never shown. One that is for messages only would not be told.
        """
        api = self._api
        try:
            program, procedure = api.GetModuleHandleW(None), ctypes.cast(self._procedure, wintypes.LPVOID)
            kind = windows.WindowClass(procedure=procedure, instance=program, name=_NAME)
            api.RegisterClassW(ctypes.pointer(kind))
            if not api.CreateWindowExW(0, _NAME, _NAME, 0, 0, 0, 0, 0, None, None, program, None):
                log.warning("A log-off will not stop the motor (Windows error %d).", api.last_error())
                return
        finally:
            is_open.set()
        message = ctypes.pointer(wintypes.MSG())
        while api.GetMessageW(message, None, 0, 0) > 0:
            api.DispatchMessageW(message)

    def _close_window(self) -> None:
        """No message may reach an interpreter that is being taken down."""
        self._api.PostThreadMessageW(self._thread.native_id, _WM_QUIT, 0, 0)
        self._thread.join(1)


_session = cache(_Session)
