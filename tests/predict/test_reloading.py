from dataclasses import replace

import numpy as np
import pytest

from shearpilot.predict.buffer import up_to
from shearpilot.predict.revise import reloading_fraction
from shearpilot.soil.curve import Curve
from tests.predict.curves import shear_until_stop, soil

FIRST = up_to(soil(3.0, 37, 50, noise_kpa=0.1), 1.8)


def test_only_a_stiffer_curve_counts_as_a_reloading():
    fresh, stiffer = soil(3.0, 74), soil(1.4, 74)
    assert (reloading_fraction(fresh, FIRST), reloading_fraction(stiffer, FIRST)) == (0, 1)
    assert reloading_fraction(soil(3.8, 74, backlash_mm=0.8), FIRST) == 0
    assert reloading_fraction(up_to(stiffer, 0.1), FIRST) == 0, "too soon to tell"


@pytest.mark.parametrize(
    "first", [replace(FIRST, normal_stress_kpa=None), Curve(np.arange(3.0), np.zeros(3), None, 50)]
)
def test_a_first_stage_that_says_nothing(first):
    assert reloading_fraction(soil(1.4, 74), first) == 0


def test_a_reloading_is_stopped_sooner_than_a_fresh_specimen_would_be():
    reloading = soil(1.1, 74)
    stop_mm, advice = shear_until_stop(reloading, earlier_stages=[FIRST])
    assert stop_mm < min(0.8 * 1.1, 0.9 * shear_until_stop(reloading)[0])
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(74, rel=0.1)
