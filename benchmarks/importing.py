"""Time and memory of reading long files, and of one look at a growing log.

python -m benchmarks import
"""

import json
import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

REPEATS = 2
SIZES = {"100k": 100_000, "1m": 1_000_000}


def german_line(number: int) -> str:
    at_mm = number / 100_000
    return f"{number};{at_mm:.5f};{100 * at_mm / (1 + at_mm):.3f};{at_mm / 50:.4f};100,0\n".replace(".", ",")


def plain_line(number: int) -> str:
    at_mm = number / 100_000
    return f"{at_mm},{100 * at_mm / (1 + at_mm)}\n"


def noisy_line(number: int) -> str:
    at_mm, noise = number / 100_000, random.gauss
    return (
        f'"2025-01-01 10:{number // 60 % 60:02}:{number % 60:02}",shear,{noise(at_mm, 0.002):.3f},'
        f"{noise(100 * at_mm / (1 + at_mm), 0.3):.6g},{at_mm / 50 - 0.1:.4f},{noise(100, 0.3):.2f}\n"
    )


LAYOUTS = {
    "german": (
        "Zeit [s];Scherweg [mm];Scherspannung [kN/m²];Setzung [mm];Normalspannung [kN/m²]",
        german_line,
    ),
    "plain": ("displacement_mm,shear_stress_kpa", plain_line),
    "noisy": (
        "Date,Phase,Displacement (mm),Shear stress (kPa),Settlement (mm),Normal stress (kPa)",
        noisy_line,
    ),
}


def measure() -> dict[str, float]:
    figures = {}
    random.seed(1)
    with TemporaryDirectory() as name:
        folder = Path(name)
        for layout, (header, line) in LAYOUTS.items():
            for size, count in SIZES.items():
                with (path := folder / "log.csv").open("w", encoding="cp1252") as file:
                    file.write(f"{header}\n")
                    file.writelines(map(line, range(count)))
                figures |= {f"{layout}_{size}_{key}": value for key, value in best_costs(path).items()}
                if layout == "german":
                    figures[f"watch_look_after_{size}_rows_ms"] = look_ms(path, count)
    return figures


def best_costs(path: Path) -> dict[str, float]:
    """Each reading has a process of its own, so that the peak memory is its alone."""
    command = [sys.executable, __file__, str(path)]
    runs = [
        json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(REPEATS)
    ]
    return {key: min(run[key] for run in runs) for key in runs[0]}


def read_once(path: Path) -> dict[str, float]:
    """CPU seconds of the reading, and peak megabytes of the whole process."""
    from shearpilot.importers.reader import read_curve

    started_s = time.process_time()
    curve = read_curve(path)
    costs = {"s": time.process_time() - started_s, "mb": peak_kb() / 1024}
    assert len(curve) > 0.9 * min(SIZES.values())
    return costs


def peak_kb() -> int:
    """Linux only. getrusage would carry over the peak of the parent process."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def look_ms(path: Path, count: int) -> float:
    """The processor time of a look that finds ten new lines."""
    from shearpilot.importers.growing import GrowingLog
    from shearpilot.importers.log_file import LogFile
    from shearpilot.importers.options import NO_OPTIONS

    followed, log = LogFile(path), GrowingLog(path, NO_OPTIONS)
    while log.feed(followed.look()) or followed.behind:
        pass
    times_s = []
    for first in range(count, count + 500, 10):
        with path.open("a") as file:
            file.writelines(map(german_line, range(first, first + 10)))
        started_s = time.process_time()
        (growth,) = log.feed(followed.look())
        times_s.append(time.process_time() - started_s)
        assert len(growth.readings) == 10
    return 1000 * median(times_s)


if __name__ == "__main__":
    print(json.dumps(read_once(Path(sys.argv[1])) if sys.argv[1:] else measure(), indent=2))
