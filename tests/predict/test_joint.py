from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.predict.joint import Peak, joint_peaks

LAST = Peak(200, 150)


def predicted(normal_kpa, peak_kpa, carried=0.85):
    return Peak(normal_kpa, peak_kpa, (0.9 * peak_kpa, 1.12 * peak_kpa), carried * peak_kpa)


def stresses(*peaks):
    return [peak.shear_stress_kpa for peak in joint_peaks(peaks)]


def test_peaks_that_agree_stay_where_they_are():
    assert stresses(predicted(50, 45), predicted(100, 80), LAST) == approx([45, 80, 150])
    assert stresses(predicted(50, 37.5), predicted(100, 75), LAST) == approx([37.5, 75, 150])


def test_a_peak_off_the_line_moves_part_of_the_way_to_it():
    _, middle_kpa, _ = stresses(Peak(50, 60), predicted(100, 98), LAST)
    assert 91 < middle_kpa < 97


def test_a_stress_ratio_below_that_of_a_higher_normal_stress_is_raised():
    first_kpa, _ = stresses(predicted(50, 35), LAST)
    assert 36 < first_kpa < 37.5


def test_a_peak_is_never_put_below_what_the_specimen_carried():
    assert stresses(Peak(50, 60), predicted(100, 98, carried=0.99), LAST)[1] == approx(0.99 * 98)


@given(st.lists(st.floats(0.3, 2), min_size=1, max_size=4))
def test_a_prediction_stays_in_its_interval_which_never_narrows(ratios):
    own = [predicted(20 * n, 20 * n * ratio) for n, ratio in enumerate(ratios, 1)]
    *joint, last = joint_peaks([*own, LAST])
    assert last == LAST
    for before, after in zip(own, joint, strict=True):
        (low, high), (new_low, new_high) = before.interval_kpa, after.interval_kpa
        assert new_low <= low * (1 + 1e-9) and high <= new_high
        assert low * (1 - 1e-6) <= after.shear_stress_kpa <= high * (1 + 1e-6)
