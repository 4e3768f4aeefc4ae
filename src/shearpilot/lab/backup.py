"""Copies of a lab's records, runs, plans and rigs, made while tests run, and checked before they count."""

import hashlib
import json
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.lab import approval
from shearpilot.lab.access_copy import checked_copy, saved_copy
from shearpilot.lab.database import LAB_FILE, UNPACKING, Lab, now
from shearpilot.messages import Message
from shearpilot.record.folder import LOCK, RECORD, RESERVE
from shearpilot.record.reader import RunReader

MANIFEST = "backup.json"
_TEMPORARY = ("-wal", "-shm", "-journal", ".part", LOCK, RESERVE)  # endings of files that are not copied


@dataclass
class Contents:
    runs: int = 0
    tests: int = 0
    certificates: int = 0
    warnings: list[Message] = field(default_factory=list)


def back_up(places: Mapping[str, Path], target: Path) -> Contents:
    """`places` are folders and files, by their names in the backup. That of the runs is "runs"."""
    if not places["runs"].is_dir():
        raise InputError(Message("backup_no_runs", path=places["runs"]))
    if any(target.resolve().is_relative_to(place.resolve()) for place in places.values()):
        raise InputError(Message("backup_inside_source", path=target))
    lab = Lab(places["runs"])
    with lab.reading() as db:  # A copy of lost records would pass for a good backup of an empty lab.
        checked_copy(lab, db, saved_copy(lab))
    with _new_folder(target):
        warnings = []
        for name, path in _files(places):
            (copy := target / name).parent.mkdir(parents=True, exist_ok=True)
            if not (path.name in (LAB_FILE, RECORD) and _copy_database(path, copy)):
                shutil.copyfile(path, copy)
                if path.name == RECORD:
                    warnings.append(Message("backup_damaged_run_copied", path=path))
        contents = _checked_contents(target)
        contents.warnings[:0] = warnings
        digests = {path.relative_to(target).as_posix(): _digest(path) for path in _files_in(target)}
        manifest = {"format": 1, "made_at": now(), "files": digests}
        (target / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
    return contents


def restore(backup: Path, target: Path) -> Contents:
    """Only ever into a new folder, so that it can harm no running test and no later record."""
    digests = _digests_of(backup)
    with _new_folder(target):
        for name, digest in digests.items():
            if not (backup / name).is_file():
                raise InputError(Message("backup_file_missing", path=backup / name))
            (copy := target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(backup / name, copy)
            if _digest(copy) != digest:
                raise InputError(Message("backup_file_changed", path=backup / name))
        return _checked_contents(target)


@contextmanager
def _new_folder(path: Path) -> Iterator[None]:
    """Half a copy would pass for a whole one, so a failure takes it away."""
    try:
        path.mkdir(parents=True)
    except FileExistsError:
        raise InputError(Message("backup_target_exists", path=path)) from None
    except OSError as error:
        raise InputError(Message("backup_target_not_created", path=path, cause=error.strerror)) from None
    try:
        yield
    except BaseException as error:
        shutil.rmtree(path, ignore_errors=True)
        if isinstance(error, OSError | sqlite3.Error):
            raise ShearpilotError(Message("backup_copy_failed", path=path, cause=error)) from None
        raise


def _files(places: Mapping[str, Path]) -> Iterator[tuple[str, Path]]:
    """The lab's records come first, and the runs are listed afterwards, so that all they name is there."""
    if (records := places["runs"] / LAB_FILE).exists():
        yield f"runs/{LAB_FILE}", records
    for name, place in places.items():
        if place.is_file():
            yield name, place
        for path in _files_in(place):
            if path != records:
                yield f"{name}/{path.relative_to(place).as_posix()}", path


def _files_in(folder: Path) -> list[Path]:
    def is_temporary(path: Path) -> bool:
        return path.name.endswith(_TEMPORARY) or path.relative_to(folder).parts[0].startswith(UNPACKING)

    return [path for path in sorted(folder.rglob("*")) if path.is_file() and not is_temporary(path)]


def _copy_database(path: Path, copy: Path) -> bool:
    """As it stands at one moment, and without holding up its writer. False if it is no database."""
    try:
        with closing(sqlite3.connect(path, timeout=20)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)
            target.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            return False
        raise
    return True


def _checked_contents(folder: Path) -> Contents:
    """Damaged records refuse the copy. A damaged run is named, and does not keep the others from it."""
    contents, runs = Contents(), folder / "runs"
    for record in sorted(runs.glob(f"*/{RECORD}")):
        try:
            with RunReader(record) as run, closing(sqlite3.connect(record)) as db:
                _require_whole(db, record)
                run.outcomes(), run.last_reading(), run.plan
            contents.runs += 1
        except (InputError, sqlite3.Error) as error:
            contents.warnings.append(Message("backup_run_unreadable", run=record.parent.name, cause=error))
    with Lab(runs).reading() as db:
        _require_whole(db, runs / LAB_FILE)
        contents.tests = db.execute("SELECT count(*) FROM tests").fetchone()[0]
        for test, revision in db.execute("SELECT test, revision FROM certificates").fetchall():
            contents.certificates += bool(approval.certificate_pdf(db, test, revision))
        for test, name in db.execute("SELECT test, run FROM sources WHERE run NOT NULL AND NOT is_removed"):
            if not (runs / name / RECORD).exists():
                contents.warnings.append(Message("backup_run_missing", test=test, run=name))
    return contents


def _require_whole(db: sqlite3.Connection, path: Path) -> None:
    if (finding := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise InputError(Message("backup_damaged", path=path, cause=finding))


def _digests_of(backup: Path) -> dict[str, str]:
    try:
        manifest = json.loads((backup / MANIFEST).read_text(encoding="utf-8"))
        digests = {str(name): str(digest) for name, digest in manifest["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(Message("backup_without_manifest", path=backup, manifest=MANIFEST)) from None
    for name in digests:
        is_inside = (backup / name).resolve().is_relative_to(backup.resolve())
        if ".." in PurePosixPath(name).parts or not is_inside:
            raise InputError(Message("backup_names_outside_file", path=backup / MANIFEST))
    return digests


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
