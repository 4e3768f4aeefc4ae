"""What the page shows of a finished run, or of one of the lab's tests."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from pydantic import BaseModel, Field

from shearpilot.core.errors import InputError
from shearpilot.lab.database import Lab
from shearpilot.lab.filed_test import Certificate, digest_of, open_result, read_test
from shearpilot.lab.history import Cancellation, Change, changes_of
from shearpilot.lab.jobs import Job, LabSample
from shearpilot.lab.search import ApprovalState
from shearpilot.messages import Message
from shearpilot.messages.reader import current_reader
from shearpilot.plan.details import Specimen
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase
from shearpilot.results.amended import settlement_of
from shearpilot.results.model import Results
from shearpilot.results.procedure import deviations, uncertainty_in_words
from shearpilot.results.report_data import ReportData, open_report_data
from shearpilot.results.stage_table import stage_table
from shearpilot.service.encoding import code_of, codes_in
from shearpilot.service.views.consolidation import ConsolidationView, constructed_view
from shearpilot.service.views.rig import CurveView
from shearpilot.soil.curve import Array

MAX_EVENTS = 300


class Origin(BaseModel):
    """How an amendment names a stage, a specimen or a load."""

    source: int
    number: int


class SpecimenView(Origin):
    given: Specimen


class LoadView(Origin):
    plot: ConsolidationView


class SourceEvents(BaseModel):
    label: str
    events: list[Event] = Field(description="The latest, oldest first")


class StageTableView(BaseModel):
    """As text, in the units of the request's reader."""

    keys: list[str] = Field(description="Of the columns")
    headings: list[str]
    rows: list[list[str]] = Field(description="One for each of the results' stages")


class ResultView(BaseModel):
    results: Results
    stage_table: StageTableView
    uncertainty: list[Message] = Field(description="The envelope's intervals and its lower bound")
    deviations: list[Message]
    notes: list[Message] = Field(description="On how files were read")
    curves: list[CurveView]
    stages: list[Origin] = Field(description="One for each of the results' stages")
    specimens: list[SpecimenView]
    box: dict[str, str | float] | None = Field(
        description="As in a plan, if it is known and a plan can have it"
    )
    loads: list[LoadView]
    events: list[SourceEvents]

    uncertainty_codes: ClassVar = codes_in("uncertainty")
    deviation_codes: ClassVar = codes_in("deviations")
    note_codes: ClassVar = codes_in("notes")


class SourceView(BaseModel):
    id: int
    run: str | None
    name: str


class FiledTestView(BaseModel):
    id: int
    version: int = Field(description="Send it with each change")
    state: ApprovalState
    job: Job
    sample: LabSample
    cancelled: Cancellation | None
    tested_by: str = Field("", description="Who ran it, as the certificate will say")
    tester: str | None = Field(description="Who entered it")
    checker: str | None
    sources: list[SourceView]
    changes: list[Change] = Field(description="Of the test, its sample and its job; oldest first")
    certificates: list[Certificate]
    last_plan: dict[str, Any] | None = Field(description="As it was typed for the latest run")
    result: ResultView | None = None
    problem: Message | None = Field(None, description="Why there is no result")
    digest: str | None = Field(None, description="Of the result. Send it with the check")
    has_changed_since_check: bool = False

    problem_code: ClassVar = code_of("problem")


def view_of_run(lab: Lab, run: str) -> ResultView:
    with open_report_data(lab.runs / run) as data:
        return _result(data, [0])


def view_of_test(lab: Lab, number: int) -> FiledTestView:
    test = read_test(lab, number)
    with lab.reading() as db:
        around = [*changes_of(db, "job", test.job.id), *changes_of(db, "sample", test.sample.id)]
    changes = sorted(
        [*(c for c in around if c.part == "details"), *test.changes], key=lambda change: change.at
    )
    view = FiledTestView(
        **{
            key: getattr(test, key)
            for key in ("id", "version", "state", "job", "sample", "cancelled", "tester", "checker")
        },
        sources=[SourceView(id=one.id, run=one.run, name=one.name) for one in test.sources],
        changes=changes,
        certificates=list(test.certificates),
        last_plan=next(
            (one.document["plan"] for one in reversed(test.sources) if "plan" in one.document), None
        ),
    )
    try:
        with open_result(lab, test) as data:
            view.result, view.digest = _result(data, [one.id for one in test.sources]), digest_of(test, data)
            view.tested_by = data.details.project.tester
            view.has_changed_since_check = test.digest not in (None, view.digest)
    except InputError as error:
        view.problem = error.message
    return view


def _result(data: ReportData, ids: Sequence[int]) -> ResultView:
    parts = list(zip(ids, data.sources, strict=True))
    box: dict[str, str | float] | None = None
    if (size := data.details.box) and size.length_mm == size.width_mm:
        box = {"shape": "round" if size.is_round else "square", "size_mm": size.length_mm}
    return ResultView(
        box=box,
        results=data.results,
        stage_table=StageTableView(**stage_table(data.results, current_reader().units)._asdict()),
        uncertainty=list(uncertainty_in_words(data.results)),
        deviations=list(deviations(data)),
        notes=[note for _, part in parts for note in part.import_notes],
        curves=[
            CurveView(
                stage=stage,
                phase=Phase.SHEARING,
                normal_stress_kpa=curve.normal_stress_kpa or 0.0,
                displacement_mm=_listed(curve.displacement_mm),
                shear_stress_kpa=_listed(curve.shear_stress_kpa),
                vertical_mm=[] if curve.vertical_mm is None else _listed(curve.vertical_mm),
            )
            for stage, curve in data.curves.items()
        ],
        stages=[
            Origin(source=source, number=stage.stage - part.stage_offset)
            for source, part in parts
            for stage in part.results.stages
        ],
        specimens=[
            SpecimenView(source=source, number=number, given=specimen.given)
            for source, part in parts
            for number, specimen in enumerate(part.details.specimens, 1)
        ],
        loads=[
            LoadView(
                source=source, number=number, plot=constructed_view(load, *settlement_of(part, load)[:2])
            )
            for source, part in parts
            for number, load in enumerate(part.results.consolidation, 1)
        ],
        events=[
            SourceEvents(label=part.label, events=part.run.events()[-MAX_EVENTS:])
            for _, part in parts
            if part.run
        ],
    )


def _listed(values: Array) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in np.round(values, 4).tolist()]
