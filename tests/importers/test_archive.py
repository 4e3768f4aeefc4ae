import re

import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.archive import read_archive
from tests.predict.curves import write_archive

HEADER = "file,series,normal_stress_kpa,behaviour,box_mm,soil\n"


def test_an_index_as_a_german_spreadsheet_saves_it(tmp_path):
    index = write_archive(tmp_path)
    text = "Archiv\r\nSeries;File;Normal stress (kPa);Behavior\r\n"
    text += "Löss;.\\1.csv;49,05;Brittle\r\n;;;\r\n;2.csv;100\r\n"
    index.write_bytes(text.encode("cp1252"))
    found = [(e.series, e.curve.normal_stress_kpa, e.brittle) for e in read_archive(index).entries]
    assert found == [("Löss", 49.05, True), ("", 100, False)]


@pytest.mark.parametrize(
    ("text", "message"),
    [("name,stress\n1.csv,100\n", "needs the columns file, series, normal_stress_kpa"), (HEADER, "no tests")],
)
def test_a_file_that_is_no_index_is_refused(tmp_path, text, message):
    index = write_archive(tmp_path)
    index.write_text(text)
    with pytest.raises(InputError, match=message):
        read_archive(index)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("3.csv,sand,high", "normal_stress_kpa is 'high'"),
        ("3.csv,sand,2 MPa", "normal_stress_kpa"),
        ("3.csv,sand,100,odd", "behaviour is 'odd'"),
        ("3.csv,sand,100,,6 cm", "box_mm is '6 cm'"),
        (",sand,100", "the file's name"),
        ("9.csv,sand,100", r".*9\.csv: cannot be read"),
        ("./1.csv,sand,200", ".*listed twice"),
        ("3.csv,sand,49,05,,,x", "more cells"),
    ],
)
def test_a_bad_row_is_named_and_affects_no_other(tmp_path, row, message):
    index = write_archive(tmp_path)
    index.write_text(f"{HEADER}1.csv,sand,100\n{row}\n2.csv,sand,200,,100,Grey sand\n")
    entries, (problem,) = read_archive(index)
    assert re.search(f"line 3: {message}", str(problem))
    found = [(entry.curve.name, entry.box_mm, entry.soil) for entry in entries]
    assert found == [("1.csv", None, "sand"), ("2.csv", 100, "Grey sand")]
