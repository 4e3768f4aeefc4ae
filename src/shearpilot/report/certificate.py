"""The certificate: one page, with what a client and an assessor need. The report has the rest."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph

from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import Units
from shearpilot.report import certificate_content as content
from shearpilot.report.drawing import ALERT, INK, MUTED
from shearpilot.report.pdf_blocks import (
    BODY,
    BOLD,
    REGULAR,
    RULE,
    SHADE,
    drawable,
    image,
    load_fonts,
    paragraph,
)
from shearpilot.report.pdf_file import one_at_a_time
from shearpilot.report.pictures import certificate_picture
from shearpilot.results.procedure import SIMULATED
from shearpilot.results.report_data import ReportData
from shearpilot.results.stage_table import COLUMNS

MARGIN, FOOT = 14 * mm, 18 * mm
LOGO_SIZE = (42 * mm, 16 * mm)
MAX_COLUMNS, MAX_POINTS = 8, 6
LONGEST_SHORT_VALUE = 45  # characters
_TEXT = ParagraphStyle("text", BODY, fontSize=7.5, leading=9.3)
_QUIET = ParagraphStyle("quiet", _TEXT, textColor=HexColor(MUTED))
_STRONG = ParagraphStyle("strong", _TEXT, fontName=BOLD)
_NOTE = ParagraphStyle("note", _TEXT, fontSize=7, leading=8.6, leftIndent=10)
_LARGE = ParagraphStyle("large", _STRONG, fontSize=11.5, leading=14)
_ALERT = ParagraphStyle("alert", _STRONG, textColor=HexColor(ALERT), spaceBefore=3)
_HEADING = ParagraphStyle("heading", _STRONG, spaceBefore=4, spaceAfter=1)


@dataclass(frozen=True)
class CertificateFacts:
    laboratory: str
    address: str
    logo: bytes | None
    is_letter_size: bool
    title: str  # its number and revision
    replaces: str
    correction: str
    despite_doubt: str
    authorized_by: str
    issued_at: str | None  # None for a draft
    sampled_on: date | None
    received_on: date | None
    tested_on: str | None  # if not as the runs say
    condition: str
    validation: Sequence[Message] = ()  # which one its predictions rest on, and where it differs from that


def certificate_pdf(data: ReportData, facts: CertificateFacts, units: Units) -> bytes:
    """What does not fit is drawn smaller, and never cut off."""
    page_width, page_height = size = LETTER if facts.is_letter_size else A4
    width, height = page_width - 2 * MARGIN, page_height - MARGIN - FOOT
    picture, pdf, scale = certificate_picture(data.results, data.curves, units).png, io.BytesIO(), 1.0
    with one_at_a_time, reading_as("client", units):
        load_fonts()
        canvas = Canvas(pdf, size, initialFontName=REGULAR)  # type: ignore[arg-type]  # wrong in its stubs
        while True:
            story = list(_story(data, facts, units, picture, width))
            needed = sum(
                part.wrapOn(canvas, width / scale, 1e6)[1] + part.getSpaceBefore() + part.getSpaceAfter()
                for part in story
            )
            if needed * scale <= height:
                break
            scale *= min(0.98, (height / (needed * scale)) ** 0.5)
        canvas.saveState()
        canvas.scale(scale, scale)
        left, bottom, across, down = (length / scale for length in (MARGIN, FOOT - 1, width, height + 1))
        platypus.Frame(left, bottom, across, down, 0, 0, 0, 0).addFromList(story, canvas)
        assert not story, "all of it was measured to fit"
        canvas.restoreState()
        _draw_foot(facts, canvas, size)
        canvas.setTitle(drawable(f"Certificate {facts.title}"))
        canvas.setAuthor(drawable(facts.laboratory))
        canvas.setSubject("Direct shear test")
        canvas.setCreator("shearpilot certificate")
        canvas.save()
    return pdf.getvalue()


def _story(
    data: ReportData, facts: CertificateFacts, units: Units, picture: bytes, width: float
) -> Iterator[Flowable]:
    yield _head(facts)
    if data.results.simulated:
        yield paragraph(str(SIMULATED), _ALERT)
    if facts.replaces:
        yield paragraph(f"This replaces certificate {facts.replaces}. {facts.correction}", _HEADING)
    issued = facts.issued_at and str(datetime.fromisoformat(facts.issued_at).astimezone().date())
    days = {
        "Sampled": facts.sampled_on,
        "Received": facts.received_on,
        "Tested": facts.tested_on or content.days_tested(data),
    }
    pairs = [*content.job_and_sample(data, units), ("As received", facts.condition)]
    pairs += [(label, str(day or "not given")) for label, day in days.items()]
    yield _pairs([(label, value) for label, value in pairs if value])
    yield _strength(content.strengths(data.results, units))
    rows = content.stage_rows(data, units)
    strong = [COLUMNS[key].heading(units) for key in ("stage", "peak_shear_stress")]
    for start in range(0, len(data.results.stages), MAX_COLUMNS):
        yield _columns({label: cells[start : start + MAX_COLUMNS] for label, cells in rows.items()}, strong)
    yield image(picture, width)
    for heading, notes in content.notes(data, facts.despite_doubt, facts.validation).items():
        yield paragraph(heading, _ALERT if heading == content.DOUBTS else _HEADING)
        points = [str(note) for note in notes]
        if len(points) > MAX_POINTS:
            points = [" ".join(points)]
        yield from (paragraph(point, _NOTE, "•") for point in points)
    project = data.particulars.project
    people = {
        "Tested by": project.tester,
        "Checked by": project.checker,
        "Authorized by": facts.authorized_by,
    }
    cells = [
        [paragraph(role, _QUIET), paragraph(name or "–", _STRONG)]
        for role, name in (people | {"Issued": issued}).items()
    ]
    yield _table([cells], [1] * 4, ("LINEABOVE", (0, 0), (-1, 0), 0.6, INK), space=7)


def _head(facts: CertificateFacts) -> Flowable:
    def right(text: str, style: ParagraphStyle) -> Paragraph:
        return paragraph(text, ParagraphStyle("right", style, alignment=TA_RIGHT))

    cells: list[Any] = [
        [paragraph(facts.laboratory, _LARGE), paragraph(facts.address, _QUIET)],
        [right("Direct shear test certificate", _LARGE), right(facts.title, _STRONG)],
    ]
    widths: list[float] = [1, 1]
    if facts.logo:
        across, down = ImageReader(io.BytesIO(facts.logo)).getSize()
        scale = min(LOGO_SIZE[0] / across, LOGO_SIZE[1] / down)
        cells.insert(0, platypus.Image(io.BytesIO(facts.logo), across * scale, down * scale, mask="auto"))
        widths = [across * scale + 10, 310 - across * scale, 200]
    return _table(
        [cells], widths, ("LINEBELOW", (0, 0), (-1, 0), 1, INK), ("BOTTOMPADDING", (0, 0), (-1, 0), 5)
    )


def _pairs(pairs: Sequence[tuple[str, str]]) -> Flowable:
    """Long values get a row of their own."""
    short: list[Any] = []
    rows: list[list[Any]] = []
    for label, value in pairs:
        cells = [paragraph(label, _QUIET), paragraph(value, _TEXT)]
        if len(value) > LONGEST_SHORT_VALUE:
            rows.append([*cells, *[""] * 4])
        else:
            short += cells
    spans = [("SPAN", (1, row), (-1, row)) for row in range(len(rows))]
    rows += [[*short[start : start + 6], *[""] * 4][:6] for start in range(0, len(short), 6)]
    return _table(rows, [1, 2] * 3, *spans, space=4)


def _strength(lines: Sequence[tuple[str, str, str]]) -> Flowable:
    cells = [
        [paragraph(label, _QUIET), paragraph(value, _LARGE), paragraph(below, _TEXT)]
        for label, value, below in lines
    ]
    paddings = [(f"{side}PADDING", (0, 0), (-1, -1), 4) for side in ("TOP", "BOTTOM", "LEFT")]
    return _table([cells], [1] * len(cells), ("BACKGROUND", (0, 0), (-1, -1), SHADE), *paddings, space=4)


def _columns(rows: dict[str, list[str]], strong: Sequence[str]) -> Flowable:
    def centred(text: str, label: str) -> Paragraph:
        is_strong = label in strong
        return paragraph(
            text, ParagraphStyle("centred", _STRONG if is_strong else _TEXT, alignment=TA_CENTER)
        )

    cells = [
        [paragraph(label, _QUIET), *(centred(text, label) for text in texts)] for label, texts in rows.items()
    ]
    count = len(cells[0]) - 1
    return _table(
        cells, [max(1, 0.42 * count), *[1] * count], ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE), space=4
    )


def _table(rows: Sequence[list[Any]], widths: Sequence[float], *style: Any, space: float = 0) -> Flowable:
    """Its widths are relative, so that it fills a frame that has been shrunk."""
    paddings = {"TOP": 1.2, "BOTTOM": 1.2, "LEFT": 0, "RIGHT": 3}
    base: list[Any] = [(f"{side}PADDING", (0, 0), (-1, -1), points) for side, points in paddings.items()]
    percentages = [f"{100 * width / sum(widths):.2f}%" for width in widths]
    return platypus.Table(
        rows, percentages, style=[*base, ("VALIGN", (0, 0), (-1, -1), "TOP"), *style], spaceBefore=space
    )


def _draw_foot(facts: CertificateFacts, canvas: Canvas, size: tuple[float, float]) -> None:
    page_width, page_height = size
    canvas.saveState()
    canvas.setFont(REGULAR, 6.5)
    canvas.setFillColor(MUTED)
    where = "Tested at the address above, unless noted. " if facts.address else ""
    canvas.drawString(MARGIN, 13 * mm, f"{where}The results relate only to the items tested.")
    canvas.drawString(MARGIN, 10 * mm, f"Written by shearpilot {VERSION}")
    canvas.drawRightString(page_width - MARGIN, 10 * mm, "Page 1 of 1. End of the certificate.")
    if facts.issued_at is None:
        canvas.translate(page_width / 2, page_height / 2)
        canvas.rotate(50)
        canvas.setFont(BOLD, 58)
        canvas.setFillColor(ALERT, alpha=0.16)
        canvas.drawCentredString(0, 0, "DRAFT, NOT ISSUED")
    canvas.restoreState()
