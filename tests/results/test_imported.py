from dataclasses import replace

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.results.staging import still_rising
from shearpilot.results.verdicts import NO_PEAK
from shearpilot.soil.curve import Curve
from tests.results.finished_runs import STRESSES_KPA, imported, peak_kpa, soil_curve

MULTISTAGE = [soil_curve(50, 1.4), soil_curve(100, 1.4), soil_curve(200)]


def loose(normal_kpa, end_mm):
    mm = np.linspace(0, end_mm, 100)
    return Curve(mm, 0.8 * normal_kpa * mm / (1.5 + mm), None, normal_kpa)


def specimens_of(data):
    return [specimen.stages for specimen in data.results.specimens]


def test_whole_curves_give_measured_peaks():
    results = imported([soil_curve(stress) for stress in STRESSES_KPA]).results
    assert {(stage.basis, stage.findings) for stage in results.stages} == {("measured", ())}
    assert (results.envelope.cohesion_kpa, results.envelope.friction_angle_deg) == pytest.approx((10, 35))


def test_a_plain_multistage_test_is_predicted_without_being_told():
    data = imported(MULTISTAGE)
    assert [stage.stage for stage in data.results.predicted_stages] == [1, 2]
    assert specimens_of(data) == [(1, 2, 3)]
    low_kpa, high_kpa = data.results.stages[0].peak_shear_stress_interval_kpa
    assert MULTISTAGE[0].peak_shear_stress_kpa < data.results.stages[0].peak_shear_stress_kpa
    assert low_kpa < peak_kpa(50) < high_kpa
    assert specimens_of(imported(MULTISTAGE, one_specimen=False)) == [(1,), (2,), (3,)]


def test_a_soil_that_never_peaks_is_measured_at_the_failure_limit():
    stages = imported([loose(50, 6), loose(100, 6)], box_mm=60).results.stages
    assert [[one.reason for one in stage.findings] for stage in stages] == [[NO_PEAK]] * 2
    assert not imported([loose(50, 3)], failure_limit_mm=3).results.predicted_stages
    assert len(imported([loose(50, 6), loose(100, 10)], box_mm=100).results.predicted_stages) == 1


def test_a_strength_that_rests_on_an_assumed_box_is_doubtful():
    def doubted(curves, **stated):
        stages = imported(curves, **stated).results.stages
        return ["prediction_limit_assumed" in stage.verdict_reason_codes for stage in stages]

    no_peak = [loose(50, 3), loose(100, 6)]
    assert doubted(no_peak) == [True, True]
    assert doubted(no_peak, box_mm=60) == doubted(no_peak, failure_limit_mm=6) == [False, False]
    assert not any(doubted(MULTISTAGE) + doubted([loose(50, 3), loose(100, 10)]))


def test_a_curve_that_has_levelled_off_or_fallen_is_not_rising():
    level = replace(soil_curve(50, 4), shear_stress_kpa=soil_curve(50, 4).shear_stress_kpa.clip(max=35))
    assert still_rising([level, soil_curve(50, 3.5), soil_curve(50, 2)]) == [3]


def dipped(normal_kpa, fall):
    """Stopped at 2.2 mm, where the box has slipped or stalled since 1.4 mm."""
    curve = soil_curve(normal_kpa, 2.2)
    before = curve.displacement_mm < 1.4
    stalled_kpa = (1 - fall) * curve.shear_stress_kpa[before][-1]
    return replace(curve, shear_stress_kpa=np.where(before, curve.shear_stress_kpa, stalled_kpa))


@pytest.mark.parametrize("fall", [0, 0.03])
def test_a_curve_that_ends_early_in_a_stall_or_a_dip_is_measured_only_if_the_user_says_so(fall):
    specimens = [soil_curve(50), dipped(100, fall), soil_curve(200)]
    for stated in ({}, {"one_specimen": False}):
        with pytest.raises(InputError, match=r"give --stopped-early none. .* --stopped-early 2"):
            imported(specimens, **stated)
    assert imported(specimens, stopped_early=[]).results.stages[1].basis == "measured"
    assert imported(specimens, stopped_early=[2]).results.stages[1].basis == "predicted"
    staged = imported([soil_curve(50, 1.4), *specimens[1:]]).results
    assert [stage.stage for stage in staged.predicted_stages] == [1, 2]


def test_the_failure_limit_bounds_the_peak():
    (stage,) = imported([soil_curve(50)], failure_limit_mm=2).results.stages
    assert (stage.peak_displacement_mm, stage.stop_displacement_mm) == pytest.approx((2, 5))


def test_an_early_stage_that_had_failed_is_measured_and_casts_doubt_on_the_next():
    data = imported([soil_curve(50), soil_curve(100)], stopped_early=[1], box_mm=60)
    assert (data.results.predicted_stages, specimens_of(data)) == ([], [(1, 2)])
    assert [stage.verdict_reason_codes for stage in data.results.stages] == [(), ("stage_weakened",)]


@pytest.mark.parametrize("offset_kpa", [-15, 6])
def test_a_wrong_zero_is_doubted_on_a_fresh_specimen_only(offset_kpa):
    shifted = [replace(c, shear_stress_kpa=c.shear_stress_kpa + offset_kpa) for c in MULTISTAGE]
    stages = imported(shifted).results.stages
    assert ["curves_not_zeroed" in stage.verdict_reason_codes for stage in stages] == [True, False, False]


def test_a_clipped_curve_is_doubted_and_revises_no_other():
    clipped = replace(MULTISTAGE[2], shear_stress_kpa=MULTISTAGE[2].shear_stress_kpa.clip(max=130))
    first, _, last = imported([*MULTISTAGE[:2], clipped]).results.stages
    assert "curves_clipped" in last.verdict_reason_codes
    assert "result_prediction_unsupported" in first.verdict_reason_codes


@pytest.mark.parametrize(
    ("curves", "stated", "remedy"),
    [
        (MULTISTAGE, {"stopped_early": [4]}, "from 1 to 3"),
        (MULTISTAGE, {"stopped_early": []}, "--stopped-early 1,2 "),
        (MULTISTAGE, {"stopped_early": [2]}, "--stopped-early 1,2 "),
        (MULTISTAGE[:2], {}, "--stopped-early 1,2 "),
        (MULTISTAGE, {"failure_limit_mm": 0.001}, "Raise"),
        ([loose(50, 6), loose(100, 10)], {}, "size is not known"),
        ([loose(50, 6)], {"stopped_early": [1]}, "--box-size"),
    ],
)
def test_asks_where_it_cannot_tell(curves, stated, remedy):
    with pytest.raises(InputError, match=remedy):
        imported(curves, **stated)


def test_a_coarse_curve_that_ends_in_a_steep_step_gives_no_peak_below_it():
    mm = np.array([0, 0.01, 0.02, 0.04, 0.06, 0.1, 0.15, 0.3, 0.6])
    steep = Curve(mm, np.array([0, 0.2, 0.4, 0.7, 1, 2.6, 29.6, 74.1, 156.2]), None, 100)
    stage = imported([steep, soil_curve(200)]).results.stages[0]
    assert stage.basis == "predicted"
    assert stage.peak_shear_stress_kpa is None or stage.peak_shear_stress_kpa > 156
