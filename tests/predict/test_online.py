import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot import InputError, OnlinePredictor, Prior
from shearpilot.predict.estimate import BRITTLE, LEVELLED_OFF, NO_PEAK_EXPECTED, TOO_LITTLE_CURVE
from shearpilot.predict.revise import estimate_curve
from shearpilot.soil.curve import Curve
from tests.predict.curves import hyperbola, shear_until_stop, soil


def assert_good_stage(curve, peak_mm, peak_kpa=100, **options):
    stop_mm, advice = shear_until_stop(curve, **options)
    low, high = advice.estimate.peak_shear_stress_interval_kpa
    assert advice.reason == "target_mobilization"
    assert 0.4 <= stop_mm / peak_mm <= 0.8
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(peak_kpa, rel=0.1)
    assert low <= peak_kpa <= high
    assert advice.estimate.reliable


@pytest.mark.parametrize("peak_mm", [1.5, 3.0, 5.0])
@pytest.mark.parametrize("hinted", [False, True])
def test_stops_before_the_peak_and_predicts_it(peak_mm, hinted):
    assert_good_stage(soil(peak_mm), peak_mm, expected_peak_displacement_mm=peak_mm if hinted else None)


def test_the_stop_is_at_the_target_share_of_the_predicted_peak():
    stop_mm, advice = shear_until_stop(soil(), target_mobilization=0.5)
    assert advice.planned_stop_mm == pytest.approx(0.5 * advice.estimate.peak_displacement_mm)
    assert advice.planned_stop_mm <= stop_mm < shear_until_stop(soil(), target_mobilization=0.8)[0]


@pytest.mark.parametrize("stretch", [1, 5])
def test_a_large_box_stops_before_the_peak_wherever_that_is(stretch):
    small = soil()
    curve = replace(small, displacement_mm=stretch * small.displacement_mm)
    stop_mm, advice = shear_until_stop(curve, failure_limit_mm=30)
    assert 0.45 < stop_mm / curve.peak_displacement_mm < 0.9
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(curve.peak_shear_stress_kpa, rel=0.1)


def test_seating_backlash():
    assert_good_stage(soil(backlash_mm=0.8), 3.0)


def test_a_false_plateau_is_not_the_peak():
    curve = soil(2.5)
    stall_from = int(np.argmax(curve.shear_stress_kpa > 35))
    stress = np.insert(curve.shear_stress_kpa, stall_from, np.full(50, 35.0))[: len(curve)]
    assert_good_stage(replace(curve, shear_stress_kpa=stress), 3.0)


@pytest.mark.parametrize("start_kpa", [-20, 30])
def test_a_stage_that_starts_under_load(start_kpa):
    curve = soil()
    stress = start_kpa + curve.shear_stress_kpa * (1 - start_kpa / 100)
    assert_good_stage(replace(curve, shear_stress_kpa=stress), 3.0)


@pytest.mark.parametrize("hint_mm", [None, 3.0])
def test_a_weak_soil(hint_mm):
    assert_good_stage(soil(3.0, 40.0), 3.0, 40, expected_peak_displacement_mm=hint_mm)


def test_spikes_glitches_and_backward_readings_change_little():
    clean = soil()
    displacement, stress = clean.displacement_mm.copy(), clean.shear_stress_kpa.copy()
    stress[10::17] += 500
    stress[15::23] = 0
    displacement[20::31] += 4
    displacement[25::29] -= 0.2
    stop_mm, advice = shear_until_stop(Curve(displacement, stress, None, 100))
    clean_mm, clean_advice = shear_until_stop(clean)
    assert stop_mm == pytest.approx(clean_mm, rel=0.1)
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(
        clean_advice.estimate.peak_shear_stress_kpa, rel=0.03
    )


def test_a_turn_to_dilation_brings_the_stop_forward():
    curve = soil(2.0)
    dilating = replace(curve, vertical_mm=0.3 * curve.displacement_mm * (1 - curve.displacement_mm / 1.4))
    assert shear_until_stop(dilating)[0] < 0.95 * shear_until_stop(curve)[0]


def test_a_curve_with_no_peak_fails_at_the_limit():
    displacement = np.linspace(0, 6, 601)
    stop_mm, advice = shear_until_stop(Curve(displacement, 90 * (displacement / 6) ** 0.45, None, 100))
    assert stop_mm == pytest.approx(3.6, abs=0.02)
    assert NO_PEAK_EXPECTED in advice.estimate.flags
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(90, rel=0.1)


STUBBORN = Prior(peak_displacement_share=10, peak_displacement_spread=0.2, stress_ratio=3, shape=0.02)


def test_a_curve_that_has_levelled_off_ends_the_stage_whatever_the_prior():
    curve = soil(1.0, 70)
    level = replace(curve, shear_stress_kpa=np.where(curve.displacement_mm < 1, curve.shear_stress_kpa, 70))
    stop_mm, advice = shear_until_stop(level, prior=STUBBORN, expected_peak_displacement_mm=6)
    assert (stop_mm < 1.4, advice.estimate.flags) == (True, (LEVELLED_OFF,))
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(70, rel=0.01)


def test_a_curve_that_has_fallen_is_measured_and_not_predicted():
    curve = Curve(
        np.linspace(0, 6, 601), np.interp(np.linspace(0, 6, 601), [0, 0.6, 0.65], [0, 60, 25]), None, 50
    )
    stop_mm, advice = shear_until_stop(curve, prior=STUBBORN)
    assert (stop_mm < 1.1, advice.reason, advice.estimate.measured) == (True, "peak_passed", True)


