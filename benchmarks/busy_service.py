"""`serve` with many rigs at 20 Hz, a broker and five live pages: missed polls, and the time to a stop."""

import json
import os
import tempfile
import threading
import time
from bisect import bisect_left
from collections import Counter
from contextlib import contextmanager, suppress
from itertools import cycle
from pathlib import Path

import httpx
import numpy as np

from benchmarks.processes import (
    busy_loops,
    cpu_s_of,
    family_of,
    memory_of_processes,
    service,
    simulators,
    write_rigs,
)
from shearpilot.plan.outcomes import StageOutcome
from shearpilot.record.reader import RunReader
from tests.service.mosquitto import Mosquitto

POLL_PERIOD_S = 0.05
PAGES = 5
RIG_COUNTS = (16, 32, 48, 64, 96, 128)
BUSY_LOOPS_A_CORE = (0, 1, 2, 4, 8, 16)
MEASURED_S = 20
MAX_MISSED_PERCENT = 0.1
QUICK = {"box": {"size_mm": 60}, "consolidation": {"until": "time", "minimum_min": 0}}


@contextmanager
def busy_lab(folder, rigs, plan):
    with simulators(rigs) as (ports, stops), Mosquitto(folder) as broker:
        flags = [word for path in write_rigs(folder, ports, POLL_PERIOD_S) for word in ("--rig", path)]
        with service(folder, *flags, "--mqtt", broker.url) as (client, process):
            for number in range(rigs):
                client.post(f"/api/v1/rigs/rig-{number}/runs", json={"plan": plan}).raise_for_status()
            for page in range(PAGES):
                threading.Thread(target=show_page, args=(client.base_url, page % rigs), daemon=True).start()
            yield client, stops, process


def show_page(address, rig):
    """Asks for what a page does, as often, until the service ends. The drawing is another device's work."""
    with suppress(httpx.HTTPError), httpx.Client(base_url=address, trust_env=False) as client:
        while True:
            client.get(f"/api/v1/rigs/rig-{rig}/live").raise_for_status()
            time.sleep(0.5)


def send_bad_bodies(address, answers):
    """The costliest that fit in 256 kB, back to back."""
    box = {"box": {"size_mm": 60}}
    bodies = [
        ("session", {f"{n:x}": 1 for n in range(27_000)}),
        ("plans/check", box | {"stages": [{"normal_stress": 50}] * 10_000}),
        ("plans/check", box | {"stages": [{"holds": [dict.fromkeys("abcdefgh", 1)] * 100}] * 50}),
        ("rigs/rig-0/commands", {"action": [[]] * 80_000}),
    ]
    encoded = [(route, json.dumps(body, separators=(",", ":"))) for route, body in bodies]
    with suppress(httpx.HTTPError), httpx.Client(base_url=address, timeout=600, trust_env=False) as client:
        for route, body in cycle(encoded):
            answers[f"body {client.post(f'/api/v1/{route}', content=body).status_code}"] += 1


def download_reports(address, answers):
    with suppress(httpx.HTTPError), httpx.Client(base_url=address, timeout=600, trust_env=False) as client:
        for run in cycle(client.get("/api/v1/runs").json()):
            answers[
                f"report {client.get('/api/v1/runs/' + run['id'] + '/files/report.pdf').status_code}"
            ] += 1


def time_a_command(client):
    """Milliseconds for a pause over HTTP to be answered, which is after its stop has been sent."""
    route, started_s = "/api/v1/rigs/rig-0/commands", time.perf_counter()
    client.post(route, json={"action": "pause"}).raise_for_status()
    took_ms = 1000 * (time.perf_counter() - started_s)
    client.post(route, json={"action": "continue"}).raise_for_status()
    time.sleep(0.6)  # within the rate limit
    return took_ms


def wait_until(client, condition):
    while not all(map(condition, rigs := client.get("/api/v1/rigs").json())):
        assert not any(rig["state"] == "faulted" for rig in rigs), rigs
        time.sleep(2)


def start_again(client, plan, times):
    """Each rig as soon as it is free. Gives the polls that the tests before the last have missed."""
    left, missed = {rig["name"]: times for rig in client.get("/api/v1/rigs").json()}, 0.0
    while any(left.values()):
        for rig in client.get("/api/v1/rigs").json():
            if left[name := rig["name"]] and "start" in rig["actions"]:
                assert rig["state"] == "completed", rig
                missed += counters(client, f'{{rig="{name}"}}')[1]
                client.post(f"/api/v1/rigs/{name}/runs", json={"plan": plan}).raise_for_status()
                left[name] -= 1
        time.sleep(0.5)
    return missed


