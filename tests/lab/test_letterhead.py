"""Names in any script, and what a laboratory adds to its certificates or puts in place of the template."""

import hashlib
import io
import shutil
import subprocess
from dataclasses import replace

import pytest
from PIL import Image
from pypdf import PdfReader

from shearpilot.core.errors import InputError
from shearpilot.lab import documents
from shearpilot.lab.filed_test import open_result
from shearpilot.lab.laboratory import change_file
from shearpilot.lab.letterhead import try_template
from shearpilot.messages import Message
from shearpilot.messages.units import SI
from shearpilot.plan.outcomes import Finding
from shearpilot.record.reader import RunReader
from shearpilot.report import fonts, typesetting
from shearpilot.report.certificate import CertificateFacts, Letterhead, certificate_pdf
from shearpilot.results.verdicts import judged
from shearpilot.service.jobs import work
from tests.lab.filed import TESTER, new_test
from tests.lab.test_uploads import log
from tests.report.fonts import needs_chinese_font

CODE = '#panic("x") $y$ <z> @w // \\ *v*'


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    filed = new_test(folder, job={"client": CODE}, footer="Accredited as 0123", remarks="Kept for 28 days")
    doubt = {"findings": (Finding("doubtful", Message("text", text="the gauge was knocked")),)}
    filed.add_run("staged", 50, 100, 200, about={"simulated": True}, outcome=doubt)
    filed.amend("test", remarks="A root ran through it")
    return filed


@pytest.fixture(scope="module")
def data(filed):
    with open_result(filed.lab, filed.test) as opened:
        yield opened


def with_client(data, name):
    project = data.details.project.model_copy(update={"client": name})
    return replace(data, details=replace(data.details, project=project))


def test_it_is_pdf_a_with_the_labs_own_parts_and_needs_no_font_of_the_pc(filed, monkeypatch):
    monkeypatch.setattr(fonts, "installed_fonts", lambda: pytest.fail("It looked for a font."))
    Image.new("RGB", (90, 120), "purple").save(mark := io.BytesIO(), "PNG")
    with filed.lab.writing() as db:
        change_file(db, "mark", mark.getvalue(), TESTER)
    pdf = documents.certificate(filed.lab, filed.id)
    with RunReader(filed.lab.runs / "staged") as run:
        digest = run.readings_digest()
    text = text_of(pdf)
    for words in (CODE, "Accredited as 0123", "Kept for 28 days", "A root ran through it"):
        assert words in text
    assert digest in text.replace(" ", "")
    assert text.count("SIMULATED TEST") == 1
    assert (90, 120) in [each.image.size for each in PdfReader(io.BytesIO(pdf)).pages[0].images]
    assert b"<pdfaid:part>2</pdfaid:part>" in pdf


def test_each_uploaded_file_is_named_with_its_digest_in_the_jobs_language(tmp_path):
    filed, files = (
        new_test(tmp_path, job={"language": "de"}),
        {"a.csv": log((50, 1.4)), "b.csv": log((100, 5))},
    )
    for name, text in files.items():
        filed.upload(text, name, box_size=60, stopped_early=[1] if name == "a.csv" else [])
    said = text_of(documents.certificate(filed.lab, filed.id)).replace(" ", "")
    for name, text in files.items():
        assert f"{name},SHA-256derDatei:{hashlib.sha256(text.encode()).hexdigest()}" in said


def test_the_report_of_a_filed_run_is_in_the_language_of_its_job(tmp_path):
    filed = new_test(tmp_path, job={"language": "es"})
    filed.add_run("filed", 50)
    (html,) = work.run_file(tmp_path / "filed", "report.html")
    assert "Informe de ensayo de corte directo" in html.decode()
    assert documents.language_of_run(filed.lab, "another") == "en"


def test_a_damaged_record_is_named(data):
    damage = (Message("record_documents_damaged"),)
    damaged = replace(data, results=judged(data.results.model_copy(update={"damage": damage})))
    assert "The record is damaged" in text_of(certificate_pdf(damaged, CertificateFacts(), SI))


@needs_chinese_font
def test_chinese_is_set_and_arabic_is_joined_and_runs_from_the_right(data):
    pdf = certificate_pdf(with_client(data, "中国建筑"), CertificateFacts(authorized_by="سلام"), SI)
    assert "中国建筑" in text_of(pdf)
    if shutil.which("pdftotext"):  # It puts letters in the order of reading by where they stand.
        read = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode()
        assert read.index("س") < read.index("م")


def test_a_letter_that_no_font_has_is_an_error_that_names_it_and_its_field(data):
    with pytest.raises(InputError, match=r"Client: no font .* \(U\+0378\), in 'Acme .*Install a font"):
        certificate_pdf(with_client(data, "Acme \u0378"), CertificateFacts(), SI)


def test_a_template_cannot_leave_out_what_no_reader_may_miss(data):
    head = Letterhead(template=b"Our own, for #certificate.details.job.value")
    text = text_of(certificate_pdf(data, CertificateFacts(head, number="J-7/1", revision=2), SI))
    for words in (
        *("Our own, for J-7", "DRAFT, NOT ISSUED", "SIMULATED TEST", "the gauge was knocked"),
        *("Stages 1 and 2: the peak is predicted", "replaces certificate J-7/1, revision 1", "SHA-256"),
    ):
        assert words in text
    assert "Peak strength" not in text


@pytest.mark.parametrize(
    ("template", "error"),
    [
        (b"Fine\n#nothing", "fails in line 2: unknown variable: nothing"),
        (b"#set page(foreground: none)\nText", "page configuration is not allowed"),
        (b'#read("../lab.sqlite")', "would escape the project root"),
        (b'\n\n#import "common.typ": ink', "Line 3 of the template has the word 'import'"),
        (b'#eval("1")', "expected function, found none"),
        (b'#std.eval("1")', "fails in line 1"),
        (b"#for _ in range(25) [a #colbreak()]", "over 20 pages"),
        ("\u0378".encode(), "Template: no font"),
        (b"\xff\xfe", "not text in UTF-8"),
    ],
)
def test_a_bad_template_gets_one_clear_message(filed, monkeypatch, template, error):
    Image.new("RGB", (8, 4)).save(plot := io.BytesIO(), "PNG")  # A real one takes long to draw.
    monkeypatch.setattr("shearpilot.report.pictures.png", lambda *_: plot.getvalue())
    with pytest.raises(InputError, match=error):
        try_template(filed.lab, template)


def test_a_template_that_never_ends_is_ended(filed, monkeypatch):
    monkeypatch.setattr(typesetting, "MAX_TEMPLATE_S", 0.5)
    with pytest.raises(InputError, match=r"more than 0\.5 s"):
        try_template(filed.lab, b"#for _ in range(100000) { for _ in range(100000) {} }")
