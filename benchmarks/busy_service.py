"""`serve` with many rigs at 20 Hz, a broker and five live pages: missed polls, and the time to a stop."""

import tempfile
import threading
import time
from bisect import bisect_left
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import numpy as np

from benchmarks.processes import service, simulators, write_rigs
from shearpilot.control.outcomes import StageOutcome
from shearpilot.record.reader import RunReader
from tests.service.mosquitto import Mosquitto

POLL_PERIOD_S = 0.05
PAGES = 5
MEASURED_S = 60
MOST_MISSED = 0.001
QUICK = {"box": {"size_mm": 60}, "consolidation": {"until": "time", "minimum_min": 0}}


@contextmanager
def busy_lab(folder, rigs, plan):
    with simulators(rigs) as (ports, stops), Mosquitto(folder) as broker:
        flags = [word for path in write_rigs(folder, ports, POLL_PERIOD_S) for word in ("--rig", path)]
        with service(folder, *flags, "--mqtt", broker.url) as (client, _):
            for number in range(rigs):
                client.post(f"/api/v1/rigs/rig-{number}/runs", json={"plan": plan}).raise_for_status()
            for page in range(PAGES):
                threading.Thread(target=show_page, args=(client.base_url, page % rigs), daemon=True).start()
            yield client, stops


def show_page(address, rig):
    """Asks for what a page does, as often, until the service ends. The drawing is another device's work."""
    with suppress(httpx.HTTPError), httpx.Client(base_url=address, trust_env=False) as client:
        while True:
            client.get(f"/api/v1/rigs/rig-{rig}/live").raise_for_status()
            time.sleep(0.5)


def wait_until(client, condition):
    while not all(map(condition, rigs := client.get("/api/v1/rigs").json())):
        assert not any(rig["state"] == "faulted" for rig in rigs), rigs
        time.sleep(2)


def counters(client):
    lines = [line.split() for line in client.get("/metrics").text.splitlines() if line[0] != "#"]
    names = ("shearpilot_polls_total", "shearpilot_missed_polls_total", "process_cpu_seconds_total")
    return np.array([sum(float(line[-1]) for line in lines if line[0].startswith(name)) for name in names])


def missed_share(rigs):
    """And the share of one core that the service takes."""
    plan = QUICK | {"stages": [{"normal_stress_kpa": 100, "rate_mm_per_min": 1, "end": "limit"}]}
    with tempfile.TemporaryDirectory() as folder, busy_lab(Path(folder), rigs, plan) as (client, _):
        wait_until(client, lambda rig: rig["phase"] == "shearing" and rig["estimate"])
        before = counters(client)
        time.sleep(MEASURED_S)
        polls, missed, cpu_s = counters(client) - before
        assert all(rig["phase"] == "shearing" for rig in client.get("/api/v1/rigs").json())
    return missed / (polls + missed), cpu_s / MEASURED_S


def measure_capacity():
    figures, most = {}, 0
    for rigs in range(32, 129, 16):
        share, cpu = missed_share(rigs)
        figures |= {f"{rigs}_rigs_missed_percent": 100 * share, f"{rigs}_rigs_cpu_cores": cpu}
        if share >= MOST_MISSED:
            break
        most = rigs
    return figures | {"most_rigs_held": most}


def measure_stops(rigs=8, stages=40):
    """From just before the request for the deciding reading, to the stop's arrival in the simulator."""
    shear = {
        "rate_mm_per_min": 5,
        "return_rate_mm_per_min": 30,
        "end": "displacement",
        "end_displacement_mm": 0.35,
    }
    plan = QUICK | {"shear": shear, "stages": [{"normal_stress_kpa": 100}] * stages}
    with tempfile.TemporaryDirectory() as folder:
        with busy_lab(Path(folder), rigs, plan) as (client, stops):
            wait_until(client, lambda rig: rig["state"] == "completed")
        delays_ms, estimates = [], 0
        for path in Path(folder).rglob("run.sqlite"):
            with RunReader(path) as record:
                arrivals = stops[int(record.about["rig_name"].removeprefix("rig-"))]
                estimates += len(record.estimates())
                for stage in (o for o in record.outcomes() if isinstance(o, StageOutcome)):
                    *_, (deciding, _) = record.readings(stage.step)
                    delays_ms.append(
                        1000 * (arrivals[bisect_left(arrivals, deciding.utc_s)] - deciding.utc_s)
                    )
    median_ms, p99_ms, most_ms = np.percentile(delays_ms, [50, 99, 100])
    return {
        "stops": len(delays_ms),
        "fits": estimates,
        "median_ms": median_ms,
        "p99_ms": p99_ms,
        "most_ms": most_ms,
    }
