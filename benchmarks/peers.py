"""`run` beside a bare PyMeasure loop and Crappy: one rig at 20 Hz, readings to disk, a stop at a threshold.

The peers are installed from PyPI into a temporary environment, and run only there.
"""

import compileall
import csv
import os
import pty
import subprocess
import sys
import tempfile
import threading
import time
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import tomlkit
from pymodbus.client import ModbusTcpClient

from benchmarks.busy_service import POLL_PERIOD_S, QUICK, deciding_times_s
from benchmarks.processes import cpu_s_of, family_of, memory_of_family_mb, simulators, write_rigs
from shearpilot.record.reader import RunReader
from tests.support import ROOT, SHEARPILOT

REQUIREMENTS = ["pymeasure==0.16.0", "crappy==2.1.0", "pymodbus~=3.16.3"]
SCRIPTS = Path(__file__).with_name("peer_scripts")
MEASURED_MM, LAST_MM = (0.1, 0.9), 1.0  # at 1 mm/min; the first fit, which costs most, is at 0.18 mm
TESTS, STOPS_IN_A_TEST, STOP_EVERY_MM, QUICK_MM_PER_MIN = 4, 25, 0.35, 30


@dataclass
class Peer:
    python: Path
    script: str

    def start(self, folder, port, rate_mm_per_min, step_mm, stops):
        arguments = [port, folder / "readings.csv", rate_mm_per_min, *_thresholds_mm(step_mm, stops)]
        with (folder / "log.txt").open("w") as log:
            command = [self.python, SCRIPTS / self.script, *map(str, arguments)]
            return subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def deciding_times_s(self, folder, step_mm, stops):
        with (folder / "readings.csv").open() as file:
            rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
        return [
            next(float(row["utc_s"]) for row in rows if float(row["horizontal_mm"]) >= threshold_mm)
            for threshold_mm in _thresholds_mm(step_mm, stops)
        ]


def _thresholds_mm(step_mm, stops):
    """Between two of the gauge's counts, so that > and >= agree."""
    return [round(step_mm * (number + 1) + 5e-6, 6) for number in range(stops)]


@dataclass
class Shearpilot:
    on_a_terminal: bool

    def start(self, folder, port, rate_mm_per_min, step_mm, stops):
        shear = {"rate_mm_per_min": rate_mm_per_min, "return_rate_mm_per_min": QUICK_MM_PER_MIN}
        shear |= {"end": "displacement", "end_displacement_mm": step_mm}
        plan = QUICK | {"shear": shear, "stages": [{"normal_stress_kpa": 100}] * stops}
        (folder / "plan.toml").write_text(tomlkit.dumps(plan))
        (rig,) = write_rigs(folder, [port], POLL_PERIOD_S)
        command = [*SHEARPILOT, "run", "plan.toml", "--rig", rig, "--out", "run"]
        environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": "120", "LINES": "40"}
        with _terminal() if self.on_a_terminal else (folder / "log.txt").open("w") as log:
            return subprocess.Popen(
                command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    def deciding_times_s(self, folder, step_mm, stops):
        with RunReader(folder / "run") as record:
            return deciding_times_s(record)


@contextmanager
def _terminal():
    def discard():
        with suppress(OSError), os.fdopen(ours, "rb") as screen:
            while screen.read1():
                pass

    ours, theirs = pty.openpty()
    threading.Thread(target=discard, daemon=True).start()
    yield theirs
    os.close(theirs)


def install_peers(folder):
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([folder / "bin/pip", "install", "--quiet", *REQUIREMENTS], check=True)
    return folder / "bin/python"


def cost_of(folder, entrant, port):
    """While the drive crosses MEASURED_MM, and from the start of the process to its end."""
    process = entrant.start(Path(tempfile.mkdtemp(dir=folder)), port, 1, LAST_MM, 1)
    marks, shearing_mb, max_mb = [], 0.0, 0.0
    with ModbusTcpClient("127.0.0.1", port=port) as frame:
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            family = family_of(process.pid)
            max_mb = max(max_mb, megabytes := memory_of_family_mb(family))
            if len(marks) < 2:
                shearing_mb = max_mb if marks else megabytes
                counts = frame.read_holding_registers(10, count=2).registers
                if (
                    frame.convert_from_registers(counts, frame.DATATYPE.INT32) / 1e5
                    >= MEASURED_MM[len(marks)]
                ):
                    marks.append((time.monotonic(), sum(map(cpu_s_of, family))))
            time.sleep(0.25)
    _, process.returncode, usage = ended
    assert process.returncode == 0, entrant
    took_s, cpu_s = np.subtract(marks[1], marks[0])
    return {
        "cpu_percent": 100 * cpu_s / took_s,
        "mb": shearing_mb,
        "whole_cpu_s": usage.ru_utime + usage.ru_stime,
        "whole_mb": max_mb,
    }


def costs(folder, entrants):
    """Side by side, so that all meet the same load on the machine."""
    with simulators(len(entrants)) as (ports, _), ThreadPoolExecutor(len(entrants)) as threads:
        return dict(
            zip(entrants, threads.map(partial(cost_of, folder), entrants.values(), ports), strict=True)
        )


def stop_delays_ms(folder, entrant):
    """From the request for the deciding reading to the stop's arrival in the simulator."""
    folder, steps = Path(tempfile.mkdtemp(dir=folder)), (STOP_EVERY_MM, STOPS_IN_A_TEST)
    with simulators(1) as ((port,), arrivals):
        assert entrant.start(folder, port, QUICK_MM_PER_MIN, *steps).wait() == 0, entrant
    times_s = entrant.deciding_times_s(folder, *steps)
    assert len(times_s) == STOPS_IN_A_TEST
    return [1000 * (arrivals[0][bisect_left(arrivals[0], time_s)] - time_s) for time_s in times_s]


def stops(folder, entrants):
    """In turns, since Crappy's waiting takes most of a core."""
    delays_ms = {name: [] for name in entrants}
    for _ in range(TESTS):
        for name, entrant in entrants.items():
            delays_ms[name] += stop_delays_ms(folder, entrant)
    return {
        name: {"stop_median_ms": np.median(own), "stop_p99_ms": np.percentile(own, 99)}
        for name, own in delays_ms.items()
    }


def measure():
    compileall.compile_dir(ROOT / "src", quiet=1)  # as pip does for the peers
    with tempfile.TemporaryDirectory() as name:
        python = install_peers((folder := Path(name)) / "peers")
        entrants = {
            "pymeasure": Peer(python, "with_pymeasure.py"),
            "crappy": Peer(python, "with_crappy.py"),
            "shearpilot": Shearpilot(on_a_terminal=True),
        }
        parts = costs(folder, entrants | {"shearpilot_to_a_file": Shearpilot(False)}), stops(folder, entrants)
    figures = {f"{name}_{key}": value for part in parts for name in part for key, value in part[name].items()}
    return figures | {"load_average": os.getloadavg()[1]}
