"""Shear one stage until its stop rule is met."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from shearpilot.control.actions import (
    Action,
    Actions,
    AfterTheStop,
    Compute,
    Conclude,
    Done,
    Doubt,
    Halt,
    Situation,
    TakeZero,
    Tell,
)
from shearpilot.control.steps import stop_rules
from shearpilot.control.steps.pushing import push
from shearpilot.control.steps.rates import ASSUMED_PEAK_OF_LIMIT
from shearpilot.control.steps.stage_outcome import MeasuredState, StageMeter
from shearpilot.control.steps.step import Step
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.frozen import MIN_REPEATS
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import RateStep, Sample, StageOutcome, stop_reason_message, time_to_reach_s
from shearpilot.plan.states import Phase
from shearpilot.predict.buffer import length_scale_mm, readings_of
from shearpilot.predict.estimate import Advice
from shearpilot.predict.setting import FitResult
from shearpilot.predict.stage import StageAdvisor
from shearpilot.soil.curve import Curve

FURTHEST_WITHOUT_A_FIT = 0.02  # of the length scale
NOTICE_S = 30.0  # for an operator who has to stop the motor


@dataclass
class ShearState(MeasuredState):
    start_vertical_mm: float = 0.0
    automatic_mm_per_min: float | None = None  # once it has been raised
    rate_may_rise: bool = True
    ended_by_operator: bool = False


class ShearStage(Step):
    phase = Phase.SHEARING
    state: ShearState

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int) -> None:
        super().__init__(plan, rig, number)
        self.state = ShearState()
        self.advice = Advice(stop=False, estimate=None)
        self._advisor: StageAdvisor | None = None  # once the earlier stages' curves are known
        self._carried_curve: Curve | None = None  # for a new advisor, after a change of plan
        self._advisors_target = self.stage.latest_mobilization
        self._hint_mm = plan.hint_mm_of(number)
        self._meter = StageMeter(self, self.state)
        self._last_kpa, self._repeats = 0.0, 0
        self._last_s: float | None = None
        self._fit_begun_mm: float | None = None
        self._owes_notice = rig.drive.kind == "manual"
        self.has_stopped = False

    def follow(self, plan: Plan) -> None:
        old = self.stage
        super().follow(plan)
        has_new_end = (old.limit_mm, old.end) != (self.stage.limit_mm, self.stage.end)
        if self._advisor and has_new_end and not self.has_stopped:
            self._carried_curve, self._advisor = self._advisor.curve(), None
            self.advice, self._fit_begun_mm = Advice(stop=False, estimate=None), None

    def begin(self, now: Situation) -> Actions:
        self.state.start_vertical_mm = now.vertical_mm or 0.0
        self.state.target_stress_kpa = now.shear_stress_kpa
        yield TakeZero("stage")
        if warning := self.rates.chosen_rate_warning(self.rate_mm_per_min(now), now):
            yield Tell("warning", Message("stage_warning", stage=self.number, warning=warning), "warning")
        earlier = self.plan.stages[self.plan.first_stage_of_specimen(self.number) - 1 : self.number]
        if (max_kpa := max(stage.normal_stress_kpa for stage in earlier)) > self.normal_stress_kpa:
            yield Doubt(Message("stage_overconsolidated", stress_kpa=max_kpa))

    def end_early(self) -> None:
        self.state.ended_by_operator = True

    def observe(self, sample: Sample, now: Situation) -> Actions:
        displacement_mm, stress_kpa = sample.displacement_mm, sample.shear_stress_kpa
        if displacement_mm is None or stress_kpa is None:
            if sample.doubted:  # A re-check is no gap.
                self._last_s = sample.time_s
            return ()
        if self._last_s is not None and sample.time_s - self._last_s > self.rig.stale_after_s:
            self._meter.gap_until_mm = displacement_mm
        self._repeats = self._repeats + 1 if stress_kpa == self._last_kpa else 0
        self._last_s, self._last_kpa = sample.time_s, stress_kpa
        if 1 < self._repeats < MIN_REPEATS:
            return ()  # It is too soon to tell a frozen load cell, whose level line would end the stage.
        if (vertical_mm := sample.vertical_mm) is not None:
            vertical_mm -= self.state.start_vertical_mm
        advisor = self._advisor_for(now)
        advisor.observe(displacement_mm, stress_kpa, vertical_mm)
        if sample.normal_stress_kpa is not None:
            self._meter.add_point(displacement_mm, sample.normal_stress_kpa, vertical_mm)
        if not self.has_stopped and (fit := advisor.take_fit()):
            self._fit_begun_mm = displacement_mm
            return (Compute(fit, partial(self._accept, advisor)),)
        return ()

    def advance(self, now: Situation) -> Actions:
        if self.must_check_gauge(now):
            return self.check_gauge(now)
        advisor = self._advisor_for(now)
        self.advice = advisor.advice()
        self._meter.follow(now)
        if reason := self._stop_reason(now, advisor):
            self.has_stopped, self._fit_begun_mm = True, None
            return Halt(), AfterTheStop(partial(self._conclude, reason))
        return self._push(now)

    @property
    def is_holding(self) -> bool:
        return self.state.hold_left_s is not None and not self.has_stopped

    def overdue(self, displacement_mm: float) -> Message | None:
        if self._fit_begun_mm is None or not self.stage.ends_by_prediction or self.state.ended_by_operator:
            return None
        scale_mm = length_scale_mm(self.stage.limit_mm, displacement_mm)
        is_blind = displacement_mm - self._fit_begun_mm > FURTHEST_WITHOUT_A_FIT * scale_mm
        return Message("stage_prediction_overdue") if is_blind else None

    def rate_mm_per_min(self, now: Situation) -> float:
        automatic = self.state.automatic_mm_per_min if self.stage.rate_mm_per_min == "auto" else None
        return now.rate_override or automatic or super().rate_mm_per_min(now)

    def _rises_in_steps(self, now: Situation) -> bool:
        return self.stage.rate_mm_per_min == "auto" and self.state.rate_may_rise and not now.rate_override

    def planned_stop_mm(self) -> float | None:
        return stop_rules.planned_stop_mm(self.stage, self.advice)

    def expected_stop_mm(self, now: Situation) -> float:
        return stop_rules.expected_stop_mm(self.stage, now, self.advice, self._expected_peak_mm(now))

    def _expected_peak_mm(self, now: Situation) -> float:
        for outcome in reversed(now.outcomes):
            if isinstance(outcome, StageOutcome) and outcome.estimate and outcome.stage < self.number:
                return outcome.estimate.peak_displacement_mm
        return self._hint_mm or ASSUMED_PEAK_OF_LIMIT * self.stage.limit_mm

    def progress(self, now: Situation) -> float | None:
        sheared_mm = max(0.0, min(now.displacement_mm, self.expected_stop_mm(now)))
        done_s = time_to_reach_s(self._expected_rate_steps(now), sheared_mm) + self.state.held_s
        return min(1.0, done_s / self.duration_s(now))

    def duration_s(self, now: Situation) -> float:
        holds_min = sum(hold.duration_min for hold in self.stage.holds)
        return time_to_reach_s(self._expected_rate_steps(now), self.expected_stop_mm(now)) + 60 * holds_min

    def _expected_rate_steps(self, now: Situation) -> list[RateStep]:
        if not self._rises_in_steps(now):
            return [RateStep(0.0, self.rate_mm_per_min(now))]
        estimate = self.advice.estimate
        peak_mm = estimate.peak_displacement_mm if estimate else self._expected_peak_mm(now)
        return self.rates.expected_steps(peak_mm, now.outcomes)

    def _advisor_for(self, now: Situation) -> StageAdvisor:
        planned_target = self.stage.latest_mobilization
        if self._advisor is None:
            earlier = range(self.plan.first_stage_of_specimen(self.number), self.number)
            self._advisor = StageAdvisor(
                self.normal_stress_kpa,
                planned_target,
                self._hint_mm,
                self.stage.limit_mm,
                self.plan.prediction.method,
                prior=self.plan.prior_of(self.number),
                interval_width=self.stage.interval_width if self.stage.end == "interval" else None,
                earlier_stages=[now.curves[number] for number in earlier if number in now.curves],
            )
            self._advisors_target = planned_target
            for reading in readings_of(self._carried_curve) if self._carried_curve else ():
                self._advisor.observe(*reading)
        if (target := now.target_override or planned_target) != self._advisors_target:
            self._advisors_target = target
            self._advisor.set_target(target)
        return self._advisor

    def _accept(self, advisor: StageAdvisor, result: FitResult, now: Situation) -> Actions:
        if self.has_stopped or advisor is not self._advisor:
            return  # The outcome must not depend on how quick this PC is.
        self._fit_begun_mm = None
        advisor.accept(result)
        self.advice = advisor.advice()
        if self.advice.estimate and self.number not in now.curves:
            yield self.advice.estimate
            rate = self.rate_mm_per_min(now)
            raised = self.rates.raised_mm_per_min(
                rate, now.displacement_mm, self.advice.estimate, now.outcomes
            )
            if raised > rate and self._rises_in_steps(now):
                self.state.automatic_mm_per_min = raised
                message = Message(
                    "rate_raised", stage=self.number, rate_mm_per_min=raised, at_mm=now.displacement_mm
                )
                yield Tell("rate", message)

    def _stop_reason(self, now: Situation, advisor: StageAdvisor) -> str | None:
        if self.state.ended_by_operator:
            return "operator"
        is_last = self.number == len(self.plan.stages)
        return stop_rules.stop_reason(self.stage, now, advisor, self.advice, is_last)

    def _push(self, now: Situation) -> Iterator[Action]:
        state, rate = self.state, self.rate_mm_per_min(now)
        self._meter.add_rate(rate, now.displacement_mm)
        stop_mm = self.planned_stop_mm() if self._owes_notice else None
        if stop_mm and 60 * (stop_mm - now.displacement_mm) / rate < NOTICE_S:
            self._owes_notice = False
            yield Tell("warning", Message("stage_stop_is_near", at_mm=stop_mm), "warning")
        if self.stage.boundary != "constant_load":
            yield from self.follow_boundary(now, state.start_vertical_mm)
            rate *= self.fraction_of_rate(now, state.start_vertical_mm)
        yield from push(self.stage, state, rate, now)

    def _conclude(self, reason: str, now: Situation) -> Actions:
        advisor, why = self._advisor_for(now), stop_reason_message(reason)
        curve = advisor.curve()
        yield Tell(
            "stage_ended", Message("stage_ended", stage=self.number, reason=why, at_mm=now.displacement_mm)
        )
        yield Conclude(self._meter.outcome(reason, advisor, curve, self.advice.estimate, now), curve)
        yield Done()
