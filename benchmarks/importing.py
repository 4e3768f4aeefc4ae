"""Time and memory of reading long files, and the cost of one look at a growing log.

python benchmarks/importing.py
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from shearpilot.importers.growing import GrowingLog
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import NO_OPTIONS
from shearpilot.importers.reader import read_curve

SIZES = {"100k": 100_000, "1m": 1_000_000}
HEADER = "Zeit [s];Scherweg [mm];Scherspannung [kN/m²];Setzung [mm];Normalspannung [kN/m²]\n"


def line(number: int) -> str:
    at_mm = number / 100_000
    return f"{number};{at_mm:.5f};{100 * at_mm / (1 + at_mm):.3f};{at_mm / 50:.4f};100,0\n".replace(".", ",")


def measure() -> dict[str, float]:
    figures = {}
    with TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for name, count in SIZES.items():
            with path.open("w", encoding="cp1252") as file:
                file.write(HEADER)
                file.writelines(map(line, range(count)))
            # In a process of its own, so that the peak memory is that of this file alone.
            done = subprocess.run([sys.executable, __file__, path], capture_output=True, check=True)
            points, seconds, megabytes = json.loads(done.stdout)
            assert points == count
            figures |= {f"import_{name}_rows_s": seconds, f"import_{name}_rows_mb": megabytes}
            figures[f"watch_look_after_{name}_rows_ms"] = look_ms(path, count)
    return figures


def read_once(path: Path) -> tuple[int, float, float]:
    before_kb, started_s = peak_kb(), time.process_time()
    points = len(read_curve(path))
    return points, time.process_time() - started_s, (peak_kb() - before_kb) / 1024


def peak_kb() -> int:
    """Linux only. getrusage would carry over the peak of the parent process."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def look_ms(path: Path, count: int) -> float:
    """The processor time of a look that finds ten new lines."""
    log = GrowingLog(path, NO_OPTIONS, Notes(), print)
    while log.look() or log.behind:
        pass
    times_s = []
    for first in range(count, count + 500, 10):
        with path.open("a") as file:
            file.writelines(map(line, range(first, first + 10)))
        started_s = time.process_time()
        (growth,) = log.look()
        times_s.append(time.process_time() - started_s)
        assert len(growth.readings) == 10
    return 1000 * median(times_s)


if __name__ == "__main__":
    print(json.dumps(read_once(Path(sys.argv[1])) if sys.argv[1:] else measure(), indent=2))
