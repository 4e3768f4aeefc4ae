"""The laboratory's letterhead and template, and an example of a certificate that shows them."""

from dataclasses import replace
from datetime import date

import numpy as np

from shearpilot.core.choices import units_named
from shearpilot.lab.database import Lab, now
from shearpilot.lab.laboratory import lab_file, laboratory
from shearpilot.messages.units import SI
from shearpilot.plan.details import Project, SoilSample
from shearpilot.report.certificate import CertificateFacts, Letterhead, certificate_pdf
from shearpilot.results.imported import imported_test, largest_readings
from shearpilot.results.report_data import ReportData
from shearpilot.results.staging import Stated, staging_of
from shearpilot.soil.curve import Curve


def letterhead(lab: Lab) -> Letterhead:
    with lab.reading() as db:
        details = laboratory(db).details
        return Letterhead(
            laboratory=details.name,
            address=details.address,
            footer=details.footer,
            remarks=details.remarks,
            logo=lab_file(db, "logo"),
            mark=lab_file(db, "mark"),
            template=lab_file(db, "template"),
            is_letter_size=details.paper == "letter",
        )


def example_certificate(lab: Lab, language: str) -> bytes:
    with lab.reading() as db:
        units = units_named(laboratory(db).details.units)
    facts = CertificateFacts(letterhead(lab), language, number="J-1/1", received_on=date.today())
    return certificate_pdf(_example_test((50, 100, 200)), facts, units)


def try_template(lab: Lab, template: bytes) -> None:
    """On a usual test, and on one that has no envelope. It raises an InputError if either fails."""
    head = replace(letterhead(lab), template=template)
    certificate_pdf(_example_test((50, 100, 200)), CertificateFacts(head, revision=2, issued_at=now()), SI)
    certificate_pdf(_example_test((100,)), CertificateFacts(head), SI)


def _example_test(stresses_kpa: tuple[float, ...]) -> ReportData:
    """Made up, and marked as simulated."""
    mm = np.linspace(0, 6, 121)
    shape = mm / (mm + 0.14 * (mm - 2.5) ** 2)  # with its peak at 2.5 mm
    curves = [Curve(mm, (8 + 0.65 * kpa) * shape, 0.01 * mm * (2 - mm), kpa, "") for kpa in stresses_kpa]
    data = imported_test(curves, largest_readings(curves, None), staging_of(curves, Stated()))
    details = replace(
        data.details,
        project=Project(id="J-1", name="Example", client="Example"),
        sample=SoilSample(location="BH1", top_m=2.5, reference="1", type="U"),
    )
    return replace(data, details=details, results=data.results.model_copy(update={"simulated": True}))
