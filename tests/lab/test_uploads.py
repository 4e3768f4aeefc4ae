import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.lab.upload_preview import preview_upload
from shearpilot.lab.uploads import UploadOptions, read_upload
from shearpilot.messages.reader import reading_as
from tests.importers.ags_files import AGS3
from tests.importers.samples import workbook

# In mm and N. In a box of 60 mm its peak is 75 kPa, at 2 mm.
LOGGED = "Frame 2\nTime;Ch1;<b>Ch2\n" + "".join(
    f"{60 * n};{n / 2};{force}\n" for n, force in enumerate((0, 120, 200, 250, 270, 262, 250, 244, 241, 240))
).replace(".", ",")
COLUMNS = {"displacement_column": 2, "shear_column": 3}
UNITS = {"displacement_unit": "mm", "shear_unit": "N"}


def preview(path, **keys):
    return preview_upload(path, UploadOptions(name="mine.csv", **keys))


def test_the_preview_asks_for_what_is_in_doubt_until_the_upload_would_work(tmp_path):
    (path := tmp_path / "upload.csv").write_text(LOGGED)
    keys = {}
    for answer in (COLUMNS, UNITS, {"box_size": 60}, {"normal_stress": [100]}):
        shown = preview(path, **keys)
        assert set(answer) <= set(shown.in_doubt)
        assert (shown.headings, shown.rows[1]) == (["Time", "Ch1", "<b>Ch2"], ["60", "0,5", "120"])
        with pytest.raises(InputError) as refusal:
            read_upload(path, UploadOptions(name="mine.csv", **keys))
        assert refusal.value.message == shown.problem
        with reading_as("page"):
            text = shown.model_dump(mode="json")["problem"]
        assert text.startswith("mine.csv") and "--" not in text
        keys |= answer
    ready, limited = preview(path, **keys), preview(path, failure_limit=1, box_width=100, **keys)
    assert (ready.problem, ready.curves[0].largest_shear_stress_kpa) == (None, approx(75))
    assert (2, approx(75)) in ready.curves[0].sketch
    assert limited.curves[0].largest_shear_stress_kpa == approx(200 / 6)


def test_the_preview_shows_the_sheet_that_is_chosen(tmp_path):
    table = LOGGED.replace(",", ".").replace(";", ",")
    path = workbook(tmp_path, {"Cover": "Job,7", "A": table, "B": table.replace("Ch1", "Other")})
    assert (preview(path).sheets, preview(path).headings[1]) == (["Cover", "A", "B"], "Ch1")
    assert preview(path, sheet="b").headings[1] == "Other"


def test_an_ags_file_is_sent_to_where_it_belongs(tmp_path):
    (path := tmp_path / "upload.txt").write_text(AGS3, encoding="utf-8")
    shown = preview(path)
    assert "mine.csv: is an AGS file" in str(shown.problem)
    assert (shown.rows, shown.in_doubt) == ([], [])
