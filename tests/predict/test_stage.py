from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from shearpilot.predict.buffer import readings_of, up_to
from shearpilot.predict.stage import StageAdvisor
from tests.predict.curves import soil


def observing(curve, **options):
    advisor = StageAdvisor(100, **options)
    for reading in readings_of(curve):
        advisor.observe(*reading)
    return advisor


def test_one_fit_is_out_at_a_time_and_works_on_its_snapshot():
    first_part = up_to(soil(), 1.0)
    advisor = observing(first_part)
    job = advisor.take_fit()
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(job)
        for reading in readings_of(soil()):
            advisor.observe(*reading)
            assert advisor.take_fit() is None
    assert result.result().estimate == observing(first_part).take_fit()().estimate
    advisor.accept(result.result())
    assert advisor.take_fit() is not None


def test_no_fit_is_due_while_the_box_stands_still():
    advisor = observing(up_to(soil(), 1.0))
    advisor.accept(advisor.take_fit()())
    for _ in range(100):
        advisor.observe(1.0, 70, None)
    assert advisor.take_fit() is None


def test_the_stop_needs_no_new_fit_and_follows_a_new_target():
    advisor = observing(up_to(soil(), 1.2))
    advisor.accept(advisor.take_fit()())
    planned_mm = advisor.advice().planned_stop_mm
    for reading in readings_of(up_to(soil(), planned_mm + 0.05)):
        advisor.observe(*reading)
        assert advisor.advice().stop == (reading[0] >= planned_mm)
    advisor.set_target(0.9)
    assert not advisor.advice().stop


def test_past_the_peak_the_advice_holds_the_measured_one():
    advice = observing(soil(2.0, end_mm=4)).advice()
    assert advice.reason == "peak_passed"
    assert advice.estimate.measured
    assert advice.estimate.peak_shear_stress_kpa == pytest.approx(100, rel=0.01)


def test_a_given_drop_is_waited_for():
    advisor = observing(soil(2.0, end_mm=3))  # 14 % down
    assert advisor.peak_passed(0.1)
    assert not advisor.peak_passed(0.2)


@pytest.mark.parametrize(
    ("from_mm", "to_mm", "stress_kpa"),
    [(0.3, 0.9, 25), (1.0, 1.2, 55), (1.0, 1.02, 900), (2.0, 2.05, 0)],
    ids=["false plateau", "seating dip", "spike", "dropout"],
)
def test_what_is_no_peak(from_mm, to_mm, stress_kpa):
    curve = soil(end_mm=3, points=301, noise_kpa=1)
    inside = (curve.displacement_mm >= from_mm) & (curve.displacement_mm < to_mm)
    advisor = StageAdvisor(100)
    for reading in readings_of(
        replace(curve, shear_stress_kpa=np.where(inside, stress_kpa, curve.shear_stress_kpa))
    ):
        advisor.observe(*reading)
        assert not advisor.peak_passed()
