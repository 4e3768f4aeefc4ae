"""One curve, as different people and programs lay it out."""

import pytest

from tests.importers.samples import PLAIN, commas, read, read_as_advised, rows, summary

HEAD = "Displacement (mm),Shear stress (kPa)\n"
FORCES = "Displacement (mm),Shear force (N)\n" + rows("{d},{f}")
NUMBERED = "No," + HEAD + rows("{n},{d},{t}")

SAME_CURVE = {
    "units on their own row": "Displacement,Shear stress\nmm,kPa\n" + rows(),
    "units above the names": "mm,kPa\nDisplacement,Shear stress\n" + rows(),
    "symbols between": "Weg;Spannung\ns;τ\n[mm];[kN/m²]\n" + commas(rows("{d};{t}")),
    "names over three rows": "Vertical,Horizontal,Shear\nDisp.,Disp.,Stress\n(mm),(mm),(kPa)\n"
    + rows("0,{d},{t}"),
    "merged group names": "Displacement (mm),,Shear stress\nVertical,Horizontal,(kPa)\n" + rows("0,{d},{t}"),
    "line breaks in headings": '"Displacement\n(mm)","Shear\nstress\n(kPa)"\n' + rows(),
    "units in the cells": "Displacement,Shear stress\n" + rows("{d} mm,{t} kPa"),
    "aligned with spaces": "  Time (s)   Shear disp. (mm)   Shear stress (kPa)\n"
    + rows("{n:9} {d:12} {t:15}"),
    "single spaces": "Shear disp. (mm) Shear stress (kPa)\n" + rows("{d} {t}"),
    "spaces and decimal commas": "displacement_mm shear_stress_kpa\n" + commas(rows("{d} {t}")),
    "spaces and a units row": "Disp   Shear stress\nmm kPa\n-----  -----\n" + rows("{d}  {t}"),
    "a commented header": "# logger 3\n# displacement_mm shear_stress_kpa\n" + rows("{d} {t}"),
    "a Markdown table": "| Displacement (mm) | Shear stress (kPa) |\n|---|---|\n" + rows("| {d} | {t} |"),
    "quoted decimal commas": HEAD + commas(rows('"{d}";"{t}"')).replace(";", ","),
    "dates and remarks": "Date,Time," + HEAD[:-1] + ",Remark\n" + rows('01.02.2024,10:00:{n:02},{d},{t},"'),
    "a row counter called Step": "Step," + HEAD + rows("{n},{d},{t}"),
    "statistics below": NUMBERED + "Max,5,70\nMean,2,50\n",
    "a peak below": HEAD + rows() + "\nPeak shear stress,70\nTested by,AB\n12.03.2024\n",
    "a remark between readings": HEAD + rows().replace("2.0,", "Operator changed\n2.0,"),
    "a comment between readings": HEAD + rows().replace("2.0,", "# paused, 10 min\n2.0,"),
    "a header on each page": HEAD + rows().replace("2.0,", "\x0cPage 2\n" + HEAD + "2.0,"),
    "unused template rows": NUMBERED + "11,,\n12,0,0\n13,0,0\n14,0,0\n15,0,0\n",
    "prefilled displacements": HEAD + rows() + "6,\n7,\n",
    "stress beside force": "Displacement (mm),Shear force (N),Shear stress (kPa)\n" + rows("{d},{f},{t}"),
    "strain beside displacement": "Shear strain (%)," + HEAD + rows("{n},{d},{t}"),
    "dial divisions beside mm": "Horizontal dial (div),Load dial (div)," + HEAD + rows("{n},{n},{d},{t}"),
    "two units": HEAD[:-1] + ",Shear stress (psi)\n" + rows("{d},{t},{n}"),
    "negative signs": HEAD + rows("-{d},-{t}"),
    "a gauge that was not zeroed": HEAD + rows(shift=12.5),
    "newest first": HEAD + "".join(reversed(rows().splitlines(keepends=True))),
    "a consolidation table before": "Time (min),Settlement (mm)\n" + rows("{n},0.{n}") + "\n" + HEAD + rows(),
    "a consolidation table after": HEAD + rows() + "\nTime (min),Settlement (mm)\n" + rows("1{n},0.{n}"),
    "a summary before": "Specimen,Displacement (mm),Shear stress (kPa)\nA,2.5,70\n\n" + HEAD + rows(),
    "unlabelled consolidation": HEAD + "0,0\n" * 6 + rows(),
    "blank consolidation": "Time (s)," + HEAD + "1,,\n2,0,\n3,,\n" + rows("{n},{d},{t}"),
    "named sections": HEAD + "Consolidation\n0,0\n0,0\n0,0\nShearing\n" + rows(),
    "a numbered phase": "Phase," + HEAD + "1,0,0\n" * 4 + rows("2,{d},{t}"),
    "a label typed in two ways": "Phase," + HEAD + rows("Shear,{d},{t}").replace("Shear,2.0", "SHEAR.,2.0"),
    "a pause": "Phase," + HEAD + rows("shear,{d},{t}").replace("shear,2.0", "pause,1.5,60\nshear,2.0"),
    "a restart": HEAD + rows(count=4) + rows(),
    "a restart under a new header": HEAD + rows(count=5) + HEAD + rows(),
    "a dropout of the gauge": HEAD + rows().replace("2.0,", "0,65\n2.0,"),
    "a return to zero": HEAD + rows() + "4.9,20\n4,0\n3,-5\n2,-5\n1,-5\n0,-5\n",
    "other stresses in the title": "Preconsolidation stress,300 kPa\nCohesion,5,kPa\n" + HEAD + rows(),
    "a back pressure": "Applied back pressure: 300 kPa\nVertical yield stress: 250 kPa\n" + HEAD + rows(),
    "the sampler's size": "Sampler diameter: 76 mm\nShear box: 60 x 60 mm\n" + FORCES,
    "an Excel hint": "sep=,\n" + PLAIN + rows(),
    "box size in one cell": "Shear box: 60 x 60 x 20 mm\n" + FORCES,
    "a name after the size": "Shear box 67.7028 mm dia. x 20 mm high\n" + FORCES,
    "a shape after the size": "60 mm square shear box\n" + FORCES,
    "another stress under its label": "Cohesion\n12 kPa\n" + HEAD + rows(),
    "a status column": "Status," + HEAD + rows("OK,{d},{t}").replace("OK,2.0", "WARN,2.0"),
    "a phase called Peak": "Phase," + HEAD + rows("Peak,{d},{t}"),
    "strength beside stress": HEAD[:-1] + ",Shear strength (kPa)\n" + rows("{d},{t},70"),
    "a last line cut short": PLAIN[:-1] + ",vertical_mm\n" + rows("{d},{t},0") + "6,5",
    "box side": "Side length,6,cm\n" + FORCES,
    "box area": "Area (cm²),36\n" + FORCES,
    "box length and width": "Specimen length (mm),90\nSpecimen width (mm),40\nHeight (mm),20\n" + FORCES,
    "box size under its label": "Sample,Area (mm2),Height (mm)\nA,3600,20\n\n" + FORCES,
    "box size below": FORCES + "\nBox size,60 mm square\n",
    "box area in a column": "Displacement (mm),Shear force (N),Area (mm²)\n" + rows("{d},{f},3600"),
    "box diameter": "Durchmesser [mm];67,7028\nScherweg [mm];Scherkraft [N]\n" + commas(rows("{d};{f}")),
}


