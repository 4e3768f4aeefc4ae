"""The certificate: what a client and an assessor need, usually on one page. The report has the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message
from shearpilot.messages.labels import label, word
from shearpilot.messages.languages import current_language
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import MISSING, Units
from shearpilot.report import certificate_content as content
from shearpilot.report.pictures import certificate_picture
from shearpilot.report.typesetting import typeset
from shearpilot.results.procedure import SIMULATED
from shearpilot.results.report_data import ReportData
from shearpilot.results.stage_table import COLUMNS


@dataclass(frozen=True)
class Letterhead:
    """What is the same on all of a laboratory's certificates."""

    laboratory: str = ""
    address: str = ""
    footer: str = ""
    remarks: str = ""
    logo: bytes | None = None  # PNG
    mark: bytes | None = None  # of its accreditation, as PNG
    template: bytes | None = None  # its own
    is_letter_size: bool = False


@dataclass(frozen=True)
class CertificateFacts:
    letterhead: Letterhead = Letterhead()
    language: str = "en"
    number: str = ""
    revision: int = 1  # It replaces the one before.
    correction: str = ""
    despite_doubt: str = ""
    authorized_by: str = ""
    issued_at: str | None = None  # None for a draft
    sampled_on: date | None = None
    received_on: date | None = None
    tested_on: str | None = None  # if not as the runs say
    condition: str = ""
    remarks: str = ""
    files: Sequence[tuple[str, str]] = ()  # the name and the SHA-256 of each that was uploaded
    validation: Sequence[Message] = ()  # which one its predictions rest on, and where it differs from that


def certificate_pdf(data: ReportData, facts: CertificateFacts, units: Units) -> bytes:
    head = facts.letterhead
    with reading_as("client", units, facts.language):
        plot = certificate_picture(data.results, data.curves, units).png
        pictures = {"plot.png": plot, "logo.png": head.logo, "mark.png": head.mark}
        present = {name: png for name, png in pictures.items() if png}
        return typeset("certificate-page.typ", _document(data, facts, units), present, head.template)


def _document(data: ReportData, facts: CertificateFacts, units: Units) -> dict[str, Any]:
    """Laboratories' templates read these keys. templates/certificate.typ describes them."""
    head, project = facts.letterhead, data.details.project
    notes = {
        name: [str(note) for note in found]
        for name, found in content.notes(data, facts.despite_doubt, facts.validation).items()
    }
    doubts = notes.pop("doubts")
    notes["laboratory_remarks"] = [text for text in (facts.remarks, head.remarks) if text]
    issued = facts.issued_at and datetime.fromisoformat(facts.issued_at).astimezone().date()
    signatures = {
        "tested_by": project.tester or MISSING,
        "checked_by": project.checker or MISSING,
        "authorized_by": facts.authorized_by or MISSING,
        "issued": current_language().day(issued) if issued else MISSING,
    }
    strong = [COLUMNS[key].heading(units) for key in ("stage", "peak_shear_stress")]
    return {
        "laboratory": head.laboratory,
        "address": head.address,
        "logo": head.logo and "logo.png",
        "mark": head.mark and "mark.png",
        "plot": "plot.png",
        "title": label("certificate_title"),
        "number": _number(facts, facts.revision),
        "details": _labelled(content.job_and_sample(data, units) | _history(data, facts)),
        "strengths": [
            {"label": name, "value": value, "below": below}
            for name, value, below in content.strengths(data.results, units)
        ],
        "stages": [
            {"label": name, "cells": cells, "is_strong": name in strong}
            for name, cells in content.stage_rows(data, units).items()
        ],
        "notes": _labelled(notes),
        "signatures": _labelled(signatures),
        "doubts": {"label": label("doubts"), "value": doubts},
        **_around_the_template(data, facts),
    }


def _around_the_template(data: ReportData, facts: CertificateFacts) -> dict[str, Any]:
    """What the page says, whatever the template."""
    head, predicted = facts.letterhead, [stage.stage for stage in data.results.predicted_stages]
    replaces = Message(
        "report_replaces", title=_number(facts, facts.revision - 1), correction=facts.correction
    )
    digests = [
        Message("report_readings_digest", source=part.label, digest=part.run.readings_digest())
        for part in data.sources
        if part.run
    ]
    digests += [Message("report_file_digest", name=name, digest=digest) for name, digest in facts.files]
    return {
        "paper": "us-letter" if head.is_letter_size else "a4",
        "draft": "" if facts.issued_at else label("draft"),
        "simulated": str(SIMULATED) if data.results.simulated else "",
        "replaces": str(replaces) if facts.revision > 1 else "",
        "predicted": str(Message("report_predicted", stages=predicted)) if predicted else "",
        "digests": [str(digest) for digest in digests],
        "footer": head.footer,
        "scope": str(Message("report_scope", has_address=bool(head.address))),
        "program": label("written_by", version=VERSION),
        "end": label("end_of_certificate"),
    }


def _history(data: ReportData, facts: CertificateFacts) -> dict[str, str]:
    day, unknown = current_language().day, label("not_given")
    return {
        "as_received": facts.condition,
        "sampled": day(facts.sampled_on) if facts.sampled_on else unknown,
        "received": day(facts.received_on) if facts.received_on else unknown,
        "tested": word(facts.tested_on) if facts.tested_on else content.days_tested(data) or unknown,
    }


def _number(facts: CertificateFacts, revision: int) -> str:
    return label("certificate_number", number=facts.number, revision=revision)


def _labelled(values: dict[str, Any]) -> dict[str, Any]:
    return {name: {"label": label(name), "value": value} for name, value in values.items()}
