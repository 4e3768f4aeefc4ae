"""Seeded runs with random faults, through the real drivers in virtual time.

Each is judged by the simulator's own state, and by the same case run with no faults.
To look at some: python -m benchmarks.fault_campaign SEED...
"""

import asyncio
import pickle
import sys
import tempfile
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import get_args
from unittest.mock import patch

from benchmarks.fault_cases import TRAVEL_MM, case_of, faults_of, force_limit_of
from shearpilot.core.errors import CommandRefusedError, ShearpilotError
from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.plan.outcomes import Event, Sample, StageOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.predict.methods import fit_curve
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.model import Results
from shearpilot.results.verdicts import CALIBRATION_UNSEEN, UNSEEN_WITHOUT
from shearpilot.simulator.faults import WireFault
from shearpilot.simulator.scenario import Scenario
from tests.runtime.running import run_plan
from tests.savings import no_commit_for_each_move

RUNS_OF_A_CASE = 10
PEAK_WITHIN, ANGLE_WITHIN_DEG = 0.03, 1.0
FRESH_WITHIN_S = 3.0
CONNECTING_S = 1.0  # by which the test's clock starts after the simulator's
STILL_AFTER_S = 1.1  # two polls
RECONNECTED_AFTER_S = 15.0
DISPLACEMENT_WITHIN_MM = 0.1
PAUSE_S = 10.0
LEAST_SEEN_STEP_N = 3.0  # ten times the noise of the simulated load cell
MOST_PROMPTS = 10
LONGEST_RUN_S = 3000.0


@dataclass
class Run:
    results: Results
    violations: list[str]
    readings: int
    length_s: float
    unloaded_s: (
        dict  # for each sensor, the times at which it stood at its zero or was taking up its first load
    )
    events: list[Event]
    resumes: int
    travel_mm: dict  # the box's own, in each stage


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


