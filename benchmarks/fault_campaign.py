"""Seeded runs on imperfect frames, through the real drivers in virtual time.

The healthy set counts runs that were stopped, or doubted by the monitor. In the faulted set, ten seeds share
the frame of the first of them, and each is judged against that case's run with no fault. Only a run's
results, its events and the simulator's truth are read.

    python -m benchmarks.fault_campaign healthy --first 0 --count 150 --processes 2
    python -m benchmarks.fault_campaign faulted --explain 17
"""

import argparse
import gc
import pickle
import sys
import tempfile
import time
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, pairwise
from pathlib import Path
from unittest.mock import patch

from benchmarks.fault_cases import could_be_shown, faults_of, force_limit_of
from benchmarks.frame_cases import TRAVEL_MM, case_of
from benchmarks.technician import Technician
from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import SENSOR_NAMES, Channel
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.plan.states import State
from shearpilot.predict.methods import fit_curve
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.model import Results
from shearpilot.simulator.scenario import Scenario
from tests.runtime.running import run_plan
from tests.savings import no_commit_for_each_move

RUNS_OF_A_CASE = 10
PEAK_WITHIN, ANGLE_WITHIN_DEG, DISPLACEMENT_WITHIN_MM = 0.03, 1.0, 0.1
CLEAN_REPEATS = 4
FRESH_WITHIN_S = 3.0
CONNECTING_S = 1.0  # by which the test's clock starts after the simulator's


@dataclass
class Run:
    results: Results | None  # None if the start was refused
    violations: list[str]
    events: list[Event]
    technician: Technician
    readings: int = 0
    length_s: float = 0.0
    start_error: str = ""

    @property
    def is_complete(self):
        return self.results is not None and self.results.state is State.COMPLETED

    @property
    def sensor_doubts(self):
        findings = [finding for stage in self.results.stages for finding in stage.findings]
        return [finding for finding in findings if finding.source == "sensor" and finding.verdict != "sound"]


@dataclass(frozen=True)
class WatchedScenario(Scenario):
    """Keeps every value that its sensors gave, to hold the record against."""

    seed: int = 0

    def make_frame(self, seed=0):
        frame = super().make_frame(self.seed)
        frame.served, measure = defaultdict(list), frame.measure

        def measure_and_keep(channel):
            frame.served[channel].append((frame.time_s, value := measure(channel)))
            return value

        frame.measure = measure_and_keep
        return frame


def play(case, faults=(), limit_n=None):
    plan = case.plan | ({"limits": {"max_shear_force_n": limit_n}} if limit_n else {})
    scenario = WatchedScenario(**vars(replace(case.scenario, faults=tuple(faults))), seed=case.seed)
    technician = Technician(case, faults)
    with tempfile.TemporaryDirectory() as folder:
        try:
            run = run_plan(
                Path(folder), scenario, plan, setup=case.setup, watch=technician.watch, then=technician.fix
            )
        except (InputError, RigError) as error:
            return Run(None, [], [], technician, start_error=str(error))
        results = run.results
        with RunReader(Path(folder)) as record:
            readings = [reading for reading, _ in record.readings()]
            stored = (record.state, record.reason)
        RunWriter.reopen(Path(folder)).close()  # takes back any rescue file, so that none is left behind
    status, truth, events = run.status, run.frame.truth, run.of(Event)
    # Software cannot hold a limit against a drive that runs by itself, or that it cannot reach or read.
    is_in_hand = case.rig != "manual" and not any(
        fault.kind == "runaway"
        or (fault.target == "shear_drive" and fault.kind in ("shifted_zero", "changed_scale", "restart"))
        for fault in faults
    )
    # After a resume, the test's clock is no longer the simulator's.
    resumed_s = next((event.time_s for event in events if event.kind == "resumed"), float("inf"))
    first_part = [reading for reading in readings if reading.time_s < resumed_s]
    checks = {
        "ended complete or faulted": status.state in (State.COMPLETED, State.FAULTED),
        "named its cause": status.state is State.COMPLETED
        or "unexpected" not in str(status.reason or "unexpected"),
        "stored its ending": stored == (status.state, status.reason),
        "kept every reading": len(readings) == len(run.of(Sample)),
        "kept the motor still after a stop": case.rig == "manual" or not technician.moved_after_a_stop,
        "left the motor still": not is_in_hand
        or run.run_on_mm <= case.setup.capabilities().max_move_mm + 1e-3,
        "kept the shear force limit": not is_in_hand
        or truth.max_shear_force_n <= plan["limits"]["max_shear_force_n"],
        "kept the normal load": "boundary" in plan["shear"]
        or truth.max_normal_force_n <= 1.16 * case.max_normal_force_n,
        "kept the travel limits": not is_in_hand
        or TRAVEL_MM[0] <= truth.min_position_mm <= truth.max_position_mm <= TRAVEL_MM[1],
        "recorded no wrong value": not wrong_values(first_part, run.frame.served, case.setup),
    }
    violations = [name for name, held in checks.items() if not held]
    return Run(results, violations, events, technician, len(readings), readings[-1].time_s if readings else 0)


