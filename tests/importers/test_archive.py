import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.archive import read_archive
from tests.predict.curves import write_archive

HEADER = "file,series,normal_stress_kpa,behaviour\n"


def test_an_index_as_a_german_spreadsheet_saves_it(tmp_path):
    index = write_archive(tmp_path)
    text = "Archiv\r\nSeries;File;Normal stress (kPa);Behavior\r\n"
    text += "Löss;.\\1.csv;49,05;Brittle\r\n;;;\r\n;2.csv;100\r\n"
    index.write_bytes(text.encode("cp1252"))
    found = [(e.series, e.curve.normal_stress_kpa, e.brittle) for e in read_archive(index)]
    assert found == [("Löss", 49.05, True), ("", 100, False)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,stress\n1.csv,100\n", "needs the columns file, series, normal_stress_kpa"),
        (HEADER, "lists no tests"),
        (HEADER + "1.csv,sand,high\n", "line 2: normal_stress_kpa is 'high'"),
        (HEADER + "1.csv,sand,2 MPa\n", "line 2: normal_stress_kpa"),
        (HEADER + "1.csv,sand,100,odd\n", "line 2: behaviour is 'odd'"),
        (HEADER + ",sand,100\n", "line 2: the file's name"),
        (HEADER + "1.csv,sand,100\n9.csv,sand,100\n", r"line 3: .*9\.csv: cannot be read"),
        (HEADER + "1.csv,sand,100\n./1.csv,sand,200\n", "line 3: .*listed twice"),
        ("file,series,normal_stress_kpa\n1.csv,sand,49,05\n2.csv,sand,100\n", "line 2: more cells"),
    ],
)
def test_a_bad_index_names_the_place(tmp_path, text, message):
    index = write_archive(tmp_path)
    index.write_text(text)
    with pytest.raises(InputError, match=message):
        read_archive(index)