@dataclass
class Technician:
    """Answers prompts, pauses once, resumes after a fault, and watches the frame itself."""

    case: object
    faults: list
    has_paused: bool = False
    halted_s: float | None = None
    moved_after_a_stop: bool = False
    resumes: int = 0
    stage_from_mm: dict = field(default_factory=dict)
    stage_travel_mm: dict = field(default_factory=dict)
    unloaded_s: dict = field(default_factory=lambda: defaultdict(list))

    def watch(self, runner, frame, update):
        if isinstance(update, Sample):
            self._watch_frame(runner, frame, update)
        elif isinstance(update, StageOutcome):
            self.stage_travel_mm[update.stage] = self._gauged_mm(frame) - self.stage_from_mm[update.stage]
        elif isinstance(update, Event) and update.kind == "prompt":
            if self.case.setup.file.dead_weights:
                is_hanging = str(update.message).startswith("Hang")
                frame.hang(3.6 * runner.status().target_normal_stress_kpa if is_hanging else 0)
            gives_up = (runner.status().prompt_id or 0) > MOST_PROMPTS
            asyncio.get_running_loop().call_later(
                2, self._command, runner, "emergency_stop" if gives_up else "confirm"
            )

    async def mend(self, resume, frame):
        """A shifted gauge gets a new zero. What else is still wrong is left for `resume` to refuse."""
        state = self.state
        while state is State.FAULTED and self.resumes < 2:
            await asyncio.sleep(70)
            self.halted_s = None
            shifted = {
                fault.target
                for fault in self.faults
                if fault.kind in ("shifted_zero", "restart")
                and "gauge" in fault.target
                and fault.at_s < frame.time_s
            }
            for options in (ResumeOptions(), ResumeOptions(new_zero=sorted(shifted))):
                with suppress(ShearpilotError):
                    state = await resume(options)
                    break
            else:
                return
            self.resumes += 1

    def _gauged_mm(self, frame):
        return (
            frame.truth.horizontal_mm
            if self.case.setup.file.horizontal_gauge
            else frame.truth.drive_position_mm
        )

    def _command(self, runner, action):
        with suppress(CommandRefusedError):
            runner.submit(OperatorCommand(action=action), Message("text", text="the technician"))

    def _watch_frame(self, runner, frame, sample):
        self.state, now_s = runner.state, frame.time_s
        if now_s > LONGEST_RUN_S:
            runner.interrupt(Message("text", text="it never ends"))
        if sample.phase is Phase.SHEARING:
            self.stage_from_mm.setdefault(sample.stage, self._gauged_mm(frame))
        is_first_load = self.case.plan["stages"][sample.stage - 1].get("specimen") or sample.stage == 1
        if sample.phase is Phase.PREPARING or (sample.phase is Phase.LOADING and is_first_load):
            self.unloaded_s["normal_force"].append(now_s)
        if abs(frame.truth.horizontal_mm) < 0.1:
            self.unloaded_s["horizontal_gauge"].append(now_s)
        if self._is_lost_in_noise(frame.truth.shear_force_n):
            self.unloaded_s["shear_force"].append(now_s)
        if now_s > self.case.pause_at_s and not self.has_paused and self.state is State.RUNNING:
            self.has_paused = True
            self._command(runner, "pause")
            asyncio.get_running_loop().call_later(PAUSE_S, self._command, runner, "continue")
        if runner.state is State.RUNNING and sample.phase not in (Phase.LOADING, Phase.CONSOLIDATING):
            self.halted_s = None
        elif self.halted_s is None or self._is_out_of_reach(now_s):
            self.halted_s = now_s
        elif frame.moving and now_s > self.halted_s + STILL_AFTER_S:
            self.moved_after_a_stop = True

    def _is_lost_in_noise(self, force_n):
        """A change of scale shows only by the step that it makes."""
        factors = [
            fault.amount
            for fault in self.faults
            if (fault.kind, fault.target) == ("changed_scale", "shear_force")
        ]
        return any(abs((factor - 1) * force_n) < LEAST_SEEN_STEP_N for factor in factors)

    def _is_out_of_reach(self, now_s):
        return any(
            fault.at_s
            <= now_s
            < (fault.at_s + 2 if fault.kind == "runaway" else fault.until_s + RECONNECTED_AFTER_S)
            for fault in self.faults
            if fault.kind in (*get_args(WireFault), "restart", "runaway")
        )


def play(case, faults=(), limit_n=None):
    plan = case.plan | ({"limits": {"max_shear_force_n": limit_n}} if limit_n else {})
    scenario = WatchedScenario(**vars(replace(case.scenario, faults=tuple(faults))), seed=case.seed)
    technician = Technician(case, faults)
    with tempfile.TemporaryDirectory() as folder:
        run = run_plan(
            Path(folder), scenario, plan, setup=case.setup, watch=technician.watch, then=technician.mend
        )
        results = run.results
        with RunReader(Path(folder)) as record:
            readings = [reading for reading, _ in record.readings()]
            stored = (record.state, record.reason)
        RunWriter.reopen(Path(folder)).close()  # takes back any rescue file, so that none is left behind
    status, truth = run.status, run.frame.truth
    kinds = {fault.kind for fault in faults}
    # Software cannot hold a limit against a drive that runs by itself, or that it cannot reach or read.
    is_in_hand = "runaway" not in kinds and not any(
        f.target == "shear_drive" and f.kind in ("shifted_zero", "changed_scale", "restart") for f in faults
    )
    first_part = [r for r in readings if not technician.resumes or r.time_s < _first_gap_s(run)]
    checks = {
        "ended complete or faulted": status.state in (State.COMPLETED, State.FAULTED),
        "named its cause": status.state is State.COMPLETED
        or "unexpected" not in str(status.reason or "unexpected"),
        "stored its ending": stored == (status.state, status.reason),
        "kept every reading": len(readings) == len(run.of(Sample)),
        "kept the motor still after a stop": not technician.moved_after_a_stop,
        "left the motor still": not is_in_hand
        or run.run_on_mm <= case.setup.capabilities().max_move_mm + 1e-3,
        "kept the shear force limit": not is_in_hand
        or truth.max_shear_force_n <= plan["limits"]["max_shear_force_n"],
        "kept the normal load": "boundary" in plan["shear"] or truth.max_normal_force_n <= 1.16 * 720,
        "kept the travel limits": not is_in_hand
        or TRAVEL_MM[0] <= truth.min_position_mm <= truth.max_position_mm <= TRAVEL_MM[1],
        "recorded no wrong value": not wrong_values(first_part, run.frame.served, case.setup),
    }
    violations = [name for name, held in checks.items() if not held]
    return Run(
        results,
        violations,
        len(readings),
        readings[-1].time_s,
        technician.unloaded_s,
        run.of(Event),
        technician.resumes,
        technician.stage_travel_mm,
    )


