"""Certificates, the full record, and the files of a job."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.lab import documents, jobs
from shearpilot.lab.client_file import add_client_file, read_client_file
from shearpilot.lab.laboratory import change_logo
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from tests.exporters.ags4_check import checked_tables
from tests.lab.filed import TESTER, Filed, new_test, three_specimens
from tests.lab.test_jobs import AGS4
from tests.results.finished_runs import AWKWARD


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def issued(filed, **reasons):
    due, version = filed.due(**reasons), filed.test.version
    filed.issue(pdf := documents.certificate(filed.lab, filed.id, (version, due)), **reasons)
    return pdf


def test_a_certificate_has_what_an_assessor_looks_for_and_its_revision_names_it(tmp_path):
    sample = {"received_on": "2026-03-02", "condition": "Sealed", "description": AWKWARD}
    filed = three_specimens(tmp_path, job={"client": "=1+2"}, sample=sample, address="1 Quay Road")
    filed.amend("specimen", 1, 1, wet_mass_g=144, dry_mass_g=120)
    filed.enter()
    filed.check()
    filed.issue()
    filed.amend("stage", 2, 1, left_out=True)
    filed.check()
    (page,) = pages_of(issued(filed, why="Stage 2 was torn"))
    for words in (
        *("Soils laboratory", "1 Quay Road", "=1+2", AWKWARD, "2026-03-02", "Sealed", "20.0"),
        *("J-7/1, revision 2", "replaces certificate J-7/1, revision 1. Stage 2 was torn"),
        *("c' = 10.0 kPa, φ' = 35.0°", "Stage 2: left out of the envelope. a reason"),
        *("Technician A", "Authorized by Checker B", "End of the certificate"),
    ):
        assert words in page
    assert not any(word in page for word in ("DRAFT", "SIMULATED", "predicted"))
    record = " ".join(pages_of(documents.full_record(filed.lab, 1, "si")))
    assert all(words in record for words in ("Run at-200 (stage 3)", "Amendments and approval", "dry mass g"))


def test_the_longest_certificate_is_still_one_page_and_marks_what_is_predicted_simulated_and_doubted(
    tmp_path,
):
    long = "Long words " * 18
    names = {"job": {"name": long, "client": long}, "sample": {"description": long * 2}, "address": long * 2}
    filed = new_test(tmp_path, paper="letter", units="us", **names)
    doubt = {"findings": (Finding("doubtful", Message("text", text="the gauge was knocked")),)}
    for number in range(4):
        filed.add_run(f"run-{number}", 50, 100, 200, residual=True, about={"simulated": True}, outcome=doubt)
    Image.new("RGB", (3000, 200), "navy").save(logo := io.BytesIO(), "JPEG")
    with filed.lab.writing() as db:
        with pytest.raises(InputError, match="not a PNG or JPEG"):
            change_logo(db, b"<svg/>", TESTER)
        change_logo(db, logo.getvalue(), TESTER)
    reader = PdfReader(io.BytesIO(pdf := documents.certificate(filed.lab, 1)))
    (page,) = pages_of(pdf)
    assert (reader.pages[0].mediabox.height, len(reader.pages[0].images)) == (792, 2)
    for words in (
        "DRAFT",
        "SIMULATED TEST",
        "8 of 12 peaks predicted",
        "Stage 10 is doubtful",
        "psf",
        "Residual",
    ):
        assert words in page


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

    tables = checked_tables(documents.job_ags4(lab, job), tmp_path)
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

    book = openpyxl.load_workbook(io.BytesIO(documents.job_workbook(lab, job)))
    first = {heading.value: cell for heading, cell in zip(*list(book["Tests"])[:2], strict=True)}
    assert (first["φ' (°)"].value, first["Sample"].value) == (approx(35), "05")
    assert (first["Job"].value, first["Job"].data_type) == ("=J9", "s")
    assert [row[9] for row in book["Stages"].values][4:7] == ["predicted", "predicted", "measured"]
    with zipfile.ZipFile(io.BytesIO(documents.job_certificates(lab, job))) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == {
            "certificate--J9-2-revision-1.pdf": b"as issued"
        }
