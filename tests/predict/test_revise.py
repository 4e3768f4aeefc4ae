from dataclasses import replace

import numpy as np
import pytest

from shearpilot.predict.buffer import up_to
from shearpilot.predict.estimate import LIMIT_REACHED, PEAK_PASSED
from shearpilot.predict.failure import failure_mm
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


def plateau(peak_mm, normal_kpa, seed, end_mm=6.0):
    """A hyperbola that is cut off level at its strength, with a load cell's noise."""
    mm = np.arange(0, end_mm + 0.005, 0.01)
    fraction = np.minimum(mm / peak_mm, 1)
    kpa = 0.7 * normal_kpa * fraction / (0.1 + 0.9 * fraction)
    return Curve(mm, kpa + np.random.default_rng(seed).normal(0, 0.08, len(mm)), None, normal_kpa)


@pytest.mark.parametrize("seed", range(6))
def test_a_plateau_revises_by_where_it_begins_and_not_by_its_highest_noise(seed):
    last = plateau(1.3, 200, seed)
    assert failure_mm(last, 6) == pytest.approx(1.3, rel=0.05)
    (revised,) = revise_stages([plateau(1.0, 50, seed, end_mm=0.95)], [last], failure_limit_mm=6)
    assert revised.peak_displacement_mm == pytest.approx(1.0, rel=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_a_stage_that_had_levelled_off_peaked_where_its_plateau_began(seed):
    early = plateau(1.0, 50, seed, end_mm=1.8)
    (revised,) = revise_stages([early], [plateau(1.3, 200, seed)], failure_limit_mm=6)
    assert revised.peak_displacement_mm == pytest.approx(1.0, rel=0.12)
