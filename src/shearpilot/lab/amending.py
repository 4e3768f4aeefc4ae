"""Changing what a test is made of: its runs and curves, and the amendments to them."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from pydantic import Field

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError
from shearpilot.core.schema import Settings, validate
from shearpilot.lab.database import (
    Connection,
    Lab,
    now,
    require_not_cancelled,
    require_version,
    row_of,
    take_version,
)
from shearpilot.lab.dates import days_of, local_day, require_possible
from shearpilot.lab.details import Key
from shearpilot.lab.filed_test import FiledTest, Source, open_sources, read_test, result_of, summary_of
from shearpilot.lab.history import Author, Change, log_change, set_state
from shearpilot.lab.own_amendments import OwnAmendments
from shearpilot.lab.search import Summary
from shearpilot.lab.uploads import Upload, UploadedCurves
from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA
from shearpilot.plan.details import Specimen
from shearpilot.plan.model import Plan
from shearpilot.results.combined import sample_in_words
from shearpilot.results.details import SampleDetails
from shearpilot.results.report_data import ReportData

MAX_SOURCES, MAX_CHANGES = 50, 5000


_KEYS = {
    "specimen": set(Specimen.model_fields),
    "stage": {"left_out", "peak_at_mm"},
    "load": {"straight_part_min"},
    "test": set(OwnAmendments.model_fields),
}


class Amendment(Settings):
    part: Literal["specimen", "stage", "load", "test"]
    """What is amended."""
    source: int | None = None
    """The id of the run or file that has it. Left out for the test itself."""
    number: int | None = Field(None, ge=1)
    """Of the specimen, stage or load in that source."""
    values: dict[Key, Any] = Field(min_length=1, max_length=20)
    """The new values, by key. Null takes one away."""


def amend(lab: Lab, number: int, version: int, amendments: Sequence[Amendment], author: Author) -> None:
    test = read_test(lab, number, version)
    if len(test.changes) > MAX_CHANGES:
        raise CommandRefusedError(Message("amend_change_limit", maximum=MAX_CHANGES))
    with open_sources(lab, test.sources) as recorded:
        data = result_of(test, recorded)
        changes = [change for one in amendments for change in _changes(test, data, one, author)]
        if not changes:
            raise CommandRefusedError(Message("amend_nothing_differs"))
        is_only_added = all(_only_adds(change) for change in changes)
        if not author.why and not (is_only_added and test.state == "draft"):
            raise InputError(Message("amend_needs_reason", "why"))
        summary = _summary(replace(test, changes=[*test.changes, *changes]), recorded)
    with lab.writing() as db:
        take_version(db, "tests", number, version)
        for c in changes:
            log_change(db, ("test", number), author, c.part, c.key, (c.earlier, c.value), c.source, c.number)
            if c.key == "tested_on":
                db.execute("UPDATE tests SET tested_on = ? WHERE id = ?", (c.value, number))
        _after_a_change(db, number, author, summary)


def file_run(lab: Lab, number: int, version: int, run: str, author: Author) -> None:
    _add_source(lab, read_test(lab, number, version), Source(0, run, None, {}), None, author)


def last_upload(lab: Lab, number: int, version: int) -> UploadedCurves | None:
    """The test's latest source, if that is an upload."""
    sources = read_test(lab, number, version).sources
    return UploadedCurves.model_validate(sources[-1].document) if sources and not sources[-1].run else None


def add_upload(lab: Lab, number: int, version: int, upload: Upload, file: bytes, author: Author) -> None:
    test = read_test(lab, number, version)
    kept = [c["shear_stress_kpa"] for source in test.sources for c in source.document.get("curves", ())]
    if any(curve.shear_stress_kpa in kept for curve in upload.own.curves):
        raise CommandRefusedError(Message("amend_curve_exists", "file"))
    own = Source(0, None, upload.tester or None, _document(upload.own))
    if upload.joined is None:
        _add_source(lab, test, own, file, author)
        return
    *others, last = test.sources
    testers = ", ".join(dict.fromkeys(filter(None, (*(last.tester or "").split(", "), upload.tester))))
    joined = replace(last, tester=testers or None, document=_document(upload.joined))
    with open_sources(lab, sources := [*others, joined]) as recorded:
        summary = _summary(replace(test, sources=sources), recorded)
    with lab.writing() as db:
        take_version(db, "tests", number, version)
        values = (joined.tester, json.dumps(joined.document), last.id)
        db.execute("UPDATE sources SET tester = ?, document = ? WHERE id = ?", values)
        db.execute(  # This row only keeps the file.
            "INSERT INTO sources (test, is_removed, document, file) VALUES (?, 1, ?, ?)",
            (number, json.dumps({"name": own.name, "part_of": last.id}), file),
        )
        log_change(db, ("test", number), author, "source", "source", (last.name, joined.name), last.id)
        _after_a_change(db, number, author, summary)


