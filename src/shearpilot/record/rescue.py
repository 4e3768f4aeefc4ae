"""A second file for the rows that the run's own disk would not take."""

import json
import os
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from shearpilot.record.batch import Batch
from shearpilot.record.layout import Layout


def rescue_name(connection: sqlite3.Connection) -> str:
    """Each opening for writing has a name of its own, so that an old rescue is never applied twice."""
    (opening,) = connection.execute("SELECT json FROM documents WHERE name = 'opening'").fetchone()
    return f"shearpilot-rescue-{Path(json.loads(opening)).name}.sqlite"


def find_rescue(record: Path, name: str) -> Path | None:
    paths = (place / name for place in (record.parent, *_other_places()))
    return next(filter(os.path.isfile, paths), None)


def write_rescue(batch: Batch, name: str, whole: sqlite3.Connection | None = None) -> Path | None:
    """Save the batch, on top of a copy of `whole` if given. None if no place would take it."""
    batch.make_whole()
    for place in _other_places():
        path = place / name
        try:
            with closing(sqlite3.connect(path, isolation_level=None)) as connection:
                if whole:
                    whole.backup(connection)
                else:
                    batch.layout.create(connection)
                batch.commit(connection)
        except sqlite3.Error:
            with suppress(OSError):
                path.unlink()
        else:
            return path
    return None


def merge_rescue(connection: sqlite3.Connection, layout: Layout, rescue: Path) -> None:
    connection.execute("ATTACH ? AS rescued", (str(rescue),))
    with connection:
        connection.execute("BEGIN")
        for table in layout.tables:
            connection.execute(f"INSERT OR IGNORE INTO main.{table} SELECT * FROM rescued.{table}")
        connection.execute("REPLACE INTO main.documents SELECT * FROM rescued.documents")
    connection.execute("DETACH rescued")
    with suppress(OSError):
        rescue.unlink()


def _other_places() -> list[Path]:
    places = []
    for find in (tempfile.gettempdir, Path.home):
        with suppress(OSError, RuntimeError):  # a full disk can leave no usable temporary folder
            places.append(Path(find()))
    return places
