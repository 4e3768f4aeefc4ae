import pytest

from shearpilot.core.errors import InputError
from tests.importers.samples import read, rows, summary

START = """[Test Data]
Machine="DST-1"
[Apparatus Sizes]
Box Area=3600.000000
[Consolidation Stage]
Stress Applied=100.000000
Weight Applied=36.000000
Force="0.000000,0.000000"
"""


def shearing(suffix="", weight=36, **how):
    def listed(pattern):
        return ",".join(rows(pattern, **how).split())

    return (
        f'[Shearing Stage{suffix}]\nWeight Applied={weight}\nHorizontal Displacement="{listed("{d}")}"\n'
        f'Force="{listed("{f}")}"\nVertical Displacement="{listed("0.{n:02}")}"\n'
    )


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_a_restarted_shear(tmp_path, encoding):
    imported = read(tmp_path, (START + shearing(count=5) + shearing(1)).encode(encoding))
    assert summary(imported) == [(10, 70, 2.5, 100)]
    assert imported.curves[0].vertical_mm[[0, -1]] == pytest.approx([0, -0.09])
    assert (imported.box.shape, imported.box.length_mm) == ("square", 60)


def test_a_second_shear_under_more_weight_is_a_stage(tmp_path):
    imported = read(tmp_path, START + shearing(count=5) + shearing(1, weight=72, times=2))
    assert summary(imported) == [(5, 62, 1.5, 100), (10, 140, 2.5, 200)]


@pytest.mark.parametrize("cell", ["", "-1.#IND", "99999.000000"])
def test_a_missing_reading_or_a_marker_is_left_out(tmp_path, cell):
    imported = read(tmp_path, START + shearing().replace("189.0", cell))
    assert summary(imported) == [(9, 70, 2.5, 100)]
    assert "at line 12, value 4" in str(imported.warnings[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (START, "no .Shearing Stage"),
        (START.replace("3600", "0") + shearing(), "--box-size"),
        (START + shearing().replace("126.0", "broken"), "line 12: value 3 of Force"),
        (START + shearing().replace("126.0,", ""), "differ in length"),
        (START + shearing().replace("126.0,189.0,223.2", ",,"), "too many gaps: 3 of 10"),
        (START + shearing()[:-20], "line is incomplete"),
        (START + shearing().replace(".", ","), "decimal point"),
    ],
)
def test_errors(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
