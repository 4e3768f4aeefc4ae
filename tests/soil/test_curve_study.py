from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from shearpilot.core.errors import InputError, NoAnswerError
from shearpilot.soil.curve import Curve, ending_of, forward_only
from shearpilot.soil.curve_study import study_curve, study_mean_curves

X = np.linspace(0, 8, 81)
PLATEAU = Curve(X, 100 * np.tanh(X), normal_stress_kpa=100)


@pytest.mark.parametrize(
    ("name", "stress", "parameters"),
    [
        (
            "fourier",
            60 - 40 * np.cos(0.6 * X) + 9 * np.sin(1.2 * X) + 5 * np.cos(2.4 * X),
            {"a0": 60, "a1": -40, "b2": 9, "a4": 5, "omega": 0.6},
        ),
        (
            "two_exponentials",
            120 * np.exp(-0.05 * X) - 118 * np.exp(-1.3 * X),
            {"a": 120, "b": -118, "alpha": -0.05, "beta": -1.3},
        ),
        (
            "mixed",
            (30 * X**2 + 20 * X - 70) * np.exp(-X) + 75 - 4 * (1 + np.sqrt(X)),
            {"k": 30, "m": 20, "n": -70, "p": 75, "h": -4},
        ),
    ],
)
def test_each_form_is_recovered_and_ranked_first(name, stress, parameters):
    best = study_curve(Curve(X, stress)).forms[0]
    assert best.form.name == name
    assert {key: best.parameters[key] for key in parameters} == approx(parameters, rel=1e-3)
    assert best.peak_shear_stress_kpa == approx(stress.max(), rel=0.002)
    assert best.peak_displacement_mm == approx(X[stress.argmax()], abs=0.1)


def test_errors_are_those_of_the_readings():
    for fit in study_curve(PLATEAU).forms:
        assert fit.sse_kpa2 == approx(np.sum((fit.shear_stress_kpa(X) - PLATEAU.shear_stress_kpa) ** 2))
        assert fit.rmse_kpa**2 * (81 - len(fit.parameters)) == approx(fit.sse_kpa2)


def test_a_short_rising_curve_says_what_it_cannot_give():
    study = study_curve(Curve(X[:8], PLATEAU.shear_stress_kpa[:8]))
    assert {fit.form.name for fit in study.forms} == {"mixed", "two_exponentials"}
    assert study.softening is None
    for reason in ("still rising", "No softening", "needs 12 readings"):
        assert reason in " ".join(map(str, study.warnings))


def test_a_form_that_misses_a_brittle_peak_is_flagged():
    brittle = Curve(X, np.interp(X, [0, 1, 1.2, 8], [0, 200, 80, 80]))
    assert "Two exponentials: its peak" in " ".join(map(str, study_curve(brittle).warnings))
    assert "curve_peak_disagrees" not in [warning.code for warning in study_curve(PLATEAU).warnings]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(-10, 5000), st.integers(-50, 500)), min_size=3, max_size=30))
def test_any_readings_give_finite_fits_or_a_message(readings):
    hundredths, stress = np.array(sorted(readings), float).T
    try:
        study = study_curve(Curve(hundredths / 100, stress))
    except NoAnswerError:
        return
    assert all(np.isfinite([fit.rmse_kpa, *fit.parameters.values()]).all() for fit in study.forms)
    assert not study.softening or 0 < study.softening.strength_loss < 1


def test_mean_curves_by_normal_stress():
    shorter = Curve(X[:41:2], 120 * np.tanh(X[:41:2]), normal_stress_kpa=101)
    mean, alone = study_mean_curves([replace(PLATEAU, normal_stress_kpa=200), PLATEAU, shorter])
    assert mean.curve.displacement_mm[-1] == 4
    assert mean.curve.shear_stress_kpa == approx(110 * np.tanh(mean.curve.displacement_mm), abs=0.3)
    assert mean.mean.standard_deviation_kpa[-1] == approx(20 / 2**0.5, rel=0.01)
    assert alone.mean is None


@pytest.mark.parametrize("other_kpa", [200, None])
def test_no_mean_across_normal_stresses(other_kpa):
    with pytest.raises(InputError, match="normal stress"):
        study_mean_curves([PLATEAU, replace(PLATEAU, normal_stress_kpa=other_kpa)])


def test_pauses_and_unloading_loops_are_left_out():
    curve = forward_only(Curve(np.array([0, 1, 1, 0.8, 0.9, 2.0]), np.array([0, 50, 47, 10, 30, 70.0])))
    assert curve.displacement_mm.tolist() == [0, 1, 2]
    assert curve.shear_stress_kpa.tolist() == [0, 50, 70]


def test_endings():
    assert ending_of(PLATEAU).level
    assert ending_of(PLATEAU).shear_stress_kpa == approx(100, abs=0.01)
    assert ending_of(Curve(X[:15], PLATEAU.shear_stress_kpa[:15])).rising
    assert not ending_of(Curve(X, PLATEAU.shear_stress_kpa * np.interp(X, [3, 6, 8], [1, 0.6, 0.8]))).rising