def counters(client, label=""):
    lines = [line.split() for line in client.get("/metrics").text.splitlines() if line[0] != "#"]
    names = ("shearpilot_polls_total", "shearpilot_missed_polls_total")
    return np.array(
        [sum(float(line[-1]) for line in lines if line[0].startswith(name + label)) for name in names]
    )


@contextmanager
def shearing_lab(rigs):
    plan = QUICK | {"stages": [{"normal_stress_kpa": 100, "rate_mm_per_min": 1, "end": "limit"}]}
    with tempfile.TemporaryDirectory() as name, busy_lab(Path(name), rigs, plan) as (client, _, parent):
        wait_until(client, lambda rig: rig["phase"] == "shearing" and rig["estimate"])
        yield client, parent
        assert all(rig["phase"] == "shearing" for rig in client.get("/api/v1/rigs").json())


def measure_under_load(rigs=8):
    """Ever more busy loops, at the service's own priority."""
    figures = {}
    with shearing_lab(rigs) as (client, _):
        for count in BUSY_LOOPS_A_CORE:
            before = counters(client)
            with busy_loops(count * os.cpu_count()):
                time.sleep(MEASURED_S)
            polls, missed = counters(client) - before
            figures[f"missed_with_{count}_busy_loops_a_core"] = f"{missed:.0f} of {polls + missed:.0f}"
    return figures


def load_of(rigs):
    """The percentage of polls missed, and that of a core which each rig takes in all the processes."""
    with shearing_lab(rigs) as (client, parent):
        family = family_of(parent.pid)

        def totals():
            return np.array([*counters(client), sum(map(cpu_s_of, family))])

        before = totals()
        time.sleep(MEASURED_S)
        polls, missed, cpu_s = totals() - before
    return 100 * missed / (polls + missed), 100 * cpu_s / (polls * POLL_PERIOD_S)


def measure_capacity():
    """Ever more rigs, until too many polls are missed."""
    figures = {}
    for rigs in RIG_COUNTS:
        missed_percent, cpu_percent = load_of(rigs)
        figures[f"{rigs}_rigs"] = f"{missed_percent:.2f} % missed, {cpu_percent:.2f} % of a core each"
        if missed_percent >= MAX_MISSED_PERCENT:
            break
    return figures


def deciding_times_s(record):
    """When the last reading of each stage was asked for."""
    stages = [outcome for outcome in record.outcomes() if isinstance(outcome, StageOutcome)]
    return [list(record.readings(stage.step))[-1][0].utc_s for stage in stages]


def measure_stops(rigs=8, stages=5, tests=4):
    """From the request for the deciding reading to the stop's arrival, among bad bodies and downloads."""
    shear = {
        "rate_mm_per_min": 5,
        "return_rate_mm_per_min": 30,
        "end": "displacement",
        "end_displacement_mm": 0.35,
    }
    plan = QUICK | {"shear": shear, "finish": "unload", "stages": [{"normal_stress_kpa": 100}] * stages}
    with tempfile.TemporaryDirectory() as folder:
        with busy_lab(Path(folder), rigs, plan) as (client, stops, parent):
            os.nice(10)  # The clients stand for other PCs, so they must not slow the simulators.
            answers = Counter()
            for nuisance in (send_bad_bodies, send_bad_bodies, download_reports):
                threading.Thread(target=nuisance, args=(client.base_url, answers), daemon=True).start()
            pauses_ms = [time_a_command(client) for _ in range(30)]
            missed_earlier = start_again(client, plan, tests - 1)
            wait_until(client, lambda rig: rig["state"] == "completed")
            _, missed = counters(client)
            answered = dict(answers)
            memory = memory_of_processes(parent.pid)
        delays_ms, estimates, polls = [], 0, 0
        for path in Path(folder).rglob("run.sqlite"):
            with RunReader(path) as record:
                arrivals = stops[int(record.about["rig_name"].removeprefix("rig-"))]
                polls += record.reading_count()
                estimates += len(record.estimates())
                delays_ms += [
                    1000 * (arrivals[bisect_left(arrivals, s)] - s) for s in deciding_times_s(record)
                ]
    median_ms, p99_ms, max_ms = np.percentile(delays_ms, [50, 99, 100])
    return {
        "stops": len(delays_ms),
        "fits": estimates,
        "median_ms": median_ms,
        "p99_ms": p99_ms,
        "max_ms": max_ms,
        "polls": polls,
        "missed_polls": int(missed + missed_earlier),
        "http_stop_median_ms": np.median(pauses_ms),
        "http_stop_max_ms": max(pauses_ms),
        "answers": answered,
    } | memory
