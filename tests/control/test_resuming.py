from dataclasses import replace

import pytest

from shearpilot.control.resuming import check_unmoved
from shearpilot.core.errors import RigError
from tests.control.harness import Harness


@pytest.fixture
def test():
    return Harness().shear_to(1.0)


def moved(reading, drive_mm, gauge_mm):
    return replace(
        reading,
        drive_position_mm=reading.drive_position_mm + drive_mm,
        horizontal_mm=reading.horizontal_mm + gauge_mm,
    )


def test_finishing_the_last_recorded_move_is_expected(test):
    then = test.read()
    assert check_unmoved(test.controller, then, [then.drive_position_mm + 0.2], moved(then, 0.2, 0.2)) is None
    with pytest.raises(RigError, match="drive has moved"):
        check_unmoved(test.controller, then, [then.drive_position_mm + 0.2], moved(then, 0.25, 0.25))


def test_a_drive_that_lost_its_count_keeps_its_travel_limits_if_the_gauge_vouches_for_it(test):
    then = test.read()
    now = replace(then, drive_position_mm=0.0)
    with pytest.raises(RigError, match="drive has moved"):
        check_unmoved(test.controller, replace(then, horizontal_mm=None), [], now)
    assert "lost its count" in check_unmoved(test.controller, then, [], now)
    assert test.controller.memory.datum.drive_shift_mm == pytest.approx(-then.drive_position_mm)


@pytest.mark.parametrize(
    ("change", "finding"), [({"normal_force_n": 3000.0}, "load is 3000 N"), ({"vertical_mm": 2.0}, "height")]
)
def test_an_overloaded_or_replaced_specimen_is_refused(test, change, finding):
    then = test.read()
    with pytest.raises(RigError, match=finding):
        check_unmoved(test.controller, then, [], replace(then, **change))
