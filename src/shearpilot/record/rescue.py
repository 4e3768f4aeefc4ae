"""The rescue file, which takes the rows that the record's own disk will not take."""

import hashlib
import os
import secrets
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
            delete_rescue(self.path)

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


def new_opening(record: Path) -> str:
    """It ends with a mark of the record's path, which a copy of the record does not share."""
    return secrets.token_hex(8) + _mark_of(record)


def is_own(rescue: Path, record: Path) -> bool:
    """A copy of a record may take the rescued rows too, but must leave the file for the original."""
    return rescue.stem.endswith(_mark_of(record)) or rescue.parent.samefile(record.parent)


def is_temporary(rescue: Path) -> bool:
    return rescue.parent not in _lasting_places()


def _mark_of(record: Path) -> str:
    return hashlib.sha256(os.fsencode(os.path.realpath(record))).hexdigest()[:16]


def find_rescue(record: Path, opening: str) -> Path | None:
    paths = (place / _file_name(opening) for place in (record.parent, *_places()))
    rescue = next((path for path in paths if os.access(path, os.R_OK)), None)
    if rescue and os.path.lexists(f"{rescue}-journal"):  # Only a writer can undo an interrupted save.
        with suppress(sqlite3.Error), closing(sqlite3.connect(rescue)) as db:
            db.execute("PRAGMA user_version")
    return rescue


def delete_rescue(rescue: Path) -> None:
    with suppress(OSError):
        rescue.unlink()
        Path(f"{rescue}-journal").unlink(missing_ok=True)


def merge_rescued(connection: sqlite3.Connection) -> None:
    """From the file attached as `rescued`, which has the format of its record."""
    for (table,) in connection.execute("SELECT name FROM main.sqlite_master WHERE type = 'table'").fetchall():
        if connection.execute("SELECT 1 FROM rescued.sqlite_master WHERE name = ?", (table,)).fetchall():
            insert = "REPLACE" if table in DOCUMENT_TABLES else "INSERT OR IGNORE"
            connection.execute(f'{insert} INTO main."{table}" SELECT * FROM rescued."{table}"')


def _file_name(opening: str) -> str:
    return f"shearpilot-rescue-{Path(opening).name}.sqlite"


def _places() -> list[Path]:
    """The temporary folder is the last resort, as it may be on the only other disk."""
    places = _lasting_places()
    with suppress(OSError):  # A full disk can leave no usable temporary folder.
        places.append(Path(tempfile.gettempdir()))
    return places


def _lasting_places() -> list[Path]:
    places = [
        Path(folder) / "shearpilot"
        for name in ("XDG_STATE_HOME", "STATE_DIRECTORY", "LOCALAPPDATA")
        if os.path.isabs(folder := os.environ.get(name, ""))  # noqa: PTH117
    ]
    with suppress(RuntimeError):  # An account may have no home.
        places += Path.home() / ".local" / "state" / "shearpilot", Path.home()
    if sys.platform != "win32":
        places.append(Path(LASTING_SHARED_FOLDER))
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
