"""A run's folder from another PC, as a zip. It joins the lab's runs whole, or leaves nothing behind.

No name in the zip becomes a path. Only the files that make up a run are taken, under names of our own.
"""

import hashlib
import io
import os
import re
import shutil
import sqlite3
import stat
import zlib
from contextlib import closing, suppress
from datetime import datetime
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from shearpilot.core.errors import CommandRefusedError, InputError, ShearpilotError
from shearpilot.lab import amending
from shearpilot.lab.database import Lab
from shearpilot.lab.history import Author
from shearpilot.lab.uploads import with_own_name
from shearpilot.messages import Message
from shearpilot.record.folder import DETAILS_FILE, RECORD, UPLOADED
from shearpilot.record.reader import RunReader
from shearpilot.results.load import store_missing_results
from shearpilot.results.procedure import deviations
from shearpilot.results.report_data import open_report_data

MAX_FILES = 1000
MAX_INDEX_BYTES = 1_000_000
MAX_EXPANDED_BYTES, MAX_EXPANSION = 2_000_000_000, 100
SMALL_BYTES = 20_000_000  # A short record is mostly empty pages, so it may expand further.
KEPT_FREE_BYTES = 200_000_000
_TAKEN = re.compile(
    rf"{re.escape(RECORD)}(-wal)?|{re.escape(DETAILS_FILE)}|shearpilot-rescue-[0-9a-f]{{32}}\.sqlite"
)
_TOO_LARGE = Message(
    "upload_zip_too_large", files=MAX_FILES, megabytes=MAX_EXPANDED_BYTES // 10**6, times=MAX_EXPANSION
)


class Identity(NamedTuple):
    """The same in every copy of a run, however far each had got."""

    rig: str
    started_utc: str
    first_reading: tuple[float | None, ...]


def unpack_run(lab: Lab, archive: Path, folder: Path) -> str:
    """Into a new folder. Gives the name that the run is to have among the lab's."""
    folder.mkdir()
    _extract(archive, folder)
    try:
        identity, readings = _checked(folder)
    except InputError as error:
        # The user knows the files by their names in the zip.
        message = with_own_name(error.message, folder / RECORD, RECORD)
        raise InputError(with_own_name(message, folder / DETAILS_FILE, DETAILS_FILE)) from None
    _refuse_if_known(lab, identity, readings)
    (folder / UPLOADED).touch()
    rig = re.sub(r"[^A-Za-z0-9]+", "-", identity.rig)[:40].strip("-") or "run"
    mark = hashlib.sha256(repr((identity, readings)).encode()).hexdigest()[:6]
    return f"{rig}-{datetime.fromisoformat(identity.started_utc):%Y%m%d-%H%M%S}-{mark}"


def file_unpacked_run(lab: Lab, number: int, version: int, folder: Path, name: str, author: Author) -> None:
    """`folder` is on the disk of the runs. If the test refuses the run, it is moved back there."""
    if os.path.lexists(target := lab.runs / name):
        raise CommandRefusedError(Message("upload_run_exists", run=name, test=None))
    folder.rename(target)
    try:
        amending.file_run(lab, number, version, name, author)
    except ShearpilotError:
        target.rename(folder)
        raise


class _ShortReads(io.FileIO):
    """zipfile reads a zip's index at once, and takes ten times its size in memory."""

    def read(self, size: int | None = -1, /) -> bytes:
        if (size or 0) > MAX_INDEX_BYTES:
            raise InputError(_TOO_LARGE)
        return super().read(size)


def _extract(archive: Path, folder: Path) -> None:
    try:
        with _ShortReads(archive) as file, ZipFile(file) as zipped:
            taken = _files_of_the_run(zipped.infolist())
            _require_room(sum(entry.file_size for entry in taken.values()), archive, folder)
            for name, entry in taken.items():
                if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or entry.header_offset < 0:
                    raise BadZipFile  # zipfile cannot bound the expansion of other methods.
                with zipped.open(entry) as source, (folder / name).open("xb") as copy:
                    shutil.copyfileobj(source, copy, MAX_INDEX_BYTES // 4)  # It stops at the stated size.
                    copy.flush()
                    os.fsync(copy.fileno())
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError):
        raise InputError(Message("upload_not_a_zip")) from None


