"""Wrongly decoded letters may cost an option, but never give a wrong number."""

import random

import pytest

from shearpilot.core.errors import InputError
from shearpilot.core.text import decode
from tests.importers.samples import read, rows

WRONG = [
    "cp1250",
    "cp1251",
    "iso8859-2",
    "iso8859-4",
    "koi8-u",
    "cp866",
    "cp874",
    "cp1255",
    "cp1256",
    "cp1257",
]
WRONG += ["cp932", "euc-jp", "gbk", "big5", "cp949", "utf-8"]
FILES = [
    "Displacement (µm);Shear stress (kN/m²)\n" + rows("{d}e3;{t}"),
    "Displacement [mm];Shear stress [kPa];Settlement [µm]\n" + rows("{d};{t};{n}"),
    "Displacement, mm;Shear stress, kPa;Settlement, µm\n" + rows("{d};{t};{n}"),
    "Normal stress: 100 kN/m²\nBox size;60 x 60 mm\nDisplacement (mm);Shear force (N)\n" + rows("{d};{f}"),
    "Normal load [kN/m²];100\nBox size;60 x 60 mm\nDisplacement (mm);Shear force (N)\n" + rows("{d};{f}"),
    "Square box\nArea [cm²];36\nDisplacement (mm);Shear force (N)\n" + rows("{d};{f}"),
    "Square box, area 36 cm²\nDisplacement (mm);Shear force (N)\n" + rows("{d};{f}"),
    "Box size;60 x 60 mm\nDisplacement [mm];Shear [kN/m²];Normal [kg/cm²]\n" + rows("{d};{t};1"),
]


@pytest.mark.parametrize("text", FILES, ids=range(len(FILES)))
def test_a_corrupt_unit_is_never_taken_for_another(tmp_path, text):
    (right,) = read(tmp_path, text.encode("cp1252"), encoding="cp1252").curves
    for encoding in WRONG:
        try:
            (curve,) = read(tmp_path, text.encode("cp1252"), encoding=encoding).curves
        except InputError:
            continue
        assert curve.displacement_mm == pytest.approx(right.displacement_mm), encoding
        assert curve.shear_stress_kpa == pytest.approx(right.shear_stress_kpa), encoding
        assert curve.normal_stress_kpa in (None, right.normal_stress_kpa), encoding
        assert curve.vertical_mm is None or curve.vertical_mm == pytest.approx(right.vertical_mm), encoding


def test_an_error_says_which_options_may_settle_it(tmp_path):
    with pytest.raises(InputError, match=r"read as .*--encoding") as error:
        read(tmp_path, ("Scherweg [mm];Scherkraft [N];Höhe\n" + rows("{d};{f};1")).encode("cp1252"))
    assert error.value.code == "heading_needs_box"
    params = error.value.message.params
    assert (params["options"], params["hint"].params["options"]) == (("box_size", "box_shape"), ("encoding",))


def test_every_encoding_that_the_detector_names_can_be_decoded():
    rng = random.Random(1)
    found = {decode(bytes(rng.choices(range(128, 256), k=rng.randrange(1, 9))))[1] for _ in range(4000)}
    assert {"cp874", "cp932", "cp949", "cp1252"} <= found