def _document(curves: UploadedCurves) -> dict[str, Any]:
    return curves.model_dump(mode="json", context=AS_DATA, round_trip=True)


def _only_adds(change: Change) -> bool:
    is_a_detail = change.part == "specimen" or change.key in (
        "tester",
        "remarks",
        "box_size",
        "box_width",
        "box_shape",
    )
    return is_a_detail and change.earlier in (None, "")


def plan_for_test(lab: Lab, number: int, plan: Plan, tester: str, is_simulated: bool) -> Plan:
    """With the job and the sample in it, so that the run's folder can be read by itself."""
    test = read_test(lab, number)
    with lab.reading() as db:
        require_not_cancelled(db, "tests", number)
    _require_room(test)
    with open_sources(lab, test.sources[:1]) as recorded:  # The others are of its kind.
        if any(data.results.simulated != is_simulated for data in recorded):
            raise CommandRefusedError(Message("amend_simulated_with_real"))
    project = test.job.details.as_project(test.laboratory.name).model_copy(update={"tester": tester})
    return plan.model_copy(update={"project": project, "sample": test.sample.details.as_sample()})


def add_started_run(lab: Lab, number: int, run: str, plan: Plan, author: Author, tester: str) -> None:
    typed = plan.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    with lab.writing() as db:
        take_version(db, "tests", number, row_of(db, "tests", number)["version"])
        _insert(db, number, Source(0, run, tester or None, {"plan": typed}), None, author, now())
        _after_a_change(db, number, author, None)


def remove_source(lab: Lab, number: int, version: int, source: int, author: Author) -> None:
    """The run or the file is kept. It need not be readable, since that may be the reason.

    A cancelled test gives it up too, so that it can be filed where it belongs.
    """
    if not author.why:
        raise InputError(Message("amend_removal_needs_reason", "why"))
    test = read_test(lab, number, version)
    if (removed := next((one for one in test.sources if one.id == source), None)) is None:
        raise NotFoundError(Message("amend_no_such_source", test=number, source=source))
    with lab.writing() as db:
        require_version(row_of(db, "tests", number)["version"], version)
        db.execute("UPDATE tests SET version = version + 1 WHERE id = ?", (number,))
        db.execute("UPDATE sources SET is_removed = 1 WHERE id = ?", (source,))
        log_change(db, ("test", number), author, "source", "source", (removed.name, None), source)
        if not test.cancelled:
            _after_a_change(db, number, author, None)


def _add_source(lab: Lab, test: FiledTest, source: Source, file: bytes | None, author: Author) -> None:
    _require_room(test)
    sources, started = [*test.sources, source], None
    with open_sources(lab, sources) as recorded:
        if run := recorded[-1].run:
            _require_same_sample(recorded[-1].details, test, author)
            started = run.about.get("started_utc")
        summary = _summary(replace(test, sources=sources), recorded)
    with lab.writing() as db:
        take_version(db, "tests", test.id, test.version)
        _insert(db, test.id, source, file, author, started)
        _after_a_change(db, test.id, author, summary)


def _insert(
    db: Connection, test: int, source: Source, file: bytes | None, author: Author, started: str | None
) -> None:
    if other := db.execute(
        "SELECT test FROM sources WHERE run = ? AND NOT is_removed", (source.run,)
    ).fetchone():
        raise CommandRefusedError(
            Message("amend_run_filed_already", "run", run=source.run, test=other["test"])
        )
    other_runs = "SELECT 1 FROM sources WHERE test = ? AND run NOT NULL AND NOT is_removed"
    if started and not db.execute(other_runs, (test,)).fetchone():
        db.execute("UPDATE tests SET day = ? WHERE id = ?", (str(local_day(started)), test))
    values = (test, source.run, source.tester, json.dumps(source.document), file)
    added = db.execute(
        "INSERT INTO sources (test, run, tester, document, file) VALUES (?, ?, ?, ?, ?)", values
    )
    log_change(db, ("test", test), author, "source", "source", (None, source.name), added.lastrowid)


