"""Run every benchmark, or those named, on an otherwise idle machine: python -m benchmarks [NAME...]"""

import os
import platform
import subprocess
import sys
from importlib import import_module

BENCHMARKS = {
    "waits": "waits.measure",
    "stop": "busy_service.measure_stops",
    "emergency": "emergency_stop.measure",
    "peers": "peers.measure",
    "rigs": "busy_service.measure_capacity",
    "load": "busy_service.measure_under_load",
    "fuzz": "fuzz.measure",
    "between": "between_stages.measure",
    "faults": "fault_campaign.measure",
    "mutations": "mutations.measure",
    "week": "week.measure",
}


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    if len(names) != 1:  # each in a process of its own, so that none inherits another's memory
        return max(
            subprocess.call([sys.executable, "-m", "benchmarks", name]) for name in names or BENCHMARKS
        )
    module, function = BENCHMARKS[names[0]].split(".")
    print(
        f"{names[0]} ({os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()})",
        flush=True,
    )
    figures = getattr(import_module(f"benchmarks.{module}"), function)()
    for name, value in figures.items():
        print(f"  {name:44} {f'{value:.4g}' if isinstance(value, float) else value}")
    return int(bool(figures.get("runs_with_a_violation") or figures.get("survivors")))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
