from dataclasses import replace

import numpy as np
import pytest

from shearpilot.predict.buffer import up_to
from shearpilot.predict.estimate import LIMIT_REACHED, PEAK_PASSED
from shearpilot.predict.revise import after_earlier_stages, estimate_curve, revise_stages
from shearpilot.predict.setting import Setting
from shearpilot.soil.curve import Curve
from tests.predict.curves import hyperbola, shear_until_stop, soil


@pytest.mark.parametrize("points", [5, 10, 20_000])
def test_a_curve_of_any_density(points):
    estimate = estimate_curve(soil(end_mm=1.8, points=points), failure_limit_mm=6)
    assert estimate.peak_shear_stress_kpa == pytest.approx(100, rel=0.1)
    assert not estimate.measured


@pytest.mark.parametrize("curve", [hyperbola([]), hyperbola([0, 1]), hyperbola(np.linspace(0, 0.05, 50))])
def test_too_little_curve_gives_nothing(curve):
    assert estimate_curve(curve, failure_limit_mm=6) is None
    assert revise_stages([curve], [curve], failure_limit_mm=6) == [None]


def test_a_curve_that_has_failed_is_measured():
    peaked = Curve(np.arange(8) * 0.6, np.array([0, 60, 110, 150, 100, 90, 88, 87.0]), None, 100)
    estimate = estimate_curve(peaked, failure_limit_mm=6)
    assert (estimate.peak_shear_stress_kpa, estimate.flags) == (150, (PEAK_PASSED,))
    estimate = estimate_curve(hyperbola(np.linspace(0, 8, 81)), failure_limit_mm=5)
    assert (estimate.peak_shear_stress_kpa, estimate.flags) == (pytest.approx(100), (LIMIT_REACHED,))


def test_the_measured_stage_improves_the_earlier_ones():
    early = up_to(soil(2.0, 45, 100), 1.0)
    alone = estimate_curve(early, failure_limit_mm=6)
    (revised,) = revise_stages([early], [soil(2.0, 90, 200)], failure_limit_mm=6)
    low, high = revised.peak_shear_stress_interval_kpa
    assert abs(revised.peak_shear_stress_kpa - 45) < 0.75 * abs(alone.peak_shear_stress_kpa - 45)
    assert low <= 45 <= high


def test_a_spike_in_the_measured_stage_is_not_its_peak():
    early, last = up_to(soil(), 1.8), soil(3.0, 200, 200)
    spiked = replace(last, shear_stress_kpa=last.shear_stress_kpa + 300 * (np.arange(len(last)) == 50))
    plain, despite = (revise_stages([early], [curve], failure_limit_mm=6)[0] for curve in (last, spiked))
    assert despite.peak_shear_stress_kpa == pytest.approx(plain.peak_shear_stress_kpa, rel=0.005)


def test_earlier_stages_tell_the_next_how_weak_the_soil_is_and_where_it_peaked():
    whole, cold = soil(2.5, 20, 50, noise_kpa=0.05), Setting(6)
    informed = after_earlier_stages(cold, [up_to(whole, 2.1)], "robust")
    assert informed.prior.stress_ratio < 0.85 * cold.prior.stress_ratio
    assert informed.expected_peak_displacement_mm is None, "a predicted peak would pass its error on"
    assert after_earlier_stages(cold, [whole], "robust").expected_peak_displacement_mm == pytest.approx(
        2.5, rel=0.1
    )
    assert after_earlier_stages(Setting(6, 4), [whole], "robust").expected_peak_displacement_mm == 4


def test_an_early_peak_in_an_earlier_stage_brings_the_stop_forward():
    earlier = [soil(1.0, 50, 50, end_mm=2)]
    assert shear_until_stop(soil(2.0), earlier_stages=earlier)[0] < shear_until_stop(soil(2.0))[0]
