import json

import pytest
from pytest import approx

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.lab.filed_test import open_result
from shearpilot.lab.upload_preview import preview_upload
from shearpilot.lab.uploads import UploadOptions, read_upload
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import SI
from shearpilot.report import certificate_content
from tests.importers.ags_files import AGS3
from tests.importers.samples import workbook
from tests.lab.filed import new_test
from tests.results.finished_runs import soil_curve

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
        with pytest.raises(InputError) as caught:
            read_upload(path, UploadOptions(name="mine.csv", **keys))
        assert caught.value.message == shown.problem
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


def log(*stages, offset_kpa=0):
    """Of stages that each have a normal stress and an end."""
    lines = ["stage,displacement_mm,shear_stress_kpa,normal_stress_kpa"]
    for curve in (soil_curve(*stage) for stage in stages):
        for mm, kpa in zip(curve.displacement_mm, curve.shear_stress_kpa + offset_kpa, strict=True):
            lines.append(f"{curve.normal_stress_kpa},{mm:.2f},{kpa:.3f},{curve.normal_stress_kpa}")
    return "\n".join(lines)


STAGES = ((50, 1.4), (100, 1.4), (200, 5))


def certificate_of(filed):
    with open_result(filed.lab, filed.test) as data:
        notes = [note.code for notes in certificate_content.notes(data, "").values() for note in notes]
        return certificate_content.stage_rows(data, SI), notes, data.details


def test_a_multistage_log_gives_one_specimen_whether_it_comes_whole_or_by_stage(tmp_path):
    whole, by_stage = new_test(tmp_path / "whole"), new_test(tmp_path / "by stage")
    whole.upload(log(*STAGES), box_size=60)
    rows, notes, _ = certificate_of(whole)
    assert rows["Specimen"] == ["1"] * 3 and "result_multistage" in notes
    assert [stage.basis for stage in whole.results.stages] == ["predicted", "predicted", "measured"]
    assert whole.results.envelope.friction_angle_deg == approx(35, abs=1)
    with pytest.raises(InputError, match="stopped_early"):
        by_stage.upload(log(STAGES[0]), box_size=60)
    for stage in STAGES:
        by_stage.upload(log(stage), f"{stage[0]}.csv", box_size=60, stopped_early=[1] if stage[1] < 5 else [])
    assert by_stage.results.stages == whole.results.stages
    assert (certificate_of(by_stage)[0], by_stage.test.sources[0].name) == (rows, "50.csv, 100.csv, 200.csv")


def test_a_wrong_zero_keeps_a_certificate_from_being_issued_without_a_reason(tmp_path):
    filed = new_test(tmp_path)
    filed.upload(log((50, 5), (100, 5), offset_kpa=4))
    filed.enter()
    filed.check()
    with pytest.raises(InputError, match="despite_doubt"):
        filed.due()
    assert "load cell's zero" in str(filed.results.verdict_reasons[0])


def test_the_box_and_the_tester_can_be_given_afterwards(tmp_path):
    filed = new_test(tmp_path)
    filed.upload(log(*STAGES), tester="Ann")
    assert (certificate_of(filed)[2].box, certificate_of(filed)[2].project.tester) == (None, "Ann")
    filed.amend("test", tester="Bob", box_size=100, box_shape="round")
    _, _, details = certificate_of(filed)
    assert (details.box[:2], details.project.tester) == ((True, 100), "Bob")
    forces = new_test(tmp_path / "forces")
    forces.upload(LOGGED, **COLUMNS, **UNITS, box_size=60, normal_stress=[100])
    with pytest.raises(InputError, match="converted with another box"):
        forces.amend("test", box_size=100)


def test_an_upload_of_the_release_opens_as_it_was_but_is_not_entered_with_false_peaks(tmp_path):
    filed = new_test(tmp_path)
    filed.upload(log(*STAGES, offset_kpa=4))
    kept = {key: filed.test.sources[0].document[key] for key in ("name", "curves", "box", "failure_limit_mm")}
    with filed.lab.writing() as db:
        db.execute("UPDATE sources SET document = ?", (json.dumps(kept | {"warnings": []}),))
    assert {(stage.basis, stage.verdict) for stage in filed.results.stages} == {("measured", None)}
    assert len(filed.results.specimens) == 3
    with pytest.raises(CommandRefusedError, match="Stages 1 and 2 are still rising"):
        filed.enter()
