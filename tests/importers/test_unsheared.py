"""What only looks like a curve, or like a title."""

import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.reader import read_file
from tests.importers.samples import PLAIN, read, rows, summary, workbook

SETTLING = [
    (load, round(0.4 * step + 0.05 * n, 2)) for step, load in enumerate([25, 50, 100, 200]) for n in range(5)
]


def settling(pattern):
    return "".join(pattern.format(p=p, s=s, e=5 * s, n=n % 3) + "\n" for n, (p, s) in enumerate(SETTLING))


OTHER_APPARATUS = {
    "a machine that could also shear": "Normal stress (kPa),Settlement (mm),Strain (%),Horizontal load (N)\n"
    + settling("{p},{s},{e},{n}"),
    "an idle shear gauge": "Normal stress (kPa),Horizontal displacement (mm),Shear stress (kPa)\n"
    + settling("{p},0.0{n},{n}"),
    "load and settlement": "Time (min),Pressure (kPa),Settlement (mm)\n" + settling("{e},{p},{s}"),
    "bare headings": "Stress (kPa),Deformation (mm)\n" + settling("{p},{s}"),
    "a triaxial cell": "Shear Strain (%),Deviator Stress (kPa),Load Cell (kN)\n" + rows("{d},{t},{f}"),
}


@pytest.mark.parametrize("box", [None, (60,)])
@pytest.mark.parametrize("kind", OTHER_APPARATUS)
def test_a_record_with_no_shearing_is_refused_as_such(tmp_path, kind, box):
    with pytest.raises(InputError, match=r"curve\.csv: holds no shearing"):
        read(tmp_path, OTHER_APPARATUS[kind], box_size_mm=box)


def test_an_oedometer_sheet_affects_no_other(tmp_path):
    imported = read_file(workbook(tmp_path, {"A": OTHER_APPARATUS["bare headings"], "B": PLAIN + rows()}))
    assert summary(imported) == [(10, 70, 2.5, None)]
    assert "oedometer" in str(imported.warnings[0])


def test_a_bare_load_beside_a_bare_stress_is_ambiguous(tmp_path):
    head = "Displacement (mm),Load (kN),Stress (kPa)\n"
    for text in (
        head + rows("{d},{f}e-3,100"),
        head + rows("{d},0.36,{t}"),
        "Load (kN),Stress (kPa)\n" + rows(),
    ):
        with pytest.raises(InputError, match=r"'Load \(kN\)' and .* are ambiguous.*--shear-column"):
            read(tmp_path, text)
    chosen = read(
        tmp_path, head + rows("{d},{f}e-3,100"), shear_column="2", normal_column="3", box_size_mm=(60,)
    )
    assert summary(chosen) == [(10, 70, 2.5, 100)]
    alike = read(tmp_path, head + rows("{d},{f}e-3,{t}"))
    assert summary(alike) == [(10, 70, 2.5, None)]
    assert "ambiguous" in str(alike.warnings[0])


@pytest.mark.parametrize("heading", ["test", "id"])
@pytest.mark.parametrize(
    "label", ["test_1MPa", "Sand 100 kPa", "load_test_A", "dense_N", "S{n}_2mm", "max density"]
)
def test_a_label_is_a_label(tmp_path, heading, label):
    text = f"{heading},{PLAIN}" + rows(label + ",{d},{t}")
    assert summary(read(tmp_path, text)) == [(10, 70, 2.5, None)]
    assert summary(read(tmp_path, text + rows("test_2MPa,{d},{t}", 2)))[1:] == [(10, 140, 2.5, None)]


@pytest.mark.parametrize("lacking", ["0.0,0.0", "1.0,52.5", "5.0,61.5"])
@pytest.mark.parametrize("left", ["NaN,1", "1,", "NaN,NaN"])
def test_a_label_beside_a_gap_states_no_normal_stress(tmp_path, lacking, left):
    imported = read(tmp_path, "test," + PLAIN + rows("test_1MPa,{d},{t}").replace(lacking, left))
    assert summary(imported) == [(9, 70, 2.5, None)]