@pytest.mark.parametrize("layout", SAME_CURVE)
def test_reads_like_the_plain_file(tmp_path, layout):
    assert summary(read(tmp_path, SAME_CURVE[layout])) == [(10, 70, 2.5, None)]


@pytest.mark.parametrize(
    "title",
    [
        "Normal stress: 100 kPa",
        "# normal_stress_kpa = 100",
        "Normal stress (kPa),100",
        "Normal stress,kPa,100",
        "Normal stress,σn,100,kPa",
        "Sample 3,,Normal stress:,100 kN/m2,Depth,2.5 m",
        "σ'v = 0.1 MPa",
        "Direct shear test at a normal stress of 100 kPa",
        "Stage 1 - 100 kPa",
        "Test at 100 kPa normal stress",
        "Normal stress\n100 kPa",
        "Normal stress (kPa),1.00E+02",
        "Normal stress 100 kPa (14.5 psi)",
        "Contrainte normale : 1 bar",
        "Esfuerzo normal (kg/cm²),1.01972",
        'Normal stress (psf),"2,088.54"',
        "Normal load (N),360\nArea (mm2),3600",
        "Normal load (kg),3.67\nNormal stress (kPa),100",
        "Max normal stress (kPa),800\nNormal stress (kPa),100",
        "Sample,Normal stress (kPa),Rate (mm/min)\nA,100,0.5\n",
        "Normal stress (kPa),100,Rate (mm/min),0.5",
    ],
)
def test_normal_stress_in_a_title(tmp_path, title):
    assert summary(read(tmp_path, f"{title}\n{HEAD}{rows()}")) == [(10, 70, 2.5, 100)]


