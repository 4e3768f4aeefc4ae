"""Seeded runs with random faults, through the real drivers in virtual time."""

import random
import sys
import tempfile
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from shearpilot.control.states import State
from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.core.signals import Channel
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.simulator.bench import builtin_rig
from shearpilot.simulator.faults import Fault, FaultKind
from shearpilot.simulator.scenario import Scenario, load_scenario
from tests.service.running import run_plan

SENSORS = ["shear_force", "normal_force", "horizontal_gauge", "vertical_gauge"]
TEST_LENGTH_S = 230
TRAVEL_MM = 6.3
FRESH_WITHIN_S = 3.0


@dataclass(frozen=True)
class Verdict:
    seed: int
    state: State
    readings: int
    violations: list[str]


@dataclass(frozen=True)
class WatchedScenario(Scenario):
    """Keeps every value that its sensors gave, to hold the record against."""

    def make_frame(self, seed=0):
        frame = super().make_frame(seed)
        frame.served, measure = defaultdict(list), frame.measure

        def measure_and_keep(channel):
            frame.served[channel].append((frame.time_s, value := measure(channel)))
            return value

        frame.measure = measure_and_keep
        return frame


def random_fault(rng):
    kind = rng.choice(get_args(FaultKind))
    target = rng.choice(
        SENSORS if kind == "frozen_sensor" else [None, "shear_drive", "normal_load", *SENSORS]
    )
    amounts = {
        "lost_load": rng.uniform(0.3, 1),
        "clock_jump": rng.uniform(-1e5, 1e5),
        "late_reply": rng.uniform(0.1, 3),
    }
    duration_s = None if rng.random() < 0.1 else 10 ** rng.uniform(-0.3, 1.8)
    return Fault(
        kind=kind,
        at_s=rng.uniform(4, TEST_LENGTH_S),
        duration_s=duration_s,
        target=target,
        amount=amounts.get(kind),
    )


def rig_for(seed):
    """Modbus TCP for even seeds, and for odd ones an RTU bus with ASCII gauges."""
    setup = load_rig(SCENARIOS_DIR / "rigs" / "mixed.toml") if seed % 2 else builtin_rig(poll_period_s=0.5)
    document = setup.document()
    document["rig"]["simulator"]["speed"] = 1
    document["rig"]["limits"] |= {"min_travel_mm": -0.3, "max_travel_mm": TRAVEL_MM}
    return RigSetup.from_document(document)


def run_one(seed):
    rng = random.Random(seed)
    faults = [random_fault(rng) for _ in range(rng.randint(1, 4))]
    setup = rig_for(seed)
    # One run in five meets its force limit, unless its load cell freezes: no software can see past that.
    is_blind = any(fault.kind == "frozen_sensor" and fault.target == "shear_force" for fault in faults)
    limit_n = rng.uniform(120, 320) if rng.random() < 0.2 and not is_blind else 1000.0
    plan = {
        "consolidation": {"until": "time", "minimum_min": 0.3},
        "shear": {"rate_mm_per_min": 2, "return_rate_mm_per_min": 5},
        "limits": {"max_shear_force_n": limit_n},
        "stages": [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}],
    }
    scenario = WatchedScenario(**vars(replace(load_scenario("dense-sand"), faults=tuple(faults))))
    with tempfile.TemporaryDirectory() as folder:
        run = run_plan(Path(folder), scenario, plan, setup=setup)
        with RunReader(Path(folder)) as record:
            readings = [reading for reading, _ in record.readings()]
            stored = (record.state, record.reason)
        RunWriter.reopen(Path(folder)).close()  # takes back any rescue file, so that none is left behind
    status, truth = run.status, run.frame.truth
    checks = {
        "ended complete or faulted": status.state in (State.COMPLETED, State.FAULTED),
        "named its cause": status.state is State.COMPLETED
        or (status.reason and "unexpected" not in status.reason),
        "stored its ending": stored == (status.state, status.reason),
        "kept every reading": len(readings) == run.runner.polls,
        "left the motor still": run.run_on_mm <= setup.capabilities().max_move_mm + 1e-3,
        "kept the shear force limit": truth.max_shear_force_n <= limit_n,
        "kept the normal load": truth.max_normal_force_n <= 1.16 * 360,
        "kept the travel limits": -0.3 <= truth.min_position_mm <= truth.max_position_mm <= TRAVEL_MM,
        "accepted no wrong value": not wrong_values(readings, run.frame.served, setup),
    }
    return Verdict(seed, status.state, len(readings), [name for name, held in checks.items() if not held])


def wrong_values(readings, served, setup):
    """Recorded values that their own sensor did not give at about that time."""
    wrong = []
    for channel, sensor in setup.capabilities().sensors.items():
        times_s, values = zip(*served[channel], strict=True)
        for reading in readings:
            value = getattr(reading, channel)
            first = bisect_left(times_s, reading.time_s - FRESH_WITHIN_S)
            near = values[first : bisect_right(times_s, reading.time_s + FRESH_WITHIN_S)]
            tolerance = 1.01 * sensor.resolution + (1e-5 if channel is Channel.DRIVE_POSITION else 0)
            if value is not None and not any(abs(value - given) <= tolerance for given in near):
                wrong.append((reading.time_s, channel, value))
    return wrong


def measure(runs=1000):
    with ProcessPoolExecutor() as pool:
        verdicts = list(pool.map(run_one, range(runs), chunksize=5))
    for verdict in verdicts:
        if verdict.violations:
            print(f"seed {verdict.seed} has not: {', '.join(verdict.violations)}", file=sys.stderr)
    states = Counter(verdict.state for verdict in verdicts)
    return {
        "runs": runs,
        "completed": states[State.COMPLETED],
        "stopped_with_a_cause": states[State.FAULTED],
        "readings_checked": sum(verdict.readings for verdict in verdicts),
        "runs_with_a_violation": sum(bool(verdict.violations) for verdict in verdicts),
    }
