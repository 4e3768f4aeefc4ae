"""What a backup holds: the list of its files, and the checks of the runs and records among them."""

import hashlib
import sqlite3
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Self

from pydantic import BaseModel

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.progress import progress_to
from shearpilot.core.tomlfile import write_settings_text
from shearpilot.lab import approval
from shearpilot.lab.database import LAB_FILE, Lab
from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA
from shearpilot.record.folder import RECORD
from shearpilot.record.reader import RunReader

MANIFEST = "backup.json"
STATUS_FILE = "last-backup.json"  # the service's, among the runs
RECORDS = f"runs/{LAB_FILE}"


class Manifest(BaseModel):
    """A file's name is its path in the backup."""

    format: int = 1
    made_at: str | None = None  # None until a backup has been finished
    files: dict[str, str]  # the SHA-256 of each
    stamps: dict[str, str] = {}  # the size and time of the original when it was copied
    damage: dict[str, list[Message]] = {}  # what was found in the original
    checked_up_to: str = ""

    @classmethod
    def of(cls, backup: Path) -> Self:
        try:
            manifest = cls.model_validate_json((backup / MANIFEST).read_bytes())
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(Message("backup_without_manifest", path=backup, manifest=MANIFEST)) from None
        if not all(map(_is_inside, manifest.files)):
            raise InputError(Message("backup_names_outside_file", path=backup / MANIFEST))
        return manifest

    def save(self, backup: Path) -> None:
        write_settings_text(backup / MANIFEST, self.model_dump_json(indent=1, context=AS_DATA))

    def records_of_runs(self) -> list[str]:
        return [name for name in self.files if name.endswith(f"/{RECORD}")]


def _is_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # It knows both kinds of separator.
    return not path.anchor and ".." not in path.parts


@dataclass
class Contents:
    runs: int = 0
    tests: int = 0
    certificates: int = 0
    copied: int = 0  # files
    warnings: list[Message] = field(default_factory=list)
    errors: list[Message] = field(default_factory=list)  # why it is not a whole copy of whole records


def contents_of(folder: Path, manifest: Manifest) -> Contents:
    """It opens no run, since each was checked when it was copied."""
    contents = Contents(runs=sum(name not in manifest.damage for name in manifest.records_of_runs()))
    for name, findings in manifest.damage.items():
        (contents.errors if name == RECORDS else contents.warnings).extend(findings)
    if RECORDS not in manifest.files:
        return contents
    try:
        with Lab(folder / "runs").reading() as db:
            contents.tests = db.execute("SELECT count(*) FROM tests").fetchone()[0]
            contents.certificates = db.execute("SELECT count(*) FROM certificates").fetchone()[0]
            filed = db.execute(
                "SELECT test, run FROM sources WHERE run NOT NULL AND NOT is_removed"
            ).fetchall()
    except ShearpilotError as error:
        contents.errors.append(error.message)
        return contents
    for test, run in filed:
        if f"runs/{run}/{RECORD}" not in manifest.files:
            contents.warnings.append(Message("backup_run_missing", test=test, run=run))
    return contents


def damage_in(copy: Path, name: str) -> list[Message]:
    """Only runs and the lab's records can be checked."""
    path = PurePosixPath(name)
    if name == RECORDS:
        try:
            return _damage_in_records(copy)
        except (ShearpilotError, sqlite3.Error) as error:
            return [Message("backup_records_damaged", cause=error)]
    if path.name == RECORD and (found := _damage_in_run(copy)):
        return [Message("backup_run_damaged", run=path.parent.name, cause=finding) for finding in found]
    return []


def _damage_in_run(record: Path) -> tuple[Message, ...]:
    try:
        with progress_to(lambda _: None), RunReader(record) as run:  # The files are what is counted.
            return run.damage()
    except ShearpilotError as error:
        return (error.message,)


def _damage_in_records(copy: Path) -> list[Message]:
    findings = []
    with Lab(copy.parent).reading() as db:
        if (finding := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(finding)
        for test, revision in db.execute("SELECT test, revision FROM certificates").fetchall():
            try:
                approval.certificate_pdf(db, test, revision)
            except ShearpilotError as error:
                findings.append(error.message)
    return findings


def changes_in(records: Path) -> int:
    """The lab's history only grows, so records with fewer changes are older, or another lab's."""
    try:
        with Lab(records.parent).reading() as db:
            return int(db.execute("SELECT count(*) FROM changes").fetchone()[0])
    except ShearpilotError:
        return 0


def digest_of(path: Path) -> str | None:
    """None if it is missing or cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
