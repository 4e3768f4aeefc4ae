"""Brings a backup up to date. It is a plain copy of the lab's folders, and only what has changed is copied.

Damage must never cost the last good copy. So a file that is replaced is moved aside, and not deleted.
"""

import hashlib
import os
import shutil
import sqlite3
import time
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from datetime import date
from pathlib import Path

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.pc_lock import pc_lock
from shearpilot.core.progress import counted
from shearpilot.lab.access_copy import checked_copy, saved_copy
from shearpilot.lab.backups.contents import (
    MANIFEST,
    RECORDS,
    STATUS_FILE,
    Contents,
    Manifest,
    changes_in,
    contents_of,
    damage_in,
    digest_of,
)
from shearpilot.lab.database import ACCESS_FILE, LAB_FILE, UNPACKING, Lab, now
from shearpilot.messages import Message
from shearpilot.record.folder import LOCK, RECORD, RESERVE
from shearpilot.record.schema import read_only_uri

EARLIER, DAYS_KEPT = "earlier", 7  # each day's first version of the files that were replaced on it
BEFORE_DAMAGE = "before-damage"  # never deleted
DRAFTS = ".copying"
MAX_CHECKED_FILES, MAX_CHECKED_BYTES = 100, 250_000_000  # of the older copies, at each backup
MAX_ERRORS = 20  # Then it is the disk, and not the files.
SAVE_EVERY_S = 10.0
FILE_TIME_STEP_S = 2.0  # FAT's. A file that is newer than this may change again and keep its time.
_NOT_COPIED = (
    "-wal",
    "-shm",
    "-journal",
    ".part",
    ".new",
    ".index",
    LOCK,
    RESERVE,
    STATUS_FILE,
)  # how names end
_OF_THE_RECORDS = (RECORDS, f"runs/{ACCESS_FILE}")


def back_up(places: Mapping[str, Path], target: Path) -> Contents:
    """`places` are folders and files, by their names in the backup. That of the runs is "runs"."""
    if not places["runs"].is_dir():
        raise InputError(Message("backup_no_runs", path=places["runs"]))
    if any(target.resolve().is_relative_to(place.resolve()) for place in places.values()):
        raise InputError(Message("backup_inside_source", path=target))
    try:
        with _locked(target):
            return _Backup(places, target).update()
    except OSError as error:
        raise ShearpilotError(Message("backup_copy_failed", path=target, cause=error)) from None


