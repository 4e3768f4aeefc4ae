"""A value that an error names is itself accepted."""

import random
import re
from dataclasses import replace

import pytest

from shearpilot.control.preflight import check_plan, check_start, plan_problems, travel_needed_mm
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Reading
from tests.control.harness import RIG, make_plan

STRONG_RIG = replace(RIG, max_normal_force_n=90_000, min_travel_mm=-1)
STAGES = [
    {},
    {"end": "limit"},
    {"end": "interval"},
    {"end": "displacement", "end_displacement_mm": 2},
    {"failure_limit_mm": 12},
    {"cycles": {"count": 1, "amplitude_kpa": 5}},
    {"history": {"displacement_mm": [[5, -2], [10, 1.5]]}},
    {"then": "return_to_zero", "reverse_stress_limit": 10},
    {"specimen": {}},
]


def named(pattern, plan, rig):
    found = re.search(pattern, str(next(plan_problems(plan, rig), "")))
    return found and float(found[1])


def test_a_large_box_on_a_short_drive():
    stages = [{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)]
    plan = make_plan(box={"size_mm": 300}, stages=stages)
    with pytest.raises(InputError, match=r"needs 66 mm .* from -1 to 35 mm.*Lower it to 15.9 mm,"):
        check_plan(plan, replace(STRONG_RIG, max_travel_mm=35))


def test_a_failure_limit():
    draw, remedies = random.Random(1), 0
    for _ in range(200):
        stages = [{"normal_stress_kpa": 50} | draw.choice(STAGES) for _ in range(draw.randint(1, 5))]
        tables = {
            "box": {"size_mm": draw.choice([60, 100, 300])},
            "residual": draw.choice([None, {"traverse_mm": 9}]),
        }
        rig = replace(
            STRONG_RIG, min_travel_mm=draw.choice([-5, -1, 0, 1]), max_travel_mm=draw.randint(4, 40)
        )
        if limit_mm := named(r"Lower it to ([\d.]+) mm", make_plan(stages=stages, **tables), rig):
            lowered = [
                s | {"failure_limit_mm": min(s["failure_limit_mm"], limit_mm)}
                if "failure_limit_mm" in s
                else s
                for s in stages
            ]
            shear = {"failure_limit_mm": min(limit_mm, tables["box"]["size_mm"] / 10)}
            plan, remedies = make_plan(shear, stages=lowered, **tables), remedies + 1
            check_plan(plan, rig)
            start_mm = max(
                0, rig.min_travel_mm + travel_needed_mm(plan)[0]
            )  # zero, unless it must go far back
            check_start(plan, rig, Reading(0, 0, drive_position_mm=start_mm))
    assert remedies > 50


@pytest.mark.parametrize("period_s", [0.9, 1, 1.1, 1.6, 2, 3, 7])
def test_a_rate_and_the_time_between_rows(period_s):
    rig = replace(RIG, poll_period_s=period_s)
    rate = named(r"allows ([\d.]+) mm/min", make_plan({"rate_mm_per_min": 50}), rig)
    shear = {"rate_mm_per_min": rate, "return_rate_mm_per_min": rate}

    def rows_every(minutes):
        rows = [[round(row * minutes, 6), 0.01] for row in range(1, 9)]
        return make_plan(shear, stages=[{"normal_stress_kpa": 50, "history": {"displacement_mm": rows}}])

    check_plan(rows_every(named(r"Leave ([\d.]+) min", rows_every(0.01), rig)), rig)


def test_a_seating_stress():
    def seated(kpa):
        inundation = {"when": "seating_load", "seating_stress_kpa": kpa}
        return make_plan(specimen={"submerged": True}, inundation=inundation, consolidation={"load_steps": 7})

    check_plan(seated(named(r"Lower it to ([\d.]+) kPa", seated(500), RIG)), RIG)
