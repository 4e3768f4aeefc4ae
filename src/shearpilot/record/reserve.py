"""Disk space set aside at the start, so that a test can still record how it ended on a full disk."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

RESERVE_BYTES = 4_000_000


class Reserve:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_held = False

    def take(self) -> None:
        """Set the space aside, if as much again would be left."""
        self.release()
        try:
            if shutil.disk_usage(self._path.parent).free >= 2 * RESERVE_BYTES:
                self._path.write_bytes(os.urandom(RESERVE_BYTES))  # zeros take no room on some file systems
                self.is_held = True
        except OSError:
            self.release()

    def release(self) -> None:
        self.is_held = False
        with suppress(OSError):
            self._path.unlink()
