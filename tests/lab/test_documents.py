"""Certificates, the full record, and the files of a job."""

import io

import pytest
from PIL import Image
from pypdf import PdfReader

from shearpilot.core.errors import InputError
from shearpilot.lab import documents
from shearpilot.lab.laboratory import change_file
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from tests.lab.filed import TESTER, new_test, three_specimens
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


def test_the_longest_certificate_goes_on_over_a_page_and_marks_what_is_predicted_simulated_and_doubted(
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
            change_file(db, "logo", b"<svg/>", TESTER)
        change_file(db, "logo", logo.getvalue(), TESTER)
    reader = PdfReader(io.BytesIO(pdf := documents.certificate(filed.lab, 1)))
    first, last = pages_of(pdf)
    page = f"{first} {last}"
    assert all("DRAFT" in each and "predicted, not measured" in each for each in (first, last))
    assert "Page 2 of 2 · End of the certificate" in last and "End of" not in first
    assert (reader.pages[0].mediabox.height, sum(len(each.images) for each in reader.pages)) == (792, 2)
    for words in (
        "DRAFT",
        "SIMULATED TEST",
        "8 of 12 peaks predicted",
        "Stage 10 is doubtful",
        "psf",
        "Residual",
    ):
        assert words in page
