"""Entered, checked, issued: who may move a test on, and the certificates that are kept."""

import hashlib

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError, RecordError
from shearpilot.lab.accounts import is_one_of
from shearpilot.lab.database import Connection, Lab, now, take_version
from shearpilot.lab.filed_test import (
    Certificate,
    FiledTest,
    digest_of,
    open_result,
    read_test,
    require_possible_dates,
    summary_of,
)
from shearpilot.lab.history import Author, set_state
from shearpilot.lab.search import ApprovalState
from shearpilot.lab.uploads import UploadedCurves
from shearpilot.messages import Message
from shearpilot.results.report_data import ReportData


def enter(lab: Lab, number: int, version: int, author: Author) -> None:
    test = _in_state(lab, number, version, "draft")
    with open_result(lab, test) as data:
        _require_fit_to_check(test, data)
        _move(lab, test, "entered", author, tester=author.name, summary=summary_of(data).model_dump_json())


def check(lab: Lab, number: int, version: int, seen: str, author: Author) -> None:
    """`seen` is the digest of the result that the checker has looked at."""
    test = _in_state(lab, number, version, "entered", "checked", "issued")
    with open_result(lab, test) as data:
        _require_fit_to_check(test, data)
        digest, summary = digest_of(test, data), summary_of(data).model_dump_json()
        workers = test.workers(data)
    if digest == test.digest:
        raise CommandRefusedError(Message("approval_checked_already"))
    if digest != seen:
        raise CommandRefusedError(Message("approval_not_as_seen"))
    with lab.reading() as db:
        if test.laboratory.separate_checker and is_one_of(db, author.name, workers):
            raise CommandRefusedError(Message("approval_needs_other_checker", name=author.who))
    _move(lab, test, "checked", author, checker=author.name, digest=digest, summary=summary)


def send_back(lab: Lab, number: int, version: int, author: Author) -> None:
    """A certificate that has been issued stays until a revision replaces it."""
    if not author.why:
        raise InputError(Message("approval_send_back_needs_reason", "why"))
    test = _in_state(lab, number, version, "entered", "checked", "issued")
    _move(lab, test, "draft", author, checker=None, digest=None, summary=None)


def next_certificate(lab: Lab, number: int, version: int, author: Author, despite_doubt: str) -> Certificate:
    """What would be issued. Nothing is kept yet."""
    test = _in_state(lab, number, version, "checked")
    if not test.laboratory.name:
        raise CommandRefusedError(Message("approval_needs_laboratory_name"))
    with open_result(lab, test) as data:
        require_as_checked(test, data)
        require_possible_dates(test, data)
        verdict = data.results.verdict
    if verdict == "invalid":
        raise CommandRefusedError(Message("approval_test_invalid"))
    if verdict == "doubtful" and not despite_doubt:
        raise InputError(Message("approval_test_doubtful", "despite_doubt"))
    if test.certificates and not author.why:
        raise InputError(Message("approval_revision_needs_reason", "why", title=test.certificates[-1].title))
    return draft_of(test).model_copy(
        update={
            "issued_by": author.name,
            "correction": author.why if test.certificates else "",
            "despite_doubt": despite_doubt if verdict == "doubtful" else "",
        }
    )


def draft_of(test: FiledTest) -> Certificate:
    number = test.certificates[0].number if test.certificates else f"{test.job.details.number}/{test.id}"
    return Certificate(number=number, revision=len(test.certificates) + 1, issued_at=now(), issued_by="")


def require_as_checked(test: FiledTest, data: ReportData) -> None:
    if digest_of(test, data) != test.digest:
        raise CommandRefusedError(Message("approval_not_as_checked"))


def issue(lab: Lab, number: int, version: int, certificate: Certificate, pdf: bytes) -> None:
    """The certificate and the test's new state are kept together, or not at all."""
    kept = certificate.model_copy(update={"sha256": hashlib.sha256(pdf).hexdigest()})
    author = Author(kept.issued_by, " ".join(filter(None, (kept.correction, kept.despite_doubt))))
    with lab.writing() as db:
        take_version(db, "tests", number, version)
        values = (number, kept.revision, kept.model_dump_json(exclude={"withdrawn"}), kept.sha256, pdf)
        db.execute("INSERT INTO certificates VALUES (?, ?, ?, ?, ?)", values)
        set_state(db, number, ("checked", "issued"), author)


def certificate_pdf(db: Connection, number: int, revision: int) -> bytes:
    query = "SELECT pdf, sha256 FROM certificates WHERE test = ? AND revision = ?"
    if (row := db.execute(query, (number, revision)).fetchone()) is None:
        raise NotFoundError(Message("approval_no_such_certificate", test=number, revision=revision))
    pdf: bytes = row["pdf"]
    if hashlib.sha256(pdf).hexdigest() != row["sha256"]:
        raise RecordError(Message("approval_certificate_damaged", test=number, revision=revision))
    return pdf


def _in_state(lab: Lab, number: int, version: int, *states: ApprovalState) -> FiledTest:
    test = read_test(lab, number, version)
    if test.state not in states:
        raise CommandRefusedError(Message("approval_wrong_state", needed=states[0], state=test.state))
    return test


def _require_fit_to_check(test: FiledTest, data: ReportData) -> None:
    if live := next((part for part in data.parts if not part.results.state.has_ended), None):
        raise CommandRefusedError(Message("approval_run_not_ended", run=live.label))
    _require_peaks(test, data)
    require_possible_dates(test, data)


def _require_peaks(test: FiledTest, data: ReportData) -> None:
    """An earlier release took any upload's largest readings as peaks. What was checked then still stands."""
    for source, part in zip(test.sources, data.parts, strict=True):
        rising = [] if source.run else UploadedCurves.model_validate(source.document).unpredicted()
        stages = (part.results.stages[number - 1] for number in rising)
        if wrong := [s.stage for s in stages if s.is_usable and s.basis == "measured" and not s.picked]:
            raise CommandRefusedError(Message("upload_peaks_not_measured", name=source.name, stages=wrong))


def _move(lab: Lab, test: FiledTest, state: ApprovalState, author: Author, **columns: str | None) -> None:
    with lab.writing() as db:
        take_version(db, "tests", test.id, test.version)
        set_state(db, test.id, (test.state, state), author, **columns)
