"""Which stage of the plan each pass of the box is, and what became of it. It does no I/O, and reads no clock.

A stage's outcome is made when its frame seems to have stopped. If the box then moves on, it is made again.
"""

import asyncio
import math
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from shearpilot.control.actions import Compute, Doubt
from shearpilot.control.stage_verdict import (
    EndedStage,
    findings_at_its_end,
    verdict_message,
)
from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.signals import Reading
from shearpilot.importers.growing import Growth
from shearpilot.importers.log_file import Bookmark
from shearpilot.importers.stages.curves import FALSE_START_MM, zeros_of
from shearpilot.importers.stages.readings import DISPLACEMENT, LINE, NORMAL, SHEAR, VERTICAL
from shearpilot.importers.stages.splitter import JITTER_MM, LOADED_KPA, STEP_FRACTION
from shearpilot.importers.tables.box import AGREEMENT, FileBox
from shearpilot.messages import Message
from shearpilot.plan.checkpoint import Overrides
from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, Box, Plan
from shearpilot.plan.outcomes import Event, Finding, Level, Sample, StageOutcome, stop_reason_message
from shearpilot.plan.shear import Stage
from shearpilot.predict.estimate import LIMIT_ASSUMED, Estimate
from shearpilot.runtime.watch.stage import LoggedStage, StageMarks
from shearpilot.runtime.watch.start import LogSetup
from shearpilot.soil.curve import Array, Curve

ROWS_AT_A_TIME = 50  # between which the other rigs have the event loop
READINGS_FOR_THE_NORMAL_STRESS = 50
MOVED_ON_MM = 0.02
MAX_FREE_TRAVEL_MM = 1.0  # Beyond it the load cell may be dead, and the stage must still be stopped.
ROW_SPACING_S = 1e-6  # of rows that come together, since a record's times must rise

Output = tuple[Reading, Sample] | Event | Estimate | StageOutcome | Plan


@dataclass
class Progress:
    """The checkpoint of a followed run."""

    bookmark: Bookmark = field(default_factory=Bookmark)
    old_lines: int | None = None  # of an earlier test. None until the log has been read to its end
    stages: list[StageMarks] = field(default_factory=list)
    overrides: Overrides = field(default_factory=Overrides)
    plan_revision: int = 0
    longest_pause_s: float = 0.0  # lately, between looks that found the box further on
    is_box_known: bool = True
    lacks_a_box: bool = False  # even its length, which a rectangular one has
    unchecked: list[Message] = field(default_factory=list)  # for the results


