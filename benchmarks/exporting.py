"""`shearpilot export` of a seven-day test, against an earlier commit. Needs the project's git history."""

import filecmp
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import tree_of
from tests.support import ROOT, SHEARPILOT

BASELINE = "6f6d63b"
REPEATS = 3


def cost_of(tree, run, format_name, output):
    """CPU seconds and peak megabytes of the whole command."""
    command = [*SHEARPILOT, "export", run, "--format", format_name]
    with output.open("wb") as file, subprocess.Popen(command, stdout=file, env=_using(tree)) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def _using(tree):
    return os.environ | {"PYTHONPATH": str(tree / "src")}


def repack(run, copy):
    """The same rows, as they would be recorded today."""
    from shearpilot.record.batch import Batch
    from shearpilot.record.layout import Layout
    from shearpilot.record.schema import TABLES, mark_format

    layout = Layout()
    batch = Batch(layout, dict.fromkeys(layout.tables, 0))
    with (
        closing(sqlite3.connect(run / "run.sqlite")) as old,
        closing(sqlite3.connect(copy, isolation_level=None)) as new,
    ):
        layout.create(new)
        mark_format(new)
        new.executemany("INSERT INTO documents VALUES (?, ?)", old.execute("SELECT * FROM documents"))
        for table in TABLES.keys() - {"spans"}:
            rows = old.execute(f"SELECT * FROM {table}")
            while page := rows.fetchmany(5000):
                for row in page:
                    batch.add(table, row[1:])
                batch.commit(new)


def compare(run, earlier, folder):
    figures, packed = {}, run.with_suffix(".sqlite")
    # In a process of its own, since the exports would inherit this one's peak memory.
    subprocess.run([sys.executable, "-m", "benchmarks.exporting", run, packed], cwd=ROOT, check=True)
    for name in ("csv", "json"):
        then, now = folder / f"then.{name}", folder / f"now.{name}"
        costs = [
            (cost_of(earlier, run, name, then), cost_of(ROOT, packed, name, now)) for _ in range(REPEATS)
        ]
        (then_s, _), (now_s, megabytes) = map(min, zip(*costs, strict=True))
        figures |= {f"{name}_baseline_s": then_s, f"{name}_s": now_s, f"{name}_mb": megabytes}
        figures[f"{name}_times_faster"] = then_s / now_s
    return figures | {"same_csv": filecmp.cmp(folder / "then.csv", folder / "now.csv", shallow=False)}


def measure(rates_hz=(1, 3)):
    figures = {}
    with TemporaryDirectory() as name:
        folder = Path(name)
        earlier = tree_of(BASELINE, folder)
        for hertz in rates_hz:
            run = folder / f"{hertz}-hz"  # written by the earlier commit, so that it can read it
            command = [sys.executable, "-m", "benchmarks.week", run, str(hertz)]
            subprocess.run(command, cwd=earlier, env=_using(earlier), stdout=subprocess.DEVNULL, check=True)
            figures |= {f"{hertz}_hz_{key}": value for key, value in compare(run, earlier, folder).items()}
    return figures


if __name__ == "__main__":
    repack(*map(Path, sys.argv[1:]))
