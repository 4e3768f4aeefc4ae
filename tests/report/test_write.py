import io
import re

import pytest
from pypdf import PdfReader

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase
from shearpilot.report.content import Report, Section, Signatures, Text
from shearpilot.report.pdf_file import pdf_bytes
from shearpilot.report.write import save_report
from shearpilot.results.report_data import open_report_data
from tests.record.runs import add_readings, new_writer, plan_document
from tests.results.finished_runs import AWKWARD, DETAILS, write_run


def write_report(folder, units="si"):
    with open_report_data(folder) as data:
        return save_report(data, folder, units)


def texts(folder, **options):
    """The HTML without its pictures, and the text of each page of the PDF."""
    html, pdf = write_report(folder, **options)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(pdf, strict=True).pages]
    return re.sub('"data:image/png;base64,[^"]+"', "PICTURE", html.read_text(encoding="utf-8")), pages


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    about = {"simulated": True, "name": AWKWARD, "apparatus": [{"role": "force", "calibration": "Cert. 17"}]}
    return texts(write_run(tmp_path_factory.mktemp("run"), residual=True, about=about, **DETAILS))


@pytest.mark.parametrize(
    "words",
    [
        "São João",
        "Łódź",
        "2 of 3 peaks predicted",
        "150.0",
        "26.6",
        "0.590",
        "Cert. 17",
        "ISO 17892-10",
        "for 12 s",
        "Zoë",
    ],
)
def test_both_forms_hold_the_same_findings(whole, words):
    html, pages = whole
    assert words in html
    assert words in " ".join(pages)


def test_the_signatures_never_stand_alone_on_a_page():
    signatures = Section("Signatures", [Signatures([("Tested by", "")])])
    for lines in range(34, 50):  # around one full page
        findings = Section("Findings", [Text("A finding.")] * lines)
        report = Report("Report", "BH1", "", (), [findings, signatures], "", False, False)
        assert "A finding." in PdfReader(io.BytesIO(pdf_bytes(report))).pages[-1].extract_text()


def test_the_html_needs_no_other_file_and_users_text_stays_text(whole):
    html, pages = whole
    assert re.findall(r"(?:src|href)=(\S+?)[ >]", html) == ["PICTURE"] * 4
    assert "<b>" not in html
    assert AWKWARD in pages[0]
    assert "砂" in pages[0]


def test_every_page_of_a_simulated_test_says_so(whole):
    html, pages = whole
    assert "SIMULATED TEST" in html
    for number, page in enumerate(pages, 1):
        assert "SIMULATED TEST" in page
        assert f"Page {number} of {len(pages)}" in page


def test_an_aborted_constant_volume_run_in_us_units(tmp_path):
    shear = {"rate_mm_per_min": 1, "boundary": "constant_volume"}
    html, pages = texts(write_run(tmp_path, finished=1, shear=shear), units="us")
    assert all(words in pages[0] for words in ("The test is aborted", "no peak envelope", "1044", "0.055"))
    assert "stress paths" in html
    assert not re.search("kPa|SIMULATED", html)


def test_the_longest_texts_and_a_flood_of_events_still_fit(tmp_path):
    long = "W" * 2000
    stages = [{"normal_stress_kpa": 50 + n, "specimen": {"preparation": long[n:]}} for n in range(5)]
    project = dict.fromkeys(("name", "client", "laboratory", "tester"), long)
    writer = new_writer(tmp_path, plan_document(project=project, stages=stages), {"name": long})
    add_readings(writer, range(20), phase=Phase.CYCLING)
    for second in range(300):
        writer.add_event(Event(second, "link", Message("text", text="No reply"), "warning"))
    writer.add_event(Event(301, "fault", Message("text", text=f"The last straw {long}"), "error"))
    writer.close()
    _, pages = texts(tmp_path)
    assert all(
        words in " ".join(pages)
        for words in ("The test is not finished", "The last straw", "201 more", "Cycles")
    )


def test_replaces_only_its_own_report(tmp_path):
    new_writer(tmp_path).close()
    write_report(tmp_path)
    html, pdf = write_report(tmp_path)
    pdf.write_bytes(b"%PDF somebody else's")
    with pytest.raises(InputError, match="Move it first"):
        write_report(tmp_path)
    assert pdf.read_bytes() == b"%PDF somebody else's"
    assert sorted(tmp_path.iterdir()) == [html, pdf, tmp_path / "run.sqlite"]


def test_the_report_of_an_earlier_release_is_replaced(tmp_path):
    new_writer(tmp_path).close()
    (tmp_path / "report.pdf").write_bytes(b"%PDF-1.4 /Creator (shearpilot) /Producer (ReportLab PDF Library)")
    assert b"pdfaid" in write_report(tmp_path)[1].read_bytes()
