"""The files of a whole job."""

import io
import shutil
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from shearpilot.core.errors import NoAnswerError
from shearpilot.core.progress import progress_to
from shearpilot.exporters import xlsx
from shearpilot.lab import cancelling, jobs
from shearpilot.lab.client_file import add_client_file, read_client_file
from shearpilot.lab.deliveries import job_ags4, job_certificates, job_workbook
from shearpilot.lab.details import SampleDetails
from shearpilot.lab.filed_test import open_result
from shearpilot.lab.history import Author
from tests.exporters.ags4_check import checked_tables, tables_in
from tests.lab.filed import TESTER, Filed, new_test
from tests.lab.test_jobs import AGS4


def another_test(lab, **sample):
    with lab.writing() as db:
        return Filed(
            lab, jobs.add_test(db, jobs.add_sample(db, 1, SampleDetails(**sample), TESTER).id, TESTER)
        )


def finish(filed):
    filed.add_run(f"run-{filed.id}", 50, 100, 200)
    filed.enter()
    filed.check()
    filed.issue(b"as issued", despite_doubt="Seen")


def transmission(lab):
    (row,) = tables_in(job_ags4(lab, 1).content)["TRAN"]
    return row


def sheet(lab, title):
    book = CalamineWorkbook.from_filelike(io.BytesIO(job_workbook(lab, 1).content))
    headings, *rows = book.get_sheet_by_name(title).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_jobs_files_keep_the_clients_keys_and_its_text_stays_text(tmp_path):
    lab = new_test(tmp_path / "runs").lab
    with lab.writing() as db:
        file = read_client_file(
            AGS4.replace('"S-6"', '"S6"').replace('"J-9"', '"=J9"').encode(), Path("c.ags")
        )
        job = add_client_file(db, file, TESTER).job.id
        others = [Filed(lab, jobs.add_test(db, sample, TESTER)) for sample in (3, 3)]
    scheduled = Filed(lab, 2)
    for stress in (50, 100, 200):
        scheduled.add_run(f"at-{stress}", stress)
    for filed in others:
        filed.add_run(f"staged-{filed.id}", 50, 100, 200)
    scheduled.enter()
    scheduled.check()
    scheduled.issue(b"as issued")

    tables = checked_tables(job_ags4(lab, job).content, tmp_path)
    keys = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
    assert [[row[key] for key in keys] for row in tables["SAMP"]] == [
        ["BH01", "3.000", "05", "UT", ""],
        ["BH01", "4.125", "6", "B", "S6"],
    ]
    assert [(row["TEST_STAT"], row["SHBG_PHI"][:2]) for row in tables["SHBG"]][:2] == [
        ("Issued", "35"),
        ("Draft", "34"),
    ]
    assert (len(tables["SHBG"]), len(tables["SHBT"]), tables["TRAN"][0]["TRAN_STAT"]) == (3, 9, "Draft")

    book = openpyxl.load_workbook(io.BytesIO(job_workbook(lab, job).content))
    first = {heading.value: cell for heading, cell in zip(*list(book["Tests"])[:2], strict=True)}
    assert (first["φ' (°)"].value, first["Sample"].value) == (approx(35), "05")
    assert (first["Job"].value, first["Job"].data_type) == ("=J9", "s")
    assert [row[9] for row in book["Stages"].values][4:7] == ["predicted", "predicted", "measured"]
    assert [row[0] for row in book["Tests"].values] == ["Test", 2, 3, 4]  # as in the certificate =J9/2
    with zipfile.ZipFile(io.BytesIO(job_certificates(lab, job).content)) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == {
            "certificate--J9-2-revision-1.pdf": b"as issued"
        }


def test_the_file_is_final_only_when_all_is_issued_and_each_change_is_a_new_issue(tmp_path):
    def stated():
        row = transmission(first.lab)
        return row["TRAN_ISNO"], row["TRAN_STAT"]

    finish(first := new_test(tmp_path))
    first.amend("specimen", 1, 1, height_mm=21)
    first.check()
    first.issue(why="The height was wrong", despite_doubt="Seen")
    assert stated() == stated() == ("2", "Final")  # The first release recorded no issue.
    second = another_test(first.lab, location="BH2")
    assert stated() == ("3", "Draft")
    assert transmission(first.lab)["TRAN_REM"] == "1 test of the job has no result yet."
    assert [row["Status"] for row in sheet(first.lab, "Tests")] == ["Issued", "Not done"]
    finish(second)
    assert stated() == ("4", "Final")


def test_a_missing_or_damaged_run_is_named_and_holds_up_no_other(tmp_path):
    lab = (first := new_test(tmp_path / "runs", job={"ags_version": "4.0.4"})).lab
    for filed in (first, *(another_test(lab, location=name) for name in ("BH2", "BH3"))):
        finish(filed)
    shutil.rmtree(lab.runs / "run-1")
    (lab.runs / "run-3" / "run.sqlite").write_bytes(b"no record" * 100)
    content, left_out = job_ags4(lab, 1)
    tables = checked_tables(content, tmp_path)
    (about,) = tables["TRAN"]
    assert ([row["LOCA_ID"] for row in tables["SHBG"]], about["TRAN_STAT"]) == (["BH2"], "Draft")
    assert about["TRAN_AGS"] == "4.0.4"
    assert about["TRAN_REM"] == (
        "Test 1 (BH1, at 2.5 m, sample 4) is left out: its record is missing or damaged. "
        "Test 3 (BH3) is left out: its record is missing or damaged."
    )
    assert [reason.params["test"] for reason in left_out] == [1, 3]
    listed = [(row["Test"], row["Status"], bool(row["φ' (°)"])) for row in sheet(lab, "Tests")]
    assert listed == [(1, "Unreadable", False), (2, "Issued", True), (3, "Unreadable", False)]
    shutil.rmtree(lab.runs / "run-2")
    with pytest.raises(NoAnswerError, match=r"Test 2 \(BH2\) is left out"):
        job_workbook(lab, 1)


