"""The room that a reading takes in the record, against a plain row, and the writer's CPU time."""

import asyncio
import sqlite3
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from benchmarks.week import DAY_S, run_week
from shearpilot.core import loops
from shearpilot.plan.model import Plan
from shearpilot.record.layout import Layout
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import NewRun
from shearpilot.runtime.timing import SimulationOptions, Timing
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import make_setup, sand

HERTZ = 10
LIVE_PLAN = {
    "box": {"size_mm": 60},
    "consolidation": {"until": "time", "minimum_min": 1},
    "shear": {"rate_mm_per_min": 1, "failure_limit_mm": 4, "end": "limit"},
    "stages": [{"normal_stress_kpa": 100}],
}
CORRECTIONS = {"area": True, "horizontal_compliance_mm_per_kn": 0.05, "vertical_compliance_mm_per_kn": 0.02}
CURVED = {"shear_force__calibration": {"coefficients": [0.37, 0.100213, 1.3e-9]}}


async def run_live(folder, plan, rig_changes):
    folder.mkdir()
    setup, timing = make_setup(folder, poll_period_s=1 / HERTZ, **rig_changes), Timing.live()
    frame = replace(sand(), area_mm2=3600).make_frame()
    async with play_rig(setup, frame, timing.clock, in_memory=True) as played_rig:
        start = NewRun(Plan.model_validate(plan), setup, folder / "run")
        runner = Runner(start, timing, SimulationOptions(played_rig.connector))
        assert await runner.run() == "completed", runner.status().reason
    return folder / "run"


async def run_both_live(folder):
    """The mixed rig on the real clock: as it is shipped, and with a curved calibration and corrections."""
    return await asyncio.gather(
        run_live(folder / "mixed", LIVE_PLAN, {}),
        run_live(folder / "corrected", LIVE_PLAN | {"corrections": CORRECTIONS}, CURVED),
    )


def sizes(run):
    """Bytes for each reading, of the pages that hold readings; and the rest of the file."""
    with closing(sqlite3.connect(run / "plain.sqlite", isolation_level=None)) as db:
        Layout(is_packed=False).create(db)
        db.execute("ATTACH ? AS run", (str(run / "run.sqlite"),))
        count = db.execute("INSERT INTO readings SELECT * FROM run.readings").rowcount
        pages = "SELECT sum(pgsize) FROM dbstat(?) WHERE name IN ('readings', 'packed_readings', 'packings')"
        packed, plain = (db.execute(pages, (schema,)).fetchone()[0] for schema in ("run", "main"))
    return {
        "readings": count,
        "bytes": packed / count,
        "plain_bytes": plain / count,
        "other_kb": ((run / "run.sqlite").stat().st_size - packed) / 1000,
        "week_mb": packed / count * HERTZ * 7 * DAY_S / 1e6,
    }


def writer_us(run, folder, in_a_commit=9):
    """CPU time for each reading, in synced commits of as many as come at 20 Hz."""
    with RunReader(run) as record:
        pairs = list(record.readings())
    writer, started_s = RunWriter.create(folder, plan={}, rig={}, about={}), time.process_time()
    for number, pair in enumerate(pairs):
        writer.add_reading(*pair)
        if number % in_a_commit == 0:
            writer.flush().result()
    spent_s = time.process_time() - started_s
    writer.close()
    return 1e6 * spent_s / len(pairs)


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        mixed, corrected = loops.run(run_both_live(folder))
        loops.run_in_virtual_time(run_week(folder / "day", HERTZ, shortened=7))
        runs = {"day": folder / "day", "mixed": mixed, "corrected": corrected}
        figures = {f"{name}_{key}": value for name, run in runs.items() for key, value in sizes(run).items()}
        return figures | {"writer_us": writer_us(mixed, folder / "again")}
