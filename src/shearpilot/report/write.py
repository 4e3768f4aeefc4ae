"""Writes a report as HTML and as PDF."""

from base64 import b64encode
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from shearpilot.core.choices import folded, units_named
from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.messages.labels import label
from shearpilot.messages.languages import LANGUAGES
from shearpilot.messages.reader import reading_as
from shearpilot.record.folder import HTML_REPORT, PDF_REPORT
from shearpilot.record.rows import storable
from shearpilot.report.compose import compose
from shearpilot.report.content import Report
from shearpilot.report.pdf_file import KEYWORD, pdf_bytes
from shearpilot.report.saving import replace_file
from shearpilot.results.report_data import ReportData

# What marks a file as an earlier report, which a new one may replace.
_MARKS = {
    HTML_REPORT: (b'<meta name="generator" content="shearpilot">',),
    PDF_REPORT: (f"/Keywords({KEYWORD})".encode(), b"/Creator (shearpilot)"),  # or an earlier release's
}


def save_report(data: ReportData, folder: Path, units: str, language: str = "en") -> tuple[Path, Path]:
    if folded(language) not in LANGUAGES:
        raise InputError(Message("report_unknown_language", name=language, known=list(LANGUAGES)))
    chosen = units_named(units)
    for name, marks in _MARKS.items():
        _refuse_to_replace_another(folder / name, marks)
    report = compose(data, chosen, folded(language))
    html, pdf = html_bytes(report), pdf_bytes(report)
    pdf_path = replace_file(folder / PDF_REPORT, pdf)  # first, being the one that a viewer may hold open
    return replace_file(folder / HTML_REPORT, html), pdf_path


def refuse_to_replace_another_pdf(path: Path) -> None:
    _refuse_to_replace_another(path, _MARKS[PDF_REPORT])


def _refuse_to_replace_another(path: Path, marks: tuple[bytes, ...]) -> None:
    try:
        content = path.read_bytes()
    except OSError:
        return  # nothing is there, or writing will say what is wrong
    if not any(mark in content for mark in marks) or b"/ByteRange" in content:
        raise InputError(Message("report_not_ours", path=path))


def html_bytes(report: Report) -> bytes:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda content: b64encode(content).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    template = files("shearpilot.report").joinpath("report.html.jinja").read_text(encoding="utf-8")
    with reading_as("client", language=report.language):
        html = environment.from_string(template).render(report=report, signature=label("signature"))
    return storable(html).encode()
