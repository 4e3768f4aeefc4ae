"""The rescue file, which takes the rows that the record's own disk will not take."""

import os
import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from shearpilot.record.batch import Batch
from shearpilot.record.schema import DOCUMENT_TABLES, create_record

LASTING_SHARED_FOLDER = "/var/tmp"  # Unlike /tmp, a restart does not clear it.


class Rescue:
    """Each opening for writing has a name of its own, so that an old rescue is never applied twice."""

    def __init__(self, opening: str, auxiliary_names: Sequence[str]) -> None:
        self.path: Path | None = None  # once it has been written
        self.is_whole_run = False
        self._name, self._auxiliary_names = _file_name(opening), auxiliary_names

    def save(self, batch: Batch, whole: sqlite3.Connection | None) -> bool:
        """On top of a copy of `whole`, if that is given. False if no place would take it."""
        if self.path and (self.is_whole_run or not whole):
            with suppress(sqlite3.Error), closing(sqlite3.connect(self.path, isolation_level=None)) as db:
                batch.write(db)
                return True
        return any(self._start(place / self._name, batch, whole) for place in _places())

    def discard(self) -> None:
        if self.path:
            with suppress(OSError):
                self.path.unlink()

    def put_back(self, record: Path, device: int) -> bool:
        """Where a record was deleted. Not if its disk has gone, since the disk's return would hide it."""
        with suppress(OSError):
            disk = next(folder for folder in record.parents if folder.exists() or folder == folder.parent)
            if self.path and self.is_whole_run and disk.stat().st_dev == device:
                record.parent.mkdir(parents=True, exist_ok=True)
                for suffix in ("-wal", "-shm"):  # of the deleted file
                    Path(f"{record}{suffix}").unlink(missing_ok=True)
                _copy_durably(self.path, record)
                self.discard()
                return True
        return False

    def _start(self, path: Path, batch: Batch, whole: sqlite3.Connection | None) -> bool:
        part = path.with_suffix(".part")  # A reader must never find half a file.
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            part.touch(0o600, exist_ok=False)  # Some of the places are shared with other users.
            with closing(sqlite3.connect(part, isolation_level=None)) as db:
                if whole:
                    whole.backup(db)
                    db.execute("PRAGMA journal_mode = DELETE")
                else:
                    create_record(db, self._auxiliary_names)
                batch.write(db)
            part.replace(path)
        except (OSError, sqlite3.Error):
            with suppress(OSError):
                part.unlink()
            return False
        if self.path != path:
            self.discard()
        self.path, self.is_whole_run = path, whole is not None
        return True


def find_rescue(record: Path, opening: str) -> Path | None:
    paths = (place / _file_name(opening) for place in (record.parent, *_places()))
    return next((path for path in paths if os.access(path, os.R_OK)), None)


def merge_rescued(connection: sqlite3.Connection) -> None:
    """From the file attached as `rescued`, which has the format of its record."""
    for (table,) in connection.execute("SELECT name FROM main.sqlite_master WHERE type = 'table'").fetchall():
        if connection.execute("SELECT 1 FROM rescued.sqlite_master WHERE name = ?", (table,)).fetchall():
            insert = "REPLACE" if table in DOCUMENT_TABLES else "INSERT OR IGNORE"
            connection.execute(f'{insert} INTO main."{table}" SELECT * FROM rescued."{table}"')


def _file_name(opening: str) -> str:
    return f"shearpilot-rescue-{Path(opening).name}.sqlite"


def _places() -> list[Path]:
    """The lasting ones first. The temporary folder is the last resort, as it may be the only other disk."""
    places = [
        Path(folder) / "shearpilot"
        for name in ("XDG_STATE_HOME", "STATE_DIRECTORY", "LOCALAPPDATA")
        if os.path.isabs(folder := os.environ.get(name, ""))  # noqa: PTH117
    ]
    with suppress(RuntimeError):  # An account may have no home.
        places += Path.home() / ".local" / "state" / "shearpilot", Path.home()
    if sys.platform != "win32":
        places.append(Path(LASTING_SHARED_FOLDER))
    with suppress(OSError):  # A full disk can leave no usable temporary folder.
        places.append(Path(tempfile.gettempdir()))
    return places


def _copy_durably(source: Path, target: Path) -> None:
    part = target.with_name(f"{target.name}.part")
    try:
        shutil.copyfile(source, part)
        with part.open("rb+") as copy:
            os.fsync(copy.fileno())
        part.replace(target)
    finally:
        part.unlink(missing_ok=True)
