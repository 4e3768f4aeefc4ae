"""Writes a report as HTML and as PDF."""

from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.record.folder import HTML_REPORT, PDF_REPORT
from shearpilot.report.compose import compose
from shearpilot.report.html_file import html_bytes
from shearpilot.report.pdf_file import pdf_bytes
from shearpilot.report.saving import replace_file
from shearpilot.report.units import units_named
from shearpilot.results.dossier import Dossier

# What marks a file as an earlier report, which a new one may replace.
_MARKS = {HTML_REPORT: b'<meta name="generator" content="shearpilot">', PDF_REPORT: b"/Creator (shearpilot)"}


def save_report(dossier: Dossier, folder: Path, units: str) -> tuple[Path, Path]:
    chosen = units_named(units)
    for name, mark in _MARKS.items():
        _refuse_to_replace_another(folder / name, mark)
    report = compose(dossier, chosen)
    html, pdf = html_bytes(report), pdf_bytes(report)
    pdf_path = replace_file(folder / PDF_REPORT, pdf)  # first, being the one that a viewer may hold open
    return replace_file(folder / HTML_REPORT, html), pdf_path


def _refuse_to_replace_another(path: Path, mark: bytes) -> None:
    try:
        content = path.read_bytes()
    except OSError:
        return  # nothing is there, or writing will say what is wrong
    if mark not in content or b"/ByteRange" in content:
        raise InputError(f"{path}: is signed, or is not a report that shearpilot wrote. Move it first.")
