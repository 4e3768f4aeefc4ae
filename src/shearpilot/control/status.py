"""A snapshot of a test, for a terminal, a page or a broker."""

from dataclasses import dataclass

from shearpilot.control.outcomes import Outcome, Sample
from shearpilot.control.states import Phase, State
from shearpilot.predict.estimate import Estimate


@dataclass(frozen=True)
class Status:
    state: State
    phase: Phase
    stage: int
    stage_count: int
    target_normal_stress_kpa: float
    sample: Sample | None  # the last good value of each quantity
    estimate: Estimate | None  # predicted, for the stage being sheared
    planned_stop_mm: float | None
    progress: float | None  # through this phase, 0 to 1
    phase_remaining_s: float | None  # on the test's clock; None where it cannot be known
    test_remaining_s: float | None  # a rough figure
    rate_mm_per_min: float | None
    target_mobilization: float
    prompt: str | None  # what the operator is asked to do and confirm
    prompt_id: int | None
    reason: str | None  # why the test is suspended or has ended early
    outcomes: tuple[Outcome, ...]
