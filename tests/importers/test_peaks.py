import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.peaks import read_peak_table
from shearpilot.importers.strengths import read_strengths
from tests.importers.samples import PLAIN, rows, workbook, write

HEAD = "normal_stress_kpa,peak_shear_stress_kpa\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "50,40.5\n100,75\n",
        "Probe;Normalspannung;Scherfestigkeit\n;[kN/m²];[kN/m²]\nA;50;40,5\nB;100;75\nMittel;75;58\n",
        "σn (MPa)\tτmax (MPa)\tDisplacement at peak (mm)\n0.05\t0.0405\t2\n0.1\t0.075\t3\n",
        "Area (cm2),100\nNormal load (N),Peak shear force (N)\n500,405\n1000,750\n",
        "Specimen,1,2\nNormal stress (kPa),50,100\nPeak shear stress (kPa),40.5,75\n",
        "Normal stress (kPa),Shear stress (kPa)\n50,40.5\n100,75\n",
    ],
)
def test_dialects(tmp_path, text):
    table = read_peak_table(write(tmp_path, text))
    assert table.normal_stresses_kpa == pytest.approx([50, 100])
    assert table.peaks_kpa == pytest.approx([40.5, 75])
    assert (table.residuals_kpa, table.points) == (None, None)


def test_residuals_and_sampling_points(tmp_path):
    text = f"sampling_point,{HEAD[:-1]},residual_shear_stress_kpa\nBH1,50,40,30\n,100,75,\n2,50,44,31\n"
    table = read_peak_table(workbook(tmp_path, {"Peaks": text}))
    np.testing.assert_equal(table.residuals_kpa, [30, np.nan, 31])
    assert table.points == ["BH1", "BH1", "2"]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + rows(),
        "normal_stress_kpa," + PLAIN + rows("100,{d},{t}"),
        "normal_stress_kpa," + PLAIN + rows("100,{d},{t}", count=3),
        "Time (s),Normal stress (kPa),Shear stress (kPa)\n" + rows("{n},100,{t}"),
        "CH1,Normal stress (kPa),Shear stress (kPa)\n" + rows("{d},100,{t}"),
        HEAD + "100,70\n\n" + PLAIN + rows(),
        "nothing",
    ],
)
def test_other_files_are_not_tables_of_peaks(tmp_path, text):
    assert read_peak_table(write(tmp_path, text)) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "50,40\n100,nan\n", "line 3"),
        (HEAD + "50,nan\n100,70\n", "line 2"),
        (HEAD + "50,40\n100,\n50,41\n", "line 3: .* is empty. That leaves fewer than two normal stresses"),
        (HEAD + "50,40\n100,70\nabc,130\n", "line 4"),
        (HEAD + "50,40\n-100,70\n", "line 3: .* outside"),
        ("Normal stress,Peak shear stress\n50,40\n100,70\n", "--normal-unit.*--shear-unit"),
    ],
)
def test_errors(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_peak_table(write(tmp_path, text))


def test_units_by_option(tmp_path):
    path = write(tmp_path, "Normal stress,Peak shear stress\n1,0.5\n2,1\n")
    table = read_peak_table(path, ReadOptions(normal_unit="bar", shear_unit="bar"))
    assert table.peaks_kpa == pytest.approx([50, 100])


def specimens(label, corrupt, place):
    stresses = ["50,40", "100,70", "200,130"]
    stresses.insert(place, corrupt)
    return f"Specimen,{HEAD}" + "".join(f"{label.format(n)},{row}\n" for n, row in enumerate(stresses, 1))


@pytest.mark.parametrize("label", ["{}", "A", "Specimen {}"])
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_missing_value_costs_its_row_and_other_text_is_refused(tmp_path, label, place):
    for corrupt in ("75,#N/A", "75,", "75,-", "#REF!,55", "#N/A,#N/A"):
        strengths = read_strengths([write(tmp_path, specimens(label, corrupt, place))], ReadOptions())
        assert [peak.shear_stress_kpa for peak in strengths.peaks] == [40, 70, 130]
        assert f"curve.csv: Left out the specimen at line {place + 2}:" in str(strengths.warnings[0])
    for corrupt in ("75,5S", "7S,55", "7S,5S", "75,no peak"):
        with pytest.raises(InputError, match=f"line {place + 2}: .* not a finite number"):
            read_peak_table(write(tmp_path, specimens(label, corrupt, place)))


def test_each_of_the_last_rows_is_told(tmp_path):
    table = read_peak_table(write(tmp_path, specimens("A{}", "300,#N/A", 3) + "B,400,#N/A\n"))
    assert [str(warning).split(":")[0][-6:] for warning in table.warnings] == ["line 5", "line 6"]


def test_a_row_that_is_left_out_still_names_the_rows_below(tmp_path):
    text = f"sampling_point,{HEAD[:-1]},residual_shear_stress_kpa\n"
    text += "BH1,50,40,30\n,100,75,#DIV/0!\nBH2,50,#N/A,\n,100,80,60\n"
    table = read_peak_table(write(tmp_path, text))
    assert (table.points, table.peaks_kpa.tolist()) == (["BH1", "BH1", "BH2"], [40, 75, 80])
    np.testing.assert_equal(table.residuals_kpa, [30, np.nan, 60])
    assert [str(warning).split(":")[0] for warning in table.warnings] == [
        "Left out the specimen at line 4",
        "Left out the residual strength at line 3",
    ]


def test_a_specimen_in_a_column_is_named_by_it(tmp_path):
    text = "Specimen,A,B,C\nNormal stress (kPa),50,100,200\nPeak shear stress (kPa),#N/A,75,130\n"
    table = read_peak_table(write(tmp_path, text))
    assert table.peaks_kpa.tolist() == [75, 130]
    assert tuple(map(str, table.warnings)) == (
        "Left out the specimen at column 2: 'Peak shear stress (kPa)' holds '#N/A'.",
    )
