"""Releasing against returning, on a simulated silt that each stage damages: the figures of docs/plans.md."""

import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from shearpilot.simulator.scenario import load_scenario
from tests.runtime.running import run_plan
from tests.savings import no_commit_for_each_move

WAYS = {
    "release": {},
    "return": {"then": "return_to_zero"},
    "full_return": {"then": "return_to_zero", "reverse_stress_limit": 10},
}
STIFFNESS_NUMBERS = (1000, 1300, 1700, 2200, 3000, 4000)  # first peaks from 4 mm down to 1 mm


def _errors(stiffness_number, keys):
    scenario = load_scenario("staged-silt")
    soil = scenario.soil.model_copy(update={"stiffness_number": stiffness_number})
    with tempfile.TemporaryDirectory() as folder, no_commit_for_each_move():
        plan = {"shear": {"rate_mm_per_min": 0.1} | keys}
        run = run_plan(Path(folder), replace(scenario, soil=soil), plan)
        envelope, last = run.results.envelope, run.results.stages[-1]
    return {
        "strength_lost_percent": 100
        * (1 - last.peak_shear_stress_kpa / soil.peak_kpa(last.normal_stress_kpa)),
        "angle_error_deg": envelope.friction_angle_deg - soil.friction_angle_deg,
        "cohesion_error_kpa": envelope.cohesion_kpa - soil.cohesion_kpa,
        "last_offset_mm": last.start_offset_mm,
        "minutes": run.status.sample.time_s / 60,
    }


def measure():
    figures = {}
    for way, keys in WAYS.items():
        runs = [_errors(number, keys) for number in STIFFNESS_NUMBERS]
        figures |= {f"{way}_{name}": round(fmean(run[name] for run in runs), 2) for name in runs[0]}
    return figures
