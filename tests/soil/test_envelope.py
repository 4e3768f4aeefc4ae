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
from shearpilot.soil.envelope import fit_envelope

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


def test_intervals_of_measured_peaks_are_students():
    stresses, peaks = [50, 100, 200, 300, 400], [48, 71, 139, 188, 262]
    line, t = stats.linregress(stresses, peaks), stats.t.ppf(0.95, 3)
    envelope = fit_envelope(stresses, peaks)
    either_side = np.array([-t, t])
    assert envelope.r_squared == approx(line.rvalue**2)
    assert envelope.cohesion_interval_kpa == approx(line.intercept + either_side * line.intercept_stderr)
    assert np.tan(np.radians(envelope.friction_angle_interval_deg)) == approx(
        line.slope + either_side * line.stderr
    )


def test_a_first_peak_that_may_be_higher_raises_only_the_cohesion():
    envelope = fit_envelope(STRESSES, [70, 130, 190], intervals_kpa=[(70, 85), None, None])
    assert envelope.cohesion_interval_kpa == approx((10, 10 + 15 * 4 / 3))
    assert np.tan(np.radians(envelope.friction_angle_interval_deg)) == approx([0.6 - 15 / 200, 0.6])


def test_a_predictions_error_is_not_counted_again_as_scatter():
    def width(middle_kpa):
        intervals = [None, (middle_kpa - 10, middle_kpa + 10), None]
        return np.ptp(
            fit_envelope(STRESSES, [70, middle_kpa, 190], intervals_kpa=intervals).cohesion_interval_kpa
        )

    assert width(138) == approx(width(130))
    assert width(150) > 5 * width(130)


def test_two_points_leave_the_scatter_unknown():
    envelope = fit_envelope([100, 200], [70, 130], intervals_kpa=[(65, 75), None])
    assert envelope.friction_angle_interval_deg is envelope.cohesion_interval_kpa is None
    assert "only two normal stresses" in str(envelope.warnings[0])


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