def _after_a_change(db: Connection, number: int, author: Author, summary: Summary | None) -> None:
    """It must be checked again. With no summary, it must be entered again too."""
    before = row_of(db, "tests", number)["state"]
    state, kept = "draft", None
    if summary and before != "draft":
        state, kept = "entered", summary.model_dump_json()
    set_state(db, number, (before, state), author, checker=None, digest=None, summary=kept)


def _summary(test: FiledTest, recorded: Sequence[ReportData]) -> Summary:
    """Refuses a test that gives no result."""
    return summary_of(result_of(test, recorded))


def _require_room(test: FiledTest) -> None:
    if len(test.sources) >= MAX_SOURCES:
        raise CommandRefusedError(Message("amend_source_limit", maximum=MAX_SOURCES))


def _require_same_sample(details: SampleDetails, test: FiledTest, author: Author) -> None:
    """Or else a reason. What the run does not state does not count."""
    said = {"job": details.project.id, **details.sample.model_dump(exclude={"description"})}
    own = {"job": test.job.details.number, **test.sample.details.model_dump()}
    differs = any(
        value not in (None, "") and str(value).casefold() != str(own[key]).casefold()
        for key, value in said.items()
    )
    if differs and not author.why:
        named = sample_in_words(details.project, details.sample)
        raise InputError(Message("amend_run_of_other_sample", "why", sample=named))


def _changes(test: FiledTest, data: ReportData, amendment: Amendment, author: Author) -> list[Change]:
    if unknown := set(amendment.values) - _KEYS[amendment.part]:
        known = sorted(_KEYS[amendment.part])
        raise InputError(
            Message("amend_unknown_key", "values", part=amendment.part, key=min(unknown), known=known)
        )
    present, place = _present_values(test, data, amendment), amendment.model_dump(exclude={"values"})
    new = dict(amendment.values)
    if amendment.part == "specimen":
        given = {
            key: Specimen.model_fields[key].default if value is None else value for key, value in new.items()
        }
        new = validate(Specimen, given, "specimen").model_dump(include=set(given))
    else:  # A switch that was never on is off already.
        new = {key: value for key, value in new.items() if value is not False or present.get(key)}
    if new.get("tested_on") is not None:
        day = validate(OwnAmendments, {"tested_on": new["tested_on"]}, "test").tested_on
        require_possible(days_of(test.sample.details) | {"tested_on": day})
        new["tested_on"] = str(day)
    shared = {"subject": "test", "at": now(), "who": author.name, "why": author.why, **place}
    return [
        Change(key=key, earlier=present.get(key), value=value, **shared)
        for key, value in new.items()
        if value != present.get(key)
    ]


def _present_values(test: FiledTest, data: ReportData, amendment: Amendment) -> dict[str, Any]:
    if amendment.part == "test":
        if (amendment.source, amendment.number) != (None, None):
            raise InputError(Message("amend_test_has_no_source", "source"))
        return test.own_amendments | {
            "name": data.details.name,
            "tester": data.details.project.tester or None,
        }
    part = next((p for s, p in zip(test.sources, data.parts, strict=True) if s.id == amendment.source), None)
    number = amendment.number or 0
    if part is None:
        raise InputError(Message("amend_source_unknown", "source"))
    numbers = {
        "specimen": range(1, len(part.details.specimens) + 1),
        "stage": [stage.stage - part.stage_offset for stage in part.results.stages],
        "load": range(1, len(part.results.consolidation) + 1),
    }
    if number not in numbers[amendment.part]:
        raise InputError(
            Message(
                "amend_part_not_finished", "number", source=part.label, part=amendment.part, number=number
            )
        )
    if amendment.part == "specimen":
        return part.details.specimens[number - 1].given.model_dump()
    return test.amendments_of(amendment.source)[amendment.part][number]
