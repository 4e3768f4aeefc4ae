import pytest

from shearpilot.core.errors import InputError
from shearpilot.results.imported import results_from_curves
from shearpilot.results.report_data import ReportData
from shearpilot.results.verdicts import NO_PEAK
from tests.results.finished_runs import STRESSES_KPA, peak_kpa, soil_curve

MULTISTAGE = [soil_curve(50, 1.4), soil_curve(100, 1.4), soil_curve(200)]


def test_whole_curves_give_measured_peaks():
    results = results_from_curves([soil_curve(stress) for stress in STRESSES_KPA])
    assert {(stage.basis, stage.findings) for stage in results.stages} == {("measured", ())}
    assert (results.envelope.cohesion_kpa, results.envelope.friction_angle_deg) == pytest.approx((10, 35))


def test_a_curve_that_is_still_rising_is_flagged():
    results = results_from_curves(MULTISTAGE)
    assert [[one.reason for one in stage.findings] for stage in results.stages] == [[NO_PEAK], [NO_PEAK], []]
    assert {stage.verdict for stage in results.stages} == {None}
    assert "Stages 1 and 2" in str(results.warnings[0])


def test_the_failure_limit_bounds_the_peak():
    (stage,) = results_from_curves([soil_curve(50)], failure_limit_mm=2).stages
    assert (stage.peak_displacement_mm, stage.stop_displacement_mm) == pytest.approx((2, 5))


def test_curves_that_were_stopped_early_are_predicted():
    results = results_from_curves(MULTISTAGE, stopped_early=[1, 2], failure_limit_mm=6)
    assert [stage.stage for stage in results.predicted_stages] == [1, 2]
    low_kpa, high_kpa = results.stages[0].peak_shear_stress_interval_kpa
    assert MULTISTAGE[0].peak_shear_stress_kpa < results.stages[0].peak_shear_stress_kpa
    assert low_kpa < peak_kpa(50) < high_kpa


@pytest.mark.parametrize("limit_mm", [6, 1.51])
def test_an_early_stage_that_had_failed_is_measured_but_still_shares_its_specimen(limit_mm):
    curves = [soil_curve(50), soil_curve(100)]
    results = results_from_curves(curves, stopped_early=[1], failure_limit_mm=limit_mm)
    assert not results.predicted_stages
    (specimen,) = ReportData.of_curves(curves, results, stopped_early=[1]).particulars.specimens
    assert specimen.stages == (1, 2)


@pytest.mark.parametrize(
    ("early", "limit_mm", "remedy"),
    [([4], 6, "from 1 to 3"), ([1], None, "--failure-limit"), ([], 0.001, "Raise")],
)
def test_refuses_what_cannot_be_meant(early, limit_mm, remedy):
    with pytest.raises(InputError, match=remedy):
        results_from_curves(MULTISTAGE, stopped_early=early, failure_limit_mm=limit_mm)
