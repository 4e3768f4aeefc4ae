"""A test as the records hold it, and its result: its runs and curves, plus their amendments."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from shearpilot.core.errors import NoAnswerError
from shearpilot.core.schema import validate
from shearpilot.lab import jobs
from shearpilot.lab.database import Connection, Lab, require_version, row_of
from shearpilot.lab.dates import days_of, require_possible
from shearpilot.lab.details import LabDetails
from shearpilot.lab.history import Cancellation, Change, cancellation_in, changes_of
from shearpilot.lab.laboratory import laboratory
from shearpilot.lab.own_amendments import OwnAmendments
from shearpilot.lab.search import ApprovalState, Summary
from shearpilot.lab.uploads import UploadedCurves
from shearpilot.messages import Message
from shearpilot.results.amended import Amendments, amended
from shearpilot.results.combined import combined
from shearpilot.results.procedure import first_and_last_day
from shearpilot.results.report_data import ReportData, open_report_data

AMENDED_PARTS = ("specimen", "stage", "load", "test")


@dataclass(frozen=True)
class Source:
    """A run, or else a file of curves."""

    id: int
    run: str | None  # its folder's name
    tester: str | None
    document: dict[str, Any]  # the plan as it was typed, or the curves

    @property
    def name(self) -> str:
        return self.run or str(self.document["name"])


class Certificate(BaseModel):
    number: str  # the same in every revision
    revision: int
    issued_at: str
    issued_by: str
    correction: str = ""  # why it replaces the revision before
    despite_doubt: str = ""  # why a doubtful result was issued
    sha256: str = ""
    withdrawn: Cancellation | None = None

    @property
    def title(self) -> str:
        return f"{self.number}, revision {self.revision}"

    @property
    def file_name(self) -> str:
        number, mark = re.sub(r"[^A-Za-z0-9-]+", "-", self.number), "-withdrawn" if self.withdrawn else ""
        return f"certificate-{number}-revision-{self.revision}{mark}.pdf"


@dataclass(frozen=True)
class FiledTest:
    id: int
    version: int
    state: ApprovalState
    tester: str | None  # who entered it
    checker: str | None
    digest: str | None  # of the result that was checked
    laboratory: LabDetails
    job: jobs.Job
    sample: jobs.LabSample
    sources: Sequence[Source]
    changes: Sequence[Change]
    certificates: Sequence[Certificate]
    cancelled: Cancellation | None = None

    def amendments_of(self, source: int | None) -> dict[str, dict[int, dict[str, Any]]]:
        """The latest value of each key, by part and number."""
        parts: dict[str, dict[int, dict[str, Any]]] = {part: defaultdict(dict) for part in AMENDED_PARTS}
        for change in self.changes:
            if change.source == source and change.part in parts:
                keys = parts[change.part][change.number or 0]
                keys[change.key] = change.value
                if change.part == "stage":
                    keys[f"{change.key}_why"] = change.why
        return parts

    @property
    def own_amendments(self) -> dict[str, Any]:
        return self.amendments_of(None)["test"][0]

    @property
    def remarks(self) -> str:
        return self.own_amendments.get("remarks") or ""

    def testers(self, data: ReportData) -> list[str]:
        """Who ran its runs and its uploads, as far as that is known. An amendment may say otherwise."""
        names = []
        for source, part in zip(self.sources, data.parts, strict=True):
            if named := part.details.project.tester or source.tester:
                names.append(named)
            elif part.run:
                names.append(part.run.starter or "")
            else:
                uploads = (c for c in self.changes if (c.part, c.source) == ("source", source.id))
                names += [upload.who for upload in uploads if not upload.origin]
        return _once(names)

    def workers(self, data: ReportData) -> set[str]:
        """Who started, ran, amended or entered it, whatever has been amended since."""
        names = {self.tester, self.own_amendments.get("tester"), *self.testers(data)}
        names |= {source.tester for source in self.sources}
        for part in data.parts:
            names |= {part.details.project.tester, part.run.starter if part.run else None}
        for change in self.changes:
            if change.part in (*AMENDED_PARTS, "source") or (change.part, change.value) == (
                "state",
                "entered",
            ):
                names.add(change.who)
        named = set(filter(None, names))
        return named | {
            one for name in named for one in re.split("[,;&/]", name)
        }  # One field may name several.


def filed_test(db: Connection, number: int) -> FiledTest:
    row = row_of(db, "tests", number)
    sources = db.execute(
        "SELECT id, run, tester, document FROM sources WHERE test = ? AND NOT is_removed ORDER BY id",
        (number,),
    )
    return FiledTest(
        **{key: row[key] for key in ("id", "version", "state", "tester", "checker", "digest")},
        laboratory=laboratory(db).details,
        job=jobs.job(db, row["job"]),
        sample=jobs.sample(db, row["sample"]),
        sources=[
            Source(one["id"], one["run"], one["tester"], json.loads(one["document"])) for one in sources
        ],
        changes=changes_of(db, "test", number),
        certificates=certificates_of(db, number),
        cancelled=cancellation_in(row["cancelled"]),
    )


def certificates_of(db: Connection, test: int) -> list[Certificate]:
    rows = db.execute(
        """SELECT details, withdrawn FROM certificates LEFT JOIN withdrawals USING (test, revision)
        WHERE test = ? ORDER BY revision""",
        (test,),
    )
    return [
        Certificate(**json.loads(row["details"]), withdrawn=cancellation_in(row["withdrawn"])) for row in rows
    ]


def read_test(lab: Lab, number: int, seen_version: int | None = None) -> FiledTest:
    """With the version that was seen, it is refused if it has changed since."""
    with lab.reading() as db:
        test = filed_test(db, number)
    if seen_version is not None:
        require_version(test.version, seen_version)
    return test


@contextmanager
def open_sources(lab: Lab, sources: Sequence[Source]) -> Iterator[list[ReportData]]:
    """As they were recorded, with no amendment."""
    with ExitStack() as opened:
        yield [
            opened.enter_context(open_report_data(lab.runs / source.run))
            if source.run
            else UploadedCurves.model_validate(source.document).as_report_data()
            for source in sources
        ]


def result_of(test: FiledTest, recorded: Sequence[ReportData]) -> ReportData:
    """From its open sources, which become the result's parts, in their order."""
    if not recorded:
        raise NoAnswerError(Message("lab_test_empty"))
    parts, box = [], validate(OwnAmendments, test.own_amendments, "test").box
    for source, as_recorded in zip(test.sources, recorded, strict=True):
        data = as_recorded
        if box and not source.run:
            data = UploadedCurves.model_validate(source.document).in_box(box).as_report_data()
        own = test.amendments_of(source.id)
        parts.append(amended(data, Amendments(own["specimen"], own["stage"], own["load"])))
    is_fixed = bool(test.own_amendments.get("cohesion_fixed"))
    whole = combined(parts, without_cohesion=is_fixed)
    tested_by = test.own_amendments.get("tester") or ", ".join(test.testers(whole))
    result = _as_the_lab_has_it(whole, test, tested_by)
    if test.digest in (None, digest_of(test, result)):
        return result
    # A test that the first release has checked stays as it was checked, until it is changed.
    whole = combined(parts, without_cohesion=is_fixed, peaks_as_given=True)
    as_checked = _as_the_lab_has_it(whole, test, _tested_by_as_first_released(test, whole))
    return as_checked if digest_of(test, as_checked) == test.digest else result