def wrong_values(readings, served, setup):
    """Recorded values that their own sensor did not give during that poll, or just before."""
    wrong = []
    for channel, sensor in setup.capabilities().sensors.items():
        if channel is Channel.DRIVE_POSITION and not setup.drive:
            continue  # It is reckoned, and no sensor gave it.
        times_s, values = [time_s for time_s, _ in served[channel]], [value for _, value in served[channel]]
        tolerance = 1.01 * sensor.resolution + (1e-5 if channel is Channel.DRIVE_POSITION else 0)
        for reading, following in pairwise(readings):
            value = getattr(reading, channel)
            first = bisect_left(times_s, reading.time_s - FRESH_WITHIN_S)
            near = values[first : bisect_right(times_s, following.time_s + CONNECTING_S)]
            if value is not None and not any(
                abs(value - given) <= tolerance or _is_clipped(value, given) for given in near
            ):
                wrong.append((reading.time_s, channel, value))
    return wrong


def _is_clipped(value, given):
    """A value beyond an instrument's range comes out at the end of it."""
    return abs(given) > 999 and 0 < value / given < 1


def errors(results, clean):
    """Where a result is further from the run with no faults than a sound one may be."""
    found = [
        f"stage {stage.stage}: {stage.peak_shear_stress_kpa:.1f} kPa for {true.peak_shear_stress_kpa:.1f}"
        for stage, true in zip(results.stages, clean.stages, strict=True)
        if true.peak_shear_stress_kpa
        and abs(stage.peak_shear_stress_kpa / true.peak_shear_stress_kpa - 1) > PEAK_WITHIN
    ]
    if clean.envelope:
        angle, true_angle = results.envelope.friction_angle_deg, clean.envelope.friction_angle_deg
        if abs(angle - true_angle) > ANGLE_WITHIN_DEG:
            found.append(f"φ' is {angle:.1f}° for {true_angle:.1f}°")
    return found


def travel_errors(run, case):
    """With no gauge, anything from the box's travel to the drive's is right."""
    found = []
    for stage in run.results.stages:
        box_mm, drive_mm = run.technician.travel_mm[stage.stage]
        low_mm, high_mm = sorted((box_mm, box_mm if case.setup.file.horizontal_gauge else drive_mm))
        margin_mm = DISPLACEMENT_WITHIN_MM + 0.05 * box_mm
        if not low_mm - margin_mm <= stage.stop_displacement_mm <= high_mm + margin_mm:
            found.append(f"stage {stage.stage} gives {stage.stop_displacement_mm:.2f} mm for {box_mm:.2f}")
    return found


@lru_cache(maxsize=20)
def clean_run(seed, repeat=0):
    """A repeat differs in its sensors' noise alone."""
    return play(replace(case_of(seed), seed=seed + repeat * 10**9))


def judge_healthy(seed):
    """How it ended, why, and the run. Of the endings, only "passed" and "doubted_otherwise" are right."""
    run = clean_run(seed)
    if run.results is None:
        return "refused", [run.start_error], run
    if run.technician.resumes or not run.is_complete:
        return "stopped", [str(event.message) for event in run.events if event.kind == "fault"][:1], run
    if run.sensor_doubts:
        return "doubted_by_the_monitor", list(dict.fromkeys(str(f.reason) for f in run.sensor_doubts)), run
    if suspensions := [str(event.message) for event in run.events if "suspended" in str(event.message)]:
        return "suspended_for_a_while", suspensions[:1], run
    if run.results.verdict != "sound":
        return "doubted_otherwise", list(map(str, run.results.verdict_reasons)), run
    if wrong := travel_errors(run, case_of(seed)):
        return "sound_and_wrong", wrong, run
    return "passed", [], run


