import json

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_curve, read_curves
from tests.support import SHARED, needs_shared, shared_curves

pytestmark = needs_shared
LAB_FILES = SHARED / "lab-files"
READ = [
    "brazil-two-phases.csv",
    "ds7-49kpa.ini",
    "ds7-196kpa-restarted.ini",
    "ds7-343kpa.ini",
    "force-without-area.csv",
    "german-excel.csv",
    "no-units.csv",
    "side-by-side.xlsx",
    "us-units-utf16.txt",
]


def test_each_file_gives_what_is_expected():
    everything = json.loads((LAB_FILES / "expected.json").read_text())
    for name, expected in ((name, everything[name]) for name in READ):
        if "refused" in expected:
            with pytest.raises(InputError, match=r"--box-size|--displacement-unit.*--shear-unit"):
                read_curves(LAB_FILES / name)
            continue
        for curve, known in zip(
            read_curves(LAB_FILES / name), expected.get("curves", [expected]), strict=True
        ):
            assert len(curve) == known["points"], name
            for key in ("peak_shear_stress_kpa", "peak_displacement_mm", "normal_stress_kpa"):
                assert getattr(curve, key) == pytest.approx(known[key], rel=5e-4), name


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
