"""The rate at which a stage is sheared, and whether that lets it drain."""

from shearpilot.control.drive import fastest_rate_mm_per_min
from shearpilot.control.machine import Machine
from shearpilot.control.outcomes import ConsolidationOutcome
from shearpilot.soil.consolidation import MINIMUM_TIME_TO_FAILURE_MIN, fastest_drained_rate_mm_per_min

ASSUMED_PEAK_OF_LIMIT = 0.5


def drained_rate_mm_per_min(machine: Machine, number: int) -> float | None:
    """None when neither the consolidation nor the plan says how slowly the soil drains."""
    plan = machine.plan
    stage, soil_type = plan.full_stages[number - 1], plan.specimen_of(number).soil_type
    floor_min = stage.minimum_time_to_failure_min
    if floor_min is None and soil_type:
        floor_min = MINIMUM_TIME_TO_FAILURE_MIN[soil_type]
    consolidation = machine.latest(ConsolidationOutcome, number)
    analysis = consolidation.analysis if consolidation else None
    if analysis is None and not floor_min:
        return None
    failure_mm = plan.prediction.expected_peak_displacement_mm or ASSUMED_PEAK_OF_LIMIT * stage.limit_mm
    return fastest_drained_rate_mm_per_min(analysis, failure_mm, floor_min or 0.0)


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