class _Backup:
    def __init__(self, places: Mapping[str, Path], folder: Path) -> None:
        self._places, self._folder, self._lab = places, folder, Lab(places["runs"])
        self._manifest = _open_manifest(folder)
        self._saved_at, self._copied = time.monotonic(), 0
        self._errors: list[Message] = []

    def update(self) -> Contents:
        self._refuse_another_lab()
        decayed = self._check_older_copies()
        # The records come first, and the runs are listed afterwards, so that all they name is there.
        self._copy_records()
        originals = dict(self._originals())
        changed = [name for name, path in originals.items() if self._has_changed(name, path)]
        for name in counted("files", changed):
            self._try_to_copy(name, originals[name])
            if len(self._errors) >= MAX_ERRORS:
                break
        else:
            self._drop_deleted(originals)
            self._manifest.made_at = now()
        self._manifest.save(self._folder)
        self._tidy()
        contents = contents_of(self._folder, self._manifest)
        contents.copied = self._copied
        contents.errors += self._errors
        contents.warnings += map(self._decay_warning, decayed)
        return contents

    def _refuse_another_lab(self) -> None:
        """Also a new installation, whose owner means to restore from here."""
        records = self._manifest.records_of_runs()
        if records and not any((self._lab.runs / name.removeprefix("runs/")).exists() for name in records):
            raise InputError(Message("backup_of_another_lab", path=self._folder, runs=self._lab.runs))

    def _check_older_copies(self) -> list[str]:
        """A part of them each time, in turn. One that has gone bad loses its stamp, and is copied again."""
        manifest, names = self._manifest, sorted(self._manifest.files)
        decayed = [name for name in names if not os.path.exists(f"{self._folder}/{name}")]  # noqa: PTH110
        first, size = bisect_right(names, manifest.checked_up_to), 0
        for name in [*names[first:], *names[:first]][:MAX_CHECKED_FILES]:
            if name not in decayed and size < MAX_CHECKED_BYTES:
                size += (self._folder / name).stat().st_size
                manifest.checked_up_to = name
                if digest_of(self._folder / name) != manifest.files[name]:
                    decayed.append(name)
        for name in decayed:
            manifest.stamps.pop(name, None)
        return decayed

    def _decay_warning(self, name: str) -> Message:
        is_repaired = digest_of(self._folder / name) == self._manifest.files.get(name)
        return Message("backup_copy_decayed", path=self._folder / name, repaired=is_repaired)

    def _copy_records(self) -> None:
        try:
            with self._lab.reading() as db:  # A copy of lost records would pass for that of an empty lab.
                checked_copy(self._lab, db, saved_copy(self._lab))
        except ShearpilotError as error:
            self._errors.append(error.message)
            return
        if changes_in(self._lab.path) < changes_in(self._folder / RECORDS):
            self._errors.append(
                Message("backup_has_newer_records", path=self._folder, records=self._lab.path)
            )
            return
        for name, path in zip(_OF_THE_RECORDS, (self._lab.path, self._lab.access_path), strict=True):
            if path.exists() and self._has_changed(name, str(path)):
                self._try_to_copy(name, str(path))

    def _originals(self) -> Iterator[tuple[str, str]]:
        """Paths are text here, since pathlib is slow for a thousand runs."""

        def note_unreadable(error: OSError) -> None:
            if not isinstance(error, FileNotFoundError | NotADirectoryError):
                self._errors.append(
                    Message("backup_file_not_copied", path=error.filename, cause=error.strerror)
                )

        for top, place in self._places.items():
            if place.is_file():
                yield top, str(place)
            for folder, folders, files in os.walk(place, onerror=note_unreadable):
                folders[:] = sorted(name for name in folders if not name.startswith(UNPACKING))
                inside = top + folder.removeprefix(str(place)).replace(os.sep, "/")
                for file in sorted(files):
                    if not file.endswith(_NOT_COPIED) and f"{inside}/{file}" not in _OF_THE_RECORDS:
                        yield f"{inside}/{file}", f"{folder}{os.sep}{file}"

    def _has_changed(self, name: str, original: str) -> bool:
        stamp = _stamp(original)
        return not stamp or stamp != self._manifest.stamps.get(name)

    def _try_to_copy(self, name: str, original: str) -> None:
        try:
            self._copy(name, Path(original))
        except (OSError, sqlite3.Error) as error:
            if Path(original).exists():
                self._errors.append(Message("backup_file_not_copied", path=original, cause=error))

    def _copy(self, name: str, original: Path) -> None:
        manifest, copy, draft = self._manifest, self._folder / name, self._folder / DRAFTS / original.name
        shutil.rmtree(draft.parent, ignore_errors=True)
        draft.parent.mkdir()
        stamp = _stamp(str(original))  # first, so that a change during the copy is seen next time
        if original.name not in (LAB_FILE, RECORD) or not _copy_database(original, draft):
            shutil.copyfile(original, draft)
        damage = damage_in(draft, name)
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        is_replaced = copy.exists() and digest_of(copy) != digest
        if is_replaced:
            has_new_damage = len(damage) > len(manifest.damage.get(name, ()))
            self._move_aside(name, BEFORE_DAMAGE if has_new_damage else EARLIER)
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            draft.replace(copy)
            self._copied += 1
        manifest.files[name], manifest.stamps[name] = digest, stamp
        manifest.damage.pop(name, None)
        if damage:
            manifest.damage[name] = damage
        if is_replaced or time.monotonic() - self._saved_at > SAVE_EVERY_S:
            manifest.save(self._folder)
            self._saved_at = time.monotonic()

    def _drop_deleted(self, originals: Mapping[str, str]) -> None:
        """A deleted plan must not come back. A run that has gone from the lab stays in the backup."""
        if self._errors:  # A folder that cannot be read has not been deleted.
            return
        manifest = self._manifest
        for name in [name for name in manifest.files if name not in originals]:
            folder = name.rpartition("/")[0]
            is_of_a_lost_run = (
                f"{folder}/{RECORD}" in manifest.files and f"{folder}/{RECORD}" not in originals
            )
            if not is_of_a_lost_run and name not in _OF_THE_RECORDS:
                with suppress(FileNotFoundError):
                    self._move_aside(name, EARLIER)
                del manifest.files[name]
                manifest.stamps.pop(name, None)

    def _move_aside(self, name: str, into: str) -> None:
        place = self._folder / into / str(date.today()) / name
        if place.exists():
            (self._folder / name).unlink()
        else:
            place.parent.mkdir(parents=True, exist_ok=True)
            (self._folder / name).replace(place)

    def _tidy(self) -> None:
        """Days are counted by their folders, so that a wrong clock cannot delete them all."""
        days = sorted((self._folder / EARLIER).glob("????-??-??"))
        for folder in (self._folder / DRAFTS, *days[:-DAYS_KEPT]):
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _locked(target: Path) -> Iterator[None]:
    lock = pc_lock(f"shearpilot-backup-{hashlib.sha256(bytes(target.resolve())).hexdigest()[:16]}")
    if not lock.acquire(within_s=0):
        raise ShearpilotError(Message("backup_under_way", path=target))
    try:
        yield
    finally:
        lock.release()


def _open_manifest(folder: Path) -> Manifest:
    if (folder / MANIFEST).exists():
        return Manifest.of(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Message("backup_target_not_created", path=folder, cause=error.strerror)) from None
    if any(folder.iterdir()):
        raise InputError(Message("backup_target_has_other_files", path=folder))
    (manifest := Manifest(files={})).save(folder)
    return manifest


def _stamp(path: str) -> str:
    """It changes when the file does, or a database's log. Empty if that cannot be relied on."""
    parts = []
    for file in (path, f"{path}-wal") if path.endswith(".sqlite") else (path,):
        with suppress(OSError):
            status = os.stat(file)  # noqa: PTH116
            if status.st_size or file == path:  # A reader leaves an empty log.
                if abs(time.time() - status.st_mtime) < FILE_TIME_STEP_S:
                    return ""
                parts.append(f"{status.st_size} {status.st_mtime_ns}")
    return " ".join(parts)


def _copy_database(path: Path, copy: Path) -> bool:
    """As it stands at one moment, and without delaying its writer. False if SQLite cannot read it."""
    try:
        with (
            closing(sqlite3.connect(read_only_uri(path), uri=True, timeout=20)) as source,
            closing(sqlite3.connect(copy)) as target,
        ):
            source.backup(target)
            target.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            return False
        raise
    return True
