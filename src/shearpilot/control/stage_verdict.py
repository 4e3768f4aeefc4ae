"""What a stage's peak, and the specimen's past, say of the stage.

The controller judges each stage as it ends, by the live prediction. The results judge it again in the same
way, by the revised one.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Basis, Finding, StageOutcome
from shearpilot.predict.buffer import thinned
from shearpilot.predict.estimate import LEVELLED_OFF, Estimate, doubt_about
from shearpilot.predict.failure import failure_mm
from shearpilot.soil.curve import Curve

DRAINED_ENOUGH = 0.9  # of the time that is asked for
WEAKEST_STRESS_RATIO = 0.22  # 12°; a sand read in lbf or kgf comes out lower
NEAR_THE_STRENGTH = 0.8
WELL_BEFORE_THE_STOP = 0.8


@dataclass(frozen=True)
class EndedStage:
    outcome: StageOutcome
    revised: Estimate | None = None
    earlier_kpa: float | None = None  # the largest shear stress either way, in its cycles or its history
    reverse_kpa: float | None = None  # the largest in reverse, on the return after it
    failure_mm: float | None = None  # where a measured stage first reached its strength

    def with_curve(self, curve: Curve | None, limit_mm: float) -> Self:
        if curve is None or self.outcome.basis != "measured" or not len(curve := thinned(curve, limit_mm)):
            return self
        return replace(self, failure_mm=failure_mm(curve, limit_mm))

    @property
    def estimate(self) -> Estimate | None:
        return None if self.outcome.basis == "measured" else self.revised or self.outcome.estimate

    @property
    def peak_kpa(self) -> float | None:
        if self.outcome.basis == "measured":
            return self.outcome.largest_shear_stress_kpa
        return self.estimate.peak_shear_stress_kpa if self.estimate else None

    @property
    def mobilization(self) -> float | None:
        """Its stop over its peak displacement. A live prediction chose that stop, so it cannot tell."""
        peak_mm = self.revised.peak_displacement_mm if self.revised else None
        if self.outcome.basis == "measured":
            peak_mm = self.failure_mm or self.outcome.largest_at_mm
        return self.outcome.stop_displacement_mm / peak_mm if peak_mm and peak_mm > 0 else None

    @property
    def was_sheared_in_reverse(self) -> bool:
        return (self.reverse_kpa or 0.0) >= NEAR_THE_STRENGTH * (self.peak_kpa or math.inf) > 0


def findings_at_its_end(
    stages: Sequence[EndedStage], plan: Plan, curves: Mapping[int, Curve]
) -> list[Finding]:
    """Of the last of `stages`, with the harm that it has done to those that will follow it."""
    number = stages[-1].outcome.stage
    *earlier, own = (
        each.with_curve(curves.get(each.outcome.stage), plan.full_stages[each.outcome.stage - 1].limit_mm)
        for each in stages
        if each.outcome.stage >= plan.first_stage_of_specimen(number)
    )
    findings = list(peak_findings(own, earlier))
    if not plan.is_last_of_specimen(number):
        findings += findings_for_later_stages(own)
    return findings


def peak_findings(stage: EndedStage, earlier: Sequence[EndedStage]) -> Iterator[Finding]:
    """`earlier` are the stages before it on the same specimen."""
    yield from _own_findings(stage)
    for each in earlier:
        for harm in _harms(each):
            yield Finding("doubtful", Message("stage_weakened", harm=harm), "procedure")


def findings_for_later_stages(stage: EndedStage) -> Iterator[Finding]:
    """What `peak_findings` will hold against them, while the operator can still save their time."""
    for harm in _harms(stage):
        yield Finding("doubtful", Message("stage_weakens_later", harm=harm), "procedure", "later")


def drainage_findings(took_s: float | None, needed_s: float | None, basis: Basis) -> Iterator[Finding]:
    if needed_s and took_s is not None and took_s < DRAINED_ENOUGH * needed_s:
        reason = Message("stage_undrained", basis=basis, took_min=took_s / 60, needed_min=needed_s / 60)
        yield Finding("doubtful", reason, "procedure")


def verdict_message(outcome: StageOutcome) -> Message:
    stage, reasons = outcome.stage, outcome.verdict_reasons
    if not reasons:
        return Message("stage_checks_passed", stage=stage)
    if all(finding.affects == "later" for finding in outcome.doubts):
        return Message("stage_casts_doubt", stage=stage, reasons=reasons)
    return Message("stage_verdict", stage=stage, verdict=outcome.verdict, reasons=reasons)


def _own_findings(stage: EndedStage) -> Iterator[Finding]:
    outcome, peak_kpa = stage.outcome, stage.peak_kpa
    if peak_kpa is None:
        yield Finding("invalid", Message("stage_too_little_curve"), "prediction")
        return
    normal_kpa = outcome.normal_stress_at_largest_kpa
    if normal_kpa > 0 and peak_kpa < WEAKEST_STRESS_RATIO * normal_kpa:
        reason = Message("stage_peak_too_low", ratio=peak_kpa / normal_kpa)
        yield Finding("doubtful" if peak_kpa > 0 else "invalid", reason)
    if (earlier_kpa := stage.earlier_kpa or 0.0) >= NEAR_THE_STRENGTH * peak_kpa > 0:
        yield Finding("doubtful", Message("stage_loaded_earlier", stress_kpa=earlier_kpa), "procedure")
    yield from drainage_findings(_time_to_failure_s(stage), outcome.time_to_drain_s, outcome.basis)
    if stage.estimate and (doubt := doubt_about(stage.estimate.flags)):
        yield Finding("doubtful", Message("stage_prediction_unreliable", doubt=doubt), "prediction")


def _harms(stage: EndedStage) -> Iterator[Message]:
    outcome, mobilization = stage.outcome, stage.mobilization or 0.0
    is_well_beyond = outcome.basis == "measured" and mobilization > 1 / WELL_BEFORE_THE_STOP
    has_levelled = stage.estimate is not None and LEVELLED_OFF in stage.estimate.flags
    if outcome.stop_reason == "peak_passed" or outcome.has_fallen or is_well_beyond:
        yield Message("stage_harm_past_peak", stage=outcome.stage)
    elif outcome.basis == "predicted" and (mobilization >= 1 or has_levelled):
        yield Message("stage_harm_at_peak", stage=outcome.stage)
    if stage.was_sheared_in_reverse:
        yield Message("stage_harm_on_return", stage=outcome.stage)


def _time_to_failure_s(stage: EndedStage) -> float | None:
    outcome = stage.outcome
    if stage.estimate is None:
        return outcome.time_to_largest_s
    rate = outcome.rate_mm_per_min if len(outcome.rate_steps) > 1 else outcome.achieved_rate_mm_per_min
    if not rate:
        return None
    to_go_mm = max(0.0, stage.estimate.peak_displacement_mm - outcome.stop_displacement_mm)
    return outcome.duration_s + 60 * to_go_mm / rate
