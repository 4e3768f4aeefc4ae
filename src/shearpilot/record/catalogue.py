"""The runs that share a folder, in the order in which they began, whatever the PC's clock has done.

A run's `sequence` is the time of its start in milliseconds, or one more than the largest in its folder if
that is more. So it also sorts among the runs of other PCs, and of releases that stored only the time.
"""

import json
import os
import time
import zlib
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from shearpilot.plan.states import State
from shearpilot.record.folder import RECORD, UPLOADED
from shearpilot.record.source import RecordSource

INDEX = "runs.index"  # It only saves time, and may be deleted.
MIN_READS_TO_SAVE = 50


class Entry(NamedTuple):
    name: str  # of its folder
    sequence: int
    rig_id: str | None  # None for a run from another PC, whose rig may have the name of one here
    lacks_results: bool  # It has ended for good, but its program stopped before it stored them.
    stamp: tuple[int, int] | None  # the file's size and time, if it is closed and can be read


_ENTRIES = TypeAdapter(list[Entry])
_known: dict[Path, dict[str, Entry]] = {}  # of the folder that was last asked for


def catalogue(folder: Path, saves_index: bool = False) -> list[Entry]:
    """Newest first. Only records that are new or have changed are opened."""
    folder = folder.absolute()
    known = _known.get(folder) or _load_index(folder)
    entries, reads = {}, 0
    for name in _names_in(folder):
        record = os.path.join(folder, name, RECORD)  # noqa: PTH118 (pathlib would take most of the time)
        try:
            status = os.stat(record)  # noqa: PTH116
        except OSError:
            continue
        stamp = None if os.path.exists(f"{record}-wal") else (status.st_size, status.st_mtime_ns)  # noqa: PTH110
        if not (stamp and (entry := known.get(name)) and entry.stamp == stamp):
            entry, reads = _read(Path(record), stamp), reads + 1
        entries[name] = entry
    _known.clear()
    _known[folder] = entries
    if saves_index and reads >= MIN_READS_TO_SAVE:
        _save_index(folder, list(entries.values()))
    return sorted(entries.values(), key=lambda entry: (entry.sequence, entry.name), reverse=True)


def next_sequence(folder: Path) -> int:
    latest = max((entry.sequence for entry in catalogue(folder)), default=0)
    return max(latest + 1, int(1000 * time.time()))


def rig_id_in(about: dict[str, Any]) -> str | None:
    rig = about.get("rig_id") or about.get("rig_name")
    return str(rig) if rig else None


def _names_in(folder: Path) -> list[str]:
    try:
        return [name for name in os.listdir(folder) if name.isprintable()]  # noqa: PTH208
    except OSError:
        return []


def _read(record: Path, stamp: tuple[int, int] | None) -> Entry:
    name = record.parent.name
    try:
        with closing(RecordSource(record)) as source:
            stored = source.stored_json("about", "state", "results")
            about, state = json.loads(stored["about"]), json.loads(stored["state"])
            lacks_results = not State(state["state"]).is_resumable and "results" not in stored
            started_ms = 1000 * datetime.fromisoformat(about["started_utc"]).timestamp()
            rig = None if record.with_name(UPLOADED).exists() else rig_id_in(about)
            stamp = None if source.rescue else stamp
            return Entry(name, int(about.get("sequence", started_ms)), rig, lacks_results, stamp)
    except Exception:  # One record must not hide the others. Its summary says what is wrong with it.
        return Entry(name, 0, None, False, None)


def _load_index(folder: Path) -> dict[str, Entry]:
    """Its first line is a checksum, since a wrong entry could offer the wrong run."""
    with suppress(OSError, ValueError):
        checksum, text = (folder / INDEX).read_bytes().split(b"\n", 1)
        if int(checksum) == zlib.crc32(text):
            return {entry.name: entry for entry in _ENTRIES.validate_json(text)}
    return {}


def _save_index(folder: Path, entries: list[Entry]) -> None:
    text = _ENTRIES.dump_json(entries)
    with suppress(OSError):
        (folder / INDEX).write_bytes(b"%d\n%s" % (zlib.crc32(text), text))
