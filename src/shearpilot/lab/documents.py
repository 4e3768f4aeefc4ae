"""What the lab hands out: a test's certificate, and its full record."""

import hashlib
from contextlib import suppress
from dataclasses import replace

from shearpilot.core.choices import units_named
from shearpilot.core.errors import ShearpilotError
from shearpilot.lab import approval
from shearpilot.lab.database import Connection, Lab
from shearpilot.lab.filed_test import (
    Certificate,
    FiledTest,
    open_result,
    read_test,
)
from shearpilot.lab.history import Change
from shearpilot.lab.letterhead import letterhead
from shearpilot.lab.validation_notes import validation_notes
from shearpilot.messages.labels import label
from shearpilot.messages.languages import current_language
from shearpilot.messages.numbers import short
from shearpilot.messages.reader import current_reader, reading_as
from shearpilot.messages.units import MISSING, unit_in_name
from shearpilot.report.certificate import CertificateFacts, certificate_pdf
from shearpilot.report.compose import compose
from shearpilot.report.content import Section, Table
from shearpilot.report.pdf_file import pdf_bytes
from shearpilot.results.report_data import ReportData


def certificate(lab: Lab, number: int, to_issue: tuple[int, Certificate] | None = None) -> bytes:
    """A draft, unless the test's version and what is to be issued are given."""
    test = read_test(lab, number, to_issue[0] if to_issue else None)
    own, sample = to_issue[1] if to_issue else approval.draft_of(test), test.sample.details
    facts = CertificateFacts(
        letterhead=letterhead(lab),
        language=test.job.details.language,
        number=own.number,
        revision=own.revision,
        correction=own.correction,
        despite_doubt=own.despite_doubt,
        authorized_by=own.issued_by,
        issued_at=own.issued_at if to_issue else None,
        sampled_on=sample.sampled_on,
        received_on=sample.received_on,
        tested_on=test.own_amendments.get("tested_on"),
        condition=sample.condition,
        remarks=test.remarks,
    )
    with open_result(lab, test) as data:
        if to_issue:
            approval.require_as_checked(test, data)
        with lab.reading() as db:
            facts = replace(facts, validation=validation_notes(db, data), files=_file_digests(db, test))
        return certificate_pdf(data, facts, units_named(test.laboratory.units))


def _file_digests(db: Connection, test: FiledTest) -> list[tuple[str, str]]:
    """Of each file that was uploaded and is in use. Several may have been joined into one source."""
    query = """
        SELECT id, json_extract(document, '$.name'), coalesce(json_extract(document, '$.part_of'), id), file
        FROM sources WHERE test = ? AND file IS NOT NULL ORDER BY id
    """
    in_use = {source.id for source in test.sources if not source.run}
    rows = [row for row in db.execute(query, (test.id,)) if row[2] in in_use]
    digests = []
    for number, name, _, file in rows:
        # The first of them bears the names of all.
        later = "".join(f", {row[1]}" for row in rows if row[2] == number != row[0])
        digests.append((name.removesuffix(later), hashlib.sha256(file).hexdigest()))
    return digests


def full_record(lab: Lab, number: int, units: str) -> bytes:
    test, shown = read_test(lab, number), units_named(units)
    language = test.job.details.language
    with open_result(lab, test) as data:
        report = compose(data, shown, language)
        with reading_as("client", shown, language):
            rows = [_row(test, data, change) for change in test.changes]
            header = [
                label("when"),
                label("who"),
                label("what"),
                label("before"),
                label("after"),
                label("why"),
            ]
            history = Section(label("amendments"), [Table(header, rows, [1.2, 1, 1.6, 1, 1, 2])])
    return pdf_bytes(replace(report, sections=[*report.sections[:-1], history, report.sections[-1]]))


def language_of_run(lab: Lab, run: str) -> str:
    """That of the job under which it is filed. A run's report does not wait for damaged records."""
    query = """
        SELECT json_extract(jobs.details, '$.language') FROM sources
        JOIN tests ON tests.id = sources.test JOIN samples ON samples.id = tests.sample
        JOIN jobs ON jobs.id = samples.job WHERE run = ? AND NOT is_removed
    """
    with suppress(ShearpilotError), lab.reading() as db:
        if (row := db.execute(query, (run,)).fetchone()) and row[0]:
            return str(row[0])
    return "en"


def _row(test: FiledTest, data: ReportData, change: Change) -> list[str]:
    labels = {source.id: part.label for source, part in zip(test.sources, data.parts, strict=True)}
    what, unit = change.key.replace("_", " "), unit_in_name(change.key)
    if unit and current_reader().units.of(unit).symbol != unit:
        what = _without_unit(change.key).replace("_", " ")  # Its values are converted, and carry their own.
    else:
        unit = None
    if change.number:
        what = f"{labels.get(change.source or 0, 'Taken out since')}, {change.part} {change.number}: {what}"
    who = str(change.origin or change.who)
    values = (_shown(value, unit) for value in (change.earlier, change.value))
    return [change.at[:16].replace("T", " "), who, what, *values, change.why]


def _without_unit(key: str) -> str:
    name = key.rpartition("_")[0]
    while unit_in_name(key.removeprefix(name)) != unit_in_name(key):  # as in particle_density_mg_m3
        name = name.rpartition("_")[0]
    return name


def _shown(value: object, converted_from: str | None) -> str:
    if value in (None, ""):
        return MISSING
    if converted_from and isinstance(value, int | float):
        return current_reader().units.of(converted_from).text(value)
    return current_language().number(short(value)) if isinstance(value, float) else str(value)