def _first_gap_s(run):
    """After it, the test's clock is no longer the simulator's."""
    return next(event.time_s for event in run.of(Event) if event.kind == "resumed")


def wrong_values(readings, served, setup):
    """Recorded values that their own sensor did not give during that poll, or just before."""
    wrong = []
    for channel, sensor in setup.capabilities().sensors.items():
        if channel is Channel.DRIVE_POSITION and not setup.drive:
            continue  # It is reckoned, and no sensor gave it.
        times_s, values = zip(*served[channel], strict=True)
        for reading, following in pairwise(readings):
            value = getattr(reading, channel)
            first = bisect_left(times_s, reading.time_s - FRESH_WITHIN_S)
            near = values[first : bisect_right(times_s, following.time_s + CONNECTING_S)]
            tolerance = 1.01 * sensor.resolution + (1e-5 if channel is Channel.DRIVE_POSITION else 0)
            # A value beyond an instrument's range comes out at the end of it.
            if value is not None and not any(
                abs(value - given) <= tolerance or _is_clipped(value, given) for given in near
            ):
                wrong.append((reading.time_s, channel, value))
    return wrong


def _is_clipped(value, given):
    return abs(given) > 999 and 0 < value / given < 1


def errors(results, clean):
    """Where a result is further from the run with no faults than a sound one may be."""
    found = [
        f"stage {stage.stage}: {stage.peak_shear_stress_kpa:.1f} kPa for {true.peak_shear_stress_kpa:.1f}"
        for stage, true in zip(results.stages, clean.stages, strict=True)
        if abs(stage.peak_shear_stress_kpa / true.peak_shear_stress_kpa - 1) > PEAK_WITHIN
    ]
    angle, true_angle = results.envelope.friction_angle_deg, clean.envelope.friction_angle_deg
    return found + [f"φ' is {angle:.1f}° for {true_angle:.1f}°"] * (
        abs(angle - true_angle) > ANGLE_WITHIN_DEG
    )


def travel_errors(run):
    return [
        f"stage {stage.stage} gives {stage.stop_displacement_mm:.2f} mm of travel for {true_mm:.2f}"
        for stage in run.results.stages
        if abs(stage.stop_displacement_mm - (true_mm := run.travel_mm[stage.stage]))
        > DISPLACEMENT_WITHIN_MM + 0.05 * true_mm
    ]


def goes_unchecked(fault, case, run):
    """What the verdict must say if this rig has no sensor that could show the fault; else None."""
    file = case.setup.file
    if fault.kind == "lost_load" and not file.normal_force:
        return UNSEEN_WITHOUT["normal_force"]
    if fault.kind in ("changed_scale", "shifted_zero", "restart") and fault.target == "shear_drive":
        return None if file.horizontal_gauge else UNSEEN_WITHOUT["horizontal_gauge"]
    is_calibration = fault.kind == "changed_scale" or (fault.kind, fault.target) == (
        "shifted_zero",
        "normal_force",
    )
    if is_calibration and any(abs(fault.at_s - at_s) < 0.6 for at_s in run.unloaded_s.get(fault.target, ())):
        return CALIBRATION_UNSEEN
    return None


