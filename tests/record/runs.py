"""Records written straight through the writer, with a known soil in them."""

import math
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from shearpilot.core.signals import Reading
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase
from shearpilot.record.batch import insert
from shearpilot.record.schema import TABLES
from shearpilot.record.writer import RunWriter

EXAMPLES = Path(__file__).parent
ABOUT = {"name": "Trial", "rig_name": "box-1", "simulated": False, "apparatus": []}


def copied(example, folder):
    shutil.copy(EXAMPLES / f"{example}.sqlite", folder / "run.sqlite")
    return folder


def query(folder_or_file, sql, *values):
    path = folder_or_file / "run.sqlite" if folder_or_file.is_dir() else folder_or_file
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql, values).fetchall()


def renew_checksums(folder):
    """After a test has changed a record by SQL, so that the change does not read as damage."""
    with closing(sqlite3.connect(folder / "run.sqlite")) as db, db:
        for table in ("documents", *TABLES):
            columns = [column[1] for column in db.execute(f"PRAGMA table_info({table})")][:-1]
            rows = db.execute(f"SELECT {', '.join(columns)} FROM {table}").fetchall()
            db.execute(f"DELETE FROM {table}")
            insert(db, table, rows, columns)
        db.execute("DELETE FROM document_copies")
        db.execute("INSERT INTO document_copies SELECT * FROM documents")


def plan_document(stresses=(50, 100, 200), **keys):
    stages = [{"normal_stress_kpa": stress} for stress in stresses]
    return Plan.model_validate(
        {"box": {"size_mm": 60}, "shear": {"rate_mm_per_min": 1}, "stages": stages} | keys
    ).document()


def new_writer(folder, plan=None, about=None, durable=False):
    return RunWriter.create(
        folder,
        plan=plan or plan_document(),
        rig={"name": "box-1"},
        about=ABOUT | (about or {}),
        durable=durable,
    )


def pair(
    time_s, *, stage=1, step=1, phase=Phase.SHEARING, mm=None, kpa=None, normal_kpa=50.0, vertical_mm=0.1
):
    mm = time_s / 100 if mm is None else mm
    kpa = math.sqrt(time_s) if kpa is None else kpa
    raw = (kpa * 10, 1.0, 2.0, None, 4.0)
    reading = Reading(time_s, 1.7e9 + time_s, kpa * 3.6, normal_kpa * 3.6, mm, vertical_mm, mm, raw)
    return reading, Sample(time_s, stage, step, phase, mm, kpa, normal_kpa, vertical_mm)


def add_readings(writer, times, **keys):
    for time_s in times:
        writer.add_reading(*pair(float(time_s), **keys))
