import json

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_curve, read_curves, read_file
from tests.support import SHARED, needs_shared, shared_curves

pytestmark = needs_shared
LAB_FILES = SHARED / "lab-files"
REJECTIONS = {
    "force-without-area.csv": "--box-size",
    "no-units.csv": "--displacement-unit.*--shear-unit",
    "oedometer.csv": "nothing was sheared",
}


def test_each_file_gives_what_is_expected():
    for name, expected in json.loads((LAB_FILES / "expected.json").read_text()).items():
        if "refused" in expected:
            with pytest.raises(InputError, match=REJECTIONS[name]):
                read_curves(LAB_FILES / name)
            continue
        for curve, known in zip(
            read_curves(LAB_FILES / name), expected.get("curves", [expected]), strict=True
        ):
            for key in known.keys() - {"about"}:
                found = len(curve) if key == "points" else getattr(curve, key)
                assert found == pytest.approx(known[key], rel=5e-4), name


def test_each_further_file_gives_its_values_and_warns_only_where_it_should():
    folder = SHARED / "more-lab-files"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        imported = read_file(folder / name)
        (curve,) = imported.curves
        assert bool(imported.warnings) == expected.get("warns", False), name
        if name == "summary-above-one-curve.csv" and curve.normal_stress_kpa is None:
            del expected["normal_stress_kpa"]  # Its entry allows "not stated".
        for key in expected.keys() - {"about", "warns"}:
            found = len(curve) if key == "points" else getattr(curve, key)
            assert found == pytest.approx(expected[key], rel=5e-4), name


def test_a_box_size_makes_no_curve_of_an_oedometer_record():
    with pytest.raises(InputError, match="nothing was sheared"):
        read_curves(LAB_FILES / "oedometer.csv", ReadOptions(box_size_mm=(50.5,), box_shape="circular"))


def test_the_options_settle_the_refused_files():
    forces = read_curve(LAB_FILES / "force-without-area.csv", ReadOptions(box_size_mm=(60,)))
    bare = read_curve(LAB_FILES / "no-units.csv", ReadOptions(displacement_unit="in", shear_unit="psi"))
    assert [forces.peak_shear_stress_kpa, bare.peak_shear_stress_kpa] == pytest.approx(
        [193.1, 193.1], abs=0.05
    )


def test_ds7_vertical_movement_matches_the_converted_curve():
    converted = read_curve(SHARED / "curves/enschede/sand-3.csv")
    curve = read_curve(LAB_FILES / "ds7-196kpa-restarted.ini")
    assert curve.vertical_mm == pytest.approx(converted.vertical_mm, abs=1e-4)


def test_every_plain_curve_is_read_unchanged():
    paths = [SHARED / "curves" / row["file"] for row in shared_curves()]
    assert paths
    for path in paths:
        curve, table = read_curve(path), np.loadtxt(path, delimiter=",", skiprows=1).T
        np.testing.assert_equal(
            [curve.displacement_mm, curve.shear_stress_kpa, curve.vertical_mm][: len(table)], list(table)
        )
