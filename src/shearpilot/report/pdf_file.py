"""A report as a PDF, with its subject and the page count on every page."""

import io
import threading
from functools import partial

from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    HRFlowable,
    KeepTogether,
    PageTemplate,
)

from shearpilot.report.content import Report, Signatures
from shearpilot.report.drawing import ALERT, INK, MUTED
from shearpilot.report.pdf_blocks import (
    BODY,
    BOLD,
    QUIET,
    REGULAR,
    drawable,
    flowables,
    load_fonts,
    paragraph,
)

MARGIN = 18 * mm
_TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=17, leading=22)
_SUBJECT = ParagraphStyle("subject", BODY, fontSize=11, leading=15, spaceAfter=4)
_LABORATORY = ParagraphStyle("laboratory", _SUBJECT, textColor=QUIET.textColor, spaceAfter=0)
_HEADING = ParagraphStyle("heading", BODY, fontName=BOLD, fontSize=10.5, leading=14, spaceBefore=10)
_PAGE_COUNT = "PageCount"
one_at_a_time = threading.Lock()  # ReportLab's fonts are shared by all its documents


def pdf_bytes(report: Report) -> bytes:
    content = io.BytesIO()
    page_width, page_height = size = LETTER if report.is_letter_size else A4
    width = page_width - 2 * MARGIN
    frame = Frame(MARGIN, MARGIN, width, page_height - 2 * MARGIN, 0, 0, 0, 0)
    with one_at_a_time:
        load_fonts()
        BaseDocTemplate(
            content,
            pagesize=size,
            pageTemplates=[PageTemplate(frames=[frame], onPage=partial(_draw_margins, report))],
            title=drawable(f"{report.title}: {report.subject}"),
            author=drawable(report.laboratory),
            subject="",
            creator="shearpilot",
            initialFontName=REGULAR,
        ).build(_story(report, width), canvasmaker=_CountingCanvas)
    return content.getvalue()


def _story(report: Report, width: float) -> list[Flowable]:
    story: list[Flowable] = [
        paragraph(report.laboratory, _LABORATORY),
        paragraph(report.title, _TITLE),
        paragraph(report.subject, _SUBJECT),
    ]
    for notice in report.notices:
        story += flowables(notice, width)
    groups: list[list[Flowable]] = []
    for section in report.sections:
        first, *rest = (flowables(block, width) for block in section.blocks)
        rule = HRFlowable(width="100%", thickness=0.6, color=INK, spaceBefore=1, spaceAfter=4)
        opening = [paragraph(section.title, _HEADING), rule, *first]
        if groups and isinstance(section.blocks[0], Signatures):
            groups[-1] += opening  # alone on a page, they would vouch for nothing
        else:
            groups.append(opening)
        groups += filter(None, rest)
    return story + [KeepTogether(group) if len(group) > 1 else group[0] for group in groups]


def _draw_margins(report: Report, canvas: Canvas, document: BaseDocTemplate) -> None:
    page_width, page_height = document.pagesize
    canvas.saveState()
    canvas.setFont(REGULAR, 7)
    canvas.setFillColor(MUTED)
    canvas.drawString(MARGIN, 11 * mm, report.footer)
    if canvas.getPageNumber() > 1:
        canvas.drawString(MARGIN, page_height - 12 * mm, drawable(report.subject)[:70])
    canvas.translate(page_width - MARGIN - 10, 11 * mm)
    canvas.drawRightString(0, 0, f"Page {canvas.getPageNumber()} of ")
    canvas.doForm(_PAGE_COUNT)
    if report.is_simulated:
        canvas.setFont(BOLD, 8)
        canvas.setFillColor(ALERT)
        canvas.drawRightString(10, page_height - 23 * mm, "SIMULATED TEST")
    canvas.restoreState()


class _CountingCanvas(Canvas):
    """Every page refers to a form that holds the count, which is drawn when it is known."""

    def save(self) -> None:
        count = self.getPageNumber() - 1
        self.beginForm(_PAGE_COUNT, lowery=-5)
        self.setFont(REGULAR, 7)
        self.drawString(0, 0, str(count))
        self.endForm()
        super().save()
