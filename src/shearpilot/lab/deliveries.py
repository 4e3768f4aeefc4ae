"""The files of a whole job: AGS4, a workbook, and its certificates. No test is left out silently."""

import datetime
import io
import zipfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from shearpilot.core.errors import NoAnswerError, RecordError, ShearpilotError
from shearpilot.core.progress import counted, progress_to
from shearpilot.exporters.ags4 import Ags4File, Issue
from shearpilot.exporters.ags4_results import ags4_rows
from shearpilot.exporters.delivery import AbsentTest, DeliveredTest
from shearpilot.lab import approval, jobs
from shearpilot.lab.database import Connection, Lab
from shearpilot.lab.filed_test import FiledTest, digest_of, filed_test, open_result
from shearpilot.lab.search import all_of_job
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as
from shearpilot.plan.details import Project, SoilSample
from shearpilot.results.combined import sample_in_words
from shearpilot.results.report_data import ReportData

Rows = TypeVar("Rows")
LEFT_OUT_FILE = "left-out.txt"


class Delivery(NamedTuple):
    content: bytes
    left_out: Sequence[Message]  # as the file itself says, for whoever downloads it


def job_ags4(lab: Lab, number: int) -> Delivery:
    with lab.reading() as db:
        job, tests = jobs.job(db, number), _tests_of(db, number)
        samples = sorted(jobs.samples_of(db, number), key=lambda sample: sample.id)
    version = job.details.ags_version
    rows, absent = _gathered(lab, tests, partial(ags4_rows, version=version))
    file = Ags4File(rows, version, absent, list(map(_as_the_client_has_it, samples)))
    revisions = max(len(test.certificates) for test in tests)
    with lab.writing() as db:
        issue = _issue_of(db, number, file.digest(), revisions)
    return Delivery("".join(file.text(issue)).encode(), _reasons(absent))


def job_workbook(lab: Lab, number: int) -> Delivery:
    from shearpilot.exporters.workbook import workbook_bytes, workbook_rows

    with lab.reading() as db:
        tests = _tests_of(db, number)
    rows, absent = _gathered(lab, tests, workbook_rows)
    return Delivery(workbook_bytes(rows, absent), _reasons(absent))


def job_certificates(lab: Lab, number: int) -> Delivery:
    """The latest revision of each, as it was issued."""
    left_out = []
    with lab.reading() as db, zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for test in counted("tests", [test for test in _tests_of(db, number) if test.certificates]):
            if retracted := _retracted(test):
                left_out += _reasons([retracted])
                continue
            latest, folder = test.certificates[-1], "" if test.state == "issued" else "being-revised/"
            try:
                archive.writestr(
                    folder + latest.file_name, approval.certificate_pdf(db, test.id, latest.revision)
                )
            except RecordError:
                left_out.append(_left_out(test, Message("delivery_certificate_damaged")))
        if not archive.namelist():
            raise NoAnswerError(
                Message("delivery_empty", reasons=left_out)
                if left_out
                else Message("job_without_certificate")
            )
        if left_out:
            with reading_as("client"):
                archive.writestr(LEFT_OUT_FILE, "".join(f"{reason}\r\n" for reason in left_out))
    return Delivery(content.getvalue(), left_out)


def _tests_of(db: Connection, job: int) -> list[FiledTest]:
    return [filed_test(db, listed.id) for listed in all_of_job(db, jobs.job(db, job).id)]


def _issue_of(db: Connection, job: int, digest: str, revisions: int) -> Issue:
    """Each file that differs from the last is a new issue.

    A revision counts even if no file is on record, since the first release recorded none."""
    last = db.execute("SELECT * FROM deliveries WHERE job = ? ORDER BY issue DESC", (job,)).fetchone()
    if last and last["digest"] == digest:
        return Issue(last["issue"], datetime.date.fromisoformat(last["day"]))
    issue = Issue(max(last["issue"] + 1 if last else 1, revisions), datetime.date.today())
    db.execute("INSERT INTO deliveries VALUES (?, ?, ?, ?)", (job, issue.number, digest, str(issue.day)))
    return issue


def _gathered(
    lab: Lab, tests: Sequence[FiledTest], rows_of: Callable[[DeliveredTest], Rows]
) -> tuple[list[Rows], list[AbsentTest]]:
    """One test is open at a time, since a job may have more runs than a process may have open files."""
    rows: list[Rows] = []
    absent, places = [], Counter[int]()
    for test in counted("tests", tests):
        places[test.sample.id] += 1
        if test.cancelled and not (test.certificates or test.sample.client_key):
            continue  # The client has neither asked for it nor had it.
        if retracted := _retracted(test):
            absent.append(retracted)
        elif isinstance(found := _read(lab, test, places[test.sample.id], rows_of), AbsentTest):
            absent.append(found)
        else:
            rows.append(found)
    if not rows:
        raise NoAnswerError(Message("delivery_empty", reasons=_reasons(absent)))
    return rows, absent


def _retracted(test: FiledTest) -> AbsentTest | None:
    """A result whose certificate was withdrawn stays out until a revision is issued."""
    if test.certificates and (withdrawal := test.certificates[-1].withdrawn):
        reason = Message("delivery_withdrawn", title=test.certificates[-1].title, why=withdrawal.why)
        return _absent(test, "Withdrawn", reason)
    if test.cancelled:
        return _absent(test, "Cancelled", Message("delivery_cancelled"))
    return None


def _read(
    lab: Lab, test: FiledTest, place: int, rows_of: Callable[[DeliveredTest], Rows]
) -> Rows | AbsentTest:
    if test.sources:
        try:
            with progress_to(None), open_result(lab, test) as data:  # Tests are counted, not readings.
                if data.results.stages:
                    return rows_of(_delivered(test, data, place))
        except ShearpilotError:
            return _absent(test, "Unreadable", Message("delivery_unreadable"))
    return _absent(test, "Not done", None)


def _delivered(test: FiledTest, data: ReportData, place: int) -> DeliveredTest:
    is_stale = test.digest and test.digest != digest_of(test, data)
    status = "Entered" if is_stale else test.state.capitalize()
    return DeliveredTest(
        data,
        number=test.id,
        status=status,
        certificate=test.certificates[-1].title if status == "Issued" else "",
        sample_type_meaning=test.sample.details.type_meaning,
        client_key=_as_the_client_has_it(test.sample),
        place_in_sample=place,
        remarks=[Message("text_sentence", message=test.remarks)] if test.remarks else [],
    )


def _as_the_client_has_it(sample: jobs.LabSample) -> SoilSample:
    key = sample.client_key or sample.details
    return SoilSample(
        location=key.location, top_m=key.top_m, reference=key.reference, type=key.type, id=key.id
    )


def _absent(test: FiledTest, status: str, reason: Message | None) -> AbsentTest:
    sample = test.sample.details.as_sample()
    return AbsentTest(test.id, sample, status, reason and _left_out(test, reason), is_owed=not test.cancelled)


def _left_out(test: FiledTest, reason: Message) -> Message:
    sample = sample_in_words(Project(), test.sample.details.as_sample())
    return Message("delivery_left_out", test=test.id, sample=sample, reason=reason)


def _reasons(absent: Sequence[AbsentTest]) -> list[Message]:
    return [test.reason for test in absent if test.reason]
