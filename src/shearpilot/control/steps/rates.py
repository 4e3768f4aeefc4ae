"""The rate at which a stage is sheared, and whether that lets it drain.

A drained rate takes the time that drainage needs to reach the peak, but the peak is not known beforehand.
So the automatic rate allows for the earliest likely one, and doubles as the curve rules that out.
"""

import math

from shearpilot.control.actions import Situation
from shearpilot.control.motion import fastest_rate_mm_per_min
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Outcome, RateStep, StageOutcome, loads_that_time
from shearpilot.predict.buffer import SMALL_BOX_LIMIT_MM
from shearpilot.predict.estimate import Estimate

ASSUMED_PEAK_OF_LIMIT = 0.5
EARLIEST_ASSUMED_PEAK_OF_LIMIT = 0.125
EARLIEST_PEAK_MM = 0.4  # in a 60 mm box. It goes with the square root of the failure limit
EARLIEST_OF_EXPECTED = 0.5
EARLIEST_OF_LAST_STAGE = 0.35  # of how far its stress rose: a reloaded specimen peaks sooner
FAST_TRAVEL_MIN = 6.0  # for as far as the failure limit
RATE_STEP = 2.0
# With it, nine tenths of the time has passed at the peak first allowed for, even if the prediction is wrong.
TRUSTED_AHEAD = 2.5  # times the displacement so far


