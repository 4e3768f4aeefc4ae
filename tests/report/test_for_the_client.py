"""A run with doubts, as the client's documents tell of it."""

import io
import re
from dataclasses import replace

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from pypdf import PdfReader

from shearpilot.exporters.formats import export
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import SI, US
from shearpilot.plan.details import Project, SoilSample
from shearpilot.plan.outcomes import Event, Finding
from shearpilot.record.migration import _sentence
from shearpilot.report import drawing, pictures
from shearpilot.report.certificate import CertificateFacts, certificate_pdf
from shearpilot.report.compose import compose
from shearpilot.report.write import html_bytes
from shearpilot.results.report_data import open_report_data
from shearpilot.results.stage_table import stage_table
from shearpilot.results.verdicts import judged
from shearpilot.simulator.faults import Fault
from tests.report.fonts import needs_chinese_font
from tests.results.finished_runs import DETAILS, write_run
from tests.runtime.running import run_plan

DOUBT = Message("prediction_doubt_brittle")  # It has advice for the operator.
FINDINGS = (
    Finding("doubtful", DOUBT, "prediction"),
    Finding("doubtful", Message("export_stopped_early", at_mm=2.54, largest_kpa=49.05)),
)
EVENTS = [
    Event(1, "operator", Message("source_http", name=None, address="127.0.0.1")),
    Event(2, "warning", Message("export_no_readings"), "warning"),  # It has a hint for the terminal.
]
FOR_THE_OPERATOR = r"Shear a separate specimen|Check whether|HTTP client|127\.0\.0\.1|(?<![\w-])--[a-z]"
FACTS = CertificateFacts()


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_run(folder, residual=True, outcome={"findings": FINDINGS}, **DETAILS)
    with open_report_data(folder) as opened:
        opened.run.events = lambda: EVENTS
        yield opened


def documents_in_us_units(data):
    html = re.sub("<style>.*</style>|<img .*?>", "", html_bytes(compose(data, US)).decode(), flags=re.DOTALL)
    (page,) = PdfReader(io.BytesIO(certificate_pdf(data, FACTS, US))).pages
    return {"report": html, "certificate": " ".join(page.extract_text().split())}


@pytest.fixture(scope="module")
def in_us_units(data):
    return documents_in_us_units(data)


def test_a_run_that_ends_in_a_fault_has_no_hint_and_no_si_unit(tmp_path):
    run = run_plan(
        tmp_path, faults=[Fault(kind="shifted_zero", target="horizontal_gauge", at_s=300, amount=3)]
    )
    assert re.search(FOR_THE_OPERATOR, " ".join(str(event.message) for event in run.of(Event)))
    with open_report_data(tmp_path) as faulted:
        for text in documents_in_us_units(faulted).values():
            assert not re.findall(FOR_THE_OPERATOR, text)
            assert not re.findall(r".{0,40}\d (?:kPa|mm|N)\b", text)


def test_the_operator_is_told_all_of_it():
    for message in (DOUBT, *(event.message for event in EVENTS)):
        assert re.search(FOR_THE_OPERATOR, str(message))


@pytest.mark.parametrize("document", ["report", "certificate"])
def test_the_client_gets_the_doubts_without_the_advice(in_us_units, document):
    assert "the soil may be brittle" in in_us_units[document]
    assert not re.findall(FOR_THE_OPERATOR, in_us_units[document])


@pytest.mark.parametrize("document", ["report", "certificate"])
def test_the_notes_are_in_us_units_too(in_us_units, document):
    assert "Stopped at 0.100 in; largest measured shear stress 1024 psf" in in_us_units[document]
    assert not re.findall(r".{0,40}\b(?:kPa|mm|Mg)\b", in_us_units[document])


def test_ags4_is_for_the_client_and_in_si(data):
    text = b"".join(export(data, "ags4")).decode()
    assert "the soil may be brittle" in text
    assert "Stopped at 2.54 mm; largest measured shear stress 49.1 kPa" in text
    assert not re.findall(FOR_THE_OPERATOR, text)


def test_the_stage_table_marks_a_prediction_and_hides_a_peak_that_is_left_out(data):
    first, second, third = data.results.stages
    stages = (
        first.model_copy(update={"peak_shear_stress_kpa": 49.05}),
        second.model_copy(update={"left_out": True}),
        third,
    )
    results = data.results.model_copy(update={"stages": stages})
    table = stage_table(results, SI, ["stage", "peak_shear_stress", "recorded_peak"])
    assert table.headings == ["Stage", "Peak shear stress (kPa)"]
    assert table.rows == [["1", "49.1 predicted"], ["2", "left out"], ["3", "150.0"]]
    assert stage_table(results, SI, ["verdict"]).rows == [["Doubtful"], ["Left out"], ["Checks passed"]]


@needs_chinese_font
def test_no_english_is_left_in_chinese_documents_or_their_plots(data, monkeypatch):
    """Any Latin word would stand out there."""
    drawn = []

    def png(figure, dots_per_inch):
        drawn.extend(text.get_text() for text in figure.findobj(Text))
        return drawing.png(Figure(figsize=(8, 4)), 10)

    monkeypatch.setattr(pictures, "png", png)
    doubted = {"findings": FINDINGS[:1], "verdict_reasons": (DOUBT,)}
    stages = tuple(stage.model_copy(update=doubted) for stage in data.results.stages)
    results = judged(data.results.model_copy(update={"stages": stages}))
    details = replace(data.details, name="", project=Project(), sample=SoilSample())
    monkeypatch.setattr(data.run, "events", lambda: EVENTS[:1])
    data = replace(data, results=results, details=details)
    html = re.sub("<head>.*</head>|<.*?>", " ", html_bytes(compose(data, SI, "zh")).decode(), flags=re.DOTALL)
    (page,) = PdfReader(io.BytesIO(certificate_pdf(data, CertificateFacts(language="zh"), SI))).pages
    words = set(re.findall(r"\b[A-Za-z]{3,}\b", " ".join([html, page.extract_text(), *drawn])))
    assert words <= {"kPa", "min", "ISO", "SHA", "UTC", "shearpilot", "box"}  # The rig is called box-1.
    assert "剪应力 τ (kPa)" in drawn


def test_the_advice_in_an_earlier_releases_text_does_not_reach_the_client():
    text = "Stage 1 is doubtful: it froze. Check its cable; c' is negative. Check the points."
    message = _sentence(text)
    assert str(message) == text
    with reading_as("client"):
        assert str(message) == "Stage 1 is doubtful: it froze; c' is negative."
