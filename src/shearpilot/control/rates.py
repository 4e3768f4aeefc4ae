"""The rate at which a stage is sheared, and whether that lets it drain."""

from shearpilot.control.drive import fastest_rate_mm_per_min
from shearpilot.control.machine import Machine
from shearpilot.control.outcomes import ConsolidationOutcome, StageOutcome
from shearpilot.soil.consolidation import MINIMUM_TIME_TO_FAILURE_MIN, fastest_drained_rate_mm_per_min

ASSUMED_PEAK_OF_LIMIT = 0.5
AS_QUICK_AS_THE_LOADING_S = 10.0  # a shorter t90 times the actuator, and not the soil


def time_to_drain_s(machine: Machine, number: int) -> float | None:
    """None when neither the consolidation nor the plan says how slowly the soil drains."""
    plan = machine.plan
    stage, soil_type = plan.full_stages[number - 1], plan.specimen_of(number).soil_type
    floor_min = stage.minimum_time_to_failure_min
    if floor_min is None and soil_type:
        floor_min = MINIMUM_TIME_TO_FAILURE_MIN[soil_type]
    consolidation = machine.latest(ConsolidationOutcome, number)
    analysis = consolidation.analysis if consolidation else None
    if analysis and analysis.t90_s < AS_QUICK_AS_THE_LOADING_S:
        analysis = None
    return 60 / fastest_drained_rate_mm_per_min(analysis, 1.0, floor_min) if analysis or floor_min else None


def drained_rate_mm_per_min(machine: Machine, number: int) -> float | None:
    if (drain_s := time_to_drain_s(machine, number)) is None:
        return None
    plan = machine.plan
    assumed_mm = ASSUMED_PEAK_OF_LIMIT * plan.full_stages[number - 1].limit_mm
    earlier = (
        outcome
        for outcome in machine.outcomes
        if isinstance(outcome, StageOutcome) and outcome.stage < number
    )
    seen_mm = [
        o.largest_at_mm if o.basis == "measured" or not o.estimate else o.estimate.peak_displacement_mm
        for o in earlier
        if o.verdict == "sound" and (o.basis == "measured" or o.estimate)
    ]
    failure_mm = max(min([assumed_mm, *seen_mm[-1:]]), assumed_mm / 4)
    return 60 * (plan.prediction.expected_peak_displacement_mm or failure_mm) / drain_s


def planned_rate_mm_per_min(machine: Machine, number: int) -> float:
    """The stage's rate before any change by the operator."""
    rate = machine.plan.full_stages[number - 1].rate_mm_per_min
    if rate != "auto":
        return rate
    fastest = fastest_rate_mm_per_min(machine.rig)
    return float(f"{min(drained_rate_mm_per_min(machine, number) or fastest, fastest):.3g}")


def too_fast_warning(machine: Machine, number: int, rate_mm_per_min: float) -> str | None:
    drained = drained_rate_mm_per_min(machine, number)
    if drained is None or rate_mm_per_min <= 1.01 * drained:
        return None
    return f"{rate_mm_per_min:g} mm/min is too fast for a drained test; the fastest is {drained:.3g} mm/min"