def test_a_key_does_not_depend_on_which_tests_are_ready(tmp_path):
    first = new_test(tmp_path, sample={"location": "东1"})
    finish(another_test(first.lab, location="冬1"))
    assert [row["LOCA_ID"] for row in tables_in(job_ags4(first.lab, 1).content)["SHBG"]] == ["Dong1 (2)"]
    finish(first)
    keys = [row["LOCA_ID"] for row in tables_in(job_ags4(first.lab, 1).content)["SHBG"]]
    assert keys == ["Dong1", "Dong1 (2)"]


def test_the_workbook_has_every_point_on_as_many_sheets_as_it_needs_and_tells_its_progress(
    tmp_path, monkeypatch
):
    filed = new_test(tmp_path, sample={"location": "=<&>%s\x01中"})
    filed.upload(
        "displacement_mm,shear_stress_kpa\n" + "".join(f"{n / 7},{n * (40 - n) / 7}\n" for n in range(30)),
        normal_stress=[100],
    )
    filed.add_run("staged", 50, 200)
    with open_result(filed.lab, filed.test) as data:
        curves = list(data.curves.values())
    monkeypatch.setattr(xlsx, "MAX_ROWS", sum(map(len, curves)) - 1)
    told = []
    with progress_to(told.append):
        book = openpyxl.load_workbook(io.BytesIO(job_workbook(filed.lab, 1).content))
    assert [str(progress.message) for progress in told[:2]] == ["0 of 1 tests", "0 of 3 curves"]
    rows = [row for title in ("Curves", "Curves 2") for row in list(book[title].values)[1:]]
    assert [row[6] for row in rows] == approx(np.concatenate([c.shear_stress_kpa for c in curves]), rel=1e-8)
    assert rows[0] == (1, "=<&>%s 中", 2.5, "4", 1, 0, 0, None)
    assert book["Curves"]["B2"].data_type == "s"


def test_a_withdrawn_result_is_named_and_a_mistaken_test_is_not(tmp_path):
    lab = (withdrawn := new_test(tmp_path)).lab
    kept, mistaken = (another_test(lab, location=name) for name in ("BH2", "BH3"))
    finish(withdrawn)
    finish(kept)
    mistaken.add_run("of-another-job", 50, 100)
    versions = withdrawn.test.version, mistaken.test.version
    with lab.writing() as db:
        cancelling.withdraw(db, withdrawn.id, versions[0], 1, Author("B", "The wrong sample was tested."))
        cancelling.cancel(db, "test", mistaken.id, versions[1], TESTER)
    reason = (
        "Test 1 (BH1, at 2.5 m, sample 4) is left out: certificate J-7/1, revision 1 was withdrawn. "
        "The wrong sample was tested."
    )
    tables = tables_in(job_ags4(lab, 1).content)
    assert [row["LOCA_ID"] for row in tables["SHBG"]] == ["BH2"]
    assert (tables["TRAN"][0]["TRAN_STAT"], tables["TRAN"][0]["TRAN_REM"]) == ("Draft", reason)
    listed = [(row["Test"], row["Status"], bool(row["φ' (°)"])) for row in sheet(lab, "Tests")]
    assert listed == [(1, "Withdrawn", False), (2, "Issued", True)]
    with zipfile.ZipFile(io.BytesIO(job_certificates(lab, 1).content)) as archive:
        assert archive.namelist() == ["certificate-J-7-2-revision-1.pdf", "left-out.txt"]
        assert archive.read("left-out.txt").decode().strip() == reason
    version = withdrawn.test.version
    with lab.writing() as db:
        cancelling.cancel(db, "test", withdrawn.id, version, TESTER)
    assert (transmission(lab)["TRAN_STAT"], transmission(lab)["TRAN_REM"]) == ("Final", reason)


def test_a_corrected_sample_goes_back_with_the_clients_own_key(tmp_path):
    lab = new_test(tmp_path).lab
    with lab.writing() as db:
        job = add_client_file(db, read_client_file(AGS4.encode(), Path("c.ags")), TESTER).job.id
        sample = jobs.sample(db, 2)
        jobs.change_sample(db, 2, sample.version, sample.details.model_copy(update={"top_m": 3.4}), TESTER)
    Filed(lab, 2).add_run("staged", 50, 100)
    (general,) = tables_in(job_ags4(lab, job).content)["SHBG"]
    assert general["SAMP_TOP"] == "3.00"
    assert "The laboratory has it as BH01, at 3.4 m" in general["SHBG_REM"]
