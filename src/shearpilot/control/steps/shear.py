"""Shear one stage until its end rule is met."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from shearpilot.control.boundary import follow_boundary
from shearpilot.control.integrity.frozen import FEWEST_REPEATS
from shearpilot.control.machine import Machine
from shearpilot.control.outcomes import STOP_REASONS, Finding, Sample, StageOutcome
from shearpilot.control.outputs import Fit
from shearpilot.control.rates import ASSUMED_PEAK_OF_LIMIT, time_to_drain_s, too_fast_warning
from shearpilot.control.shear_plan import Hold
from shearpilot.control.states import Phase
from shearpilot.control.steps.step import Notes, Step
from shearpilot.control.stop_rules import STOP_RULES, planned_stop_mm
from shearpilot.predict.estimate import Advice
from shearpilot.predict.stage import FitResult, StageAdvisor
from shearpilot.predict.trend import NEWEST_SHARE

TRACK_BINS = 600
RATE_STEADINESS = 0.1
FURTHEST_WITHOUT_A_FIT = 0.02  # of the failure limit
LOAD_DEPARTURE, LOAD_CHANGE_THAT_SPOILS_A_PREDICTION = 0.015, 0.1
CLEAR_DROP = 0.02


@dataclass
class ShearNotes(Notes):
    start_vertical_mm: float = 0.0
    target_stress_kpa: float = 0.0  # of stress control, or of a creep hold
    holds_done: int = 0
    hold_left_s: float | None = None
    held_s: float = 0.0
    fastest_mm_per_min: float = 0.0
    ended_by_operator: bool = False
    largest_kpa: float = 0.0
    time_to_largest_s: float = 0.0
    # The measured normal force over its target:
    load_share_at_largest: float = 1.0
    least_load_share: float = 1e9
    most_load_share: float = 0.0


class ShearStage(Step):
    phase = Phase.SHEARING
    notes: ShearNotes

    def __init__(self, machine: Machine, number: int) -> None:
        super().__init__(machine, number)
        self.notes = ShearNotes()
        self.advice = Advice(stop=False, estimate=None)
        self._track: dict[int, tuple[float, float | None]] = {}  # normal stress and height along the curve
        self._last_kpa, self._repeats = 0.0, 0
        self._last_s: float | None = None
        self._gap_until_mm = -math.inf
        self._fit_begun_mm: float | None = None

    @property
    def target_mobilization(self) -> float:
        return self.machine.overrides.target_mobilization or self.stage.target_mobilization

    @cached_property
    def advisor(self) -> StageAdvisor:
        machine, prediction = self.machine, self.machine.plan.prediction
        earlier = range(machine.plan.first_stage_of_specimen(self.number), self.number)
        return StageAdvisor(
            self.stage.normal_stress_kpa,
            self.target_mobilization,
            prediction.expected_peak_displacement_mm,
            self.stage.limit_mm,
            prediction.method,
            prior=prediction.prior,
            earlier_stages=[machine.curves[number] for number in earlier if number in machine.curves],
        )

    def begin(self) -> None:
        gauges = self.machine.gauges
        gauges.zero_stage()
        self.notes.start_vertical_mm = gauges.vertical_mm or 0.0
        self.notes.target_stress_kpa = gauges.shear_stress_kpa
        if warning := too_fast_warning(self.machine, self.number, self.rate_mm_per_min):
            self.machine.warn(f"stage {self.number}: {warning}")
        earlier = self.machine.plan.stages[
            self.machine.plan.first_stage_of_specimen(self.number) - 1 : self.number
        ]
        if (most_kpa := max(stage.normal_stress_kpa for stage in earlier)) > self.stage.normal_stress_kpa:
            self.machine.doubt(
                f"the specimen has already carried {most_kpa:g} kPa, so it is overconsolidated"
            )

    def end_early(self) -> bool:
        self.notes.ended_by_operator = True
        return True

    def observe(self, sample: Sample) -> None:
        displacement_mm, vertical_mm = sample.displacement_mm, sample.vertical_mm
        if displacement_mm is None or sample.shear_stress_kpa is None:
            self._last_s = sample.time_s if sample.doubted else self._last_s  # a second look is no gap
            return
        if self._last_s is not None and sample.time_s - self._last_s > self.machine.rig.stale_after_s:
            self._gap_until_mm = displacement_mm
        self._last_s = sample.time_s
        self._repeats = self._repeats + 1 if sample.shear_stress_kpa == self._last_kpa else 0
        self._last_kpa = sample.shear_stress_kpa
        if 1 < self._repeats < FEWEST_REPEATS:
            return  # It is too soon to tell a frozen load cell, whose level line would end the stage.
        if vertical_mm is not None:
            vertical_mm -= self.notes.start_vertical_mm
        self.advisor.observe(displacement_mm, sample.shear_stress_kpa, vertical_mm)
        if sample.normal_stress_kpa is not None:
            self._track[self._bin_of(displacement_mm)] = (sample.normal_stress_kpa, vertical_mm)
        if fit := self.advisor.take_fit():
            self._fit_begun_mm = displacement_mm
            self.machine.outbox.append(Fit(fit, self._accept))

    def advance(self) -> bool:
        self.advice = self.advisor.advice()
        self._follow_largest()
        if reason := self._stop_reason():
            self.machine.drive.stop()
            self._conclude(reason)
            return True
        self._push()
        return False

    @property
    def overdue(self) -> str | None:
        if self._fit_begun_mm is None or self.stage.end != "mobilization" or self.notes.ended_by_operator:
            return None
        blind_mm = self.machine.gauges.displacement_mm - self._fit_begun_mm
        return (
            "the prediction is overdue" if blind_mm > FURTHEST_WITHOUT_A_FIT * self.stage.limit_mm else None
        )

    def planned_stop_mm(self) -> float | None:
        return planned_stop_mm(self.stage, self.advice)

    def progress(self) -> float | None:
        return max(0.0, min(1.0, self.machine.gauges.displacement_mm / self.expected_stop_mm()))

    def duration_s(self) -> float:
        return 60 * (
            self.expected_stop_mm() / self.rate_mm_per_min + sum(h.duration_min for h in self.stage.holds)
        )

    def expected_stop_mm(self) -> float:
        if self.stage.end != "mobilization":
            return self.planned_stop_mm() or self.stage.limit_mm
        peak_mm = self.machine.plan.prediction.expected_peak_displacement_mm
        guess_mm = self.target_mobilization * (peak_mm or ASSUMED_PEAK_OF_LIMIT * self.stage.limit_mm)
        return self.planned_stop_mm() or guess_mm

    def _accept(self, result: FitResult) -> None:
        self._fit_begun_mm = None
        self.advisor.accept(result)
        self.advice = self.advisor.advice()
        if self.advice.estimate and self.number not in self.machine.curves:
            self.machine.outbox.append(self.advice.estimate)

    def _stop_reason(self) -> str | None:
        displacement_mm = self.machine.gauges.displacement_mm
        if self.notes.ended_by_operator:
            return "operator"
        if displacement_mm >= self.stage.limit_mm:
            return "failure_limit"
        assert self.stage.end
        reason = STOP_RULES[self.stage.end](self.stage, displacement_mm, self.advisor, self.advice)
        return reason or (
            "recording_ended" if self.machine.recording_ended and displacement_mm > 0.01 else None
        )

    def _follow_largest(self) -> None:
        notes, share = self.notes, self.machine.load.share_of_target
        notes.least_load_share = min(notes.least_load_share, share)
        notes.most_load_share = max(notes.most_load_share, share)
        if (stress_kpa := self.machine.gauges.shear_stress_kpa) > notes.largest_kpa:
            notes.largest_kpa, notes.time_to_largest_s = stress_kpa, notes.active_s
            notes.load_share_at_largest = share

    def _push(self) -> None:
        machine, notes, stage = self.machine, self.notes, self.stage
        rate = self.rate_mm_per_min * follow_boundary(machine, stage, notes.start_vertical_mm)
        notes.fastest_mm_per_min = max(notes.fastest_mm_per_min, self.rate_mm_per_min)
        if notes.hold_left_s is None and notes.holds_done < len(stage.holds):
            self._start_if_due(stage.holds[notes.holds_done])
        if notes.hold_left_s is not None:
            notes.hold_left_s -= machine.dt_s
            notes.held_s += machine.dt_s
            if notes.hold_left_s <= 0:
                notes.hold_left_s, notes.holds_done = None, notes.holds_done + 1
                machine.tell("hold", "The creep hold has ended")
        elif stage.control == "stress":
            notes.target_stress_kpa += (stage.stress_rate_kpa_per_min or 0.0) / 60 * machine.dt_s
        else:
            machine.drive.run(rate, machine.dt_s)
            return
        machine.drive.follow_stress(notes.target_stress_kpa, rate, machine.dt_s)

    def _start_if_due(self, hold: Hold) -> None:
        gauges = self.machine.gauges
        at_stress = (
            hold.at_shear_stress_kpa is not None and gauges.shear_stress_kpa >= hold.at_shear_stress_kpa
        )
        if at_stress or (
            hold.at_displacement_mm is not None and gauges.displacement_mm >= hold.at_displacement_mm
        ):
            held_kpa = gauges.shear_stress_kpa
            self.notes.target_stress_kpa, self.notes.hold_left_s = held_kpa, 60 * hold.duration_min
            self.machine.tell("hold", f"Holding {held_kpa:.1f} kPa for {hold.duration_min:g} min")

    def _bin_of(self, displacement_mm: float) -> int:
        return int(TRACK_BINS * displacement_mm / self.stage.limit_mm)

    def _conclude(self, reason: str) -> None:
        machine, gauges, notes = self.machine, self.machine.gauges, self.notes
        curve = machine.curves[self.number] = self.advisor.curve()
        stop_mm = gauges.displacement_mm
        largest_kpa, at_mm = gauges.shear_stress_kpa, stop_mm
        if len(curve):
            largest_kpa, at_mm = curve.peak_shear_stress_kpa, curve.peak_displacement_mm
        normal_kpa, vertical_mm = gauges.normal_stress_kpa, None
        if self._track:
            normal_kpa, vertical_mm = self._track[
                min(self._track, key=lambda b: abs(b - self._bin_of(at_mm)))
            ]
        moving_min = (notes.active_s - notes.held_s) / 60
        achieved = stop_mm / moving_min if moving_min > 0 else None
        findings = (*machine.take_findings(), *self._findings(reason, achieved))
        machine.tell("stage_ended", f"Stage {self.number} {STOP_REASONS[reason]} at {stop_mm:.2f} mm")
        machine.conclude(
            StageOutcome(
                stage=self.number,
                step=self.index,
                normal_stress_kpa=self.stage.normal_stress_kpa,
                stop_reason=reason,
                stop_displacement_mm=stop_mm,
                basis="measured" if self._has_failed(reason) else "predicted",
                largest_shear_stress_kpa=largest_kpa,
                largest_at_mm=at_mm,
                normal_stress_at_largest_kpa=normal_kpa,
                vertical_at_largest_mm=vertical_mm,
                estimate=self.advice.estimate,
                rate_mm_per_min=self.rate_mm_per_min,
                achieved_rate_mm_per_min=achieved,
                duration_s=notes.active_s,
                flags=tuple(finding.reason for finding in findings),
                start_offset_mm=gauges.offset_mm - stop_mm,
                findings=findings,
                load_share=notes.load_share_at_largest,
                time_to_largest_s=notes.time_to_largest_s,
                time_to_drain_s=time_to_drain_s(machine, self.number),
            )
        )

    def _has_failed(self, reason: str) -> bool:
        """Whether the largest reading is the specimen's strength."""
        if reason in ("peak_passed", "failure_limit") or self.advisor.peak_passed():
            return True
        if self.stage.end == "mobilization":
            return False
        return reason == "recording_ended" or self.advisor.peak_passed(CLEAR_DROP)

    def _findings(self, reason: str, achieved: float | None) -> Iterator[Finding]:
        stage, notes = self.stage, self.notes
        if warning := too_fast_warning(self.machine, self.number, notes.fastest_mm_per_min):
            yield Finding("sound", warning, "procedure")  # The time that failure really took decides.
        if missed := len(stage.holds) - notes.holds_done:
            yield Finding("sound", f"it ended with {missed} of its creep holds not done", "procedure")
        if (
            reason == "recording_ended"
            and self._has_failed(reason)
            and not self.advisor.peak_passed(CLEAR_DROP)
        ):
            no_peak = "the recording ended with no clear peak, so the strength may be higher"
            yield Finding("doubtful", no_peak, "procedure")
        if reason == "peak_passed" and stage.end == "mobilization":
            yield Finding("sound", "sheared past its peak, which may weaken the later stages", "procedure")
        if (
            stage.control == "displacement"
            and achieved
            and abs(achieved / self.rate_mm_per_min - 1) > RATE_STEADINESS
        ):
            unsteady = f"the rate achieved was {achieved:.3g} mm/min, not {self.rate_mm_per_min:g}"
            yield Finding("sound", unsteady, "procedure")
        if (
            not self._has_failed(reason)
            and self._gap_until_mm > (1 - NEWEST_SHARE) * self.machine.gauges.displacement_mm
        ):
            yield Finding(
                "doubtful",
                "the readings broke off just before the stop, and the prediction rests on that part",
            )
        least, most = notes.least_load_share, notes.most_load_share
        allowed = max(LOAD_DEPARTURE, self.machine.load.near_n / self.machine.load.memory.target_n)
        if stage.boundary == "constant_load" and max(1 - least, most - 1) > allowed:
            planned_kpa = stage.normal_stress_kpa
            measured = " to ".join(dict.fromkeys(f"{share * planned_kpa:.1f}" for share in (least, most)))
            is_spoilt = most - least > LOAD_CHANGE_THAT_SPOILS_A_PREDICTION and not self._has_failed(reason)
            yield Finding(
                "invalid" if is_spoilt else "doubtful",
                f"the normal stress in shear was {measured} kPa, not the planned {planned_kpa:g} kPa",
            )
