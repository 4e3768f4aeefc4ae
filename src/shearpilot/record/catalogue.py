"""The runs that share a folder, in the order in which they began, whatever the PC's clock has done.

A run's `sequence` is the time of its start in milliseconds, or one more than the largest in its folder if
that is more. So it also sorts among the runs of other PCs, and of releases that stored only the time.
"""

import json
import os
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from shearpilot.plan.states import State
from shearpilot.record.folder import RECORD, UPLOADED
from shearpilot.record.index import Index
from shearpilot.record.source import RecordSource

Stamp = tuple[int, int]
MIN_READS_TO_SAVE = 50


class Entry(NamedTuple):
    name: str  # of its folder
    sequence: int
    rig_id: str | None  # None for a run from another PC, whose rig may have the name of one here
    lacks_results: bool  # It has ended for good, but its program stopped before it stored them.
    stamp: Stamp | None  # the file's size and time, if it is closed and can be read


_INDEX = Index("order.index", Entry)
_known: dict[Path, dict[str, Entry]] = {}  # of the folder that was last asked for


def catalogue(folder: Path, saves_index: bool = False) -> list[Entry]:
    """Newest first. Only records that are new or have changed are opened."""
    folder = folder.absolute()
    known = _known.get(folder) or {entry.name: entry for entry in _INDEX.load(folder)}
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
        _INDEX.save(folder, entries.values())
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


def _read(record: Path, stamp: Stamp | None) -> Entry:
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
