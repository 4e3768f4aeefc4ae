"""Measures a stage while it is sheared, and makes its outcome once it has stopped."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from shearpilot.control.actions import Situation
from shearpilot.control.steps.pushing import PushState
from shearpilot.control.steps.step import Step
from shearpilot.messages import Message
from shearpilot.monitor.findings import as_shown
from shearpilot.plan.outcomes import RATE_STEADINESS, Finding, RateStep, StageOutcome, time_to_reach_s
from shearpilot.predict.buffer import length_scale_mm
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.failure import ends_past_a_peak
from shearpilot.predict.smoothing import noise_of, without_slips
from shearpilot.predict.stage import StageAdvisor
from shearpilot.predict.trend import NEWEST_FRACTION
from shearpilot.soil.curve import Curve

TRACK_BINS = 600
LOAD_DEPARTURE = 0.015
MAX_LOAD_CHANGE_FOR_A_PREDICTION = 0.1
POINTS_THAT_SHOW_THEIR_NOISE, LAST_POINTS, POINTS_IN_A_LINE, FALL_OVER_NOISE = 50, 4, 10, 5.0
CUT_OFF = ("recording_ended", "travel_limit")  # stop reasons that say nothing of the soil


@dataclass
class MeasuredState(PushState):
    timed_to_mm: float | None = None  # where the box was when `active_s` last counted
    untimed_mm: float = 0.0  # what it travelled while the program was not running
    rate_steps: list[tuple[float, float]] = field(default_factory=list)  # from which displacement, which rate
    largest_kpa: float = 0.0
    time_to_largest_s: float = 0.0
    # The measured normal force over its target:
    load_share_at_largest: float = 1.0
    least_load_share: float = 1e9
    most_load_share: float = 0.0


class StageMeter:
    def __init__(self, step: Step, state: MeasuredState) -> None:
        self.gap_until_mm = -math.inf  # where the readings last came back
        self._step, self._state = step, state
        self._track: dict[int, tuple[float, float | None]] = {}  # normal stress and height along the curve
        self._bin_mm = step.stage.limit_mm / TRACK_BINS
        self._has_advanced = False

    def add_point(self, displacement_mm: float, normal_stress_kpa: float, vertical_mm: float | None) -> None:
        self._track[int(displacement_mm / self._bin_mm)] = (normal_stress_kpa, vertical_mm)

    def add_rate(self, rate_mm_per_min: float, at_mm: float) -> None:
        steps = self._state.rate_steps
        if not steps:
            steps.append((0.0, rate_mm_per_min))
        elif steps[-1][1] != rate_mm_per_min:
            steps.append((at_mm, rate_mm_per_min))

    def follow(self, now: Situation) -> None:
        """Call it on every reading while the test runs."""
        state, fraction = self._state, now.load_fraction
        if fraction < state.least_load_share:
            state.least_load_share = fraction
        if fraction > state.most_load_share:
            state.most_load_share = fraction
        if now.shear_stress_kpa > state.largest_kpa:
            state.largest_kpa, state.time_to_largest_s = now.shear_stress_kpa, state.active_s
            state.load_share_at_largest = fraction
        if state.timed_to_mm is not None and not (self._has_advanced and now.dt_s):
            state.untimed_mm += now.displacement_mm - state.timed_to_mm
        state.timed_to_mm, self._has_advanced = now.displacement_mm, True

    def outcome(
        self, reason: str, advisor: StageAdvisor, curve: Curve, estimate: Estimate | None, now: Situation
    ) -> StageOutcome:
        step, state, stage, stop_mm = self._step, self._state, self._step.stage, now.displacement_mm
        largest_kpa, at_mm = now.shear_stress_kpa, stop_mm
        if len(curve):
            largest_kpa, at_mm = curve.peak_shear_stress_kpa, curve.peak_displacement_mm
        normal_kpa, vertical_mm = now.normal_stress_kpa, None
        if self._track:
            peak_bin = int(at_mm / self._bin_mm)
            normal_kpa, vertical_mm = self._track[min(self._track, key=lambda place: abs(place - peak_bin))]
        moving_min = (state.active_s - state.held_s) / 60
        has_fallen = (
            advisor.peak_passed() or reason == "peak_passed" or ends_past_a_peak(curve, stage.limit_mm)
        )
        is_cut_off = reason in CUT_OFF and not stage.ends_by_prediction
        has_failed = has_fallen or is_cut_off or reason == "failure_limit"
        outcome = StageOutcome(
            stage=step.number,
            step=step.index,
            normal_stress_kpa=step.normal_stress_kpa,
            stop_reason=reason,
            stop_displacement_mm=stop_mm,
            basis="measured" if has_failed else "predicted",
            largest_shear_stress_kpa=largest_kpa,
            largest_at_mm=at_mm,
            normal_stress_at_largest_kpa=normal_kpa,
            vertical_at_largest_mm=vertical_mm,
            estimate=estimate,
            rate_mm_per_min=step.rate_mm_per_min(now),
            achieved_rate_mm_per_min=(stop_mm - state.untimed_mm) / moving_min if moving_min > 0 else None,
            duration_s=state.active_s,
            start_offset_mm=now.offset_mm - stop_mm,
            load_share=state.load_share_at_largest,
            time_to_largest_s=state.time_to_largest_s,
            time_to_drain_s=step.rates.time_to_drain_s(now.outcomes),
            rate_steps=tuple(RateStep(*each) for each in state.rate_steps),
            has_fallen=has_fallen,
        )
        findings = [Finding("sound", note, "procedure") for note in self._notes(outcome, now)]
        if not has_failed:
            findings += self._prediction_findings(curve, stop_mm)
        findings += self._load_findings(has_failed, now)
        if is_cut_off and not has_fallen:
            findings.append(
                Finding("doubtful", Message("stage_no_clear_peak", stop_reason=reason), "procedure")
            )
        return replace(outcome, findings=tuple(findings))

    def _notes(self, outcome: StageOutcome, now: Situation) -> Iterator[Message]:
        stage, rate_steps = self._step.stage, outcome.rate_steps
        # This is only a note, since the time that failure really took decides.
        fastest = max((each.rate_mm_per_min for each in rate_steps), default=0.0)
        if warning := self._step.rates.chosen_rate_warning(fastest, now):
            yield warning
        if missed := len(stage.holds) - self._state.holds_done:
            yield Message("stage_holds_missed", count=missed)
        if outcome.has_fallen and stage.ends_by_prediction:
            yield Message("stage_past_peak")
        if outcome.stop_reason == "target_mobilization" and stage.end == "interval":
            yield Message("stage_interval_not_reached", width_fraction=stage.interval_width)
        achieved, stop_mm = outcome.achieved_rate_mm_per_min, outcome.stop_displacement_mm
        if stage.control == "displacement" and achieved and rate_steps and stop_mm > 0:
            rate = 60 * stop_mm / time_to_reach_s(rate_steps, stop_mm)
            if abs(achieved / rate - 1) > RATE_STEADINESS:
                yield Message("rate_not_achieved", achieved_mm_per_min=achieved, rate_mm_per_min=rate)

    def _prediction_findings(self, curve: Curve, stop_mm: float) -> Iterator[Finding]:
        if self.gap_until_mm > (1 - NEWEST_FRACTION) * stop_mm:
            yield Finding("doubtful", Message("stage_gap_before_stop"))
        if ends_in_a_fall(curve, self._step.stage.limit_mm):
            yield Finding("doubtful", Message("stage_fall_before_stop"))

    def _load_findings(self, has_failed: bool, now: Situation) -> Iterator[Finding]:
        low, high = self._state.least_load_share, self._state.most_load_share
        allowed = max(LOAD_DEPARTURE, now.load_tolerance_n / now.target_force_n)
        if self._step.stage.boundary != "constant_load" or max(1 - low, high - 1) <= allowed:
            return
        planned_kpa = self._step.normal_stress_kpa
        reason = Message(
            "stage_normal_stress_off",
            minimum_kpa=low * planned_kpa,
            maximum_kpa=high * planned_kpa,
            varied=as_shown(low * planned_kpa, 1) != as_shown(high * planned_kpa, 1),
            planned_kpa=planned_kpa,
        )
        is_invalid = high - low > MAX_LOAD_CHANGE_FOR_A_PREDICTION and not has_failed
        yield Finding("invalid" if is_invalid else "doubtful", reason)


def ends_in_a_fall(curve: Curve, failure_limit_mm: float) -> bool:
    """Whether a rising curve's last readings have left its line, by too little to be left out as a slip."""
    falls_kpa = -np.diff(curve.shear_stress_kpa)[len(curve) // 2 : -LAST_POINTS]
    curve = without_slips(curve, length_scale_mm(failure_limit_mm, curve.displacement_mm.max(initial=0)))
    at_mm, stress_kpa = curve.displacement_mm, curve.shear_stress_kpa
    if len(curve) < POINTS_THAT_SHOW_THEIR_NOISE:
        return False
    noise_kpa = max(noise_of(stress_kpa), stress_kpa[-1] / 1000)
    # A fall like those before it is the sensor's noise or normal for the soil, and the fit allows for those.
    usual_fall_kpa = max(FALL_OVER_NOISE / 2 * noise_kpa, 1.5 * falls_kpa.max(initial=0))
    for last in range(1, LAST_POINTS + 1):
        before = slice(-last - POINTS_IN_A_LINE, -last)
        line = np.polyfit(at_mm[before] - at_mm[-1], stress_kpa[before], 1)
        short_kpa = np.polyval(line, at_mm[-last:] - at_mm[-1]) - stress_kpa[-last:]
        is_smooth = (
            np.abs(np.polyval(line, at_mm[before] - at_mm[-1]) - stress_kpa[before]).max() < 3 * noise_kpa
        )
        has_fallen = stress_kpa[-last - 1] - stress_kpa[-last] > usual_fall_kpa
        if line[0] > 0 and is_smooth and has_fallen and short_kpa.min() > FALL_OVER_NOISE * noise_kpa:
            return True
    return False
