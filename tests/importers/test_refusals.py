import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import MAX_FILE_BYTES
from shearpilot.importers.reader import read_file
from tests.importers.samples import PLAIN, commas, read, rows

FORCES = "Displacement (mm),Shear force (N)\n" + rows("{d},{f}")
GOOD = PLAIN + rows()

REFUSED = {
    "empty": ("", "is empty"),
    "only a header": (PLAIN, "no readings"),
    "one point": (PLAIN + "1,2\n", "too few points"),
    "four points": (PLAIN + rows(count=4), "too few points: 4"),
    "a word": (GOOD.replace("52.5", "about 52"), "line 5"),
    "a word first": (GOOD.replace("0.0,0.0", "about 0,0"), "line 2"),
    "a word last": (GOOD.replace("61.5", "broken"), "line 11"),
    "two words": (GOOD.replace("1.0,52.5", "abc,def"), "line 5"),
    "another separator in one row": (GOOD.replace("1.0,52.5", "1.0;52.5"), "line 5"),
    "a number turned into a date": ((PLAIN + rows()).replace("1.5,", "01.05.2024,"), "line 6"),
    "another unit in a cell": (GOOD.replace("52.5", "7.6 psi"), "line 5"),
    "mixed decimal marks": (GOOD.replace(",", ";").replace("52.5", "52,5"), "line 5.*--decimal-mark"),
    "decimal commas between commas": (PLAIN + commas(rows()), "line 2: .*do not match"),
    "decimals or thousands": ("Weg [µm];Scherspannung [kPa]\n" + rows("{n}.250;{n}"), "--decimal-mark"),
    "a bad vertical": ("vertical_mm," + PLAIN + rows("x,{d},{t}"), "--vertical-column none"),
    "no units": ("Displacement,Shear\n" + rows(), "--displacement-unit.*--shear-unit"),
    "no header": (rows(), "--displacement-column and --shear-column"),
    "unknown headings": ("CH1,CH2\n" + rows(), "'CH1'.*--displacement-column"),
    "no shear": ("displacement_mm,normal_stress_kpa\n" + rows(), "--shear-column"),
    "no box": (FORCES, "--box-size"),
    "a strain and no box": ("Shear strain (%),Shear stress (kPa)\n" + rows(), "length turns a strain"),
    "a fast-changing normal stress": (
        "normal_stress_kpa," + PLAIN + "50,0,0\n55,1,30\n70,2,40\n85,3,50\n99,4,60\n120,5,70\n",
        "--normal-column none",
    ),
    "a side or a diameter": ("Size (mm),60\n" + FORCES, "side or a diameter"),
    "a diameter and a height, or two sides": ("Specimen size,63.5 x 25 mm\n" + FORCES, "--box-size"),
    "two box sizes": ("Diameter (mm),100\nArea (mm2),3600\n" + FORCES, "disagree"),
    "two shear stresses": (
        "Displacement (mm),Shear stress (kPa),Corrected shear stress (kPa)\n" + rows("{d},{t},{t}"),
        "column 2 .* or column 3 .*--shear-column",
    ),
    "two load cells": ("Disp (mm),Load 1 (kPa),Load 2 (kPa)\n" + rows("{d},{t},{t}"), "--shear-column"),
    "two gauges": ("LVDT 1 (mm),LVDT 2 (mm),Shear (kPa)\n" + rows("{d},{d},{t}"), "--displacement-column"),
    "rows out of order": (GOOD + "".join(rows().splitlines(True)[3:9]), "line 12: .*falls back"),
    "no movement": (PLAIN + rows("0,{t}"), "never advances"),
    "an oedometer": ("Deformation (mm),Load (kPa)\n" + rows("{d},100"), "stays at 100"),
    "a column with its own decimal mark": (PLAIN.replace(",", ";") + rows("{d};{n},125"), "--decimal-mark"),
    "no load": (PLAIN + rows("{d},0"), "fit no shear test"),
    "micrometres as mm": (PLAIN + rows("{n}000,{t}"), "--displacement-unit"),
    "a web page": ("<html><table><tr><td>1</td></tr></table>", "HTML"),
    "binary": (bytes(range(256)) * 4, "not a text file"),
    "a broken workbook": (b"PK\x03\x04" + bytes(100), "damaged"),
    "an endless line": ("1," * 60_000, "past the limit"),
    "endless text": ("words\n" * 30_000, "no reading in the"),
    "endless headers": ("a,b\n1,2\n" * 11_000, "no reading in the"),
    "short rows under endless headings": (
        ",".join(f"Displacement {n} (mm),Shear stress {n} (kPa)" for n in range(400)) + "\n" + rows() * 300,
        "short rows lack more than the limit",
    ),
    "endless stages": (PLAIN + rows() * 600, "limit of 500 curves"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_names_the_file_the_place_and_the_remedy(tmp_path, fault):
    content, message = REFUSED[fault]
    with pytest.raises(InputError, match=rf"curve\.csv.*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shear_unit": "mm"}, "--shear-unit 'mm'"),
        ({"encoding": "base64"}, "--encoding"),
        ({"shear_column": "9"}, "--shear-column"),
        ({"vertical_column": "heave"}, "--vertical-column 'heave'"),
        ({"displacement_column": "1", "shear_column": "1"}, "name one column"),
        ({"box_size_mm": (60, 100), "box_shape": "circular"}, "one size"),
    ],
)
def test_bad_options(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, GOOD, **options)


def test_paths_that_hold_no_curve(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="holds no run"):
        read_file(tmp_path)


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 300 MB"):
        read_file(tmp_path / "huge.csv")