class StageRates:
    def __init__(self, plan: Plan, rig: RigCapabilities, number: int) -> None:
        self._plan, self._rig, self._number = plan, rig, number
        self._stage = plan.full_stages[number - 1]
        # Nobody may be there to change the rate of a motor that is run by hand.
        self._has_steps = self._stage.rate_mm_per_min == "auto" and rig.drive.kind != "manual"
        self._start = (-1, 0.0)  # the number of outcomes that the rate was chosen from, and that rate

    def time_to_drain_s(self, outcomes: tuple[Outcome, ...]) -> float | None:
        """By the last load that could be analysed, on this specimen, before the stage's shearing."""
        loads = loads_that_time(self._number, outcomes, self._plan.first_stage_of_specimen(self._number))
        analyses = [load.analysis for load in loads]
        drainage, minimum_min = self._plan.drainage, self._plan.minimum_time_to_failure_min(self._number)
        return max(drainage.time_to_failure_s(each, minimum_min) or 0.0 for each in [None, *analyses]) or None

    def planned_mm_per_min(self, outcomes: tuple[Outcome, ...]) -> float:
        """Before any change by the operator. An automatic one is the stage's first, and later its last."""
        if self._stage.rate_mm_per_min != "auto":
            return self._stage.rate_mm_per_min
        if self._start[0] != len(outcomes):
            if ended := self.own_outcome(outcomes):
                self._start = (len(outcomes), ended.rate_mm_per_min)
            else:
                first_rate = self.drained_mm_per_min(self.earliest_peak_mm(outcomes), outcomes)
                self._start = (len(outcomes), first_rate)
        return self._start[1]

    def raised_mm_per_min(
        self, rate_mm_per_min: float, reach_mm: float, estimate: Estimate, outcomes: tuple[Outcome, ...]
    ) -> float:
        """The next step of an automatic rate, once the peak is known to be late enough for it."""
        if not self._has_steps:
            return rate_mm_per_min
        earliest_mm = min(max(estimate.peak_displacement_mm, reach_mm), TRUSTED_AHEAD * reach_mm)
        raised = min(RATE_STEP * rate_mm_per_min, self._rounded(math.inf))
        return raised if raised <= self.drained_mm_per_min(earliest_mm, outcomes) else rate_mm_per_min

    def expected_steps(self, peak_mm: float, outcomes: tuple[Outcome, ...]) -> list[RateStep]:
        """Roughly those that a stage will take, for a forecast of its time."""
        allowed_mm = self.earliest_peak_mm(outcomes)
        steps = [RateStep(0.0, self.drained_mm_per_min(allowed_mm, outcomes))]
        while self._has_steps and (allowed_mm := RATE_STEP * allowed_mm) < peak_mm:
            steps.append(RateStep(allowed_mm / RATE_STEP, self.drained_mm_per_min(allowed_mm, outcomes)))
        return steps

    def drained_mm_per_min(self, failure_mm: float, outcomes: tuple[Outcome, ...]) -> float:
        """The fastest rate, on this rig, for a soil that fails there."""
        drain_s = self.time_to_drain_s(outcomes)
        return self._rounded(60 * failure_mm / drain_s if drain_s else math.inf)

    def fast_mm_per_min(self, slow_mm_per_min: float) -> float:
        """For travel that measures nothing, on a specimen that has failed."""
        if not self._rig.drive.sets_rate:
            return slow_mm_per_min
        return max(slow_mm_per_min, self._rounded(self._stage.limit_mm / FAST_TRAVEL_MIN))

    def too_fast_warning(self, rate_mm_per_min: float, outcomes: tuple[Outcome, ...]) -> Message | None:
        """Of a rate that a person chose. The time that failure really takes decides the verdict."""
        drain_s = self.time_to_drain_s(outcomes)
        if not drain_s or rate_mm_per_min <= 1.01 * (drained := 60 * self._usual_peak_mm(outcomes) / drain_s):
            return None
        return Message("rate_too_fast", rate_mm_per_min=rate_mm_per_min, drained_mm_per_min=drained)

    def chosen_rate_warning(self, rate_mm_per_min: float, now: Situation) -> Message | None:
        """The same, unless the rate is the automatic one."""
        if self._stage.rate_mm_per_min == "auto" and not now.rate_override:
            return None
        return self.too_fast_warning(rate_mm_per_min, now.outcomes)

    def failure_mm(self, outcomes: tuple[Outcome, ...]) -> float:
        """The displacement at failure that the stage's first rate is held against."""
        if self._stage.rate_mm_per_min == "auto":
            return self.earliest_peak_mm(outcomes)
        return self._usual_peak_mm(outcomes)

    def earliest_peak_mm(self, outcomes: tuple[Outcome, ...]) -> float:
        limit_mm = self._stage.limit_mm
        earliest_mm = EARLIEST_PEAK_MM * math.sqrt(limit_mm / SMALL_BOX_LIMIT_MM)
        if expected_mm := self._plan.hint_mm_of(self._number):
            earliest_mm = EARLIEST_OF_EXPECTED * expected_mm
        soil = self._plan.specimen_of(self._number).soil
        last = self._last_sound_stage(outcomes)
        if last and self._plan.specimen_of(last.stage).soil == soil:
            earliest_mm = max(earliest_mm, EARLIEST_OF_LAST_STAGE * last.largest_at_mm)
            earliest_mm = min(earliest_mm, last.largest_at_mm) if last.largest_at_mm > 0 else earliest_mm
        return min(earliest_mm, limit_mm)

    def own_outcome(self, outcomes: tuple[Outcome, ...]) -> StageOutcome | None:
        return next((o for o in outcomes if isinstance(o, StageOutcome) and o.stage == self._number), None)

    def _usual_peak_mm(self, outcomes: tuple[Outcome, ...]) -> float:
        if expected_mm := self._plan.prediction.expected_peak_displacement_mm:
            return expected_mm
        limit_mm, last = self._stage.limit_mm, self._last_sound_stage(outcomes)
        seen_mm = limit_mm
        if last and last.basis == "measured":
            seen_mm = last.largest_at_mm
        elif last and last.estimate:
            seen_mm = last.estimate.likely_displacement_mm
        return min(max(seen_mm, EARLIEST_ASSUMED_PEAK_OF_LIMIT * limit_mm), ASSUMED_PEAK_OF_LIMIT * limit_mm)

    def _last_sound_stage(self, outcomes: tuple[Outcome, ...]) -> StageOutcome | None:
        """By its sensors and procedure. A peak that came too soon to drain still shows where peaks are."""
        earlier = (o for o in reversed(outcomes) if isinstance(o, StageOutcome) and o.stage < self._number)
        return next((o for o in earlier if all(f.verdict == "sound" for f in o.findings or ())), None)

    def _rounded(self, rate_mm_per_min: float) -> float:
        fastest = fastest_rate_mm_per_min(self._rig)
        return min(float(f"{rate_mm_per_min:.3g}"), fastest)
