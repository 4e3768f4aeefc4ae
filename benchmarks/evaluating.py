"""The time that `evaluate --report` takes for an archive of 1,000 curves, on every core.

python -m benchmarks evaluate
python -m benchmarks.evaluating [INDEX] [--curves COUNT]

The archive is made of copies of the index's series, each with another strength and stiffness. With no index,
they are the measured curves beside the repository, or else the three that are shipped.
"""

import argparse
import csv
import json
import os
import subprocess
import time
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.importers.archive import read_archive
from tests.support import SHARED, SHEARPILOT

CURVES = 1000
VARIATION = 0.1
MEASURED = SHARED / "curves" / "index.csv"


def shipped_index(folder: Path) -> Path:
    rows = [(SCENARIOS_DIR / "bendix" / f"pumice-{kpa}-kpa.csv", "pumice", kpa) for kpa in (35, 70, 105)]
    return write_index(folder / "shipped.csv", rows)


def write_index(path: Path, rows: list[tuple[object, ...]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("file", "series", "normal_stress_kpa", "behaviour"), *rows])
    return path


def write_copies(folder: Path, index: Path, count: int) -> Path:
    entries, rows = read_archive(index).entries, []
    for number, entry in enumerate(islice(cycle(entries), count)):
        copy, curve = number // len(entries), entry.curve
        longer, stronger = np.random.default_rng(copy).uniform(1 - VARIATION, 1 + VARIATION, 2)
        columns = {
            "displacement_mm": longer * curve.displacement_mm,
            "shear_stress_kpa": stronger * curve.shear_stress_kpa,
        }
        if curve.vertical_mm is not None:
            columns["vertical_mm"] = curve.vertical_mm
        table = np.column_stack(list(columns.values()))
        np.savetxt(folder / f"{number}.csv", table, "%.4f", ",", header=",".join(columns), comments="")
        behaviour = "brittle" if entry.brittle else "ordinary"
        rows.append((f"{number}.csv", f"{entry.series} {copy}", curve.normal_stress_kpa, behaviour))
    return write_index(folder / "index.csv", rows)


def measure(index: Path | None = None, count: int = CURVES) -> dict[str, float]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        copies = write_copies(
            folder, index or (MEASURED if MEASURED.exists() else shipped_index(folder)), count
        )
        options = ["--failure-limit", "6", "--report", str(folder / "validation.pdf"), "--json"]
        started_s, before = time.perf_counter(), os.times()
        done = subprocess.run(
            [*SHEARPILOT, "evaluate", str(copies), *options], capture_output=True, check=True
        )
        took_s, after = time.perf_counter() - started_s, os.times()
    found = json.loads(done.stdout)
    return {
        "curves": len(found["curves"]),
        "whole_tests": len(found["validation"]["tests"]),
        "evaluate_s": took_s,
        "cpu_s": sum(after[2:4]) - sum(before[2:4]),  # of child processes, which Windows does not count
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, nargs="?", help="as for `evaluate`, of tests in a 60 mm box")
    parser.add_argument("--curves", type=int, default=CURVES)
    arguments = parser.parse_args()
    print(measure(arguments.index, arguments.curves))
