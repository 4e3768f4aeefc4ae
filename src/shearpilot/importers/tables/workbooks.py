"""The sheets of a workbook, as rows of cells."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.tables import workbook_worker
from shearpilot.importers.tables.numbers import Cell
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.messages import Message

MAX_WORKBOOK_BYTES = 100_000_000
MAX_SHEETS = 1_000
MAX_SHEETS_NAMED = 20
MAX_LOADING_S = 120
# The worker's memory: a base, and a multiple of the file's size, up to a maximum.
BASE_MEMORY_BYTES, MEMORY_PER_BYTE, MAX_MEMORY_BYTES = 300_000_000, 200, 2_000_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Sheet = tuple[str, bool, list[list[Cell]]]  # its name, whether it is visible, and its rows


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(
    content: bytes, path: Path, chosen: str | None, notes: Notes
) -> Iterator[tuple[Source, Iterator[Row]]]:
    if len(content) > MAX_WORKBOOK_BYTES:
        raise InputError(Message("workbook_file_too_large", file=path, megabytes=MAX_WORKBOOK_BYTES // 10**6))
    sheets = _load(content, path)
    if len(sheets) > MAX_SHEETS:
        raise InputError(Message("workbook_too_many_sheets", file=path, maximum=MAX_SHEETS))
    wanted = None if chosen is None else _name_of(chosen, [name for name, _, _ in sheets], path)
    for name, is_visible, rows in sheets:
        if wanted is None and not is_visible:
            notes.add(Message("workbook_hidden_sheet", sheet=excerpt(name)))
        elif wanted in (None, name):
            yield Source(path, name, counts="row"), enumerate(rows, 1)


def _load(content: bytes, path: Path) -> list[Sheet]:
    max_bytes = min(BASE_MEMORY_BYTES + MEMORY_PER_BYTE * len(content), MAX_MEMORY_BYTES)
    # -P keeps the worker's own folder, which has a numbers.py, off its import path.
    command = [sys.executable, "-P", workbook_worker.__file__, str(max_bytes), str(MAX_LOADING_S)]
    try:
        worker = subprocess.run(
            command,
            input=content,
            capture_output=True,
            timeout=MAX_LOADING_S,
            check=False,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise InputError(Message("workbook_too_slow", file=path, seconds=MAX_LOADING_S)) from None
    except OSError as error:
        raise InputError(Message("workbook_reader_failed", file=path, reason=error.strerror)) from None
    if worker.returncode == workbook_worker.DAMAGED:
        raise InputError(Message("workbook_damaged", file=path))
    if worker.returncode == 1:  # Python's own status, after a traceback
        reason = excerpt(worker.stderr.decode(errors="replace").strip().rpartition("\n")[2])
        raise InputError(Message("workbook_reader_failed", file=path, reason=reason))
    if worker.returncode:  # The library aborts when it is refused memory.
        raise InputError(Message("workbook_too_large", file=path, megabytes=max_bytes // 10**6))
    sheets: list[Sheet] = json.loads(worker.stdout)
    return sheets


def _name_of(chosen: str, names: list[str], path: Path) -> str:
    for name in sorted(names, key=lambda name: name != chosen):
        if name.strip().casefold() == chosen.strip().casefold():
            return name
    for number, name in enumerate(names, 1):
        if chosen == str(number):
            return name
    known = [repr(excerpt(name)) for name in names[:MAX_SHEETS_NAMED]]
    raise InputError(
        Message("workbook_no_such_sheet", file=path, sheet=excerpt(chosen), known=known, options=["sheet"])
    )
