"""From a user's Stop to the drive: on an idle PC, on a busy one, and after the web process has died."""

import os
import shutil
import signal
import tempfile
import time
from bisect import bisect_left
from contextlib import suppress
from pathlib import Path

import httpx
import numpy as np

from benchmarks.busy_service import POLL_PERIOD_S, QUICK, wait_until
from benchmarks.processes import busy_loops, children_of, service, simulators, write_rigs
from tests.runtime.running import run_plan

STOPS, BUSY_LOOPS, RUNS, DEATHS = 200, 8, 1000, 3
RIG = "/api/v1/rigs/rig-0"
PLAN = QUICK | {"stages": [{"normal_stress_kpa": 100, "rate_mm_per_min": 0.1, "end": "limit"}]}


def stop_a_move_again_and_again(client):
    """A move by hand, since a test would have to be resumed each time. Gives the times of the requests."""
    asked_s = []
    for _ in range(STOPS):
        while client.post(f"{RIG}/bench", json={"action": "go_to", "position_mm": 19}).is_error:
            time.sleep(0.1)
        time.sleep(0.2)  # within the rate limit
        asked_s.append(time.time())
        client.post("/api/v1/stop").raise_for_status()
    return asked_s


def until_stop_works(client, parent):
    time.sleep(10)  # for the spare
    os.kill(int(children_of(parent.pid)[2]), signal.SIGKILL)
    died_s = time.perf_counter()
    while True:
        with suppress(httpx.HTTPError):
            client.post("/api/v1/stop").raise_for_status()
            return time.perf_counter() - died_s


def time_a_resume(client):
    run = client.post(f"{RIG}/runs", json={"plan": PLAN}).raise_for_status().json()["run"]
    wait_until(client, lambda rig: rig["phase"] == "shearing")
    client.post("/api/v1/stop").raise_for_status()
    while not client.get(RIG).json()["resumable_run"]:
        time.sleep(0.2)
    with busy_loops(BUSY_LOOPS):
        started_s = time.perf_counter()
        client.post(f"/api/v1/runs/{run}/resume").raise_for_status()
        return time.perf_counter() - started_s


def measure():
    asked_s, figures = {}, {}
    with tempfile.TemporaryDirectory() as name, simulators(1) as (ports, stops):
        folder = Path(name)
        (rig,) = write_rigs(folder, ports, POLL_PERIOD_S)
        with service(folder, "--rig", rig) as (client, _):
            figures["busy_resume_s"] = time_a_resume(client)
            client.post("/api/v1/stop").raise_for_status()
            asked_s["idle"] = stop_a_move_again_and_again(client)
            with busy_loops(BUSY_LOOPS):
                asked_s["busy"] = stop_a_move_again_and_again(client)
        run_plan(folder / "one", plan=QUICK | {"stages": [{"normal_stress_kpa": 100, "rate_mm_per_min": 5}]})
        for number in range(RUNS):
            shutil.copytree(folder / "one", folder / "runs" / f"old-{number}")
        with service(folder, "--rig", rig) as (client, parent):
            client.get(RIG)
            figures["after_a_death_max_s"] = max(until_stop_works(client, parent) for _ in range(DEATHS))
    for load, times_s in asked_s.items():
        delays_ms = [1000 * (stops[0][bisect_left(stops[0], time_s)] - time_s) for time_s in times_s]
        figures |= {f"{load}_median_ms": float(np.median(delays_ms)), f"{load}_max_ms": max(delays_ms)}
    return figures