def test_facts_beside_the_table(tmp_path):
    text = FORCES.replace("(N)\n", "(N),,Normal stress (kPa),100\n").replace(
        "0.0,0.0\n", "0,0,,Area (cm2),36\n"
    )
    assert summary(read(tmp_path, text)) == [(10, 70, 2.5, 100)]


@pytest.mark.parametrize(
    "title", ["Normal stress,100", "Normal load (kg),4\nArea (cm2),36", "σn (kPa),50,100"]
)
def test_a_doubtful_normal_stress_is_not_taken(tmp_path, title):
    imported = read(tmp_path, f"{title}\n{HEAD}{rows()}")
    assert imported.curves[0].normal_stress_kpa is None
    assert any("normal stress" in str(note) for note in imported.notes)


@pytest.mark.parametrize(
    ("heading", "options", "last_mm"),
    [
        ("Vertical (mm)", {}, 0.09),
        ("Settlement (mm)", {}, 0.09),
        ("Dilation (mm)", {}, -0.09),
        ("Specimen height (mm)", {}, -0.09),
        ("Vertical (mm)", {"vertical_positive": "dilation"}, -0.09),
        ("Vertical", {"vertical_unit": "cm"}, 0.9),
    ],
)
def test_vertical_movement_counts_from_the_start_with_compression_positive(
    tmp_path, heading, options, last_mm
):
    curve = read(tmp_path, f"{heading},{HEAD}" + rows("20.{n:02},{d},{t}"), **options).curves[0]
    assert curve.vertical_mm[[0, -1]] == pytest.approx([0, last_mm])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (rows(), {"displacement_column": "1", "shear_column": "2"}),
        ("Disp  Shear\n" + rows("{n} {d} {t}"), {"displacement_column": "2", "shear_column": "3"}),
        ("Logger 7\n" + rows("{n};{t};{d}"), {"displacement_column": "3", "shear_column": "2"}),
        ("CH1,CH2\n" + rows(), {"displacement_column": "ch1", "shear_column": "CH2"}),
        ("CH1,CH2\n" + rows(), {"displacement_column": "1", "shear_column": "2"}),
        ("Displacement (in),Shear stress (psi)\n" + rows(), {}),
        ("Displacement:Shear\n" + rows("{d}:{t}"), {"separator": ":"}),
        ("Displacement,Shear\n" + rows("{d},{f}"), {"shear_unit": "N", "box_size_mm": (60,)}),
        ("Diameter,100 mm\n" + FORCES, {"shear_unit": "N", "box_size_mm": (60,), "box_shape": "square"}),
        ("Box size,60 mm\n" + FORCES, {"shear_unit": "N", "box_shape": "square"}),
        ("Shear strain,Shear\n" + rows(), {"displacement_unit": "%", "box_size_mm": (100,)}),
    ],
)
def test_options_override_the_file(tmp_path, text, options):
    options = {"displacement_unit": "mm", "shear_unit": "kPa"} | options
    assert summary(read(tmp_path, text, **options)) == [(10, 70, 2.5, None)]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac-roman", "utf-16", "utf-16-be", "utf-32"])
def test_encodings(tmp_path, encoding):
    text = "Tensão normal (kPa);100\nDéplacement (mm);Força cisalhante (N)\n" + commas(rows("{d};{f}"))
    imported = read_as_advised(tmp_path, text, encoding, box_size_mm=(60,))
    assert summary(imported) == [(10, 70, 2.5, 100)]


@pytest.mark.parametrize(
    ("title", "encoding"), [("Испытание грунта на срез", "cp1251"), ("直接剪切试验", "gbk")]
)
def test_titles_in_other_scripts(tmp_path, title, encoding):
    assert summary(read(tmp_path, f"{title}\n{HEAD}{rows()}".encode(encoding))) == [(10, 70, 2.5, None)]
