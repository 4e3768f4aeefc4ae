"""What a run keeps in its folder."""

import os
from pathlib import Path

from shearpilot.core.errors import InputError

RECORD = "run.sqlite"
LOCK = "run.lock"
RESERVE = "run.reserve"
SUMMARY_PLOT = "results.png"
HTML_REPORT = "report.html"
PDF_REPORT = "report.pdf"
PARTICULARS = "particulars.toml"  # the user's, written after the test

_COMPANIONS = (f"{RECORD}-wal", f"{RECORD}-shm", f"{RECORD}-journal", LOCK, RESERVE)


def is_run(path: Path) -> bool:
    """Whether the path is meant as a run, by its name alone."""
    return path.is_dir() or path.suffix == Path(RECORD).suffix


def record_path(folder_or_file: Path) -> Path:
    path = folder_or_file / RECORD if os.path.isdir(folder_or_file) else folder_or_file  # noqa: PTH112
    if not os.path.isfile(path):  # noqa: PTH113 (pathlib raises where a folder may not be entered)
        raise InputError(f"{folder_or_file}: no run is here. Give the folder that holds {RECORD}.")
    return path


def refuse_if_occupied(folder: Path) -> None:
    """Refuse a folder in which a run would overwrite anything."""
    if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112
        raise InputError(f"{folder}: not a folder. Choose another place for the run.")
    if os.path.lexists(folder / RECORD):
        raise already_holds_a_run(folder)
    for name in (*_COMPANIONS, SUMMARY_PLOT, HTML_REPORT, PDF_REPORT):
        if os.path.lexists(folder / name):
            raise InputError(f"{folder}: a run would overwrite {name}. Choose another folder.")


def already_holds_a_run(folder: Path) -> InputError:
    return InputError(f"{folder}: already holds a run. Choose another folder; nothing was overwritten.")
