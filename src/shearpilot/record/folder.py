"""What a run keeps in its folder."""

import os
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.messages import Message

RECORD = "run.sqlite"
DAMAGED_RECORD = "run.damaged.sqlite"  # as it was before it was rebuilt
LOCK = "run.lock"
RESERVE = "run.reserve"
SUMMARY_PLOT = "results.png"
HTML_REPORT = "report.html"
PDF_REPORT = "report.pdf"
DETAILS_FILE = "particulars.toml"  # the user's, written after the test
UPLOADED = "uploaded"  # an empty file, in a run that came from another PC

_COMPANIONS = (f"{RECORD}-wal", f"{RECORD}-shm", f"{RECORD}-journal", LOCK, RESERVE)


def is_run(path: Path) -> bool:
    """Whether the path is meant as a run, by its name alone."""
    return path.is_dir() or path.suffix == Path(RECORD).suffix


def record_path(folder_or_file: Path) -> Path:
    path = folder_or_file / RECORD if os.path.isdir(folder_or_file) else folder_or_file  # noqa: PTH112
    if not os.path.isfile(path):  # noqa: PTH113 (pathlib raises where a folder may not be entered)
        raise InputError(Message("record_not_found", path=folder_or_file, record=RECORD))
    return path


def refuse_if_occupied(folder: Path) -> None:
    """Refuse a folder in which a run would overwrite anything."""
    if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112
        raise InputError(Message("record_not_a_folder", folder=folder))
    if os.path.lexists(folder / RECORD):
        raise InputError(Message("record_exists", folder=folder))
    for name in (*_COMPANIONS, SUMMARY_PLOT, HTML_REPORT, PDF_REPORT):
        if os.path.lexists(folder / name):
            raise InputError(Message("record_would_overwrite", folder=folder, name=name))
