"""What the service remembers of a test, in order to show it."""

from collections import deque
from collections.abc import Sequence

from pydantic import BaseModel

from shearpilot.control.outcomes import Event, Sample, StageOutcome
from shearpilot.results.envelopes import envelope_so_far
from shearpilot.results.model import Results
from shearpilot.results.stages import measured_peak, predicted_peak
from shearpilot.service.headless.curves import LiveCurves
from shearpilot.service.headless.documents import EnvelopeView, StageView
from shearpilot.service.running.dispatcher import Update
from shearpilot.service.running.runner import Runner
from shearpilot.soil.envelope import Envelope

MOST_EVENTS = 100


class History(BaseModel):
    """What a resumed test had reached."""

    samples: list[Sample] = []
    events: list[Event] = []


class FollowedTest:
    def __init__(self, runner: Runner, history: History) -> None:
        self.runner = runner
        self.curves = LiveCurves(runner.plan)
        self.events = deque(history.events, maxlen=MOST_EVENTS)
        self.stages: list[StageView] = []
        self.envelope: EnvelopeView | None = None
        self.results: Results | None = None  # once it has ended
        self.newest_sample: Sample | None = None
        for sample in history.samples:
            self.curves.add(sample)
        self._take_live_peaks()
        runner.listeners.append(self._take)

    def take_results(self, results: Results) -> None:
        """The final peaks are revised, so they replace the live ones."""
        self.results = results
        self._set_peaks([StageView(**stage.model_dump()) for stage in results.stages], results.envelope)

    def _take(self, update: Update) -> None:
        if isinstance(update, Sample):
            self.newest_sample = update
            self.curves.add(update)
        elif isinstance(update, Event):
            self.events.append(update)
        elif isinstance(update, StageOutcome):
            self._take_live_peaks()

    def _take_live_peaks(self) -> None:
        outcomes = self.runner.status().outcomes
        ended = [_live_stage(outcome) for outcome in outcomes if isinstance(outcome, StageOutcome)]
        self._set_peaks(ended, envelope_so_far(outcomes))

    def _set_peaks(self, ended: Sequence[StageView], envelope: Envelope | None) -> None:
        with_peaks = {
            stage.stage: stage
            if stage.peak_shear_stress_kpa is not None
            else stage.model_copy(update={"basis": None})
            for stage in ended
        }
        self.stages = [
            with_peaks.get(number) or StageView(stage=number, normal_stress_kpa=stage.normal_stress_kpa)
            for number, stage in enumerate(self.runner.plan.stages, 1)
        ]
        self.envelope = envelope_view(
            envelope, any(s.basis == "predicted" and s.verdict != "invalid" for s in self.stages)
        )


def envelope_view(envelope: Envelope | None, has_predicted_peaks: bool) -> EnvelopeView | None:
    if envelope is None:
        return None
    return EnvelopeView(
        cohesion_kpa=envelope.cohesion_kpa,
        friction_angle_deg=envelope.friction_angle_deg,
        basis="predicted" if has_predicted_peaks else "measured",
    )


def _live_stage(outcome: StageOutcome) -> StageView:
    largest = measured_peak(outcome.largest_shear_stress_kpa, outcome.largest_at_mm, None)
    peak = largest if outcome.basis == "measured" else predicted_peak(outcome.estimate)
    doubts = tuple(finding.reason for finding in outcome.findings or () if finding.verdict != "sound")
    # Only the results can call a stage sound, since its peak may yet be revised.
    verdict = {"verdict": outcome.verdict if doubts else None, "verdict_reasons": doubts}
    return StageView.model_validate(vars(outcome) | peak | verdict)
