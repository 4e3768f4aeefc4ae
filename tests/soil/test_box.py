import numpy as np
import pytest
from pytest import approx

from shearpilot.soil.specimen import contact_area_mm2, initial_area_mm2


@pytest.mark.parametrize(("shape", "area"), [("square", 3600), ("round", 2827.433)])
def test_from_whole_to_parted(shape, area):
    assert initial_area_mm2(shape, 60) == approx(area)
    assert contact_area_mm2(shape, 60, 0) == approx(area)
    assert contact_area_mm2(shape, 60, -6) == contact_area_mm2(shape, 60, 6)
    assert contact_area_mm2(shape, 60, 61) == 0


def test_overlap():
    x, y = np.meshgrid(*[np.arange(-30, 30, 0.1) + 0.05] * 2)
    counted = np.sum((np.hypot(x, y) < 30) & (np.hypot(x - 6, y) < 30)) * 0.01
    assert contact_area_mm2("round", 60, 6) == approx(counted, rel=0.001)
    assert contact_area_mm2("square", 60, 6) == approx(60 * 54)
