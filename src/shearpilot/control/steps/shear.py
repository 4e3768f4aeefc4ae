"""Shear one stage until its stop rule is met."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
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
    HoldStress,
    Move,
    Situation,
    TakeZero,
    Tell,
)
from shearpilot.control.steps.rates import ASSUMED_PEAK_OF_LIMIT
from shearpilot.control.steps.step import Step, StepMemory
from shearpilot.core.signals import RigCapabilities
from shearpilot.monitor.curve_steps import ends_in_a_fall
from shearpilot.monitor.frozen import MIN_REPEATS
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import RATE_STEADINESS as RATE_STEADINESS
from shearpilot.plan.outcomes import STOP_REASONS, Finding, RateStep, Sample, StageOutcome, time_to_reach_s
from shearpilot.plan.shear import Stage
from shearpilot.plan.states import Phase
from shearpilot.predict.buffer import readings_of
from shearpilot.predict.estimate import Advice
from shearpilot.predict.failure import ends_past_a_peak
from shearpilot.predict.scale import length_scale_mm
from shearpilot.predict.setting import FitResult
from shearpilot.predict.stage import StageAdvisor
from shearpilot.predict.trend import NEWEST_FRACTION
from shearpilot.soil.curve import Curve

TRACK_BINS = 600
FURTHEST_WITHOUT_A_FIT = 0.02  # of the length scale
END_OF_TRAVEL_MM = 0.01
LOAD_DEPARTURE, LOAD_CHANGE_THAT_SPOILS_A_PREDICTION = 0.015, 0.1
NOTICE_S = 30.0  # for an operator who has to stop the motor
PEAK_DROP_AT = 1.6  # of the peak displacement, as a guess for the time remaining

# One for each value of a plan's `end`. Each gives a key of STOP_REASONS, or None to go on.
STOP_RULES: dict[str, Callable[[Stage, float, StageAdvisor, Advice], str | None]] = {
    "mobilization": lambda stage, mm, advisor, advice: advice.reason if advice.stop else None,
    "interval": lambda stage, mm, advisor, advice: advice.reason if advice.stop else None,
    "displacement": lambda stage, mm, advisor, advice: (
        "fixed_displacement" if mm >= (stage.end_displacement_mm or 0) else None
    ),
    "peak_drop": lambda stage, mm, advisor, advice: (
        "peak_passed" if advisor.peak_passed(stage.peak_drop) else None
    ),
    "limit": lambda stage, mm, advisor, advice: None,  # as every stage does
}


@dataclass
class ShearMemory(StepMemory):
    start_vertical_mm: float = 0.0
    target_stress_kpa: float = 0.0  # of stress control, or of a creep hold
    holds_done: int = 0
    hold_left_s: float | None = None
    held_s: float = 0.0
    timed_to_mm: float | None = None  # where the box was when `active_s` last counted
    untimed_mm: float = 0.0  # what it travelled while the program was not running
    automatic_mm_per_min: float | None = None  # once it has been raised
    rate_may_rise: bool = True
    rate_steps: list[tuple[float, float]] = field(default_factory=list)  # from which displacement, which rate
    ended_by_operator: bool = False
    largest_kpa: float = 0.0
    time_to_largest_s: float = 0.0
    # The measured normal force over its target:
    load_share_at_largest: float = 1.0
    least_load_share: float = 1e9
    most_load_share: float = 0.0


class ShearStage(Step):
    phase = Phase.SHEARING
    memory: ShearMemory

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int) -> None:
        super().__init__(plan, rig, number)
        self.memory = ShearMemory()
        self.advice = Advice(stop=False, estimate=None)
        self._advisor: StageAdvisor | None = None  # once the earlier stages' curves are known
        self._carried_curve: Curve | None = None  # for a new advisor, after a change of plan
        self._target = self._advisors_target = self.stage.latest_mobilization
        self._hint_mm = plan.hint_mm_of(number)
        self._track: dict[int, tuple[float, float | None]] = {}  # normal stress and height along the curve
        self._bin_mm = self.stage.limit_mm / TRACK_BINS
        self._last_kpa, self._repeats = 0.0, 0
        self._last_s: float | None = None
        self._gap_until_mm = -math.inf
        self._fit_begun_mm: float | None = None
        self._owes_notice = rig.drive.kind == "manual"
        self._has_advanced = self.has_stopped = False

    def follow(self, plan: Plan) -> None:
        old = self.stage
        super().follow(plan)
        if (
            self._advisor
            and not self.has_stopped
            and (old.limit_mm, old.end) != (self.stage.limit_mm, self.stage.end)
        ):
            self._carried_curve, self._advisor = self._advisor.curve(), None
            self.advice, self._fit_begun_mm = Advice(stop=False, estimate=None), None
        self._target = self.stage.latest_mobilization

    def begin(self, now: Situation) -> Actions:
        self.memory.start_vertical_mm = now.vertical_mm or 0.0
        self.memory.target_stress_kpa = now.shear_stress_kpa
        yield TakeZero("stage")
        if warning := self._too_fast_warning(self.rate_mm_per_min(now), now):
            yield Tell("warning", f"stage {self.number}: {warning}", "warning")
        earlier = self.plan.stages[self.plan.first_stage_of_specimen(self.number) - 1 : self.number]
        if (most_kpa := max(stage.normal_stress_kpa for stage in earlier)) > self.normal_stress_kpa:
            yield Doubt(f"the specimen has already carried {most_kpa:g} kPa, so it is overconsolidated")

    def end_early(self) -> None:
        self.memory.ended_by_operator = True

    def observe(self, sample: Sample, now: Situation) -> Actions:
        displacement_mm, stress_kpa, vertical_mm = (
            sample.displacement_mm,
            sample.shear_stress_kpa,
            sample.vertical_mm,
        )
        if displacement_mm is None or stress_kpa is None:
            self._last_s = sample.time_s if sample.doubted else self._last_s  # a second look is no gap
            return ()
        if self._last_s is not None and sample.time_s - self._last_s > self.rig.stale_after_s:
            self._gap_until_mm = displacement_mm
        self._repeats = self._repeats + 1 if stress_kpa == self._last_kpa else 0
        self._last_s, self._last_kpa = sample.time_s, stress_kpa
        if 1 < self._repeats < MIN_REPEATS:
            return ()  # It is too soon to tell a frozen load cell, whose level line would end the stage.
        if vertical_mm is not None:
            vertical_mm -= self.memory.start_vertical_mm
        advisor = self._advisor_for(now)
        advisor.observe(displacement_mm, stress_kpa, vertical_mm)
        if sample.normal_stress_kpa is not None:
            self._track[self._bin_of(displacement_mm)] = (sample.normal_stress_kpa, vertical_mm)
        if not self.has_stopped and (fit := advisor.take_fit()):
            self._fit_begun_mm = displacement_mm
            return (Compute(fit, partial(self._accept, advisor)),)
        return ()

    def advance(self, now: Situation) -> Actions:
        advisor = self._advisor_for(now)
        self.advice = advisor.advice()
        self._follow_largest(now)
        self._follow_travel(now)
        if reason := self._stop_reason(now, advisor):
            self.has_stopped, self._fit_begun_mm = True, None
            return Halt(), AfterTheStop(partial(self._conclude, reason))
        return self._push(now)

    @property
    def is_holding(self) -> bool:
        return self.memory.hold_left_s is not None and not self.has_stopped

    def overdue(self, displacement_mm: float) -> str | None:
        if self._fit_begun_mm is None or not self.stage.ends_by_prediction or self.memory.ended_by_operator:
            return None
        scale_mm = length_scale_mm(self.stage.limit_mm, displacement_mm)
        is_blind = displacement_mm - self._fit_begun_mm > FURTHEST_WITHOUT_A_FIT * scale_mm
        return "the prediction is overdue" if is_blind else None

    def rate_mm_per_min(self, now: Situation) -> float:
        automatic = self.memory.automatic_mm_per_min if self.stage.rate_mm_per_min == "auto" else None
        return now.rate_override or automatic or super().rate_mm_per_min(now)

    def _rises_in_steps(self, now: Situation) -> bool:
        return self.stage.rate_mm_per_min == "auto" and self.memory.rate_may_rise and not now.rate_override

    def planned_stop_mm(self) -> float | None:
        """Where the stage is due to end, if that can be said yet."""
        if self.stage.ends_by_prediction:
            return self.advice.planned_stop_mm
        return self.stage.end_displacement_mm if self.stage.end == "displacement" else self.stage.limit_mm

    def expected_stop_mm(self, now: Situation) -> float:
        """The first fits say little, so they count by how near their own stop the box has come."""
        stage, estimate = self.stage, self.advice.estimate
        if stage.end in ("displacement", "limit"):
            return self.planned_stop_mm() or stage.limit_mm
        share = PEAK_DROP_AT if stage.end == "peak_drop" else now.target_override or self._target
        stop_mm = share * self._expected_peak_mm(now)
        if estimate:
            own_mm = share * estimate.peak_displacement_mm
            own_mm = (self.planned_stop_mm() or own_mm) if stage.ends_by_prediction else own_mm
            stop_mm += (own_mm - stop_mm) * min(1.0, max(0.0, now.displacement_mm) / own_mm) ** 2
            stop_mm = max(stop_mm, 1.05 * now.displacement_mm) if stage.end == "peak_drop" else stop_mm
        return min(stop_mm, stage.limit_mm)

    def _expected_peak_mm(self, now: Situation) -> float:
        for outcome in reversed(now.outcomes):
            if isinstance(outcome, StageOutcome) and outcome.estimate and outcome.stage < self.number:
                return outcome.estimate.peak_displacement_mm
        return self._hint_mm or ASSUMED_PEAK_OF_LIMIT * self.stage.limit_mm

    def progress(self, now: Situation) -> float | None:
        sheared_mm = max(0.0, min(now.displacement_mm, self.expected_stop_mm(now)))
        done_s = time_to_reach_s(self._expected_rate_steps(now), sheared_mm) + self.memory.held_s
        return min(1.0, done_s / self.duration_s(now))

    def duration_s(self, now: Situation) -> float:
        holds_min = sum(hold.duration_min for hold in self.stage.holds)
        return time_to_reach_s(self._expected_rate_steps(now), self.expected_stop_mm(now)) + 60 * holds_min

    def _expected_rate_steps(self, now: Situation) -> list[RateStep]:
        if not self._rises_in_steps(now):
            return [RateStep(0.0, self.rate_mm_per_min(now))]
        peak_mm = (
            self.advice.estimate.peak_displacement_mm if self.advice.estimate else self._expected_peak_mm(now)
        )
        return self.rates.expected_steps(peak_mm, now.outcomes)

    def _advisor_for(self, now: Situation) -> StageAdvisor:
        if self._advisor is None:
            earlier = range(self.plan.first_stage_of_specimen(self.number), self.number)
            self._advisor = StageAdvisor(
                self.normal_stress_kpa,
                self._target,
                self._hint_mm,
                self.stage.limit_mm,
                self.plan.prediction.method,
                prior=self.plan.prior_of(self.number),
                interval_width=self.stage.interval_width if self.stage.end == "interval" else None,
                earlier_stages=[now.curves[number] for number in earlier if number in now.curves],
            )
            self._advisors_target = self._target
            for reading in readings_of(self._carried_curve) if self._carried_curve else ():
                self._advisor.observe(*reading)
        if (target := now.target_override or self._target) != self._advisors_target:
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
                self.memory.automatic_mm_per_min = raised
                where = f"at {now.displacement_mm:.2f} mm"
                yield Tell(
                    "rate", f"Stage {self.number}: the automatic rate rises to {raised:g} mm/min, {where}"
                )

    def _stop_reason(self, now: Situation, advisor: StageAdvisor) -> str | None:
        if self.memory.ended_by_operator:
            return "operator"
        if now.displacement_mm >= self.stage.limit_mm:
            return "failure_limit"
        if now.room_ahead_mm < END_OF_TRAVEL_MM and self.number == len(self.plan.stages):
            return "travel_limit"
        assert self.stage.end
        reason = STOP_RULES[self.stage.end](self.stage, now.displacement_mm, advisor, self.advice)
        return reason or ("recording_ended" if now.recording_ended and now.displacement_mm > 0.01 else None)

    def _follow_largest(self, now: Situation) -> None:
        memory, share = self.memory, now.load_share
        memory.least_load_share = min(memory.least_load_share, share)
        memory.most_load_share = max(memory.most_load_share, share)
        if now.shear_stress_kpa > memory.largest_kpa:
            memory.largest_kpa, memory.time_to_largest_s = now.shear_stress_kpa, memory.active_s
            memory.load_share_at_largest = share

    def _follow_travel(self, now: Situation) -> None:
        memory = self.memory
        if memory.timed_to_mm is not None and not (self._has_advanced and now.dt_s):
            memory.untimed_mm += now.displacement_mm - memory.timed_to_mm
        memory.timed_to_mm, self._has_advanced = now.displacement_mm, True

    def _push(self, now: Situation) -> Iterator[Action]:
        memory, stage, rate = self.memory, self.stage, self.rate_mm_per_min(now)
        if not memory.rate_steps or memory.rate_steps[-1][1] != rate:
            memory.rate_steps.append((now.displacement_mm if memory.rate_steps else 0.0, rate))
        stop_mm = self.planned_stop_mm() if self._owes_notice else None
        if stop_mm and 60 * (stop_mm - now.displacement_mm) / rate < NOTICE_S:
            self._owes_notice = False
            yield Tell("warning", f"be ready to stop the motor, at about {stop_mm:.2f} mm", "warning")
        if stage.boundary != "constant_load":
            yield from self.follow_boundary(now, memory.start_vertical_mm)
            rate *= self.fraction_of_rate(now, memory.start_vertical_mm)
        if memory.hold_left_s is None and memory.holds_done < len(stage.holds):
            yield from self._start_hold_if_due(now)
        if memory.hold_left_s is not None:
            memory.hold_left_s -= now.dt_s
            memory.held_s += now.dt_s
            is_relaxing = stage.holds[memory.holds_done].keep == "displacement"
            if memory.hold_left_s <= 0:
                memory.hold_left_s, memory.holds_done = None, memory.holds_done + 1
                reached = f"{now.displacement_mm:.3f} mm and {now.shear_stress_kpa:.1f} kPa"
                yield Tell(
                    "hold", f"The {'relaxation' if is_relaxing else 'creep'} hold has ended, at {reached}"
                )
            if is_relaxing:
                memory.target_stress_kpa = now.shear_stress_kpa
                yield Halt()
                return
        elif stage.control == "stress":
            memory.target_stress_kpa += (stage.stress_rate_kpa_per_min or 0.0) / 60 * now.dt_s
        else:
            yield Move(rate)
            return
        yield HoldStress(memory.target_stress_kpa, rate)

    def _start_hold_if_due(self, now: Situation) -> Iterator[Action]:
        hold = self.stage.holds[self.memory.holds_done]
        is_at_stress = now.shear_stress_kpa >= (hold.at_shear_stress_kpa or math.inf)
        if is_at_stress or now.displacement_mm >= (hold.at_displacement_mm or math.inf):
            self.memory.target_stress_kpa, self.memory.hold_left_s = (
                now.shear_stress_kpa,
                60 * hold.duration_min,
            )
            kept = f"{now.shear_stress_kpa:.1f} kPa"
            kept = kept if hold.keep == "stress" else f"{now.displacement_mm:.3f} mm, from {kept},"
            yield Tell("hold", f"Holding {kept} for {hold.duration_min:g} min")

    def _bin_of(self, displacement_mm: float) -> int:
        return int(displacement_mm / self._bin_mm)

    def _conclude(self, reason: str, now: Situation) -> Actions:
        memory, advisor, stop_mm = self.memory, self._advisor_for(now), now.displacement_mm
        curve = advisor.curve()
        largest_kpa, at_mm = now.shear_stress_kpa, stop_mm
        if len(curve):
            largest_kpa, at_mm = curve.peak_shear_stress_kpa, curve.peak_displacement_mm
        normal_kpa, vertical_mm = now.normal_stress_kpa, None
        if self._track:
            peak_bin = self._bin_of(at_mm)
            normal_kpa, vertical_mm = self._track[min(self._track, key=lambda place: abs(place - peak_bin))]
        moving_min = (memory.active_s - memory.held_s) / 60
        achieved = (stop_mm - memory.untimed_mm) / moving_min if moving_min > 0 else None
        has_fallen = (
            advisor.peak_passed() or reason == "peak_passed" or ends_past_a_peak(curve, self.stage.limit_mm)
        )
        is_cut_off = reason in ("recording_ended", "travel_limit") and not self.stage.ends_by_prediction
        has_failed = has_fallen or is_cut_off or reason == "failure_limit"
        rate_steps = tuple(RateStep(*step) for step in memory.rate_steps)
        findings = [
            *self._notes(reason, has_fallen, rate_steps, achieved, now),
            *self._sensor_findings(has_failed, now),
        ]
        if is_cut_off and not has_fallen:
            what = "recording" if reason == "recording_ended" else "drive's travel"
            no_peak = f"the {what} ended with no clear peak, so the strength may be higher"
            findings.append(Finding("doubtful", no_peak, "procedure"))
        yield Tell(
            "stage_ended", f"Stage {self.number} {STOP_REASONS[reason]}, and stopped at {stop_mm:.2f} mm"
        )
        outcome = StageOutcome(
            stage=self.number,
            step=self.index,
            normal_stress_kpa=self.normal_stress_kpa,
            stop_reason=reason,
            stop_displacement_mm=stop_mm,
            basis="measured" if has_failed else "predicted",
            largest_shear_stress_kpa=largest_kpa,
            largest_at_mm=at_mm,
            normal_stress_at_largest_kpa=normal_kpa,
            vertical_at_largest_mm=vertical_mm,
            estimate=self.advice.estimate,
            rate_mm_per_min=self.rate_mm_per_min(now),
            achieved_rate_mm_per_min=achieved,
            duration_s=memory.active_s,
            start_offset_mm=now.offset_mm - stop_mm,
            findings=tuple(findings),
            load_share=memory.load_share_at_largest,
            time_to_largest_s=memory.time_to_largest_s,
            time_to_drain_s=self.rates.time_to_drain_s(now.outcomes),
            rate_steps=rate_steps,
            has_fallen=has_fallen,
        )
        yield Conclude(outcome, curve)
        yield Done()

    def _too_fast_warning(self, rate_mm_per_min: float, now: Situation) -> str | None:
        is_automatic = self.stage.rate_mm_per_min == "auto" and not now.rate_override
        return None if is_automatic else self.rates.too_fast_warning(rate_mm_per_min, now.outcomes)

    def _notes(
        self,
        reason: str,
        has_fallen: bool,
        rate_steps: Sequence[RateStep],
        achieved: float | None,
        now: Situation,
    ) -> Iterator[Finding]:
        stage, stop_mm = self.stage, now.displacement_mm
        # This is only a note, since the time that failure really took decides.
        notes = [self._too_fast_warning(max((step.rate_mm_per_min for step in rate_steps), default=0.0), now)]
        if missed := len(stage.holds) - self.memory.holds_done:
            notes.append(f"it ended with {missed} of its holds not done")
        if has_fallen and stage.ends_by_prediction:
            notes.append("sheared past its peak, which may weaken the later stages")
        if reason == "target_mobilization" and stage.end == "interval":
            notes.append(f"it stopped near its peak before the interval was {stage.interval_width:.0%} wide")
        if stage.control == "displacement" and achieved and rate_steps and stop_mm > 0:
            rate = 60 * stop_mm / time_to_reach_s(rate_steps, stop_mm)
            if abs(achieved / rate - 1) > RATE_STEADINESS:
                notes.append(f"the rate achieved was {achieved:.3g} mm/min, not {rate:.3g}")
        yield from (Finding("sound", note, "procedure") for note in notes if note)

    def _sensor_findings(self, has_failed: bool, now: Situation) -> Iterator[Finding]:
        if not has_failed and self._gap_until_mm > (1 - NEWEST_FRACTION) * now.displacement_mm:
            yield Finding(
                "doubtful",
                "the readings broke off just before the stop, and the prediction rests on that part",
            )
        if not has_failed and ends_in_a_fall(self._advisor_for(now).curve(), self.stage.limit_mm):
            yield Finding(
                "doubtful",
                "the shear stress fell just before the stop, and the prediction rests on that part",
            )
        least, most, planned_kpa = (
            self.memory.least_load_share,
            self.memory.most_load_share,
            self.normal_stress_kpa,
        )
        allowed = max(LOAD_DEPARTURE, now.load_tolerance_n / now.target_force_n)
        if self.stage.boundary == "constant_load" and max(1 - least, most - 1) > allowed:
            measured = " to ".join(dict.fromkeys(f"{share * planned_kpa:.1f}" for share in (least, most)))
            is_corrupt = most - least > LOAD_CHANGE_THAT_SPOILS_A_PREDICTION and not has_failed
            reason = f"the normal stress in shear was {measured} kPa, not the planned {planned_kpa:g} kPa"
            yield Finding("invalid" if is_corrupt else "doubtful", reason)
