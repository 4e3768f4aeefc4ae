"""A seven-day test in virtual time, and then its report, export and page."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.processes import memory_mb, memory_of_processes, service, write_rigs
from tests.support import ROOT, SHEARPILOT, free_port

DAY_S = 86_400


def plan_tables(shortened):
    return {
        "consolidation": {"until": "time", "minimum_min": 19.5 * 60 / shortened},
        "shear": {"rate_mm_per_min": 0.002 * shortened, "return_rate_mm_per_min": 0.007 * shortened},
    }


async def run_week(folder, hertz, shortened=1):
    """Memory, record size and CPU time at the end of each day."""
    from shearpilot.plan.model import Plan
    from shearpilot.runtime.runner import Runner
    from shearpilot.runtime.simulated import rig_to_suit
    from shearpilot.runtime.start import NewRun
    from shearpilot.runtime.timing import SimulationOptions, Timing
    from shearpilot.simulator.played_rig import play_rig
    from shearpilot.simulator.scenario import load_scenario

    scenario = replace(load_scenario("soft-clay"), poll_period_s=1 / hertz)
    plan, timing = Plan.model_validate(scenario.plan | plan_tables(shortened)), Timing.in_virtual_time()
    days, started_s = [], time.process_time()

    def note_each_day(update):
        if getattr(update, "time_s", 0) >= DAY_S / shortened * (len(days) + 1):
            size_mb = sum(file.stat().st_size for file in folder.glob("run.sqlite*")) / 1e6
            days.append(
                [round(x, 1) for x in (memory_mb(key="VmRSS"), size_mb, time.process_time() - started_s)]
            )

    async with play_rig(
        rig_to_suit(scenario, plan), scenario.make_frame(), timing.clock, in_memory=True
    ) as played_rig:
        simulation = SimulationOptions(played_rig.connector, durable=False)
        runner = Runner(NewRun(plan, played_rig.setup, folder), timing, simulation)
        runner.listeners.append(note_each_day)
        assert await runner.run() == "completed", runner.status().reason
    memory, size, seconds = zip(*days, strict=True)
    return {
        "days": timing.clock.now() / DAY_S,
        "readings": runner.polls,
        "peak_mb": memory_mb(),
        "memory_mb_by_day": memory,
        "record_mb_by_day": size,
        "cpu_s_by_day": seconds,
    }


def cost_of(*arguments):
    """CPU seconds and peak megabytes."""
    with subprocess.Popen([*SHEARPILOT, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def cost_of_page(folder):
    """All that the page asks of the service to list the run and show its results."""
    with service(folder, "--rig", *write_rigs(folder, [free_port()], 1.0)) as (client, process):
        started_s = time.perf_counter()
        for route in ("/", "/api/v1/rigs", "/api/v1/runs", "/api/v1/runs/week/files/results.json"):
            client.get(route).raise_for_status()
        return time.perf_counter() - started_s, memory_of_processes(process.pid)["web_mb"]


def measure(rates_hz=(1, 10)):
    figures = {}
    for hertz in rates_hz:
        with tempfile.TemporaryDirectory() as folder:
            run = Path(folder) / "runs" / "week"
            command = [sys.executable, "-m", "benchmarks.week", run, str(hertz)]
            found = json.loads(subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)
            costs = {"report": cost_of("report", run), "page": cost_of_page(Path(folder))}
            costs |= {name: cost_of("export", run, "--format", name) for name in ("csv", "json")}
        for name, (seconds, megabytes) in costs.items():
            found |= {f"{name}_s": seconds, f"{name}_mb": megabytes}
        figures |= {f"{hertz}_hz_{name}": value for name, value in found.items()}
    return figures


if __name__ == "__main__":
    from shearpilot.core.loops import run_in_virtual_time

    print(json.dumps(run_in_virtual_time(run_week(Path(sys.argv[1]), float(sys.argv[2])))))