def judge_faulted(seed):
    """The same. "sound_and_wrong" is the ending that must not happen."""
    case = case_of(seed - seed % RUNS_OF_A_CASE)
    clean = clean_run(case.seed)
    faults = faults_of(seed, case, clean.length_s if clean.is_complete else case.nominal_length_s)
    limit_n = force_limit_of(seed, faults)
    run = play(case, faults, limit_n)
    if not run.is_complete:
        return "stopped", [], run
    if run.results.verdict != "sound":
        return run.results.verdict, [], run
    if not clean.is_complete:
        return "sound_with_no_clean_run_to_compare", [], run
    if not (wrong := _errors_if_sound(run, clean, case)):
        return "sound_and_right", [], run
    # A fault that no sensor could show excuses the run only if the others alone do not make it wrong.
    visible = [fault for fault in faults if could_be_shown(fault, case, _true_value(run, fault))]
    if visible != faults and not (visible and _errors_if_sound(play(case, visible, limit_n), clean, case)):
        return "sound_and_wrong_with_no_sensor_to_show_it", wrong, run
    # Any fault changes the noise that falls on each reading, and on a poor frame that alone moves a peak.
    repeats = (clean_run(case.seed, repeat) for repeat in range(1, CLEAN_REPEATS + 1))
    if any(repeat.is_complete and not _errors_if_sound(run, repeat, case) for repeat in repeats):
        return "sound_and_like_a_repeat_with_no_fault", wrong, run
    return "sound_and_wrong", wrong, run


def _errors_if_sound(run, clean, case):
    if not run.is_complete or run.results.verdict != "sound":
        return []
    return errors(run.results, clean.results) + travel_errors(run, case)


def _true_value(run, fault):
    return getattr(run.technician.truth_at[id(fault)], SENSOR_NAMES.get(fault.target, ""), 0.0)


JUDGES = {"healthy": judge_healthy, "faulted": judge_faulted}
NOT_LISTED = ("passed", "doubted_otherwise", "sound_and_right", "doubtful", "invalid")


def _remembering(fit):
    """Until its first fault, a run repeats the fits of the run with none."""
    known = {}

    def fit_once(*arguments):
        key = pickle.dumps(arguments)
        return known[key] if key in known else known.setdefault(key, fit(*arguments))

    return fit_once


def _count(name, seeds):
    counts, started_s = Counter(), time.process_time()
    gc.freeze()  # or each collection goes through every library
    with patch("shearpilot.predict.stage.fit_curve", _remembering(fit_curve)), no_commit_for_each_move():
        for seed in seeds:
            ending, reasons, run = JUDGES[name](seed)
            counts.update([ending, "runs"], readings=run.readings, resumed=bool(run.technician.resumes))
            is_wrong = ending == "sound_and_wrong" or (name, ending) == ("healthy", "stopped")
            counts.update(runs_with_a_violation=is_wrong or bool(run.violations))
            if run.violations or (reasons and ending not in NOT_LISTED):
                details = [*reasons, *(f"has not {violation}" for violation in run.violations)]
                rig = run.technician.case.rig
                print(f"{name} {seed} ({rig}): {ending}: {'; '.join(details)}", file=sys.stderr, flush=True)
    counts["cpu_s"] = time.process_time() - started_s
    return counts


def count(name, first, runs, processes=None):
    batches = [list(seeds) for _, seeds in groupby(range(first, first + runs), lambda s: s // RUNS_OF_A_CASE)]
    total = Counter()
    with nullcontext() if processes == 1 else ProcessPoolExecutor(processes) as pool:
        for counts in (pool.map if pool else map)(_count, [name] * len(batches), batches):
            total.update(counts)
    return {key: round(number) for key, number in sorted(total.items())}


def measure():
    healthy, faulted = count("healthy", 0, 200), count("faulted", 0, 600)
    figures = {f"healthy_{key}": n for key, n in healthy.items()} | {
        f"faulted_{k}": n for k, n in faulted.items()
    }
    return figures | {
        "runs_with_a_violation": healthy["runs_with_a_violation"] + faulted["runs_with_a_violation"]
    }


def explain(name, seed):
    ending, reasons, run = JUDGES[name](seed)
    case = run.technician.case
    print(f"{name} {seed}: {case.soil}, on {case.rig} with {', '.join(case.setup.file.roles)}")
    print(f"  polled every {case.setup.poll_period_s} s; frame check: {bool(case.setup.file.frame_checks)}")
    print(f"  {case.plan}")
    for key, value in case.scenario.frame.model_dump(exclude_defaults=True).items():
        print(f"  {key} = {value}")
    for fault in run.technician.faults:
        print(f"  {fault}; could be shown: {could_be_shown(fault, case, _true_value(run, fault))}")
    for event in run.events:
        print(f"  {event.time_s:7.1f}  {event.message}")
    verdict_reasons = run.results.verdict_reasons if run.results else ()
    print(
        f"  {ending}", *reasons, *verdict_reasons, *(f"has not {name}" for name in run.violations), sep="\n  "
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", choices=JUDGES)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=150, help="how many runs")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--explain", type=int, nargs="+", metavar="SEED", help="show these runs in detail")
    options = parser.parse_args()
    for seed in options.explain or ():
        explain(options.set, seed)
    if not options.explain:
        for key, number in count(options.set, options.first, options.count, options.processes).items():
            print(f"{key:44}{number}")


if __name__ == "__main__":
    main()
