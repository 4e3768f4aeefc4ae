"""Whole tests on simulated soils, through the drivers, held against the soils' known parameters."""

import numpy as np
import pytest
from pytest import approx

from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase, State
from shearpilot.simulator.scenario import load_scenario
from shearpilot.soil.envelope import fit_envelope
from tests.runtime.running import run_plan
from tests.savings import with_fewer_readings


def completed(folder, scenario, plan=None, **options):
    """On the scenario's own frame, which is an ordinary one."""
    scenario = load_scenario(scenario) if isinstance(scenario, str) else scenario
    finished = run_plan(folder, scenario, plan, **options)
    assert not [
        f
        for s in finished.results.stages
        for f in s.findings
        if f.source == "sensor" and f.verdict != "sound"
    ]
    assert finished.results.state is State.COMPLETED, finished.results.reason
    return finished.results


def test_soft_clay_gives_back_its_cv_and_its_envelope(tmp_path):
    results = completed(tmp_path, with_fewer_readings(load_scenario("soft-clay")))
    assert [step.analysis.cv_root_time_m2_per_year for step in results.consolidation] == approx(
        [3] * 4, rel=0.05
    )
    assert all(1.1 < step.duration_s / step.analysis.t90_s < 2.5 for step in results.consolidation)
    assert [stage.basis for stage in results.stages] == ["predicted", "predicted", "measured"]
    assert results.envelope.friction_angle_deg == approx(25, abs=1)
    assert results.envelope.cohesion_kpa == approx(6, abs=3)


def test_a_longer_wait_gives_cv_by_log_time(tmp_path):
    plan = {
        "consolidation": {"until": "time", "minimum_min": 120},
        "stages": [{"normal_stress_kpa": 50, "end": "displacement", "end_displacement_mm": 0.1}],
    }
    (step,) = completed(tmp_path, "soft-clay", plan).consolidation
    assert step.analysis.cv_log_time_m2_per_year == approx(3, rel=0.05)


def test_residual_clay_gives_back_both_envelopes(tmp_path):
    scenario = with_fewer_readings(load_scenario("residual-clay"))
    results, soil, stresses_kpa = completed(tmp_path, scenario), scenario.soil, scenario.normal_stresses_kpa
    for found, true, angle in (
        (results.envelope, soil.peak_envelope(stresses_kpa), 24),
        (results.residual_envelope, soil.residual_envelope(stresses_kpa), 13),
    ):
        assert true.friction_angle_deg == approx(angle)
        assert found.friction_angle_deg == approx(angle, abs=1)
        assert found.cohesion_interval_kpa[0] < true.cohesion_kpa < found.cohesion_interval_kpa[1]
    assert results.residual_envelope.cohesion_kpa == approx(0, abs=1)
    assert all(residual.steady for residual in results.residuals)


def test_stopping_early_matches_fresh_specimens_and_shearing_past_each_peak_does_not(tmp_path):
    scenario = with_fewer_readings(load_scenario("dense-sand"))
    stresses_kpa = scenario.normal_stresses_kpa
    fresh_peaks_kpa = [
        completed(tmp_path / str(kpa), scenario, {"stages": [{"normal_stress_kpa": kpa}]})
        .stages[0]
        .peak_shear_stress_kpa
        for kpa in stresses_kpa
    ]
    fresh = fit_envelope(stresses_kpa, fresh_peaks_kpa)
    early = completed(tmp_path / "early", scenario).envelope
    past = completed(
        tmp_path / "past", scenario, {"shear": scenario.plan["shear"] | {"end": "peak_drop"}}
    ).envelope
    assert fresh.friction_angle_deg == approx(42, abs=0.2)
    assert early.friction_angle_deg == approx(fresh.friction_angle_deg, abs=1)
    assert early.cohesion_kpa == approx(fresh.cohesion_kpa, abs=3)
    assert past.friction_angle_deg < fresh.friction_angle_deg - 5


def test_constant_volume_holds_the_true_height(tmp_path):
    shearing = []

    def watch(runner, frame, update):
        if isinstance(update, Sample) and update.phase is Phase.SHEARING:
            shearing.append((frame.truth.vertical_mm, frame.truth.normal_force_n))

    plan = {"stages": [{"normal_stress_kpa": 200}], "corrections": {"vertical_compliance_mm_per_kn": 0.02}}
    completed(tmp_path, "constant-volume", plan, watch=watch)
    vertical_mm, normal_n = np.array(shearing).T
    assert np.abs(vertical_mm - vertical_mm[0]).max() <= 0.005
    assert normal_n.min() < 0.8 * normal_n[0]  # so it took some doing


@pytest.mark.parametrize(
    "name", ["bad-cable", "chi-chi-sand", "mei-shi-sand", "san-yi-gravel", "toyoura-sand"]
)
def test_the_last_stage_finds_an_undamaged_specimen(tmp_path, name):
    *early, last = completed(tmp_path, name).stages
    assert [stage.basis for stage in early] == ["predicted", "predicted"]
    assert last.peak_shear_stress_kpa == approx(
        load_scenario(name).soil.peak_kpa(last.normal_stress_kpa), rel=0.02
    )


def test_a_soil_that_remembers_is_weakened_by_how_far_its_earlier_stages_went(tmp_path):
    scenario = load_scenario("staged-silt")
    shear, true_kpa = scenario.plan["shear"] | {"rate_mm_per_min": 0.5}, scenario.soil.peak_kpa(200)
    usual, late = (
        completed(tmp_path / str(target), scenario, {"shear": shear | {"target_mobilization": target}})
        for target in (0.6, 0.9)
    )
    assert 0.9 * true_kpa < late.stages[2].peak_shear_stress_kpa < usual.stages[2].peak_shear_stress_kpa - 1
    assert usual.stages[2].peak_shear_stress_kpa < 0.99 * true_kpa
    assert usual.stages[2].peak_displacement_mm < 0.8 * scenario.soil.peak_displacement_mm(200)
    assert usual.envelope.friction_angle_deg == approx(33, abs=2)
