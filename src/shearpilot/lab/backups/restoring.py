"""Restores a backup. It writes only into a new folder, so it can harm no running test and no later record."""

import shutil
from pathlib import Path

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.progress import counted
from shearpilot.lab.backups.contents import Contents, Manifest, contents_of, digest_of
from shearpilot.messages import Message


def restore(backup: Path, target: Path) -> Contents:
    """A file that is damaged or missing is named, and does not keep the others from being restored."""
    manifest = Manifest.of(backup)
    errors = [] if manifest.made_at else [Message("backup_not_finished", path=backup)]
    try:
        target.mkdir(parents=True)
    except FileExistsError:
        raise InputError(Message("backup_target_exists", path=target)) from None
    except OSError as error:
        raise InputError(Message("backup_target_not_created", path=target, cause=error.strerror)) from None
    try:
        for name in counted("files", list(manifest.files)):
            # A link may lead out of the backup.
            is_inside = (backup / name).resolve().is_relative_to(backup.resolve())
            if not (is_inside and digest_of(backup / name)):
                errors.append(Message("backup_file_missing", path=backup / name))
                del manifest.files[name]
                continue
            (copy := target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(backup / name, copy)
            if digest_of(copy) != manifest.files[name]:
                errors.append(Message("backup_file_changed", path=backup / name))
    except BaseException as error:
        shutil.rmtree(target, ignore_errors=True)  # Half a copy would pass for a whole one.
        if isinstance(error, OSError):
            raise ShearpilotError(Message("backup_copy_failed", path=target, cause=error)) from None
        raise
    contents = contents_of(target, manifest)
    contents.copied = len(manifest.files)
    contents.errors[:0] = errors
    return contents
