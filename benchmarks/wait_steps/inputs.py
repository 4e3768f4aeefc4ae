"""The files of a lab of a given size."""

import os
import random
import shutil
import time
from typing import NamedTuple

STRESSES_KPA = (50, 100, 200)
PLAN = """
box = { size_mm = 60 }
specimen = { height_mm = 20 }
consolidation = { until = "time", minimum_min = 0.5 }
shear = { rate_mm_per_min = 2, return_rate_mm_per_min = 6 }
stages = [{ normal_stress_kpa = 35 }, { normal_stress_kpa = 70 }, { normal_stress_kpa = 105 }]
"""


class Size(NamedTuple):
    readings: int  # of the long run
    runs: int  # in the service's folder
    samples: int  # of a job, each with a test
    rows: int  # of a curve file
    series: int  # of an archive, each of three curves

    def times(self, factor):
        return Size(*(max(3, round(count * factor)) for count in self))

    def __str__(self):
        return ", ".join(f"{count:,} {name}" for name, count in self._asdict().items())


USUAL = Size(readings=20_000, runs=30, samples=30, rows=3000, series=3)
BUSY_LAB = Size(readings=860_000, runs=1000, samples=300, rows=3, series=3)  # for --against


def curve_text(stresses_kpa, rows, seed=0, end_mm=6.0):
    """Noisy curves that peak near 3 mm."""
    rng, lines = random.Random(seed), ["normal_stress_kpa,displacement_mm,shear_stress_kpa,vertical_mm"]
    peak_mm, friction = rng.uniform(2.5, 3.5), rng.uniform(0.6, 0.8)
    for normal_kpa in stresses_kpa:
        for row in range(rows):
            at_mm = end_mm * row / rows
            fraction = at_mm / peak_mm
            kpa = (10 + friction * normal_kpa) * fraction / (fraction + 0.35 * (1 - fraction) ** 2)
            lines.append(f"{normal_kpa},{at_mm:.5f},{kpa + rng.gauss(0, 0.05):.3f},{at_mm / 100:.4f}")
    return "\n".join(lines) + "\n"


def client_file(job, samples):
    """As AGS4, with each sample scheduled for the shear box."""
    keys = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "LBST_TEST")
    lines = [
        *(("GROUP", "PROJ"), ("HEADING", "PROJ_ID"), ("UNIT", ""), ("DATA", job)),
        *(("GROUP", "LBST"), ("HEADING", *keys), ("UNIT", "", "m", "", "", "", "")),
        *(("DATA", f"BH{n // 10}", f"{n % 10}.50", n, "U", "", "Small Shearbox") for n in range(samples)),
    ]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines).encode()


def write_inputs(timer):
    folder, size = timer.folder, timer.size
    timer.command("init", "new")
    shutil.copy(folder / "new" / "rig.toml", folder)
    for name in ("runs", "logs", "archive"):
        (folder / name).mkdir()
    index = ["file,series,normal_stress_kpa"]
    texts = {
        "quick.toml": PLAN,
        "series.csv": curve_text(STRESSES_KPA, size.rows),
        "whole.csv": curve_text([100], size.rows),
        "logs/stage.csv": curve_text([100], size.rows, end_mm=2.5),
    }
    for series in range(size.series):
        for kpa in STRESSES_KPA:
            texts[f"archive/{series}-{kpa}.csv"] = curve_text([kpa], 200, series)
            index.append(f"{series}-{kpa}.csv,{series},{kpa}")
    for name, text in (texts | {"archive/index.csv": "\n".join(index)}).items():
        (folder / name).write_text(text)


def write_runs(timer):
    """Copies of the demo's run, dated a day ago."""
    timer.command("demo", "--out", "demo")
    day_ago_s = time.time() - 86_400
    for number in range(timer.size.runs):
        copy = shutil.copytree(timer.folder / "demo", timer.folder / "runs" / f"run-{number}")
        for path in (*copy.iterdir(), copy):
            os.utime(path, (day_ago_s, day_ago_s))