def _files_of_the_run(entries: list[ZipInfo]) -> dict[str, ZipInfo]:
    if len(entries) > MAX_FILES:
        raise InputError(_TOO_LARGE)
    by_path: dict[PureWindowsPath, ZipInfo] = {}  # It takes either slash, knows drives, and ignores case.
    for entry in entries:
        path = PureWindowsPath(entry.filename)
        if path.anchor or ".." in path.parts or path in by_path or stat.S_ISLNK(entry.external_attr >> 16):
            raise InputError(Message("upload_zip_unsafe", name=entry.filename[:200]))
        by_path[path] = entry
    records = [path for path in by_path if path.name == RECORD]
    if len(records) != 1:
        raise InputError(Message("upload_zip_run_count", count=len(records), record=RECORD))
    beside = {path.name: entry for path, entry in by_path.items() if path.parent == records[0].parent}
    if (journal := beside.get(f"{RECORD}-journal")) and journal.file_size:
        raise InputError(Message("upload_run_live"))  # It was copied in the middle of a change.
    return {name: entry for name, entry in beside.items() if _TAKEN.fullmatch(name)}


def _require_room(size: int, archive: Path, folder: Path) -> None:
    if size > min(MAX_EXPANDED_BYTES, max(SMALL_BYTES, MAX_EXPANSION * archive.stat().st_size)):
        raise InputError(_TOO_LARGE)
    if shutil.disk_usage(folder).free < size + KEPT_FREE_BYTES:
        raise InputError(Message("upload_zip_no_room", megabytes=size // 10**6 + 1))


def _checked(folder: Path) -> tuple[Identity, int]:
    """Reads all of the run, so that no damage shows only when its certificate is due."""
    try:
        _require_plain_tables(folder / RECORD)
        with RunReader(folder) as run:
            if not run.state.has_ended:
                raise InputError(Message("upload_run_live"))
            if damage := run.damage():
                raise InputError(Message("upload_run_damaged", cause=damage[0]))
            identity, readings = _identity_of(run), sum(1 for _ in run.readings())
            (
                run.estimates(),
                run.commands(),
                run.about["version"],
                datetime.fromisoformat(identity.started_utc),
            )
        store_missing_results(folder)
        with open_report_data(folder) as data:
            list(deviations(data))
    except InputError:
        raise
    except (sqlite3.Error, LookupError, TypeError, ValueError) as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB:
            raise InputError(Message("record_not_a_record", path=RECORD)) from None
        raise InputError(Message("upload_run_damaged", cause=str(error).partition("\n")[0])) from None
    return identity, readings


def _require_plain_tables(record: Path) -> None:
    """A trigger or a recursive view could keep any later reader busy for ever. Format 3 has a plain view."""
    with closing(sqlite3.connect(record)) as db:
        for (sql,) in db.execute("SELECT sql FROM sqlite_master WHERE sql NOT NULL").fetchall():
            is_known = str(sql).startswith(
                ("CREATE TABLE ", "CREATE INDEX ", "CREATE VIEW readings AS SELECT ")
            )
            if not is_known or re.search(r"(?i)\bwith\b", sql):
                raise InputError(Message("record_not_a_record", path=RECORD))
        if (finding := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(finding.splitlines()[-1])
        db.execute("PRAGMA journal_mode = DELETE")  # folds in its log, if it has one


def _identity_of(run: RunReader) -> Identity:
    first = [
        (reading.utc_s, reading.shear_force_n, reading.normal_force_n, sample.normal_stress_kpa)
        for reading, sample in islice(run.readings(), 1)
    ]
    return Identity(str(run.about.get("rig_name") or ""), run.about["started_utc"], first[0] if first else ())


def _refuse_if_known(lab: Lab, identity: Identity, readings: int) -> None:
    """A run that has gone on since an earlier copy may come again, once no test has that copy."""
    with lab.reading() as db:
        filed = {
            row["run"]: row["test"]
            for row in db.execute("SELECT run, test FROM sources WHERE NOT is_removed")
        }
    for record in lab.runs.glob(f"*/{RECORD}"):
        name, is_known = record.parent.name, False
        with suppress(InputError, KeyError), RunReader(record) as run:  # An unreadable run is no copy.
            if run.about["started_utc"] == identity.started_utc and _identity_of(run) == identity:
                is_known = name in filed or run.reading_count() >= readings
        if is_known:
            raise CommandRefusedError(Message("upload_run_exists", run=name, test=filed.get(name)))
