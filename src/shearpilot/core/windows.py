"""The calls to Windows that Python does not offer, with their C types."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import wintypes as w
from functools import cache
from typing import Any

LRESULT = ctypes.c_ssize_t


class WindowClass(ctypes.Structure):
    """WNDCLASSW."""

    _fields_ = (
        ("style", w.UINT),
        ("procedure", w.LPVOID),
        ("class_bytes", w.INT),
        ("window_bytes", w.INT),
        ("instance", w.HINSTANCE),
        ("icon", w.HICON),
        ("cursor", w.HANDLE),
        ("background", w.HBRUSH),
        ("menu", w.LPCWSTR),
        ("name", w.LPCWSTR),
    )


_MESSAGE = (w.HWND, w.UINT, w.WPARAM, w.LPARAM)
_NEW_WINDOW = (w.DWORD, w.LPCWSTR, w.LPCWSTR, w.DWORD, *[w.INT] * 4, w.HWND, w.HMENU, w.HINSTANCE, w.LPVOID)
# Each function's library, result and arguments.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "CloseHandle": ("kernel32", w.BOOL, w.HANDLE),
    "CreateMutexW": ("kernel32", w.HANDLE, w.LPVOID, w.BOOL, w.LPCWSTR),
    "GetModuleHandleW": ("kernel32", w.HMODULE, w.LPCWSTR),
    "ProcessIdToSessionId": ("kernel32", w.BOOL, w.DWORD, w.LPDWORD),
    "SetConsoleCtrlHandler": ("kernel32", w.BOOL, w.LPVOID, w.BOOL),
    "SetProcessShutdownParameters": ("kernel32", w.BOOL, w.DWORD, w.DWORD),
    "CreateWindowExW": ("user32", w.HWND, *_NEW_WINDOW),
    "DefWindowProcW": ("user32", LRESULT, *_MESSAGE),
    "DispatchMessageW": ("user32", LRESULT, w.LPMSG),
    "GetMessageW": ("user32", w.BOOL, w.LPMSG, w.HWND, w.UINT, w.UINT),
    "PostThreadMessageW": ("user32", w.BOOL, w.DWORD, w.UINT, w.WPARAM, w.LPARAM),
    "RegisterClassW": ("user32", w.ATOM, ctypes.POINTER(WindowClass)),
    "timeBeginPeriod": ("winmm", w.UINT, w.UINT),
    "timeEndPeriod": ("winmm", w.UINT, w.UINT),
}


class Api:
    """Its attributes are Windows' functions. Each library is loaded when it is first needed."""

    def __init__(self, load: Callable[[str], Any], callback_type: Any, last_error: Callable[[], int]) -> None:
        self.last_error = last_error
        self.console_handler = callback_type(w.BOOL, w.DWORD)
        self.window_procedure = callback_type(LRESULT, *_MESSAGE)
        self._load = cache(load)

    def __getattr__(self, name: str) -> Any:
        library, result, *arguments = _FUNCTIONS[name]
        function = getattr(self._load(library), name)
        function.restype, function.argtypes = result, arguments
        setattr(self, name, function)
        return function


api: Api | None = None
if sys.platform == "win32":
    api = Api(
        lambda name: ctypes.WinDLL(name, use_last_error=True), ctypes.WINFUNCTYPE, ctypes.get_last_error
    )
