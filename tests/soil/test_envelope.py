import json
import math
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from shearpilot.core.errors import InputError, NoAnswerError
from shearpilot.soil.envelope import fit_envelope, fit_line, lower_bound_from
from shearpilot.soil.line_fit import APPARATUS_ERROR, USUAL_SCATTER, USUAL_SCATTER_FREEDOM

STRESSES = [100, 200, 300]


@pytest.mark.parametrize(
    ("peaks", "cohesion", "angle"),
    [([116, 160, 228], 56.0, 29.25), ([78, 101, 154], 35.0, 20.81), ([89.5, 148.2, 200.1], 35.3, 28.94)],
)
def test_ouagnis_peaks(peaks, cohesion, angle):
    envelope = fit_envelope(STRESSES, peaks)
    assert envelope.cohesion_kpa == approx(cohesion, abs=0.05)
    assert envelope.friction_angle_deg == approx(angle, abs=0.005)
    assert not envelope.warnings


@given(st.floats(0, 200), st.floats(5, 60), st.sets(st.integers(1, 20), min_size=2, max_size=8))
def test_points_on_a_line_give_that_line(cohesion, angle, steps):
    stresses = [25.0 * step for step in steps]
    envelope = fit_envelope(stresses, [cohesion + s * math.tan(math.radians(angle)) for s in stresses])
    assert (envelope.cohesion_kpa, envelope.friction_angle_deg) == approx((cohesion, angle), abs=1e-6)
    assert envelope.r_squared == approx(1)
    json.dumps(asdict(envelope), allow_nan=False, default=str)


def test_with_many_points_the_intervals_are_students():
    stresses = np.linspace(50, 400, 300)
    peaks = 20 + 0.6 * stresses + np.random.default_rng(1).normal(0, 40, 300)
    line, envelope = stats.linregress(stresses, peaks), fit_envelope(stresses, peaks)
    either_side = stats.t.ppf([0.05, 0.95], 298)
    assert envelope.r_squared == approx(line.rvalue**2)
    reaches = np.array(envelope.cohesion_interval_kpa) - line.intercept
    assert reaches == approx(either_side * line.intercept_stderr, rel=0.01)


def test_on_soils_that_scatter_as_usual_the_intervals_and_the_bound_hold_as_often_as_they_say():
    rng, stresses, held = np.random.default_rng(2), np.array([50.0, 100, 200]), []
    true_kpa = 10 + 0.7 * stresses
    for _ in range(1500):
        scatter = USUAL_SCATTER * math.sqrt(USUAL_SCATTER_FREEDOM / rng.chisquare(USUAL_SCATTER_FREEDOM))
        peaks = true_kpa * rng.normal(1, APPARATUS_ERROR) + rng.normal(0, scatter * true_kpa.mean(), 3)
        line = fit_line(stresses, peaks)
        (low, high), bound = line.interval(line.slope_weights), lower_bound_from(line)
        held.append((low < 0.7 < high, (bound.strength_kpa(stresses) < true_kpa).all()))
    assert np.mean(held, axis=0) == approx([0.9, 0.95], abs=0.025)


def test_points_that_happen_to_be_in_line_or_just_out_of_it_give_like_intervals():
    widths = [
        np.ptp(fit_envelope(STRESSES, [70, kpa, 190]).friction_angle_interval_deg) for kpa in (130, 136)
    ]
    assert 3 < widths[0] < widths[1] < 1.5 * widths[0]


def test_a_first_peak_that_may_be_higher_raises_the_cohesion_more_than_it_lowers_it():
    line = fit_line(STRESSES, [70, 130, 190], [(70, 85), None, None])
    low_kpa, high_kpa = line.interval(line.cohesion_weights)
    assert (high_kpa - 10) ** 2 - (10 - low_kpa) ** 2 == approx((15 * 4 / 3) ** 2)


FRACTIONS = st.floats(0, 0.5)


@given(
    st.lists(
        st.tuples(st.integers(1, 20), st.floats(0.2, 2), st.none() | st.tuples(FRACTIONS, FRACTIONS)),
        min_size=2,
        max_size=6,
        unique_by=lambda point: point[0],
    ),
    st.booleans(),
)
def test_predicting_never_gives_a_narrower_interval_than_measuring(points, through_origin):
    stresses = [25.0 * step for step, _, _ in points]
    peaks = [25.0 * step * ratio for step, ratio, _ in points]
    intervals = [
        errors and (peak * (1 - errors[0]), peak * (1 + errors[1]))
        for peak, (_, _, errors) in zip(peaks, points, strict=True)
    ]
    predicted, measured = (fit_line(stresses, peaks, each, through_origin) for each in (intervals, None))
    for weights in (measured.slope_weights, measured.cohesion_weights):
        low, high = predicted.stated_interval(weights)
        inner_low, inner_high = measured.stated_interval(weights)
        assert (inner_low, inner_high) == approx(measured.interval(weights))
        assert low <= inner_low <= inner_high <= high
    for kpa in stresses:
        assert (
            lower_bound_from(predicted).strength_kpa(kpa)
            <= lower_bound_from(measured).strength_kpa(kpa) + 1e-9
        )


def test_predictions_that_lie_in_line_do_not_hide_the_scatter_that_measuring_shows():
    predicted = fit_envelope([50, 100, 200], [40, 75, 145], intervals_kpa=[(37, 44), (69, 82), None])
    measured = fit_envelope([50, 100, 200], [39, 81, 145])
    for key in ("friction_angle_interval_deg", "cohesion_interval_kpa"):
        assert np.ptp(getattr(predicted, key)) > np.ptp(getattr(measured, key))


def test_two_points_have_the_usual_scatter():
    envelope = fit_envelope([100, 200], [70, 130])
    assert envelope.friction_angle_interval_deg == approx((26.4, 35.1), abs=0.2)
    assert "only two normal stresses" in str(envelope.warnings[0])


def test_only_a_cohesion_that_is_negative_beyond_its_interval_is_impossible():
    assert fit_envelope(STRESSES, [67, 137, 207]).warning_codes == ("envelope_cohesion_about_zero",)
    assert fit_envelope(STRESSES, [40, 110, 180]).warning_codes == ("envelope_negative_cohesion",)


def test_through_the_origin():
    envelope = fit_envelope(STRESSES, [70, 130, 190], through_origin=True)
    assert envelope.cohesion_kpa == 0
    assert math.tan(math.radians(envelope.friction_angle_deg)) == approx(90_000 / 140_000)
    assert envelope.cohesion_interval_kpa is None
    assert fit_envelope([100], [100], through_origin=True).friction_angle_deg == approx(45)


@pytest.mark.parametrize(
    ("peaks", "warning"),
    [([40, 110, 180], "negative"), ([150, 100, 50], "does not rise"), ([60, 190, 180], "far from the line")],
)
def test_warnings(peaks, warning):
    assert warning in " ".join(map(str, fit_envelope(STRESSES, peaks).warnings))


@pytest.mark.parametrize("stresses", [[], [100], [100, 100, 100], [100, 100.4], [0, 0]])
def test_one_normal_stress_has_no_answer(stresses):
    with pytest.raises(NoAnswerError):
        fit_envelope(stresses, [60 + n for n in range(len(stresses))])


@pytest.mark.parametrize(("stresses", "peaks"), [([1, 2], [1]), ([1, 2], [1, math.nan]), ([-1, 2], [1, 2])])
def test_bad_points(stresses, peaks):
    with pytest.raises(InputError):
        fit_envelope(stresses, peaks)