class Follower:
    def __init__(
        self,
        plan: Plan,
        setup: LogSetup,
        progress: Progress,
        emit: Callable[[Output], None],
        compute: Callable[[Callable[[], Any]], Awaitable[Any]],
    ) -> None:
        self.plan, self.progress = plan, progress
        self.stage: LoggedStage | None = None
        self.sample: Sample | None = None
        self.outcomes: dict[int, StageOutcome] = {}
        self.endings = 0  # A stage ends again if its box moves on, and its stop is then called again.
        self.is_over = False  # the log has gone on beyond the plan's last stage
        self.time_s = self.utc_s = 0.0
        self._setup, self._emit, self._compute = setup, emit, compute
        self._curves: dict[int, Curve] = {}

    @property
    def marks(self) -> StageMarks | None:
        return self.progress.stages[-1] if self.progress.stages else None

    @property
    def is_in_last_stage(self) -> bool:
        return not self._setup.is_open_ended and len(self.progress.stages) == len(self.plan.stages)

    @property
    def is_finished(self) -> bool:
        has_ended = self.marks is not None and self.marks.ended_at_mm is not None
        return self.is_over or (has_ended and self.is_in_last_stage)

    def recall(self, outcomes: Sequence[StageOutcome], curves: Mapping[int, Curve]) -> None:
        """On resuming. The present stage comes back as the log is read again."""
        self.outcomes, self._curves = {outcome.stage: outcome for outcome in outcomes}, dict(curves)

    def tell(self, kind: str, message: Message, level: Level = "info") -> None:
        self._emit(Event(self.time_s, kind, message, level))

    async def take(self, growth: Growth, box: FileBox | None) -> None:
        marks, readings = self.marks, growth.readings
        if marks and (growth.table, readings[-1, LINE]) < (marks.table, marks.first_line):
            return  # an earlier stage, read again on resuming
        if marks and growth.table == marks.table and growth.first_line <= marks.last_line:
            await self._shear(self.stage or self._stage_of(marks), readings)
        elif not (self.is_over or self._is_of_an_earlier_test(growth)):
            readings = growth.current.readings()
            if not _is_free_travel(readings) and (stage := self._begin(growth, readings, box)):
                await self._shear(stage, readings)

    def conclude(self) -> None:
        """The present stage has ended where it stands."""
        if (stage := self.stage) is None:
            return
        marks, number = stage.marks, stage.marks.number
        if marks.ended_at_mm is not None:
            return
        self.tell_of_the_call(is_in_time=False)
        outcome, self._curves[number] = stage.outcome()
        marks.ended_at_mm = marks.reach_mm
        self.endings += 1
        self.outcomes[number] = outcome = self._judged(outcome)
        reason = stop_reason_message(outcome.stop_reason)
        self.tell("stage_ended", Message("stage_ended", stage=number, reason=reason, at_mm=marks.reach_mm))
        self._emit(outcome)
        self.tell("verdict", verdict_message(outcome), "info" if outcome.verdict == "sound" else "warning")

    def tell_of_the_call(self, *, is_in_time: bool) -> None:
        """Once for each call."""
        if (marks := self.marks) and marks.call and marks.was_called_in_time is None:
            marks.was_called_in_time = is_in_time
            self.tell("stop" if is_in_time else "stop_missed", call_in_words(marks.call), "warning")

    def follow(self, plan: Plan, overrides: Overrides) -> None:
        """Go on under a change by the operator. A stop that has been called is decided again."""
        stage, has_new_target = self.stage, overrides != self.progress.overrides
        self.progress.overrides = overrides
        if plan is not self.plan:
            self.progress.plan_revision += 1
            self._change_plan(plan)
        if stage:
            before, stage.target_override = stage.step.stage, overrides.target_mobilization
            stage.follow(plan)
            if stage.marks.ended_at_mm is None and (has_new_target or before != stage.step.stage):
                stage.marks.call = stage.marks.was_called_in_time = None

    async def _shear(self, stage: LoggedStage, readings: Array) -> None:
        marks = stage.marks
        for count, row in enumerate(readings.tolist(), 1):
            is_new = row[LINE] > marks.last_line  # else it is in the record already
            self.time_s += ROW_SPACING_S
            reading, sample = stage.read(row, self.time_s, self.utc_s)
            self.sample = sample
            if self.stage is not stage:
                self.stage = stage
                self._pass_on_first_words(stage, is_new)
            if is_new:
                self._note_reading(marks, int(row[LINE]), sample)
                self._emit((reading, sample))
            for action in stage.observe(sample):
                if isinstance(action, Compute):
                    for found in stage.accept(action, await self._compute(action.work)):
                        if is_new and isinstance(found, Estimate):
                            self._emit(found)
            stage.advance(may_call=is_new)
            if not count % ROWS_AT_A_TIME:
                await asyncio.sleep(0)

    def _note_reading(self, marks: StageMarks, line: int, sample: Sample) -> None:
        marks.last_line, marks.shear_stress_kpa = line, sample.shear_stress_kpa or 0.0
        marks.reach_mm = max(marks.reach_mm, sample.displacement_mm or 0.0)
        if marks.ended_at_mm is not None and marks.reach_mm > marks.ended_at_mm + MOVED_ON_MM:
            marks.ended_at_mm = None

    def _pass_on_first_words(self, stage: LoggedStage, is_new: bool) -> None:
        for action in stage.begin():
            if is_new:
                self.tell("warning", action.message, "warning")
            if is_new and isinstance(action, Doubt):
                stage.marks.doubts.append(action.message)

    def _is_of_an_earlier_test(self, growth: Growth) -> bool:
        """A shear that was under way at the start is this test's first stage, once it is seen to go on."""
        if (old_lines := self.progress.old_lines) is None or growth.readings[-1, LINE] <= old_lines:
            return True
        if growth.first_line > old_lines:
            return False
        lines, at_mm = growth.current.readings()[:, (LINE, DISPLACEMENT)].T
        return bool(at_mm.max() <= at_mm[lines <= old_lines].max() + JITTER_MM)

    def _begin(self, growth: Growth, readings: Array, box: FileBox | None) -> LoggedStage | None:
        stages, before, doubts = self.progress.stages, self.marks, []
        logged_kpa = logged_normal_stress(growth, readings)
        is_again = before is not None and self._is_begun_again(before, growth, logged_kpa)
        if before and is_again:
            doubts = stages.pop().doubts
            if before.reach_mm >= FALSE_START_MM:
                doubts.append(Message("watch_sheared_before", at_mm=before.reach_mm))
        else:
            self.conclude()
            if self.is_in_last_stage:
                self.is_over = True
                return None
            doubts += self._complete_the_plan(len(stages) + 1, logged_kpa, box)
            if (
                box
                and self._setup.is_box_given
                and abs(box.area_mm2 / self.plan.box.area_mm2 - 1) > AGREEMENT
            ):
                doubts.append(Message("watch_other_box", box=box.label))
        number, (zero_mm, _) = len(stages) + 1, zeros_of(readings, growth.before)
        first = stages[self.plan.first_stage_of_specimen(number) - 1 :][:1]
        marks = StageMarks(
            number=number,
            step=before.step + 1 if before else 1,
            table=growth.table,
            first_line=growth.first_line,
            zero_mm=zero_mm,
            offset_mm=max(0.0, zero_mm - first[0].zero_mm) if first and zero_mm else 0.0,
            has_normal_stress=bool((readings[:, NORMAL] > 0).any()),
            has_vertical=bool(np.isfinite(readings[:, VERTICAL]).any()),
            doubts=doubts,
        )
        stages.append(marks)
        self.progress.unchecked = list(self._unchecked())
        planned = self.plan.full_stages[number - 1]
        stress_kpa = planned.normal_stress_kpa
        self.tell(
            "stage",
            Message(
                "watch_stage_began",
                stage=number,
                again=is_again,
                normal_stress_kpa=stress_kpa,
                limit_mm=planned.limit_mm,
                to_failure=planned.ends_at_failure,
            ),
        )
        if before is None and self._is_limit_assumed:
            self.tell("note", Message("watch_box_assumed", size_mm=self.plan.box.size_mm), "warning")
        for doubt in () if is_again else doubts:
            self.tell("doubt", Message("stage_warning", stage=number, warning=doubt), "warning")
        if logged_kpa and not _are_alike(logged_kpa, stress_kpa):
            other = Message("watch_other_normal_stress", logged_kpa=logged_kpa, planned_kpa=stress_kpa)
            self.tell("doubt", Message("stage_warning", stage=number, warning=other), "warning")
            if not marks.has_normal_stress:  # else the stage's own check of the load says so
                doubts.append(other)
        return self._stage_of(marks)

    def _stage_of(self, marks: StageMarks) -> LoggedStage:
        earlier = {number: curve for number, curve in self._curves.items() if number < marks.number}
        stage = LoggedStage(self.plan, marks, earlier)
        stage.target_override = self.progress.overrides.target_mobilization
        return stage

    def _is_begun_again(self, last: StageMarks, growth: Growth, logged_kpa: float | None) -> bool:
        if last.call or last.number in self.outcomes:
            return False
        if logged_kpa:
            own, *later = (stage.normal_stress_kpa for stage in self.plan.stages[last.number - 1 :])
            is_nearer_the_next = bool(later) and abs(later[0] - logged_kpa) < abs(own - logged_kpa)
            return _are_alike(logged_kpa, own) and not is_nearer_the_next
        is_named_alike = growth.before is None or growth.before.origin.same_stage(growth.current.origin)
        return is_named_alike and last.reach_mm < FALSE_START_MM

    def _complete_the_plan(self, number: int, logged_kpa: float | None, box: FileBox | None) -> list[Message]:
        """With what `watch` was not given. Returns the doubts that this leaves."""
        stages, doubts = list(self.plan.stages), []
        keys = {key: getattr(self.plan, key) for key in Plan.model_fields}
        given = self._setup.stresses_given
        if given is not None and number > given:
            if logged_kpa is None and number == 1:
                raise InputError(Message("watch_normal_stress_missing", path=self._setup.path))
            if logged_kpa is None:
                doubts.append(Message("watch_normal_stress_assumed"))
            stress_kpa = float(f"{logged_kpa:.4g}") if logged_kpa else stages[number - 2].normal_stress_kpa
            template: Stage = stages[min(number, len(stages)) - 1]
            stages[number - 1 : number] = [template.model_copy(update={"normal_stress_kpa": stress_kpa})]
        if number == 1:
            self.progress.lacks_a_box = not (box or self._setup.is_box_given)
        if box and number == 1 and not self._setup.is_box_given:
            keys["box"] = Box(shape="round" if box.shape == "circular" else "square", size_mm=box.length_mm)
            limit = {
                "failure_limit_mm": self.plan.shear.failure_limit_mm or FAILURE_LIMIT_OF_BOX * box.length_mm
            }
            stages = [stage.model_copy(update=limit) for stage in stages]
            self.progress.is_box_known = box.length_mm == box.width_mm
        if (
            plan := validate(Plan, keys | {"stages": stages}, self._setup.path)
        ).document() != self.plan.document():
            self._change_plan(plan)
        return doubts

    def _change_plan(self, plan: Plan) -> None:
        self.plan = plan
        self._emit(plan)

    @property
    def _is_limit_assumed(self) -> bool:
        return self.progress.lacks_a_box and not self.plan.shear.failure_limit_mm

    def _judged(self, outcome: StageOutcome) -> StageOutcome:
        is_at_the_limit = outcome.stop_reason == "failure_limit" or (
            outcome.basis == "predicted" and outcome.estimate and outcome.estimate.is_at_the_limit
        )
        if is_at_the_limit and self._is_limit_assumed:
            doubt = Finding("doubtful", LIMIT_ASSUMED, "procedure")
            outcome = replace(outcome, findings=(doubt, *(outcome.findings or ())))
        earlier = [each for number, each in sorted(self.outcomes.items()) if number < outcome.stage]
        stages = [EndedStage(each) for each in (*earlier, outcome)]
        return replace(outcome, peak_findings=tuple(findings_at_its_end(stages, self.plan, self._curves)))

    def _unchecked(self) -> Iterator[Message]:
        stages = self.progress.stages
        yield Message("watch_unchecked_frame")
        has_rates = all(stage.rate_mm_per_min != "auto" for stage in self.plan.full_stages)
        yield Message("watch_unchecked_rate", is_stated=has_rates)
        if not all(marks.has_normal_stress for marks in stages):
            yield Message("watch_unchecked_normal_stress")
        if not self.progress.is_box_known:
            yield Message("watch_unchecked_box", size_mm=self.plan.box.size_mm)


def call_in_words(call: StageOutcome) -> Message:
    reason = stop_reason_message(call.stop_reason)
    return Message("watch_stop", stage=call.stage, reason=reason, at_mm=call.stop_displacement_mm)


def _is_free_travel(readings: Array) -> bool:
    """The drive is being brought up to the box, which is no shear."""
    travel_mm, rise_kpa = np.ptp(readings[:, DISPLACEMENT]), np.ptp(readings[:, SHEAR])
    return bool(travel_mm < MAX_FREE_TRAVEL_MM and rise_kpa < LOADED_KPA)


def _are_alike(logged_kpa: float, planned_kpa: float) -> bool:
    return math.isclose(logged_kpa, planned_kpa, rel_tol=STEP_FRACTION)


def logged_normal_stress(growth: Growth, readings: Array) -> float | None:
    """From its column, or from a title that is this pass's own."""
    if len(measured := readings[readings[:, NORMAL] > 0, NORMAL][:READINGS_FOR_THE_NORMAL_STRESS]):
        return float(np.median(measured))
    origin, before = growth.current.origin, growth.before
    is_own = (
        before is None or before.origin.stated_at != origin.stated_at or _is_free_travel(before.readings())
    )
    return origin.stated_kpa if is_own else None
