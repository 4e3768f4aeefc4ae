"""The automatic rate drains a stage wherever its peak is, and a lab can set what drained means."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from pytest import approx

from shearpilot.control.preflight import check_plan
from shearpilot.core.errors import InputError
from shearpilot.core.signals import DriveAbilities
from shearpilot.plan.drainage import Drainage, MinimumTimes
from shearpilot.plan.states import Phase
from shearpilot.predict.prior import Prior, SoilType
from shearpilot.simulator.scenario import recorded_scenario
from shearpilot.soil.consolidation import analyse_consolidation
from shearpilot.soil.curve import Curve
from tests.control.harness import RIG, Harness, make_plan, soil
from tests.soil.terzaghi import readings

SAND = {"height_mm": 20, "soil_type": "clean_sand"}
AUTO = {"rate_mm_per_min": "auto"}
SLOW_RIG = replace(RIG, poll_period_s=3, stale_after_s=9)
ONE_STAGE = [{"normal_stress_kpa": 100}]


def sheared(scenario="dense-sand", rig=SLOW_RIG, **tables):
    plan = make_plan(AUTO | {"return_rate_mm_per_min": None}, **{"specimen": SAND} | tables)
    return Harness(plan, rig, scenario)


@pytest.mark.parametrize("peak_mm", [0.55, 1.1, 2.4, 5])
def test_it_drains_wherever_the_peak_is_and_does_not_crawl(peak_mm):
    number = 2200 * soil().soil.peak_displacement_mm(100) / peak_mm
    test = sheared(soil(stiffness_number=number), stages=ONE_STAGE).run()
    (stage,) = test.stages
    assert stage.verdict_reasons == stage.findings == ()
    assert 0.9 * 600 < stage.time_to_largest_s < 3.2 * 600
    rates = [step.rate_mm_per_min for step in stage.rate_steps]
    assert rates == approx([0.04, 0.08, 0.16, 0.32][: len(rates)])
    assert len(test.messages("rate")) == len(rates) - 1


def test_a_peak_that_gives_no_warning_is_drained_too():
    at_mm = np.array([0, 0.25, 0.5, 0.55, 6])
    brittle = recorded_scenario([Curve(at_mm, np.array([0, 25, 50, 35, 34.0]), None, 100, "made")], 3600)
    (stage,) = sheared(brittle, stages=ONE_STAGE).run().stages
    assert stage.time_to_largest_s > 0.9 * 600


def test_a_reloaded_specimen_that_peaks_sooner_is_drained():
    test = sheared("staged-silt", stages=[{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)]).run()
    assert "drained" not in " ".join(test.messages("verdict"))
    assert test.stages[2].time_to_largest_s > 600
    assert test.stages[1].rate_steps[0].rate_mm_per_min > test.stages[0].rate_steps[0].rate_mm_per_min


def test_the_operators_rate_ends_the_steps_and_is_recorded_as_one():
    test = sheared(stages=ONE_STAGE).shear_to(0.2).command("set_rate", rate_mm_per_min=0.3).run()
    assert [step.rate_mm_per_min for step in test.stages[0].rate_steps] == [0.04, 0.3]
    assert test.stages[0].rate_steps[1].from_mm == approx(0.2, abs=0.01)


@pytest.mark.parametrize(
    ("tables", "rate"),
    [
        ({"drainage": {"minimum_time_to_failure_min": {"clean_sand": 5}}}, 0.08),
        ({"prediction": {"expected_peak_displacement_mm": 4}}, 0.2),
        ({"specimen": {"soil_type": "clayey_sand_with_gravel"}}, 0.002),
    ],
)
def test_the_first_rate_follows_the_plan(tables, rate):
    test = sheared(**tables)
    assert test.run(lambda: test.status.phase is Phase.SHEARING).status.rate_mm_per_min == rate


def test_the_time_to_failure_is_the_longest_that_the_settings_give():
    clay = analyse_consolidation(*readings(30_000, 6000), 20)
    british = Drainage(t50_factor=0, t90_factor=0, t100_factor=12.7)
    assert Drainage().time_to_failure_s(clay, 200) == approx(10 * 6000, rel=0.04)  # 10·h²/cv
    assert british.time_to_failure_s(clay, None) == approx(10 * 6000, rel=0.04)
    assert Drainage(t50_factor=100).time_to_failure_s(clay, None) == approx(20 * 6000, rel=0.04)
    assert Drainage().time_to_failure_s(clay, 1440) == 86_400
    assert Drainage().time_to_failure_s(None, None) is None


def test_every_soil_type_has_a_minimum_time_and_a_prior():
    assert set(MinimumTimes.model_fields) == set(get_args(SoilType))
    assert all(0.4 < Prior().for_soil(name).stress_ratio < 1 for name in get_args(SoilType))


def test_a_motor_that_cannot_start_so_slowly_is_refused():
    rig = replace(RIG, drive=DriveAbilities("plain", min_rate_mm_per_min=0.08))
    with pytest.raises(InputError, match=r"needs 0.04 mm/min.*expected_peak_displacement_mm"):
        check_plan(make_plan(AUTO, specimen=SAND), rig)
    check_plan(make_plan(AUTO, specimen=SAND, prediction={"expected_peak_displacement_mm": 2}), rig)
