"""A validation from the lab's own finished single-stage tests.

Its report may be shown to any client, so it knows tests only by their numbers in the records.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from shearpilot.core.choices import units_named
from shearpilot.core.errors import InputError, NoAnswerError, ShearpilotError
from shearpilot.lab import validations
from shearpilot.lab.database import Lab
from shearpilot.lab.earlier_work import TESTS_TAKEN_BACK
from shearpilot.lab.filed_test import FiledTest, Source, open_result, read_test
from shearpilot.lab.history import Author
from shearpilot.lab.laboratory import laboratory
from shearpilot.messages import Message
from shearpilot.plan.details import Specimen
from shearpilot.plan.model import USUAL_BOX_MM
from shearpilot.plan.states import State
from shearpilot.predict.evaluation.closed_loop import Trial
from shearpilot.predict.evaluation.complete import CompleteTest, complete_test
from shearpilot.predict.robust import BRITTLE_STRESS_RATIO
from shearpilot.report.pdf_file import pdf_bytes
from shearpilot.report.validation import validation_report
from shearpilot.results.model import StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.results.validation.replay import failure_limit_of
from shearpilot.results.validation.scope import is_plain_shear, soil_of
from shearpilot.results.validation.study import validate_method
from shearpilot.results.validation.workers import Progress, Workers

MAX_TESTS, MAX_CURVES = 5000, 1000  # the newest


def make_validation(lab: Lab, fits_prior: bool, author: Author, tell: Callable[[Progress], None]) -> int:
    """Gives its number. It takes one core, and leaves the others to the rigs."""
    archive = _Archive(lab)
    with lab.reading() as db:
        numbers = [
            row[0] for row in db.execute("SELECT id FROM tests ORDER BY id DESC LIMIT ?", (MAX_TESTS,))
        ]
        taken_back = {number for (number,) in db.execute(TESTS_TAKEN_BACK)}
    for done, number in enumerate(numbers):
        if len(archive.curves) >= MAX_CURVES:
            archive.left_out.append(Message("validation_older_tests", test=number, maximum=MAX_CURVES))
            break
        tell(Progress("reading", done, len(numbers)))
        if number in taken_back:
            archive.left_out.append(Message("validation_test_taken_back", test=number))
        else:
            archive.add_test(number)
    warnings = archive.warnings
    if count := archive.assumed_boxes:
        warnings = [Message("validation_box_assumed", count=count, box_mm=USUAL_BOX_MM), *warnings]
    found = validate_method(
        archive.curves,
        Trial(),
        Workers(1, tell),
        fits_prior=fits_prior,
        left_out=archive.left_out,
        warnings=warnings,
    )
    with lab.reading() as db:
        number, details = validations.next_number(db), laboratory(db).details
    subject, units = f"Validation {number}", units_named(details.units)
    report = validation_report(found, subject, units, details.name, author.name)
    pdf = pdf_bytes(replace(report, is_letter_size=details.paper == "letter"))
    with lab.writing() as db:
        validations.add_validation(db, number, found, pdf, author)
    return number


class _Archive:
    def __init__(self, lab: Lab) -> None:
        self.curves: list[CompleteTest] = []
        self.left_out: list[Message] = []
        self.warnings: list[Message] = []
        self.assumed_boxes = 0
        self._lab = lab
        self._series_names: dict[tuple[object, ...], str] = {}
        self._series_of_test: Counter[int] = Counter()
        self._seen: set[bytes] = set()

    def add_test(self, number: int) -> None:
        try:
            if (test := read_test(self._lab, number)).sources:
                with open_result(self._lab, test) as data:
                    for source, part in zip(test.sources, data.parts, strict=True):
                        self._add_source(test, source, part)
        except ShearpilotError:  # Its words may name a folder or a file.
            self.left_out.append(Message("validation_test_unreadable", test=number))

    def _add_source(self, test: FiledTest, source: Source, part: ReportData) -> None:
        for stage, specimen in _single_stages(part):
            name = f"Test {test.id}, stage {stage.stage}"
            try:
                complete = self._complete(name, test, source, part, stage, specimen)
            except InputError as error:
                self.left_out.append(error.message)
                continue
            self.curves.append(complete)
            self.warnings += [Message("text_at", place=name, message=each) for each in complete.warnings]

    def _complete(
        self,
        name: str,
        test: FiledTest,
        source: Source,
        part: ReportData,
        stage: StageResult,
        given: Specimen,
    ) -> CompleteTest:
        planned = part.run.plan.full_stages[stage.stage - part.stage_offset - 1] if part.run else None
        curve = part.curves.get(stage.stage)
        unfit = {
            "not_measured": stage.basis != "measured" or curve is None,
            "not_passed": stage.verdict not in ("sound", None),
            "amended": stage.left_out or stage.picked,
            "not_plain": planned is not None and not is_plain_shear(planned),
            "repeated": curve is not None and curve.shear_stress_kpa.tobytes() in self._seen,
        }
        if why := next((why for why, applies in unfit.items() if applies), None):
            raise NoAnswerError(Message("validation_stage_unfit", name=name, why=why))
        assert curve is not None
        self._seen.add(curve.shear_stress_kpa.tobytes())
        curve = replace(curve, name=name, normal_stress_kpa=stage.normal_stress_kpa)
        box_mm = part.details.box.length_mm if part.details.box else None
        limit_mm = planned.limit_mm if planned else source.document["failure_limit_mm"]
        is_assumed = not (limit_mm or box_mm)
        limit_mm = limit_mm or failure_limit_of(curve, box_mm)
        soil = (test.sample.id, *given.soil, given.condition, bool(given.submerged), limit_mm)
        is_brittle = stage.largest_shear_stress_kpa > BRITTLE_STRESS_RATIO * stage.normal_stress_kpa
        complete = complete_test(
            curve, self._series(soil, test.id), is_brittle, limit_mm, soil_of(given), box_mm
        )
        self.assumed_boxes += is_assumed
        return complete

    def _series(self, soil: tuple[object, ...], test: int) -> str:
        """It is named after its newest test. A sample that was tested both loose and dense is two soils."""
        if soil not in self._series_names:
            self._series_of_test[test] += 1
            place = self._series_of_test[test]
            self._series_names[soil] = f"Test {test}, set {place}" if place > 1 else f"Test {test}"
        return self._series_names[soil]


def _single_stages(part: ReportData) -> Iterator[tuple[StageResult, Specimen]]:
    """Of a real source that has finished: each stage that had a specimen to itself."""
    if part.results.simulated or part.results.state is not State.COMPLETED:
        return
    alone = {stages[0]: given for stages, given in part.details.specimens if len(stages) == 1}
    yield from ((stage, alone[stage.stage]) for stage in part.results.stages if stage.stage in alone)
