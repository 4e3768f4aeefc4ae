"""A named lock that holds between all the processes of a PC, whoever runs them. A crash frees it."""

import os
import tempfile
import time
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from shearpilot.core import windows
from shearpilot.messages import Message

_SHARED_FOLDER = "/tmp"  # not TMPDIR, which macOS and some Linux logins set for each user
_ACCESS_DENIED, _ALREADY_EXISTS = 5, 183
_TRY_EVERY_S = 0.05


class PcLock(Protocol):
    def acquire(self, within_s: float) -> bool:
        """False if someone else has it. Raises OSError, with the remedy, if that cannot be found out."""

    def release(self) -> None: ...


def pc_lock(name: str) -> PcLock:
    return _NamedObject(windows.api, name) if windows.api else _LockFile(name)


def shared_folder() -> Path:
    return Path(_SHARED_FOLDER if os.access(_SHARED_FOLDER, os.W_OK) else tempfile.gettempdir())


class _LockFile:
    def __init__(self, name: str) -> None:
        self._lock = FileLock(shared_folder() / f"{name}.lock", mode=0o666, thread_local=False)

    def acquire(self, within_s: float) -> bool:
        try:
            self._lock.acquire(timeout=within_s)
        except Timeout:
            return False
        except OSError as error:
            raise OSError(
                Message("system_lock_file_unusable", path=self._lock.lock_file, cause=error.strerror)
            ) from None
        return True

    def release(self) -> None:
        self._lock.release()


class _NamedObject:
    """Windows gives each user a temporary folder, and a file in ProgramData is its maker's alone to write.

    So the lock is a name that all sessions share. It is held by having made it, and goes with its handle.
    The mutex is never waited on, since that would tie it to one thread.
    """

    def __init__(self, api: windows.Api, name: str) -> None:
        self._api, self._name = api, f"Global\\{name}"
        self._handle: int | None = None

    def acquire(self, within_s: float) -> bool:
        deadline = time.perf_counter() + within_s
        while True:
            handle, error = self._api.CreateMutexW(None, False, self._name), self._api.last_error()
            if handle and error != _ALREADY_EXISTS:
                self._handle = handle
                return True
            if handle:
                self._api.CloseHandle(handle)
            elif error != _ACCESS_DENIED:  # which is the answer when another user has made it
                raise OSError(Message("system_lock_failed", name=self._name, error=error))
            if time.perf_counter() >= deadline:
                return False
            time.sleep(_TRY_EVERY_S)

    def release(self) -> None:
        handle, self._handle = self._handle, None
        self._api.CloseHandle(handle)
