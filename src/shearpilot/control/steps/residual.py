"""The residual strength: fast reversals form the shear plane, it rests, and slow traverses measure it."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from shearpilot.control.actions import Action, Actions, Conclude, Done, Halt, Situation, TakeZero, Tell
from shearpilot.control.stage_verdict import DRAINED_ENOUGH
from shearpilot.control.steps.drive_back import Return
from shearpilot.control.steps.shear import ShearStage
from shearpilot.control.steps.step import Step, StepState
from shearpilot.messages import Message
from shearpilot.plan.drainage import T90_OF_TIME_TO_FAILURE
from shearpilot.plan.outcomes import Finding, ResidualOutcome, Sample, ShearPlaneOutcome, StageOutcome
from shearpilot.plan.shear import Residual
from shearpilot.plan.states import Phase
from shearpilot.soil.residual import (
    MEASURED_FROM,
    MINIMUM_TRAVERSES,
    StagePeak,
    Traverse,
    is_above_the_peak,
    is_residual,
    is_trend_steady,
)

REST_OF_T90 = 2.3  # 99 % consolidation
NEAR_ZERO = 0.2  # of a traverse
BINS = 100


def _residual_of(step: Step) -> Residual:
    assert step.plan.residual
    return step.plan.residual


def _length_mm(step: Step) -> float:
    return _residual_of(step).traverse_mm or step.stage.limit_mm


def _peak_of(stage: StageOutcome) -> StagePeak:
    estimate = stage.estimate if stage.basis == "predicted" else None
    max_kpa = estimate.peak_shear_stress_interval_kpa[1] if estimate else stage.largest_shear_stress_kpa
    return StagePeak(stage.normal_stress_kpa, stage.normal_stress_at_largest_kpa, max_kpa)


def _measuring_mm_per_min(step: Step, now: Situation) -> float:
    if given := now.rate_override or _residual_of(step).rate_mm_per_min:
        return given
    if step.stage.rate_mm_per_min != "auto":
        return step.stage.rate_mm_per_min
    failure_mm = step.rates.earliest_peak_mm(now.outcomes)
    if last := step.rates.own_outcome(now.outcomes):
        failure_mm = max(failure_mm, last.largest_at_mm)
    return step.rates.drained_mm_per_min(min(failure_mm, MEASURED_FROM * _length_mm(step)), now.outcomes)


def _fast_mm_per_min(step: Step, now: Situation) -> float:
    """Of all travel that measures nothing."""
    residual, slow = _residual_of(step), _measuring_mm_per_min(step, now)
    if given := residual.return_rate_mm_per_min or step.stage.return_rate_mm_per_min:
        return given
    return step.rates.fast_mm_per_min(slow) if residual.max_fast_reversals else slow


class FastReturn(Return):
    def rate_mm_per_min(self, now: Situation) -> float:
        return _fast_mm_per_min(self, now)


class Rest(Step):
    """Until the pore pressure from the fast reversals has drained."""

    phase = Phase.CONSOLIDATING

    def __init__(self, after: ShearStage, normal_stress_kpa: float) -> None:
        super().__init__(after.plan, after.rig, after.number)
        self.normal_stress_kpa = normal_stress_kpa

    def advance(self, now: Situation) -> Actions:
        return (Done(),) if self.state.active_s >= self.duration_s(now) else ()

    def duration_s(self, now: Situation) -> float:
        t90_s = T90_OF_TIME_TO_FAILURE * (self.rates.time_to_drain_s(now.outcomes) or 0.0)
        return max(REST_OF_T90 * t90_s, 60 * self.plan.consolidation.minimum_min)


@dataclass
class ResidualState(StepState):
    forward: bool = False
    strengths_kpa: list[float] = field(default_factory=list)
    travel_mm: float = 0.0
    ended_by_operator: bool = False
    is_steady: bool = False


class Traverses(Step):
    """Back to zero and forward again, at one normal stress, until the strength is steady."""

    state: ResidualState
    forward_phase: Phase
    usual_count: int

    def __init__(self, after: ShearStage, normal_stress_kpa: float) -> None:
        super().__init__(after.plan, after.rig, after.number)
        self.state, self.normal_stress_kpa = ResidualState(), normal_stress_kpa
        self._length_mm, self._tolerance = _length_mm(self), _residual_of(self).steady_within
        self._points: dict[int, tuple[float, float, float]] = {}  # of this traverse: mm, and both stresses

    @property
    def phase(self) -> Phase:  # type: ignore[override]
        return self.forward_phase if self.state.forward else Phase.RETURNING

    def begin(self, now: Situation) -> Actions:
        # A release leaves the box a little short of zero. Closing that would load it again, after its rest.
        self.state.forward = now.offset_mm < NEAR_ZERO * self._length_mm
        yield TakeZero("stage_at_the_specimen's")

    def end_early(self) -> None:
        self.state.ended_by_operator = True

    def observe(self, sample: Sample, now: Situation) -> Actions:
        if sample.phase is not self.forward_phase:
            self._points.clear()
        elif sample.displacement_mm is not None and sample.shear_stress_kpa is not None:
            normal_kpa = sample.normal_stress_kpa or self.normal_stress_kpa
            place = int(BINS * sample.displacement_mm / self._length_mm)
            self._points[place] = (sample.displacement_mm, sample.shear_stress_kpa, normal_kpa)
        return ()

    def advance(self, now: Situation) -> Actions:
        state, strengths_kpa = self.state, self.state.strengths_kpa
        if state.ended_by_operator:
            yield from self._end(now)
            return
        if not state.forward:
            move = self.move_towards(-now.offset_mm, _fast_mm_per_min(self, now), now)
            state.forward = move is None
            yield move or Halt()
            return
        ran_out = now.recording_ended and now.offset_mm > self._length_mm / 10
        move = self.move_towards(self._length_mm - now.offset_mm, self.rate_mm_per_min(now), now)
        if move and not ran_out:
            yield move
            return
        yield Halt()
        state.forward = False
        state.travel_mm += now.offset_mm
        if self._points:
            traverse = Traverse.of(*np.array(list(self._points.values())).T)
            strengths_kpa.append(traverse.stress_ratio * self.normal_stress_kpa)
            state.is_steady = self._is_steady(traverse, now) and not self._is_above_the_peak(now)
            message = Message(
                "residual_traverse" if self.forward_phase is Phase.RESIDUAL else "residual_fast_reversal",
                number=len(strengths_kpa),
                normal_kpa=self.normal_stress_kpa,
                strength_kpa=strengths_kpa[-1],
            )
            yield Tell("traverse", message)
        if state.is_steady or len(strengths_kpa) >= self._maximum_count:
            yield from self._end(now)

    def duration_s(self, now: Situation) -> float:
        count = max(min(self.usual_count, self._maximum_count), len(self.state.strengths_kpa) + 1)
        minutes_a_mm = 1 / self.rate_mm_per_min(now) + 1 / _fast_mm_per_min(self, now)
        return 60 * count * self._length_mm * minutes_a_mm

    def _is_above_the_peak(self, now: Situation) -> bool:
        first = self.plan.first_stage_of_specimen(self.number)
        stages = (o for o in now.outcomes if isinstance(o, StageOutcome) and o.stage >= first)
        peaks = (_peak_of(stage) for stage in stages if stage.verdict != "invalid")
        return is_above_the_peak(self.state.strengths_kpa[-1], self.normal_stress_kpa, peaks)

    def _end(self, now: Situation) -> Iterator[Action]:
        count = len(self.state.strengths_kpa)
        if not self.state.is_steady:
            unsteady = Message("residual_not_steady", normal_kpa=self.normal_stress_kpa, count=count)
            yield Tell("warning", unsteady, "warning")
        if count:
            yield Conclude(self._outcome(now))
        yield Done()

    @property
    @abstractmethod
    def _maximum_count(self) -> int: ...

    @abstractmethod
    def _is_steady(self, last: Traverse, now: Situation) -> bool: ...

    @abstractmethod
    def _outcome(self, now: Situation) -> ResidualOutcome | ShearPlaneOutcome: ...


class FormShearPlane(Traverses):
    forward_phase, usual_count = Phase.REVERSING, 10

    def rate_mm_per_min(self, now: Situation) -> float:
        return _fast_mm_per_min(self, now)

    @property
    def _maximum_count(self) -> int:
        return _residual_of(self).max_fast_reversals

    def _is_steady(self, last: Traverse, now: Situation) -> bool:
        return is_trend_steady(self.state.strengths_kpa, self._tolerance)

    def _outcome(self, now: Situation) -> ShearPlaneOutcome:
        return ShearPlaneOutcome(
            stage=self.number,
            step=self.index,
            normal_stress_kpa=self.normal_stress_kpa,
            reversals=len(self.state.strengths_kpa),
            steady=self.state.is_steady,
            displacement_mm=self.state.travel_mm,
            rate_mm_per_min=self.rate_mm_per_min(now),
        )


class MeasureResidual(Traverses):
    forward_phase = Phase.RESIDUAL

    def __init__(self, after: ShearStage, normal_stress_kpa: float) -> None:
        super().__init__(after, normal_stress_kpa)
        self.usual_count = 1 if _residual_of(self).max_fast_reversals else MINIMUM_TRAVERSES

    def rate_mm_per_min(self, now: Situation) -> float:
        return _measuring_mm_per_min(self, now)

    @property
    def _maximum_count(self) -> int:
        return _residual_of(self).max_traverses

    def _is_steady(self, last: Traverse, now: Situation) -> bool:
        earlier = (o for o in now.outcomes if isinstance(o, ResidualOutcome | ShearPlaneOutcome))
        is_formed = any(outcome.steady and outcome.stage == self.number for outcome in earlier)
        return is_residual(self.state.strengths_kpa, last, is_formed, self._tolerance)

    def _outcome(self, now: Situation) -> ResidualOutcome:
        return ResidualOutcome(
            stage=self.number,
            step=self.index,
            normal_stress_kpa=self.normal_stress_kpa,
            shear_stress_kpa=self.state.strengths_kpa[-1],
            traverses=len(self.state.strengths_kpa),
            steady=self.state.is_steady,
            displacement_mm=self.state.travel_mm,
            vertical_mm=now.vertical_mm,
            rate_mm_per_min=self.rate_mm_per_min(now),
            findings=tuple(self._drainage_findings(now)),
        )

    def _drainage_findings(self, now: Situation) -> Iterator[Finding]:
        rate, drain_s = self.rate_mm_per_min(now), self.rates.time_to_drain_s(now.outcomes)
        if drain_s and DRAINED_ENOUGH * rate > (drained := 60 * MEASURED_FROM * self._length_mm / drain_s):
            reason = Message("residual_too_fast", rate_mm_per_min=rate, drained_mm_per_min=drained)
            yield Finding("doubtful", reason, "procedure")
