"""What `shearpilot export` of a seven-day test costs."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support import ROOT, SHEARPILOT

REPEATS = 3


def cost_of(run, format_name):
    """CPU seconds and peak megabytes of the whole command."""
    command = [*SHEARPILOT, "export", run, "--format", format_name]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure(rates_hz=(1, 3)):
    figures = {}
    with TemporaryDirectory() as folder:
        for hertz in rates_hz:
            run = Path(folder, f"{hertz}-hz")
            # In a process of its own, since the exports would inherit this one's peak memory.
            command = [sys.executable, "-m", "benchmarks.week", run, str(hertz)]
            subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
            for name in ("csv", "json"):
                cpu_s, megabytes = min(cost_of(run, name) for _ in range(REPEATS))
                figures |= {f"{hertz}_hz_{name}_s": cpu_s, f"{hertz}_hz_{name}_mb": megabytes}
    return figures