@contextmanager
def open_result(lab: Lab, test: FiledTest) -> Iterator[ReportData]:
    with open_sources(lab, test.sources) as recorded:
        yield result_of(test, recorded)


def _tested_by_as_first_released(test: FiledTest, data: ReportData) -> str:
    """It fell back on whoever had entered the test."""
    amended = test.own_amendments.get("tester")
    of_sources = (source.tester if source.run else amended or source.tester for source in test.sources)
    names = _once((*of_sources, *(part.details.project.tester for part in data.parts)))
    return ", ".join(names) or test.tester or ""


def _once(names: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))


def _as_the_lab_has_it(data: ReportData, test: FiledTest, tested_by: str) -> ReportData:
    typed, sample = data.details, test.sample.details
    own = test.job.details.as_project(test.laboratory.name).model_dump(exclude_defaults=True)
    people = {"tester": tested_by, "checker": test.checker or ""}
    name = test.own_amendments.get("name") or typed.name
    details = replace(
        typed,
        name=name,
        project=typed.project.model_copy(update=own | people),
        sample=sample.as_sample().model_copy(
            update={"description": sample.description or typed.sample.description}
        ),
    )
    return replace(data, details=details, results=data.results.model_copy(update={"name": name}))


def require_possible_dates(test: FiledTest, data: ReportData) -> None:
    """A run's own days count unless the test is amended, since its PC's clock may have been wrong."""
    amended_day = validate(OwnAmendments, test.own_amendments, "test").tested_on
    of_sample = days_of(test.sample.details)
    require_possible(of_sample)
    for day in [amended_day] if amended_day else first_and_last_day(data):
        require_possible(of_sample | {"tested_on": day})


def summary_of(data: ReportData) -> Summary:
    results, line = data.results, data.results.envelope
    return Summary(
        verdict=results.verdict,
        cohesion_kpa=line.cohesion_kpa if line else None,
        friction_angle_deg=line.friction_angle_deg if line else None,
        has_predicted_peaks=bool(results.predicted_stages),
        simulated=results.simulated,
        tested_by=data.details.project.tester,
    )


def digest_of(test: FiledTest, data: ReportData) -> str:
    """Of what a checker has approved, since a run's folder can change at any time.

    It covers no message, so wording, units and reader do not count. Stored checks depend on its exact form.
    """
    results = data.results
    peaks = [
        (s.stage, s.is_usable, s.basis, s.normal_stress_at_peak_kpa, s.peak_shear_stress_kpa)
        for s in results.stages
    ]
    residuals = [(residual.normal_stress_kpa, residual.shear_stress_kpa) for residual in results.residuals]
    tables = (test.sample.details, *(given for _, given in data.details.specimens))
    given = [test.job.details.facts(), *(t.model_dump(mode="json", exclude_defaults=True) for t in tables)]
    printed = [
        data.details.project.model_dump(exclude_defaults=True, exclude={"laboratory", "checker"}),
        data.details.sample.model_dump(exclude_defaults=True),
        results.name,
        test.own_amendments.get("tested_on"),
        *filter(None, [test.remarks]),
    ]
    text = json.dumps([results.verdict, results.state, peaks, residuals, given, printed])
    # Rounded, so that another machine's last digits do not count.
    rounded = json.loads(text, parse_float=lambda number: f"{float(number):.6g}")
    return hashlib.sha256(json.dumps(rounded, sort_keys=True).encode()).hexdigest()