@pytest.mark.parametrize("normal_kpa", [1, 100, 3000])
def test_a_curve_at_its_very_peak_is_not_predicted_far_higher(normal_kpa):
    curve = soil(1.0, 0.75 * normal_kpa, normal_kpa, end_mm=1, points=101, noise_kpa=0.002 * normal_kpa)
    estimate = estimate_curve(curve, failure_limit_mm=6)
    assert estimate.peak_shear_stress_kpa == pytest.approx(0.75 * normal_kpa, rel=0.08)


def test_a_narrower_interval_takes_more_of_the_curve():
    stops = [shear_until_stop(soil(4.0, 75), target_mobilization=0.9, interval_width=w) for w in (0.25, 0.15)]
    assert [advice.reason for _, advice in stops] == ["narrow_interval"] * 2
    assert stops[0][0] < stops[1][0] < 4
    assert stops[1][1].estimate.interval_width <= 0.15


def test_a_stiffening_curve_is_flagged_and_gets_a_wide_interval():
    displacement = np.linspace(0, 1.5, 151)
    _, advice = shear_until_stop(Curve(displacement, 60 * displacement**2.5, None, 100))
    low, high = advice.estimate.peak_shear_stress_interval_kpa
    assert BRITTLE in advice.estimate.flags
    assert high > 1.5 * low
    assert advice.estimate.reliable is False


def test_too_little_curve_is_flagged_and_does_not_stop_the_stage():
    _, advice = shear_until_stop(soil(end_mm=0.3, points=31), target_mobilization=0.1)
    assert TOO_LITTLE_CURVE in advice.estimate.flags
    assert not advice.stop


@pytest.mark.parametrize("method", ["robust", "published"])
def test_an_empty_box_runs_to_the_limit_with_no_estimate(method):
    stop_mm, advice = shear_until_stop(Curve(np.linspace(0, 7, 71), np.zeros(71), None, 100), method=method)
    assert (stop_mm, advice.reason, advice.estimate) == (pytest.approx(6), "failure_limit", None)


def test_the_same_seed_gives_the_same_advice():
    curve = soil(1.5)
    assert shear_until_stop(curve) == shear_until_stop(curve) != shear_until_stop(curve, seed=1)


def test_the_published_method_follows_its_hint():
    curve = hyperbola(np.linspace(0, 5, 51))
    stop_mm, advice = shear_until_stop(curve, method="published", expected_peak_displacement_mm=4)
    assert 0.6 * 3 <= stop_mm <= 0.6 * 5 + 0.1
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(100, rel=0.1)
    assert advice.estimate.reliable is False, "it has no measure of its error"


@pytest.mark.parametrize(
    "bad",
    [
        {"normal_stress_kpa": 0},
        {"normal_stress_kpa": "100"},
        {"target_mobilization": 60},
        {"expected_peak_displacement_mm": -1},
        {"failure_limit_mm": math.inf},
        {"method": "best"},
        {"seed": -1},
        {"interval_width": 15},
        {"prior": "clay.toml"},
        {"earlier_stages": [1]},
    ],
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        OnlinePredictor(**{"normal_stress_kpa": 100} | bad)


@pytest.mark.parametrize("reading", [(math.nan, 1), (1, math.inf), (1, 1, math.nan), (None, 1)])
def test_a_bad_reading_is_refused_and_changes_nothing(reading):
    predictor = OnlinePredictor(100)
    before = predictor.update(0, 0)
    with pytest.raises(InputError, match="finite number"):
        predictor.update(*reading)
    assert predictor.update(0, 0) == before


@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.floats(-0.1, 0.6), st.floats(-50, 1e4), st.none() | st.floats(-5, 5)),
        min_size=8,
        max_size=25,
    ),
    st.sampled_from(["robust", "published"]),
)
def test_any_readings_give_an_orderly_estimate(steps, method):
    predictor, displacement_mm = OnlinePredictor(100, method=method), 0.0
    for step_mm, stress_kpa, vertical_mm in steps:
        displacement_mm += step_mm
        if estimate := predictor.update(displacement_mm, stress_kpa, vertical_mm).estimate:
            low, high = estimate.peak_shear_stress_interval_kpa
            early, late = estimate.peak_displacement_interval_mm
            assert 0 < low <= estimate.peak_shear_stress_kpa <= high < math.inf
            assert 0 < early <= estimate.peak_displacement_mm <= late < math.inf


@pytest.mark.parametrize("phase", [0, 0.25, 0.5, 0.75])
@pytest.mark.parametrize("disturbance", ["hum", "steps"])
def test_hum_and_a_coarse_load_cell_hardly_move_the_peak(disturbance, phase):
    """2 N of hum, or steps of 5 N, at 25 kPa in a 60 mm box."""
    clean = soil(3.0, 22, 25, end_mm=1.8, points=181, noise_kpa=0.05)
    stress_kpa = clean.shear_stress_kpa
    if disturbance == "hum":
        stress_kpa = stress_kpa + 0.55 * np.sin(2 * np.pi * (clean.displacement_mm / 0.3 + phase))
    else:
        stress_kpa = 1.39 * (np.round(stress_kpa / 1.39 + phase) - phase)
    curves = clean, replace(clean, shear_stress_kpa=stress_kpa)
    true, found = (estimate_curve(curve, failure_limit_mm=6) for curve in curves)
    assert found.peak_shear_stress_kpa == pytest.approx(true.peak_shear_stress_kpa, rel=0.06)
    assert not found.measured