@cache
def clean_run(case_seed):
    run = play(case_of(case_seed))
    return replace(run, violations=run.violations + travel_errors(run))


def is_false_alarm(run):
    findings = [finding for stage in run.results.stages for finding in stage.findings]
    was_stopped = (
        run.resumes
        or run.results.state is not State.COMPLETED
        or any("suspended" in str(e.message) for e in run.events)
    )
    return bool(was_stopped) or any(f.source == "sensor" and f.verdict != "sound" for f in findings)


def run_one(seed):
    """How it ended, what it has not done that it must, and the run."""
    case, clean = case_of(seed // RUNS_OF_A_CASE), clean_run(seed // RUNS_OF_A_CASE)
    faults = faults_of(seed, case, clean.length_s)
    run = play(case, faults, force_limit_of(seed, faults))
    results, violations = run.results, list(run.violations)
    ending = results.verdict if results.state is State.COMPLETED else "stopped"
    if ending == "sound" and (wrong := errors(results, clean.results) + travel_errors(run)):
        if any(goes_unchecked(fault, case, run) in results.unchecked for fault in faults):
            ending = "wrong_and_said_to_be_unchecked"
        else:
            violations.append(f"been right, though it is called sound: {', '.join(wrong)}")
    return ending, violations, run


def _run_case(case_seed):
    with patch("shearpilot.predict.stage.fit_curve", _remembering(fit_curve)), no_commit_for_each_move():
        return _count_case(case_seed)


def _remembering(fit):
    """Until its first fault, a run repeats the fits of the run with none."""
    known = {}

    def fit_once(*arguments):
        key = pickle.dumps(arguments)
        return known[key] if key in known else known.setdefault(key, fit(*arguments))

    return fit_once


def _count_case(case_seed):
    counts, clean = Counter(), clean_run(case_seed)
    counts.update(
        runs_with_no_fault=1, false_alarms=is_false_alarm(clean), runs_with_a_violation=bool(clean.violations)
    )
    counts.update(runs_with_no_fault_called_sound=clean.results.verdict == "sound")
    if is_false_alarm(clean) or clean.violations:
        print(
            f"case {case_seed}, with no fault: {clean.violations} {clean.results.verdict_reasons}",
            file=sys.stderr,
        )
    for seed in range(RUNS_OF_A_CASE * case_seed, RUNS_OF_A_CASE * (case_seed + 1)):
        ending, violations, run = run_one(seed)
        counts.update([ending, "runs_with_faults"], readings=run.readings, resumed=bool(run.resumes))
        counts.update(runs_with_a_violation=bool(violations))
        if violations:
            print(f"seed {seed} has not: {'; '.join(violations)}", file=sys.stderr, flush=True)
    return counts


def measure(runs=600, first=4000):
    total = Counter()
    with ProcessPoolExecutor() as pool:
        for counts in pool.map(_run_case, range(first // RUNS_OF_A_CASE, (first + runs) // RUNS_OF_A_CASE)):
            total.update(counts)
    return {name: int(count) for name, count in sorted(total.items())}


def explain(seed):
    case = case_of(seed // RUNS_OF_A_CASE)
    ending, violations, run = run_one(seed)
    print(f"seed {seed}: {case.soil}, on {case.setup.name} with {', '.join(case.setup.file.roles)}")
    print(
        f"  {case.plan['shear']}, {len(case.plan['stages'])} stages, {case.scenario.backlash_mm} mm of slack"
    )
    for fault in faults_of(seed, case, clean_run(case.seed).length_s):
        print(f"  {fault}")
    for event in run.events:
        print(f"  {event.time_s:7.1f}  {event.message}")
    print(
        f"  {ending}", *run.results.verdict_reasons, *(f"has not: {name}" for name in violations), sep="\n  "
    )


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        explain(int(argument))
