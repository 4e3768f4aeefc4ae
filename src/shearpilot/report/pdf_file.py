"""A report as a PDF. templates/report.typ lays it out."""

from dataclasses import asdict
from typing import Any

from shearpilot.messages.labels import label
from shearpilot.messages.reader import reading_as
from shearpilot.report.content import Block, FactList, Picture, Report, Signatures
from shearpilot.report.typesetting import typeset

KEYWORD = "shearpilot report"  # by which a later report knows that it may replace this one


def pdf_bytes(report: Report) -> bytes:
    pictures: dict[str, bytes] = {}

    def as_data(block: Block) -> dict[str, Any]:
        data: dict[str, Any]
        match block:
            case Picture(png, caption):
                data = {"file": f"picture-{len(pictures)}.png", "caption": caption}
                pictures[data["file"]] = png
            case FactList(pairs) | Signatures(pairs):
                data = {"pairs": [{"label": name, "value": value} for name, value in pairs]}
            case _:
                data = asdict(block)
        return data | {"kind": type(block).__name__}

    with reading_as("client", language=report.language):
        document = {
            "title": report.title,
            "name": report.subject,
            "laboratory": report.laboratory,
            "notices": [asdict(notice) for notice in report.notices],
            "sections": [
                {"label": section.title, "blocks": [as_data(block) for block in section.blocks]}
                for section in report.sections
            ],
            "footer": report.footer,
            "simulated": label("simulated") if report.is_simulated else "",
            "signature": label("signature"),
            "paper": "us-letter" if report.is_letter_size else "a4",
            "keyword": KEYWORD,
        }
        return typeset("report.typ", document, pictures)
