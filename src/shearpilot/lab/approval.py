"""Entered, checked, issued: who may move a test on, and the certificates that are kept."""

import hashlib

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError, RecordError
from shearpilot.lab.accounts import same_person
from shearpilot.lab.database import Connection, Lab, now, take_version
from shearpilot.lab.filed_test import Certificate, FiledTest, digest_of, open_result, read_test, summary_of
from shearpilot.lab.history import Author, set_state
from shearpilot.lab.search import ApprovalState
from shearpilot.results.report_data import ReportData


def enter(lab: Lab, number: int, version: int, author: Author) -> None:
    test = _in_state(lab, number, version, "draft")
    with open_result(lab, test) as data:
        _require_finished(data)
        _move(lab, test, "entered", author, tester=author.who, summary=summary_of(data).model_dump_json())


def check(lab: Lab, number: int, version: int, seen: str, author: Author) -> None:
    """`seen` is the digest of the result that the checker has looked at."""
    test = _in_state(lab, number, version, "entered", "checked", "issued")
    with open_result(lab, test) as data:
        _require_finished(data)
        digest, summary = digest_of(test, data), summary_of(data).model_dump_json()
        workers = test.workers | {part.particulars.project.tester for part in data.parts}
    if digest == test.digest:
        raise CommandRefusedError("This result has been checked already.")
    if digest != seen:
        raise CommandRefusedError("The result is no longer the one that you saw. Look at it again.")
    if test.laboratory.separate_checker and any(same_person(author.who, worker) for worker in workers):
        raise CommandRefusedError(f"{author.who} has worked on this test, so someone else must check it.")
    _move(lab, test, "checked", author, checker=author.who, digest=digest, summary=summary)


def send_back(lab: Lab, number: int, version: int, author: Author) -> None:
    """A certificate that has been issued stays until a revision replaces it."""
    if not author.why:
        raise InputError("why: say what is to be done.")
    test = _in_state(lab, number, version, "entered", "checked", "issued")
    _move(lab, test, "draft", author, checker=None, digest=None, summary=None)


def next_certificate(lab: Lab, number: int, version: int, author: Author, despite_doubt: str) -> Certificate:
    """What would be issued. Nothing is kept yet."""
    test = _in_state(lab, number, version, "checked")
    if not test.laboratory.name:
        raise CommandRefusedError("A certificate needs the laboratory's name. Give it in the lab's settings.")
    with open_result(lab, test) as data:
        require_as_checked(test, data)
        verdict = data.results.verdict
    if verdict == "invalid":
        raise CommandRefusedError("An invalid test cannot be issued. Its verdict says why.")
    if verdict == "doubtful" and not despite_doubt:
        raise InputError("despite_doubt: the test is doubtful. Say why it can be issued all the same.")
    if test.certificates and not author.why:
        raise InputError(f"why: this replaces {test.certificates[-1].title}. Say what was corrected.")
    return draft_of(test).model_copy(
        update={
            "issued_by": author.who,
            "correction": author.why if test.certificates else "",
            "despite_doubt": despite_doubt if verdict == "doubtful" else "",
        }
    )


def draft_of(test: FiledTest) -> Certificate:
    number = test.certificates[0].number if test.certificates else f"{test.job.details.number}/{test.id}"
    return Certificate(number=number, revision=len(test.certificates) + 1, issued_at=now(), issued_by="")


def require_as_checked(test: FiledTest, data: ReportData) -> None:
    if digest_of(test, data) != test.digest:
        raise CommandRefusedError("The result has changed since it was checked. Check it again.")


def issue(lab: Lab, number: int, version: int, certificate: Certificate, pdf: bytes) -> None:
    """The certificate and the test's new state are kept together, or not at all."""
    kept = certificate.model_copy(update={"sha256": hashlib.sha256(pdf).hexdigest()})
    author = Author(kept.issued_by, " ".join(filter(None, (kept.correction, kept.despite_doubt))))
    with lab.writing() as db:
        take_version(db, "tests", number, version)
        values = (number, kept.revision, kept.model_dump_json(), kept.sha256, pdf)
        db.execute("INSERT INTO certificates VALUES (?, ?, ?, ?, ?)", values)
        set_state(db, number, ("checked", "issued"), author)


def certificate_pdf(db: Connection, number: int, revision: int) -> bytes:
    query = "SELECT pdf, sha256 FROM certificates WHERE test = ? AND revision = ?"
    if (row := db.execute(query, (number, revision)).fetchone()) is None:
        raise NotFoundError(f"Test {number} has no certificate of revision {revision}.")
    pdf: bytes = row["pdf"]
    if hashlib.sha256(pdf).hexdigest() != row["sha256"]:
        raise RecordError(f"Revision {revision} of test {number}'s certificate is damaged. Restore a backup.")
    return pdf


def _in_state(lab: Lab, number: int, version: int, *states: ApprovalState) -> FiledTest:
    test = read_test(lab, number, version)
    if test.state not in states:
        raise CommandRefusedError(f"That needs a test that is {states[0]}, and this one is {test.state}.")
    return test


def _require_finished(data: ReportData) -> None:
    if live := next((part for part in data.parts if not part.results.state.has_ended), None):
        raise CommandRefusedError(f"{live.label} has not ended. Let it finish, or abort it.")


def _move(lab: Lab, test: FiledTest, state: ApprovalState, author: Author, **columns: str | None) -> None:
    with lab.writing() as db:
        take_version(db, "tests", test.id, test.version)
        set_state(db, test.id, (test.state, state), author, **columns)
