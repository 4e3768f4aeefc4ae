"""What the web side remembers of a test, in order to show it."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Event, Sample, StageOutcome
from shearpilot.plan.states import TRANSITIONS, State, Trigger
from shearpilot.results.combined import sample_in_words
from shearpilot.results.envelopes import envelope_so_far
from shearpilot.results.model import Results, StageResult
from shearpilot.results.stages import live_result
from shearpilot.runtime.boundary import TestOnRig, TestReport
from shearpilot.service.encoding import estimate_document
from shearpilot.service.views.curves import Channels, LiveCurves
from shearpilot.service.views.rig import EnvelopeView, LiveView, RigView, StageView, envelope_view
from shearpilot.soil.envelope import Envelope

MAX_EVENTS = 100
STALE_AFTER_POLLS = 3
STALE_READING_S = 5.0
STALE_WRITE_S = 10.0
_CALLS = {"watch_get_ready": "get_ready", "watch_stop_now": "stop"}
_ACTIONS = (Trigger.PAUSE, Trigger.CONTINUE, Trigger.CONFIRM, Trigger.ABORT, Trigger.EMERGENCY_STOP)


@dataclass(frozen=True)
class History:
    """What a test had reached before this process began to follow it."""

    samples: list[Sample]
    events: list[Event]


class FollowedTest:
    def __init__(self, begun: TestOnRig) -> None:
        self.begun, self.plan = begun, begun.plan
        self.channels = Channels()
        self.report: TestReport | None = None  # the latest
        self.newest_sample: Sample | None = None
        self.is_closed = False
        self._reported_at = time.monotonic()
        self._curves = LiveCurves(begun.plan)
        self._events: deque[Event] = deque(maxlen=MAX_EVENTS)
        self._ended = {
            outcome.stage: outcome for outcome in begun.outcomes if isinstance(outcome, StageOutcome)
        }
        self._stages: list[StageView] = []
        self._envelope: EnvelopeView | None = None
        self._results: Results | None = None  # once it has ended
        self._take_live_peaks()

    def take(self, report: TestReport) -> None:
        self.report, self.is_closed, self._reported_at = report, report.is_closed, time.monotonic()
        if report.plan:
            self.plan = self._curves.plan = report.plan
            self._take_live_peaks()
        for update in report.updates:
            if isinstance(update, Sample):
                self.newest_sample = update
                self._curves.add(update)
                self.channels.add(update)
            elif isinstance(update, Event):
                self._events.append(update)
            elif isinstance(update, StageOutcome):
                self._ended[update.stage] = update
                self._take_live_peaks()

    def plan_document(self) -> dict[str, Any]:
        """With the operator's rate and target in [shear], and in the stages that have not ended."""
        document = self.plan.document()
        if self.report:
            status = self.report.status
            for table in (document["shear"], *document["stages"][status.stage - 1 :]):
                table |= {key: value for key, value in vars(status.overrides).items() if value is not None}
        return document

    def take_history(self, history: History) -> None:
        self._curves = LiveCurves(self.plan)
        for sample in history.samples:
            self._curves.add(sample)
            self.channels.add(sample)
        self._events = deque(dict.fromkeys([*history.events, *self._events]), maxlen=MAX_EVENTS)

    def take_results(self, results: Results) -> None:
        """The final peaks are revised, so they replace the live ones."""
        self._results = results
        self._set_peaks(
            results.stages,
            results.envelope,
        )

    def interrupt(self, reason: Message) -> None:
        self.is_closed = True
        if self.report and not (status := self.report.status).state.has_ended:
            ended = replace(status, state=State.INTERRUPTED, reason=reason, prompt=None, prompt_id=None)
            self.report = replace(self.report, status=ended)
            time_s = status.sample.time_s if status.sample else 0.0
            self._events.append(
                Event(time_s, "state", Message("station_test_interrupted", reason=reason), "warning")
            )

    def give_up(self, reason: Message) -> None:
        if self.report:
            self.report = replace(
                self.report, status=replace(self.report.status, state=State.ABORTED, reason=reason)
            )

    def rig_keys(self) -> dict[str, Any]:
        """Its part of a RigView."""
        assert self.report
        begun, status = self.begun, self.report.status
        keys = vars(status) | {
            "run": begun.folder.name,
            "test_name": self.plan.name,
            "job_and_sample": sample_in_words(self.plan.project, self.plan.sample),
            "specimen_name": self.plan.specimen_of(status.stage).name,
            "reason": self.report.problem or status.reason,
            "estimate": status.estimate and estimate_document(status.estimate),
            "envelope": self._envelope,
            "outline": self._curves.outline(),
            "stage_verdicts": {stage.stage: stage.verdict for stage in self._stages if stage.verdict},
        }
        if results := self._results:
            # The record cannot know why its writer died.
            reasons = [reason for reason in results.verdict_reasons if reason.code != "verdict_not_finished"]
            keys |= {"verdict": results.verdict, "verdict_reasons": reasons, "unchecked": results.unchecked}
        if status.state.has_ended:
            return keys | {"estimate": None, "planned_stop_mm": None}
        if begun.follows_a_log:
            call = _CALLS.get(status.prompt.code) if status.prompt else None
            if status.state is State.SUSPENDED and call != "stop":
                call = "no_readings"
            return keys | {"actions": ("abort", *status.changes), "call": call}
        allowed = [trigger.replace(" ", "_") for trigger in _ACTIONS if trigger in TRANSITIONS[status.state]]
        since_s = time.monotonic() - self._reported_at
        reading_age_s, write_age_s = self.report.reading_age_s + since_s, self.report.write_age_s + since_s
        return keys | {
            "actions": (*allowed, *status.changes),
            "reading_age_s": round(reading_age_s, 3),
            "write_age_s": round(write_age_s, 3),
            "problem": self._staleness(status.state, reading_age_s, write_age_s),
        }

    def live_view(self, rig: RigView) -> LiveView:
        if rig.stage is None:
            return LiveView(rig=rig)
        stage = self.plan.full_stages[rig.stage - 1]
        return LiveView(
            rig=rig,
            stage_end=stage.end,
            failure_limit_mm=stage.limit_mm,
            stages=self._stages,
            curves=self._curves.curves(),
            settlement=self._curves.settlement(),
            events=list(self._events),
            further_units=self.begun.auxiliary_units,
        )

    def _staleness(self, state: State, reading_age_s: float, write_age_s: float) -> Message | None:
        polls_s = STALE_AFTER_POLLS * self.begun.poll_period_s / self.begun.speed
        # An operator who is changing the specimen may have the gauges off it.
        if reading_age_s > max(STALE_READING_S, polls_s) and state is not State.WAITING:
            return Message("station_no_reading", for_s=reading_age_s)
        if write_age_s > max(STALE_WRITE_S, polls_s):
            return Message("station_no_write", for_s=write_age_s)
        return None

    def _take_live_peaks(self) -> None:
        self._set_peaks(
            [live_result(outcome) for outcome in self._ended.values()], envelope_so_far(self._ended.values())
        )

    def _set_peaks(self, ended: Sequence[StageResult], envelope: Envelope | None) -> None:
        known = {result.stage: _stage_view(result) for result in ended}
        self._stages = [
            known.get(number) or StageView(stage=number, normal_stress_kpa=stage.normal_stress_kpa)
            for number, stage in enumerate(self.plan.stages, 1)
        ]
        is_predicted = any(
            stage.basis == "predicted" and stage.verdict != "invalid" for stage in self._stages
        )
        self._envelope = envelope_view(envelope, is_predicted)


def _stage_view(result: StageResult) -> StageView:
    view = StageView.model_validate(result, from_attributes=True)
    if view.peak_shear_stress_kpa is None:
        view.basis = None
    return view
